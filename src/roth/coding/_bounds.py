"""What the methods of a search share: the lightest word so far, and how their work is counted."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from math import inf
from typing import TypeAlias

import numpy as np

from .._arithmetic.scalars import Array
from .._rings.base import Dense
from .._rings.sparse import Sparse, nonzero_rows, picked_rows, spread_rows
from ._code import Code
from ._congruence import congruence_of
from ._costs import CALL_COST, WHOLE_COST
from ._jobs import Job, Step
from ._runner import Collect, Runner

Listener: TypeAlias = Callable[[], None]  # keeps the time
Slices: TypeAlias = Iterator[None]  # work that pauses now and then
Lift: TypeAlias = Callable[[Dense], Dense | None]  # another code's word to one of ours, if it can


class Bounds:
    """The bounds on one code's distance.

    A word that is lighter than `upper` has a weight of `lower` or more.
    """

    def __init__(
        self,
        code: Code,
        rejected: int,
        runner: Runner,
        ceiling: int | None = None,
    ) -> None:
        """The caller loses interest at a word of weight `rejected` or less, and has none in words
        that are heavier than the ceiling."""
        self.code, self.runner = code, runner
        self.congruence = congruence_of(code)
        self.lower, self.upper = self.congruence.at_least(1), code.n + 1
        self.word: Dense | None = None  # of weight `upper`, unless a rival code has set that
        self.early: Dense | None = None  # a lighter one, from a step that has not ended
        self.rejected, self.ceiling = rejected, code.n if ceiling is None else ceiling

    def offer(self, words: Dense) -> None:
        """One row, or none."""
        if words.shape[0] and (weight := self.code.weight(words)) < self.upper:
            if self.runner.is_previewing:
                self._preview(words, weight)
            else:
                self.word, self.upper, self.early = words, weight, None

    def _preview(self, word: Dense, weight: int) -> None:
        if self.early is None or weight < self.code.weight(self.early):
            self.early = word

    def offer_supports(self, supports: Array, checks: Sparse) -> None:
        """Each row has positions that hold a word that counts, and then -1."""
        code = self.code
        for support in (row[row >= 0] for row in supports):
            if code.field.order == 2:
                words = code.field.matrix(np.ones((1, len(support)), np.uint8))
            else:
                words = code.words_on(support, checks)
            if code.logicals is not None:
                tested = words @ picked_rows(code.logical_columns, support)
                words = picked_rows(words, nonzero_rows(tested))
            self.offer(spread_rows(words[:1, :].T, support, code.n).T)

    def prove(self, lower: int) -> None:
        lower = min(lower, self.ceiling + 1)
        self.lower = max(self.lower, self.congruence.at_least(lower))

    @property
    def heaviest(self) -> int:
        """The greatest weight that a wanted word could have."""
        return self.congruence.at_most(min(self.upper - 1, self.ceiling))

    @property
    def lightest(self) -> int:
        """No word that counts is lighter."""
        return self.lower

    @property
    def enough(self) -> int | None:
        """A word of this weight or less ends the search. None if no word does."""
        return min(max(self.lower, self.rejected), self.code.n)

    @property
    def is_settled(self) -> bool:
        return self.upper <= (self.enough or 0) or self.lower > self.heaviest


class Inner(Bounds):
    """The bounds of another code, whose words are offered to the outer bounds once found."""

    def __init__(self, code: Code, outer: Bounds, lift: Lift) -> None:
        super().__init__(code, 0, outer.runner)
        self._outer, self._lift = outer, lift

    def offer(self, words: Dense) -> None:
        is_lighter = words.shape[0] and self.code.weight(words) < self.upper
        super().offer(words)
        if is_lighter and (lifted := self._lift(words)) is not None:
            self._outer.offer(lifted)

    def follow(self) -> None:
        """Only words lighter than the outer one matter. One at the outer lower bound ends it."""
        self.upper = min(self.upper, self._outer.upper)
        self.ceiling, self.rejected = self._outer.ceiling, self._outer.lower


class Worker:
    """Runs kernels for one code, and counts their work."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.spent = bounds, 0.0
        self.overrun = 1.0  # how many times its estimate the step in hand has cost

    def _run(self, job: Job, collect: Collect, weight: float = inf) -> Slices:
        """Run a kernel for words up to that weight. A few tasks go first, to show their cost."""
        bounds, count, done = self.bounds, self.bounds.runner.task_count(job), 0
        while done < count and not bounds.is_settled:
            if done:
                yield
                if bounds.is_settled:
                    return
            is_whole = self.overrun * job.estimate < WHOLE_COST
            end = count if is_whole else min(count, max(-(-count // 64), 8 * done))
            share, bound = (
                job.estimate * (end - done) / count,
                int(min(weight, bounds.heaviest)) + 1,
            )
            step = Step(job, range(done, end), bound, bounds.enough, self.overrun * share)
            outcome = bounds.runner.run(step, collect)
            # Once a word is found the count depends on the threads, and the choices must not.
            self._charge(share if outcome.rank else outcome.effort, share)
            done = end

    def _charge(self, work: float, estimate: float) -> None:
        self.spent += work


class Method(Worker, ABC):
    """A way to raise the lower bound, step by step. Costs are in cycles (see _costs.py).

    An estimate only says which method goes next. A step runs in slices, and each is charged the
    work that its kernel counted. So a step that overruns is put aside for a better one.
    """

    is_scouted = False  # whether its estimates come from its own steps, so that it must take some

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._running: Slices | None = None
        self._began = self._estimate = 0.0

    @abstractmethod
    def costs(self, weight: int) -> tuple[float, float]:
        """The cost of ruling out all words up to this weight, and that of the first step."""

    @abstractmethod
    def _slices(self, weight: int) -> Slices:
        """Takes the next step towards this weight. It offers its words, even if interrupted."""

    def costs_left(self, weight: int) -> tuple[float, float]:
        """The two figures of `costs`, corrected by what was really done."""
        total, first = (self.overrun * cost for cost in self.costs(weight))
        if self._running is None:
            return total, first
        done = self.spent - self._began
        rest = max(self.overrun * self._estimate - done, done / 2)
        return max(total - done, rest), rest

    def advance(self, weight: int) -> None:
        """One slice."""
        if self._running is None:
            self._began, self._estimate = self.spent, self.costs(weight)[1]
            self._running = self._slices(weight)
            self.spent += CALL_COST
        if next(self._running, True):
            self._running = None
        elif self.is_scouted:
            self.overrun = max(1.0, (self.spent - self._began) / max(self._estimate, WHOLE_COST))
        if self._running is None and self.is_scouted:
            self.overrun = 1.0

    def step(self, weight: int) -> None:
        """All the slices of one."""
        self.advance(weight)
        while self._running is not None:
            self.advance(weight)
