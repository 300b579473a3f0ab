"""Powers modulo a polynomial f, over a field of at most 2^64 elements.

Over GF(2) the work is modulo x^s f, whose degree fills whole words. The remainder by f of what
comes out is then the top of its product with x^s.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ..runtime.table cimport SET, get, idx, parts, put, read_bits
from ..runtime.views cimport copy_bits
from ..runtime.work cimport Work, poll, take
from .arithmetic cimport Poly, poly_add_product, poly_copy, poly_divide, poly_load, poly_new


cdef inline void _reciprocal(
    uint64_t* quotient, const uint64_t* low, uint64_t* rest, idx words
) noexcept nogil:
    """Barrett's constant over GF(2): the low N bits of x^(2N) / (x^N + low), by long division.

    N is 64 * words, and `quotient` is zero on entry.
    """
    cdef idx i, j
    cdef uint64_t top
    memcpy(rest, low, 8 * words)
    for i in range(64 * words - 1, -1, -1):
        top = rest[words - 1] >> 63
        quotient[i >> 6] |= top << (i & 63)
        for j in range(words - 1, 0, -1):
            rest[j] = (rest[j] << 1 | rest[j - 1] >> 63) ^ (low[j] & -top)
        rest[0] = rest[0] << 1 ^ (low[0] & -top)


cdef int modulus_new(Work* w, Modulus* m, Poly f) except -1 nogil:
    """Prepares for arithmetic modulo the monic f, in scratch memory."""
    cdef idx degree = f.length - 1
    m.f, m.words = f, parts(degree, 64) if w.F.bits == 1 else 0
    poly_new(w, &m.product, 2 * f.length)
    poly_new(w, &m.base, f.length)
    poly_new(w, &m.x, f.length)
    put(w.F.bits, m.x.c, 0, 0)
    put(w.F.bits, m.x.c, 1, 1)
    m.x.length = 2
    poly_divide(w, NULL, &m.x, f)
    if m.words:  # low, reciprocal, y, base, and four for scratch
        m.binary = <uint64_t*>memset(take(w, 64 * m.words), 0, 64 * m.words)
        copy_bits(<char*>m.binary, 64 * m.words - degree, f.c, 0, degree)
        if m.words == 1:
            _reciprocal(m.binary + 1, m.binary, m.binary + 4, 1)
        else:
            _reciprocal(m.binary + m.words, m.binary, m.binary + 4 * m.words, m.words)
    return 0


cdef int residue_new(Work* w, Modulus* m, Poly* y, Poly value) except -1 nogil:
    """Allocates y, with room for any residue, and copies a value into it."""
    poly_new(w, y, m.f.length)
    poly_copy(w.F, y, value)
    return 0


cdef inline uint64_t* _in_words(Modulus* m, idx place, Poly y) noexcept nogil:
    cdef uint64_t* words = m.binary + place * m.words
    memset(words, 0, 8 * m.words)
    copy_bits(<char*>words, 0, y.c, 0, y.length)
    return words


cdef inline void _steps(Work* w, Modulus* m, uint64_t exponent, int squarings) noexcept nogil:
    w.F.binary_power(
        m.words, m.binary + 2 * m.words, m.binary + 3 * m.words, exponent, squarings, m.binary,
        m.binary + 4 * m.words,
    )


cdef void _from_words(Work* w, Modulus* m, Poly* y) noexcept nogil:
    cdef idx degree = m.f.length - 1, shift = 64 * m.words - degree
    if shift:
        _in_words(m, 3, Poly(y.c, 0))[0] = <uint64_t>1 << shift
        _steps(w, m, 0, 0)
    poly_load(w.F, y, <char*>(m.binary + 2 * m.words), shift, degree)


cdef int _multiply(Work* w, Modulus* m, Poly* y, Poly factor) except -1 nogil:
    poly_add_product(w, &m.product, y[0], factor, SET)
    poly_divide(w, NULL, &m.product, m.f)
    poly_copy(w.F, y, m.product)
    return 0


cdef int residue_power(
    Work* w, Modulus* m, Poly* y, const uint64_t* exponent, idx words
) except -1 nogil:
    """Raises y to a power e >= 1, whose 64-bit words are given from the lowest on."""
    cdef idx count, bit = 64 * words - 1
    while not exponent[bit >> 6]:
        bit -= 64
    while not get(1, <char*>exponent, bit):
        bit -= 1
    if m.words:
        _in_words(m, 2, y[0])
        _in_words(m, 3, y[0])
        while bit:
            count = min(bit, <idx>64)
            bit -= count
            _steps(w, m, read_bits(<char*>exponent, bit, count), <int>count)
            poll(w, 256.0 * m.words * m.words)
        _from_words(w, m, y)
        return 0
    poly_copy(w.F, &m.base, y[0])
    while bit:
        bit -= 1
        _multiply(w, m, y, y[0])
        if get(1, <char*>exponent, bit):
            _multiply(w, m, y, m.base)
    return 0


cdef int residue_frobenius(Work* w, Modulus* m, Poly* y, idx times) except -1 nogil:
    """Raises y to the power q^times, where q is the order of the field."""
    cdef uint64_t[2] order = [w.F.largest + 1, w.F.largest + 1 == 0]
    if not m.words:
        for _ in range(times):
            residue_power(w, m, y, order, 2)
        return 0
    _in_words(m, 2, y[0])
    while times > 0:
        _steps(w, m, 0, <int>min(times, <idx>64))
        poll(w, 128.0 * m.words * m.words)
        times -= 64
    _from_words(w, m, y)
    return 0
