from ..runtime.table cimport idx
from .group_tables cimport GroupTable


cdef class Shapes:
    cdef GroupTable group
    cdef idx terms
    cdef tuple memory
    cdef idx* numbers
    cdef const idx* binomials

    cdef idx rank(self, const idx* elements, idx left, idx right) noexcept nogil
    cdef idx image(self, const idx* elements, const idx* move) noexcept nogil
