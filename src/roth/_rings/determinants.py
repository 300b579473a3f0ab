"""Determinants of integer matrices, as in Abbott, Bronstein and Mulders, "Fast deterministic
computation of determinants of dense matrices".

The denominator of a solution of x A = b divides the largest invariant factor, and for a random b it
is most of the determinant. It comes from Dixon's lifting, at n^2 steps for each digit. Only the
cofactor, which a bound on the determinant limits, needs determinants modulo primes.
"""

from contextlib import suppress
from math import ceil, log2, prod

import numpy as np

from .._arithmetic.lattices import to_flint
from .._arithmetic.remainders import Images, from_residues, height, row_norms
from .._arithmetic.scalars import Array
from .dixon import Dixon, is_short
from .rational_echelon import integer_rank
from .reductions import fields, image

LEAST_SIZE, LEAST_LONG_SIZE = 32, 150  # below them python-flint is faster


def _bounds(A: Array) -> tuple[int, int]:
    """On |det A|, and on the minors of size n - 1.

    Hadamard's bound is some 0.7 n bits too large. So take Cholesky's R of A A^T + c I in floating
    point. Its rounding errors are those of a change of norm below n 2^-52 tr(A A^T), as in Higham,
    "Accuracy and Stability of Numerical Algorithms", Theorem 10.3, and c is 64 times that. Hence
    R^T R exceeds A A^T + (c / 2) I, and det R bounds the product of the singular values, each taken
    to be at least the root of c / 2.
    """
    if height(A) ** 2 * (n := len(A)) < 2**53 and A.any():
        real = A.astype(float)
        gram = real @ real.T
        c = n * 2.0**-46 * np.trace(gram)
        with suppress(np.linalg.LinAlgError):
            bits = np.log2(np.linalg.cholesky(gram + c * np.eye(n)).diagonal()).sum() + 1
            return 2 ** max(0, ceil(bits)), 2 ** max(0, ceil(bits - log2(c / 2) / 2))
    bound = prod(max(1, norm) for norm in row_norms(A))
    return bound, bound


def det_and_divisor(A: Array) -> tuple[int, int]:
    """The determinant, and a divisor of the largest invariant factor. A is `narrowed`."""
    if len(A) < (LEAST_SIZE if is_short(A) else LEAST_LONG_SIZE):
        return int(to_flint(A).det()) if len(A) else 1, 1
    dixon = Dixon.of(A) if is_short(A) else None
    if dixon is None and is_short(A) and integer_rank(A) < len(A):
        return 0, 1
    bound, minors = _bounds(A)
    divisor = dixon.sure_denominator(np.random.default_rng(1982), bound, minors) if dixon else 1
    residues, primes, modulus, images = [], [], 1, Images(A)
    for field in fields(16 if bound // divisor < 2**40_000 else 23):
        if divisor % (p := field.order):
            residues.append(np.array([image(field, images).det() * pow(divisor % p, -1, p) % p]))
            primes.append(p)
            if (modulus := modulus * p) > 2 * (bound // divisor):
                break
    return from_residues(residues, primes)[0] * divisor, divisor
