"""The fractions of a polynomial ring, in which certificates lie. They have only what those need."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any, NoReturn

import numpy as np

from .._arithmetic.scalars import Array, object_array
from .._errors import DivisionByZeroError, InputError, InputTypeError
from .._rings.base import Dense
from .._rings.objects import ObjectMatrix, ObjectRing
from .interface import PolyBase


class RationalFunction:
    """A quotient of two polynomials over a field, in lowest terms, with a monic denominator.

    The entries of a certificate over a `PolynomialRing` are these, as over ZZ they are `Fraction`
    objects. It has `+`, `-`, `*` and `/`, also with a `Poly` or a constant.

    Args:
        numerator: A `Poly`.
        denominator: A polynomial over the same field.

    Raises:
        DivisionByZeroError: If the denominator is zero.
        InputError: If the two have different domains, or that is no field.

    Examples:
        >>> x = roth.Poly("x", over=7)
        >>> roth.RationalFunction(x + 1, x**2 - 1)
        1/(x + 6)
    """

    __slots__ = ("_denominator", "_numerator")

    def __init__(self, numerator: PolyBase, denominator: PolyBase | int | str = 1) -> None:
        if not isinstance(numerator, PolyBase):
            raise InputTypeError("the numerator must be a Poly")
        top: Any = numerator
        if not (bottom := top._partner(denominator)):
            raise DivisionByZeroError("the denominator is the zero polynomial")
        common = top.gcd(bottom) * bottom._lead
        self._numerator, self._denominator = top // common, bottom // common

    @property
    def numerator(self) -> Any:
        """A `Poly`."""
        return self._numerator

    @property
    def denominator(self) -> Any:
        """A monic `Poly`."""
        return self._denominator

    def _partner(self, other: Any) -> RationalFunction:
        if isinstance(other, RationalFunction):
            return other
        return RationalFunction(self._numerator._partner(other, True))

    def __add__(self, other: Any) -> RationalFunction:
        a, b, c, d = *self._parts(), *self._partner(other)._parts()
        return RationalFunction(a * d + b * c, b * d)

    def __mul__(self, other: Any) -> RationalFunction:
        a, b, c, d = *self._parts(), *self._partner(other)._parts()
        return RationalFunction(a * c, b * d)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self._numerator, self._denominator)

    def __sub__(self, other: Any) -> RationalFunction:
        return self + -self._partner(other)

    def __rsub__(self, other: Any) -> RationalFunction:
        return -self + other

    def __truediv__(self, other: Any) -> RationalFunction:
        return self * RationalFunction(*self._partner(other)._parts()[::-1])

    def __rtruediv__(self, other: Any) -> RationalFunction:
        return self._partner(other) / self

    def _parts(self) -> tuple[Any, Any]:
        return self._numerator, self._denominator

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction):
            return self._numerator.__eq__(other) if self._denominator == 1 else NotImplemented
        return self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash(self._numerator if self._denominator == 1 else self._parts())

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def __reduce__(self) -> tuple[Any, ...]:
        return RationalFunction, self._parts()

    def _spelled(self, spell: Callable[[Any], str]) -> str:
        if not self._denominator.degree:
            return spell(self._numerator)
        return "/".join(f"({x})" if " " in x or "/" in x else x for x in map(spell, self._parts()))

    def __repr__(self) -> str:
        return self._spelled(repr)

    def __str__(self) -> str:
        return self._spelled(str)

    def _text(self, most: int, latex: bool) -> str:
        if latex and self._denominator.degree:
            return "\\frac" + "".join(f"{{{f._text(most, True)}}}" for f in self._parts())
        return self._spelled(lambda f: f._text(most, latex))


class FunctionField(ObjectRing):
    """Its scalars and its elements are both `RationalFunction` objects."""

    is_field = has_polynomials = True
    order = None

    def __init__(self, polynomials: Any) -> None:
        self.polynomials, self.characteristic = polynomials, polynomials.characteristic
        self.name = f"{polynomials.field.name}({polynomials.variable})"

    def scalar(self, value: Any) -> Any:
        parts = value._parts() if isinstance(value, RationalFunction) else (value, 1)
        return RationalFunction(*map(self.polynomials.scalar, parts))

    def read(self, value: Any) -> Any:
        return value if isinstance(value, RationalFunction) else self.polynomials.read(value)

    def element(self, value: Any) -> Any:
        return value if isinstance(value, RationalFunction) else self.scalar(value)

    def encode(self, element: Any) -> Any:
        return element

    def to_word(self, value: Any) -> str:
        return "|".join(map(self.polynomials.to_word, value._parts()))

    def over(self, numerators: Array, d: Any) -> ObjectMatrix:
        return self.wrap((RationalFunction(f, d) for f in numerators.flat), numerators.shape)

    def _cleared(self, values: Array) -> tuple[Dense, Any]:
        denominators = {x.denominator for x in values.flat}
        d = reduce(lambda a, b: a // a.gcd(b) * b, denominators, self.polynomials.scalar(1))
        factors = {f: d // f for f in denominators}
        found = (x.numerator * factors[x.denominator] for x in values.flat)
        return self.polynomials.matrix(object_array(found, values.shape)), d

    def product(self, a: Array, b: Array) -> Array:
        (A, d), (B, e) = self._cleared(a), self._cleared(b)
        return self.over((A @ B).entries(), d * e).values

    def rank(self, A: ObjectMatrix) -> int:
        return self._cleared(A.values)[0].rank()

    def det(self, A: ObjectMatrix) -> Any:
        B, d = self._cleared(A.values)
        return self.scalar(B.det()) / d ** A.shape[0]

    def kron(self, A: Any, B: Any) -> Dense:
        return ObjectMatrix(self, np.kron(A.values, B.values))

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(
            f"matrices over {self.name} have only sums, products, ranks and determinants; multiply "
            f"by a common denominator to work over {self.polynomials.name}"
        )

    polynomial = call_kernel = rref = root_of_unity = random = charpoly = _refuse

    def elements(self) -> Iterator[Any]:
        self._refuse()
