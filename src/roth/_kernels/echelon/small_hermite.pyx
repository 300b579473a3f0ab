"""The Hermite form of a small invertible matrix, whose minors are below 2^50.

The determinant D comes from Bareiss's elimination. D times every vector is in the lattice, so the
rows can then be combined modulo D, and D falls by each pivot (Domich, Kannan and Trotter). A
product of two such numbers does not fit a word. But its quotient is estimated in floating point,
and the remainder of that is small, so arithmetic that wraps around gives it exactly.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from ..runtime.table cimport idx
from ..sparse.storage cimport data_of

cdef enum:
    MOST_SMALL_SIDE = 32


cdef inline int64_t _sum_modulo(int64_t a, int64_t b, int64_t c, int64_t d, int64_t m) noexcept:
    """a b + c d, less a multiple of m that leaves it below m in size. No argument is above m."""
    cdef int64_t estimate = <int64_t>((<double>a * b + <double>c * d) / m)
    cdef int64_t rest = a * b + c * d - estimate * m
    return rest if -m < rest < m else rest % m


cdef int64_t _small_determinant(const int64_t* A, idx n) noexcept:
    """Its size."""
    cdef int64_t[MOST_SMALL_SIDE * MOST_SMALL_SIDE] M
    cdef int64_t estimate, a, b, c, d, last = 1
    cdef idx i, j, k
    memcpy(M, A, 8 * n * n)
    for k in range(n):
        i = k
        while i < n and not M[i * n + k]:
            i += 1
        if i == n:
            return 0
        for j in range(k, n if i > k else 0):
            M[i * n + j], M[k * n + j] = M[k * n + j], M[i * n + j]
        for i in range(k + 1, n):
            for j in range(k + 1, n):
                a, b, c, d = M[k * n + k], M[i * n + j], M[i * n + k], M[k * n + j]
                estimate = <int64_t>((<double>a * b - <double>c * d) / last)
                M[i * n + j] = estimate + (a * b - c * d - estimate * last) // last
        last = M[k * n + k]
    return llabs(last)


cdef inline int64_t _gcd_with_factors(int64_t a, int64_t b, int64_t* s, int64_t* t) noexcept:
    """The gcd g = s a + t b, which is positive unless both are 0."""
    cdef int64_t q, u = 0, v = 1
    s[0], t[0] = 1, 0
    while b:
        q = a // b
        a, b, s[0], u, t[0], v = b, a - q * b, u, s[0] - q * u, v, t[0] - q * v
    if a < 0:
        a, s[0], t[0] = -a, -s[0], -t[0]
    return a


def reduce_small_square(array):
    """Brings an array of int64 to its Hermite form in place. Returns False, and leaves it as it is,
    unless it is square, small and invertible."""
    if array.dtype != "int64" or array.ndim != 2:
        raise ValueError("expected a matrix of int64")
    cdef idx i, j, k, n = array.shape[0]
    if not 0 < n == array.shape[1] <= MOST_SMALL_SIDE:
        return False
    cdef int64_t* A = <int64_t*>data_of(array)
    cdef int64_t* top
    cdef int64_t* x
    cdef int64_t det, m, g, s, t, a, b
    cdef double norm, bound = 1
    for i in range(n):
        norm = 0
        for j in range(n):
            norm += <double>A[i * n + j] * A[i * n + j]
        bound *= max(norm, 1.0)
    det = m = _small_determinant(A, n) if bound < 2.0**100 else 0  # by Hadamard's bound
    if not det:
        return False
    for j in range(n):
        top, g = A + j * n, 0
        for i in range(j, n):
            for k in range(j, n if j == 0 or m < det else 0):
                A[i * n + k] = _sum_modulo(A[i * n + k], 1, 0, 0, m)
        for i in range(j + 1, n):
            x = A + i * n
            if not x[j]:
                continue
            if g != 1:
                g = _gcd_with_factors(top[j], x[j], &s, &t)
                a, b = top[j] // g, x[j] // g
                for k in range(j, n):
                    top[k], x[k] = (
                        _sum_modulo(s, top[k], t, x[k], m), _sum_modulo(a, x[k], -b, top[k], m)
                    )
                top[j], x[j] = g, 0
            else:
                b = x[j]
                for k in range(j, n):
                    x[k] = _sum_modulo(1, x[k], -b, top[k], m)
                x[j] = 0
        g = _gcd_with_factors(top[j], m, &s, &t)
        for k in range(j + 1, n):
            top[k] = _sum_modulo(s, top[k], 0, 0, m)
        top[j], m = g, m // g
        for i in range(j):
            x = A + i * n
            b = x[j] // g - (x[j] % g < 0)
            x[j] -= b * g
            for k in range(j + 1, n):
                x[k] = _sum_modulo(1, x[k], -b, top[k], det)
    return True
