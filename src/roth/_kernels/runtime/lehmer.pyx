"""Many steps of Euclid's algorithm on long integers, by Lehmer's method.

The leading 62 bits of two numbers decide their next few quotients (Knuth, "The Art of Computer
Programming", Algorithm 4.5.2 L). Those are gathered in a 2 x 2 matrix of entries below 2^30, which
is then applied to the numbers in one pass over their limbs of 32 bits.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport llabs

from .table cimport idx

cdef enum:
    LARGE_QUOTIENT = 1 << 16
    LARGEST_FACTOR = 1 << 30

MARGIN_BITS = 32  # one pass shortens a number by fewer


cdef struct Steps:
    # (x, y) becomes (a x + b y, c x + d y). The signs of a row differ.
    int64_t a, b, c, d
    idx count


cdef idx _bit_length(const uint32_t* x, idx length) noexcept:
    while length and not x[length - 1]:
        length -= 1
    cdef idx bits = 32 * length
    while bits and not x[length - 1] >> ((bits - 1) & 31):
        bits -= 1
    return bits


cdef inline int64_t _bits_from(const uint32_t* x, idx first) noexcept:
    x += first >> 5
    cdef uint64_t low = x[0] | <uint64_t>x[1] << 32, high = x[2]
    return <int64_t>(low >> (first & 31) | high << 32 << (32 - (first & 31)))


cdef Steps _sure_steps(int64_t x, int64_t y) noexcept:
    """The steps of Euclid's algorithm that all pairs with the leading bits x and y share."""
    cdef Steps s = Steps(1, 0, 0, 1, 0)
    cdef int64_t q
    while y + s.c > 0 and y + s.d > 0:
        q = (x + s.a) // (y + s.c)
        if q >= LARGE_QUOTIENT or q != (x + s.b) // (y + s.d):
            break
        if llabs(s.b - q * s.d) >= LARGEST_FACTOR:
            break
        s = Steps(s.c, s.d, s.a - q * s.c, s.b - q * s.d, s.count + 1)
        x, y = y, x - q * y
    return s


cdef void _apply(Steps s, uint32_t* x, uint32_t* y, idx length) noexcept:
    """Applies the steps to the limbs of x and y, in place. Both results must be >= 0, and fit."""
    cdef int64_t first = 0, second = 0
    cdef idx i
    for i in range(length):
        first += s.a * x[i] + s.b * y[i]
        second += s.c * x[i] + s.d * y[i]
        x[i], y[i] = <uint32_t>first, <uint32_t>second
        first, second = first >> 32, second >> 32


def euclid_steps(r, next_r, t, next_t, idx least_bits):
    """Takes Euclid's steps on remainders r > next_r and their cofactors, and returns all four.

    No remainder of at most `least_bits` bits is passed over, nor a quotient of 2^16 or more. The
    cofactors have opposite signs, and |t| <= |next_t|.
    """
    cdef idx bits = r.bit_length(), length = bits // 32 + 1, used = next_t.bit_length() // 32 + 1
    cdef idx shift, count = next_t < 0, size = 4 * (length + used + 3)
    numbers = [bytearray(abs(x).to_bytes(size, "little")) for x in (r, next_r, t, next_t)]
    cdef uint32_t* limbs[4]
    cdef Steps s
    for k in range(4):
        limbs[k] = <uint32_t*><char*>numbers[k]
    while bits > least_bits + MARGIN_BITS:
        shift = max(bits - 62, <idx>0)
        s = _sure_steps(_bits_from(limbs[0], shift), _bits_from(limbs[1], shift))
        if not s.count:
            break
        _apply(s, limbs[0], limbs[1], length)
        s.a, s.b, s.c, s.d = llabs(s.a), llabs(s.b), llabs(s.c), llabs(s.d)
        _apply(s, limbs[2], limbs[3], used + 1)
        used += limbs[3][used] != 0
        count, bits = count + s.count, _bit_length(limbs[0], length)
        length = bits // 32 + 1
        PyErr_CheckSignals()
    r, next_r, t, next_t = [int.from_bytes(x, "little") for x in numbers]
    return (r, next_r, t, -next_t) if count & 1 else (r, next_r, -t, next_t)
