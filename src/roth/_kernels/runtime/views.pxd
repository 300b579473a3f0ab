from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from .table cimport Field, View, idx, row, word_bytes
from .work cimport Work

cdef void zero_bits(char* y, idx i, idx n) noexcept nogil
cdef void copy_bits(char* y, idx i, const char* x, idx j, idx n) noexcept nogil
cdef idx first_nonzero(const Field* F, const char* x, idx first, idx end) noexcept nogil
cdef void swap_rows(const Field* F, View A, idx i, idx j) noexcept nogil
cdef int permute_rows(Work* w, View A, const idx* source) except -1 nogil
cdef int gather(Work* w, View G, View A, const idx* source) except -1 nogil
cdef int transpose(Work* w, View T, View A) except -1 nogil
cdef void transpose_alone(const Field* F, View T, View A) noexcept nogil
cdef int combine(Work* w, View C, View A, View B, int mode) except -1 nogil
cdef int fill_from(Work* w, View B, View A) except -1 nogil
cdef int fill_zero(Work* w, View B) except -1 nogil
cdef void fill_random(const Field* F, View A, uint64_t* state) noexcept nogil


cdef inline void zero_range(const Field* F, char* y, idx i, idx n) noexcept nogil:
    if F.bits == 1:
        zero_bits(y, i, n)
    else:
        memset(y + i * (F.bits >> 3), 0, n * (F.bits >> 3))


cdef inline void copy_range(
    const Field* F, char* y, idx i, const char* x, idx j, idx n
) noexcept nogil:
    """y[i : i + n] = x[j : j + n]; the two ranges do not overlap."""
    if F.bits == 1:
        copy_bits(y, i, x, j, n)
    else:
        memcpy(y + i * (F.bits >> 3), x + j * (F.bits >> 3), n * (F.bits >> 3))


cdef inline void copy_rows(const Field* F, View B, View A) noexcept nogil:
    """Copies A into the top left of B, in whole words."""
    cdef idx i, size = word_bytes(F, A.cols)
    for i in range(A.rows):
        memcpy(row(B, i), row(A, i), size)


cdef inline void zero_rows(const Field* F, View A) noexcept nogil:
    cdef idx i, size = word_bytes(F, A.cols)
    for i in range(A.rows):
        memset(row(A, i), 0, size)
