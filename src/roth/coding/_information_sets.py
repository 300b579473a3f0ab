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
MOST_SET_BITS = 2**29  # of all the systematic matrices together
MOST_ORDERS_TRIED = 24  # for sets that overlap least
TRIALS = 50  # that a budget for random trials is cut into


def shape_of(code: Code) -> Shape:
    return Shape(code.field, code.k, code.n - code.k)


def reduction_cost(code: Code) -> float:
    return 2 * CALL_COST + code.k * code.n * (4 + code.k * code.field.arithmetic.bits / 250)


class SystematicForm:
    """Its information set is the first that the columns give in this order."""

    def __init__(self, code: Code, order: Array) -> None:
        R, pivots = code.generator[:, order.tolist()].rref()
        self.code, self.information = code, order[pivots]
        others = np.delete(np.arange(code.n), pivots)
        self._positions = np.concatenate([self.information, order[others]])
        self._rows = R[:, others.tolist()]
        if code.logicals is not None:
            self._rows = code.field.hstack([self._rows, R @ code.logicals[:, order.tolist()].T])

    def _offer(self, bounds: Bounds, found: Mat | None, is_reversed: bool = False) -> None:
        if found is not None:
            field, checks = self.code.field, self.code.n - self.code.k
            row: Matrix = WordMatrix(field, found)[:, :: -1 if is_reversed else 1]
            word = field.hstack([row, (row @ self._rows)[:, :checks]])
            bounds.offer(word[:, np.argsort(self._positions).tolist()])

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


class _Cover:
    """The covers of the positions by some sets, as integers over a common `scale`."""

    def __init__(self, orbits: Array, counts: Array) -> None:
        sizes = np.bincount(orbits)[orbits]
        self.scale = lcm(*set(sizes.tolist()))
        totals = np.bincount(orbits, counts).astype(np.int64)[orbits]
        covers = totals.astype(object) * (self.scale // sizes.astype(object))
        self.counts, self.means = counts, totals / sizes
        self._best = list(accumulate(sorted(covers.tolist(), reverse=True), initial=0))

    def least_weight(self, total: int) -> int:
        """Of a word that has so many symbols in the sets; n + 1 if there is none."""
        return bisect_left(self._best, total * self.scale)

    def total_needed(self, weight: int) -> int:
        """To rule out the words up to this weight."""
        return self._best[min(weight, len(self._best) - 1)] // self.scale + 1


class InformationSets(Method):
    def __init__(self, bounds: Bounds, orbits: Array, rng: np.random.Generator) -> None:
        super().__init__(bounds)
        code, self._orbits, self._rng = bounds.code, orbits, rng
        self._shape, self._sizes = shape_of(code), np.bincount(orbits)[orbits]
        room = MOST_SET_BITS // (code.k * code.n * code.field.arithmetic.bits)
        self._most = max(1, min(ceil(code.n / code.k), MOST_SETS, room))
        self._forms: list[SystematicForm] = []
        self._covers: list[_Cover] = []  # by the first 1, 2, ... sets
        self.levels: list[int] = []
        self._add_set(1)

    def _even_order(self, means: Array) -> Array:
        """Least covered first, where each position taken raises the cover of its orbit."""
        shuffled = self._rng.permutation(len(means))
        by_orbit = shuffled[np.argsort(self._orbits[shuffled], kind="stable")]
        turn = np.empty(len(means))
        turn[by_orbit] = np.arange(len(means)) - np.searchsorted(
            self._orbits[by_orbit], self._orbits[by_orbit]
        )
        return shuffled[np.argsort((means + (turn + 1) / self._sizes)[shuffled], kind="stable")]

    def _cover_with(self, earlier: list[_Cover], positions: Array) -> _Cover:
        counts = earlier[-1].counts.copy() if earlier else np.zeros(self.bounds.code.n, np.int64)
        counts[positions] += 1
        return _Cover(self._orbits, counts)

    def _draw(self, forms: list[SystematicForm], covers: list[_Cover]) -> Array:
        """Appends a set, and returns the positions that it would best have had."""
        code = self.bounds.code
        order = self._even_order(covers[-1].means if covers else np.zeros(code.n))
        forms.append(SystematicForm(code, order))
        covers.append(self._cover_with(covers, forms[-1].information))
        return order[: code.k]

    def _add_set(self, tries: int) -> None:
        """A last set has few positions to choose from. So a further try, for less overlap, draws
        the set before it again too, while that is unused."""
        count, weight, best = len(self._forms) + 1, self.bounds.heaviest, inf
        kept = count - 1 - (self.levels[-1:] == [0])
        forms, covers = self._forms[:], self._covers[:]
        for _ in range(tries):
            while len(forms) < count:
                wanted = self._draw(forms, covers)
            if (needed := covers[-1].total_needed(weight)) < best:
                best, self._forms, self._covers = needed, forms, covers
                self.levels[count - 1 :] = [0]
            if tries == 1 or best <= self._cover_with(covers[:-1], wanted).total_needed(weight):
                break
            forms, covers = forms[:kept], covers[:kept]
            self.bounds.listener(0)

    def _plan(self, level: int) -> Plan:
        return self._shape.plan(level, self.bounds.heaviest - level)

    def _cost_with(self, count: int, weight: int) -> float:
        """With the first sets, each time raising the one that is behind."""
        levels, k = self.levels[:count], self.bounds.code.k
        missing = self._covers[count - 1].total_needed(weight) - sum(levels) - count
        total, level = 0.0, min(levels)
        while missing > 0 and total < inf and level < k:
            level += 1
            raised = min(missing, sum(done < level for done in levels))
            total, missing = total + raised * self._plan(level).cost, missing - raised
        return total

    def _choose(self, weight: int) -> tuple[float, int]:
        """The cost, and the set to raise. A set is added if it could save more than it costs."""
        costs = [self._cost_with(count + 1, weight) for count in range(len(self._forms))]
        setup = reduction_cost(self.bounds.code)
        while len(costs) < self._most and min(costs) > 2 * setup * (len(costs) + 1):
            self._add_set(int(min(MOST_ORDERS_TRIED, 1 + min(costs) / (200 * setup))))
            costs[-1:] = [self._cost_with(len(costs) + i, weight) for i in (0, 1)]
        levels = self.levels[: costs.index(min(costs)) + 1]
        return min(costs), levels.index(min(levels))

    def costs(self, weight: int) -> tuple[float, float]:
        total, chosen = self._choose(weight)
        return total, self._plan(self.levels[chosen] + 1).cost

    def step(self, weight: int) -> None:
        if self._choose(weight)[0]:
            self.raise_set(self._choose(weight)[1])
        self._prove()

    def raise_set(self, j: int) -> None:
        level = self.levels[j] + 1
        self._forms[j].search(self.bounds, level, self._plan(level))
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
