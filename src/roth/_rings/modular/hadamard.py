"""Bounds on the determinant and on the characteristic polynomial of an integer matrix."""

from contextlib import suppress
from math import ceil, log2, prod

import numpy as np

from ..._arithmetic.remainders import height, row_norms
from ..._arithmetic.scalars import Array


def _singular_bits(A: Array, c: float) -> float | None:
    """A bound on log2 of the product of the sqrt(s^2 + c), over the singular values s.

    Take Cholesky's R of A A^T + (c + e) I in floating point. Its rounding errors are those of a
    change of norm below n 2^-52 times the trace, as in Higham, "Accuracy and Stability of Numerical
    Algorithms", Theorem 10.3, and e is 64 times that. Hence R^T R exceeds A A^T + c I.
    """
    if height(A) ** 2 * (n := len(A)) < 2**53 and A.any():
        real = A.astype(float)
        gram = real @ real.T
        gram.flat[:: n + 1] += c + n * 2.0**-46 * (np.trace(gram) + n * c)
        with suppress(np.linalg.LinAlgError):
            return float(np.log2(np.linalg.cholesky(gram).diagonal()).sum()) + 1
    return None


def det_bound(A: Array) -> int:
    """Bounds the determinant by the singular values, as Hadamard's bound is 0.7 n bits larger."""
    if (bits := _singular_bits(A, 0)) is None:
        return prod(max(1, norm) for norm in row_norms(A))
    return 2 ** max(0, ceil(bits))


def hadamard_coefficients(A: Array) -> int:
    """A coefficient is a sum of principal minors, each at most the product of its rows' norms."""
    return min(prod(1 + norm for norm in row_norms(side)) for side in (A, A.T))


def singular_coefficients(A: Array, rank: int) -> int | None:
    """Bounds the coefficients far better if the rank, which may be rough, is low.

    The coefficients sum to at most the product of the 1 + s (Weyl), and by Cauchy's inequality
    (1 + s)^2 <= (s^2 + c)(1 + 1 / c) for any c > 0.
    """
    c = max(1.0, len(A) / max(1, rank) - 1)
    bits = _singular_bits(A, c)
    return None if bits is None else 2 ** ceil(bits + len(A) * log2(1 + 1 / c) / 2)
