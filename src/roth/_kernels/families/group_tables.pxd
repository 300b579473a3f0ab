from libc.stdint cimport uint16_t

from ..runtime.table cimport idx

cdef enum:
    MOST_TERMS = 32  # of one block

ctypedef const idx* Images  # of all the elements, under an automorphism
ctypedef const uint16_t* Products  # a row of a table


cdef class GroupTable:
    cdef object memory
    cdef readonly idx order
    cdef readonly bint is_abelian
    cdef const idx* steps  # row i has the products of all elements with generator i
    cdef idx generator_count
    cdef uint16_t* by_left  # g h at g * order + h
    cdef uint16_t* by_right  # g h at h * order + g
    cdef uint16_t* inverses
    cdef uint16_t* visited  # the elements, as a search from the identity meets them
    cdef uint16_t* parents
    cdef uint16_t* letters  # An element is its parent times the generator of this number.

    cdef bint extends(self, const idx* images, idx* to) noexcept nogil


cdef inline idx times(GroupTable G, idx g, idx h) noexcept nogil:
    return G.by_left[g * G.order + h]
