from ..runtime.table cimport idx
from ..runtime.work cimport Work
from .stack cimport Members


cdef struct Group:
    # The problems from `first` on that share the lanes.
    const Members* source
    const Members* target
    idx first, count
    const char* exponent  # in bits
    idx exponent_bits
    char* is_left  # set for a problem that the lanes could not answer


ctypedef int (*GroupOperation)(Work*, Group*) except -1 nogil

cdef int lanes_rank(Work* w, Group* g) except -1 nogil
cdef int lanes_det(Work* w, Group* g) except -1 nogil
cdef int lanes_inv(Work* w, Group* g) except -1 nogil
cdef int lanes_solve(Work* w, Group* g) except -1 nogil
cdef int lanes_rref(Work* w, Group* g) except -1 nogil
cdef int lanes_matmul(Work* w, Group* g) except -1 nogil
cdef int lanes_power(Work* w, Group* g) except -1 nogil
cdef int lanes_charpoly(Work* w, Group* g) except -1 nogil
cdef int lanes_minpoly(Work* w, Group* g) except -1 nogil
cdef int lanes_invariant_factors(Work* w, Group* g) except -1 nogil
cdef int lanes_is_mds(Work* w, Group* g) except -1 nogil
