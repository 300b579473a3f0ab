"""The first two positions of a cluster, and their images under the automorphisms.

A word that holds a start has a further position in each check of that, and the two make a root. The
roots are searched in turn. Once one is done, so is every word that holds it or any image of it. So
the later roots may leave those pairs out.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.base import Ring
from ...._rings.sparse import Sparse, as_indices, ones_at
from ..._symmetry.orbits import inverse_of

MOST_PAIRS = 2**18
PAIR_COST = 3000


class Roots(NamedTuple):
    """Both matrices have an entry for each pair of positions."""

    pairs: Sparse  # the roots that are no images of earlier ones, in their order
    images: Sparse
    ranks: Array  # for each image, the number of the first root that has it

    @classmethod
    def none(cls, ring: Ring, n: int) -> Roots:
        empty = ones_at(ring, (n, n), nothing := np.arange(0), nothing)
        return cls(empty, empty, nothing)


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


def find_roots(H: Sparse, order: Array, starts: Array, isometries: Sequence[Sparse]) -> Roots:
    """H and the starts have the positions in this order, and the isometries in the code's own."""
    roots, columns, place = list[tuple[int, int]](), H.T, inverse_of(order)
    for start in starts.tolist():
        checks = columns.j[columns.starts[start] : columns.starts[start + 1]]
        rows = (H.j[H.starts[i] : H.starts[i + 1]] for i in checks)
        choices = (row[row > start].tolist() for row in rows)
        roots += [(start, j) for j in min(choices, key=len, default=[])]
    ranks = ranked_pairs(roots, [place[M.j[order]].tolist() for M in isometries])
    table = as_indices(sorted((*pair, rank) for pair, rank in ranks.items())).reshape(-1, 3)
    firsts, table[:, 2] = np.unique(table[:, 2], return_inverse=True)
    pairs, images = (
        ones_at(H.ring, (len(order), len(order)), x[:, 0], x[:, 1])
        for x in (as_indices(roots).reshape(-1, 2)[firsts], table)
    )
    return Roots(pairs, images, as_indices(table[:, 2]))
