"""GF(p), in words or in python-flint's objects."""

from collections.abc import Sequence
from typing import Any

import flint

from .._arithmetic.scalars import Scalar
from .finite import FiniteField, Residues, WordField
from .objects import ObjectMatrix, ObjectRing


class WordPrimeField(Residues, WordField):
    def element(self, value: Scalar) -> Any:
        return flint.nmod(value, self.order)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.nmod_poly(list(coefficients), self.order)


class LargePrimeField(Residues, FiniteField, ObjectRing):
    def det(self, A: ObjectMatrix) -> Scalar:
        return int(self.flint_matrix(A.values).det()) if A.values.size else 1
