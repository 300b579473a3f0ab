"""Permutations that keep a Tanner graph, by colour refinement.

Each position and check gets a colour, which is a hash of the colours around it. A map between two
graphs keeps colours. So give one position a colour of its own in each, refine, and go on until all
the colours differ; then they match the positions. This only proposes: the caller checks.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.sparse import Sparse, distinct

MOST_DEPTH = 12  # of positions that are singled out; past that the rest are matched in their order
TRIES_BELOW = 4  # for each of them after the first


def _mixed(x: Array) -> Array:
    x = (x ^ x >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    return (x ^ x >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9) + np.uint64(1)


def row_sums(values: Array, starts: Array) -> Array:
    return np.diff(np.append(np.uint64(0), values.cumsum())[starts])


class TannerGraph:
    """The Tanner graph of several check matrices, whose checks are told apart."""

    def __init__(self, matrices: Sequence[Sparse]) -> None:
        self._H, heights = Sparse.stacked(matrices), [H.shape[0] for H in matrices]
        self._kinds = _mixed(np.repeat(np.arange(len(heights), dtype=np.uint64), heights))
        self._values = [
            2 * (H.values.entries(object)[0] % 2**62).astype(np.uint64) + 1
            if H.ring.order > 2
            else np.uint64(1)
            for H in (self._H, self._H.T)
        ]
        self.round_cost = 2e5 + 40.0 * self._H.count + 150 * self._H.shape[1]
        self.rounds = 0
        self.start = self.refined(np.zeros(self._H.shape[1], np.uint64))

    def _round(self, colours: Array) -> Array:
        H, self.rounds = self._H, self.rounds + 1
        checks = _mixed(self._kinds + row_sums(_mixed(colours)[H.j] * self._values[0], H.starts))
        return _mixed(colours + row_sums(checks[H.T.j] * self._values[1], H.T.starts))

    def refined(self, colours: Array) -> tuple[Array, list[int]]:
        """Refines until no class splits. Returns the colours, and their sum after each round."""
        trace, classes = [], 0
        while classes != (classes := len(distinct(colours))) and classes < len(colours):
            colours = self._round(colours)
            trace.append(int(colours.sum()))
        return colours, trace

    def following(self, colours: Array, trace: list[int]) -> Array | None:
        """Refine by as many rounds as gave this trace in another graph. None if it differs."""
        for total in trace:
            if int((colours := self._round(colours)).sum()) != total:
                return None
        return colours


def _singled_out(colours: Array, position: int) -> Array:
    colours = colours.copy()
    colours[position : position + 1] += np.uint64(1)
    return colours


def classes_of(colours: Array, is_falling: bool = False) -> Iterator[Array]:
    """The colour classes of two positions or more, the smallest first unless `is_falling`."""
    _, labels, sizes = np.unique(colours, return_inverse=True, return_counts=True)
    shared = np.flatnonzero(sizes[labels] > 1)
    order = shared[np.lexsort((labels[shared], sizes[labels[shared]]))]
    ends = np.flatnonzero(np.diff(labels[order], append=-1)) + 1
    return (
        order[end - sizes[labels[order[end - 1]]] : end] for end in ends[:: -1 if is_falling else 1]
    )


class Matcher:
    """Looks for maps that take one position of a graph to given positions of another."""

    def __init__(self, graph: TannerGraph, position: int) -> None:
        self._chain: list[tuple[np.uint64, list[int]]] = []  # colours singled out, with traces
        colours = graph.start[0]
        for _ in range(MOST_DEPTH):
            colour = colours[position]
            colours, trace = graph.refined(_singled_out(colours, position))
            self._chain.append((colour, trace))
            if (largest := next(classes_of(colours, True), None)) is None:
                break
            position = int(largest[0])
        self._order = np.argsort(colours, kind="stable")

    def match(
        self, other: TannerGraph, image: int, colours: Array | None = None, depth: int = 0
    ) -> Array | None:
        """The permutation that takes each position to its image."""
        start = other.start[0] if colours is None else colours
        colours = other.following(_singled_out(start, image), self._chain[depth][1])
        if colours is None:
            return None
        if depth + 1 == len(self._chain):
            permutation = np.empty(len(colours), np.intp)
            permutation[self._order] = np.argsort(colours, kind="stable")
            return permutation
        tries = np.flatnonzero(colours == self._chain[depth + 1][0])[
            : TRIES_BELOW if depth < 3 else 1
        ]
        found = (self.match(other, int(j), colours, depth + 1) for j in tries)
        return next((permutation for permutation in found if permutation is not None), None)


def exchanging(
    X: Sparse, Z: Sparse, orbits: Array
) -> Generator[tuple[float, Array | None], None, None]:
    """Yields costs, each perhaps with a permutation that may exchange the checks X and Z."""
    graph, other = TannerGraph([X, Z]), TannerGraph([Z, X])
    smallest = next(classes_of(graph.start[0]), None)
    if graph.start[1] != other.start[1] or smallest is None:
        return
    matcher, colour = Matcher(graph, int(smallest[0])), graph.start[0][smallest[0]]
    for image in distinct(orbits[other.start[0] == colour]).tolist():
        before, found = other.rounds, matcher.match(other, image)
        yield (other.rounds - before) * other.round_cost, found
