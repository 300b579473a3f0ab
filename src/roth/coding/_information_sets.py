"""Brouwer and Zimmermann's method.

Once the levels up to w_j of information set I_j are done, a word that was missed has more than w_j
nonzero symbols in I_j. So have its images under the automorphisms, which have its weight. Average
over the group, and add over the sets:

    the sum of cover(i) over the support  >=  the sum of (w_j + 1),

where cover(i) is the mean number of sets that a position in the orbit of i lies in. The weight is
at least the number of best-covered positions that it takes to reach the right side. With no
automorphisms this is Zimmermann's bound, and for a cyclic code it is Chen's.

The levels that are done also shorten the next. A word that is still missed has many of its symbols
in the other sets, and so has few in the positions that remain. Those are the window of _plans.py.
"""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate
from math import ceil, inf, lcm

import numpy as np

from .._arithmetic.scalars import Array
from ._bounds import Bounds, Method, Slices
from ._costs import CALL_COST, FREE_COST
from ._levels import Levels, shape_of
from ._plans import Plan, Shape
from ._systematic import Form, SystematicForm, form_cost

MOST_SETS = 64
MOST_SET_BITS = 2**28  # of all the systematic matrices together
MOST_ORDERS_TRIED = 24  # for sets that overlap least
WINDOW_COST = 1e7  # a level that costs less is not planned again with a window
TRY_COST = 8  # a further order is tried for each so many reductions that the search costs


class _Orbits:
    """`scale` is a common multiple of their sizes, and `shares` is scale / size."""

    def __init__(self, labels: Array) -> None:
        self.labels, self.sizes = labels, np.bincount(labels)[labels]
        self.scale = lcm(*set(self.sizes.tolist()))
        self.shares = self.scale // self.sizes.astype(np.int64 if self.scale < 2**40 else object)
        ordered = np.sort(labels)
        self._turns = np.arange(1, len(labels) + 1) - np.searchsorted(ordered, ordered)

    def even_order(self, means: Array, rng: np.random.Generator) -> Array:
        """Least covered first, where each position taken raises the cover of its orbit."""
        shuffled, turns = rng.permutation(len(means)), np.empty(len(means))
        turns[shuffled[self.labels[shuffled].argsort(kind="stable")]] = self._turns
        return shuffled[(means + turns / self.sizes)[shuffled].argsort(kind="stable")]


class _Cover:
    """The covers of the positions by some sets, as integers over a common scale."""

    def __init__(self, orbits: _Orbits, counts: Array) -> None:
        totals = np.bincount(orbits.labels, counts).astype(np.int64)[orbits.labels]
        self.counts, self.means, self.scale = counts, totals / orbits.sizes, orbits.scale
        covers = sorted((totals * orbits.shares).tolist(), reverse=True)
        self._best = list(accumulate(covers, initial=0))

    def least_weight(self, total: int) -> int:
        """The least weight of a word with so many symbols in the sets; n + 1 if there is none."""
        return bisect_left(self._best, total * self.scale)

    def total_needed(self, weight: int) -> int:
        """To rule out the words up to this weight."""
        return self._best[min(weight, len(self._best) - 1)] // self.scale + 1


