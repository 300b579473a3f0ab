"""Brouwer and Zimmermann's method.

Once the levels up to w_j of information set I_j are done, a word that was missed has more than w_j
nonzero symbols in I_j. So have its images under the automorphisms, which have its weight. Average
over the group, and add over the sets:

    the sum of cover(i) over the support  >=  the sum of (w_j + 1),

where cover(i) is the mean number of sets that a position in the orbit of i lies in. The weight is
at least the number of best-covered positions that it takes to reach the right side. With no
automorphisms this is Zimmermann's bound, and for a cyclic code it is Chen's.

The levels that are done also shorten the next. A word that is still missed has many of its symbols
in the other sets, and so has few in the positions that remain. Those are the window of plans.py.

Information sets have k positions each. Unless k divides n, they leave some uncovered or overlap,
and either costs whole levels. The bound holds for sets of any size, so the positions may also be
shared out evenly among a given number of sets.

- A wide set has further positions, its window, and a level counts the symbols in both. The levels
  are higher, but the window is a key by which the sums of rows are sorted, so that few are weighed.
- A narrow set lacks e positions. Their rows are free: each level is searched with all q^e of their
  combinations. An overlap of e positions would cost e levels, which is much more.
- Where a position is a pair of coordinates, the sets are always shared out, and never wide. Two
  disjoint halves of an [[n, k]] quantum code have k free rows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from math import ceil, inf
from typing import Any, Self

import numpy as np

from ...._arithmetic.scalars import Array
from ..._proofs.steps import Step
from ..bounds import Bounds
from ..costs import CALL_COST, FREE_COST, STUDY_COST
from ..levels import Levels, shape_of
from ..method import Facts, Method, Slices
from ..plans import Plan, Shape
from ..problem import Problem
from ..systematic import Form, PairForm, SystematicForm, form_cost, has_forms
from .covers import Cover, OrbitSizes

MOST_SETS = 64
MOST_SET_BITS = 2**28  # of all the systematic matrices together
MOST_ORDERS_TRIED = 24  # for sets that overlap least
WINDOW_COST = 1e7  # a level that costs less is not planned again with a window
TRY_COST = 8  # a further order is tried for each so many reductions that the search costs
MOST_OFFSETS = 2**16  # combinations of the free rows
MOST_EVEN_SETS = 12
PRICED_COUNTS = 8  # About so many numbers of sets are priced, since each takes time to.
PRICED_PLANS = 4  # of a wide set's level; those with fewer rows cost little
FIRST_LEVELS = 4  # are searched at once if they are cheap, since estimates need a fair upper bound


def even_counts(code: Problem) -> list[int]:
    """The numbers of even sets that are worth trying."""
    n, k, q = code.n, code.k, code.field.order
    if code.symbol_width > 1:  # as many whole information sets as fit, and one more if narrow
        count = min(max(1, code.width // k), MOST_EVEN_SETS)
        return [count] + [count + 1] * bool(code.width % k and count < n)
    counts = [count for count in (n // k, n // k - 1) if count > 1 and 2 <= n // count - k <= k]
    free = k - n // (n // k + 1)
    if n % k and free <= min(16, k // 2) and q**free <= MOST_OFFSETS:
        counts.append(n // k + 1)
    return [count for count in counts if count <= MOST_EVEN_SETS and shape_of(code).has_sums]


class InformationSets(Levels, Method):
    def __init__(
        self, bounds: Bounds, orbits: Array, rng: np.random.Generator, count: int | None = None
    ) -> None:
        """With `count`, so many sets share out the positions. Without, each has k of them."""
        super().__init__(bounds)
        self._count, self._has_pairs = count, bounds.code.symbol_width > 1
        self._first_level = 0 if count is None else -1  # a narrow set may miss a word altogether
        self._is_opening = False  # whether it has the code to itself for now
        code, self._orbits, self._rng = bounds.code, OrbitSizes(orbits), rng
        self._shape, self._setup = shape_of(code), form_cost(code)
        room = MOST_SET_BITS // (code.k * (code.width - code.k + 1) * code.field.arithmetic.bits)
        self._most = max(1, min(count or min(ceil(code.n / code.k), MOST_SETS), room))
        self._forms: list[SystematicForm] = []
        self._drawn = 0
        self._covers: list[Cover] = []  # by the first 1, 2, ... sets
        self.levels: list[int] = []
        self._chosen: tuple[tuple[int, ...], tuple[float, int, int]] = (), (inf, 0, 0)  # the last
        self._add_set(1)

    @classmethod
    def applies_at_once(cls, facts: Facts) -> bool:
        """Most small codes need nothing but a few levels."""
        code = facts.bounds.code
        is_first = not facts.spent and facts.graph is None and not facts.parts
        return is_first and code.symbol_width == 1 and code.is_small and has_forms(code)

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[int | None]:
        """A systematic form of a large code is dear, and waits while there are other methods."""
        code, spent = facts.bounds.code, facts.spent
        if not has_forms(code):
            return []
        cost = form_cost(code)
        if code.symbol_width > 1:
            return even_counts(code) if not facts.are_parts_first or 100 * cost < spent else []
        if cost < max(FREE_COST, spent) / 20:
            return [None, *even_counts(code)] if facts.is_long else [None]
        is_alone = not any(method.needs_no_form for method in facts.methods.values())
        return [None] * (is_alone and (facts.bounds.stop_weight is None or cost < spent / 2))

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        method = cls(facts.bounds, facts.orbits, facts.rng, variant)
        if cls.applies_at_once(facts):
            method._is_opening = True
            method.raise_first_set()
        return method

    def is_outdated(self, facts: Facts) -> bool:
        return self._orbits.labels is not facts.orbits

    @property
    def _has_cheap_level(self) -> bool:
        level = self.levels[0] + 1
        return len(self.levels) == 1 and level <= FIRST_LEVELS and self.is_cheap(level)

    def leads(self, weight: int) -> bool:
        if self._is_opening and not self._has_cheap_level:
            limit = STUDY_COST * self.bounds.code.n
            self._is_opening = self.overrun <= 1 and self._choose(weight, limit)[0] < limit
        return self._is_opening

    def advance(self, weight: int) -> None:
        if self._is_opening and self._has_cheap_level:
            return self.raise_first_set()
        return super().advance(weight)

    @property
    def _searched(self) -> float:
        """The work in levels. An estimate may not spend much more than that on new sets."""
        return self.spent - self._drawn * self._setup

    def _size(self, j: int) -> int:
        """The number of positions in set j."""
        if self._count is None:
            return self.bounds.code.k
        size = (self.bounds.code.n + self._count - 1 - j) // self._count
        return min(size, self._shape.k) if self._has_pairs else size

    def _free_rows(self, j: int) -> int:
        """How many positions set j lacks; negative if it is wide. A `PairForm` has its own."""
        return 0 if self._has_pairs else self._shape.k - self._size(j)

    def _shape_of(self, j: int) -> Shape:
        """The shape of the rows that a level of set j is searched in, unless the set is wide."""
        if isinstance(form := self._forms[j], PairForm):
            return form.shape
        whole, free = self._shape, self._free_rows(j)
        return Shape(whole.field, whole.k - free, whole.checks + free, free) if free else whole

    def _cover_with(self, earlier: list[Cover], positions: Array) -> Cover:
        counts = earlier[-1].counts.copy() if earlier else np.zeros(self.bounds.code.n, np.int64)
        counts[positions] += 1
        return Cover(self._orbits, counts)

    def _draw(self, forms: list[SystematicForm], covers: list[Cover]) -> Array:
        """Appends a set, and returns the positions that it would best have had."""
        code = self.bounds.code
        order = self._orbits.even_order(covers[-1].means if covers else np.zeros(code.n), self._rng)
        size = self._size(len(forms))
        form = PairForm(code, order, size) if self._has_pairs else SystematicForm(code, order)
        forms.append(form)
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
                self.levels = levels + [self._first_level] * (count - len(levels))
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
        return self.is_cheap(self.levels[j]) if self._count is None else self.levels[j] < 0

    def _plans(self, j: int, level: int) -> list[tuple[Form, int, Plan]]:
        """The plans that bring set j up to this level, each with its form and number of rows."""
        form, free, t = self._forms[j], self._free_rows(j), self.bounds.heaviest
        if free < 0:
            return [(form.whole, w, plan) for w, plan in self._wide_plans(j, level)]
        if not level and not self._has_pairs:
            rest = Shape(self._shape.field, free, self._shape.checks)
            return [(form.last_rows(free), w, rest.plan(w, t - w)) for w in range(1, free + 1)]
        searched = form.with_free_rows(free) if free else form.whole
        return [self._with_window(j, searched, self._shape_of(j), level)]

    def _wide_plans(self, j: int, level: int) -> Iterator[tuple[int, Plan]]:
        """A plan for each number of rows, since a level of a wide set includes those below it."""
        k, t = self._shape.k, self.bounds.heaviest
        rows, window = range(min(level, k), 0, -1), self._size(j) - k
        return ((w, self._shape.plan(w, t - w, (window, level - w))) for w in rows)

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
        """The cost of bringing set j from the level that is done up to this one."""
        free, t = self._free_rows(j), self.bounds.heaviest
        if free < 0:
            return sum(plan.cost for _, plan in islice(self._wide_plans(j, level), PRICED_PLANS))
        shape, rows = self._shape_of(j), range(self.levels[j] + 1, min(level, self._size(j)) + 1)
        return sum(
            shape.plan(w, t - w).cost if w or self._has_pairs else free * CALL_COST for w in rows
        )

    def _goals(self, count: int, weight: int) -> list[int]:
        """The levels of the first sets that rule out the words up to this weight."""
        levels, needed = self.levels[:count], self._covers[count - 1].total_needed(weight)
        while sum(levels) + count < needed and max(levels) < self._size(0):
            levels[levels.index(min(levels))] += 1
        return levels

    def _next_level(self, j: int, count: int, weight: int) -> int:
        is_wide = self._free_rows(j) < 0  # its cost is in its last level, so it leaps there
        return max(self._goals(count, weight)[j] if is_wide else 0, self.levels[j] + 1)

    def is_cheap(self, level: int) -> bool:
        return not level or self.plan(level).cost < 3 * CALL_COST

    def _cost_with(self, count: int, weight: int, limit: float) -> float:
        """The cost with the first sets, always raising the one that is behind; up to the limit."""
        if self._count is not None:
            goals = enumerate(self._goals(count, weight))
            return sum(1 + self._level_cost(j, goal) for j, goal in goals if goal > self.levels[j])
        levels, k = self.levels[:count], self.bounds.code.k
        missing = self._covers[count - 1].total_needed(weight) - sum(levels) - count
        total, level = 0.0, min(levels)
        while missing > 0 and total < limit and level < k:
            level += 1
            raised = min(missing, sum(done < level for done in levels))
            total, missing = total + raised * self.plan(level).cost, missing - raised
        return total

    def _cheapest(self, weight: int, limit: float) -> tuple[float, int]:
        """Returns the least cost of ruling out this weight, and how many sets that takes."""
        best = inf, len(self._forms)
        for count in range(len(self._forms), 0, -max(1, len(self._forms) // PRICED_COUNTS)):
            if (cost := self._cost_with(count, weight, min(limit, best[0]))) < best[0]:
                best = cost, count
        return best

    def _choose(self, weight: int, limit: float = inf) -> tuple[float, int, int]:
        """Returns the cost, and the next set and level to search. It may add a set first."""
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

    def costs(self, weight: int) -> tuple[float, float]:
        total, j, level = self._choose(weight)
        return total, self._level_cost(j, level) if total else 0

    def _slices(self, weight: int) -> Slices:
        cost, j, level = self._choose(weight)
        if cost:
            yield from self._raise(j, level)
        self._prove_from_levels()

    def raise_first_set(self) -> None:
        for _ in self._raise(0, self.levels[0] + 1):
            pass

    def _raise(self, j: int, level: int) -> Slices:
        for form, rows, plan in self._plans(j, level):
            yield from self.search_level(form, rows, plan)
        if not self.bounds.is_settled:  # else the level may have been cut short
            self.levels[j] = level
            self._prove_from_levels()

    def _prove_from_levels(self) -> None:
        totals = enumerate(accumulate(self.levels), 1)
        lower, count = max((self._covers[j - 1].least_weight(x + j), -j) for j, x in totals)
        heaviest, count = self.bounds.heaviest, -count
        if any(level >= min(self._size(j), heaviest) for j, level in enumerate(self.levels)):
            lower, count = max((lower, count), (heaviest + 1, len(self.levels)))
        if lower > self.bounds.lower:  # Sets may be drawn again later, so these are kept.
            self._proven = self._forms[:count], self.levels[:count], self._covers[count - 1]
            self._prove(lower)

    def proof(self, most: int) -> Step:
        """It has only the levels that this weight needs."""
        forms, levels, cover = self._proven
        reaches = [level + 1 for level in levels]
        while sum(reaches) > cover.total_needed(most):
            reaches[reaches.index(max(reaches))] -= 1
        sets: list[Any] = [len(forms)]
        for j, (form, reach) in enumerate(zip(forms, reaches, strict=True)):
            positions = np.sort(form.first_positions(self._size(j)))
            sets += [reach, len(positions), positions]
        return self.bounds.symmetric(Step("sets", [sets]))
