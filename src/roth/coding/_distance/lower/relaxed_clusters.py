"""The method for long searches on sparse binary checks: _kernels/codes/relaxed_clusters.pyx."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from ...._arithmetic.scalars import Array
from ...._kernels.codes.relaxed_clusters import (
    HEAVIEST_COLUMN,
    WIDEST_CHECK,
    RelaxedClusterSearch,
    node_cycles,
)
from ...._linalg.pivoting import others
from ...._rings.sparse import Sparse, Stored, as_indices
from ..._proofs.steps import Step
from ..._running.jobs import Job
from ..._symmetry.orbits import orbits_with
from ..automorphisms import by_orbits
from ..bounds import Bounds
from ..light_sums import shortest_trivial_words, with_light_sums
from ..listing import Listing, can_list
from ..method import Facts, Slices
from .clusters import Clusters
from .shortening import Shortening, find_shortening

LONGEST = 2**13  # of a code. A node costs as much as all the checks, so a longer one gains little.
HEAVIEST_TRIVIAL = 24  # of a trivial word, half of which a cluster may come to hold
SHORTENING_COST = 3e8  # of a step that is worth a look at the light columns
TOLL = 2**43  # of a position. What breaks the ties adds up to less in any word.


def fits(H: Sparse) -> bool:
    if H.ring.order > 2 or not H.count or max(H.shape) > LONGEST:
        return False
    widest, heaviest = np.diff(H.starts).max(), np.bincount(H.j).max()
    return bool(widest <= WIDEST_CHECK and heaviest <= HEAVIEST_COLUMN)


class RelaxedClusters(Clusters):
    """A node costs several times as much as in `Clusters`, and there are far fewer.

    A word must have two positions or more. Heavy columns come first in every choice. Their branches
    are the cheapest, and the others then run with those positions banned.
    """

    least_telling_cost = 3e7  # Below that, the cost is mostly that of batches that are not full.

    def __init__(
        self, bounds: Bounds, orbits: Array, H: Stored, facts: Facts | None = None
    ) -> None:
        """With the facts, a long search may leave the light columns to a search of their own."""
        super().__init__(bounds, orbits, H)
        self._given, self._facts, self._isometries = self._H, facts, bounds.isometries(True)
        self._H = richer if fits(richer := with_light_sums(self._H)) else self._H
        self._growth *= 0.7
        self._start_outside(None)
        self._measured = [(2, float(node_cycles(self._H.count) * len(self._starts)))]
        self._setup += 100 * len(self._starts) * bounds.code.n

    def _start_outside(self, shortening: Shortening | None) -> None:
        code, orbits = self.bounds.code, self._orbits
        met = None if shortening is None else others(shortening.positions, code.n)
        degrees = np.bincount(self._H.j, minlength=code.n)
        self._order, self._starts = by_orbits(orbits, code, -degrees[orbits], met=met)
        self._shortening = shortening
        vars(self).pop("_arguments", None)

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[None]:
        H, bounds = facts.sparse_checks, facts.bounds
        may_apply = facts.is_long and bounds.lightest > 1 and H is not None and fits(H)
        return [None] * (may_apply and (bounds.stop_weight is not None or can_list(bounds)))

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        assert facts.sparse_checks is not None
        is_listing = facts.bounds.stop_weight is None
        return cls(facts.bounds, facts.orbits, facts.sparse_checks, None if is_listing else facts)

    def is_outdated(self, facts: Facts) -> bool:
        return self._orbits is not facts.orbits or self._given is not facts.sparse_checks

    @cached_property
    def _tolls(self) -> Array:
        """Of two words of one weight, the search keeps that with the lighter, later columns.

        Every isometry that is used must keep the tolls, and the starts may come from fewer.
        """
        degrees = np.bincount(self._H.j, minlength=(n := self.bounds.code.n))
        orbits = reduce(orbits_with, (M.j for M in self._isometries), self._orbits)
        return TOLL + degrees[orbits] * n - orbits

    @cached_property
    def _trivial(self) -> Sparse:
        """Light words that do not count."""
        code = self.bounds.code
        if (known := code.trivial_words or code.stabilizers) is None:
            found, cost = shortest_trivial_words(self._given, code.logical_columns, self._tolls)
            self.spent += cost
            return found
        light = np.flatnonzero(np.diff((S := Sparse.of(known)).starts) <= HEAVIEST_TRIVIAL)
        return with_light_sums(S.picked_rows(light))

    @cached_property
    def _arguments(self) -> tuple[Any, ...]:
        """Those of the kernel, with the positions in the order of the search."""
        order, labels = self._order, self.bounds.code.logical_columns.picked_rows(self._order)
        H, trivial = self._H.picked_columns(order), self._trivial.picked_columns(order)
        pairs, images, ranks = self._find_roots(H, self._isometries)
        tolls = as_indices(self._tolls[order])
        return H, H.T, labels, trivial, trivial.T, tolls, images, ranks, pairs.i, pairs.j

    def _weights(self, last: int) -> range:
        """Those that are searched in turn. Every other one is enough, if they end at the last."""
        step = max(2, self.bounds.congruence.modulus)
        return range(self.bounds.lower + (last - self.bounds.lower) % step, last + 1, step)

    def _next_weight(self, last: int) -> int:
        """The steps that only learn the cost have the parity of those that are needed."""
        first, known = self._weights(last).start, self._measured[-1][0]
        return min(first, known + 2 - (first - known) % 2)

    def _job(self, weight: int, estimate: float) -> Job:
        arguments = *self._arguments, weight, estimate
        return Job(RelaxedClusterSearch, self.bounds.code.field, arguments, estimate)

    def _search(self, weight: int) -> Slices:
        if self._facts and self._cost(weight) > SHORTENING_COST:
            (found, cost), self._facts = find_shortening(self._facts, self._given), None
            self.spent += cost
            if found:
                self._start_outside(found)
        if part := self._shortening:
            before = part.spent
            for _ in part.rule_out(weight):
                self.spent, before = self.spent + part.spent - before, part.spent
                yield
            if weight <= self.bounds.heaviest and not part.has_ruled_out(weight):
                self._start_outside(None)
        if weight <= self.bounds.heaviest:
            yield from super()._search(weight)

    def _prove(self, lower: int) -> None:
        """A list gets back the words that the kernel has dropped for the sake of others."""
        if isinstance(listing := self.bounds, Listing):
            permutations = [M.j for M in self._isometries]
            listing.close_under(permutations, self._trivial, lower - 1)
            listing.rule = self._rule()
        super()._prove(lower)

    def _rule(self) -> Step:
        return self.bounds.symmetric(Step("relaxation", [self._trivial]), for_pairs=True)

    def proof(self, most: int) -> Step:
        step = self._rule()
        if self._shortening and self._shortening.has_ruled_out(most):
            step = self._shortening.proof(most, self.bounds.code.n, step)
        return self.bounds.on_checks(self._H, step)
