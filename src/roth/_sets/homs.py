"""Hom(A, B): all X with A_i X = X B_i for every i, over a field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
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
from .corner_maps import CornerHoms
from .corners import corner_of
from .map_spaces import Homs, ListedHoms
from .nilpotent import chained_homs, without_scalars
from .presentation import Presentation, present
from .relations import Relations
from .spinning import closure, stacked

MOST_LIFTED_ENTRIES = 2**21  # of a whole basis


def is_map(A: Sequence[Dense], B: Sequence[Dense], X: Dense) -> bool:
    return all(a @ X == X @ b for a, b in zip(A, B, strict=True))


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
    if shifted := without_scalars(*((A,) if A is B else (A, B))):
        M, N = shifted[0], shifted[-1]
        if (source := corner_of(M)) and (target := source if M is N else corner_of(N)):
            return CornerHoms(source, target, homs, rng)
        if found := chained_homs(M, N, rng):
            return found
    return SpunHoms(present(A, B, rng, must_agree and bool(ring.order)), B, rng)
