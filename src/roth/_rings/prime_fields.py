"""GF(p)."""

from collections.abc import Sequence
from typing import Any

import flint

from .._arithmetic.scalars import Scalar
from .finite import FiniteField, Residues


class PrimeField(Residues, FiniteField):
    def __init__(self, p: int) -> None:
        super().__init__(p, None)


class WordPrimeField(PrimeField):
    """Below 2^63, where python-flint's scalars of one word are faster."""

    def element(self, value: Scalar) -> Any:
        return flint.nmod(value, self.order)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.nmod_poly(list(coefficients), self.order)
