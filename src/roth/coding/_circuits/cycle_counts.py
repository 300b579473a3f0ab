"""Counts the lightest logical errors of a circuit whose sectors are graphs, without listing them.

Let the graph have the circuit's distance d. A lightest error then has one fault above each edge of
a shortest cycle that counts. Such a cycle is two shortest paths from any of its vertices, which
meet in an edge or a vertex. So those through one root are the paths through a network of d layers.

Not every choice of faults above a cycle is an error, since their other detectors must cancel too.
So the walk through the network keeps, at each node, a count for each set of detectors that may be
lit there. A set is dropped once no later fault can put it out, and few are left.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.sparse import Sparse
from .._distance.bounds import Listener
from .._distance.lower.cycles import is_graph
from .._distance.problem import Problem
from .._distance.reductions.easier_problems import easier_problems
from .._distance.reductions.syndrome_maps import rows_or_zeros

DEEPEST = 4  # images of images
Flipped: TypeAlias = frozenset[int]  # detectors, and after them labels
Node: TypeAlias = tuple[int, ...]
Arc: TypeAlias = tuple[Node, int, Node]  # a node, an edge, and a node of the next layer
States: TypeAlias = dict[Flipped, list[float]]  # for each, a whole count and a probability


class GraphImage(NamedTuple):
    code: Problem
    places: Array  # the edge below each fault, or the number of edges


def graph_images(code: Problem, listener: Listener, depth: int = 0) -> list[GraphImage] | None:
    """Graphs, in one of which each logical error counts; or None if there are no such."""
    if is_graph(code.sparse_checks):
        return [GraphImage(code, np.arange(code.n))]
    found = []
    for image in easier_problems(code, listener).images if depth < DEEPEST else ():
        if not (inner := graph_images(image.code, listener, depth + 1)):
            return None
        found += [GraphImage(x.code, np.append(x.places, x.code.n)[image.places]) for x in inner]
    return found or None


def _rows(A: Sparse) -> list[list[int]]:
    columns, starts = A.j.tolist(), A.starts.tolist()
    return [columns[first:end] for first, end in pairwise(starts)]


class _Graph:
    """The last vertex is the boundary. A label is an integer, with a bit for each observable."""

    def __init__(self, code: Problem, listener: Listener) -> None:
        self._listen = listener
        self.boundary = boundary = code.sparse_checks.shape[0]
        self.ends = [(*row, boundary, boundary)[:2] for row in _rows(code.sparse_checks.T)]
        listener()
        self.labels = [sum(1 << k for k in row) for row in _rows(code.sparse_labels)]
        self.neighbours: list[list[tuple[int, int]]] = [[] for _ in range(boundary + 1)]
        for edge, (u, v) in enumerate(self.ends):
            self.neighbours[u].append((edge, v))
            self.neighbours[v].append((edge, u))
        listener()
        self._clear_a_forest()

    def _clear_a_forest(self) -> None:
        """Adds potentials, so that the labels vanish on a spanning forest of the inner vertices."""
        potentials = {self.boundary: 0}
        for start in range(self.boundary):
            for u in (queue := [start] * (start not in potentials)):
                potential = potentials.setdefault(u, 0)
                self._listen()
                for edge, v in self.neighbours[u]:
                    if v not in potentials:
                        potentials[v] = potential ^ self.labels[edge]
                        queue.append(v)
        pairs = zip(self.labels, self.ends, strict=True)
        self.labels = [label ^ potentials[u] ^ potentials[v] for label, (u, v) in pairs]

    def networks(self, d: int) -> Iterator[list[list[Arc]]]:
        """The layers of each root. A cycle that counts has an edge with a label, and so a root."""
        done = set[int]()
        marked = (ends for ends, label in zip(self.ends, self.labels, strict=True) if label)
        for ends in [(self.boundary,), *marked]:
            if done.isdisjoint(ends):
                yield self._network(ends[0], d, done)
                done.add(ends[0])

    def _network(self, root: int, d: int, done: set[int]) -> list[list[Arc]]:
        """A node is a vertex with the side of the cycle, 0 on the way out and 1 on the way back."""
        sums, level = {root: 0}, {root}  # All the shortest paths to a near vertex have one sum.
        arrivals = defaultdict[int, list[tuple[int, int]]](list)
        for _ in range(d // 2):
            steps = [(u, *x) for u in level for x in self.neighbours[u] if x[1] not in sums]
            level = {v for _, _, v in steps} - done
            self._listen()
            for u, edge, v in (step for step in steps if step[2] in level):
                sums[v] = sums[u] ^ self.labels[edge]
                arrivals[v].append((edge, u))
        layers = self._edges_across(level, sums) if d % 2 else self._turns(level, sums, arrivals)
        while len(layers) < d:
            self._listen()
            tails, heads = {arc[0] for arc in layers[0]}, {arc[2] for arc in layers[-1]}
            layers.insert(0, [((0, u), e, x) for x in tails for e, u in arrivals[x[1]]])
            layers.append([(x, e, (1, u)) for x in heads for e, u in arrivals[x[1]]])
        return layers

    def _edges_across(self, level: set[int], sums: dict[int, int]) -> list[list[Arc]]:
        """Each cycle is followed in one direction, which is chosen where its two paths meet."""
        return [
            [
                ((0, u), edge, (1, v))
                for u in level
                for edge, v in self.neighbours[u]
                if v in level and sums[u] ^ sums[v] != self.labels[edge]
                if (sums[u], u) < (sums[v], v)
            ]
        ]

    def _turns(
        self, level: set[int], sums: dict[int, int], arrivals: dict[int, list[tuple[int, int]]]
    ) -> list[list[Arc]]:
        layers: list[list[Arc]] = [[], []]
        for v in level:
            by_sum = defaultdict[int, list[tuple[int, int]]](list)
            for edge, u in arrivals[v]:
                by_sum[sums[u] ^ self.labels[edge]].append((edge, u))
            for a, b in combinations(sorted(by_sum), 2):
                layers[0] += [((0, u), edge, (2, v, a, b)) for edge, u in by_sum[a]]
                layers[1] += [((2, v, a, b), edge, (1, u)) for edge, u in by_sum[b]]
        return layers


class _Walk:
    """`effects` has a row for each fault. From the column `first_label` on, nothing need cancel."""

    def __init__(
        self, image: GraphImage, effects: Sparse, first_label: int, probabilities: Array
    ) -> None:
        order = np.argsort(image.places, kind="stable")
        self._starts = np.searchsorted(image.places[order], np.arange(image.code.n + 1)).tolist()
        self._effects, self._probabilities = effects.picked_rows(order), probabilities[order]
        self._labels = frozenset(range(first_label, effects.shape[1]))

    def _faults(self, edge: int) -> list[tuple[Flipped, float]]:
        first, end = self._starts[edge : edge + 2]
        A, starts = self._effects, self._effects.starts[first : end + 1].tolist()
        rows = (frozenset(A.j[a:b].tolist()) for a, b in pairwise(starts))
        return list(zip(rows, self._probabilities[first:end].tolist(), strict=True))

    def through(self, layers: list[list[Arc]], listener: Listener) -> States:
        """The labels that are left at the end, each with its count and probability."""
        faults, touched = dict[int, list[tuple[Flipped, float]]](), dict[int, Flipped]()
        earliest = dict.fromkeys(self._labels, -1)
        for t, layer in enumerate(layers):
            for edge in {edge for _, edge, _ in layer} - faults.keys():
                faults[edge] = self._faults(edge)
                touched[edge] = frozenset().union(*(flipped for flipped, _ in faults[edge]))
                earliest |= dict.fromkeys(touched[edge].difference(earliest), t)
                listener()
        # What may be lit at a node: it can be flipped before, and can be flipped back after.
        live = defaultdict[Node, Flipped](lambda: self._labels)
        for t, layer in reversed(list(enumerate(layers))):
            for tail, edge, head in layer:
                live[tail] |= {x for x in live[head] | touched[edge] if earliest[x] < t}
            listener()
        states: dict[Node, States] = {tail: {frozenset(): [1, 1.0]} for tail, _, _ in layers[0]}
        for layer in layers:
            before, states = states, defaultdict(dict)
            for tail, edge, head in layer:
                _step(before.get(tail, {}), faults[edge], live[head], states[head])
                listener()
        return next(iter(states.values()), {})


def _step(
    before: States, faults: list[tuple[Flipped, float]], live: Flipped, after: States
) -> None:
    """A fault must put out just those detectors that no later one can."""
    fitting = defaultdict[Flipped, list[tuple[Flipped, float]]](list)
    for flipped, p in faults:
        fitting[flipped - live].append((flipped, p))
    for lit, (count, probability) in before.items():
        for flipped, p in fitting.get(lit - live, ()):
            totals = after.setdefault(lit ^ flipped, [0, 0.0])
            totals[0] += count
            totals[1] += probability * p


def count_cycles(
    code: Problem, images: list[GraphImage], d: int, probabilities: Array, listener: Listener
) -> tuple[int, float]:
    """The number of words of weight d that count, and the sum of their products of probabilities.

    No image may have a lighter word, and d must be 3 or more. A word is counted in the first image
    in which it counts.
    """
    rows, m = [code.sparse_checks, code.sparse_labels.T], code.sparse_checks.shape[0]
    count, probability, end = 0, 0.0, m + code.sparse_labels.shape[1]
    for image in images:
        walk = _Walk(image, Sparse.stacked(rows).T, m, probabilities)
        for layers in _Graph(image.code, listener).networks(d):
            for labels, (ways, weight) in walk.through(layers, listener).items():
                if labels and max(labels) < end:
                    count, probability = count + int(ways), probability + weight
        rows.append(rows_or_zeros(image.code.sparse_labels, image.places).T)
    return count, probability
