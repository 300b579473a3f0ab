"""Brouwer and Zimmermann's method, with sets that share out the positions evenly.

Information sets have k positions each. Unless k divides n, they leave some uncovered or overlap,
and either costs whole levels. These sets have n / count positions, whatever k is, and the bound of
_information_sets.py holds for them as it stands.

- A wide set has further positions, its window, and a level counts the symbols in both. The levels
  are higher, but the window is a key by which the sums of rows are sorted, so that few are weighed.
- A narrow set lacks e positions. Their rows are free: each level is searched with all q^e of their
  combinations. An overlap of e positions would cost e levels, which is much more.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from .._arithmetic.scalars import Array
from ._bounds import Bounds
from ._code import Code
from ._costs import CALL_COST
from ._information_sets import InformationSets
from ._levels import shape_of
from ._plans import Plan, Shape
from ._systematic import Form

MOST_OFFSETS = 2**16  # combinations of the free rows
MOST_EVEN_SETS = 12
PRICED_PLANS = 4  # of a wide set's level; those with fewer rows cost little


def useful_counts(code: Code) -> list[int]:
    """The numbers of sets that give something else than information sets do."""
    n, k, q = code.n, code.k, code.field.order
    counts = [count for count in (n // k, n // k - 1) if count > 1 and 2 <= n // count - k <= k]
    free = k - n // (n // k + 1)
    if n % k and free <= min(16, k // 2) and q**free <= MOST_OFFSETS:
        counts.append(n // k + 1)
    return [count for count in counts if count <= MOST_EVEN_SETS and shape_of(code).has_sums]


class EvenSets(InformationSets):
    first_level = -1  # a narrow set may miss a word altogether

    def __init__(self, bounds: Bounds, orbits: Array, rng: np.random.Generator, count: int) -> None:
        self._count = count
        super().__init__(bounds, orbits, rng)

    def _useful_count(self) -> int:
        return self._count

    def _size(self, j: int) -> int:
        return (self.bounds.code.n + self._count - 1 - j) // self._count

    def _is_fresh(self, j: int) -> bool:
        return self.levels[j] < 0

    def _shapes(self, free: int) -> tuple[Shape, Shape]:
        """The shape of a narrow set, and that of its free rows alone."""
        field, k, checks = self._shape.field, self._shape.k, self._shape.checks
        return Shape(field, k - free, checks + free, free), Shape(field, free, checks)

    def _wide_plans(self, j: int, level: int) -> Iterator[tuple[int, Plan]]:
        """For each number of rows. A level includes those below it."""
        k, t = self._shape.k, self.bounds.heaviest
        rows, window = range(min(level, k), 0, -1), self._size(j) - k
        return ((w, self._shape.plan(w, t - w, (window, level - w))) for w in rows)

    def _plans(self, j: int, level: int) -> list[tuple[Form, int, Plan]]:
        form, free, t = self._forms[j], self._shape.k - self._size(j), self.bounds.heaviest
        if free < 0:
            return [(form.whole, w, plan) for w, plan in self._wide_plans(j, level)]
        own, rest = self._shapes(free)
        if not level:
            return [(form.last_rows(free), w, rest.plan(w, t - w)) for w in range(1, free + 1)]
        return [self._with_window(j, form.with_free_rows(free) if free else form.whole, own, level)]

    def _level_cost(self, j: int, level: int) -> float:
        """From the level that is done."""
        free, t = self._shape.k - self._size(j), self.bounds.heaviest
        if free < 0:
            return sum(plan.cost for _, plan in islice(self._wide_plans(j, level), PRICED_PLANS))
        shape, rows = (
            self._shapes(free)[0],
            range(self.levels[j] + 1, min(level, self._size(j)) + 1),
        )
        return sum(shape.plan(w, t - w).cost if w else free * CALL_COST for w in rows)

    def _goals(self, count: int, weight: int) -> list[int]:
        """The levels that rule out the words up to this weight."""
        levels, needed = self.levels[:count], self._covers[count - 1].total_needed(weight)
        while sum(levels) + count < needed and max(levels) < self._size(0):
            levels[levels.index(min(levels))] += 1
        return levels

    def _cost_with(self, count: int, weight: int, limit: float) -> float:
        goals = enumerate(self._goals(count, weight))
        return sum(1 + self._level_cost(j, goal) for j, goal in goals if goal > self.levels[j])

    def _next_level(self, j: int, count: int, weight: int) -> int:
        is_wide = self._size(j) > self._shape.k  # its cost is in its last level, so it leaps there
        return max(self._goals(count, weight)[j] if is_wide else 0, self.levels[j] + 1)
