"""The one loop that runs the steps of a search: on threads or on Dask, with a checkpoint or none.

It cuts a step into ranges that take some seconds, hands them to a pool, and merges what comes back.
The cuts depend on the clock. The outcome does not, so neither do the planner's choices.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import NamedTuple, Protocol, TypeAlias

from ..._config import get_threads
from .jobs import Job, Outcome, Step
from .journal import Journal
from .packing import unpacked

RANGE_SECONDS = 3.0  # of a range that is saved, or goes to a worker
UNSAVED_SECONDS = 30.0  # of any other, which is cut only so that its words are seen
SHORTEST_SECONDS = 0.005
GROWTH = 8  # of the ranges of a job, while little is known of their cost
USUAL_SPEED = 2e9  # cycles a second, of one thread
UNCUT_COST = 1e9  # of a step that runs whole, if there is nothing to save
REMOTE_COST = 1e8  # a cheaper job is done before a worker could answer
LOCAL_JOBS = 30  # A search that costs less than so many does not pay for a cluster's start.

Collect: TypeAlias = Callable[..., None]  # takes the parts of what a kernel found


class TimeIsUpError(Exception):
    pass


class Answer(NamedTuple):
    tasks: range
    outcome: Outcome | None  # None if the range was lost
    seconds: float = 0.0


class Pool(Protocol):
    @property
    def threads(self) -> int:
        """How many threads share one range."""

    @property
    def slots(self) -> int:
        """The ranges that run at one time."""

    @property
    def shortest(self) -> float:
        """The seconds that a range must take, for its overhead to be small."""

    def has_room(self, job: Job) -> bool: ...
    def start(self, step: Step, tasks: range, bound: int) -> None: ...

    def answers(self) -> list[Answer]:
        """The answers that have come. It waits a moment at most, unless it does the work itself."""

    def overdue(self) -> range | None:
        """A range that is so late that it is worth starting a second time."""

    def abandon(self) -> None:
        """Gives up the ranges in hand, so that no answer to them comes later."""


class Cluster(Pool, Protocol):
    def greet(self, listen: Callable[[], None]) -> None:
        """The first call waits a little for the workers that are there at the start."""


class _Threads:
    """The pool of this process: one range at a time, on all its threads."""

    slots, shortest = 1, SHORTEST_SECONDS

    def __init__(self, search: Callable[[Step, range, int], Outcome]) -> None:
        self._search, self.threads = search, get_threads()
        self._next: tuple[Step, range, int] | None = None

    def has_room(self, job: Job) -> bool:
        return self._next is None

    def start(self, step: Step, tasks: range, bound: int) -> None:
        self._next = step, tasks, bound

    def answers(self) -> list[Answer]:
        assert self._next is not None
        (step, tasks, bound), self._next = self._next, None
        step.job.built()
        start, outcome = time.monotonic(), self._search(step, tasks, bound)
        return [Answer(tasks, outcome, time.monotonic() - start)]

    def overdue(self) -> None:
        return None

    def abandon(self) -> None:
        self._next = None


class Runner:
    def __init__(self, outer: Runner | None = None) -> None:
        """A search inside another one shares the checkpoint, cluster and listeners of that."""
        self.journal: Journal | None = outer.journal if outer else None
        self.cluster: Cluster | None = outer.cluster if outer else None
        self.deadline = inf  # on the monotonic clock
        self.longest: float = outer.longest if outer else UNSAVED_SECONDS  # of a range
        self.listeners: list[Callable[[], None]] = list(outer.listeners) if outer else []
        self.inner_effort = 0.0  # of the searches inside this one
        self.is_previewing = self._is_paused = False
        self.finished = self.in_hand = 0.0  # the estimates of the steps that are done, or in part
        self.recalled = 0  # the steps that the journal has answered

    def listen(self) -> None:
        """Long work calls this some times a second. It raises when the time is up."""
        if not self._is_paused:
            if self.deadline < inf and time.monotonic() >= self.deadline:
                raise TimeIsUpError
            for listener in self.listeners:
                listener()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Suspends the timeout, for work that must end even though the time is up."""
        before, self._is_paused = self._is_paused, True
        try:
            yield
        finally:
            self._is_paused = before

    def _cluster_for(self, job: Job) -> Pool | None:
        if job.estimate < max(REMOTE_COST, LOCAL_JOBS * REMOTE_COST - self.finished):
            return None
        if self.cluster is not None:
            self.cluster.greet(self.listen)
        return self.cluster

    def task_count(self, job: Job) -> int:
        """The number of the job's tasks. Its kernel is built only where they will run."""
        if self.journal is not None and job.task_count is None:
            job.task_count = self.journal.task_count(job)
        while job.task_count is None:
            if (cluster := self._cluster_for(job)) is None:
                job.built()
            else:
                cluster.has_room(job)
                cluster.answers()
                self.listen()
        return job.task_count

    def _preview(self, step: Step, found: object, collect: Collect) -> None:
        """Reports a word that may yet lose to another. It is saved, but steers nothing."""
        if step.stop_weight is not None:
            self.is_previewing = True
            try:
                with self.paused():
                    collect(*unpacked(step.job.field, found))
            finally:
                self.is_previewing = False

    def _search(self, step: Step, tasks: range, bound: int, collect: Collect) -> Outcome:
        """Searches a range of tasks in this process."""
        job, before, each = step.job, self.in_hand, step.cost / len(step.tasks)
        kernel = job.built()

        def listener(share: float) -> None:
            self.in_hand = before + each * max(0, share * kernel.task_count - tasks.start)
            self.listen()

        try:
            return job.search(tasks, bound, step.stop_weight, listener)
        except BaseException:
            if kernel.rank is not None:
                self._preview(step, job.found(), collect)
            raise

    def _size(self, step: Step, pool: Pool, left: int) -> int:
        """The size of the next range.

        Tasks may be empty for long stretches, so their mean cost counts too.

        Towards the end the ranges shrink, so that the workers finish together.
        """
        rate, waiting = step.job.rate, (self.deadline - time.monotonic()) / 8
        seconds = max(pool.shortest, min(self.longest, waiting))
        if rate.tasks:
            effort = max(rate.effort / rate.tasks, rate.last_effort)
        else:
            effort = step.cost / len(step.tasks)
        per_second = (rate.speed or USUAL_SPEED * pool.threads) / max(effort, 1)
        size = min(seconds * per_second, max(seconds * per_second / GROWTH, GROWTH * rate.tasks))
        if pool.slots > 1:
            size = min(size, max(left / (2 * pool.slots), pool.shortest * per_second))
        return max(pool.threads, int(size))

    def _hand_out(self, step: Step, pool: Pool, outcome: Outcome, waiting: deque[range]) -> None:
        while pool.has_room(step.job):
            while waiting and (needed := outcome.missing(step, waiting[0])) != [waiting[0]]:
                waiting.popleft()
                waiting.extendleft(reversed(needed))
            if waiting:
                size, whole = self._size(step, pool, sum(map(len, waiting))), waiting.popleft()
                waiting.extendleft(filter(None, [whole[size:]]))
            elif again := pool.overdue():
                size, whole = len(again), again
            else:
                return
            pool.start(step, whole[:size], outcome.bound_for(step, whole))

    def _run_in_ranges(self, step: Step, collect: Collect) -> Outcome:
        """Runs a step in pieces. Every task that is still needed is waiting, or is in the pool."""
        job, journal = step.job, self.journal
        outcome = Outcome() if journal is None else journal.recall(step)
        job.rate.learn(outcome)
        self.recalled += bool(outcome.done)
        cluster, waiting = self._cluster_for(job), deque(outcome.missing(step))
        pool = cluster or _Threads(partial(self._search, collect=collect))
        try:
            while outcome.missing(step):
                self.in_hand = step.cost * outcome.size / len(step.tasks)
                self.listen()
                self._hand_out(step, pool, outcome, waiting)
                for tasks, new, seconds in pool.answers():
                    if new is None:
                        waiting.appendleft(tasks)
                        continue
                    job.rate.learn(new, seconds)
                    new = new.stored(job.field) if journal is not None and not cluster else new
                    rank, outcome = outcome.rank, outcome.merged(step, new)
                    # An answer is left out whole if a part of it came before, from another cut.
                    waiting.extendleft(reversed(outcome.missing(step, tasks)))
                    if journal is not None:
                        journal.note(step, outcome)
                    if outcome.rank != rank:
                        self._preview(step, outcome.found[0], collect)
        finally:
            pool.abandon()
        return outcome

    def run(self, step: Step, collect: Collect) -> Outcome:
        """Runs a step, and gives `collect` what was found, in one call or several."""
        if step.cost < UNCUT_COST and self.journal is None and not self._cluster_for(step.job):
            outcome = self._search(step, step.tasks, step.bound, collect)
        else:
            outcome = self._run_in_ranges(step, collect)
        for found in outcome.found:
            collect(*unpacked(step.job.field, found))
        self.finished, self.in_hand = self.finished + step.cost, 0.0
        return outcome
