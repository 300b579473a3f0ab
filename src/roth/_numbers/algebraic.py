"""One algebraic number."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import inf
from types import SimpleNamespace
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import Irrational, shown
from .._errors import InputError, LimitError
from . import radicals, tokens
from .fields import RATIONAL, Field, X, field_of, square_root_field
from .power_sums import height, padded
from .towers import MOST_NORM_DEGREE, common_field, compositum

MOST_BITS = 2**27  # in a power

# The layers above, which _api/number_fields.py fills in: `domain`, `polynomial` and `read`.
PUBLIC = SimpleNamespace()


def _whole(part: Any) -> bool:
    """The rule for floats."""
    return bool(
        np.isfinite(part)
        and part == int(part)
        and abs(part) < 2 ** (np.finfo(type(part)).nmant + 1)
    )


def operand(value: Any) -> Algebraic | None:
    if type(value) is Algebraic:
        return value
    if isinstance(value, numbers.Integral | np.bool_):
        return element(RATIONAL, flint.fmpq_poly([int(value)]))
    if isinstance(value, Fraction | flint.fmpz | flint.fmpq):
        return element(RATIONAL, flint.fmpq_poly([flint.fmpq(value.numerator, value.denominator)]))
    if (
        isinstance(value, float | complex | np.inexact)
        and _whole(value.real)
        and _whole(value.imag)
    ):
        parts = flint.fmpq_poly([int(value.real), int(value.imag)])
        return element(square_root_field(-1) if value.imag else RATIONAL, parts)
    return None


def _binary(operation: Callable[[Field, Any, Any], Any]) -> Callable[[Algebraic, Any], Algebraic]:
    def method(self: Algebraic, value: Any) -> Algebraic:
        field, x = self._field, self._poly
        if (other := value if type(value) is Algebraic else operand(value)) is None:
            return NotImplemented
        y = other._poly
        if other._field is not field and (y.degree() > 0 or field is RATIONAL):
            field = other._field if x.degree() < 1 else compositum(field, other._field)
            x, y = field.lift(x, self._field), field.lift(y, other._field)
        return element(field, operation(field, x, y))

    return method


class Algebraic(Irrational):
    """`Algebraic(value)` is an exact complex algebraic number: immutable, hashable and picklable.

    It has `+`, `-`, `*`, `/`, `**` and `==`, with its kind, `int` and `Fraction`. Two fields meet
    in their compositum. `complex(x)` is accurate to the last bit of each part.

    Args:
        value: Text such as "1 - 2i" or "2^(1/3)", an algebraic expression of SymPy, a rational
            number, or a `complex` with whole parts.

    Raises:
        InputError: If the value is no algebraic number, or cannot be read.
        LimitError: If it needs a field of degree over 128.

    Examples:
        >>> roth.Algebraic("sqrt(2)") * roth.Algebraic("sqrt(3)")
        sqrt(6)
        >>> 1 / roth.Algebraic(1 + 2j)
        1/5 - 2i/5
    """

    __slots__ = ("_field", "_poly")
    _field: Field
    _poly: Any

    def __new__(cls, value: object = 0) -> Algebraic:
        number = PUBLIC.read(value)
        return element(number._field, number._poly)  # a new one, which a pickle may fill in

    @property
    def domain(self) -> Any:
        """The `NumberField` that it is written in; QQ for a rational element of QQbar."""
        return PUBLIC.domain(self._field)

    @property
    def coeffs(self) -> tuple[Fraction, ...]:
        """One for each power of the generator of `domain`, constant first."""
        return tuple(Fraction(int(c.p), int(c.q)) for c in padded(self._poly, self._field.degree))

    def minpoly(self) -> Any:
        """The monic polynomial over QQ of least degree that has this root.

        Returns:
            A `Poly`.

        Examples:
            >>> roth.Algebraic("1 + sqrt(2)").minpoly()
            x^2 - 2x - 1
        """
        return PUBLIC.polynomial(self._field.minpoly(self._poly))

    def conjugate(self) -> Algebraic:
        """The complex conjugate.

        Returns:
            A number of the same field if that is real, quadratic or cyclotomic; else of its mirror
            image.

        Examples:
            >>> roth.Algebraic("1 - 2i").conjugate()
            1 + 2i
        """
        field, x = self._field, self._poly
        if x.degree() < 1 or field.roots.is_real(field.index):
            return self
        if field.degree == 2:
            return element(field, field.trace(x) - x)
        if n := field.root_order:
            mirrored = [x[0], *padded(x, n)[:0:-1]]
            return element(field, flint.fmpq_poly(mirrored) % field.modulus)
        index = field.roots.index_of(lambda bits: field.ball(X, bits).conjugate())
        return element(field_of(field.modulus, index), x)

    def to_sympy(self) -> Any:
        """The same number as an expression. This imports SymPy.

        Returns:
            Radicals where they are easy; else a polynomial in a root of unity or a `CRootOf`.

        Examples:
            >>> roth.Algebraic("1 - 2i").to_sympy()
            1 - 2*I
        """
        return radicals.to_sympy(self._field, self._poly)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _rational(self) -> Fraction | None:
        c = self._poly[0]
        return Fraction(int(c.p), int(c.q)) if self._poly.degree() < 1 else None

    def _ball(self, bits: int) -> Any:
        return self._field.ball(self._poly, bits)

    def _bits(self) -> int:
        return int(self._poly.length() * height(self._poly))

    __add__ = __radd__ = _binary(lambda field, x, y: x + y)
    __sub__ = _binary(lambda field, x, y: x - y)
    __rsub__ = _binary(lambda field, x, y: y - x)
    __mul__ = __rmul__ = _binary(lambda field, x, y: x * y % field.modulus)
    __truediv__ = _binary(lambda field, x, y: x * field.inverse(y) % field.modulus)
    __rtruediv__ = _binary(lambda field, x, y: y * field.inverse(x) % field.modulus)

    def __neg__(self) -> Algebraic:
        return element(self._field, -self._poly)

    def __pos__(self) -> Algebraic:
        return self

    def __pow__(self, exponent: int) -> Algebraic:
        if not isinstance(exponent, numbers.Integral | flint.fmpz):
            return NotImplemented
        e = int(exponent)
        if not self:
            e = max(-1, min(e, 1))
        elif e.bit_length() > 64:  # only a root of unity has so high a power that fits
            f = self._field.minpoly(self._poly)
            order = int(f.numer().is_cyclotomic()) if f.denom() == 1 else 0
            check_growth(0 if order else inf)
            e %= order
        base, result = 1 / self if e < 0 else self, element(self._field, X**0)
        for left in reversed(range(abs(e).bit_length())):
            bits = result._bits()  # once that is long, each step that is left doubles it
            check_growth(bits << left if bits > 2**16 + 64 * base._bits() else 2 * bits)
            result = result * result * base if abs(e) >> left & 1 else result * result
        return result

    def __eq__(self, value: object) -> bool:
        if (other := value if type(value) is Algebraic else operand(value)) is None:
            return NotImplemented
        (K, x), (L, y) = (self._field, self._poly), (other._field, other._poly)
        if K.plain is L.plain or min(x.degree(), y.degree()) < 1:
            return bool(x == y)
        if K.contains(L) or L.contains(K):
            return not self - other
        return self._ball(64).overlaps(other._ball(64)) and K.own_field(x) is L.own_field(y)

    def __hash__(self) -> int:
        """From the means of the conjugates and of their squares, which no field changes."""
        if (value := self._rational()) is not None:
            return hash(value)
        field = self._field
        mean = field.trace(self._poly) / field.degree
        square = (self._poly - mean) ** 2 % field.modulus
        is_gaussian = (
            square.degree() < 1 and mean.q == square[0].q == 1 and (-square[0].p).is_square()
        )
        if is_gaussian and height(square + mean * X) < 108:  # it may equal a complex
            return hash(complex(self))
        return hash((mean, field.trace(square) / field.degree))

    def __bool__(self) -> bool:
        return not self._poly.is_zero()

    def __complex__(self) -> complex:
        return self._field.to_complex(self._poly)

    def __float__(self) -> float:
        if self != self.conjugate():
            raise InputError(f"{shown(self)} is not real; use complex()")
        return complex(self).real

    def __int__(self) -> int:
        if (value := self._rational()) is None or value.denominator != 1:
            raise InputError(f"{shown(self)} is not an integer")
        return value.numerator

    def __repr__(self) -> str:
        return radicals.to_text(self._field, self._poly)

    def __reduce__(self) -> tuple[Any, ...]:
        state = (
            tokens.coefficients_word(self._poly),
            tokens.field_word(self._field),
            self._field.name,
        )
        return Algebraic, (), state

    def __setstate__(self, state: tuple[str, str, str | None]) -> None:
        field = tokens.from_field_word(state[1])
        self._field = field.named(state[2]) if state[2] else field
        self._poly = tokens.from_coefficients_word(state[0])


def element(field: Field, x: Any) -> Algebraic:
    number = object.__new__(Algebraic)
    number._field, number._poly = field, x
    return number


def check_growth(bits: float, limit: int = MOST_BITS) -> None:
    if bits > limit:
        raise LimitError(
            f"this result would grow past the limit of 2^{limit.bit_length() - 1} bits"
        )


def field_of_all(values: Iterable[Algebraic]) -> Field:
    """The least field that holds the fields of the irrational ones."""
    return common_field(x._field for x in values if x._poly.degree() > 0)


def moved(x: Algebraic, field: Field) -> Algebraic | None:
    """The same number in this field, or None if that lacks it."""
    source, y = x._field, x._poly
    if y.degree() > 0 and not _holds(field, source):
        source, y = source.own_field(y), X
        if not _holds(field, source):
            return None
    return element(field, field.lift(y, source))


def _holds(field: Field, subfield: Field) -> bool:
    if field.contains(subfield) or field.degree % subfield.degree:
        return field.contains(subfield)
    try:
        return compositum(field, subfield) is field
    except LimitError:
        if field.degree * subfield.degree > MOST_NORM_DEGREE:
            raise
        return False


ZERO, ONE = element(RATIONAL, X * 0), element(RATIONAL, X**0)
