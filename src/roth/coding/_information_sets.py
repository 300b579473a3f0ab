"""Brouwer and Zimmermann's method, with sets that may be wider than the dimension.

Once the levels up to w_j of information set I_j are done, a word that was missed has more than w_j
nonzero symbols in I_j. So have its images under the automorphisms, which have its weight. Average
over the group, and add over the sets:

    the sum of cover(i) over the support  >=  the sum of (w_j + 1),

where cover(i) is the mean number of sets that a position in the orbit of i lies in. The weight is
at least the number of best-covered positions that it takes to reach the right side. With no
automorphisms this is Zimmermann's bound, and for a cyclic code it is Chen's.

At a rate such as 0.38, two information sets leave a quarter of the positions uncovered. So a set
may have further positions, its window, and a level then counts the symbols in both. The levels are
higher, but the window is a key by which the sums of rows are sorted, so that few are weighed.
"""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate
from math import ceil, inf, lcm

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.codes.spans import SpanSearch
from .._kernels.codes.sums import SumSearch
from .._rings.words import WordMatrix
from ._bounds import Bounds, Method, Slices, Worker
from ._code import Code
from ._costs import CALL_COST, WHOLE_COST, planes_of
from ._plans import Pass, Plan, Shape, key_changes
from ._systematic import SystematicForm, form_cost

MOST_SETS = 64
MOST_SET_BITS = 2**28  # of all the systematic matrices together
MOST_ORDERS_TRIED = 24  # for sets that overlap least
TRY_COST = 8  # a further order is tried for each so many reductions that the search costs
ENCODED_ENTRIES = 2**24  # of the words that are made at one time
TOLERANCE = 2  # work that is counted as no more than so many times its estimate confirms that


def shape_of(code: Code) -> Shape:
    return Shape(code.field, code.k, code.n - code.k)


