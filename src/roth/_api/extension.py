"""Finite extensions of a finite field."""

from collections.abc import Callable
from itertools import count

import numpy as np

from .._arithmetic.conway import is_known
from .._arithmetic.scalars import digits
from .._errors import LimitError
from .._rings.base import Matrix, Ring
from .._rings.finite import FiniteField
from .finite_fields import GF
from .poly import Poly

LARGEST_DEGREE = 256  # over the prime field


def _field(p: int, degree: int) -> GF:
    """By the Conway polynomial, else by the first irreducible one in a fixed pseudo-random list."""
    if is_known(p, degree):
        return GF(p**degree)
    rng = np.random.default_rng(degree)
    draws = (Poly([*rng.integers(0, min(p, 2**62), degree), 1], p) for _ in count())
    return GF(p**degree, next(f for f in draws if f.is_irreducible()))


def embedding_in_extension(ring: Ring, degree: int) -> Callable[[Matrix], Matrix]:
    """The embedding of matrices into an extension of this degree."""
    p, total = ring.characteristic, ring.degree * degree
    if total > LARGEST_DEGREE:
        raise LimitError(
            f"GF({p}^{total}) is past the limit of degree {LARGEST_DEGREE} for extend="
        )
    larger = _field(p, total)
    image = 0  # of the class of x
    if isinstance(ring, FiniteField) and ring.modulus:
        modulus = Poly(ring.modulus, larger)
        # Conway polynomials are made for this power of x to be a root.
        power = larger._ring.element(p) ** ((p**total - 1) // (p**ring.degree - 1))
        image = int(larger._ring.encode(power))
        if modulus(image):
            image = min(int((-root)(0)) for root, _ in modulus.factor())

    def embed(A: Matrix) -> Matrix:
        table = {c: Poly(digits(int(c), p), larger)(image) for c in set(A.scalars())}
        return larger._ring.row([table[c] for c in A.scalars()]).reshaped(*A.shape)

    return embed
