"""Number fields. Guesses from modular images (number_images.py) are proved here by products."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise, product, repeat
from math import prod
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import Array, Scalar, object_array, shown
from .._errors import InputError
from .._kernels.poly.shifted import dense_chains
from .._numbers.algebraic import ONE, Algebraic, check_growth, element, moved, operand
from .._numbers.expressions import root_of_unity
from .._numbers.fields import Field, split_square
from .._numbers.poly_factors import factors_over
from .._numbers.polynomials import STEP_BITS, NumberPoly
from .._numbers.power_sums import padded
from .._numbers.radicals import modulus_text, point_text
from .algebraic_rings import AlgebraicRing, bits_in
from .base import Dense, RawForm
from .modular import number_products
from .modular.chain_proofs import proved_by_chains
from .modular.number_images import Reductions
from .modular.number_products import Factor
from .objects import ObjectMatrix
from .prime_fields import WordPrimeField
from .rationals import RATIONALS

FEWEST_IMAGED_ROWS = 5  # below this, or half the degree, exact elimination is faster
MOST_UNFOLDED_DEGREE = 8  # An integer matrix for the action has degree^2 numbers for each entry.


class NumberRing(AlgebraicRing):
    field: Field

    def __init__(self, field: Field) -> None:
        self.field, self.degree, self._reductions = field, field.degree, Reductions(field)

    @cached_property
    def name(self) -> str:  # type: ignore[override]
        field, letter = self.field, self.field.name or "a"
        if is_known_by_name(field):
            return f"QQ({letter})"
        point = f", {point_text(field)}" if field.index else ""
        variable = "x" if "(" in letter else letter
        return f"QQ({letter}, {modulus_text(field).replace('x', variable)}{point})"

    def scalar(self, value: Any) -> Any:
        if type(value) is Algebraic and value._field is self.field:
            return value
        x = operand(value)
        assert x is not None
        if (inside := moved(x, self.field)) is None:
            raise InputError(
                f"{shown(x)} is not in {shown_name(self)}; use a larger field, or roth.QQbar"
            )
        return inside

    def sort_key(self, coefficients: Sequence[Any]) -> Any:
        return [padded(c._poly, self.degree) for c in coefficients]

    def factor(self, f: Any) -> list[tuple[Any, int]]:
        return factors_over(self.field, f)

    def elements(self) -> Iterator[Any]:
        """Round r gives those that have the r-th rational, and none after it, as a coefficient."""
        seen: list[Any] = []
        for newest in map(RATIONALS.element, RATIONALS.elements()):
            for first in range(self.degree):
                places = [seen] * first + [[newest]] + [[*seen, newest]] * (self.degree - first - 1)
                yield from (element(self.field, flint.fmpq_poly(list(c))) for c in product(*places))
            seen.append(newest)

    def root_of_unity(self, n: int) -> Any:
        if n > 2 * self.degree**2 or self.degree % flint.fmpz(n).euler_phi():
            return None
        return moved(root_of_unity(n), self.field)

    def product(self, a: Array, b: Array) -> Array:
        self.check_shape(len(a), b.shape[1])
        if not a.size or not b.size:
            return self.zeros(len(a), b.shape[1]).values
        return number_products.product(self.field, Factor(a), Factor(b))

    def spin(self, function: Callable[..., Any], M: Any, V: Any, length: int) -> Dense:
        (chains, n), bits = V.shape, 0
        self.check_shape(chains * length, n)
        if not chains * n * length:
            return self.zeros(chains * length, n)
        right, steps = Factor(M.values), [V.values]
        iterates = number_products.iterates(self.field, Factor(V.values), right)
        while len(steps) < length:
            last = steps[-1]
            check_growth(bits := bits + bits_in(last), STEP_BITS // (16 if length > n + 1 else 1))
            if function is dense_chains and self.degree <= min(length // 4, MOST_UNFOLDED_DEGREE):
                steps.append(next(iterates))
            elif function is dense_chains:
                steps.append(number_products.product(self.field, Factor(last), right))
            else:  # a companion, given by its last row
                steps.append(last[:, -1:] * M.values)
                steps[-1][:, 1:] += last[:, :-1]
        return ObjectMatrix(self, np.stack(steps, 1).reshape(chains * length, n))

    def _rational(self, A: Any) -> Any:
        """A over QQ, if it has no other entries."""
        is_rational = all(x._poly.degree() < 1 for x in A.values.flat)
        return RATIONALS.wrap((x._poly[0] for x in A.values.flat), A.shape) if is_rational else None

    def _image(self, A: Any) -> Dense:
        """Modulo one prime. Its rank is at most that of A."""
        p, entries = next(self.field.reductions([x._poly for x in A.values.flat]))
        return _prime_field(p).matrix(np.array(entries, np.int64).reshape(A.shape))

    def _wants_images(self, A: Dense) -> bool:
        return min(A.shape) >= max(FEWEST_IMAGED_ROWS, self.degree // 2)

    def _eliminate(self, A: ObjectMatrix) -> tuple[Dense, list[int]]:
        R, pivots = A.values.copy(), list[int]()
        for j in range(A.shape[1]):
            top = len(pivots)
            if candidates := [i for i in range(top, len(R)) if R[i, j]]:
                shortest = min(candidates, key=lambda i: R[i, j]._bits())
                R[[top, shortest]] = R[[shortest, top]]
                R[top, j:] *= ONE / R[top, j]
                for i in (i for i in range(len(R)) if i != top and R[i, j]):
                    R[i, j:] -= R[top, j:] * R[i, j]
                pivots.append(j)
        return ObjectMatrix(self, R), pivots

    def rref(self, A: ObjectMatrix) -> tuple[Dense, list[int]]:
        """The image shows that the pivot columns are independent, and a product that they span."""
        if (B := self._rational(A)) is not None:
            R, pivots = B.rref()
            return self.holding(R), pivots
        if not self._wants_images(A):
            return self._eliminate(A)
        columns = range(A.shape[1])

        def solve(image: Dense) -> tuple[Any, list[Any]]:
            R, pivots = image.rref()
            free = sorted(set(columns) - set(pivots))
            return (len(pivots), [-j for j in pivots]), R[: len(pivots), free].scalars()

        for (rank, negated), entries in self._reductions.guesses(A.values, solve):
            pivots = [-j for j in negated]
            free = sorted(set(columns) - set(pivots))
            rest = ObjectMatrix(self, object_array(entries, (rank, len(free))))
            if A[:, pivots] @ rest == A[:, free]:
                break
        R = self.zeros(*A.shape)
        R.values[range(rank), pivots], R.values[:rank, free] = self.element(1), rest.values
        return R, pivots

    def rank(self, A: ObjectMatrix) -> int:
        if not A.values.size or self._image(A).rank() == min(A.shape):
            return min(A.shape)
        return len((A if A.shape[0] >= A.shape[1] else A.T).rref()[1])

    def det(self, A: ObjectMatrix) -> Scalar:
        return self.charpoly(A)[0] * (-1) ** A.shape[0]

    def charpoly(self, A: Any) -> list[Scalar]:
        if (B := self._rational(A)) is not None:
            return list(map(self.scalar, RATIONALS.charpoly(B)))
        if self._wants_images(A):
            return list(self.coefficients(prod(self._decompose(A)[0], start=NumberPoly([ONE]))))
        # By Faddeev and LeVerrier, who divide by integers only.
        upper, power, n = [self.element(1)], A.values.copy(), A.shape[0]
        for k in range(1, n + 1):
            upper.append(power.trace() * Fraction(-1, k))
            power[range(n), range(n)] += upper[-1]
            power = self.product(A.values, power) if k < n else power
        return upper[::-1]

    def _guesses(self, A: ObjectMatrix) -> Iterator[list[NumberPoly]]:
        """Candidates for the invariant factors, which are right from some point on."""

        def solve(image: Dense) -> tuple[Any, list[Any]]:
            form = image.ring.frobenius(image, False)
            return form.degrees, form.coefficients

        def factors(degrees: list[int], coefficients: list[Any]) -> list[NumberPoly]:
            ends = pairwise(accumulate(degrees, initial=0))
            return [NumberPoly([*coefficients[a:b], ONE]) for a, b in ends]

        if self._wants_images(A):
            return (factors(*guess) for guess in self._reductions.guesses(A.values, solve))
        if len(solve(self._image(A))[0]) == 1:
            return repeat([self.polynomial(self.charpoly(A))])
        form = super().frobenius(A, False)
        return repeat(factors(form.degrees, form.coefficients))

    def _decompose(self, A: ObjectMatrix) -> tuple[list[NumberPoly], Dense]:
        return proved_by_chains(A, self._guesses(A))

    def frobenius(self, A: Any, transform: bool) -> RawForm:
        if (B := self._rational(A)) is not None:
            form = RATIONALS.frobenius(B, transform)
            Q = form.transform and self.holding(form.transform)
            return RawForm(form.degrees, list(map(self.scalar, form.coefficients)), Q)
        if transform or self._wants_images(A):
            factors, Q = self._decompose(A)
        else:
            factors, Q = next(self._guesses(A)), None
        coefficients = [c for f in factors for c in self.coefficients(f)[:-1]]
        return RawForm([f.degree() for f in factors], coefficients, Q if transform else None)


_prime_field = lru_cache(maxsize=64)(WordPrimeField)


@lru_cache(maxsize=256)
def is_known_by_name(field: Field) -> bool:
    """Whether QQ(name) is this field, with this name. QQ(sqrt(8)) calls its generator sqrt(2)."""
    name = field.name or ""
    if name.startswith("sqrt(") and field.degree == 2:
        return name != "sqrt(-1)" and split_square(-field.modulus[0])[0] == 1
    return name == ("i" if field.root_order == 4 else f"zeta{field.root_order}")


def shown_name(ring: NumberRing) -> str:
    return ring.name if len(ring.name) < 70 else f"this field of degree {ring.degree}"


def number_ring(field: Field) -> NumberRing:
    if field.ring is None:
        vars(field).setdefault("ring", NumberRing(field))
    return field.ring
