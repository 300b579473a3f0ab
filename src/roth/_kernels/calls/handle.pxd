from ..runtime.mat cimport Mat


cdef class Handle:
    cdef readonly object _ring
    cdef readonly bint _is_vector
    cdef public bint _is_frozen
    cdef Mat data  # None unless the ring is one of the kernels'
    cdef object dense  # the ring's own object; None until it is asked for
    cdef bint is_shared
    cdef bint is_part  # whether its entries were taken out of another matrix
    cdef object whole  # a weak reference to that matrix, if NumPy's part would be a view of it
    cdef object lock  # for writers; None until there is one
    cdef int writers  # that hold the lock or wait for it
    cdef object __weakref__

    cdef Handle part_of(self, Handle source, bint is_view)
    cdef int check_no_view(self) except -1
    cdef written(self, method, first, second)
    cdef in_place(self, bint is_temporary, operation, other)
    cdef Handle like(self, Mat data)
    cdef bint is_small(self)
    cdef times(self, scalar)
    cdef Mat partner(self, other)
    cdef char* place(self, index, Py_ssize_t* column) except? NULL
