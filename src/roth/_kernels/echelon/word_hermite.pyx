"""The Hermite form by Euclid's steps on words, for as long as the entries stay short.

On a random matrix they grow exponentially, and it gives up within a few columns. On boundary maps
and other matrices with unit minors it finishes, and skips their zeros.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs

from ..runtime.field cimport Arithmetic
from ..runtime.table cimport idx
from ..runtime.work cimport Workspace, poll
from ..sparse.storage cimport data_of

cdef int64_t LARGEST = <int64_t>1 << 30  # so that no step from entries up to it overflows


cdef inline bint _less_row(int64_t* x, const int64_t* y, int64_t c, idx count) noexcept nogil:
    """x -= c y. Returns whether x stays in [-LARGEST, LARGEST)."""
    cdef uint64_t seen = 0
    cdef int64_t shift = LARGEST
    cdef idx k
    for k in range(count):
        x[k] -= c * y[k]
        seen |= <uint64_t>(x[k] + shift)
    return seen < <uint64_t>(2 * shift)


cdef int64_t* _entries(array, idx width) except? NULL:
    if array.dtype != "int64" or array.ndim != 2 or not 0 <= width <= array.shape[1]:
        raise ValueError("expected a matrix of int64, with so many columns")
    return <int64_t*>data_of(array)


cdef inline double _bound(const int64_t* x, idx count) noexcept nogil:
    """A bound on the magnitudes of these entries, within a factor of 2 of the largest."""
    cdef uint64_t seen = 0
    cdef idx k
    for k in range(count):
        seen |= <uint64_t>(x[k] ^ (x[k] >> 63))
    return <double>seen + 1


def clear_unit_columns(Arithmetic field not None, array, idx width):
    """Reduces the array in place to [[I, X], [0, C]]. Returns the size of I, at most `width`.

    It stops before a column with no entry 1 or -1, or a step that might overflow. Of the rows that
    offer a pivot it takes the one with the least entries, so in a band one that is still untouched.
    """
    cdef int64_t* A = _entries(array, width)
    cdef Workspace space = Workspace(field)
    cdef idx m = array.shape[0], n = array.shape[1], i, j, k, best, length = 0
    cdef double largest = _bound(A, m * n), least = 0, size, factor
    cdef int64_t* top
    cdef int64_t* x
    cdef int64_t c
    for j in range(min(m, width)):
        best, factor, top = -1, 0, A + j * n + j
        for i in range(m):
            x = A + i * n + j
            factor = max(factor, _bound(x, 1))
            if i >= j and (x[0] == 1 or x[0] == -1):
                size = _bound(x, n - j)
                if best < 0 or size < least:
                    best, least = i, size
        if best < 0 or largest + factor * least > 2.0**62:
            return j
        x = A + best * n + j
        c = x[0]
        for k in range(n - j):
            x[k], top[k] = top[k], c * x[k]
            length = k + 1 if top[k] else length
        for i in range(m):
            x = A + i * n + j
            if x[0] and i != j:
                _less_row(x, top, x[0], length)
                largest = max(largest, _bound(x, length))
        poll(&space.work, 4.0 * m * length)
    return min(m, width)


def reduce_rows(Arithmetic field not None, array, idx width):
    """Brings the array to Hermite form in place, with pivots in the first `width` columns.

    It returns False if it gave up, and the array then holds rubbish.

    The field serves only to notice Ctrl-C.
    """
    cdef int64_t* A = _entries(array, width)
    cdef Workspace space = Workspace(field)
    cdef idx m = array.shape[0], n = array.shape[1], rank = 0, i, j, k, best, length = 0
    cdef int64_t* top
    cdef int64_t* x
    cdef int64_t c
    for k in range(m * n):
        if not -LARGEST <= A[k] < LARGEST:
            return False
    for j in range(width):
        top = A + rank * n + j
        while True:  # the least entry of the column reduces the others, until it is the only one
            best = -1
            for i in range(m - rank):
                if top[i * n] and (best < 0 or llabs(top[i * n]) < llabs(top[best * n])):
                    best = i
            if best < 0:
                break
            x, c = top + best * n, 1 if top[best * n] > 0 else -1
            for k in range(n - j):
                x[k], top[k] = top[k], c * x[k]
                length = k + 1 if top[k] else length
            c = 0
            for i in range(1, m - rank):
                x = top + i * n
                if x[0]:
                    if not _less_row(x, top, _floor(2 * x[0] + top[0], 2 * top[0]), length):
                        return False
                    c |= x[0]
            poll(&space.work, 4.0 * m * length)
            if not c:
                break
        if best >= 0:
            for i in range(rank):
                x = A + i * n + j
                if not 0 <= x[0] < top[0] and not _less_row(x, top, _floor(x[0], top[0]), length):
                    return False
            rank += 1
    return True


cdef inline int64_t _floor(int64_t a, int64_t b) noexcept nogil:
    """The floor of a / b, for positive b."""
    return a // b if a >= 0 else -((b - 1 - a) // b)
