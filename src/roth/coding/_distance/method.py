"""What a method of proving lower bounds says about itself, and the facts that it goes by."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import ClassVar, NamedTuple, Protocol, Self, TypeAlias

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.sparse import Sparse
from .._proofs.steps import Step
from .._running import jobs
from .._running.jobs import Job
from .._running.runner import Collect
from .automorphisms import Automorphisms
from .bounds import Bounds, Embedding
from .costs import CALL_COST, WHOLE_COST
from .problem import Problem

Slices: TypeAlias = Iterator[None]  # work that pauses now and then


class SyndromeImage(NamedTuple):
    """The code that a linear map of another's syndromes gives, with its equal columns merged."""

    code: Problem
    places: Array  # where each position of the other code goes; n for one that vanishes
    merging: Sparse  # its checks, as combinations of the other code's
    labels: Sparse  # a row for each position of the other code


class Planning(Protocol):
    """A search of another code, as the method that has reduced its own code to that one sees it."""

    bounds: Bounds
    group: Automorphisms

    @property
    def spent(self) -> float: ...
    def costs(self, weight: int) -> tuple[float, float]: ...
    def advance(self) -> None: ...


NewPlanner: TypeAlias = Callable[[Bounds, Automorphisms], Planning]
Part: TypeAlias = tuple[Automorphisms, Embedding]  # another code, and the way back from it


@dataclass
class Facts:
    """What is known of one code so far. The preparations add to it, and the methods read it."""

    bounds: Bounds
    group: Automorphisms
    orbits: Array  # those that the methods use, which lag behind small gains of the group
    rng: np.random.Generator
    new_planner: NewPlanner

    spent: float = 0.0  # by the whole search
    left: float = inf  # by the best estimate
    methods: dict[tuple[type[Method], int | None], Method] = field(default_factory=dict)

    graph: Sparse | None = None  # checks of which each position has two at most
    sparse_checks: Sparse | None = None  # checks of which most are light
    is_long: bool = False  # whether the search is worth methods that are slow to set up
    images: Sequence[SyndromeImage] = ()
    are_close: bool = False  # whether the images are likely to have the same distance
    parts: Sequence[Part] = ()  # codes whose least distance is this code's
    are_parts_first: bool = False  # whether they are likely to be easier than the code itself
    are_factors: bool = False  # whether they are sure to be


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
            step = jobs.Step(job, range(done, end), bound, bounds.stop_weight, self.overrun * share)
            outcome = bounds.runner.run(step, collect)
            # Once a word is found the count depends on the threads, and the choices must not.
            self._charge(share if outcome.rank else outcome.effort, share)
            done = end

    def _charge(self, work: float, estimate: float) -> None:
        self.spent += work


class Method(Worker, ABC):
    """A way to raise the lower bound, step by step. Costs are in cycles (see costs.py).

    A subclass says when it applies, and what it costs. An estimate only decides which method goes
    next. A step runs in slices, and each is charged the work that its kernel counted. So a step
    that overruns is put aside for a better one.
    """

    # Whether its estimates come from its own steps, so that it must be given some.
    learns_its_cost: ClassVar[bool] = False
    # Whether it can finish a search alone, so that no systematic form need be made.
    needs_no_form: ClassVar[bool] = False

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._running: Slices | None = None
        self._began = self._estimate = 0.0

    @classmethod
    def applies_at_once(cls, facts: Facts) -> bool:
        """Whether it should be set up before anything else is done, since it may settle all."""
        return False

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[int | None]:
        """The ways in which it applies and is worth setting up by now. None is the plain way."""
        return ()

    @classmethod
    @abstractmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self: ...

    def is_outdated(self, facts: Facts) -> bool:
        """Whether it would do better if it were set up again, with what is known now."""
        return False

    def leads(self, weight: int) -> bool:
        """Whether it needs no help, so that other methods and preparations can wait."""
        return False

    @abstractmethod
    def costs(self, weight: int) -> tuple[float, float]:
        """The cost of ruling out all words up to this weight, and that of the first step."""

    @abstractmethod
    def _slices(self, weight: int) -> Slices:
        """Takes the next step towards this weight. It offers its words, even if interrupted."""

    @abstractmethod
    def proof(self, most: int) -> Step:
        """How the checker can rule out the words up to a weight that this method has ruled out."""

    def _prove(self, lower: int) -> None:
        """Records that no word below the upper bound is lighter than this."""
        self.bounds.prove(lower, self.proof)

    def costs_left(self, weight: int) -> tuple[float, float]:
        """The two figures of `costs`, corrected by what was really done."""
        total, first = (self.overrun * cost for cost in self.costs(weight))
        if self._running is None:
            return total, first
        done = self.spent - self._began
        rest = max(self.overrun * self._estimate - done, done / 2)
        return max(total - done, rest), rest

    def advance(self, weight: int) -> None:
        """Does one slice of the step in hand, or of the next step."""
        if self._running is None:
            self._began, self._estimate = self.spent, self.costs(weight)[1]
            self._running = self._slices(weight)
            self.spent += CALL_COST
        if next(self._running, True):
            self._running = None
        elif self.learns_its_cost:
            self.overrun = max(1.0, (self.spent - self._began) / max(self._estimate, WHOLE_COST))
        if self._running is None and self.learns_its_cost:
            self.overrun = 1.0

    def step(self, weight: int) -> None:
        """Does all the slices of one step."""
        self.advance(weight)
        while self._running is not None:
            self.advance(weight)
