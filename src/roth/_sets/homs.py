"""Hom(A, B): all X with A_i X = X B_i for every i, over a field."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._arithmetic.lifting import guesses
from .._arithmetic.scalars import Array, object_array
from .._rings.base import Dense
from .._rings.closure import lowered
from .._rings.modular.moduli import fields, images
from .._rings.number_rings import NumberRing
from .._rings.objects import ObjectMatrix
from .._rings.rationals import RATIONALS
from .._rings.scaled import ScaledMatrix
from .corners import Corner, Reflections, corner_of
from .presentation import Presentation, present
from .relations import Relations, random_row
from .spinning import Span, closure, stacked

MOST_LIFTED_ENTRIES = 2**21  # of a whole basis
IDLE_DRAWS = 3  # of maps that add nothing to the span, before all the maps are looked at


def is_map(A: Sequence[Dense], B: Sequence[Dense], X: Dense) -> bool:
    return all(a @ X == X @ b for a, b in zip(A, B, strict=True))


class Homs(ABC):
    @property
    @abstractmethod
    def dimension(self) -> int:
        """It is certain: no other X exists, and each one of the basis was checked."""

    @abstractmethod
    def element(self, coordinates: Dense) -> Dense: ...

    @abstractmethod
    def is_onto(self) -> bool:
        """Whether the images of all the maps span the whole space."""

    @abstractmethod
    def random(self, spread: int = 0) -> Dense:
        """It may cost much less than the dimension does. `spread` is as for `random_row`."""


class SpunHoms(Homs):
    """The sum of the maps from each summand. Summands that were spun alike share their work."""

    def __init__(self, source: Presentation, B: Sequence[Dense], rng: np.random.Generator) -> None:
        self._rng, self._ring = rng, source.ring
        known: dict[Any, Relations] = {}
        self._summands = []
        for seeds, rows in source.summands:
            is_whole = len(source.summands) == 1
            actions = source.actions if is_whole else [A[rows, rows] for A in source.actions]
            trees, candidates = [x.tree for x in seeds], [x.candidates for x in seeds]
            entries = () if is_whole else (tuple(A.scalars()) for A in actions)
            key = (*trees, *map(id, candidates), *entries)
            if key not in known:
                known[key] = Relations(actions, B, trees, candidates)
            self._summands.append(known[key])
        self._back = source.inverse[:, [i for _, rows in source.summands for i in rows]]

    @cached_property
    def dimension(self) -> int:
        return sum(summand.dimension(self._rng) for summand in self._summands)

    def element(self, coordinates: Dense) -> Dense:
        maps, first = [], 0
        for summand in self._summands:
            end = first + summand.dimension(self._rng)
            maps.append(summand.element(coordinates[:, first:end]))
            first = end
        return self._back @ stacked(self._ring, maps)

    def basis(self) -> Iterator[Dense]:
        """For a module of one summand."""
        (summand,) = self._summands
        return (self._back @ F for F in summand.basis(self._rng))

    def is_onto(self) -> bool:
        seeds = [summand.seed_images(self._rng) for summand in dict.fromkeys(self._summands)]
        return not closure(self._summands[0].B, self._ring.vstack(seeds)).free

    def random(self, spread: int = 0) -> Dense:
        maps = [summand.random(self._rng, spread) for summand in self._summands]
        return self._back @ stacked(self._ring, maps)


class ListedHoms(Homs):
    """Each row of the basis is one map, read row by row."""

    def __init__(self, basis: Dense, shape: tuple[int, int], rng: np.random.Generator) -> None:
        self._basis, self._shape, self._rng = basis, shape, rng

    @property
    def dimension(self) -> int:
        return self._basis.shape[0]

    def element(self, coordinates: Dense) -> Dense:
        return (coordinates @ self._basis).reshaped(*self._shape)

    def is_onto(self) -> bool:
        m, n = self._shape
        return self._basis.reshaped(self.dimension * m, n).rank() == n

    def random(self, spread: int = 0) -> Dense:
        return self.element(random_row(self._basis.ring, self._rng, self.dimension, spread))


class CornerHoms(Homs):
    """The maps between two modules whose products are all zero, by the steps of corners.py."""

    def __init__(
        self, source: tuple[Span, Corner], target: tuple[Span, Corner], rng: np.random.Generator
    ) -> None:
        self._source, self._target, self._rng = source[0], target[0], rng
        self._ring, work = source[0].rest.ring, Reflections(source[1], target[1], rng)
        self._steps, self._inner = work.steps, work.modules and homs(*work.modules, rng)

    @cached_property
    def _pairs(self) -> int:
        """The dimension of the maps, without those of the top into the radical."""
        free = sum((C.shape[1] - C.rank) * D.shape[1] for C, D in filter(None, self._steps))
        return free + (self._inner.dimension if self._inner else 0)

    @property
    def dimension(self) -> int:
        return self._pairs + len(self._source.free) * len(self._target.pivots)

    def _lifted(self, inner: Dense | None, take: Callable[[int, int], Dense]) -> Dense:
        """From a map between the inner modules. `take` gives each free block of a shape."""
        last = self._steps[-1]
        assert last
        a, c = last[0].shape[0], last[1].shape[0]
        X = Y = self._ring.zeros(a, c) if inner is None else inner[:a, :c]
        for step in reversed(self._steps):
            if step is None:
                X, Y = Y.T, X.T
                continue
            (C, D), X = step, Y
            Y = C.stacked.solve_consistent(D.times(X))
            if C.rank < C.shape[1]:
                Y = Y + C.stacked.null_space() @ take(C.shape[1] - C.rank, D.shape[1])
        source, target = self._source, self._target
        top = take(len(source.free), len(target.pivots)) @ target.basis
        top = top + X @ self._ring.identity(top.shape[1])[target.free, :]
        rows = self._ring.vstack([Y @ target.basis - source.rest @ top, top])
        return rows[np.argsort(source.pivots + source.free).tolist(), :]

    def element(self, coordinates: Dense) -> Dense:
        used = self._inner.dimension if self._inner else 0

        def take(height: int, width: int) -> Dense:
            nonlocal used
            used += height * width
            return coordinates[:, used - height * width : used].reshaped(height, width)

        return self._lifted(self._inner and self._inner.element(coordinates[:, :used]), take)

    def is_onto(self) -> bool:
        """The images generate the space if they span its top, which only the pairs reach."""
        span, idle = self._target, 0
        while span.free and idle < IDLE_DRAWS:
            span, rows = span.joined(self.random())
            idle = 0 if rows else idle + 1
        if span.free and self._inner and len(self._steps) == 1:
            return self._inner.is_onto()
        for k in range(self._pairs if span.free else 0):
            unit = self._ring.zeros(1, self.dimension)
            unit.paste(0, k, self._ring.identity(1))
            span = span.joined(self.element(unit))[0]
        return not span.free

    def random(self, spread: int = 0) -> Dense:
        inner = self._inner and self._inner.random()
        return self._lifted(inner, partial(self._ring.random, self._rng))


class _TooLarge(Exception):
    pass


class _ModularHoms:
    """In characteristic 0, where spinning swells the entries.

    The reduced echelon basis of the maps is found modulo primes, and lifted. Modulo a prime there
    are no fewer maps, so once every lifted one is checked, they are all.
    """

    def __init__(self, A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator) -> None:
        self.A, self.B, self.rng, self.ring = A, B, rng, A[0].ring
        self.m, self.n = A[0].shape[0], B[0].shape[0]
        self.row = self.ring.hstack([M.reshaped(1, M.shape[0] ** 2) for M in (*A, *B)])

    def _solved(self, row: Dense) -> tuple[Any, Dense]:
        """For an image of the entries: a shape that is largest at lucky primes, and the basis."""
        sides, first = [], 0
        for size in [self.m] * len(self.A) + [self.n] * len(self.A):
            sides.append(row[:, first : first + size**2].reshaped(size, size))
            first += size**2
        found = homs(sides[: len(self.A)], sides[len(self.A) :], self.rng)
        count, width = found.dimension, self.m * self.n
        if count * width > MOST_LIFTED_ENTRIES:
            raise _TooLarge
        units = row.ring.identity(count)
        rows = [found.element(units[k : k + 1, :]).reshaped(1, width) for k in range(count)]
        R, pivots = row.ring.vstack([row.ring.zeros(0, width), *rows]).rref()
        return (-count, [-j for j in pivots]), R

    def _rational_images(self) -> Iterator[tuple[Any, Array, int]]:
        numerators, denominator = RATIONALS.cleared(self.row)
        for field, image in images(numerators, fields(31)):
            if denominator % field.order:  # one multiple of all the matrices has the same maps
                shape, R = self._solved(image)
                yield shape, R.entries(np.int64), field.order

    def _guesses(self) -> Iterator[Dense]:
        if isinstance(self.ring, NumberRing):

            def solve(image: Dense) -> tuple[Any, list[Any]]:
                shape, R = self._solved(image)
                return shape, R.scalars()

            assert isinstance(self.row, ObjectMatrix)
            for shape, entries in self.ring._reductions.guesses(self.row.values, solve):
                yield ObjectMatrix(self.ring, object_array(entries, (-shape[0], self.m * self.n)))
        for _, found in guesses(self._rational_images()):
            yield ScaledMatrix(RATIONALS, found.numerators, found.denominator)

    def _holds(self, basis: Dense) -> bool:
        maps = (basis[k : k + 1, :].reshaped(self.m, self.n) for k in range(basis.shape[0]))
        return all(is_map(self.A, self.B, X) for X in maps)

    def basis(self) -> Dense | None:
        try:
            return next(filter(self._holds, self._guesses()))
        except _TooLarge:
            return None


def lifted_basis(A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator) -> Dense | None:
    """In characteristic 0, as for `ListedHoms`. None if it is too large to list."""
    ring: Any = A[0].ring
    inside = lowered(*A, *B) if ring.is_closed else [*A, *B]
    basis = _ModularHoms(inside[: len(A)], inside[len(A) :], rng).basis()
    return ring.holding(basis) if basis and ring.is_closed else basis


def homs(
    A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator, must_agree: bool = False
) -> Homs:
    """With `must_agree`, it raises Differs if it meets a word that tells the two sets apart."""
    ring, shape = A[0].ring, (A[0].shape[0], B[0].shape[0])
    if 0 in shape:
        return ListedHoms(ring.zeros(0, 0), shape, rng)
    if ring.order is None and (basis := lifted_basis(A, B, rng)) is not None:
        return ListedHoms(basis, shape, rng)
    if (source := corner_of(A)) and (target := source if A is B else corner_of(B)):
        return CornerHoms(source, target, rng)
    return SpunHoms(present(A, B, rng, must_agree and bool(ring.order)), B, rng)
