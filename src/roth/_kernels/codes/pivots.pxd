# What the searches share: a step of elimination that needs no inverse, and the weight of a row.

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from ..runtime.table cimport Field, View, first_bit_count, get, idx, row, word_bytes


cdef inline idx first_row_with(const Field* F, View A, idx column) noexcept nogil:
    """The first row of A that is nonzero in this column, or A.rows if there is none."""
    cdef idx i = 0
    while i < A.rows and not get(F.bits, row(A, i), column):
        i += 1
    return i


cdef inline int clear_column(
    const Field* F, View target, View A, idx pivot, idx column, idx first
) except -1 nogil:
    """Writes to `target` the A.rows - 1 rows that span the vectors of A with 0 in the column.

    Columns before `first` are left wrong.
    """
    cdef idx i, size = word_bytes(F, A.cols)
    cdef char* y
    for i in range(A.rows):
        if i == pivot:
            continue
        y = row(target, i - (i > pivot))
        memcpy(y, row(A, i), size)
        if get(F.bits, y, column):
            if get(F.bits, row(A, pivot), column) != 1:
                F.scale(F, y, A.cols, get(F.bits, row(A, pivot), column))
            F.axpy(
                F, y, first, row(A, pivot), first, A.cols - first,
                F.neg(F, get(F.bits, row(A, i), column)),
            )
    return 0


cdef inline idx row_weight(const Field* F, const char* x, idx n) noexcept nogil:
    cdef idx j, count = 0
    if F.bits == 1:
        return first_bit_count(x, n)
    if F.bits == 8:
        for j in range(n):
            count += (<const uint8_t*>x)[j] != 0
    else:
        for j in range(n):
            count += get(F.bits, x, j) != 0
    return count
