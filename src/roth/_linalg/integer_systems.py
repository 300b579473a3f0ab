"""Linear systems over the integers, from a rational echelon form and a thin Hermite form.

With R = d rref([A | b]), the rational solutions are x_pivots = (r - N y) / d, for free variables y.
So x is integral when y is and N y = r modulo d. The pairs (y, t) with N y = r t modulo d are the
lattice dual to the rows of [N | r] / d and of I, whose Hermite form has only nullity + 1 columns.
A Hermite form of A itself, with its transform, would cost far more.
"""

from functools import cached_property
from math import lcm
from typing import Any

import flint
import numpy as np

from .._arithmetic.lattices import dual_basis, obstruction, to_array, to_flint
from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Array, object_array
from .._rings.base import Dense
from .._rings.objects import ObjectMatrix
from .._rings.rationals import RATIONALS
from .._rings.scaled import cleared_rows
from .systems import FieldSystem, Refutation, System, refutation


class _Echelon:
    """The reduced form of [A | B], scaled to integers."""

    def __init__(self, values: Array, n: int) -> None:
        R, self.pivots = RATIONALS.matrix(narrowed(values)).rref()
        numerators, scales = cleared_rows(R[: len(self.pivots), :])
        self.d = flint.fmpz(lcm(*scales))
        factors = object_array((self.d // scale for scale in scales), (len(scales), 1))
        self.R = to_array(to_flint(numerators)) * factors
        self.free = sorted(set(range(n)) - set(self.pivots))

    def complete(self, y: Array, right: Array | int) -> Array:
        """The solutions, as columns, whose free variables are the columns of y."""
        x = np.empty((len(self.pivots) + len(self.free), y.shape[1]), object)
        x[self.free] = y
        x[self.pivots] = (right - to_array(to_flint(self.R[:, self.free]) * to_flint(y))) // self.d
        return x


class IntegerSystem(System):
    A: ObjectMatrix

    def __init__(self, A: Dense) -> None:
        super().__init__(A)
        self._echelon: _Echelon | None = None

    @cached_property
    def null_generators(self) -> ObjectMatrix:
        """LLL-reduced."""
        form = self._echelon or _Echelon(self.A.values, self.A.shape[1])
        basis = form.complete(dual_basis(form.R[:, form.free], form.d), 0)
        if basis.size:
            basis = to_array(to_flint(basis.T).lll()).T
        return ObjectMatrix(self.A.ring, basis)

    def solve(self, B: Any) -> Dense | Refutation:
        ring, n = self.A.ring, self.A.shape[1]
        form = _Echelon(np.hstack([self.A.values, B.values]), n)
        if form.pivots and form.pivots[-1] >= n:
            return self._refute_over_rationals(B)
        self._echelon = form
        X = ring.zeros(n, B.shape[1])
        for j in range(B.shape[1]):
            right = form.R[:, [n + j]]
            rows = np.hstack([form.R[:, form.free], -right])
            last = dual_basis(rows, form.d)[:, -1:]
            if last[-1, 0] != 1:
                return refutation(self._functional(form, rows), j, B.shape[1])
            X.values[:, j] = self._shortened(form.complete(last[:-1], right)[:, 0])
        return X

    def _refute_over_rationals(self, B: Dense) -> Refutation:
        A, B = self.A.ring.to_fractions(self.A), self.A.ring.to_fractions(B)
        found = FieldSystem(A).solve(B)
        assert isinstance(found, Refutation)
        return Refutation(found.Y.scaled(1 / (2 * found.Y.trace_with(B).scalars()[0])))  # type: ignore[arg-type]

    def _functional(self, form: _Echelon, rows: Array) -> Dense:
        """A rational row y for which y A is integral and y b is not."""
        u = RATIONALS.wrap(map(flint.fmpq, obstruction(rows, form.d)), (len(rows), 1))
        y: Any = self.A.ring.to_fractions(self.A[:, form.pivots]).T.try_solve(u)
        return RATIONALS.wrap((x - x.floor() for x in y.values.flat), (1, y.shape[0]))

    def _shortened(self, x: Array) -> Array:
        """x less a nearby vector of the kernel, by LLL on the two together."""
        basis = self.null_generators.values.T
        if not basis.size:
            return x
        weight = 4 * basis.size * (max(abs(basis).flat) + 1)
        rows = np.vstack([np.hstack([basis, basis[:, :1] * 0]), np.append(x, weight)])
        for line in to_array(to_flint(rows).lll()):
            if abs(line[-1]) == weight:
                return line[:-1] * (line[-1] // weight)
        return x
