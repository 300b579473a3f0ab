"""Classical polynomial arithmetic on rows. It is quadratic, beside matrix work that is cubic.

The caller gives each result enough capacity.
"""

from libc.stdint cimport uint64_t

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport SET, SUB, Field, elem, get, idx, lowest_bit, put, read_bits, word_bytes
from ..runtime.views cimport copy_range, zero_range
from ..runtime.work cimport Mark, Work, Workspace, hold, mark, poll, release, take


cdef int poly_new(Work* w, Poly* a, idx capacity) except -1 nogil:
    """Allocates a zero polynomial, with room for degrees up to `capacity`."""
    a.c, a.length = take(w, word_bytes(w.F, capacity + 1)), 0
    return 0


cdef inline void _trim(const Field* F, Poly* a) noexcept nogil:
    while a.length and not poly_lead(F, a[0]):
        a.length -= 1


cdef inline uint64_t _word(Poly a) noexcept nogil:
    """The bits of a polynomial over GF(2), which has at most 64 coefficients."""
    return read_bits(a.c, 0, a.length) if a.length else 0


cdef inline void _set_word(Poly* a, uint64_t word, idx most) noexcept nogil:
    (<uint64_t*>a.c)[0] = word
    a.length = most if word else 0
    while a.length and not word >> (a.length - 1):
        a.length -= 1


cdef void _add_word_product(Poly* c, Poly a, Poly b) noexcept nogil:
    cdef uint64_t total = _word(c[0]), left = _word(a), right = _word(b)
    while left:
        total ^= right << lowest_bit(left)
        left &= left - 1
    _set_word(c, total, max(c.length, a.length + b.length - 1))


cdef void _divide_words(Poly* quotient, Poly* a, Poly b) noexcept nogil:
    cdef uint64_t bit, found = 0, rest = _word(a[0]), divisor = _word(b)
    cdef idx i, degree = b.length - 1
    for i in range(a.length - b.length, -1, -1):
        bit = rest >> (i + degree)
        rest ^= divisor << i & -bit
        found |= bit << i
    if quotient:
        (<uint64_t*>quotient.c)[0] = found
    _set_word(a, rest, degree)


cdef void poly_load(const Field* F, Poly* a, const char* x, idx first, idx n) noexcept nogil:
    """Sets a to the polynomial whose coefficients are x[first : first + n]."""
    copy_range(F, a.c, 0, x, first, n)
    a.length = n
    _trim(F, a)


cdef int poly_load_monic(
    const Field* F, Poly* a, const char* x, idx first, idx n, bint negate
) except -1 nogil:
    """a = x^n plus or minus the polynomial in x[first : first + n]."""
    copy_range(F, a.c, 0, x, first, n)
    if negate:
        F.scale(F, a.c, n, F.neg(F, 1))
    put(F.bits, a.c, n, 1)
    a.length = n + 1
    return 0


cdef int poly_make_monic(const Field* F, Poly* a) except -1 nogil:
    if a.length and poly_lead(F, a[0]) != 1:
        F.scale(F, a.c, a.length, F.inv(F, poly_lead(F, a[0])))
    return 0


cdef int poly_add_product(Work* w, Poly* c, Poly a, Poly b, int mode) except -1 nogil:
    """c = a b, c += a b or c -= a b."""
    cdef const Field* F = w.F
    cdef idx i, length = a.length + b.length - 1
    cdef elem x
    if mode == SET:
        c.length = 0
    if not a.length or not b.length:
        return 0
    if a.length > b.length:
        a, b = b, a
    if F.bits == 1 and max(length, c.length) <= 64:
        _add_word_product(c, a, b)
        return 0
    if c.length < length:
        zero_range(F, c.c, c.length, length - c.length)
        c.length = length
    for i in range(a.length):
        x = get(F.bits, a.c, i)
        if x:
            F.axpy(F, c.c, i, b.c, 0, b.length, F.neg(F, x) if mode == SUB else x)
            poll(w, b.length)
    _trim(F, c)
    return 0


