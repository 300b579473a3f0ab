"""Algebraic numbers and their polynomials from text, such as "(1 + sqrt(5))/2" or "x^2 - i*x"."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from .._arithmetic.grammar import DIGITS, EXPONENT, Tree, refuse
from .._arithmetic.scalars import Scalar, shown
from .._arithmetic.terms import Evaluator, Terms, exact_decimal
from .._errors import InputError
from .algebraic import ONE, Algebraic, element
from .fields import Field, X, check_degree, cyclotomic_field
from .poly_factors import principal_power
from .polynomials import NumberPoly
from .tokens import checked_modulus, field_near

_NUMBER = f"{DIGITS}{EXPONENT}?"
_POINT = re.compile(rf"([+-]?{_NUMBER}(?![ij]))?(?:([+-]?)({_NUMBER})?[ij])?")
RESERVED = re.compile(r"[iIx]|sqrt|root|where|zeta[0-9]+")


def read_point(text: str) -> tuple[Fraction, Fraction]:
    """The value of a complex number in decimals."""
    text = "".join(text.split()).replace("*", "")
    if not text or not (parts := _POINT.fullmatch(text)):
        raise InputError(f"{shown(text)} is no complex number; write one such as -0.63+1.09i")
    imaginary = "0" if parts[2] is None else parts[2] + (parts[3] or "1")
    return Fraction(exact_decimal(parts[1] or "0")), Fraction(exact_decimal(imaginary))


def read_modulus(text: str, variable: str | None = None) -> Any:
    """The variable is that one if the text uses it, and else any letter."""
    reader = _Modulus(text, variable)
    if (f := NumberPoly(reader.dense(reader.read(text))).rational()) is None:
        raise InputError(f"{shown(text)} must have rational coefficients")
    return checked_modulus(f)


@lru_cache(maxsize=256)
def _named_root(token: str) -> Algebraic:
    polynomial, point = token[5:-1].split(",")
    field = field_near(read_modulus(polynomial), *read_point(point))
    return element(field, X % field.modulus)


def root_of_unity(n: int) -> Algebraic:
    field = cyclotomic_field(n)
    return element(field, X % field.modulus)


class _Numbers(Evaluator):
    has_exponents = True
    advice = "use i, sqrt(2), 2^(1/3), zeta5 or the generator"

    def __init__(self, text: str, field: Field | None, variables: Sequence[str] | None) -> None:
        super().__init__(variables)
        self._names = (
            {field.name: element(field, X % field.modulus)} if field and field.name else {}
        )
        self._units = ["i", "I"] + ["j"] * bool(re.search(r"[0-9.]j", text))  # as Python prints

    def coefficient(self, value: Scalar) -> Any:
        return ONE * value

    def constant_power(self, base: Any, exponent: Scalar) -> Any:
        return principal_power(base, Fraction(exponent))

    def known_names(self) -> list[str]:
        return [*self.variables, *self._names]

    def named_constant(self, name: str) -> Any:
        if name in self._names:
            return self._names[name]
        if name in self._units:
            return root_of_unity(4)
        order = re.fullmatch(r"zeta([1-9][0-9]{0,17})", name)
        return root_of_unity(int(order[1])) if order else None

    def radical(self, tree: Tree) -> Terms:
        if tree.kind == "root":
            return self.constant(_named_root(tree.text))
        if tree.kind == "sqrt":
            radicand = self.number(self.value(tree.parts[0]), "what stands under sqrt")
            return self.constant(principal_power(radicand, Fraction(1, 2)))
        names, self._names = self._names, self._names | {"a": _named_root(tree.text)}
        value, self._names = self.value(tree.parts[0]), names
        return value

    def exponent(self, tree: Tree) -> Scalar:
        if tree.is_arithmetic:
            return super().exponent(tree)
        value = self.number(self.value(tree), "an exponent")._rational()
        return refuse("an exponent must be rational") if value is None else value

    def dense_power(self, f: list[Any], exponent: int) -> Sequence[Any]:
        return (NumberPoly(f) ** exponent).terms

    def dense_product(self, f: list[Any], g: list[Any]) -> Sequence[Any]:
        return (NumberPoly(f) * NumberPoly(g)).terms


class _Modulus(_Numbers):
    def __init__(self, text: str, variable: str | None) -> None:
        super().__init__(text, None, None)
        self._variable = variable

    def known_names(self) -> list[str]:
        return [self._variable] if self._variable else []

    def named_constant(self, name: str) -> Any:
        if name == self._variable and not self.variables:
            self.variables.append(name)
        return None if name == self._variable else super().named_constant(name)

    def check_degree(self, degree: int) -> None:
        check_degree(degree)


class _Number(_Numbers):
    def __init__(self, text: str, field: Field | None, literal: Callable[[str], Scalar]) -> None:
        super().__init__(text, field, ())
        self._literal = literal

    def literal(self, word: str) -> Scalar:
        return self._literal(word)


def read_number(
    text: str, field: Field | None, literal: Callable[[str], Scalar] = exact_decimal
) -> Algebraic:
    """A field's generator may be named."""
    reader = _Number(text, field, literal)
    return reader.number(reader.read(text, "number"), "it")


def read_polynomial(text: str, field: Field | None) -> NumberPoly:
    reader = _Numbers(text, field, None)
    return NumberPoly(reader.dense(reader.read(text)))
