"""The value of a tree of grammar.py: a polynomial, as its nonzero terms.

Terms are sparse, so x^4000000 costs nothing, and each limit is checked before a step is taken.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from operator import add
from typing import Any, TypeAlias

from .._errors import InputError, LimitError
from .grammar import Tree, UnreadableError, parse, refuse
from .poly_text import check_degree
from .scalars import MOST_EXPONENT, Scalar, from_decimal, shown

Terms: TypeAlias = dict[tuple[int, ...], Any]  # from the powers of the variables to a coefficient

MOST_EXPONENT_BITS = 2**16
MOST_TERM_PRODUCTS = 2**22
FEW_TERM_PRODUCTS = 256  # past this, a polynomial in one variable is multiplied densely


def exact_decimal(word: str) -> Scalar:
    power = word.lower().partition("e")[2]
    if abs(from_decimal(power or "0")) > MOST_EXPONENT:
        raise InputError(f"the exponent of {shown(word)} is past the limit of {MOST_EXPONENT:,}")
    return from_decimal(word) if word.isdecimal() else Fraction(Decimal(word))


class Evaluator(ABC):
    """A subclass says what the coefficients are. They have +, -, * and ==.

    With `variables` None there is one, which is the first letter that has no other meaning.
    """

    has_exponents = False  # whether 1e3 is a number
    advice = "write a polynomial in one letter, such as 'x^3 - 2x + 1'"

    def __init__(self, variables: Sequence[str] | None) -> None:
        self.variables = list(variables or ())
        self.constant_term = (0,) * (1 if variables is None else len(variables))
        self._zero = self.coefficient(0)

    @abstractmethod
    def coefficient(self, value: Scalar) -> Any: ...

    @abstractmethod
    def constant_power(self, base: Any, exponent: Scalar) -> Any: ...

    def literal(self, word: str) -> Scalar:
        return exact_decimal(word)

    def known_names(self) -> list[str]:
        return self.variables

    def named_constant(self, name: str) -> Any:
        """None if it is none."""
        return None

    def radical(self, tree: Tree) -> Terms:
        """The value of a square root, of root(...), or of a sum that says what a is."""
        refuse("sqrt and root need a number field, or roth.QQbar")

    def check_degree(self, degree: int) -> None:
        check_degree(degree)

    def monomial(self, powers: tuple[int, ...]) -> tuple[int, ...]:
        """In its normal form."""
        if min(powers, default=0) < 0:
            refuse("a power of the variable must be a whole number")
        self.check_degree(sum(powers))
        return powers

    def dense_power(self, f: list[Any], exponent: int) -> Sequence[Any]:
        raise NotImplementedError

    def dense_product(self, f: list[Any], g: list[Any]) -> Sequence[Any]:
        raise NotImplementedError

    def read(self, text: str, what: str = "polynomial") -> Terms:
        try:
            return self.value(parse(text, self.known_names(), self.has_exponents))
        except UnreadableError as error:
            raise error.refusal(what, text) from None

    def dense(self, terms: Terms) -> list[Any]:
        """The coefficients of a polynomial in one variable, constant term first."""
        result = [self._zero] * (max(terms, default=(-1,))[0] + 1)
        for (power,), c in terms.items():
            result[power] = c
        return result

    def number(self, terms: Terms, what: str) -> Any:
        if set(terms) - {self.constant_term}:
            refuse(f"{what} must be a number")
        return terms[self.constant_term] if terms else self._zero

    def exponent(self, tree: Tree) -> Scalar:
        return _EXPONENTS.number(_EXPONENTS.value(tree), "an exponent")

    def value(self, tree: Tree) -> Terms:
        match tree.kind:
            case "number":
                return self.constant(self.coefficient(self.literal(tree.text)))
            case "name":
                return self._named(tree.text)
            case "minus":
                return {powers: -c for powers, c in self.value(tree.parts[0]).items()}
            case "sum":
                total: Terms = {}
                for part in tree.parts:
                    for powers, c in self.value(part).items():
                        total[powers] = total[powers] + c if powers in total else c
                return self._nonzero(total)
            case "product":
                return self._product_of(list(tree.parts))
            case "power":
                return self.power(self.value(tree.parts[0]), self.exponent(tree.parts[1]))
        return self.radical(tree)

    def reciprocal(self, divisor: Terms) -> Terms:
        return self.power(self.constant(self.number(divisor, "a divisor")), -1)

    def monomial_product(self, left: tuple[int, ...], right: tuple[int, ...]) -> tuple[int, ...]:
        return self.monomial(tuple(map(add, left, right)))

    def constant(self, c: Any) -> Terms:
        return self._nonzero({self.constant_term: c})

    def _named(self, name: str) -> Terms:
        if name not in self.variables and (c := self.named_constant(name)) is not None:
            return self.constant(c)
        if name not in self.variables:
            if len(self.variables) == len(self.constant_term) or name[1:] or name == "_":
                refuse(f"{shown(name)} is not known; {self.advice}")
            self.variables.append(name)
        powers = tuple(int(name == other) for other in self.variables)
        return {self.monomial(powers): self.coefficient(1)}

    def _product_of(self, parts: list[Tree]) -> Terms:
        """Its first number and the numbers that divide are one fraction: 6x/2 is 3x in any ring."""
        is_negative = parts[0].kind == "minus"
        first = parts[0].parts[0] if is_negative else parts[0]
        fraction = Fraction(self.literal(first.text) if first.kind == "number" else 1)
        factors = [] if first.kind == "number" else [self.value(first)]
        for part in parts[1:]:
            if part.kind != "over":
                factors.append(self.value(part))
            elif part.parts[0].kind == "number":
                fraction /= self.literal(part.parts[0].text) or refuse("it divides by zero")
            else:
                factors.append(self.reciprocal(self.value(part.parts[0])))
        c = self.coefficient(fraction.numerator if fraction.denominator == 1 else fraction)
        total = self.constant(-c if is_negative else c)
        for factor in factors:
            total = self._times(total, factor)
        return total

    def _is_dense(self, *polynomials: Terms) -> bool:
        """Whether these can be held as lists of coefficients."""
        return len(self.constant_term) == 1

    def _times(self, f: Terms, g: Terms) -> Terms:
        count = len(f) * len(g)
        if self._is_dense(f, g) and count > max(FEW_TERM_PRODUCTS, len(f), len(g)):
            self.check_degree(max(f)[0] + max(g)[0])
            return self._sparse(self.dense_product(self.dense(f), self.dense(g)))
        if count > MOST_TERM_PRODUCTS:
            raise LimitError(f"a product of {len(f)} by {len(g)} terms is past the limit of 2^22")
        total: Terms = {}
        for left, a in f.items():
            for right, b in g.items():
                powers = self.monomial_product(left, right)
                total[powers] = total[powers] + a * b if powers in total else a * b
        return self._nonzero(total)

    def power(self, base: Terms, exponent: Scalar) -> Terms:
        if not base and exponent < 0:
            refuse("it divides by zero")
        if not set(base) - {self.constant_term}:
            return self.constant(self.constant_power(self.number(base, ""), exponent))
        if exponent.denominator != 1 or (exponent < 0 and len(base) > 1):
            refuse("a power of the variable must be a whole number")
        e, one = exponent.numerator, self.coefficient(1)
        if len(base) == 1:
            ((powers, c),) = base.items()
            raised = self.monomial(tuple(k * e for k in powers))
            return self._nonzero({raised: c if c == one else self.constant_power(c, e)})
        if self._is_dense(base):
            self.check_degree(max(base)[0] * e)
            return self._sparse(self.dense_power(self.dense(base), e))
        result = self.constant(one)
        for bit in f"{whole_exponent(e):b}":
            result = self._times(result, result)
            result = self._times(result, base) if bit == "1" else result
        return result

    def _nonzero(self, terms: Terms) -> Terms:
        return {powers: c for powers, c in terms.items() if c != self._zero}

    def _sparse(self, coefficients: Sequence[Any]) -> Terms:
        return self._nonzero({(power,): c for power, c in enumerate(coefficients)})


def whole_exponent(exponent: Scalar) -> int:
    if exponent.denominator != 1:
        refuse("a fractional power needs a number field, or roth.QQbar")
    return exponent.numerator


class _Exponents(Evaluator):
    """An exponent is a rational number, whatever the coefficients are."""

    advice = "an exponent must be a rational number"

    def coefficient(self, value: Scalar) -> Any:
        return value

    def constant_power(self, base: Any, exponent: Scalar) -> Any:
        size = max(abs(base.numerator), base.denominator).bit_length() - 1
        if size * abs(e := whole_exponent(exponent)) > MOST_EXPONENT_BITS:
            raise LimitError("an exponent in the text is past the limit of 2^16 bits")
        return Fraction(base) ** e


_EXPONENTS = _Exponents(())
