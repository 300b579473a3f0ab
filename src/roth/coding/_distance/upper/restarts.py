"""A long search for light words: independent runs of light_words.py, as numbered tasks.

Its rounds are too short to be saved or sent away, and each depends on the last. A whole run from a
new seed depends on nothing. Little is lost by that, since a walk soon forgets where it began.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, Stored
from ..._running.jobs import Job, Step
from ..._running.runner import Runner
from ..automorphisms import Automorphisms
from ..bounds import Bounds
from ..problem import Problem
from .light_words import ROUND_GROWTH, LightWords

FIRST_RUN_COST = 6e10
RUN_COST = 1.5e10  # of each later one, or that of so many systematic forms:
RUN_FORMS = 40


class Restarts:
    """Independent runs as the tasks of a `ParallelSearch`. Each looks below the same `upper`."""

    listed = 0

    def __init__(
        self,
        matrices: tuple[Stored, bool, Dense | None, Sparse | None],
        symmetry: tuple[tuple[Array, ...], Array],
        upper: int,
        seed: int,
        tasks: int,
        budget: float,
    ) -> None:
        given, is_check, logicals, self._checks = matrices
        self._group = Automorphisms(Problem(given, is_check, logicals))
        self._group.generators, self._group.orbits = list(symmetry[0]), symmetry[1]
        self._upper, self._seed, self.task_count, self._budget = upper, seed, tasks, budget
        self.effort, self._word = 0, self._group.code.field.zeros(0, 0)
        self.rank: tuple[int, int] | None = None

    def search(
        self, first: int, end: int, bound: int, stop_weight: int, listener: Callable[[float], None]
    ) -> None:
        self.effort, self.rank = 0, None
        for task in range(first, end):
            runner = Runner()
            runner.listeners.append(partial(listener, task / self.task_count))
            bounds = Bounds(self._group.code, stop_weight, runner)
            bounds.upper = self._upper
            try:
                self._run(bounds, task)
            finally:
                word = bounds.early or bounds.word
                if word and (weight := bounds.code.weight(word)) < bound:
                    self.rank, self._word, bound = (max(weight, stop_weight), task), word, weight
            self.effort += int(self._budget)
            if self.rank and self.rank[0] <= stop_weight:
                return

    def _run(self, bounds: Bounds, task: int) -> None:
        light = LightWords(bounds, self._group, np.random.default_rng([self._seed, task]))
        light.sparse_checks = self._checks
        while light.spent < self._budget and not bounds.is_settled:
            bounds.runner.listen()
            light.advance(max(light.least_budget, ROUND_GROWTH * light.spent))

    def found(self) -> tuple[Any, ...]:
        return (self._word,)


class LongLightWords(LightWords):
    """A search for light words that goes on, after its first run, with independent restarts."""

    @property
    def least_budget(self) -> float:
        if self.spent < FIRST_RUN_COST:
            return super().least_budget
        return max(RUN_COST, RUN_FORMS * self._whole_budget)

    def advance(self, budget: float) -> None:
        if self.spent < FIRST_RUN_COST:
            return super().advance(budget)
        bounds, code, group, each = self.bounds, self.bounds.code, self._group, self.least_budget
        tasks, upper = max(1, int(budget / each)), bounds.heaviest + 1
        matrices = code.given, code.is_check, code.logicals, self.sparse_checks
        symmetry, seed = (tuple(group.generators), group.orbits), int(self._rng.integers(2**63))
        arguments = matrices, symmetry, upper, seed, tasks, each
        job = Job(Restarts, code.field, arguments, tasks * each)
        job.confirm(tasks)
        bounds.runner.run(
            Step(job, range(tasks), upper, bounds.stop_weight, job.estimate), bounds.offer
        )
        self.spent += job.estimate
        return None
