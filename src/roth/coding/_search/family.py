"""What a search needs to know of a family of codes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import Any, TypeAlias

from ..._api.context import Context
from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._kernels.families.screens import MOST_TASKS, Screen
from ..._rings.finite import FiniteField
from .._running.jobs import Job

Member: TypeAlias = tuple[int, ...]  # the numbers by which a kernel names a code
LONGEST = 4096
MOST_MEMBERS = 2**38  # of a part that is listed, before its symmetries are taken out


def check_searched_length(n: int) -> None:
    if n > LONGEST:
        raise LimitError(f"codes of length {n:,} are past the limit of {LONGEST:,} for a family")


class Part(ABC):
    """Members that take their steps together, such as the bicycles on one group."""

    table_cost = inf  # of listing the members; infinite if they can only be drawn at random
    step_share = 8  # A later step adds so small a part to the work, since a timeout loses it.
    most_tasks = MOST_TASKS  # of one step

    @abstractmethod
    def screen_at(self, task: int) -> KernelPart:
        """The members that the step from this task on goes through."""


class KernelPart(Part):
    """The members that one kernel goes through."""

    kernel: type[Screen]
    field: FiniteField
    walk_budget: float  # the cycles in which the kernel tries to throw a member out

    def screen_at(self, task: int) -> KernelPart:
        return self

    @abstractmethod
    def _arguments(self, settings: list[Any], is_listed: bool) -> list[Any]:
        """Those of the kernel, without its tables."""

    @abstractmethod
    def _make_tables(self) -> Sequence[Array]: ...

    @abstractmethod
    def recipe(self, member: Member) -> str: ...

    @cached_property
    def _tables(self) -> Sequence[Array]:
        return self._make_tables()

    def free_tables(self) -> None:
        vars(self).pop("_tables", None)

    def job(self, bars: Array, seed: int, is_listed: bool, estimate: float) -> Job:
        arguments = self._arguments([bars, self.walk_budget, seed % 2**64], is_listed)
        arguments += self._tables if is_listed else ()
        return Job(self.kernel, self.field, arguments, estimate)


class Family(ABC):
    """A set of codes that `roth.coding.search` goes through without building them in Python."""

    _context: Context
    _lengths: Sequence[int]
    _given: dict[str, Any]  # the arguments that make it again

    @abstractmethod
    def _parts(self, n: int, seed: int) -> Sequence[Part]: ...

    def _spelled(self, name: str) -> str:
        return repr(self._given[name])

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={self._spelled(name)}" for name in self._given)
        return f"{type(self).__name__}({arguments})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self._given.values())
