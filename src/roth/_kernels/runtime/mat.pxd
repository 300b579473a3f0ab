from .field cimport Arithmetic
from .table cimport Field, View, idx
from .work cimport Work


cdef class Mat:
    cdef View view
    cdef readonly Arithmetic field
    cdef void* _memory
    cdef object __weakref__

    cdef int require_shape(self, idx height, idx width) except -1
    cdef int require_partner(self, Mat other, idx height, idx width) except -1


cdef Mat new_mat(Arithmetic field, idx height, idx width)
cdef int load_row(
    const Field* F, char* target, const char* source, idx n, int size, bint is_signed
) except -1 nogil
cdef idx* checked_indices(Work* w, indices, idx bound) except NULL
