"""Determinants of integer matrices, as in Abbott, Bronstein and Mulders, "Fast deterministic
computation of determinants of dense matrices".

The denominator of a solution of x A = b divides the largest invariant factor, and for a random b it
is most of the determinant. It comes from Dixon's lifting, at n^2 steps for each digit. Only the
cofactor, which a bound on the determinant limits, needs determinants modulo primes.
"""

from contextlib import suppress
from itertools import islice
from math import ceil, gcd, log2, prod

import flint
import numpy as np

from .._arithmetic.lattices import to_flint
from .._arithmetic.remainders import Remainders
from .._arithmetic.scalars import Array
from .._kernels.product.lifting import solution_digits
from .reductions import fields, height, row_norms

LEAST_SIZE = 48  # below it python-flint is faster
SPREAD = 100  # of the random b, and of the weights of the one combination of x that is lifted


def _bounds(A: Array) -> tuple[int, int]:
    """On |det A|, and on the minors of size n - 1.

    Hadamard's bound is some 0.7 n bits too large. So take Cholesky's R of A A^T + c I in floating
    point. Its rounding errors are those of a change of norm below n 2^-52 tr(A A^T), as in Higham,
    "Accuracy and Stability of Numerical Algorithms", Theorem 10.3, and c is 64 times that. Hence
    R^T R exceeds A A^T + (c / 2) I, and det R bounds the product of the singular values, each taken
    to be at least the root of c / 2.
    """
    n, real = len(A), A.astype(float)
    if height(A) ** 2 * n < 2**53 and A.any():
        gram = real @ real.T
        c = n * 2.0**-46 * np.trace(gram)
        with suppress(np.linalg.LinAlgError):
            bits = np.log2(np.linalg.cholesky(gram + c * np.eye(n)).diagonal()).sum() + 1
            return 2 ** max(0, ceil(bits)), 2 ** max(0, ceil(bits - log2(c / 2) / 2))
    bound = prod(max(1, norm) for norm in row_norms(A))
    return bound, bound


def _denominator(A: Array, bound: int, minors: int) -> int:
    """1 if A seems singular."""
    found = (field.matrix(A).inverse() for field in islice(fields(16), 2))
    inverse = next((X for X in found if X is not None), None)
    if inverse is None:
        return 1
    p, n, second = inverse.ring.characteristic, len(A), next(fields(31))
    right, weights = np.random.default_rng(1982).integers(-SPREAD, SPREAD + 1, (2, n))
    most_numerator = minors * (SPREAD * n) ** 2  # by Cramer's rule
    steps = int((2 * most_numerator * bound).bit_length() / log2(p)) + 2
    given = inverse, second.matrix(A), second.matrix(right[None])
    digits = inverse.ring.call_kernel(solution_digits, *given, steps=steps).entries(np.int64)
    value, modulus = int(flint.fmpz_poly((digits @ weights).tolist())(p)), p**steps
    r, next_r, t, next_t = modulus, value % modulus, 0, 1
    while next_r > most_numerator:
        step, remainder = divmod(r, next_r)
        r, next_r, t, next_t = next_r, remainder, next_t, t - step * next_t
    return abs(next_t) // gcd(next_r, next_t)


def det_and_divisor(A: Array) -> tuple[int, int]:
    """The determinant, and a divisor of the largest invariant factor. A is `narrowed`."""
    if len(A) < LEAST_SIZE or A.dtype == object or height(A) * len(A) >= 2**29:
        return int(to_flint(A).det()) if len(A) else 1, 1
    bound, minors = _bounds(A)
    divisor, cofactor, primes = _denominator(A, bound, minors), Remainders(1), fields(16)
    while cofactor.modulus <= 2 * (bound // divisor):
        field = next(primes)
        if divisor % (p := field.order):
            cofactor.add([field.matrix(A).det() * pow(divisor, -1, p)], p)
    return cofactor.values[0] * divisor, divisor
