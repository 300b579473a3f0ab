"""QQbar. Each entry has a field of its own, and an operation works in the least that holds all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cmp_to_key
from itertools import count, product
from math import gcd
from typing import Any

import flint

from .._arithmetic.scalars import Array, Scalar, object_array
from .._numbers.algebraic import ZERO, element, field_of_all, operand
from .._numbers.balancing import balanced
from .._numbers.comparison import compare
from .._numbers.expressions import root_of_unity
from .._numbers.poly_factors import complex_roots
from .._numbers.polynomials import NumberPoly, linear
from .algebraic_rings import AlgebraicRing
from .base import Dense, RawForm
from .number_rings import NumberRing, is_known_by_name, number_ring
from .objects import ObjectMatrix


def generated_ring(*groups: Any) -> NumberRing:
    """The field of the entries of these matrices, and of these lists."""
    lists = (group.values.flat if isinstance(group, ObjectMatrix) else group for group in groups)
    return number_ring(field_of_all(x for values in lists for x in values))


def lowered(*matrices: Any) -> list[ObjectMatrix]:
    return list(map(generated_ring(*matrices).holding, matrices))


class Closure(AlgebraicRing):
    name, field, is_closed = "QQbar", None, True

    def scalar(self, value: Any) -> Any:
        """Among other fields, a generator called a would be ambiguous."""
        x = operand(value)
        assert x is not None
        if x._field.name and not is_known_by_name(x._field):
            return element(x._field.plain, x._poly)
        return x

    def sort_key(self, coefficients: Sequence[Any]) -> Any:
        return list(map(cmp_to_key(compare), coefficients))

    def factor(self, f: Any) -> list[tuple[Any, int]]:
        return [(linear(root), e) for root, e in complex_roots(f)]

    def elements(self) -> Iterator[Any]:
        """By the larger of the degree and the coefficients of the integer minimal polynomial."""
        for size in count(1):
            for degree in range(1, size + 1):
                for f in product(*[range(-size, size + 1)] * degree, range(1, size + 1)):
                    if max(degree, *map(abs, f)) == size and gcd(*f) == 1:
                        g = flint.fmpq_poly(list(f))
                        if [e for _, e in g.factor()[1]] == [1]:
                            yield from (x for x, _ in complex_roots(NumberPoly.of_rational(g)))

    def root_of_unity(self, n: int) -> Any:
        return root_of_unity(n)

    def product(self, a: Array, b: Array) -> Array:
        """Fields meet only in the entries that have terms from both."""
        self.check_shape(len(a), b.shape[1])
        if len({x._field.plain for M in (a, b) for x in M.flat if x._poly.degree() > 0}) < 2:
            A, B = lowered(ObjectMatrix(self, a), ObjectMatrix(self, b))
            return self.holding(A @ B).values

        def entry(line: Array, column: Array) -> Any:
            pairs = [(x, y) for x, y in zip(line, column, strict=True) if x and y]
            inside = generated_ring(*pairs).scalar
            return self.scalar(sum((inside(x) * inside(y) for x, y in pairs), ZERO))

        return object_array(
            (entry(line, column) for line in a for column in b.T), (len(a), b.shape[1])
        )

    def _raised(self, value: Any) -> Any:
        return self.holding(value) if isinstance(value, Dense) else value

    def call_kernel(self, function: Callable[..., Any], *matrices: Any, **options: Any) -> Any:
        inside = lowered(*matrices)
        result = inside[0].ring.call_kernel(function, *inside, **options)
        return tuple(map(self._raised, result)) if type(result) is tuple else self._raised(result)

    def spin(self, function: Callable[..., Any], M: Dense, V: Dense, length: int) -> Dense:
        M, V = lowered(M, V)
        return self.holding(M.ring.spin(function, M, V, length))

    def rref(self, A: ObjectMatrix) -> tuple[Dense, list[int]]:
        R, pivots = lowered(A)[0].rref()
        return self.holding(R), pivots

    def rank(self, A: ObjectMatrix) -> int:
        return lowered(A)[0].rank()

    def det(self, A: ObjectMatrix) -> Scalar:
        return self.encode(lowered(self._balanced(A)[0])[0].det())

    def _balanced(self, A: Any) -> tuple[Dense, Array | None]:
        """D^-1 A D and the diagonal of D, where that needs a smaller field. Else A and None."""
        found = balanced(A.values)
        return (A, None) if found is None else (ObjectMatrix(self, found[0]), found[1])

    def charpoly(self, A: Dense) -> list[Scalar]:
        (B,) = lowered(self._balanced(A)[0])
        return list(map(self.scalar, B.ring.charpoly(B)))

    def frobenius(self, A: Dense, transform: bool) -> RawForm:
        A, scales = self._balanced(A)
        (B,) = lowered(A)
        form = B.ring.frobenius(B, transform)
        Q = self._raised(form.transform)
        if Q is not None and scales is not None:
            Q = self.holding(ObjectMatrix(self, scales[:, None] * Q.values))
        return RawForm(form.degrees, list(map(self.scalar, form.coefficients)), Q)


CLOSURE = Closure()
