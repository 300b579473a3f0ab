"""Brouwer and Zimmermann's method, and random information sets for a light word.

Once the levels up to w_j of information set I_j are done, a word that was missed has more than w_j
nonzero symbols in I_j. So have its images under the automorphisms, which have its weight. Average
over the group, and add over the sets:

    the sum of cover(i) over the support  >=  the sum of (w_j + 1),

where cover(i) is the mean number of sets that a position in the orbit of i lies in. The weight is
at least the number of best-covered positions that it takes to reach the right side. With no
automorphisms this is Zimmermann's bound, and for a cyclic code it is Chen's.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from itertools import accumulate
from math import ceil, inf, lcm

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.codes.spans import SpanSearch
from .._kernels.codes.sums import SumSearch
from .._kernels.runtime.matrix import Mat
from .._rings.base import Matrix
from .._rings.words import WordMatrix
from ._bounds import Bounds, Method
from ._code import Code
from ._plans import CALL_COST, Pass, Plan, Shape, key_changes, planes_of

MOST_SETS = 64
MOST_SET_BITS = 2**28  # of all the systematic matrices together
MOST_ORDERS_TRIED = 24  # for sets that overlap least
TRY_COST = 8  # a further order is tried for each so many reductions that the search costs
TRIALS = 50  # that a budget for random trials is cut into


def shape_of(code: Code) -> Shape:
    return Shape(code.field, code.k, code.n - code.k)


def reduction_cost(code: Code) -> float:
    return 2 * CALL_COST + code.k * code.n * (4 + code.k * code.field.arithmetic.bits / 250)


class SystematicForm:
    """Its information set is the first that the columns give in this order."""

    def __init__(self, code: Code, order: Array) -> None:
        self.code, self._order = code, order
        self._reduced, self._pivots = code.generator[:, order.tolist()].rref()
        self.information = order[self._pivots]

    @cached_property
    def _rows(self) -> Matrix:
        """The check positions, and the products with the logical operators."""
        code, R = self.code, self._reduced
        rows = R[:, sorted(set(range(code.n)).difference(self._pivots))]
        if code.logicals is None:
            return rows
        return code.field.hstack([rows, R @ code.logicals[:, self._order.tolist()].T])

    def _offer(self, bounds: Bounds, found: Mat | None, is_reversed: bool = False) -> None:
        if found is not None:
            row = WordMatrix(self.code.field, found)
            word = (row[:, ::-1] if is_reversed else row) @ self._reduced
            bounds.offer(word[:, np.argsort(self._order).tolist()])

    def search(self, bounds: Bounds, level: int, plan: Plan) -> None:
        if level > bounds.heaviest:
            return
        if not plan.passes:
            limits = bounds.heaviest + 1, bounds.enough, plan.cost
            checks = self.code.n - self.code.k
            spans = self.code.field.call_kernel(
                lambda rows: SpanSearch(rows, checks, level, *limits), self._rows
            )
            try:
                spans.search(bounds.listener)
            finally:
                self._offer(bounds, spans.found())
        done = 0.0
        for one in plan.passes:
            if not bounds.is_settled:
                self._run_pass(bounds, one, done / plan.cost, one.cost / plan.cost)
            done += one.cost

    def _run_pass(self, bounds: Bounds, one: Pass, before: float, share: float) -> None:
        field, checks = self.code.field, self.code.n - self.code.k
        limits = bounds.heaviest + 1, bounds.enough, one.cost
        sums = field.call_kernel(
            lambda rows: SumSearch(rows, checks, (one.prefix, one.suffix, one.reach), *limits),
            self._rows[::-1, :] if one.is_reversed else self._rows,
        )
        for first in range(0, len(one.blocks), one.tables):
            blocks = [
                (start, length, key_changes(planes_of(field), length, errors))
                for start, length, errors in one.blocks[first : first + one.tables]
            ]

            def listener(part: float, first: int = first, count: int = len(blocks)) -> None:
                bounds.listener(before + share * (first + part * count) / len(one.blocks))

            try:
                sums.search(blocks, one.words, listener)
            finally:
                self._offer(bounds, sums.found(), one.is_reversed)
            if bounds.is_settled:
                return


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


class InformationSets(Method):
    def __init__(self, bounds: Bounds, orbits: Array, rng: np.random.Generator) -> None:
        super().__init__(bounds)
        code, self._orbits, self._rng = bounds.code, _Orbits(orbits), rng
        self._shape = shape_of(code)
        room = MOST_SET_BITS // (code.k * code.n * code.field.arithmetic.bits)
        self._most = max(1, min(ceil(code.n / code.k), MOST_SETS, room))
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
        forms.append(SystematicForm(code, order))
        covers.append(self._cover_with(covers, forms[-1].information))
        return order[: code.k]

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

    def _choose(self, weight: int, limit: float = inf) -> tuple[float, int]:
        """The cost, and the set to raise. A set is added if it could save more than it costs."""
        setup = reduction_cost(self.bounds.code)
        while (count := len(self._forms)) < self._most:
            cost, _ = self._cheapest(weight, min(limit, TRY_COST * MOST_ORDERS_TRIED * setup))
            if cost <= 2 * setup * (count + 1):
                break
            self._add_set(int(min(MOST_ORDERS_TRIED, 1 + cost / (TRY_COST * setup))))
        cost, count = self._cheapest(weight, limit)
        return cost, self.levels.index(min(self.levels[:count]))

    def costs_more(self, weight: int, limit: float) -> bool:
        return self._choose(weight, limit)[0] >= limit

    def costs(self, weight: int) -> tuple[float, float]:
        total, chosen = self._choose(weight)
        return total, self.plan(self.levels[chosen] + 1).cost

    def step(self, weight: int) -> None:
        cost, chosen = self._choose(weight)
        if cost:
            self.raise_set(chosen)
        self._prove()

    def raise_set(self, j: int) -> None:
        level = self.levels[j] + 1
        self._forms[j].search(self.bounds, level, self.plan(level))
        if not self.bounds.is_settled:  # else the level may have been cut short
            self.levels[j] = level
            self._prove()

    def _prove(self) -> None:
        for count, total in enumerate(accumulate(self.levels), 1):
            self.bounds.prove(self._covers[count - 1].least_weight(total + count))
        if self.bounds.code.k in self.levels:
            self.bounds.prove(self.bounds.code.n + 1)


def random_trial(bounds: Bounds, budget: float, rng: np.random.Generator) -> float:
    """Looks at the low levels of a random information set, and returns the cost."""
    code, shape = bounds.code, shape_of(bounds.code)
    form, cost = SystematicForm(code, rng.permutation(code.n)), reduction_cost(code)
    allowed = max(budget / TRIALS, 4 * cost)
    for level in (1, 2, 3, 4, 6)[: code.k]:
        t = bounds.heaviest - level
        plan = shape.plan(level, t) if level < 3 else shape.sample(level, t)
        if bounds.is_settled or plan is None or plan.cost > allowed:
            break
        form.search(bounds, level, plan)
        cost += plan.cost
    return cost
