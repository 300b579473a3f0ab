"""Brouwer and Zimmermann's method where a position is a pair of coordinates.

A set has positions both of whose coordinates are pivots, so each is a pair of rows. The other rows
are free, as in the narrow sets of _even_sets.py: they are zero on the set, and every level is
searched with all their combinations. Two disjoint halves of an [[n, k]] code have k free rows.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._arithmetic.scalars import Array
from .._linalg.pivoting import others
from .._rings.sparse import as_indices, picked_rows
from ._code import Code
from ._even_sets import MOST_EVEN_SETS, EvenSets
from ._plans import Plan, Shape
from ._row_spaces import picked_columns
from ._systematic import Form, SystematicForm

MOST_REORDERINGS = 4


def set_counts(code: Code) -> list[int]:
    """As many whole information sets as fit, and one more if they are narrow."""
    count = min(max(1, code.width // code.k), MOST_EVEN_SETS)
    return [count] + [count + 1] * bool(code.width % code.k and count < code.n)


class PairForm(SystematicForm):
    """Its set has up to `size` positions, the first that the order gives."""

    def __init__(self, code: Code, order: Array, size: int) -> None:
        for _ in range(MOST_REORDERINGS):  # a position with one pivot may block two of another
            columns = code.coordinates(taken := order)
            R, pivots = picked_columns(code.generator, columns).rref()
            counts = np.bincount(owners := as_indices(pivots) // 2, minlength=code.n)
            if np.count_nonzero(counts == 2) >= size:
                break
            order = order[np.argsort(counts == 1, kind="stable")]
        whole = np.flatnonzero(counts == 2)[:size]
        rows = np.argsort(~np.isin(owners, whole, kind="table"), kind="stable")
        self.code, self.information = code, taken[whole]
        self.checks = taken[others(whole, code.n)[::-1]]
        self._rows = picked_columns(picked_rows(R, rows), np.argsort(columns))
        free = code.k - 2 * len(whole)
        self.shape = Shape(code.field, len(whole), len(self.checks), free, 2)

    def first_positions(self, count: int) -> Array:
        return self.information[:count]

    @cached_property
    def whole(self) -> Form:
        code, rows = self.code, self._rows
        parts = [picked_columns(rows, code.coordinates(self.checks)), rows @ code.logical_columns]
        return Form(
            code.field.hstack(parts), self.checks, self.shape.free, lambda x: x @ rows, code.group
        )


class PairSets(EvenSets):
    def _size(self, j: int) -> int:
        return min(super()._size(j), self._shape.k)

    def _new_form(self, order: Array, size: int) -> PairForm:
        return PairForm(self.bounds.code, order, size)

    def _shape_of(self, j: int) -> Shape:
        form = self._forms[j]
        assert isinstance(form, PairForm)
        return form.shape

    def _plans(self, j: int, level: int) -> list[tuple[Form, int, Plan]]:
        return [self._with_window(j, self._forms[j].whole, self._shape_of(j), level)]

    def _level_cost(self, j: int, level: int) -> float:
        shape, t = self._shape_of(j), self.bounds.heaviest
        return sum(shape.plan(w, t - w).cost for w in range(self.levels[j] + 1, level + 1))

    def _next_level(self, j: int, count: int, weight: int) -> int:
        return self.levels[j] + 1
