"""The product over GF(p^k), as k^2 products over GF(p) of the matrices of digits."""

from libc.stdint cimport uint16_t, uint32_t

from ..runtime.table cimport ADD, SET, Field, View, band, columns, elem, idx, parts, row, rows
from ..runtime.work cimport Mark, Work, mark, new_zeroed, poll, release, take
from .packed cimport packed_product

cdef enum:
    BLOCK = 1024  # bounds the memory that the digits take


cdef int _split(Work* w, const Field* F, View* digits, View A) except -1 nogil:
    """Digit t of A becomes the rows from t A.rows on; w is over the prime field."""
    cdef uint16_t[BLOCK] rest, digit
    cdef uint16_t quotient, p = <uint16_t>F.p, estimate = <uint16_t>(65536 // F.p)
    cdef idx i, j, t
    new_zeroed(w, digits, F.degree * A.rows, A.cols)
    for i in range(A.rows):
        F.store(F, <char*>rest, row(A, i), A.cols, 2)
        for t in range(F.degree):
            for j in range(A.cols):
                quotient = <uint16_t>(<uint32_t>rest[j] * estimate >> 16)  # at worst one too low
                quotient += <uint16_t>(rest[j] - quotient * p) >= p
                digit[j] = rest[j] - quotient * p
                rest[j] = quotient
            w.F.load(w.F, row(digits[0], t * A.rows + i), <char*>digit, A.cols, 2, p)
    return 0


cdef int _join(Work* w, const Field* F, View C, View digits, int mode) except -1 nogil:
    """Reduces 2k - 1 digits by the modulus, and merges the elements into C."""
    cdef uint16_t[BLOCK] value, digit
    cdef uint16_t p = <uint16_t>F.p
    cdef char* packed = take(w, 2 * BLOCK)
    cdef elem rest, overflow = F.mul(F, F.q // F.p, F.p)  # x^k
    cdef idx i, j, s, t, k = F.degree, m = C.rows
    for i in range(m):
        for t in range(2 * k - 2, k - 1, -1):
            rest = overflow
            for s in range(t - k, t):
                if rest % p:
                    w.F.axpy(
                        w.F, row(digits, s * m + i), 0, row(digits, t * m + i), 0, C.cols, rest % p
                    )
                rest //= p
        for j in range(C.cols):
            value[j] = 0
        for t in range(k - 1, -1, -1):
            w.F.store(w.F, <char*>digit, row(digits, t * m + i), C.cols, 2)
            for j in range(C.cols):
                value[j] = value[j] * p + digit[j]
        F.load(F, row(C, i) if mode == SET else packed, <char*>value, C.cols, 2, F.q)
        if mode != SET:
            F.combine(F, row(C, i), row(C, i), packed, C.cols, mode)
    return poll(w, 32.0 * k * m * C.cols)


cdef int _block(Work* w, const Field* F, View C, View A, View B, int mode) except -1 nogil:
    cdef Mark inner, start = mark(w)
    cdef View a, b, c
    cdef idx part, t, depth, k = F.degree
    new_zeroed(w, &c, (2 * k - 1) * C.rows, C.cols)
    inner = mark(w)
    for part in range(parts(B.rows, BLOCK)):
        depth = band(B, part, BLOCK).rows
        _split(w, F, &a, columns(F, A, part * BLOCK, depth))
        _split(w, F, &b, band(B, part, BLOCK))
        for t in range(k):  # all the digits of A at once, against one of B
            packed_product(w, rows(c, t * C.rows, k * C.rows), a, rows(b, t * depth, depth), ADD)
        release(w, inner)
    _join(w, F, C, c, mode)
    release(w, start)
    return 0


cdef int subfield_product(Work* w, View C, View A, View B, int mode) except -1 nogil:
    cdef const Field* F = w.F
    cdef idx i, j, n
    w.F = F.prime_field
    for i in range(parts(C.rows, BLOCK)):
        for j in range(parts(C.cols, BLOCK)):
            n = min(<idx>BLOCK, C.cols - j * BLOCK)
            _block(
                w, F, columns(F, band(C, i, BLOCK), j * BLOCK, n), band(A, i, BLOCK),
                columns(F, B, j * BLOCK, n), mode,
            )
    w.F = F
    return 0
