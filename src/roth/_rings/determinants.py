"""Determinants of integer matrices, as in Abbott, Bronstein and Mulders, "Fast deterministic
computation of determinants of dense matrices".

The denominator of a solution of A x = b divides the largest invariant factor, and for a random b it
is most of the determinant. It comes from Dixon's lifting, at n^2 steps for each digit. Only the
cofactor, which Hadamard's bound limits, needs determinants modulo primes.
"""

from itertools import islice
from math import gcd, prod

import numpy as np

from .._arithmetic.lattices import to_flint
from .._arithmetic.remainders import Remainders
from .._arithmetic.scalars import Array
from .reductions import fields, height, row_norms

LEAST_SIZE = 48  # below it python-flint is faster
SPREAD = 100  # of the random b, and of the weights of the one combination of x that is lifted


def _denominator(A: Array, bound: int) -> int:
    """1 if A seems singular. The bound holds for every minor of A."""
    found = ((field, field.matrix(A.T).inverse()) for field in islice(fields(31), 2))
    field, inverse = next((pair for pair in found if pair[1] is not None), (None, None))
    if field is None or inverse is None:
        return 1
    p, n = field.order, len(A)
    rest, weights = np.random.default_rng(1982).integers(-SPREAD, SPREAD + 1, (2, n))
    most_numerator = bound * (SPREAD * n) ** 2  # by Cramer's rule
    value, modulus = 0, 1
    while modulus <= 2 * most_numerator * bound:
        digits = (field.matrix(rest[None]) @ inverse).entries(np.int64)[0]
        rest = (rest - A @ digits) // p
        value, modulus = value + int(weights @ digits) * modulus, modulus * p
    r, next_r, t, next_t = modulus, value % modulus, 0, 1
    while next_r > most_numerator:
        step, remainder = divmod(r, next_r)
        r, next_r, t, next_t = next_r, remainder, next_t, t - step * next_t
    return abs(next_t) // gcd(next_r, next_t)


def det_and_divisor(A: Array) -> tuple[int, int]:
    """The determinant, and a divisor of the largest invariant factor. A is `narrowed`."""
    if len(A) < LEAST_SIZE or A.dtype == object or height(A) * len(A) >= 2**31:
        return int(to_flint(A).det()) if len(A) else 1, 1
    bound = min(prod(row_norms(A)), prod(row_norms(A.T)))
    if not bound:
        return 0, 1
    divisor, cofactor, primes = _denominator(A, bound), Remainders(1), fields(16)
    while cofactor.modulus <= 2 * (bound // divisor):
        field = next(primes)
        if divisor % (p := field.order):
            cofactor.add([field.matrix(A).det() * pow(divisor, -1, p)], p)
    return cofactor.values[0] * divisor, divisor
