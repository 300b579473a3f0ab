"""Polynomials with algebraic coefficients, with the methods of python-flint's that roth uses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import flint

from .algebraic import ONE, ZERO, Algebraic, check_growth, element, field_of_all
from .fields import RATIONAL, Field
from .power_sums import padded

STEP_BITS = 2**31


class NumberPoly:
    """The coefficients may lie in different fields, which meet only where they have to."""

    __slots__ = ("terms",)

    def __init__(self, coefficients: Iterable[Algebraic]) -> None:
        self.terms = list(coefficients)
        while self.terms and not self.terms[-1]:
            self.terms.pop()

    @staticmethod
    def of_rational(f: Any) -> NumberPoly:
        return NumberPoly(element(RATIONAL, flint.fmpq_poly([c])) for c in f.coeffs())

    def rational(self) -> Any | None:
        is_rational = all(c._poly.degree() < 1 for c in self.terms)
        return flint.fmpq_poly([c._poly[0] for c in self.terms]) if is_rational else None

    def inside(self, field: Field) -> list[Any]:
        return [field.lift(c._poly, c._field) for c in self.terms]

    def coeffs(self) -> list[Algebraic]:
        return list(self.terms)

    def degree(self) -> int:
        return len(self.terms) - 1

    def bits(self) -> int:
        return sum(c._bits() for c in self.terms)

    def __getitem__(self, power: int) -> Algebraic:
        return self.terms[power] if power < len(self.terms) else ZERO

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> NumberPoly:
        return NumberPoly(-c for c in self.terms)

    def __add__(self, other: NumberPoly) -> NumberPoly:
        return NumberPoly(a + b for a, b in zip_longest(self.terms, other.terms, fillvalue=ZERO))

    def __sub__(self, other: NumberPoly) -> NumberPoly:
        return self + -other

    def scaled(self, c: Algebraic) -> NumberPoly:
        return NumberPoly(term * c for term in self.terms)

    def __mul__(self, other: NumberPoly) -> NumberPoly:
        """As one rational product, in which each coefficient has room for a product of two."""
        if min(len(self.terms), len(other.terms)) < 2:
            return self.scaled(other[0]) if len(other.terms) < 2 else other.scaled(self[0])
        field = field_of_all(self.terms + other.terms)
        room, length = 2 * field.degree - 1, len(self.terms) + other.degree()
        longest = sum(max(c._bits() for c in f.terms) for f in (self, other))
        check_growth(length * (2 * longest + 64 * room), STEP_BITS)
        a, b = (
            flint.fmpq_poly([c for x in f.inside(field) for c in padded(x, room)])
            for f in (self, other)
        )
        flat = padded(a * b, length * room)
        parts = (flint.fmpq_poly(flat[at : at + room]) for at in range(0, len(flat), room))
        return NumberPoly(element(field, part % field.modulus) for part in parts)

    def __pow__(self, exponent: int) -> NumberPoly:
        result = NumberPoly([ONE])
        for bit in bin(exponent)[2:]:
            check_growth(4 * result.bits())
            result = result * result * self if bit == "1" else result * result
        return result

    def __divmod__(self, divisor: NumberPoly) -> tuple[NumberPoly, NumberPoly]:
        rest, n, bits = list(self.terms), divisor.degree(), 0
        scale = ONE / divisor.terms[-1] if len(rest) > n else ONE
        lower = [(k, c) for k, c in enumerate(divisor.terms[:-1]) if c]
        for at in reversed(range(len(rest) - n)):
            if step := rest[at + n]:
                rest[at + n] = step = step * scale
                check_growth(bits := bits + step._bits(), STEP_BITS)
                for k, c in lower:
                    rest[at + k] -= step * c
        return NumberPoly(rest[n:]), NumberPoly(rest[:n])

    def __floordiv__(self, divisor: NumberPoly) -> NumberPoly:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: NumberPoly) -> NumberPoly:
        return divmod(self, divisor)[1]

    def __call__(self, value: Algebraic) -> Algebraic:
        total, bits = ZERO, 0
        for c in reversed(self.terms):
            total = total * value + c
            check_growth(bits := bits + total._bits(), 2**35)
        return total

    def compose(self, inner: NumberPoly, modulus: NumberPoly | None = None) -> NumberPoly:
        total = NumberPoly([])
        for c in reversed(self.terms):
            total = total * inner + NumberPoly([c])
            total = total % modulus if modulus else total
        return total

    def derivative(self) -> NumberPoly:
        return NumberPoly(c * k for k, c in enumerate(self.terms) if k)

    def monic(self) -> NumberPoly:
        return self.scaled(ONE / self.terms[-1]) if self and self.terms[-1] != ONE else self

    def _is_surely_coprime(self, other: NumberPoly) -> bool:
        """So are two polynomials whose images are, if one keeps its degree."""
        field, n = field_of_all(self.terms + other.terms), len(self.terms)
        p, images = next(field.reductions(self.inside(field) + other.inside(field)))
        a, b = flint.nmod_poly(images[:n], p), flint.nmod_poly(images[n:], p)
        return bool(a.degree() == n - 1 and a.gcd(b).is_one())

    def gcd(self, other: NumberPoly) -> NumberPoly:
        if (a := self.rational()) is not None and (b := other.rational()) is not None:
            return NumberPoly.of_rational(a.gcd(b))
        if min(self.degree(), other.degree()) > 1 and self._is_surely_coprime(other):
            return NumberPoly([ONE])
        while other:
            self, other = (other := other.monic()), self % other
        return self.monic()

    def xgcd(self, other: NumberPoly) -> tuple[NumberPoly, ...]:
        one, zero = NumberPoly([ONE]), NumberPoly([])
        old, new = (self, one, zero), (other, zero, one)
        while new[0]:
            scale = ONE / new[0].terms[-1]
            first, second, third = (part.scaled(scale) for part in new)
            step, rest = divmod(old[0], first)
            old, new = (first, second, third), (rest, old[1] - step * second, old[2] - step * third)
        scale = ONE / old[0].terms[-1] if old[0] else ZERO
        return tuple(part.scaled(scale) for part in old)

    def factor_squarefree(self) -> tuple[Algebraic, list[tuple[NumberPoly, int]]]:
        """By Yun's algorithm. The parts are monic."""
        if (f := self.rational()) is not None:
            found = f.factor_squarefree()[1]
            return self.terms[-1], [(NumberPoly.of_rational(g).monic(), int(e)) for g, e in found]
        rest, parts, exponent = self.monic(), [], 0
        slope = rest.derivative()
        while rest.degree() > 0:
            part = rest.gcd(slope)
            parts += [(part, exponent)] * (exponent > 0 and part.degree() > 0)
            rest, exponent = rest // part, exponent + 1
            slope = slope // part - rest.derivative()
        return self.terms[-1], parts


def linear(root: Algebraic) -> NumberPoly:
    return NumberPoly([-root, ONE])
