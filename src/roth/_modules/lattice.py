"""Lists every submodule once, and remembers none of them.

Let V_1 < V_2 < ... be a composition series, with the factors S_j. A nonzero submodule W lies in a
least V_j, and its parent U is its intersection with V_(j-1). Then W / U is the image of one map
from S_j into V_j / U that is the identity modulo V_(j-1). The images of the generator of S_j under
those maps are an affine space, so the children of U are listed by linear algebra. Every node of
this tree is a submodule, so no search is wasted.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from .._forms.enumeration import lazy_product
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._sets.spinning import Action, Span
from .series import series_of

COUNTED = 2**64  # Larger counts are cut down to this.


def _subspace_counts(q: int, m: int) -> list[int]:
    """The numbers of subspaces of GF(q)^m, by dimension."""
    half = [1]
    for r in range(m // 2):
        is_exact = half[-1] < COUNTED
        half.append(half[-1] * (q ** (m - r) - 1) // (q ** (r + 1) - 1) if is_exact else COUNTED)
    return [min(half[min(r, m - r)], COUNTED) for r in range(m + 1)]


class Node(NamedTuple):
    span: Span  # in the basis of the series
    above: int  # the first factor above the least V_j that holds it


class Lattice:
    def __init__(self, A: Sequence[Action], rng: np.random.Generator) -> None:
        self._basis, self._classes, self._blocks = series_of(A, rng)
        inverse, self._ring, self._rng = inverse_of(self._basis), A[0].ring, rng
        self._actions = [self._basis @ M @ inverse for M in A]
        self._sizes = [self._classes[i].dimension for i in self._blocks]
        self._starts = list(accumulate(self._sizes, initial=0))
        self._root = Node(Span.zero(self._ring, self._starts[-1]), 0)

    def _affine_spaces(
        self, quotient: list[Dense], lost: int, wanted: list[int]
    ) -> Iterator[tuple[int, Dense, Dense]]:
        """For those factors j that have children: j, a point, and a basis of the directions.

        In the echelon form from the right, the images in V_j are the rows that end there.
        """
        by_class = defaultdict(list)
        for j in wanted:
            by_class[self._blocks[j]].append(j)
        for number, factors in by_class.items():
            end, S = self._starts[factors[-1] + 1] - lost, self._classes[number]
            matrices = [M[:end, :end] for M in quotient]
            R, pivots = S.generator_images(matrices, self._rng)[:, ::-1].rref()
            images, lasts = R[: len(pivots), :][::-1, ::-1], end - 1 - np.array(pivots[::-1], int)
            for j in factors:
                left, right = self._starts[j] - lost, self._starts[j + 1] - lost
                below, within = np.searchsorted(lasts, [left, right]).tolist()
                if below < within:
                    weights = images[below:within, left:right].T.solve_consistent(S.generator.T).T
                    yield j, weights @ images[below:within, :], images[:below, :]

    def _children(self, node: Node, wanted: list[int]) -> Iterator[Node]:
        ring, quotient = self._ring, [node.span.outside(M) for M in self._actions if wanted]
        for j, point, directions in self._affine_spaces(quotient, len(node.span.pivots), wanted):
            S, end = self._classes[self._blocks[j]], point.shape[1]
            matrices = [M[:end, :end] for M in quotient]
            units = ring.identity(self._starts[-1])[node.span.free[:end], :]
            for weights in lazy_product([ring.elements] * directions.shape[0]):
                y = point + ring.row(weights) @ directions if weights else point
                yield Node(node.span.joined(S.image(matrices, y) @ units)[0], j + 1)

    def least_count(self, dimension: int | None = None) -> int:
        """A lower bound on the number of submodules, or of those of a dimension.

        It counts those of the socle, which is a sum of m copies of each simple module S. There a
        submodule with r copies is a subspace of dimension r over the field of endomorphisms of S.
        """
        order, ways = self._ring.order, Counter({0: 1})
        assert order
        for S in self._classes:
            if rank := S.generator_images(self._actions, self._rng).shape[0]:
                degree = S.generator_images(S.matrices, self._rng).shape[0]
                counts = _subspace_counts(order**degree, rank // degree)
                before, ways = ways, Counter()
                for (size, number), (r, more) in product(before.items(), enumerate(counts)):
                    total = 0 if dimension is None else size + r * S.dimension
                    ways[total] = min(ways[total] + number * more, COUNTED)
        return ways[dimension or 0]

    def submodules(self, dimension: int | None = None) -> Iterator[Dense | None]:
        """A basis of each, as rows.

        For a given dimension it gives None for each smaller one that it has to pass through.
        """
        sums = [1]  # sums[j] has a bit for each total dimension of some factors from j on
        for size in reversed(self._sizes):
            sums.append(sums[-1] | sums[-1] << size)
        sums.reverse()

        def can_follow(span: Span, j: int) -> bool:
            if dimension is None:
                return True
            rest = dimension - len(span.pivots) - self._sizes[j]
            return rest >= 0 and bool(sums[j + 1] >> rest & 1)

        path = [iter([self._root])]
        while path:
            if (node := next(path[-1], None)) is None:
                path.pop()
                continue
            is_wanted = dimension in (None, len(node.span.pivots))
            yield node.span.combined(self._basis) if is_wanted else None
            later = range(node.above, len(self._blocks))
            path.append(self._children(node, list(filter(partial(can_follow, node.span), later))))
