"""Builds the table of operations of a finite field, for a chosen instruction set."""

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from .table cimport Field, elem

cdef extern from "table.h":
    int roth_best_isa()
    void roth_install(Field* F, int isa)

ISA_NAMES = ("portable", "neon", "avx2", "avx512vnni", "avx512")


def available_isas():
    """The instruction sets that this processor has, weakest first."""
    best = roth_best_isa()
    return tuple(name for name in ISA_NAMES[:best + 1] if name != "neon" or best == 1)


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
    """GF(p) for a prime p < 2^63, or GF(p)[x] / modulus with at most 2^16 elements."""

    def __init__(self, p, str isa, modulus=None):
        cdef Field* F = &self.table
        degree = len(modulus) - 1 if modulus else 1
        if isa not in available_isas() or p ** degree > (2 ** 16 if modulus else 2 ** 63):
            raise ValueError(f"no {isa} kernels for a field of order {p}^{degree}")
        self.isa = isa
        F.p, F.degree, F.q = p, degree, p ** degree
        F.bits = 1 if F.q == 2 else 8
        while (F.q - 1) >> (F.bits - 1) > 1:
            F.bits *= 2
        if degree > 1:
            self._prime = Arithmetic(p, isa)
            F.prime_field = &self._prime.table
            self._build_logarithms(list(modulus))
            if F.p == 2 and F.bits == 8:
                self._build_byte_tables()
        roth_install(F, ISA_NAMES.index(isa))

    @property
    def bits(self):
        return self.table.bits

    def use_strassen_from(self, Py_ssize_t size):
        """For the tests, which could not afford the sizes where it starts to pay."""
        self.table.strassen_size = max(size, 1024 // self.table.bits)

    cdef int adopt(self, object matrix) except -1:
        """Hears of each new matrix; a field of objects needs to know them."""
        return 0

    cdef int _build_logarithms(self, list modulus) except -1:
        cdef Field* F = &self.table
        cdef elem[17] digits
        cdef elem i = 0, x, generator, period = F.q - 1
        for i in range(<elem>F.degree):
            digits[i] = modulus[i]
        self._tables = [bytearray(4 * F.q), bytearray(8 * F.q), bytearray(8 * F.q)]
        cdef uint32_t* log = <uint32_t*><char*>self._tables[0]
        cdef uint16_t* exp = <uint16_t*><char*>self._tables[1]
        cdef uint32_t* zech = <uint32_t*><char*>self._tables[2]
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

    cdef int _build_byte_tables(self) except -1:
        cdef Field* F = &self.table
        cdef elem c, x, image
        cdef int i, j
        self._tables += [bytearray(32 * 256), bytearray(8 * 256)]
        cdef uint8_t* nibbles = <uint8_t*><char*>self._tables[3]
        cdef uint64_t* affine = <uint64_t*><char*>self._tables[4]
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
