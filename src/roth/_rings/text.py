"""Polynomials over a ring, from text and from the digits of an integer."""

import re
from collections.abc import Sequence
from math import log2
from typing import Any

from .._arithmetic.grammar import refuse
from .._arithmetic.poly_text import check_degree
from .._arithmetic.scalars import Scalar, digits, from_decimal, shown
from .._arithmetic.terms import Evaluator, Terms, whole_exponent
from .._errors import InputError
from .._numbers import fields
from .._numbers.expressions import read_polynomial
from .algebraic_rings import AlgebraicRing
from .base import Ring

_PREFIXED = re.compile(r"\s*0(?:x(?:_?[0-9a-f])+|o(?:_?[0-7])+|b(?:_?[01])+)\s*", re.I | re.A)


GENERATOR_NAMES = "wa\N{GREEK SMALL LETTER OMEGA}\N{GREEK SMALL LETTER ALPHA}"
_BARE_NUMBER = re.compile(r"\s*\+?([0-9]+)\s*")


def check_constant(ring: Ring, number: Any, has_leading_zeros: bool = False) -> None:
    """For a bare number that stands for a whole polynomial.

    One that is no element of a finite ring is more likely the coefficients, written as digits.
    """
    if ring.order and (has_leading_zeros or abs(number) >= ring.order):
        raise InputError(
            f"the bare number {shown(number)} is not an element of {ring.name}. If its digits are "
            "the coefficients, write text such as 'x^3 + x + 1', '0b1011', '0o13' or '0xb', or a "
            "list such as [1, 1, 0, 1] with the constant term first, or use Poly.from_integer"
        )


class RingText(Evaluator):
    """A number in the text is an element, and the operations are the ring's."""

    def __init__(self, ring: Ring, variables: Sequence[str] | None = None) -> None:
        self.ring = ring
        super().__init__(variables)

    def known_names(self) -> list[str]:
        return [
            *self.variables,
            *(GENERATOR_NAMES if self.variables and self.ring.degree > 1 else ""),
        ]

    def named_constant(self, name: str) -> Any:
        """Beside a variable, w or a is the class of x that generates GF(p^k)."""
        is_generator = name in self.known_names() and name not in self.variables
        return (
            self.ring.element(self.ring.characteristic)
            if is_generator and self.ring.order
            else None
        )

    def read(self, text: str, what: str = "polynomial") -> Terms:
        if bare := _BARE_NUMBER.fullmatch(text):
            check_constant(self.ring, from_decimal(bare[1]), bool(re.match("0+[1-9]", bare[1])))
        return super().read(text, what)

    def literal(self, word: str) -> Scalar:
        if "." in word and self.ring.order:
            refuse(f"{word} is no element of {self.ring.name}; write an integer")
        return super().literal(word)

    def coefficient(self, value: Scalar) -> Any:
        return self.ring.element(self.ring.scalar(value))

    def constant_power(self, base: Any, exponent: Scalar) -> Any:
        e, ring = whole_exponent(exponent), self.ring
        if e < 0 and (ring.order or not ring.is_field):
            refuse(f"it divides, and {ring.name} has no fractions")
        if ring.order:
            return base**e
        (power,) = self.dense_power([1 / base if e < 0 else base], abs(e)) or [base]
        return power

    def _native(self, f: list[Any]) -> Any:
        return self.ring.polynomial(list(map(self.ring.encode, f)))

    def dense_power(self, f: list[Any], exponent: int) -> Sequence[Any]:
        return self.ring.power_modulo(self._native(f), exponent, None).coeffs()

    def dense_product(self, f: list[Any], g: list[Any]) -> Sequence[Any]:
        return self.ring.multiply(self._native(f), self._native(g)).coeffs()


class _ModulusText(RingText):
    def check_degree(self, degree: int) -> None:
        fields.check_degree(degree)


def prefixed_integer(text: str) -> int | None:
    """The value of text such as 0x11021, 0o17 or 0b101."""
    return int(text, 0) if _PREFIXED.fullmatch(text) else None


def digit_base(ring: Ring) -> int:
    if ring.order is None:
        raise InputError(
            f"the digits of an integer are coefficients only over a finite ring, and {ring.name} "
            "is not one"
        )
    return ring.order


def coefficients_from_integer(ring: Ring, number: int) -> list[Scalar]:
    base = digit_base(ring)
    check_degree(int((number.bit_length() - 1) / log2(base)))
    return list(digits(number, base))


def variable_beside_generator(ring: Ring, text: str) -> str | None:
    """The one letter of the text that is no name of the generator of GF(p^k), if there is one."""
    letters = set(filter(str.isalpha, text)) - set(GENERATOR_NAMES)
    return letters.pop() if ring.order and ring.degree > 1 and len(letters) == 1 else None


def coefficients_from_text(
    ring: Ring, text: str, is_modulus: bool = False, variable: str | None = None
) -> list[Scalar]:
    """With `is_modulus`, the limit is that on the degree of a number field.

    The variable is any one letter, unless it is given.
    """
    if (number := prefixed_integer(text)) is not None:
        return coefficients_from_integer(ring, number)
    if isinstance(ring, AlgebraicRing):
        return list(ring.coefficients(read_polynomial(text, ring.field)))
    variable = variable or variable_beside_generator(ring, text)
    terms = (_ModulusText if is_modulus else RingText)(ring, variable and [variable]).read(text)
    result = [ring.scalar(0)] * (max(terms, default=(-1,))[0] + 1)
    for (power,), c in terms.items():
        result[power] = ring.encode(c)
    return result
