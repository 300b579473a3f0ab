"""What number fields share with the field of all algebraic numbers."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Any

from .._arithmetic.factoring import Effort
from .._arithmetic.scalars import Array, Scalar, object_array
from .._numbers import tokens
from .._numbers.algebraic import MOST_BITS, Algebraic, check_growth, element
from .._numbers.fields import Field
from .._numbers.poly_factors import norm_of
from .._numbers.polynomials import STEP_BITS, NumberPoly
from .base import Dense
from .objects import ObjectMatrix, ObjectRing


def bits_in(values: Array) -> int:
    return sum(x._bits() for x in values.flat)


class AlgebraicRing(ObjectRing):
    """An `Algebraic` is both the user's scalar and the element."""

    order, characteristic, is_field = None, 0, True
    kronecker_limit = 400
    field: Field | None  # None for all algebraic numbers

    def element(self, value: Scalar) -> Any:
        return self.scalar(value)

    def encode(self, element: Any) -> Scalar:
        return self.scalar(element)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return NumberPoly(map(self.element, coefficients))

    def to_word(self, x: Any) -> str:
        x = self.element(x)
        return tokens.to_word(x._field, x._poly, self.field is None)

    def from_word(self, word: str) -> Any:
        return self.element(element(*tokens.from_word(word, self.field)))  # type: ignore[arg-type]

    def holding(self, A: Any) -> ObjectMatrix:
        """The same matrix over this ring."""
        values = A.values if isinstance(A.ring, AlgebraicRing) else A.entries()
        return ObjectMatrix(self, object_array(map(self.scalar, values.flat), A.shape))

    def order_of_root(self, p: Any, effort: Effort) -> int | float:
        f = norm_of(p)
        f //= f.gcd(f.derivative())
        return (f.denom() == 1 and int(f.numer().is_cyclotomic())) or inf

    def check_product(self, A: Any, B: Any, is_power: bool = False) -> None:
        if A.values.size and B.values.size:  # an entry is as long as its longest term
            left, right = (
                object_array(map(Algebraic._bits, M.values.flat), M.shape) for M in (A, B)
            )
            bits = left.max(1).sum() * B.shape[1] + right.max(0).sum() * A.shape[0]
            check_growth(bits, MOST_BITS if is_power else STEP_BITS)

    def check_steps(self, A: Any, steps: int, entries: int) -> None:
        if steps > 2 and A.values.size:
            check_growth(entries * steps**2 / 2 * max(x._bits() for x in A.values.flat), STEP_BITS)

    def check_spread(self, f: Any, copies: int) -> None:
        check_growth(copies * f.bits())

    def kron(self, A: Any, B: Any) -> Dense:
        (m, n), (k, l) = A.shape, B.shape  # noqa: E741
        self.check_shape(m * k, n * l)
        check_growth(bits_in(A.values) * k * l + bits_in(B.values) * m * n, STEP_BITS)
        products = A.values[:, None, :, None] * B.values[None, :, None, :]
        return ObjectMatrix(self, products.reshape(m * k, n * l))

    def multiply(self, f: Any, g: Any, is_power: bool = False) -> Any:
        if is_power:
            check_growth(2 * (f.bits() + g.bits()))
        return f * g
