"""The polynomials modulo h, up to a factor x and a nonzero scalar.

As a block of a quasi-cyclic code, those factors only shift the block or scale it. A polynomial is a
number, whose digits in base q are its coefficients.
"""

from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, get, idx, read_bits, row
from ..runtime.work cimport Work, Workspace, poll, take
from ..sparse.storage cimport array_of

cdef enum:
    MOST_DIGITS = 30


cdef idx _binary_necklaces(Work* w, int32_t* found, uint64_t h, idx k, idx m) except -1 nogil:
    cdef uint64_t f, g
    cdef idx turns, count = 0
    # Without a constant term, f is x times a smaller polynomial.
    for f in range(1, <uint64_t>1 << k, 2):
        g, turns = f, 0
        while g >= f and turns < m:
            g, turns = g << 1 ^ (h & -(g >> (k - 1))), turns + 1
        found[count], count = <int32_t>f, count + (g >= f)
        poll(w, 4 * turns)
    return count


cdef idx _other_necklaces(Work* w, int32_t* found, const char* h, idx k, idx m) except -1 nogil:
    """The first polynomial of a class is monic."""
    cdef const Field* F = w.F
    cdef idx q = <idx>F.q, a, b, i, f, number, turns, top, lead = 1, count = 0
    cdef uint8_t* products = <uint8_t*>take(w, 3 * q * q)
    cdef uint8_t* differences = products + q * q
    cdef uint8_t* quotients = differences + q * q
    cdef uint8_t[MOST_DIGITS + 1] g, modulus
    for a in range(q):
        for b in range(q):
            products[a * q + b] = <uint8_t>F.mul(F, a, b)
            differences[a * q + b] = <uint8_t>F.add(F, a, F.neg(F, b))
            quotients[a * q + products[a * q + b]] = <uint8_t>b
    for i in range(k):
        modulus[i] = <uint8_t>get(F.bits, h, i)
    for _ in range(k):
        for f in range(lead, 2 * lead):
            number, turns = f, 0
            for i in range(k):
                g[i], number = number % q, number // q
            number = f
            while number >= f and turns < m:
                top, turns, number, a = g[k - 1], turns + 1, 0, 0
                for i in range(k - 1, -1, -1):
                    g[i] = differences[(g[i - 1] if i else 0) * q + products[top * q + modulus[i]]]
                    a = a or g[i]
                    number = number * q + (quotients[a * q + g[i]] if a else 0)
            found[count], count = <int32_t>f, count + (number >= f)
            poll(w, 8 * k * turns)
        lead *= q
    return count


def necklaces(Mat h not None, idx m):
    """The least polynomial of each class, with 0 first. h is a monic divisor of x^m - c."""
    cdef Workspace space = Workspace(h.field)
    cdef idx count, k = h.view.cols - 1
    order = h.field.order
    if order > 256 or k < 1 or order**k > 2**MOST_DIGITS:
        raise ValueError("there are too many polynomials")
    # The system hands out only the pages that are written to.
    cdef int32_t* found = <int32_t*>take(&space.work, 4 * (order**k // (order - 1) + 2))
    found[0] = 0
    with nogil:
        if space.work.F.bits == 1:
            count = _binary_necklaces(
                &space.work, found + 1, read_bits(row(h.view, 0), 0, k + 1), k, m
            )
        else:
            count = _other_necklaces(&space.work, found + 1, row(h.view, 0), k, m)
    return array_of(found, count + 1)
