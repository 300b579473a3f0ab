from libc.stdint cimport uint64_t

from ..runtime.table cimport idx
from ..runtime.work cimport Work
from .arithmetic cimport Poly


cdef struct Modulus:
    Poly f  # monic, of positive degree
    Poly product, base, x  # scratch, and x modulo f
    idx words  # over GF(2), else 0
    uint64_t* binary  # as simd/small/binary_powers.h has it, and its scratch


cdef int modulus_new(Work* w, Modulus* m, Poly f) except -1 nogil
cdef int residue_new(Work* w, Modulus* m, Poly* y, Poly value) except -1 nogil
cdef int residue_power(
    Work* w, Modulus* m, Poly* y, const uint64_t* exponent, idx words
) except -1 nogil
cdef int residue_frobenius(Work* w, Modulus* m, Poly* y, idx times) except -1 nogil
