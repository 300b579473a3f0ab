"""Sums of group elements with coefficients, and polynomials modulo x^n - c, as papers print them.

Both may have negative powers, as in x^{-1}y^3, and may divide by a term, as in x^3/y. Over GF(p^k)
the letter w or a is the generator of the field.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._arithmetic.grammar import refuse
from .._arithmetic.scalars import Scalar
from .._arithmetic.terms import Terms, whole_exponent
from .._rings.base import Ring
from .._rings.text import RingText
from .laws import Law
from .permutation_group import NAMES


class _WithInverses(RingText):
    """A term is known by one number, and can be inverted."""

    def __init__(self, ring: Ring, names: Sequence[str]) -> None:
        super().__init__(ring, None)
        self.variables = list(names)

    def _is_dense(self, *polynomials: Terms) -> bool:
        return False

    def constant_power(self, base: Any, exponent: Scalar) -> Any:
        if self.ring.order and self.ring.is_field and whole_exponent(exponent) < 0:
            return base ** (whole_exponent(exponent) % (self.ring.order - 1))
        return super().constant_power(base, exponent)

    def reciprocal(self, divisor: Terms) -> Terms:
        return self.power(divisor, -1) if len(divisor) < 2 else refuse("it divides by a sum")


class LaurentText(_WithInverses):
    """Polynomials in one letter whose powers may be negative."""

    def _is_dense(self, *polynomials: Terms) -> bool:
        return all(min(f, default=(0,))[0] >= 0 for f in polynomials)

    def monomial(self, powers: tuple[int, ...]) -> tuple[int, ...]:
        self.check_degree(abs(powers[0]))
        return powers


class GroupText(_WithInverses):
    """Elements of a group algebra. A term is known by the number of its group element."""

    def __init__(self, ring: Ring, law: Law) -> None:
        super().__init__(ring, NAMES[: len(law.generators)])
        self._law, letters = law, ", ".join(self.variables)
        self.advice = f"the generators are {letters}, as in '1 + x^2 + x^-1'"

    def _named(self, name: str) -> Terms:
        if name in self.variables:
            return {(self._law.generators[self.variables.index(name)],): self.coefficient(1)}
        if (c := self.named_constant(name)) is None:
            refuse(f"{name!r} is not known; {self.advice}")
        return self.constant(c)

    def monomial_product(self, left: tuple[int, ...], right: tuple[int, ...]) -> tuple[int, ...]:
        if not (left[0] and right[0]):
            return (left[0] or right[0],)
        return (int(self._law.times(left[0], right[0])),)

    def power(self, base: Terms, exponent: Scalar) -> Terms:
        if len(base) != 1 or exponent.denominator != 1:
            return super().power(base, exponent)
        (((g,), c),) = base.items()
        return {(int(self._law.power(g, exponent.numerator)),): self.constant_power(c, exponent)}
