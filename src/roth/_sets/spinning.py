"""Spinning: the least subspace that holds some rows and is invariant under some matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.echelon import elimination
from .._kernels.modules import spinning
from .._linalg.pivoting import others
from .._rings.base import Dense, Ring
from .._rings.sparse import Sparse
from .._rings.word_matrices import WordRing

Action: TypeAlias = Dense | Sparse  # A sparse one is always a permutation matrix.
Step = tuple[int, tuple[int, ...]]  # the number of a matrix, and the rows that it is applied to


def _profile(V: Dense) -> tuple[Dense, list[int], list[int]]:
    """The reduced form without its pivot columns, the pivots, and the first independent rows."""
    if isinstance(V.ring, WordRing):
        return V.ring.call_kernel(elimination.profile, V)
    R, pivots = V.rref()
    free = sorted(set(range(V.shape[1])) - set(pivots))
    rows = list(range(V.shape[0])) if len(pivots) == V.shape[0] else V[:, pivots].T.rref()[1]
    return R[: len(pivots), free], pivots, rows


@dataclass(frozen=True, eq=False)
class Span:
    """A subspace of rows. Its basis is the identity at the pivots, and `rest` at the others."""

    pivots: list[int]
    free: list[int]
    rest: Dense

    @classmethod
    def zero(cls, ring: Ring, n: int) -> Span:
        return cls([], list(range(n)), ring.zeros(0, n))

    @classmethod
    def of(cls, V: Dense) -> Span:
        return independent_rows(V)[0]

    @property
    def annihilator(self) -> Span:
        """The rows that are orthogonal to this subspace. Its basis is dual to the quotient's."""
        return Span(self.free, self.pivots, -self.rest.T)

    def combined(self, V: Dense) -> Dense:
        """The product of `basis` and V."""
        return V[self.pivots, :] + self.rest @ V[self.free, :]

    def reduced(self, V: Dense) -> Dense:
        """The coordinates of the rows in the quotient."""
        return V[:, self.free] - V[:, self.pivots] @ self.rest if self.pivots else V

    def joined(self, V: Dense) -> tuple[Span, list[int]]:
        """The sum with these rows, and those of them that it needs."""
        if not self.free or (remainders := self.reduced(V)).is_zero():
            return self, []
        added, new, rows = _profile(remainders)
        if not self.pivots:
            return Span(new, others(np.array(new), len(self.free)).tolist(), added), rows
        kept = others(np.array(new), len(self.free)).tolist()
        rest = V.ring.vstack([self.rest[:, kept] - self.rest[:, new] @ added, added])
        free = np.array(self.free)
        return Span(self.pivots + free[new].tolist(), free[kept].tolist(), rest), rows

    @cached_property
    def basis(self) -> Dense:
        ring = self.rest.ring
        order = np.argsort(self.pivots + self.free).tolist()
        return ring.hstack([ring.identity(len(self.pivots)), self.rest])[:, order]

    def inside(self, A: Action) -> Dense:
        """What A does on `basis`, if the subspace is invariant."""
        if isinstance(A, Sparse):
            return self.basis.picked_columns(A.T.j[self.pivots])
        return self.combined(A[:, self.pivots])

    def outside(self, A: Action) -> Dense:
        """What A does on the quotient, whose basis is the unit vectors at the free columns."""
        if isinstance(A, Sparse):
            cosets = A.ring.vstack([-self.rest, A.ring.identity(len(self.free))])
            return cosets.picked_rows(np.argsort(self.pivots + self.free)[A.j[self.free]])
        return self.reduced(A[self.free, :])


def independent_rows(V: Dense) -> tuple[Span, list[int]]:
    """The span of the rows, and those that are independent of the rows above them."""
    return Span.zero(V.ring, V.shape[1]).joined(V)


def completed(V: Dense) -> Dense:
    """The independent rows of V, and then unit vectors up to a basis."""
    span, rows = independent_rows(V)
    return V.ring.vstack([V[rows, :], V.ring.identity(V.shape[1])[span.free, :]])


