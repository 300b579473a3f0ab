"""The search for a minimum distance: it chooses among the methods, and keeps the time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array, seconds, whole_number
from .._progress import StatusLine, duration
from .._rings.base import Matrix
from ._bounds import Bounds, Method, Pace
from ._clusters import Clusters, sparse_checks
from ._code import Code
from ._information_sets import InformationSets, random_trial
from ._symmetry import with_shifts
from ._weights import DualWeights

SEED = 1997
FIRST_LEVELS = 4  # are searched at once if they are cheap, since estimates need a fair upper bound
STUDY_COST = 2e5  # for each position; a search that costs more looks for shifts and other methods
HOPELESS = 1e15  # past this, a search aims at the next bound and not at the last
TRIAL_SHARE = 0.04  # of the cost that is left, for random information sets
LOOKAHEAD = 40  # but of no more than so many times the next step
SCOUTING_SHARE = 0.02  # a step of growing clusters that costs less is taken, to learn their cost


class _TimeIsUpError(Exception):
    pass


class _Side:
    """The search in one code. A CSS code has two."""

    def __init__(self, bounds: Bounds, orbits: Array) -> None:
        self.bounds, self._orbits, self._rng = bounds, orbits, np.random.default_rng(SEED)
        self._sets = InformationSets(bounds, orbits, self._rng)
        self._sets.raise_set(0)  # so that there is a word
        self._methods: list[Method] = [self._sets]
        self._is_studied, self._trial_cost, self.left = False, 0.0, inf

    def _study(self) -> None:
        code, self._is_studied = self.bounds.code, True
        orbits = with_shifts(code, self._orbits, self._rng)
        if not np.array_equal(orbits, self._orbits):
            self._methods = [InformationSets(self.bounds, orbits, self._rng)]
        if (H := sparse_checks(code)) is not None:
            self._methods.append(Clusters(self.bounds, orbits, H))
        if code.logicals is None:
            self._methods.append(DualWeights(self.bounds))

    def _choose(self, weight: int) -> tuple[float, float, Method]:
        options = [(*method.costs(weight), method) for method in self._methods]
        total, first, best = min(options, key=lambda option: option[0])
        for _, scouting, method in options:
            if isinstance(method, Clusters) and scouting < SCOUTING_SHARE * total:
                return total, scouting, method
        return total, first, best

    def next_step(self) -> tuple[float, Callable[[], object]]:
        """Its cost, and the step."""
        bounds, weight = self.bounds, self.bounds.heaviest
        if not self._is_studied:
            sets, level = self._sets, self._sets.levels[0] + 1
            if len(sets.levels) == 1 and level <= FIRST_LEVELS and sets.is_cheap(level):
                return 0, lambda: sets.raise_set(0)
            if sets.costs_more(weight, STUDY_COST * bounds.code.n):
                return 0, self._study
        self.left, first, method = self._choose(weight)
        if self.left > HOPELESS:
            _, first, method = self._choose(weight := bounds.lower)
        budget = TRIAL_SHARE * min(self.left, LOOKAHEAD * first)
        if self._is_studied and self._trial_cost < budget:
            return 0, lambda: self._try(budget)
        return first, lambda: method.step(weight)

    def _try(self, budget: float) -> None:
        upper = self.bounds.upper
        while self._trial_cost < budget and self.bounds.upper == upper:
            self._trial_cost += random_trial(self.bounds, min(budget, HOPELESS), self._rng)
            self.bounds.listener(0)

    @property
    def trial_cost(self) -> float:
        return self._trial_cost


class Search:
    """For the lightest word in any of some codes, each with its orbits.

    The bounds hold at every moment, so they can be read after an interrupt.
    """

    def __init__(self, codes: Sequence[tuple[Code, Array]], at_least: Any, timeout: Any) -> None:
        self._pace, self._timeout = Pace(), seconds(timeout)
        rejected = 0 if at_least is None else whole_number(at_least, "at_least", 0) - 1
        self._line, self._step_cost = StatusLine(False), 0.0
        self._bounds = [Bounds(code, rejected, self._listen) for code, _ in codes]
        self._sides: list[_Side] = []
        self._sides = [
            _Side(bounds, orbits) for bounds, (_, orbits) in zip(self._bounds, codes, strict=True)
        ]
        self._rejected = rejected

    @property
    def lightest(self) -> tuple[int, Matrix]:
        """The number of its code, and the word."""
        words = [(i, bounds.word) for i, bounds in enumerate(self._bounds) if bounds.word]
        return min(words, key=lambda pair: np.count_nonzero(pair[1].entries()))

    @property
    def upper(self) -> int:
        return min(bounds.upper for bounds in self._bounds)

    @property
    def lower(self) -> int:
        upper = self.upper
        return min(upper, *(bounds.lower for bounds in self._bounds))

    def _open_sides(self) -> list[_Side]:
        for bounds in self._bounds:
            bounds.upper = self.upper
        is_over = self.upper <= self._rejected
        return [] if is_over else [side for side in self._sides if not side.bounds.is_settled]

    def run(self, progress: bool) -> None:
        with StatusLine(progress) as self._line, suppress(_TimeIsUpError):
            while sides := self._open_sides():
                self._listen(0)
                side = min(sides, key=lambda side: side.bounds.lower)
                self._step_cost, step = side.next_step()
                step()
                self._pace.spent += self._step_cost
                self._step_cost = 0

    def _listen(self, share: float) -> None:
        if not self._sides:
            return
        if self._pace.seconds >= self._timeout:
            raise _TimeIsUpError
        if self._line.is_due:
            left = sum(side.left for side in self._sides if not side.bounds.is_settled)
            trials = sum(side.trial_cost for side in self._sides)
            done = share * self._step_cost + trials
            wait = self._pace.seconds_left(left + trials, done)
            self._line.show(f"{self.lower} <= d <= {self.upper}, {duration(wait)} left")
