"""Lower bounds from other codes, each of which has a search of its own."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from functools import partial
from math import inf
from typing import Self

import numpy as np

from ...._arithmetic.scalars import Array
from ...._errors import LimitError
from ...._kernels.codes.preimages import PreimageSearch
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, binary_sum, ones_at
from ..._proofs.steps import Step
from ..._running.jobs import Job
from ..automorphisms import Automorphisms
from ..bounds import Bounds, Inner
from ..costs import CALL_COST
from ..listing import Listing
from ..method import Facts, Method, NewPlanner, Part, Planning, Slices, SyndromeImage
from ..problem import Problem
from .syndrome_maps import combinations_for

PREIMAGE_COST = 2e4  # of one word with no slack
GROWTH = 10  # of the cost of the preimages, with each unit of weight, until that is measured


class Relaxation(Method):
    """Searches other codes, in one of which each word that counts has an image no heavier."""

    learns_its_cost = True

    def __init__(self, bounds: Bounds, parts: Sequence[Part], plan: NewPlanner) -> None:
        super().__init__(bounds)
        self._plan, self._are_factors = plan, False
        self._planners = [plan(Inner(group.code, bounds, back), group) for group, back in parts]

    @classmethod
    def applies_at_once(cls, facts: Facts) -> bool:
        return bool(facts.parts)

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        method = cls(facts.bounds, facts.parts, facts.new_planner)
        method._are_factors = facts.are_factors
        return method

    def leads(self, weight: int) -> bool:
        return self._are_factors

    def _open_planners(self) -> list[Planning]:
        for planner in self._planners:
            assert isinstance(planner.bounds, Inner)
            planner.bounds.follow()
        self._prove(min(min(one.bounds.lower, one.bounds.upper) for one in self._planners))
        return [planner for planner in self._planners if not planner.bounds.is_settled]

    @property
    def reach(self) -> int:
        """The greatest lower bound that the other codes could prove."""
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

    def proof(self, most: int) -> Step:
        parts = [planner.bounds.proof(most + 1) for planner in self._planners]
        if self._are_factors:
            return Step("product", self.bounds.code.factor_checks, parts)
        return Step("errors", (), parts)

    def _advance(self, planner: Planning) -> None:
        before = planner.spent
        planner.advance()
        self.spent += planner.spent - before


def _lightest_above(code: Problem, image: SyndromeImage) -> Array:
    """For each place, a position above it that has the fewest checks."""
    best, keys = (
        np.full(image.code.n + 1, np.iinfo(np.intp).max),
        np.diff(code.sparse_checks.T.starts),
    )
    np.minimum.at(best, image.places, keys * code.n + np.arange(code.n))
    return best[:-1] % code.n


def _plain_preimage(code: Problem, positions: Array, word: Dense) -> Dense | None:
    support = np.sort(positions[Sparse.of(word).j])
    checks, labels = (
        np.bincount(A.picked_rows(support).j) % 2
        for A in (code.sparse_checks.T, code.sparse_labels)
    )
    found = ones_at(code.field, (1, code.n), 0 * support, support)
    return found.dense() if labels.any() and not checks.any() else None


class Preimages(Relaxation):
    """Searches the images of syndrome_maps.py, and past their distance the words above theirs.

    A word of weight w lies above a word of weight w or less. So if none of those has a preimage
    of weight w (_kernels/codes/preimages.pyx), the distance is more than w.
    """

    needs_no_form = True

    def __init__(self, bounds: Bounds, images: Sequence[SyndromeImage], plan: NewPlanner) -> None:
        code = bounds.code
        backs = (partial(_plain_preimage, code, _lightest_above(code, image)) for image in images)
        super().__init__(
            bounds, list(zip((Automorphisms(x.code) for x in images), backs, strict=True)), plan
        )
        self._images, self._can_list, self._are_close = images, True, False
        self._measured: tuple[int, float, float] | None = None  # a weight, its cost, the growth
        self._looked_ahead, self._cost_ahead = 0, 0.0  # at that weight, above the lighter words
        self._rules: dict[Bounds, Step] = {}  # by which each image's words were last listed

    @classmethod
    def applies_at_once(cls, facts: Facts) -> bool:
        return bool(facts.images)

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        method = cls(facts.bounds, facts.images, facts.new_planner)
        method._are_close = facts.are_close
        return method

    def leads(self, weight: int) -> bool:
        """Sectors lose nothing for as long as their lightest word has a preimage of its weight."""
        is_listing = self.bounds.stop_weight is None
        return self._are_close and (is_listing or self.reach >= self.bounds.upper)

    def _preimages_cost(self, weight: int) -> float:
        known, cost, growth = self._measured or (self.reach, 3 * self.spent, GROWTH)
        return cost * growth ** min(weight - known, 50) if self._can_list else inf

    def costs(self, weight: int) -> tuple[float, float]:
        total, first = super().costs(min(weight, self.reach - 1))
        if weight >= self.reach:
            total += self._preimages_cost(weight) + (0 if self._measured else GROWTH * total)
        return total, first if first < inf else self._preimages_cost(self.bounds.lower)

    def _slices(self, weight: int) -> Slices:
        if self.reach > self.bounds.lower:
            yield from super()._slices(weight)
            return
        bounds, weight, before, lists = self.bounds, self.bounds.lower, self.spent, []
        for image, planner in zip(self._images, self._planners, strict=True):
            try:
                lists.append(words := (yield from self._list(planner, weight)))
            except (LimitError, OverflowError):
                if self._are_close and bounds.stop_weight is None:
                    raise  # The code itself has about as many words, or more.
                self._can_list = False
                return
            is_new = np.diff(words.starts) >= weight * (self._looked_ahead == weight)
            yield from self._search_above(image, words.picked_rows(np.flatnonzero(is_new)), weight)
        if bounds.is_settled:
            return
        self._prove(weight + 1)
        cost = self.spent - before + self._cost_ahead
        growth = max(3, cost / self._measured[1]) if self._measured else GROWTH
        self._measured, before = (weight, cost, growth), self.spent
        # The same words may have a lightest one above them. If not, the next step need not look.
        if weight < bounds.heaviest and bounds.stop_weight is not None:
            for image, words in zip(self._images, lists, strict=True):
                yield from self._search_above(image, words, weight + 1)
            self._looked_ahead = weight + 1
        self._cost_ahead = self.spent - before

    def proof(self, most: int) -> Step:
        parts = []
        for image, inner in zip(self._images, (x.bounds for x in self._planners), strict=True):
            is_easy = most < min(inner.lower, inner.upper)
            own = inner.proof(most + 1) if is_easy else self._rules[inner]
            parts.append(Step("image", [image.merging, image.labels.T], [own]))
        code, step = self.bounds.code, Step("images", [len(parts)], parts)
        if (rest := binary_sum(code.sparse_labels, *(x.labels for x in self._images))).count:
            step = Step("relabel", [combinations_for(code.sparse_checks.T, rest)], [step])
        return self.bounds.on_checks(code.sparse_checks, step, needs_labels=True)

    def _list(self, searched: Planning, weight: int) -> Generator[None, None, Sparse]:
        inner, group = searched.bounds, searched.group
        listing = Listing(inner.code, min(inner.lower, inner.upper), weight, inner.runner)
        planner = self._plan(listing, group)
        while not listing.is_settled:
            self._advance(planner)
            yield
        listing.words.close_under(group.generators)
        self._rules[inner] = listing.rule or listing.symmetric(Step("lift"))
        return listing.words.matrix()

    def _search_above(self, image: SyndromeImage, words: Sparse, weight: int) -> Slices:
        bounds, code, H = self.bounds, self.bounds.code, self.bounds.code.sparse_checks
        above = np.flatnonzero(image.places < image.code.n)
        fibres = ones_at(code.field, (code.n, image.code.n), above, image.places[above]).T
        estimate = PREIMAGE_COST * float((GROWTH ** (weight - np.diff(words.starts) + 0.0)).sum())
        arguments = H, H.T, code.logical_columns, fibres, image.places, words, weight, estimate
        job = Job(PreimageSearch, code.field, arguments, estimate)
        self.spent += CALL_COST + 500 * words.count
        yield from self._run(job, lambda found: bounds.offer_supports(found, H), weight)
