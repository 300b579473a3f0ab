"""The search for light words. It proves nothing, and only lowers the upper bound.

Its rounds are walks of _kernels/codes/walks.pyx, in the code or in one of subcodes.py.

Each way of walking in each code is a strategy. The next round goes to the one that has had
least, where work counts for more the heavier its best word is. So none is ever given up.
"""

from __future__ import annotations

from math import inf

import numpy as np

from ...._arithmetic.scalars import Array
from ...._kernels.codes.walks import WalkSearch
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, distinct
from ..._running.jobs import Job, Step
from ..automorphisms import Automorphisms
from ..bounds import Bounds
from ..costs import CALL_COST, elimination_cost
from ..levels import Levels, shape_of
from ..problem import Problem, weight_of
from ..systematic import SystematicForm, form_cost, has_forms
from .subcodes import (
    HEAT_STEPS,
    MOST_ORBITS,
    SHORTENED_BITS,
    Subcode,
    crowded_orbits,
    fixed,
    random_round,
    random_subgroup,
    random_window,
    shortened,
    supported,
    whole,
)

PATIENCES = 0.3, 1, 4  # of a descent, in pivots for each row; each round draws one
TASK_PIVOTS = 12  # for each row, in a task of full length
MOST_TASKS = 1024
SHARPNESS = 12  # work in a strategy whose best word is 10% heavier counts 1.1^this times
SUBCODE_SHARE = 0.4  # of the work
ROUND_GROWTH = 0.25  # a round may cost this share of all before it


def _pivot_cost(code: Problem) -> float:
    checks = code.n - code.k
    if code.field.order == 2:
        return 150 + code.k * (12 + checks / 80)
    return 150 + code.k * elimination_cost(code.field, checks) * 2


