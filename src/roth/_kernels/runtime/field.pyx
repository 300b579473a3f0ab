"""Builds the table of operations of a finite ring, for a chosen instruction set."""

from libc.string cimport memcpy
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from .table cimport BITS, DIGITS, LIMBS, LOGARITHM, RESIDUE, SPARE, Field, elem, line_entries

cdef extern from "table.h":
    enum:
        ROTH_NEON, ROTH_AVX2, ROTH_FAST_PEXT, ROTH_AVX_VNNI, ROTH_GFNI, ROTH_AVX512
        ROTH_AVX512_VNNI, ROTH_AVX512_IFMA, ROTH_MOST_WORDS
    int roth_features()
    void roth_install(Field* F, int features)


cdef int _AVX2 = ROTH_NEON | ROTH_AVX2 | ROTH_FAST_PEXT
cdef int _AVX512 = _AVX2 | ROTH_AVX512

# Each value of ROTH_ISA, weakest first: the features that it allows, and those it is named for.
_SETS = {
    "portable": (0, 0),
    "neon": (ROTH_NEON, ROTH_NEON),
    "avx2": (_AVX2, ROTH_AVX2),
    "avx2vnni": (_AVX2 | ROTH_AVX_VNNI | ROTH_GFNI, ROTH_AVX_VNNI),
    "avx512bw": (_AVX512, ROTH_AVX512),
    "avx512vnni": (_AVX512 | ROTH_AVX512_VNNI, ROTH_AVX512_VNNI),
    "avx512": (~0, ROTH_AVX512_VNNI | ROTH_AVX512_IFMA | ROTH_GFNI),
}
ISA_NAMES = tuple(_SETS)


def available_isas(cap="avx512"):
    """The instruction sets that this processor has and the cap allows, weakest first."""
    features = roth_features() & _SETS[cap][0]
    return tuple(name for name, (_, needed) in _SETS.items() if features & needed == needed)


