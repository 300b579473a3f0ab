"""A matrix of polynomials as one row of coefficients, the pool, and a table of where they lie.

Entry (i, j) has table[1, i, j] coefficients from table[0, i, j] on, the constant term first. So
each takes only its own room, and indexing and transposing change only the table.
"""

import numpy as np

from libc.stdint cimport uint64_t

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, elem, get, idx, put, read_bits, row
from ..runtime.views cimport copy_bits, copy_range
from ..runtime.work cimport Workspace, hold, poll
from ..sparse.storage cimport data_of


cdef idx* numbers_of(array, tuple shape) except NULL:
    if array.dtype != np.intp or array.shape != shape:
        raise ValueError(f"expected indices of shape {shape}")
    return data_of(array)


cdef idx trimmed_length(const Field* F, const char* x, idx first, idx length) noexcept nogil:
    """The length of a polynomial, without the zeros at its end."""
    while F.bits <= 32 and length * F.bits >= 64:
        if read_bits(x, (first + length) * F.bits - 64, 64):
            break
        length -= 64 // F.bits
    while length and not get(F.bits, x, first + length - 1):
        length -= 1
    return length


cdef class Ragged:
    def __init__(self, Mat pool not None, table):
        cdef idx e
        self.pool, self.table = pool, np.ascontiguousarray(table, np.intp)
        self.rows, self.cols = self.table.shape[1:]
        self.F, self.data = &pool.field.table, pool.view.data
        self.start = numbers_of(self.table, (2, self.rows, self.cols))
        self.length = self.start + self.rows * self.cols
        pool.require_shape(1, pool.view.cols)
        for e in range(self.rows * self.cols):
            if min(self.start[e], self.length[e]) < 0 or (
                self.length[e] and self.length[e] > pool.view.cols - self.start[e]
            ):
                raise IndexError("an entry lies outside its pool")

    cdef int trim(self) except -1:
        cdef idx e
        for e in range(self.rows * self.cols):
            self.length[e] = trimmed_length(self.F, self.data, self.start[e], self.length[e])
        return 0

    def trimmed(self):
        cdef Ragged A = Ragged(self.pool, self.table.copy())
        A.trim()
        return A


cdef Ragged new_ragged(Mat like, lengths):
    """A matrix of zeros over the field of `like`, with room for these numbers of coefficients."""
    table = np.empty((2, *lengths.shape), np.intp)
    table[1] = lengths
    cdef idx* start = data_of(table)
    cdef idx e, total = 0, count = lengths.size
    for e in range(count):
        start[e] = total
        total += start[count + e]
    return Ragged(new_mat(like.field, 1, total), table)


def assembled(list pools, table):
    """Copies the entries into one new pool. A third layer of the table names each entry's pool."""
    cdef Ragged A = new_ragged(pools[0], table[1])
    cdef idx e, count = A.rows * A.cols
    cdef const idx* start = numbers_of(table, (3, A.rows, A.cols))
    cdef Mat pool
    for e in range(count):
        if A.length[e]:
            pool = pools[start[2 * count + e]]
            if pool.field is not A.pool.field or not 0 <= start[e] <= pool.view.cols - A.length[e]:
                raise IndexError("an entry lies outside its pool")
            copy_range(A.F, A.data, A.start[e], pool.view.data, start[e], A.length[e])
    return A


def shifted(Ragged A not None, powers):
    """Multiplies each entry by its own power of x, which is 0 or more."""
    cdef const idx* power = numbers_of(powers, (A.rows, A.cols))
    if powers.min(initial=0) < 0:
        raise ValueError("a power is negative")
    cdef Ragged B = new_ragged(A.pool, (A.table[1] + powers) * (A.table[1] > 0))
    cdef idx e
    for e in range(A.rows * A.cols):
        if A.length[e]:
            copy_range(A.F, B.data, B.start[e] + power[e], A.data, A.start[e], A.length[e])
    return B


cdef inline uint64_t _mirrored(uint64_t x) noexcept nogil:
    cdef uint64_t mask = ~<uint64_t>0
    cdef int half = 32
    while half:
        mask ^= mask << half
        x = (x & mask) << half | (x >> half & mask)
        half >>= 1
    return x


cdef inline void _copy_backwards(
    int bits, char* y, idx i, const char* x, idx j, idx n
) noexcept nogil:
    cdef idx t
    for t in range(n):
        put(bits, y, i + t, get(bits, x, j + n - 1 - t))


