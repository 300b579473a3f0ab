"""The method for long searches on sparse binary checks: _kernels/codes/relaxed_clusters.pyx."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...._arithmetic.scalars import Array
from ...._kernels.codes.relaxed_clusters import (
    HEAVIEST_COLUMN,
    WIDEST_CHECK,
    RelaxedClusterSearch,
    node_cycles,
)
from ...._rings.sparse import Sparse, Stored, as_indices
from ..._proofs.steps import Step
from ..._running.jobs import Job
from ..._symmetry.orbits import inverse_of
from ..automorphisms import by_orbits
from ..bounds import Bounds
from ..method import Facts
from .clusters import Clusters

LONGEST = 2**13  # of a code. A node costs as much as all the checks, so a longer one gains little.
HEAVIEST_TRIVIAL = 24  # of a trivial word, half of which a cluster may come to hold
MOST_PAIRS = 2**18
PAIR_COST = 3000


def fits(H: Sparse) -> bool:
    if H.ring.order > 2 or not H.count or max(H.shape) > LONGEST:
        return False
    widest, heaviest = np.diff(H.starts).max(), np.bincount(H.j).max()
    return bool(widest <= WIDEST_CHECK and heaviest <= HEAVIEST_COLUMN)


def ranked_pairs(
    roots: Sequence[tuple[int, int]], permutations: Sequence[list[int]]
) -> dict[tuple[int, int], int]:
    """For each image of a root under the group, in both orders, the number of the first such root.

    Images that are left out for lack of room only make the search longer.
    """
    ranks: dict[tuple[int, int], int] = {}
    for rank, root in enumerate(roots):
        for a, b in (waiting := [root]):
            if (a, b) not in ranks:
                ranks[a, b] = ranks[b, a] = rank
                waiting += [(p[a], p[b]) for p in permutations if len(ranks) < MOST_PAIRS]
    return ranks


class RelaxedClusters(Clusters):
    """A node costs several times as much as in `Clusters`, and there are far fewer.

    It finds a lightest word, which must have two positions or more, and cannot list. Heavy columns
    come first in every choice. Their branches are the cheapest, and the others then run with those
    positions banned.
    """

    least_telling_cost = 3e7  # Below that, the cost is mostly that of batches that are not full.

    def __init__(self, bounds: Bounds, orbits: Array, H: Stored) -> None:
        super().__init__(bounds, orbits, H)
        degrees = np.bincount(self._H.j, minlength=bounds.code.n)
        self._order, self._starts = by_orbits(orbits, bounds.code, -degrees[orbits])
        self._growth *= 0.7
        self._measured = [(2, float(node_cycles(self._H.count) * len(self._starts)))]
        self._setup += 100 * len(self._starts) * bounds.code.n
        self._isometries = bounds.isometries()

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[None]:
        H, bounds = facts.sparse_checks, facts.bounds
        may_apply = facts.is_long and bounds.stop_weight is not None and bounds.lower > 1
        return [None] * (may_apply and H is not None and fits(H))

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        assert facts.sparse_checks is not None
        return cls(facts.bounds, facts.orbits, facts.sparse_checks)

    @cached_property
    def _trivial(self) -> Sparse:
        """Light words that do not count."""
        code = self.bounds.code
        S = Sparse.of(code.trivial_words or code.stabilizers or code.field.zeros(0, code.n))
        return S.picked_rows(np.flatnonzero(np.diff(S.starts) <= HEAVIEST_TRIVIAL))

    def _roots(self, H: Sparse) -> list[tuple[int, int]]:
        """A word that holds a start has a further position in each check of that."""
        found, rows = [], np.split(H.j, H.starts[1:-1])
        columns = np.split(H.T.j, H.T.starts[1:-1])
        for start in self._starts.tolist():
            choices = (rows[i][rows[i] > start].tolist() for i in columns[start])
            found += [(start, j) for j in min(choices, key=len, default=[])]
        return found

    @cached_property
    def _arguments(self) -> tuple[Any, ...]:
        """Those of the kernel, with the positions in the order of the search."""
        code, order, place = self.bounds.code, self._order, inverse_of(self._order)
        H, trivial = self._H.picked_columns(order), self._trivial.picked_columns(order)
        roots = self._roots(H)
        ranks = ranked_pairs(roots, [place[M.j[order]].tolist() for M in self._isometries])
        self.spent += PAIR_COST * len(ranks)
        table = as_indices(sorted((*pair, rank) for pair, rank in ranks.items())).reshape(-1, 3)
        i, j, rank = map(as_indices, table.T)
        pairs = Sparse((code.n, code.n), i, j, code.field.ones(1, len(i)))
        ends = map(as_indices, as_indices(roots).reshape(-1, 2).T)
        return (
            H,
            H.T,
            code.logical_columns.picked_rows(order),
            trivial,
            trivial.T,
            pairs,
            rank,
            *ends,
        )

    def _weights(self, last: int) -> range:
        """Those that are searched in turn. Every other one is enough, if they end at the last."""
        step = max(2, self.bounds.congruence.modulus)
        return range(self.bounds.lower + (last - self.bounds.lower) % step, last + 1, step)

    def _job(self, weight: int, estimate: float) -> Job:
        arguments = *self._arguments, weight, estimate
        return Job(RelaxedClusterSearch, self.bounds.code.field, arguments, estimate)

    def proof(self, most: int) -> Step:
        step = Step("relaxation", [self._trivial])
        return self.bounds.on_checks(self._H, self.bounds.symmetric(step))
