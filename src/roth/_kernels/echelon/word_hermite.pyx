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


cdef inline bint _subtract(int64_t* x, const int64_t* y, int64_t c, idx count) noexcept nogil:
    """x -= c y. Returns whether x stays in [-LARGEST, LARGEST)."""
    cdef uint64_t seen = 0
    cdef int64_t shift = LARGEST
    cdef idx k
    for k in range(count):
        x[k] -= c * y[k]
        seen |= <uint64_t>(x[k] + shift)
    return seen < <uint64_t>(2 * shift)


def reduce_rows(Arithmetic field not None, array, idx width):
    """In place, with pivots in the first `width` columns. False if it gave up, and left rubbish.

    The field serves only to notice Ctrl-C.
    """
    if array.dtype != "int64" or array.ndim != 2 or not 0 <= width <= array.shape[1]:
        raise ValueError("expected a matrix of int64, with so many columns")
    cdef Workspace space = Workspace(field)
    cdef int64_t* A = <int64_t*>data_of(array)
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
                    if not _subtract(x, top, _floor(2 * x[0] + top[0], 2 * top[0]), length):
                        return False
                    c |= x[0]
            poll(&space.work, 4.0 * m * length)
            if not c:
                break
        if best >= 0:
            for i in range(rank):
                x = A + i * n + j
                if not 0 <= x[0] < top[0] and not _subtract(x, top, _floor(x[0], top[0]), length):
                    return False
            rank += 1
    return True


cdef inline int64_t _floor(int64_t a, int64_t b) noexcept nogil:
    """Of a / b, for positive b."""
    return a // b if a >= 0 else -((b - 1 - a) // b)
