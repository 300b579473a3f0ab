"""A search through one code or two, which keeps the time and shows its progress."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from math import inf

from ..._rings.base import Dense
from .._proofs.steps import Step
from .._running.options import Options
from .._running.packing import digest, packed
from .._running.runner import Runner, TimeIsUpError
from .._running.search_progress import SearchProgress
from .automorphisms import Automorphisms
from .bounds import Bounds
from .listing import Listing, Words, check_symbols
from .planner import Planner
from .problem import Problem


class _Run(ABC):
    """The loop over the planners' slices."""

    def __init__(self, options: Options, runner: Runner | None) -> None:
        self.options, self.runner = options, runner or Runner(options.outer)
        self.lead = 0.0  # the seconds that it takes to go through the steps of a checkpoint
        self.has_ended = False
        self._planners: list[Planner] = []

    def _open_planners(self) -> list[Planner]:
        return [planner for planner in self._planners if not planner.bounds.is_settled]

    @property
    def _spent(self) -> float:
        return sum(planner.spent for planner in self._planners)

    @abstractmethod
    def _status(self) -> str: ...

    def run(self, progress: bool) -> None:
        display, is_upper = SearchProgress(self.runner, self._line), self.options.goal == "upper"
        with suppress(TimeIsUpError), display.running(progress, self.options.deadline(self.lead)):
            while planners := self._open_planners():
                self.runner.listen()
                if self._spent > self.options.budget:
                    break
                min(planners, key=lambda x: (0 if is_upper else x.bounds.lower, x.spent)).advance()
            self.has_ended = not planners
        if self.options.outer is not None:
            self.options.outer.inner_effort += self._spent

    def run_to_end(self, what: str) -> None:
        """For a search whose bounds are of no use until it has ended."""
        self.run(self.options.progress)
        if not self.has_ended:
            raise self.options.out_of_time(what)

    def _line(self, display: SearchProgress) -> str:
        if self.options.goal != "upper":
            left = sum(planner.left for planner in self._planners if not planner.bounds.is_settled)
            return self._status() + display.outlook(self._spent, left)
        now, end = time.monotonic(), self.runner.deadline
        return self._status() + display.said(now - self.options.start, end - now, end - now)


class Search(_Run):
    """A search for the lightest word in one code, or in the two sides of a CSS code.

    The bounds hold at every moment, so they can be read after an interrupt.
    """

    def __init__(
        self,
        codes: Sequence[Problem],
        groups: Sequence[Automorphisms],
        options: Options,
        runner: Runner | None = None,
    ) -> None:
        """The two sides of a CSS code share one group."""
        super().__init__(options, runner)
        self._group, self._rejected = groups[0], (options.at_least or 1) - 1
        self._group.has_two_sides = len(codes) == 2 and groups[0] is groups[1]
        ceiling = None if options.goal == "exact" or options.at_least is None else self._rejected
        self.known = 1, codes[0].n  # bounds from a checkpoint, which steer nothing
        self._bounds = [Bounds(code, self._rejected, self.runner, ceiling) for code in codes]
        self._planners = [
            Planner(bounds, group, options.seed, options.goal == "upper")
            for bounds, group in zip(self._bounds, groups, strict=True)
        ]

    @property
    def plan(self) -> str:
        """A digest of the options and symmetries that steer the search. Ask before it has run."""
        options, group = self.options, self._group
        symmetry = packed(group.code.field, [group.orbits, *group.generators])
        choices = [options.goal, str(options.at_least), str(options.seed), len(self._bounds)]
        return digest([choices, symmetry])[:32]

    def begin_with(self, lower: int, upper: int) -> None:
        """Starts from the bounds of an earlier search, whose word the caller keeps."""
        for bounds in self._bounds:
            bounds.upper = min(bounds.upper, upper)
            # It is not rounded up, since the earlier proof goes only so far.
            bounds.prove(bounds.congruence.at_most(lower), None)

    @property
    def lightest(self) -> tuple[int, Dense]:
        """The lightest word so far, after the number of the code that it is in."""
        words = [(i, bounds.word) for i, bounds in enumerate(self._bounds) if bounds.word]
        if not self.has_ended:
            words += [(i, bounds.early) for i, bounds in enumerate(self._bounds) if bounds.early]
        return min(words, key=lambda pair: self._bounds[pair[0]].code.weight(pair[1]))

    def weight(self, number: int, word: Dense) -> int:
        return self._bounds[number].code.weight(word)

    @property
    def upper(self) -> int:
        return min(bounds.upper for bounds in self._bounds)

    @property
    def lower(self) -> int:
        lowers = [bounds.lower for bounds in self._bounds]
        return min(self.upper, max(lowers) if self._group.exchange else min(lowers))

    def proof(self, lower: int) -> Step:
        """For a bound of at most `lower`, and above any that it began with."""
        if lower > 1 and self._group.exchange:
            kept = max(range(len(self._bounds)), key=lambda i: self._bounds[i].lower)
            return Step("exchange", [kept, self._group.exchange], [self._bounds[kept].proof(lower)])
        parts = [bounds.proof(lower) for bounds in self._bounds]
        return Step("both", (), parts) if lower > 1 and parts[1:] else parts[0]

    def _open_planners(self) -> list[Planner]:
        for bounds in self._bounds:
            bounds.upper = self.upper
        if self._group.exchange and self._planners[1:]:
            self._planners = [max(self._planners, key=lambda planner: planner.bounds.lower)]
        return [] if self.upper <= max(self._rejected, self.known[0]) else super()._open_planners()

    def _status(self) -> str:
        upper = min(self.weight(*self.lightest), self.known[1])
        return f"{max(self.lower, self.known[0])} <= d <= {upper}"


class _Lister(_Run):
    def __init__(
        self, group: Automorphisms, distance: int, up_to: int, options: Options, runner: Runner
    ) -> None:
        super().__init__(options, runner)
        self.listing = Listing(group.code, distance, up_to, runner)
        self._planners = [Planner(self.listing, group, 0)]

    def _status(self) -> str:
        return f"listing the words of weight {self.listing.lower} to {self.listing.heaviest}"


def distance_up_to(group: Automorphisms, up_to: int, options: Options) -> int:
    """The distance of the group's code, or a greater weight than `up_to` if it is more."""
    search = Search([group.code], [group], options)
    search._bounds[0].ceiling = up_to
    search.run_to_end("the lightest words were found")
    return search.lower


def list_words(group: Automorphisms, up_to: int | None, runner: Runner, options: Options) -> Words:
    """The words of the group's code, up to that weight or else the distance."""
    code = group.code
    if code.first_word() is None:
        return Words(code.field, code.n)
    group.forget_bare_orbits()
    search = Search([code], [group], options, runner)
    if up_to is not None:
        search._bounds[0].ceiling = min(up_to, code.n)
    search.run_to_end("the lightest words were found")
    up_to = search.upper if up_to is None else min(up_to, code.n)
    lister = _Lister(group, search.lower, up_to, options, runner)
    try:
        lister.run_to_end("all the words were listed")
    except OverflowError:
        check_symbols(inf)
    lister.listing.words.close_under(group.generators)
    return lister.listing.words
