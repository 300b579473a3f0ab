"""The rationals, and what the integers share with them."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import flint

from .._arithmetic.factoring import Effort
from .._arithmetic.lattices import to_array
from .._arithmetic.scalars import Array, Scalar, object_array
from .base import RawForm
from .growth import GrowingRing
from .images import integer_charpoly, integer_frobenius
from .objects import ObjectMatrix, ObjectRing
from .reductions import narrowed


class CharacteristicZero(GrowingRing):
    order = None
    characteristic = 0

    def root_of_unity(self, n: int) -> Scalar | None:
        return self.scalar((-1) ** (n - 1)) if n <= 2 else None

    def is_primitive_root(self, value: Scalar, n: int) -> bool:
        return abs(value) == 1 and super().is_primitive_root(value, n)


def _in_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """Which they are known to be."""
    if denominator == 1:
        return Fraction(numerator)
    result = Fraction(1, denominator)
    result._numerator = numerator  # type: ignore[attr-defined]  # skips a quadratic gcd
    return result


class OverOneDenominator(ObjectMatrix):
    """Integers over a positive one. On its way out to the user it takes one long gcd in all."""

    __slots__ = ("_objects", "_scaled")

    def __init__(self, ring: ObjectRing, numerators: Any, denominator: Any) -> None:
        self.ring, self.shape = ring, (numerators.nrows(), numerators.ncols())
        self._scaled = numerators.entries(), flint.fmpz(denominator)
        self._objects: Array | None = None

    @property
    def values(self) -> Array:  # type: ignore[override]
        if self._objects is None:
            numerators, denominator = self._scaled
            self._objects = object_array(
                (flint.fmpq(x, denominator) for x in numerators), self.shape
            )
        return self._objects

    def entries(self, dtype: Any = None) -> Array:
        if self._objects is not None:
            return super().entries(dtype)
        (numerators, denominator), product = self._scaled, flint.fmpz(1)
        for x in filter(None, numerators):
            product = product * x % denominator
        shared = product.gcd(denominator)  # a multiple of each entry's gcd with the denominator
        gcds = (x.gcd(shared) if x else denominator for x in numerators)
        pairs = zip(numerators, gcds, strict=True)
        return object_array(
            (_in_lowest_terms(int(x // g), int(denominator // g)) for x, g in pairs), self.shape
        )


class Rationals(CharacteristicZero):
    name = "QQ"
    is_field = True

    def scalar(self, value: Scalar) -> Scalar:
        return value if type(value) is Fraction else Fraction(value)

    def element(self, value: Scalar) -> Any:
        return flint.fmpq(value.numerator, value.denominator)

    def encode(self, element: Any) -> Scalar:
        numerator, denominator = int(element.p), int(element.q)
        return _in_lowest_terms(numerator, denominator)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.fmpq_poly([self.element(value) for value in coefficients])

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpq_mat(*values.shape, values.ravel().tolist())

    def elements(self) -> Iterator[Scalar]:
        """In Calkin and Wilf's order."""
        yield Fraction(0)
        x = Fraction(1)
        while True:
            yield from (x, -x)
            x = 1 / (2 * (x // 1) + 1 - x)

    def order_of_root(self, p: Any, effort: Effort) -> int | float:
        return (p.denom() == 1 and int(p.numer().is_cyclotomic())) or math.inf

    def charpoly(self, A: Any) -> list[Scalar]:
        B, scale = self.flint_matrix(A.values).numer_denom()
        return _rescaled(integer_charpoly(narrowed(to_array(B))), int(scale))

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


RATIONALS = Rationals()
