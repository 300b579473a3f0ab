from ..runtime.table cimport Field, View, columns, idx
from ..runtime.work cimport Work


cdef struct Echelon:
    idx n  # the length of a vector
    idx offset  # the column at which coordinates start; 0 when they are not kept
    idx lane  # column ranges are widened to multiples of this
    idx rank, panels
    View basis
    idx* pivot  # of each row of the basis
    idx* found  # the pivots in the order in which they were found
    idx* panel_end
    char* pivot_product  # a row of one element
    bint full  # whether the last panel had no dependent row, so that the next may have none


cdef int echelon_init(Work* w, Echelon* e, idx n, idx most, bint coordinates) except -1 nogil
cdef int echelon_load(Work* w, Echelon* e, View* X, View vectors) except -1 nogil
cdef int echelon_reduce(Work* w, Echelon* e, View X) except -1 nogil
cdef int echelon_insert(Work* w, Echelon* e, View X, char* independent) except -1 nogil
cdef int echelon_extend(Work* w, Echelon* e, View vectors, char* independent) except -1 nogil
cdef int echelon_merge(Work* w, Echelon* e) except -1 nogil
cdef int echelon_finish(Work* w, Echelon* e) except -1 nogil


cdef inline View coordinates_of(const Field* F, Echelon* e, View X) noexcept nogil:
    """The coordinates in the independent vectors, of rows of X that were reduced to zero."""
    return columns(F, X, e.offset, X.cols - e.offset)
