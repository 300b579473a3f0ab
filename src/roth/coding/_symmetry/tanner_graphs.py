"""Graphs of words on positions, and the automorphisms of Tanner graphs within a budget."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from ..._api.over import ring_of
from ..._arithmetic.scalars import Array
from ..._kernels.symmetry.labelling import label_graph
from ..._rings.finite import FiniteField, finite_field_of
from ..._rings.sparse import Sparse

FIRST_BUDGET = 300  # cycles for each edge
MOST_BUDGET = 1e10


@cache
def binary_field() -> FiniteField:
    return finite_field_of(ring_of(2), "a graph")


class Graph:
    """Its first vertices are the points, which have these colours."""

    def __init__(self, colours: Array) -> None:
        self._colours, self._size = [colours], len(colours)
        self._edges = [(np.arange(0), np.arange(0), np.zeros(0, np.uint64))]

    def add_edges(self, tails: Array, heads: Array, kinds: Array) -> None:
        self._edges.append((tails, heads, kinds.astype(np.uint64)))

    def add_rows(self, A: Sparse, colour: int, kinds: Array | None = None) -> None:
        """Adds a vertex for each row, with an edge to each of its positions."""
        kinds = np.zeros(A.count, np.uint64) if kinds is None else kinds
        self.add_edges(self._size + A.i, A.j, kinds)
        self._colours.append(np.full(A.shape[0], colour, np.uint64))
        self._size += A.shape[0]

    def arrays(self) -> tuple[Array, tuple[Array, Array, Array]]:
        tails, heads, kinds = map(np.concatenate, zip(*self._edges, strict=True))
        return np.concatenate(self._colours), (tails, heads, kinds)


def tanner_automorphisms(
    matrices: Sequence[Sparse], may_exchange: bool = False
) -> Iterator[tuple[float, list[Array]]]:
    """Yields costs, each with permutations of the positions that keep the rows of each matrix.

    The search starts again with four times the budget until it ends. With `may_exchange`, two more
    points stand for two matrices, and come last in each permutation.
    """
    n, extra = matrices[0].shape[1], 2 * may_exchange
    graph = Graph((np.arange(n + extra) >= n).astype(np.uint64))
    first = n + extra
    for number, H in enumerate(matrices):
        values = H.values.entries()[0]
        graph.add_rows(
            H, 0 if extra else number, values % 2**62 if values.dtype == object else values
        )
        if extra:
            rows = first + np.arange(H.shape[0])
            graph.add_edges(rows, np.full_like(rows, n + number), np.zeros_like(rows))
            first += H.shape[0]
    colours, edges = graph.arrays()
    order, budget = None, 1e6 + FIRST_BUDGET * len(edges[0])
    while order is None and budget < 4 * MOST_BUDGET:
        order, generators, _, cost = label_graph(
            binary_field().arithmetic, colours, n + extra, edges, [], None, None, budget
        )
        budget *= 4
        yield cost + 100 * len(edges[0]), generators
