"""Lower bounds from other codes, each of which has a search of its own."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from functools import partial
from math import inf
from typing import Protocol, TypeAlias

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._kernels.codes.lifts import LiftSearch
from .._rings.base import Dense
from .._rings.sparse import Sparse, spread_rows
from ._bounds import Bounds, Inner, Lift, Method, Slices
from ._code import Code
from ._costs import CALL_COST
from ._jobs import Job
from ._listing import Listing
from ._symmetry import Group
from ._syndrome_maps import Image

LIFT_COST = 2e4  # of one word with no slack
GROWTH = 10  # of the cost of lifting, with each unit of weight, until that is measured


class Planning(Protocol):
    bounds: Bounds
    group: Group

    @property
    def spent(self) -> float: ...
    def costs(self, weight: int) -> tuple[float, float]: ...
    def advance(self) -> None: ...


NewPlanner: TypeAlias = Callable[[Bounds, Group], Planning]


class Relaxation(Method):
    """Each word that counts has an image, no heavier, that counts in one of the other codes."""

    is_scouted = True

    def __init__(
        self, bounds: Bounds, parts: Sequence[tuple[Group, Lift]], plan: NewPlanner
    ) -> None:
        super().__init__(bounds)
        self._plan = plan
        self._planners = [plan(Inner(group.code, bounds, lift), group) for group, lift in parts]

    def _open_planners(self) -> list[Planning]:
        for planner in self._planners:
            assert isinstance(planner.bounds, Inner)
            planner.bounds.follow()
        self.bounds.prove(min(min(one.bounds.lower, one.bounds.upper) for one in self._planners))
        return [planner for planner in self._planners if not planner.bounds.is_settled]

    @property
    def reach(self) -> int:
        """The other codes cannot prove more than this."""
        return min(planner.bounds.upper for planner in self._planners)

    def costs(self, weight: int) -> tuple[float, float]:
        planners = self._open_planners() if self.reach > self.bounds.lower else []
        costs = [one.costs(min(weight, one.bounds.heaviest)) for one in planners] or [(0, inf)]
        total, first = sum(total for total, _ in costs), min(first for _, first in costs)
        return total if weight < self.reach else inf, first

    def _slices(self, weight: int) -> Slices:
        if planners := self._open_planners():
            self._advance(min(planners, key=lambda one: (one.bounds.lower, one.spent)))
            self._open_planners()
        yield from ()

    def _advance(self, planner: Planning) -> None:
        before = planner.spent
        planner.advance()
        self.spent += planner.spent - before


def _lightest_above(code: Code, image: Image) -> Array:
    """For each place, a position above it that has the fewest checks."""
    order = np.lexsort((np.diff(code.sparse_checks.T.starts), image.places))
    return order[np.searchsorted(image.places[order], np.arange(image.code.n))]


def _lifted(code: Code, positions: Array, word: Dense) -> Dense | None:
    column = spread_rows(word.T, positions, code.n)
    is_word = code.sparse_checks.times(column).is_zero()
    return column.T if is_word and not (column.T @ code.logical_columns).is_zero() else None


class Lifting(Relaxation):
    """Searches an image of _syndrome_maps.py, and past its distance goes on by codes/lifts.pyx.

    A word of weight w lies above a word of weight w or less. So if none of those lifts, the
    distance is more than w.
    """

    def __init__(self, bounds: Bounds, images: Sequence[Image], plan: NewPlanner) -> None:
        code = bounds.code
        lifts = (partial(_lifted, code, _lightest_above(code, image)) for image in images)
        super().__init__(
            bounds, list(zip((Group(x.code) for x in images), lifts, strict=True)), plan
        )
        self._images, self._can_list = images, True
        self._measured: tuple[int, float, float] | None = None  # a weight, its cost, the growth

    @property
    def loses_nothing(self) -> bool:
        """As far as can be seen: the lightest word of the images was lifted."""
        return self.reach >= self.bounds.upper

    def _lifting_cost(self, weight: int) -> float:
        known, cost, growth = self._measured or (self.reach, 3 * self.spent, GROWTH)
        return cost * growth ** min(weight - known, 50) if self._can_list else inf

    def costs(self, weight: int) -> tuple[float, float]:
        total, first = super().costs(min(weight, self.reach - 1))
        if weight >= self.reach:
            total += self._lifting_cost(weight) + (0 if self._measured else GROWTH * total)
        return total, first if first < inf else self._lifting_cost(self.bounds.lower)

    def _slices(self, weight: int) -> Slices:
        if self.reach > self.bounds.lower:
            yield from super()._slices(weight)
            return
        weight, before = self.bounds.lower, self.spent
        try:
            for image, planner in zip(self._images, self._planners, strict=True):
                words = yield from self._list(planner, weight)
                yield from self._lift(image, words, weight)
        except (LimitError, OverflowError):
            self._can_list = False
            return
        if not self.bounds.is_settled:
            self.bounds.prove(weight + 1)
            cost = self.spent - before
            growth = max(3, cost / self._measured[1]) if self._measured else GROWTH
            self._measured = weight, cost, growth
            if weight < self.bounds.heaviest:  # the same words may have a lightest one above them
                yield from self._lift(image, words, weight + 1)

    def _list(self, searched: Planning, weight: int) -> Generator[None, None, Sparse]:
        inner, group = searched.bounds, searched.group
        listing = Listing(inner.code, min(inner.lower, inner.upper), weight, inner.runner)
        planner = self._plan(listing, group)
        while not listing.is_settled:
            self._advance(planner)
            yield
        listing.words.close_under(group.generators)
        return listing.words.matrix()

    def _lift(self, image: Image, words: Sparse, weight: int) -> Slices:
        bounds, code, H = self.bounds, self.bounds.code, self.bounds.code.sparse_checks
        above = np.flatnonzero(image.places < image.code.n)
        ones = code.field.matrix(np.ones((1, len(above)), np.uint8))
        fibres = Sparse((code.n, image.code.n), above, image.places[above], ones).T
        estimate = LIFT_COST * float((GROWTH ** (weight - np.diff(words.starts) + 0.0)).sum())
        arguments = H, H.T, code.logical_columns, fibres, image.places, words, weight, estimate
        job = Job(LiftSearch, code.field, arguments, estimate)
        self.spent += CALL_COST + 500 * words.count
        yield from self._run(job, lambda found: bounds.offer_supports(found, H), weight)