class InformationSets(Levels, Method):
    first_level = 0  # of a new set

    def __init__(self, bounds: Bounds, orbits: Array, rng: np.random.Generator) -> None:
        super().__init__(bounds)
        code, self._orbits, self._rng = bounds.code, _Orbits(orbits), rng
        self._shape, self._setup = shape_of(code), form_cost(code)
        room = MOST_SET_BITS // (code.k * (code.width - code.k + 1) * code.field.arithmetic.bits)
        self._most = max(1, min(self._useful_count(), room))
        self._forms: list[SystematicForm] = []
        self._drawn = 0
        self._covers: list[_Cover] = []  # by the first 1, 2, ... sets
        self.levels: list[int] = []
        self._chosen: tuple[tuple[int, ...], tuple[float, int, int]] = (), (inf, 0, 0)  # the last
        self._add_set(1)

    @property
    def _searched(self) -> float:
        """The work in levels. An estimate may not spend much more than that on new sets."""
        return self.spent - self._drawn * self._setup

    def _useful_count(self) -> int:
        return min(ceil(self.bounds.code.n / self.bounds.code.k), MOST_SETS)

    def _size(self, j: int) -> int:
        """The number of positions in set j."""
        return self.bounds.code.k

    def _new_form(self, order: Array, size: int) -> SystematicForm:
        return SystematicForm(self.bounds.code, order)

    def _cover_with(self, earlier: list[_Cover], positions: Array) -> _Cover:
        counts = earlier[-1].counts.copy() if earlier else np.zeros(self.bounds.code.n, np.int64)
        counts[positions] += 1
        return _Cover(self._orbits, counts)

    def _draw(self, forms: list[SystematicForm], covers: list[_Cover]) -> Array:
        """Appends a set, and returns the positions that it would best have had."""
        code = self.bounds.code
        order = self._orbits.even_order(covers[-1].means if covers else np.zeros(code.n), self._rng)
        size = self._size(len(forms))
        forms.append(form := self._new_form(order, size))
        covers.append(self._cover_with(covers, form.first_positions(size)))
        self.spent, self._drawn = self.spent + self._setup, self._drawn + 1
        return order[:size]

    def _add_set(self, tries: int) -> None:
        """Adds an information set: of up to so many draws, the one that proves the most.

        A set would best take the least covered positions, but those may be dependent, and it then
        overlaps the earlier sets. A last set has few positions to choose from, so drawing it again
        alone would seldom help. A further try therefore rolls back the set before it too, if that
        has done only cheap levels. A set that is drawn again starts from the first level, since
        its levels were those of other positions.
        """
        count, weight = len(self._forms) + 1, self.bounds.heaviest
        rolled_back = 2 if count > 1 and self._is_fresh(count - 2) else 1
        kept, least_needed = count - rolled_back, inf
        # A try works on lists of its own, which become the method's if it is the best so far.
        forms, covers, levels = self._forms[:], self._covers[:], self.levels
        for _ in range(tries):
            while len(forms) < count:
                ideal = self._draw(forms, covers)
            if (needed := covers[-1].total_needed(weight)) < least_needed:
                least_needed, self._forms, self._covers = needed, forms, covers
                self.levels = levels + [self.first_level] * (count - len(levels))
            if tries == 1:
                break
            if least_needed <= self._cover_with(covers[:-1], ideal).total_needed(weight):
                break  # the ideal positions would do no better
            forms, covers, levels = forms[:kept], covers[:kept], levels[:kept]
            self.bounds.runner.listen()

    def plan(self, level: int) -> Plan:
        return self._shape.plan(level, self.bounds.heaviest - level)

    def _is_fresh(self, j: int) -> bool:
        """Whether so little was spent on set j that it may be thrown away."""
        return self.is_cheap(self.levels[j])

    def _plans(self, j: int, level: int) -> list[tuple[Form, int, Plan]]:
        """The plans that bring set j up to this level, each with its form and number of rows."""
        return [self._with_window(j, self._forms[j].whole, self._shape, level)]

    def _with_window(self, j: int, form: Form, shape: Shape, level: int) -> tuple[Form, int, Plan]:
        """The cheapest way through a level of set j, given the levels of the others."""
        allowed = t = self.bounds.heaviest - level
        best, is_taken = (form, level, shape.plan(level, t)), np.zeros(self.bounds.code.n, bool)
        if best[2].cost < WINDOW_COST:
            return best
        is_taken[self._forms[j].first_positions(self._size(j))] = True
        for i in sorted(range(len(self.levels)), key=lambda i: -self.levels[i]):
            positions = self._forms[i].first_positions(self._size(i))
            if (least := self.levels[i] + 1 - int(is_taken[positions].sum())) > 0:
                is_taken[positions], allowed = True, allowed - least
                if allowed < 0:
                    return form, level, Plan(0, ())
                inside = ~is_taken[form.positions]
                if (plan := shape.plan(level, t, (int(inside.sum()), allowed))).cost < best[2].cost:
                    best = form.with_last(inside), level, plan
        return best

    def _level_cost(self, j: int, level: int) -> float:
        return self.plan(level).cost

    def _next_level(self, j: int, count: int, weight: int) -> int:
        return self.levels[j] + 1

    def is_cheap(self, level: int) -> bool:
        return not level or self.plan(level).cost < 3 * CALL_COST

    def _cost_with(self, count: int, weight: int, limit: float) -> float:
        """With the first sets, each time raising the one that is behind. It stops at the limit."""
        levels, k = self.levels[:count], self.bounds.code.k
        missing = self._covers[count - 1].total_needed(weight) - sum(levels) - count
        total, level = 0.0, min(levels)
        while missing > 0 and total < limit and level < k:
            level += 1
            raised = min(missing, sum(done < level for done in levels))
            total, missing = total + raised * self.plan(level).cost, missing - raised
        return total

    def _cheapest(self, weight: int, limit: float) -> tuple[float, int]:
        """The cost, and how many sets it takes."""
        best = inf, len(self._forms)
        for count in range(len(self._forms), 0, -1):
            if (cost := self._cost_with(count, weight, min(limit, best[0]))) < best[0]:
                best = cost, count
        return best

    def _choose(self, weight: int, limit: float = inf) -> tuple[float, int, int]:
        """The cost, a set and its next level. A set is added if that is likely to pay."""
        if self._chosen[0] == (weight, self.bounds.heaviest, *self.levels):
            return self._chosen[1]
        setup = self._setup
        while (count := len(self._forms)) < self._most and self._running is None:
            cost, _ = self._cheapest(weight, min(limit, TRY_COST * MOST_ORDERS_TRIED * setup))
            if cost <= 2 * setup * (count + 1) or count * setup > FREE_COST + self._searched:
                break
            self._add_set(int(min(MOST_ORDERS_TRIED, 1 + min(cost / TRY_COST, FREE_COST) / setup)))
        cost, count = self._cheapest(weight, limit)
        j = self.levels.index(min(self.levels[:count]))
        choice = cost, j, self._next_level(j, count, weight)
        if cost < limit and self._running is None:
            self._chosen = (weight, self.bounds.heaviest, *self.levels), choice
        return choice

    def costs_more(self, weight: int, limit: float) -> bool:
        return self._choose(weight, limit)[0] >= limit

    def costs(self, weight: int) -> tuple[float, float]:
        total, j, level = self._choose(weight)
        return total, self._level_cost(j, level) if total else 0

    def _slices(self, weight: int) -> Slices:
        cost, j, level = self._choose(weight)
        if cost:
            yield from self._raise(j, level)
        self._prove()

    def raise_first_set(self) -> None:
        for _ in self._raise(0, self.levels[0] + 1):
            pass

    def _raise(self, j: int, level: int) -> Slices:
        for form, rows, plan in self._plans(j, level):
            yield from self.search_level(form, rows, plan)
        if not self.bounds.is_settled:  # else the level may have been cut short
            self.levels[j] = level
            self._prove()

    def _prove(self) -> None:
        for count, total in enumerate(accumulate(self.levels), 1):
            self.bounds.prove(self._covers[count - 1].least_weight(total + count))
        heaviest = self.bounds.heaviest
        if any(level >= min(self._size(j), heaviest) for j, level in enumerate(self.levels)):
            self.bounds.prove(heaviest + 1)