class _Strategy:
    def __init__(self, part: Subcode, by_collisions: bool) -> None:
        self.code, self.embed, self._by_collisions = part.code, part.embed, by_collisions
        self.spent, self.best = 0.0, inf  # the weight in the whole code
        self._own_best = self.code.n + 1
        self._form: SystematicForm | None = None

    @property
    def task_cost(self) -> float:
        """The cost of a walk that is long enough to forget where it began."""
        return max(CALL_COST, TASK_PIVOTS * self.code.k * _pivot_cost(self.code))

    def _labels(self, rng: np.random.Generator) -> Dense:
        """A few random combinations of the logicals, which tell nearly every logical word."""
        field, columns = self.code.field, self.code.logical_columns
        most = max(1, 64 // (field.order - 1).bit_length())
        return (
            columns @ field.random(rng, columns.shape[1], most)
            if columns.shape[1] > most
            else columns
        )

    def walk(self, bounds: Bounds, budget: float, rng: np.random.Generator) -> None:
        code, field = self.code, self.code.field
        if self._form is None or budget > 20 * form_cost(code):
            self._form = SystematicForm(code, rng.permutation(code.n))
            self.spent += form_cost(code)
        form, tasks = self._form, int(min(MOST_TASKS, max(2, budget // self.task_cost)))
        patience = 0 if self._by_collisions else int(rng.choice(PATIENCES) * code.k) + 20
        limits = code.n - code.k, int(rng.integers(2**63)), tasks, budget / tasks, patience
        job = Job(WalkSearch, field, (form.with_products(self._labels(rng)), *limits), budget)
        job.confirm(tasks)
        stop_weight = (bounds.stop_weight or 0) if code is bounds.code else 0

        def collect(found: Dense) -> None:
            bounds.offer(word := self.embed(form.unsorted(found)))
            if not bounds.runner.is_previewing:
                self._own_best, self.best = weight_of(found), min(self.best, weight_of(word))

        step = Step(job, range(tasks), self._own_best, stop_weight, budget)
        effort = bounds.runner.run(step, collect).effort
        # A word that is light enough ends the other tasks, each at a moment of its own.
        self.spent += 5 * CALL_COST + (budget if self._own_best <= stop_weight else effort)


class _Samples(Levels):
    """Stern's method over the other small fields: the low levels of a random form, in part."""

    best = inf

    def walk(self, bounds: Bounds, budget: float, rng: np.random.Generator) -> None:
        code, shape, until = bounds.code, shape_of(bounds.code), self.spent + budget
        while self.spent < until and not bounds.is_settled:
            form, upper = SystematicForm(code, rng.permutation(code.n)), bounds.upper
            self.spent += form_cost(code)
            for level in (2, 3, 4, 6):
                plan = shape.sample(level, bounds.heaviest - level)
                if plan is None or self.overrun * plan.cost > max(budget / 8, 4 * form_cost(code)):
                    break
                for _ in self.search_level(form.whole, level, plan):
                    if self.spent > until:
                        return
            self.best = bounds.upper if bounds.upper < upper else self.best
            bounds.runner.listen()


def _strategies(part: Subcode) -> list[_Strategy]:
    code = part.code
    if code.k == code.n or not has_forms(code):
        return []
    if code.field.order > 2 or code.k <= 3:
        return [_Strategy(part, False)]
    is_dense = code.logicals is None and 4 * code.given.count > np.prod(code.given.shape)
    return [_Strategy(part, True)] if is_dense else [_Strategy(part, False), _Strategy(part, True)]


class LightWords:
    def __init__(self, bounds: Bounds, group: Automorphisms, rng: np.random.Generator) -> None:
        code, self.bounds, self._group, self._rng = bounds.code, bounds, group, rng
        self._whole: list[_Strategy | _Samples] = [*_strategies(whole(code))]
        if self._whole and code.field.order > 2 and shape_of(code).has_sums:
            self._whole.append(_Samples(bounds))
        self._small: list[_Strategy] = []  # in subcodes
        self._in_whole, self._is_crowds_turn = 0.0, True
        self._seen, self._exploring = set[bytes](), 0.0  # subcodes, and the work of first rounds
        self.sparse_checks: Sparse | None = None  # once the planner has them
        self.spent = 0.0

    @property
    def _is_wholes_turn(self) -> bool:
        code = self.bounds.code
        has_subcodes = self._group.generators or code.is_wide
        if not has_subcodes or not (code.is_check or code.fits(code.n - code.k)):
            return True
        in_small = self.spent - self._in_whole
        return in_small > SUBCODE_SHARE * (self.spent + self._whole_budget)

    @property
    def _whole_budget(self) -> float:
        return 2 * form_cost(self.bounds.code) if self._whole else 8 * SHORTENED_BITS

    @property
    def least_budget(self) -> float:
        """The least work for a round, below which it would be mostly preparation."""
        return max(10 * CALL_COST, self._whole_budget * self._is_wholes_turn)

    def _least_served(
        self, strategies: list[_Strategy | _Samples] | list[_Strategy]
    ) -> _Strategy | _Samples:
        best = min(strategy.best for strategy in strategies)

        def served(strategy: _Strategy | _Samples) -> float:
            return (
                strategy.spent
                * (min(strategy.best / best, 1.3) if strategy.best < inf else 1.3) ** SHARPNESS
            )

        return min(strategies, key=served)

    def _walk(self, strategy: _Strategy | _Samples, budget: float) -> None:
        before = strategy.spent
        strategy.walk(self.bounds, budget, self._rng)
        self.spent += strategy.spent - before

    def _enter(self, part: Subcode) -> list[_Strategy]:
        self.spent += 2 * form_cost(part.code)
        if (word := part.code.first_word()) is None:
            return []
        self.bounds.offer(part.embed(word))
        return _strategies(part)

    def _window(self, positions: Array) -> Subcode | None:
        code = self.bounds.code
        is_useful = 0 < len(positions) < code.n and self._is_new(positions)
        return supported(code, code.sparse_checks, positions) if is_useful else None

    def _new_subcode(self) -> Subcode | None:
        code, H, group = self.bounds.code, self.sparse_checks, self._group
        if code.sites and (not self._seen or self._rng.random() < 0.5):
            self.spent += 10 * CALL_COST + 30 * HEAT_STEPS * code.sparse_checks.count
            return self._window(random_round(code.sparse_checks, code.sites, self._rng))
        if code.is_wide and (not group.generators or self._rng.random() < 0.7):
            self.spent += 10 * CALL_COST + 100 * code.n
            return self._window(random_window(code.sparse_checks, self._rng))
        self.spent += 10 * CALL_COST + 2000 * code.n
        if H is not None and self._is_crowds_turn:
            self._is_crowds_turn = False
            self.spent += 100 * H.count * min(MOST_ORBITS, len(distinct(group.orbits))) / 8
            positions = crowded_orbits(H, group.orbits, self._rng)
            if positions is not None and self._is_new(positions):
                return supported(code, H, positions)
            return None
        self._is_crowds_turn = True
        orbits = random_subgroup(group.generators, self._rng)
        is_proper = (orbits < np.arange(code.n)).any()
        return fixed(code, orbits) if is_proper and self._is_new(orbits) else None

    def _is_new(self, description: Array) -> bool:
        count = len(self._seen)
        self._seen.add(description.tobytes())
        return len(self._seen) > count

    def _explore(self, budget: float) -> None:
        """Makes a new subcode, and walks in it for a first round."""
        before, part = self.spent, self._new_subcode()
        for strategy in self._enter(part) if part else ():
            self._small.append(strategy)
            self._walk(strategy, min(budget, 2 * strategy.task_cost))
        self._exploring += self.spent - before

    def advance(self, budget: float) -> None:
        """Walks for one round of about so many cycles."""
        code = self.bounds.code
        if self._is_wholes_turn:
            before = self.spent
            if self._whole:
                self._walk(self._least_served(self._whole), budget)
            for strategy in () if self._whole else self._enter(shortened(code, self._rng)):
                self._walk(strategy, min(budget, self.least_budget))
            self._in_whole += self.spent - before
        elif not self._small or 3 * self._exploring < self.spent - self._in_whole:
            self._explore(budget)
        else:
            small = self._least_served(self._small)
            self._walk(small, min(budget, max(small.spent, 20 * CALL_COST)))