def _element_bits(bits):
    """The width that stores an element of so many bits: a machine integer, or whole words."""
    return max(8, 1 << (bits - 1).bit_length()) if bits <= 64 else -(-bits // 64) * 64


def _binary_reduction(modulus, size):
    """The modulus f of GF(2^k) and x^(2k) / f, less their top terms, for simd/rows/carryless.h."""
    k, f = len(modulus) - 1, sum(c << i for i, c in enumerate(modulus))
    rest, quotient = 1 << 2 * k, 0
    while (shift := rest.bit_length() - 1 - k) >= 0:
        rest, quotient = rest ^ f << shift, quotient | 1 << shift
    return b"".join((x ^ 1 << k).to_bytes(size, "little") for x in (f, quotient))


cdef elem _slow_product(const Field* F, const elem* modulus, elem a, elem b) noexcept nogil:
    """a b in GF(p)[x] / modulus, digit by digit."""
    cdef elem[32] total
    cdef elem rest, result = 0
    cdef int i, j, k = F.degree
    for i in range(2 * k):
        total[i] = 0
    i = 0
    while b:
        rest = a
        for j in range(k):
            total[i + j] += rest % F.p * (b % F.p)
            rest //= F.p
        b //= F.p
        i += 1
    for i in range(i + k - 2, k - 1, -1):
        rest = F.p - total[i] % F.p
        for j in range(k):
            total[i - k + j] += rest * modulus[j]
    for i in range(k - 1, -1, -1):
        result = result * F.p + total[i] % F.p
    return result


cdef class Arithmetic:
    """The integers modulo m, or for a prime m the field GF(m)[x] / modulus."""

    def __init__(self, m, str isa, modulus=None, bint is_field=True):
        cdef Field* F = &self.table
        degree = len(modulus) - 1 if modulus else 1
        self.isa, self.characteristic, self.modulus, self.order = isa, m, modulus, m ** degree
        if isa not in available_isas() or self.order.bit_length() > 64 * ROTH_MOST_WORDS:
            raise ValueError(f"no {isa} kernels for a ring of order {m}^{degree}")
        F.owner, F.degree, F.is_field = <void*>self, degree, is_field
        F.p, F.q = m if m < 2 ** 64 else 0, min(self.order, 2 ** 64 - 1)
        F.largest = min(self.order, 2 ** 64) - 1
        words = m.to_bytes(8 * ROTH_MOST_WORDS, "little")
        memcpy(F.divisor.plain, <char*>words, len(words))
        self.tables = []
        if degree > 1:
            self._lay_out_extension()
        else:
            F.kind = RESIDUE if m < 2 ** 64 else LIMBS
            F.bits = 1 if m == 2 else _element_bits(m.bit_length())
        roth_install(F, roth_features() & _SETS[isa][0])

    cdef int _lay_out_extension(self) except -1:
        cdef Field* F = &self.table
        self.prime = Arithmetic(self.characteristic, self.isa)
        F.prime_field = &self.prime.table
        if self.order <= 2 ** 16:
            F.kind, F.bits = LOGARITHM, _element_bits((self.order - 1).bit_length())
            self._build_logarithms(list(self.modulus))
            if F.p == 2 and F.bits == 8:
                self._build_byte_tables()
            return self._spread_logarithms() if F.p > 2 else 0
        if F.p == 2:
            F.kind, F.bits = BITS, _element_bits(F.degree)
            reduction = _binary_reduction(self.modulus, max(8, F.bits // 8))
        else:
            F.kind, F.bits = DIGITS, _element_bits(F.degree * F.prime_field.bits)
            negated = [-c % self.characteristic for c in self.modulus[-2::-1]]
            reduction = b"".join([c.to_bytes(self.prime.bits // 8, "little") for c in negated])
        self.tables.append(bytearray(reduction + bytes(SPARE)))
        F.reduction = <char*>self.tables[-1]
        return 0

    @property
    def bits(self):
        return self.table.bits

    def use_strassen_from(self, Py_ssize_t size):
        """Lowers Strassen's cutoff, for tests that cannot afford the sizes where it pays."""
        self.table.strassen_size = max(size, 2 * line_entries(&self.table))

    cdef int adopt(self, object matrix) except -1:
        """Is called with each new matrix. Only a field of Python objects needs to know them."""
        return 0

    cdef int _build_logarithms(self, list modulus) except -1:
        cdef Field* F = &self.table
        cdef elem[17] digits
        cdef elem i = 0, x, generator, period = F.q - 1
        for i in range(<elem>F.degree):
            digits[i] = modulus[i]
        self.tables = [bytearray(4 * F.q), bytearray(8 * F.q), bytearray(8 * F.q)]
        cdef uint32_t* log = <uint32_t*><char*>self.tables[0]
        cdef uint16_t* exp = <uint16_t*><char*>self.tables[1]
        cdef uint32_t* zech = <uint32_t*><char*>self.tables[2]
        for generator in range(F.p, F.q):
            x = 1
            for i in range(period):
                exp[i] = exp[i + period] = <uint16_t>x
                log[x] = <uint32_t>i
                x = _slow_product(F, digits, x, generator)
                if x <= 1:
                    break
            if x == 1 and i == period - 1:
                break
        else:
            raise ValueError("the modulus is reducible")
        log[0] = <uint32_t>(2 * period)
        for i in range(2 * period):
            x = exp[i]
            zech[i] = log[x - x % F.p + (x + 1) % F.p]
        F.log, F.exp, F.zech = log, exp, zech
        return 0

    cdef int _spread_logarithms(self) except -1:
        cdef Field* F = &self.table
        cdef elem i, x
        cdef int t
        self.tables.append(bytearray(32 * F.q))
        cdef uint64_t* spread = <uint64_t*><char*>self.tables[-1]
        for i in range(2 * (F.q - 1)):
            x = F.exp[i]
            for t in range(F.degree):
                spread[i] |= x % F.p << t * (64 // F.degree)
                x //= F.p
        F.spread = spread
        return 0

    cdef int _build_byte_tables(self) except -1:
        cdef Field* F = &self.table
        cdef elem c, x, image
        cdef int i, j
        self.tables += [bytearray(32 * 256), bytearray(8 * 256)]
        cdef uint8_t* nibbles = <uint8_t*><char*>self.tables[3]
        cdef uint64_t* affine = <uint64_t*><char*>self.tables[4]
        for c in range(F.q):
            for i in range(32):
                x = i if i < 16 else (i - 16) << 4
                if x < F.q:
                    nibbles[32 * c + i] = <uint8_t>F.exp[F.log[c] + F.log[x]]
            for j in range(F.degree):  # GFNI's order: byte 7 - i gives bit i of the image
                image = F.exp[F.log[c] + F.log[1 << j]]
                for i in range(8):
                    affine[c] |= (image >> i & 1) << (8 * (7 - i) + j)
        F.nibbles, F.affine = nibbles, affine
        return 0
