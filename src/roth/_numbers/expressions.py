"""Reads text such as "(1 + sqrt(5))/2" or "x^2 - i*x" by its own grammar. Nothing is evaluated."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NoReturn

from .._arithmetic.poly_text import check_degree
from .._arithmetic.scalars import MOST_EXPONENT, Scalar, from_decimal, shown
from .._errors import InputError
from .algebraic import ONE, ZERO, Algebraic, element
from .factoring import principal_power
from .fields import Field, X, cyclotomic_field
from .polynomials import NumberPoly
from .words import checked_modulus, field_near

MOST_DEPTH = 100
_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_TOKEN = re.compile(rf"root\([^(),]*+,[^(),]*+\)|{_NUMBER}|[^\W\d]\w*+|\*\*|\S")
_POINT = re.compile(rf"([+-]?{_NUMBER}(?![ij]))?(?:([+-]?)({_NUMBER})?[ij])?")
_WHERE = re.compile(r"\bwhere\s+a\s*=")
RESERVED = re.compile(r"[iIx]|sqrt|root|where|zeta[0-9]+")


def exact_decimal(word: str) -> Scalar:
    power = word.lower().partition("e")[2]
    if abs(from_decimal(power or "0")) > MOST_EXPONENT:
        raise InputError(f"the exponent of {shown(word)} is past the limit of {MOST_EXPONENT:,}")
    return from_decimal(word) if word.isdecimal() else Fraction(Decimal(word))


def read_point(text: str) -> tuple[Fraction, Fraction]:
    """Of a complex number in decimals."""
    text = "".join(text.split()).replace("*", "")
    if not text or not (parts := _POINT.fullmatch(text)):
        raise InputError(f"{shown(text)} is no complex number; write one such as -0.63+1.09i")
    imaginary = "0" if parts[2] is None else parts[2] + (parts[3] or "1")
    return Fraction(exact_decimal(parts[1] or "0")), Fraction(exact_decimal(imaginary))


def read_modulus(text: str, variable: str | None = None) -> Any:
    if (f := _Parser(text, {}, exact_decimal, variable or "").read().rational()) is None:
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


class _Parser:
    """`variable` is None where there is none, and empty until the first unknown name is met."""

    def __init__(
        self,
        text: str,
        names: dict[str, Algebraic],
        number: Callable[[str], Scalar],
        variable: str | None,
    ) -> None:
        self.text, self.names, self.number, self.variable = text, names, number, variable
        self.tokens = [
            "",
            *_TOKEN.findall(_WHERE.sub("@", text).replace("\N{MINUS SIGN}", "-"))[::-1],
        ]
        self.depth = 0

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"cannot read {shown(self.text)}: {cause}")

    def takes(self, *options: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in options else None

    def constant(self, f: NumberPoly, what: str) -> Algebraic:
        return f[0] if f.degree() < 1 else self.refuse(f"{what} must be a number")

    def read(self) -> NumberPoly:
        value = self.sum()
        return self.refuse(f"{self.tokens[-1]!r} is out of place") if self.tokens[-1] else value

    def sum(self) -> NumberPoly:
        """It may end in "@ root(...)", which says what a is."""
        names, ending = self.names, self.meaning()
        if ending:
            self.names = names | {"a": _named_root(ending)}
        total = self.product()
        while sign := self.takes("+", "-"):
            total = total + self.product() if sign == "+" else total - self.product()
        if ending and self.takes("@"):
            self.tokens.pop()
        self.names = names
        return total

    def meaning(self) -> str | None:
        depth = 0
        for at in (
            range(len(self.tokens) - 1, 0, -1) if "@" in self.text or "where" in self.text else ()
        ):
            depth += (self.tokens[at] == "(") - (self.tokens[at] == ")")
            if depth < 0:
                break
            if depth == 0 and self.tokens[at] == "@" and self.tokens[at - 1].startswith("root("):
                return self.tokens[at - 1]
        return None

    def product(self) -> NumberPoly:
        total = self.signed()
        while (mark := self.takes("*", "/")) or re.match(r"[^\W\d]|\(", self.tokens[-1]):
            factor = self.signed()
            if mark == "/":
                divisor = self.constant(factor, "a divisor") or self.refuse("it divides by zero")
                factor = NumberPoly([ONE / divisor])
            check_degree(total.degree() + factor.degree())
            total = total * factor
        return total

    def signed(self) -> NumberPoly:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            self.refuse("it is nested too deeply")
        sign = self.takes("+", "-")
        value = self.signed() if sign else self.power()
        self.depth -= 1
        return -value if sign == "-" else value

    def power(self) -> NumberPoly:
        base = self.atom()
        if not self.takes("^", "**"):
            return base
        exponent = self.constant(self.signed(), "an exponent")._rational()
        if exponent is None:
            self.refuse("an exponent must be rational")
        if base.degree() < 1:
            if exponent < 0 and not base:
                self.refuse("it divides by zero")
            return NumberPoly([principal_power(base[0], exponent)])
        if exponent < 0 or exponent.denominator != 1:
            self.refuse("a power of the variable must be a whole number")
        check_degree(base.degree() * exponent.numerator)
        return base**exponent.numerator

    def bracketed(self) -> NumberPoly:
        value = self.sum()
        return value if self.takes(")") else self.refuse("a bracket is not closed")

    def atom(self) -> NumberPoly:
        token = self.tokens.pop() if self.tokens[-1] else self.refuse("it ends too soon")
        if token == "(":
            return self.bracketed()
        if token == "sqrt" and self.takes("("):
            radicand = self.constant(self.bracketed(), "what stands under sqrt")
            return NumberPoly([principal_power(radicand, Fraction(1, 2))])
        if (value := self.number_for(token)) is not None:
            return NumberPoly([value])
        if self.variable == "" and len(token) == 1 and token.isalpha():
            self.variable = token
        if token != self.variable:
            self.refuse(f"{token!r} is not known; use i, sqrt(2), 2^(1/3), zeta5 or the generator")
        return NumberPoly([ZERO, ONE])

    def number_for(self, token: str) -> Algebraic | None:
        if token in self.names or token == self.variable:
            return self.names.get(token)
        if re.fullmatch(_NUMBER, token):
            return ONE * self.number(token)
        if token.startswith("root("):
            return _named_root(token)
        if token in ("i", "I") or (token == "j" and re.search(r"[0-9.]j", self.text)):
            return root_of_unity(4)
        order = re.fullmatch(r"zeta([1-9][0-9]{0,17})", token)
        return root_of_unity(int(order[1])) if order else None


def _names(field: Field | None) -> dict[str, Algebraic]:
    return {field.name: element(field, X % field.modulus)} if field and field.name else {}


def read_number(
    text: str, field: Field | None, number: Callable[[str], Scalar] = exact_decimal
) -> Algebraic:
    """A field's generator may be named. `number` reads a literal."""
    return _Parser(text, _names(field), number, None).read()[0]


def read_polynomial(text: str, field: Field | None) -> NumberPoly:
    return _Parser(text, _names(field), exact_decimal, "").read()
