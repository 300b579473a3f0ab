"""The integers."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import flint

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.lifting import Fractions
from .._arithmetic.scalars import Array, Scalar, as_integer
from .base import Dense, Ring
from .characteristic_zero import CharacteristicZero
from .modular.determinants import det_and_divisor
from .modular.images import integer_charpoly
from .objects import ObjectMatrix
from .rationals import RATIONALS
from .scaled import ScaledMatrix, cleared_rows


def integers_of(A: Dense) -> Array:
    """The entries of a matrix over ZZ, `narrowed`. The array must not be changed."""
    return cleared_rows(A)[0]


class Integers(CharacteristicZero):
    name = "ZZ"
    is_field = False
    a_prime = 2
    kronecker_limit = 625  # entries swell: a singular system of this size takes seconds

    def scalar(self, value: Scalar) -> Scalar:
        return as_integer(value, self.name)

    def element(self, value: Scalar) -> Any:
        return flint.fmpz(value)

    def encode(self, element: Any) -> Scalar:
        return int(element)

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return value if value in (1, -1) else None

    def normal_form(self, value: Scalar) -> Scalar:
        return abs(int(value))

    def gcd(self, a: Scalar, b: Scalar) -> Scalar:
        return math.gcd(int(a), int(b))

    def quotient(self, a: Scalar, b: Scalar) -> Scalar:
        return a // b

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.fmpz_poly(list(coefficients))

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpz_mat(*values.shape, values.ravel().tolist())

    def charpoly(self, A: Any) -> list[Scalar]:
        return list(integer_charpoly(integers_of(A)))

    def det(self, A: ObjectMatrix) -> Scalar:
        return det_and_divisor(integers_of(A))[0]

    def elements_of(self, whole: Fractions) -> Array:
        return to_array(to_flint(whole.numerators))

    def scalars_of(self, whole: Fractions) -> Array:
        return whole.numerators.astype(object, order="C")

    @property
    def fractions(self) -> Ring:
        return RATIONALS

    def to_fractions(self, A: Any) -> Dense:
        return ScaledMatrix(RATIONALS, integers_of(A))

    def is_null(self, A: Any) -> bool:
        return all(value.q == 1 for value in A.values.flat)

    def divided(self, A: Dense, d: int) -> Dense:
        """A / d, less its whole part, over `fractions`."""
        return RATIONALS.matrix(self.to_fractions(A).entries() / d % 1)

    def elements(self) -> Iterator[Scalar]:
        return (k // 2 + 1 if k % 2 else -(k // 2) for k in count())


INTEGERS = Integers()
