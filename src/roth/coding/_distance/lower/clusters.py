"""The method for sparse checks: _kernels/codes/clusters.pyx, for one weight after another."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import exp, inf, log
from typing import Self

import numpy as np

from ...._arithmetic.scalars import Array
from ...._kernels.codes.clusters import MOST_POSITIONS, ClusterSearch
from ...._linalg.pivoting import others
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, Stored
from ..._proofs.steps import Step
from ..._running.jobs import Job
from ..automorphisms import by_orbits
from ..bounds import Bounds
from ..costs import CALL_COST
from ..method import Facts, Method, Slices
from .roots import MOST_PAIRS, PAIR_COST, Roots, find_roots

HEAVIEST_ROW = 64  # unless most checks are nearly as heavy
WIDEST_ROW = 1024  # in a code that is far longer still, as the faults of a circuit are
HEAVIEST_COLUMNS = 16  # on average
MOST_PADDED = 2**26  # entries of the kernel's lists, which are padded to the longest


def light_rows(H: Sparse) -> Array:
    """The checks that clusters grow along. There are none if the matrix is dense."""
    weights = np.diff(H.starts)
    usual = np.sort(weights)[-1 - np.count_nonzero(weights) // 2] if H.count else 0
    heaviest = max(HEAVIEST_ROW, min(WIDEST_ROW, H.shape[1] // 6))
    is_light = (weights > 0) & (weights <= min(heaviest, 4 * usual + 8))
    light, columns = np.flatnonzero(is_light), np.bincount(H.j[is_light[H.i]], minlength=1)
    is_sparse = (
        2 * len(light) > np.count_nonzero(weights)
        and columns.sum() <= HEAVIEST_COLUMNS * H.shape[1]
        and columns.max() * H.shape[1] <= MOST_PADDED
        and max(H.shape) < MOST_POSITIONS
    )
    return light if is_sparse else light[:0]


def clusters_of_errors(bounds: Bounds) -> Step:
    """The proof for a code over GF(4) that stands for one of pairs."""
    return Step("errors", (), [bounds.symmetric(Step("clusters", [3 * bounds.code.n]), 3)])


class Clusters(Method):
    """Grows supports from one position of each orbit, where some image of each word starts."""

    learns_its_cost = needs_no_form = True
    least_telling_cost = 0.0  # of a weight from which the growth is learnt

    def __init__(
        self, bounds: Bounds, orbits: Array, H: Stored, light: Array | None = None
    ) -> None:
        """`light` are some of the checks; by default all."""
        super().__init__(bounds)
        self._H, self._orbits = Sparse.of(H), orbits
        self._light = np.arange(H.shape[0]) if light is None else light
        self._order, self._starts = by_orbits(orbits, bounds.code)
        entries = int(np.diff(self._H.starts)[self._light].sum())
        branches = max(entries / len(self._light) - 1, 2)
        self._growth = 0.5 * log(branches)  # of the cost's logarithm, with the weight
        self._measured = [(1, 12 * branches * (entries / H.shape[1] + 1) * len(self._starts))]
        self._setup = 2 * CALL_COST + 30 * entries
        self._effort = 0.0  # of the kernel, at the weight in hand

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[None]:
        return [None] * (facts.sparse_checks is not None)

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        H = facts.sparse_checks
        assert H is not None
        return cls(facts.bounds, facts.orbits, H, light_rows(H))

    def is_outdated(self, facts: Facts) -> bool:
        return self._orbits is not facts.orbits or self._H is not facts.sparse_checks

    @cached_property
    def _matrices(self) -> tuple[Sparse, Dense]:
        """A row for each position: the light checks; and the heavy ones with the logicals."""
        code, H = self.bounds.code, self._H
        heavy = others(self._light, H.shape[0])
        heavy = heavy[np.diff(H.starts)[heavy] > 0]
        tests = code.field.hstack([H.picked_rows(heavy).T.dense(), code.logical_columns])
        return H.picked_rows(self._light).T.picked_rows(self._order), tests.picked_rows(self._order)

    @cached_property
    def _roots(self) -> Roots:
        return Roots.none(self.bounds.code.field, self.bounds.code.n)

    def _weights(self, last: int) -> range:
        """Those that are searched in turn, to rule out all up to the last."""
        return range(self.bounds.lower, last + 1, self.bounds.congruence.modulus)

    def _next_weight(self, last: int) -> int:
        """The cost is learnt in small steps, even where they prove nothing new."""
        return min(self._weights(last).start, self._measured[-1][0] + 2)

    def _cost(self, weight: int) -> float:
        known, cost = self._measured[-1]
        exponent = self._growth * (weight - known)
        return self._setup + cost * exp(exponent) if exponent < 100 else inf

    def costs(self, weight: int) -> tuple[float, float]:
        last = min(weight, self.bounds.lower + 500)  # that is past any cost
        return sum(map(self._cost, self._weights(last))), self._cost(self._next_weight(weight))

    def _are_roots_worthwhile(self, estimate: float) -> bool:
        code, columns = self.bounds.code, self._matrices[0]
        if self.bounds.stop_weight is None or code.stands_for_pairs:
            return False
        pairs = min(MOST_PAIRS, 2 * code.n * columns.count // len(self._light))
        return estimate > 3 * PAIR_COST * pairs and len(self._starts) < code.n // 2

    def _find_roots(self, H: Sparse, isometries: Sequence[Sparse]) -> Roots:
        roots = find_roots(H, self._order, self._starts, isometries)
        self.spent += PAIR_COST * roots.images.count
        return roots

    def _job(self, weight: int, estimate: float) -> Job:
        code, (columns, tests) = self.bounds.code, self._matrices
        heavy = tests.shape[1] - code.logical_columns.shape[1]
        if not self._roots.pairs.count and self._are_roots_worthwhile(estimate):
            # The checker does without the roots, so the further isometries would take it too long.
            self._roots = self._find_roots(columns.T, self.bounds.isometries(False))
        limits = heavy, self._starts, *self._roots, weight, self.bounds.lightest, estimate
        return Job(ClusterSearch, code.field, (columns.T, columns, tests, *limits), estimate)

    def _slices(self, weight: int) -> Slices:
        self.spent, self._effort = self.spent + self._setup, 0.0
        return self._search(self._next_weight(weight))

    def _search(self, weight: int) -> Slices:
        bounds, job = self.bounds, self._job(weight, self._cost(weight))

        def collect(found: Array) -> None:
            bounds.offer_supports(np.where(found < 0, -1, self._order[found]), self._H)

        yield from self._run(job, collect, weight)
        if not bounds.is_settled:
            self._prove(weight + 1)
            self._learn(weight, max(1.0, self._effort))

    def proof(self, most: int) -> Step:
        if self.bounds.code.stands_for_pairs:
            return clusters_of_errors(self.bounds)
        step = Step("clusters", [np.diff(self._H.starts)[self._light].max()])
        return self.bounds.on_checks(self._H, self.bounds.symmetric(step))

    def _charge(self, work: float, estimate: float) -> None:
        self.spent, self._effort = self.spent + work, self._effort + work

    def _learn(self, weight: int, cost: float) -> None:
        """Updates the growth of the cost from two weights back, as odd and even ones may differ."""
        earlier = [pair for pair in self._measured[1:] if pair[0] <= weight - 2]
        if earlier and earlier[-1][1] >= self.least_telling_cost:
            self._growth = max(0.2, log(cost / earlier[-1][1]) / (weight - earlier[-1][0]))
        self._measured.append((weight, cost))
