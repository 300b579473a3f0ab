from ..runtime.mat cimport Mat


cdef class Handle:
    cdef readonly object _ring
    cdef readonly bint _is_vector
    cdef public bint _is_frozen
    cdef Mat data  # None unless the ring is one of the kernels'
    cdef object dense  # the ring's own object; None until it is asked for
    cdef bint is_shared

    cdef Handle like(self, Mat data)
    cdef bint is_small(self)
    cdef times(self, scalar)
    cdef Mat partner(self, other)
    cdef char* place(self, index, Py_ssize_t* column) except? NULL
