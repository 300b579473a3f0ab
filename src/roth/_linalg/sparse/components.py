"""The connected blocks of a sparse matrix: the sets of rows and columns that share no entry."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.sparse.peeling import connected_parts
from ..._kernels.sparse.storage import grouped
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, ranges
from ..pivoting import Pivots


def sorted_by(labels: Array, count: int) -> tuple[Array, list[int], Array]:
    """Sorts indices by label. Also returns where each label starts, and the places within it."""
    order, starts = grouped(labels, count)
    place = np.empty_like(order)
    place[order] = np.arange(len(order)) - starts[labels[order]]
    return order, starts.tolist(), place


class ConnectedBlocks:
    """Yields each block's rows, columns and entries. Empty rows and columns are in no block."""

    def __init__(self, A: Sparse) -> None:
        self._A = A
        self._labels = connected_parts(A.i, A.j + A.shape[0], sum(A.shape))
        self._used = np.unique(self._labels[: A.shape[0]][np.diff(A.starts) > 0])
        self.count = len(self._used)

    def __iter__(self) -> Iterator[tuple[Array, Array, Sparse]]:
        A, labels, starts = self._A, self._labels, self._A.starts
        rows, tops, down = sorted_by(labels[: A.shape[0]], len(labels))
        columns, lefts, across = sorted_by(labels[A.shape[0] :], len(labels))
        lengths: Array = np.diff(starts)[rows]
        listed, firsts = A.only(ranges(starts[rows], lengths)), [0, *lengths.cumsum().tolist()]
        i, j, values = down[listed.i], across[listed.j], listed.values
        for k in self._used.tolist():
            height, width = tops[k + 1] - tops[k], lefts[k + 1] - lefts[k]
            part = slice(firsts[tops[k]], firsts[tops[k + 1]])
            entries = values[part] if A.ring is None else values[:, part]
            block = Sparse((height, width), i[part], j[part], entries)
            yield rows[tops[k] : tops[k + 1]], columns[lefts[k] : lefts[k + 1]], block


class BlockPivots(Pivots):
    """The pivots of each block in turn. A block is given with its rows and columns."""

    def __init__(self, blocks: list[tuple[Array, Array, Pivots]]) -> None:
        self._parts = [pivots for _, _, pivots in blocks]
        self.rows = np.concatenate([rows[pivots.rows] for rows, _, pivots in blocks])
        self.columns = np.concatenate([columns[pivots.columns] for _, columns, pivots in blocks])

    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        ends = pairwise(accumulate((len(part.rows) for part in self._parts), initial=0))
        pairs = zip(self._parts, ends, strict=True)
        return B.ring.vstack([part.solve(B[a:b, :], transposed) for part, (a, b) in pairs])
