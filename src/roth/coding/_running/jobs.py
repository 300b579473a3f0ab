"""The work of a search as plain data, which threads, checkpoints and Dask all share.

A job is a kernel with its arguments, and has numbered tasks. A step is the range of them that the
planner asks for at one time. An outcome says which of those are done, and what they found. It is
the same however the step is cut, and in whatever order the pieces come
(_kernels/codes/parallel_search.pyx).
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from ..._api.documents import DamagedError
from ..._api.over import domain_of
from ..._kernels.codes.parallel_search import MOST_INDICES, ParallelSearch
from ..._rings.finite import FiniteField
from ..._rings.sparse import Sparse
from ..._rings.word_matrices import WordMatrix
from .packing import as_text, digest, packed, unpacked

Found: TypeAlias = Sequence[Any]  # what a kernel's found() gives; the parts may be packed


def _lowered(value: Any) -> Any:
    if isinstance(value, WordMatrix):
        return value.data
    return value.rows if isinstance(value, Sparse) else value


class Job:
    def __init__(
        self, kernel: type[Any], field: FiniteField, arguments: Sequence[Any], estimate: float
    ) -> None:
        """The kernel is a `ParallelSearch`, or acts like one. The estimate is in cycles.

        Floats are rounded, so that the job is the same where a logarithm differs in its last bit.
        """
        self.kernel, self.field, self.estimate = kernel, field, estimate
        self.arguments = [float(f"{x:.5g}") if isinstance(x, float) else x for x in arguments]
        self.task_count: int | None = None  # until the kernel is built, here or elsewhere
        self.rate = Rate()
        self._built: Any = None

    @cached_property
    def parts(self) -> list[tuple[str, Any]]:
        """Each argument, packed, after its digest."""
        return [(digest(part), part) for part in packed(self.field, self.arguments)]

    @cached_property
    def key(self) -> str:
        """Two jobs with one key have the same tasks, in one version of roth."""
        names = [self.kernel.__name__, repr(domain_of(self.field))]
        return digest(names + [name for name, _ in self.parts])[:32]

    def confirm(self, task_count: int) -> None:
        if self.task_count not in (None, task_count):
            raise DamagedError(
                "the work was begun by another build of roth, which cut it otherwise"
            )
        self.task_count = task_count

    def built(self) -> Any:
        """The kernel, with its tables."""
        if self._built is None:
            is_compiled = issubclass(self.kernel, ParallelSearch)
            built = self.kernel(*(map(_lowered, self.arguments) if is_compiled else self.arguments))
            self.confirm(built.task_count)
            self._built = built
        return self._built

    def search(
        self, tasks: range, bound: int, stop_weight: int | None, listener: Callable[[float], None]
    ) -> Outcome:
        kernel = self.built()
        kernel.search(tasks.start, tasks.stop, bound, stop_weight, listener)
        is_empty = not kernel.listed and kernel.rank is None and bound > 0
        found = () if is_empty else (self.found(),)
        return Outcome(
            ((tasks.start, tasks.stop),), kernel.effort, kernel.rank, found, kernel.listed
        )

    def found(self) -> Found:
        """What the last search in this process found, even if it was interrupted."""
        return self.field.call_kernel(self.built().found)


class Rate:
    """What the tasks of a job have cost so far."""

    def __init__(self) -> None:
        self.tasks = self.effort = 0
        self.last_effort = 0.0  # of a task, in the range that came back last
        self.speed: float | None = None  # in cycles a second, of one range

    def learn(self, outcome: Outcome, seconds: float = 0.0) -> None:
        if count := outcome.size:
            self.tasks, self.effort = self.tasks + count, self.effort + outcome.effort
            self.last_effort = outcome.effort / count
        if seconds > 1e-3 and outcome.effort:
            self.speed = outcome.effort / seconds


class Step(NamedTuple):
    """A range of tasks, which seek the lightest word below `bound` and stop at `stop_weight`.

    With `stop_weight` None, it lists all those words. With the bound 0, its kernel counts.
    """

    job: Job
    tasks: range
    bound: int
    stop_weight: int | None
    cost: float  # an estimate


class Outcome(NamedTuple):
    done: tuple[tuple[int, int], ...] = ()  # ranges that rise, and do not touch
    effort: int = 0
    rank: tuple[int, int] | None = None  # of the lightest word: its weight and its task
    found: tuple[Found, ...] = ()
    listed: int = 0  # the size of a list

    @property
    def size(self) -> int:
        return sum(end - first for first, end in self.done)

    def useful_end(self, step: Step) -> int:
        """The end of the tasks that matter. After a word that stops the search, none does."""
        if self.rank is None or self.rank[0] > (step.stop_weight or 0):
            return step.tasks.stop
        return self.rank[1] + 1

    def missing(self, step: Step, among: range | None = None) -> list[range]:
        """The tasks that are still needed: all, or those in a range."""
        among = step.tasks if among is None else among
        ends = [among.start, *(x for pair in self.done for x in pair), among.stop]
        first, last = among.start, min(among.stop, self.useful_end(step))
        pairs = zip(ends[::2], ends[1::2], strict=True)
        return list(filter(None, (range(max(a, first), min(b, last)) for a, b in pairs)))

    def bound_for(self, step: Step, tasks: range) -> int:
        """The bound for these tasks. An equal word wins only if it comes from an earlier task."""
        if self.rank is None:
            return step.bound
        return min(step.bound, self.rank[0] + (tasks.start < self.rank[1]))

    def stored(self, field: FiniteField) -> Outcome:
        """Returns the outcome with its findings as text."""
        found = tuple([as_text(part) for part in packed(field, one)] for one in self.found)
        return self._replace(found=found)

    def merged(self, step: Step, other: Outcome) -> Outcome:
        """Adds the outcome of one more range, unless any of its tasks was counted before."""
        ((first, end),), done = other.done, list(self.done)
        at = bisect_left(done, (first, 0))
        if (at and done[at - 1][1] > first) or (at < len(done) and done[at][0] < end):
            return self
        if at < len(done) and done[at][0] == end:
            end = done.pop(at)[1]
        if at and done[at - 1][1] == first:
            first = done.pop(at := at - 1)[0]
        done.insert(at, (first, end))
        if (listed := self.listed + other.listed) > MOST_INDICES:
            raise OverflowError("there are too many words to list")
        rank, found = self.rank, self.found + other.found
        if not step.bound and self.found:
            (a,), (b,) = unpacked(step.job.field, found)
            found = ([as_text(packed(step.job.field, a + b))],)
        elif other.rank is not None:
            is_better = rank is None or other.rank < rank
            rank, found = (other.rank, other.found) if is_better else (rank, self.found)
        return Outcome(tuple(done), self.effort + other.effort, rank, found, listed)
