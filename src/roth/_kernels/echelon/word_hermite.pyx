"""The Hermite form by Euclid's steps on words, for as long as the entries stay short.

On a random matrix they grow exponentially, and it gives up within a few columns. On boundary maps
and other matrices with unit minors it finishes, and skips their zeros.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memset

from ..runtime.field cimport Arithmetic
from ..runtime.table cimport idx
from ..runtime.work cimport Workspace, poll, take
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


def reduce_rows(Arithmetic field not None, array, idx width, bint reduces_above=True):
    """Brings the array to Hermite form in place, with pivots in the first `width` columns.

    Without `reduces_above` it is only an echelon form, with positive pivots. It returns True, or
    else gives up and leaves rubbish. The result is then None if it was the rows above a pivot that
    grew, and False if not.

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
            for i in range(rank * reduces_above):
                x = A + i * n + j
                if not 0 <= x[0] < top[0] and not _less_row(x, top, _floor(x[0], top[0]), length):
                    return None
            rank += 1
    return True


def reduce_triangle(Arithmetic field not None, array):
    """Takes the top square of the array, which `reduce_rows` left triangular, to its Hermite form.

    The form's entries are short, but the multipliers that lead to it are not. So the row in hand
    is a sum of planes, each a power of the base apart, and takes no carries until it is divided.
    The rows below it are reduced already.
    """
    cdef idx i, j, k, plane, used, count, n = array.shape[1]
    cdef int64_t* A = _entries(array, n)
    cdef int64_t* line
    cdef int64_t h, rest, digit
    pivots = array.diagonal()
    if len(pivots) < n or not 0 < pivots.min(initial=1) <= pivots.max(initial=1) <= LARGEST:
        raise ValueError("expected a triangle with short positive pivots")
    # A sum of n digits times entries stays below 2^61, and so does a remainder times the base.
    cdef int shift = 61 - int(pivots.max(initial=1)).bit_length() - array.shape[1].bit_length()
    cdef int64_t base = <int64_t>1 << shift
    cdef Workspace space = Workspace(field)
    cdef idx most = (n + 64) // shift + 4  # Each column at most doubles the sum of the multipliers.
    cdef int64_t* planes = <int64_t*>take(&space.work, 8 * most * (n + 1))
    cdef int64_t* quotient = planes + most * n
    for i in range(n - 2, -1, -1):
        memcpy(planes, A + i * n, 8 * n)
        used = 1
        for k in range(i + 1, n):
            line, h, rest = A + k * n, A[k * n + k], 0
            for plane in range(used - 1, -1, -1):
                rest = rest * base + planes[plane * n + k]
                quotient[plane] = _floor(rest, h)
                rest -= quotient[plane] * h
            A[i * n + k], rest, count, plane = rest, 0, used, 0
            while plane < count or rest:  # The digits of the quotient are centred on 0.
                rest += quotient[plane] if plane < count else 0
                digit = ((rest + base // 2) & (base - 1)) - base // 2
                if plane == used:
                    memset(planes + used * n, 0, 8 * n)
                    used += 1
                for j in range(k + 1, n if digit else 0):
                    planes[plane * n + j] -= digit * line[j]
                rest, plane = (rest - digit) >> shift, plane + 1
            poll(&space.work, 2.0 * used * (n - k))


cdef inline int64_t _floor(int64_t a, int64_t b) noexcept nogil:
    """The floor of a / b, for positive b."""
    return a // b if a >= 0 else -((b - 1 - a) // b)