@dataclass(frozen=True, eq=False)
class Section:
    """A quotient of two invariant subspaces: rows that lift its basis, and the actions on it."""

    rows: Dense
    actions: Sequence[Action]

    @classmethod
    def whole(cls, actions: Sequence[Action]) -> Section:
        return cls(actions[0].ring.identity(actions[0].shape[0]), actions)

    @property
    def dimension(self) -> int:
        return self.rows.shape[0]

    @property
    def matrices(self) -> list[Dense]:
        return [A.dense() for A in self.actions]

    def split(self, span: Span) -> tuple[Section, Section]:
        """An invariant subspace of it, and the quotient by that."""
        is_whole = self.dimension == self.rows.shape[1]
        rows = span.basis if is_whole else span.combined(self.rows)
        return (
            Section(rows, list(map(span.inside, self.actions))),
            Section(self.rows[span.free, :], list(map(span.outside, self.actions))),
        )


@dataclass(frozen=True)
class Tree:
    """How a basis grew from one seed: each level applies matrices to rows of the level before."""

    levels: tuple[tuple[Step, ...], ...]

    @cached_property
    def size(self) -> int:
        return 1 + sum(len(rows) for level in self.levels for _, rows in level)

    def replay(
        self, matrices: Sequence[Dense], seeds: Dense, offsets: Sequence[Dense] | None = None
    ) -> Dense:
        """The same steps from c other seeds. Row b c + k is what seed k has for basis vector b.

        With offsets, for one seed, a step by matrix i from vector b adds row b of offsets[i].
        """
        ring, c = seeds.ring, seeds.shape[0]
        found, first = [seeds], 0
        for level in self.levels:
            images = []
            for i, rows in level:
                chosen = rows if c == 1 else np.add.outer(np.multiply(rows, c), range(c)).ravel()
                image = found[-1][np.asarray(chosen).tolist(), :] @ matrices[i]
                images.append(
                    image + offsets[i][[first + b for b in rows], :] if offsets else image
                )
            first += found[-1].shape[0]
            found.append(stacked(ring, images))
        return stacked(ring, found)

    def edges(self, first: int) -> Iterator[tuple[int, Array, Array]]:
        """For each step: its matrix, its parents and its children, if the seed is row `first`."""
        top = first + 1
        for level in self.levels:
            parents, first = first, top
            for i, rows in level:
                yield i, np.add(rows, parents), top + np.arange(len(rows))
                top += len(rows)


def stacked(ring: Ring, blocks: Sequence[Dense]) -> Dense:
    return blocks[0] if len(blocks) == 1 else ring.vstack(blocks)


def spin(matrices: Sequence[Dense], span: Span, V: Dense) -> tuple[Span, Tree, Dense]:
    """Joins V and its images to an invariant span. Also how, for one row, and the new vectors."""
    span, rows = span.joined(V)
    found, levels = [V[rows, :]], []
    while span.free and found[-1].shape[0]:
        steps, images = [], []
        for i, A in enumerate(matrices):
            if span.free:
                span, rows = span.joined(image := found[-1] @ A)
                if rows:
                    steps.append((i, tuple(rows)))
                    images.append(image[rows, :])
        if not steps:
            break
        levels.append(tuple(steps))
        found.append(stacked(V.ring, images))
    return span, Tree(tuple(levels)), stacked(V.ring, found)


def for_kernel(actions: Sequence[Any]) -> tuple[Any, ...]:
    """Over a finite field, the matrices as the kernels take them."""
    return tuple(A.j.tolist() if isinstance(A, Sparse) else A.data for A in actions)


def spin_flag(
    actions: Sequence[Action], seeds: Dense, ends: list[int]
) -> tuple[Dense, list[tuple[int, int | None]]]:
    """Over a finite field, the basis and the steps that the kernel of this name gives."""
    held = for_kernel(actions)
    basis, steps = seeds.ring.call_kernel(spinning.spin_flag, seeds, actions=held, ends=ends)
    rank = steps[-1][0] if steps else 0
    return basis if rank == basis.shape[0] else basis[:rank, :], steps


def generates(actions: Sequence[Action], V: Dense) -> bool:
    """Over a finite field, whether the rows generate the whole space."""
    return spin_flag(actions, V, [V.shape[0]])[0].shape[0] == V.shape[1]


def closure(actions: Sequence[Action], V: Dense) -> Span:
    if isinstance(V.ring, WordRing) and V.ring.is_field:
        return Span.of(spin_flag(actions, V, [V.shape[0]])[0])
    return spin([A.dense() for A in actions], Span.zero(V.ring, V.shape[1]), V)[0]
