"""The rationals, the integers, and the integers modulo m."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from typing import Any

import flint

from .._arithmetic.scalars import as_integer
from .._errors import LimitError
from .._linalg.integer_systems import IntegerSystem
from .._linalg.residue_systems import ResidueSystem
from .._linalg.systems import System
from .base import RawForm, Ring
from .finite import Residues
from .images import integer_charpoly, integer_frobenius
from .matrix import Array, Matrix, Scalar
from .objects import ObjectMatrix, ObjectRing

MOST_BITS = 2**27  # of all the entries of a power together


class CharacteristicZero(ObjectRing):
    order = None
    characteristic = 0

    def check_growth(self, value: Any) -> None:
        entries = value.values.flat if isinstance(value, ObjectMatrix) else value.coeffs()
        if sum(entry.height_bits() for entry in entries) > MOST_BITS:
            raise LimitError(
                f"this power over {self.name} grows past the limit of 2^27 bits; use a smaller "
                "exponent, or a finite field"
            )

    def rank(self, A: ObjectMatrix) -> int:
        return self.flint_matrix(A.values).rank() if A.values.size else 0

    def det(self, A: ObjectMatrix) -> Scalar:
        return self.encode(self.flint_matrix(A.values).det() if A.values.size else self.element(1))


class Rationals(CharacteristicZero):
    name = "QQ"
    is_field = True

    def scalar(self, value: Scalar) -> Scalar:
        return value if type(value) is Fraction else Fraction(value)

    def element(self, value: Scalar) -> Any:
        return flint.fmpq(value.numerator, value.denominator)

    def encode(self, element: Any) -> Scalar:
        numerator, denominator = int(element.p), int(element.q)
        if denominator == 1:
            return Fraction(numerator)
        result = Fraction(1, denominator)
        result._numerator = numerator  # type: ignore[attr-defined]  # skips a quadratic gcd
        return result

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.fmpq_poly([self.element(value) for value in coefficients])

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpq_mat(*values.shape, values.ravel().tolist())

    def charpoly(self, A: Any) -> list[Scalar]:
        B, scale = self.flint_matrix(A.values).numer_denom()
        return _rescaled(integer_charpoly(B), int(scale))

    def frobenius(self, A: Any, transform: bool) -> RawForm:
        B, scale = self.flint_matrix(A.values).numer_denom()
        factors, columns = integer_frobenius(B, transform)
        degrees = [len(f) - 1 for f in factors]
        coefficients = [c for f in factors for c in _rescaled(f, int(scale))[:-1]]
        if not transform:
            return RawForm(degrees, coefficients, None)
        divisors = [scale**t for degree in degrees for t in range(degree)]
        entries = (
            flint.fmpq(x, d) for line, d in zip(columns, divisors, strict=True) for x in line
        )
        return RawForm(degrees, coefficients, self.wrap(entries, A.shape).T)


def _rescaled(f: list[int], scale: int) -> list[Scalar]:
    """The monic polynomial whose roots are those of f, divided by `scale`."""
    return [Fraction(c, scale ** (len(f) - 1 - i)) for i, c in enumerate(f)]


class Integers(CharacteristicZero):
    name = "ZZ"
    is_field = False
    kronecker_limit = 625  # entries swell: a singular system of this size takes seconds

    def scalar(self, value: Scalar) -> Scalar:
        return as_integer(value, self.name)

    def element(self, value: Scalar) -> Any:
        return flint.fmpz(value)

    def encode(self, element: Any) -> Scalar:
        return int(element)

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return value if value in (1, -1) else None

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.fmpz_poly(list(coefficients))

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpz_mat(*values.shape, values.ravel().tolist())

    def charpoly(self, A: Any) -> list[Scalar]:
        return list(integer_charpoly(self.flint_matrix(A.values)))

    def system(self, A: Any) -> System:
        return IntegerSystem(A, RATIONALS)

    @property
    def fractions(self) -> Ring:
        return RATIONALS

    def extended(self, A: Any) -> Matrix:
        return RATIONALS.wrap(map(flint.fmpq, A.values.flat), A.shape)

    def is_null(self, A: Any) -> bool:
        return all(value.q == 1 for value in A.values.flat)


class IntegersModulo(Residues, ObjectRing):
    is_field = False

    def __init__(self, m: int) -> None:
        self.order = self.characteristic = m
        self.name = f"Zmod({m})"

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return pow(int(value), -1, self.order) if gcd(int(value), self.order) == 1 else None

    def det(self, A: ObjectMatrix) -> Scalar:
        return INTEGERS.matrix(A.entries()).det() % self.order

    def charpoly(self, A: Matrix) -> list[Scalar]:
        return [c % self.order for c in INTEGERS.charpoly(INTEGERS.matrix(A.entries()))]

    def system(self, A: Matrix) -> System:
        return ResidueSystem(A, self.order)


RATIONALS = Rationals()
INTEGERS = Integers()
