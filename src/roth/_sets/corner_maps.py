"""The maps between two modules whose products are all zero, from the steps of corners.py.

Three or more blocks of a shape a x b, with a < b, may have no step left. They are then narrowed, by
a matrix form of Euclid's algorithm on a and b. Take some random combinations of the blocks. Their
relations form a space K, which maps onto the top, and a pair may be reflected many times over.
Fewer combinations have a cokernel Q. Every pair (X, Y) gives maps of K and of Q, which fit all the
paths from K to Q, so those paths are a smaller problem of the same kind. Each of its solutions
gives at most one X, and a linear system keeps those that are right. For generic blocks all are.

If that leaves many solutions, the module gains the projection on its top, and is spun as usual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from .._linalg.elimination import inverse_of
from .._rings.base import Dense, Ring
from .corners import Corner, Reflections
from .map_spaces import Homs, ListedHoms
from .relations import unit_rows
from .spinning import Span, independent_rows

Solver: TypeAlias = Callable[[Sequence[Dense], Sequence[Dense], np.random.Generator], Homs]
Take: TypeAlias = Callable[[int, int], Dense]

IDLE_DRAWS = 3  # of maps that add nothing to the span, before all the maps are looked at
SPUN_UNKNOWNS = 256  # An X with no more entries is not worth narrowing.
PATHS = 12
MOST_LISTED_MAPS, MOST_LISTED_ENTRIES = 1024, 2**27


def _independent_weights(ring: Ring, rng: np.random.Generator, count: int, k: int) -> Dense:
    while (weights := ring.random(rng, count, k)).rank() < count:
        pass
    return weights


def _chains(C: Corner, D: Corner, weights: Dense) -> list[tuple[Corner, Corner]]:
    """The reflections of the fewest combinations whose relations map onto the top of C.

    They go on while they shrink, and each maps onto the one before.
    """
    for count in range(2, weights.shape[0] + 1):
        found: list[tuple[Corner, Corner]] = []
        P, R = (x.combinations(weights[:count, :]) for x in (C, D))
        while (not found or P.growth < 0) and (lower := P.reflected).rank == P.shape[0]:
            P, R = lower, lower if C is D else R.reflected
            found.append((P, R))
        if found:
            return found
    return []


def _paths(corners: Sequence[Corner], cokernel: Dense, rng: np.random.Generator) -> Corner:
    """The products of one block from each corner, from the right; or random sums of them."""
    paths, ring = Corner([cokernel]), cokernel.ring
    for corner in corners:
        paths = Corner([C @ P for C in corner.blocks for P in paths.blocks])
        if len(paths.blocks) > PATHS:
            paths = paths.combinations(_independent_weights(ring, rng, PATHS, len(paths.blocks)))
    return paths


def narrowed(C: Corner, D: Corner, solve: Solver, rng: np.random.Generator) -> ListedHoms | None:
    """All the X of the pairs between the corners. None if narrowing them does not pay."""
    ring, (a, b), c, k = C.stacked.ring, C.shape, D.shape[0], len(C.blocks)
    weights = _independent_weights(ring, rng, k, k)
    if a * c <= SPUN_UNKNOWNS or a >= b or not (chain := _chains(C, D, weights)):
        return None
    size = chain[-1][0].shape[0]
    count = min(range(1, -(-b // a)), key=lambda count: abs(np.log((b - count * a) / size)))
    cokernels = [x.combinations(weights[:count, :]).stacked.null_space() for x in (C, D)]
    if size + cokernels[0].shape[1] >= a + b:
        return None
    sides, seed = list(zip((C, D), *chain, strict=True)), rng.integers(2**62)
    smaller = _paths(sides[0], cokernels[0], np.random.default_rng(seed))
    other = smaller if C is D else _paths(sides[1], cokernels[1], np.random.default_rng(seed))
    inner = Pairs(smaller, other, solve, rng)
    if inner.dimension > min(MOST_LISTED_MAPS, MOST_LISTED_ENTRIES // (k * a * D.shape[1])):
        return None
    found = [inner.element(row)[0] for row in unit_rows(ring, inner.dimension)]
    for P, R in reversed(chain):
        rows = independent_rows(P.stacked)[1]
        inverse = inverse_of(P.stacked[rows, :])
        found = [inverse @ R.times(Z)[rows, :] for Z in found]
    relations = C.stacked.left_null_space()
    width = relations.shape[0] * D.shape[1]
    errors = [ring.zeros(0, width), *((relations @ D.times(X)).reshaped(1, width) for X in found)]
    flat = ring.vstack([ring.zeros(0, a * c), *(X.reshaped(1, a * c) for X in found)])
    return ListedHoms(Span.of(ring.vstack(errors).left_null_space() @ flat).basis, (a, c), rng)


class Pairs:
    """The (X, Y) between two corners."""

    def __init__(self, C: Corner, D: Corner, solve: Solver, rng: np.random.Generator) -> None:
        self._ring, self._rng, work = C.stacked.ring, rng, Reflections(C, D, rng)
        self._steps, (C, D) = work.steps, work.last
        self._shape = C.shape[0], D.shape[0]
        self.inner: Homs | None = None  # The top left block of each of its maps is the last X.
        if work.loops:
            self.inner = solve(*work.loops, rng)
        elif 0 not in self._shape:
            self.inner = narrowed(C, D, solve, rng) or solve(C.graded(), D.graded(), rng)
        self.is_inner = bool(work.loops) and len(work.steps) == 1  # whether those maps are the X

    @cached_property
    def dimension(self) -> int:
        free = sum((C.shape[1] - C.rank) * D.shape[1] for C, D in filter(None, self._steps))
        return free + (self.inner.dimension if self.inner else 0)

    def _lifted(self, inner: Dense | None, take: Take) -> tuple[Dense, Dense]:
        """From one of the inner maps. `take` gives each free block, by its shape."""
        a, c = self._shape
        X = Y = self._ring.zeros(a, c) if inner is None else inner[:a, :c]
        for step in reversed(self._steps):
            if step is None:
                X, Y = Y.T, X.T
                continue
            (C, D), X = step, Y
            Y = C.stacked.solve_consistent(D.times(X))
            if C.rank < C.shape[1]:
                Y = Y + C.stacked.null_space() @ take(C.shape[1] - C.rank, D.shape[1])
        return X, Y

    def element(self, coordinates: Dense) -> tuple[Dense, Dense]:
        used = self.inner.dimension if self.inner else 0

        def take(height: int, width: int) -> Dense:
            nonlocal used
            used += height * width
            return coordinates[:, used - height * width : used].reshaped(height, width)

        return self._lifted(self.inner.element(coordinates[:, :used]) if self.inner else None, take)

    def random(self) -> tuple[Dense, Dense]:
        return self._lifted(
            self.inner.random() if self.inner else None, partial(self._ring.random, self._rng)
        )


class CornerHoms(Homs):
    """Each module is given by its radical and its corner."""

    def __init__(
        self,
        source: tuple[Span, Corner],
        target: tuple[Span, Corner],
        solve: Solver,
        rng: np.random.Generator,
    ) -> None:
        self._source, self._target, self._rng = source[0], target[0], rng
        self._ring, self._pairs = source[0].rest.ring, Pairs(source[1], target[1], solve, rng)
        self._free = len(self._source.free), len(self._target.pivots)

    @property
    def dimension(self) -> int:
        return self._pairs.dimension + self._free[0] * self._free[1]

    def _map(self, X: Dense, Y: Dense, into_radical: Dense) -> Dense:
        source, target = self._source, self._target
        units = self._ring.identity(target.basis.shape[1])[target.free, :]
        top = X @ units + into_radical @ target.basis
        rows = self._ring.vstack([Y @ target.basis - source.rest @ top, top])
        return rows[np.argsort(source.pivots + source.free).tolist(), :]

    def element(self, coordinates: Dense) -> Dense:
        count = self._pairs.dimension
        free = coordinates[:, count:].reshaped(*self._free)
        return self._map(*self._pairs.element(coordinates[:, :count]), free)

    def is_onto(self) -> bool:
        """The images span the space if they span its top, which only the X reach."""
        span, idle, pairs = Span.zero(self._ring, len(self._target.free)), 0, self._pairs
        if pairs.inner and pairs.is_inner:
            return pairs.inner.is_onto()
        while span.free and idle < IDLE_DRAWS:
            span, rows = span.joined(pairs.random()[0])
            idle = 0 if rows else idle + 1
        for row in unit_rows(self._ring, pairs.dimension) if span.free else ():
            span = span.joined(pairs.element(row)[0])[0]
        return not span.free

    def random(self, spread: int = 0) -> Dense:
        return self._map(*self._pairs.random(), self._ring.random(self._rng, *self._free))