def reversed_entries(Ragged A not None, degrees):
    """Each entry f becomes x^d f(1 / x), for its d, which is at least the degree of f."""
    cdef const idx* degree = numbers_of(degrees, (A.rows, A.cols))
    if ((A.table[1] > 0) & (degrees < A.table[1] - 1)).any():
        raise ValueError("an entry has a higher degree")
    cdef Ragged B = new_ragged(A.pool, (degrees + 1) * (A.table[1] > 0))
    cdef idx e, t, n, first, count
    cdef uint64_t word[2]
    word[1] = 0
    for e in range(A.rows * A.cols):
        n, first = A.length[e], B.start[e] + degree[e] + 1 - A.length[e]
        if A.F.bits == 1:
            for t in range(0, n, 64):
                count = min(n - t, <idx>64)
                word[0] = _mirrored(read_bits(A.data, A.start[e] + n - t - count, count))
                copy_bits(B.data, first + t, <char*>word, 64 - count, count)
        elif A.F.bits == 16:
            _copy_backwards(16, B.data, first, A.data, A.start[e], n)
        else:
            _copy_backwards(A.F.bits, B.data, first, A.data, A.start[e], n)
    B.trim()
    return B


def combined(Ragged A not None, Ragged B not None, bint subtract):
    A.pool.require_partner(B.pool, 1, B.pool.view.cols)
    numbers_of(B.table, (2, A.rows, A.cols))
    cdef Ragged C = new_ragged(A.pool, np.maximum(A.table[1], B.table[1]))
    cdef Workspace space = Workspace(A.pool.field)
    cdef elem sign = hold(&space.work, A.F.neg(A.F, 1)) if subtract else 1
    cdef idx e
    for e in range(A.rows * A.cols):
        if A.length[e]:
            copy_range(A.F, C.data, C.start[e], A.data, A.start[e], A.length[e])
        if B.length[e]:
            A.F.axpy(A.F, C.data, C.start[e], B.data, B.start[e], B.length[e], sign)
        poll(&space.work, C.length[e])
    C.trim()
    return C


def coefficients_at(Ragged A not None, powers):
    """The matrix of each entry's coefficient at its own power."""
    cdef const idx* power = numbers_of(powers, (A.rows, A.cols))
    cdef Mat M = new_mat(A.pool.field, A.rows, A.cols)
    cdef idx i, j, e
    for i in range(A.rows):
        for j in range(A.cols):
            e = i * A.cols + j
            if 0 <= power[e] < A.length[e]:
                put(A.F.bits, row(M.view, i), j, coefficient(A, e, power[e]))
    return M


def to_rows(Ragged A not None, idx count, idx size):
    """Cuts each entry into `count` rows of `size` coefficients, which it must fit."""
    if size < 0 or count < 1 or A.table[1].max(initial=0) > count * size:
        raise ValueError("an entry is too long")
    cdef Mat M = new_mat(A.pool.field, A.rows * A.cols * count, size)
    cdef idx e, t, done
    for e in range(A.rows * A.cols):
        t = done = 0
        while done < A.length[e]:
            copy_range(
                A.F, row(M.view, e * count + t), 0, A.data, A.start[e] + done,
                min(size, A.length[e] - done),
            )
            t, done = t + 1, done + size
    return M


def from_rows(Mat M not None, lengths, powers):
    """Undoes to_rows: sums each entry's rows of M, times their powers of x, up to its length."""
    cdef Ragged A = new_ragged(M, lengths)
    cdef Workspace space = Workspace(M.field)
    cdef idx e, t, size, end, count = len(powers)
    cdef const idx* power = numbers_of(powers, (count,))
    cdef char* x
    M.require_shape(A.rows * A.cols * count, M.view.cols)
    if powers.min(initial=0) < 0:
        raise ValueError("a power is negative")
    for e in range(A.rows * A.cols):
        end = 0  # of what has been written
        for t in range(count):
            x, size = row(M.view, e * count + t), min(M.view.cols, A.length[e] - power[t])
            if size > 0 and power[t] >= end:
                copy_range(A.F, A.data, A.start[e] + power[t], x, 0, size)
            elif size > 0:
                A.F.axpy(A.F, A.data, A.start[e] + power[t], x, 0, size, 1)
            end = max(end, power[t] + size)
        poll(&space.work, A.length[e])
    A.trim()
    return A