class Levels(Worker):
    """Goes through levels of systematic forms."""

    def search_level(self, form: SystematicForm, level: int, plan: Plan) -> Slices:
        code = self.bounds.code
        if level > self.bounds.heaviest:
            return
        if not plan.passes:
            spans = code.field.call_kernel(
                lambda rows: SpanSearch(rows, code.n - code.k, level, plan.cost), form.rows
            )
            yield from self._run(spans, plan.cost, lambda: self._offer(form, spans, False))
        for one in plan.passes:
            if not self.bounds.is_settled:
                yield from self._run_pass(form, one)

    def _run_pass(self, form: SystematicForm, one: Pass) -> Slices:
        code, field = self.bounds.code, self.bounds.code.field
        limits = code.n - code.k, (one.prefix, one.suffix, one.reach), one.cost
        sums = field.call_kernel(
            lambda rows: SumSearch(rows, *limits),
            form.rows[::-1, :] if one.is_reversed else form.rows,
        )
        for first in range(0, len(one.blocks), one.tables):
            blocks = [
                (start, length, key_changes(planes_of(field), length, errors))
                for start, length, errors in one.blocks[first : first + one.tables]
            ]
            sums.sort_by(blocks, one.words)
            cost = one.cost * len(blocks) / len(one.blocks)
            yield from self._run(sums, cost, lambda: self._offer(form, sums, one.is_reversed))
            if self.bounds.is_settled:
                return

    def _offer(
        self, form: SystematicForm, search: SumSearch | SpanSearch, is_reversed: bool
    ) -> None:
        code = self.bounds.code
        found, at_once = WordMatrix(code.field, search.found()), max(1, ENCODED_ENTRIES // code.n)
        for first in range(0, found.shape[0], at_once):
            messages = found[first : first + at_once, :: -1 if is_reversed else 1]
            self.bounds.offer(form.encoded(messages))

    def _charge(self, work: float, estimate: float) -> None:
        """The kernel does not count its sorting. Its tasks are alike, so a few tell the rest."""
        self.spent += max(work, estimate)
        if max(work, estimate) > WHOLE_COST / 10:
            self.overrun = max(1.0, work / max(TOLERANCE * estimate, CALL_COST))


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
        """Of a word that has so many symbols in the sets; n + 1 if there is none."""
        return bisect_left(self._best, total * self.scale)

    def total_needed(self, weight: int) -> int:
        """To rule out the words up to this weight."""
        return self._best[min(weight, len(self._best) - 1)] // self.scale + 1


class InformationSets(Levels, Method):
    def __init__(
        self, bounds: Bounds, orbits: Array, rng: np.random.Generator, window: int = 0
    ) -> None:
        super().__init__(bounds)
        code, self._orbits, self._rng = bounds.code, _Orbits(orbits), rng
        self._shape, self._window, self._size = shape_of(code), window, code.k + window
        room = MOST_SET_BITS // (code.k * (code.n - code.k + 1) * code.field.arithmetic.bits)
        self._most = max(1, min(ceil(code.n / self._size), MOST_SETS, room))
        self._forms: list[SystematicForm] = []
        self._covers: list[_Cover] = []  # by the first 1, 2, ... sets
        self.levels: list[int] = []
        self._add_set(1)

    def _cover_with(self, earlier: list[_Cover], positions: Array) -> _Cover:
        counts = earlier[-1].counts.copy() if earlier else np.zeros(self.bounds.code.n, np.int64)
        counts[positions] += 1
        return _Cover(self._orbits, counts)

    def _draw(self, forms: list[SystematicForm], covers: list[_Cover]) -> Array:
        """Appends a set, and returns the positions that it would best have had."""
        code = self.bounds.code
        order = self._orbits.even_order(covers[-1].means if covers else np.zeros(code.n), self._rng)
        forms.append(form := SystematicForm(code, order))
        window = form.checks[len(form.checks) - self._window :]
        covers.append(self._cover_with(covers, np.append(form.information, window)))
        self.spent += form_cost(code)
        return order[: self._size]

    def _add_set(self, tries: int) -> None:
        """A last set has few positions to choose from. So a further try, for less overlap, draws
        the set before it again too, while little was spent on that."""
        count, weight, best = len(self._forms) + 1, self.bounds.heaviest, inf
        kept = count - 1 - (count > 1 and self.is_cheap(self.levels[-1]))
        forms, covers, levels = self._forms[:], self._covers[:], self.levels
        for _ in range(tries):
            while len(forms) < count:
                wanted = self._draw(forms, covers)
            if (needed := covers[-1].total_needed(weight)) < best:
                best, self._forms, self._covers = needed, forms, covers
                self.levels = [*levels, 0, 0][:count]
            if tries == 1 or best <= self._cover_with(covers[:-1], wanted).total_needed(weight):
                break
            forms, covers, levels = forms[:kept], covers[:kept], levels[:kept]
            self.bounds.listener(0)

    def plan(self, level: int) -> Plan:
        return self._shape.plan(level, self.bounds.heaviest - level)

    def _plans(self, level: int) -> list[tuple[int, Plan]]:
        """Those that bring a set up to this level, each with its number of rows."""
        return [(level, self.plan(level))]

    def _level_cost(self, level: int) -> float:
        return self.plan(level).cost

    def _next_level(self, j: int, count: int, weight: int) -> int:
        return self.levels[j] + 1

    def is_cheap(self, level: int) -> bool:
        return not level or self._level_cost(level) < 3 * CALL_COST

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
        setup = form_cost(self.bounds.code)
        while (count := len(self._forms)) < self._most and self._running is None:
            cost, _ = self._cheapest(weight, min(limit, TRY_COST * MOST_ORDERS_TRIED * setup))
            if cost <= 2 * setup * (count + 1):
                break
            self._add_set(int(min(MOST_ORDERS_TRIED, 1 + cost / (TRY_COST * setup))))
        cost, count = self._cheapest(weight, limit)
        j = self.levels.index(min(self.levels[:count]))
        return cost, j, self._next_level(j, count, weight)

    def costs_more(self, weight: int, limit: float) -> bool:
        return self._choose(weight, limit)[0] >= limit

    def costs(self, weight: int) -> tuple[float, float]:
        total, _, level = self._choose(weight)
        return total, self._level_cost(level) if total else 0

    def _slices(self, weight: int) -> Slices:
        cost, j, level = self._choose(weight)
        if cost:
            yield from self._raise(j, level)
        self._prove()

    def raise_first_set(self) -> None:
        for _ in self._raise(0, self.levels[0] + 1):
            pass

    def _raise(self, j: int, level: int) -> Slices:
        for rows, plan in self._plans(level):
            yield from self.search_level(self._forms[j], rows, plan)
        if not self.bounds.is_settled:  # else the level may have been cut short
            self.levels[j] = level
            self._prove()

    def _prove(self) -> None:
        for count, total in enumerate(accumulate(self.levels), 1):
            self.bounds.prove(self._covers[count - 1].least_weight(total + count))
        if max(self.levels) >= min(self._size, self.bounds.heaviest):
            self.bounds.prove(self.bounds.heaviest + 1)


class WideSets(InformationSets):
    """Sets with a window. A level includes those below it, so each goes straight to its goal."""

    def _plans(self, level: int) -> list[tuple[int, Plan]]:
        t, rows = self.bounds.heaviest, range(min(level, self.bounds.code.k), 0, -1)
        return [(w, self._shape.plan(w, t - w, (self._window, level - w))) for w in rows]

    def _level_cost(self, level: int) -> float:
        return sum(plan.cost for _, plan in self._plans(level))

    def _goals(self, count: int, weight: int) -> list[int]:
        """The levels that rule out the words up to this weight."""
        levels, needed = self.levels[:count], self._covers[count - 1].total_needed(weight)
        while sum(levels) + count < needed and max(levels) < self._size:
            levels[levels.index(min(levels))] += 1
        return levels

    def _cost_with(self, count: int, weight: int, limit: float) -> float:
        goals = zip(self._goals(count, weight), self.levels, strict=False)
        return sum(self._level_cost(goal) for goal, level in goals if goal > level)

    def _next_level(self, j: int, count: int, weight: int) -> int:
        return max(self._goals(count, weight)[j], self.levels[j] + 1)


def useful_windows(code: Code) -> list[int]:
    """Those for which a few sets cover all the positions."""
    parts = code.n // code.k
    windows = [code.n // count - code.k for count in (parts, parts - 1) if count > 1]
    return [w for w in windows if 2 <= w <= code.k] if shape_of(code).has_sums else []
