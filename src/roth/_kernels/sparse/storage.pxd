from libc.stdint cimport int32_t, uint64_t

from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, elem, get, idx, put


cdef class Rows:
    cdef idx height, width
    cdef const idx* starts
    cdef const idx* columns
    cdef Mat values
    cdef tuple arrays


cdef idx* data_of(object array) except NULL
cdef idx* indices(object array, idx count, idx bound) except NULL
cdef object new_array(idx count, idx** data)
cdef object array_of(const int32_t* items, idx count)


cdef inline int add_product(
    const Field* F, char* y, idx i, const char* a, idx k, const char* x, idx j
) except -1 nogil:
    """y[i] += a[k] x[j]"""
    cdef int bits = F.bits
    cdef elem term = F.mul(F, get(bits, a, k), get(bits, x, j))
    put(bits, y, i, F.add(F, get(bits, y, i), term))
    return 0


cdef inline bint sums_in_a_word(const Field* F) noexcept nogil:
    """Whether 2^32 products of residues fit 64 bits."""
    return F.degree == 1 and 1 < F.bits <= 16


cdef inline uint64_t reduced(const Field* F, uint64_t x) noexcept nogil:
    return <unsigned>x % <unsigned>F.p if x >> 32 == 0 else x % F.p
