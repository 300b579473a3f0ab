"""A search through one code or two, which keeps the time and shows its progress."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal, TypeAlias, get_args

from .._arithmetic.scalars import seconds, shown, whole_number
from .._errors import InputError
from .._kernels.runtime.work import watch
from .._progress import StatusLine, duration
from .._rings.base import Matrix
from ._bounds import Bounds, Pace
from ._code import Code
from ._listing import Listing, Words, check_symbols
from ._pair_planner import planner_of
from ._planner import Planner
from ._symmetry import Group

Goal: TypeAlias = Literal["exact", "upper", "decide"]
GOALS = get_args(Goal)


@dataclass(frozen=True)
class Options:
    """The clock runs from when they are made."""

    goal: str = "exact"
    at_least: int | None = None
    timeout: float = inf
    seed: int = 0
    pace: Pace = field(default_factory=Pace)

    @classmethod
    def read(cls, goal: Any, at_least: Any, timeout: Any, seed: Any) -> Options:
        if not isinstance(goal, str) or goal not in GOALS:
            raise InputError(f"goal is {shown(goal)}; use 'exact', 'upper' or 'decide'")
        if goal == "upper" and timeout is None and at_least is None:
            raise InputError(
                "goal='upper' needs timeout=, or at_least=, to say when it should stop"
            )
        if goal == "decide" and at_least is None:
            raise InputError("goal='decide' needs at_least=, the distance to prove or refute")
        least = None if at_least is None else whole_number(at_least, "at_least", 0)
        return cls(goal, least, seconds(timeout), whole_number(seed, "seed", 0))


class _TimeIsUpError(Exception):
    pass


class _Run(ABC):
    """The loop over the planners' slices. Every kernel reports to it some times a second."""

    def __init__(self, options: Options) -> None:
        self._options, self._line, self._share = options, StatusLine(False), 0.0
        self._planners: list[Planner] = []
        self._is_running = False

    def _open_planners(self) -> list[Planner]:
        return [planner for planner in self._planners if not planner.bounds.is_settled]

    @abstractmethod
    def _status(self) -> str: ...

    @contextmanager
    def _watching(self) -> Iterator[None]:
        self._is_running, before = True, watch(lambda: self._listen(self._share))
        try:
            yield
        finally:
            watch(before)
            self._is_running = False

    def run(self, progress: bool) -> None:
        with StatusLine(progress) as self._line, suppress(_TimeIsUpError), self._watching():
            while planners := self._open_planners():
                self._listen(0)
                if self._options.goal == "upper":
                    min(planners, key=lambda planner: planner.spent).advance()
                else:
                    min(
                        planners, key=lambda planner: (planner.bounds.lower, planner.spent)
                    ).advance()

    def _listen(self, share: float) -> None:
        """`share` is that of the step in hand which is done."""
        options, self._share = self._options, share
        if self._is_running and options.pace.seconds >= options.timeout:
            raise _TimeIsUpError
        if self._line.is_due:
            in_hand = share * max(planner.slice_cost for planner in self._planners)
            left = sum(planner.left for planner in self._planners if not planner.bounds.is_settled)
            done = sum(planner.spent for planner in self._planners) + in_hand
            wait = options.pace.seconds_left(left - in_hand, done)
            if options.goal == "upper":
                wait = options.timeout - options.pace.seconds
            is_known = options.goal != "upper" or wait < inf
            self._line.show(self._status() + f", {duration(wait)} left" * is_known)


class Search(_Run):
    """For the lightest word in one code, or in the two sides of a CSS code.

    The bounds hold at every moment, so they can be read after an interrupt.
    """

    def __init__(self, codes: Sequence[Code], groups: Sequence[Group], options: Options) -> None:
        """The two sides of a CSS code share one group."""
        super().__init__(options)
        self._group, self._rejected = groups[0], (options.at_least or 1) - 1
        self._group.has_two_sides = len(codes) == 2 and groups[0] is groups[1]
        ceiling = None if options.goal == "exact" or options.at_least is None else self._rejected
        self._bounds = [Bounds(code, self._rejected, self._listen, ceiling) for code in codes]
        self._planners = [
            planner_of(bounds, group, options.seed, options.goal == "upper")
            for bounds, group in zip(self._bounds, groups, strict=True)
        ]

    @property
    def lightest(self) -> tuple[int, Matrix]:
        """The number of its code, and the word."""
        words = [(i, bounds.word) for i, bounds in enumerate(self._bounds) if bounds.word]
        return min(words, key=lambda pair: self._bounds[pair[0]].code.weight(pair[1]))

    @property
    def upper(self) -> int:
        return min(bounds.upper for bounds in self._bounds)

    @property
    def lower(self) -> int:
        lowers = [bounds.lower for bounds in self._bounds]
        return min(self.upper, max(lowers) if self._group.exchanges_sides else min(lowers))

    def _open_planners(self) -> list[Planner]:
        for bounds in self._bounds:
            bounds.upper = self.upper
        if self._group.exchanges_sides and self._planners[1:]:
            self._planners = [max(self._planners, key=lambda planner: planner.bounds.lower)]
        return [] if self.upper <= self._rejected else super()._open_planners()

    def _status(self) -> str:
        return f"{self.lower} <= d <= {self.upper}"


class _Lister(_Run):
    def __init__(self, group: Group, distance: int, up_to: int) -> None:
        super().__init__(Options())
        self.listing = Listing(group.code, distance, up_to, self._listen)
        self._planners = [Planner(self.listing, group, 0)]

    def _status(self) -> str:
        return f"listing the words of weight {self.listing.lower} to {self.listing.heaviest}"


def list_words(group: Group, up_to: int | None, progress: bool) -> Words:
    """Of the group's code, up to that weight or else the distance."""
    code = group.code
    if code.first_word() is None:
        return Words(code.field, code.n)
    group.forget_bare_orbits()
    search = Search([code], [group], Options())
    if up_to is not None:
        search._bounds[0].ceiling = min(up_to, code.n)
    search.run(progress)
    up_to = search.upper if up_to is None else min(up_to, code.n)
    lister = _Lister(group, search.lower, up_to)
    try:
        lister.run(progress)
    except OverflowError:
        check_symbols(inf)
    lister.listing.words.close_under(group.generators)
    return lister.listing.words