cdef int poly_divide(Work* w, Poly* quotient, Poly* a, Poly b) except -1 nogil:
    """Replaces a by its remainder modulo b != 0. `quotient` may be NULL."""
    cdef const Field* F = w.F
    cdef idx i, degree = b.length - 1
    cdef elem x, inverse = 1
    if quotient:
        quotient.length = max(<idx>0, a.length - degree)
    if a.length <= degree:
        return 0
    if F.bits == 1 and a.length <= 64:
        _divide_words(quotient, a, b)
        return 0
    cdef Mark start = mark(w)
    if poly_lead(F, b) != 1:
        inverse = hold(w, F.inv(F, poly_lead(F, b)))
    for i in range(a.length - b.length, -1, -1):
        x = get(F.bits, a.c, i + degree)
        if x and inverse != 1:
            x = F.mul(F, x, inverse)
        if quotient:
            put(F.bits, quotient.c, i, x)
        if x and degree:
            F.axpy(F, a.c, i, b.c, 0, degree, F.neg(F, x))
            poll(w, degree)
    a.length = degree
    _trim(F, a)
    release(w, start)
    return 0


cdef int poly_quotient(Work* w, Poly* quotient, Poly a, Poly b) except -1 nogil:
    """quotient = a // b, where the quotient may be a itself. Returns whether b divides a."""
    cdef Mark start = mark(w)
    cdef Poly rest
    poly_new(w, &rest, a.length)
    poly_copy(w.F, &rest, a)
    poly_divide(w, quotient, &rest, b)
    release(w, start)
    return rest.length == 0


cdef int _keep_small(const Field* F, Poly* remainder, Poly* cofactor) except -1 nogil:
    """Over Python objects, divides both by the remainder's leading coefficient.

    Monic remainders keep rational coefficients small.
    """
    cdef elem inverse
    if F.objects:
        inverse = F.inv(F, poly_lead(F, remainder[0]))
        F.scale(F, remainder.c, remainder.length, inverse)
        F.scale(F, cofactor.c, cofactor.length, inverse)
    return 0


cdef int poly_gcd(Work* w, Poly* g, Poly* s, Poly a, Poly b) except -1 nogil:
    """g = gcd(a, b), monic, and s a = g modulo b != 0. `s` may be NULL; g may be a or b."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef Poly r0, r1, s0, s1, q
    cdef idx size = max(a.length, b.length)
    poly_new(w, &r0, size)
    poly_new(w, &r1, size)
    poly_new(w, &s0, size)
    poly_new(w, &s1, size)
    poly_new(w, &q, size)
    poly_copy(F, &r0, b)
    poly_copy(F, &r1, a)
    poly_divide(w, NULL, &r1, b)
    poly_load_monic(F, &s1, r1.c, 0, 0, False)
    while r1.length:
        _keep_small(F, &r1, &s1)
        poly_divide(w, &q, &r0, r1)
        if s and r0.length:
            poly_add_product(w, &s0, q, s1, SUB)
        r0, r1, s0, s1 = r1, r0, s1, s0
    if s:
        F.scale(F, s0.c, s0.length, F.inv(F, poly_lead(F, r0)))
        poly_copy(F, s, s0)
    poly_make_monic(F, &r0)
    poly_copy(F, g, r0)
    release(w, start)
    return 0


cdef int poly_recurrence(Work* w, Poly* f, const char* terms, idx count) except -1 nogil:
    """The monic polynomial of a shortest recurrence of a sequence, whose last term comes first.

    This is Berlekamp and Massey's answer by Euclid's algorithm on x^count and the terms: the first
    cofactor whose degree is above that of its remainder.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef Poly r0, r1, t0, t1, q
    poly_new(w, &r0, count)
    poly_new(w, &r1, count)
    poly_new(w, &t0, count)
    poly_new(w, &t1, count)
    poly_new(w, &q, count)
    zero_range(F, q.c, 0, count)
    poly_load_monic(F, &r0, q.c, 0, count, False)
    poly_load(F, &r1, terms, 0, count)
    poly_load_monic(F, &t1, q.c, 0, 0, False)
    while r1.length >= t1.length:
        _keep_small(F, &r1, &t1)
        poly_divide(w, &q, &r0, r1)
        poly_add_product(w, &t0, q, t1, SUB)
        r0, r1, t0, t1 = r1, r0, t1, t0
    poly_make_monic(F, &t1)
    poly_copy(F, f, t1)
    release(w, start)
    return 0


def recurrence(Mat terms not None):
    """The coefficients of poly_recurrence, for a row that has the last term first."""
    terms.require_shape(1, terms.view.cols)
    cdef Workspace space = Workspace(terms.field)
    cdef Mat result = new_mat(terms.field, 1, terms.view.cols + 1)
    cdef Poly f = Poly(result.view.data, 0)
    with nogil:
        poly_recurrence(&space.work, &f, terms.view.data, terms.view.cols)
    return result
