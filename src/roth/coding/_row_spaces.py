"""Matrices that are dense or sparse, and their row spaces."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._linalg.peeling import strips
from .._linalg.pivoting import PivotedSystem, others, times
from .._linalg.sparse_fields import DENSEST, SMALLEST, sparse_pivots
from .._rings.base import Dense, Ring
from .._rings.finite import finite_field_of
from .._rings.sparse import Sparse, as_indices, picked_rows, spread_rows

Stored: TypeAlias = Dense | Sparse
FEW_ROWS = 24
MOST_LOGICAL_BITS = 2**32


def distinct(values: Array) -> Array:
    """In rising order. Plain np.unique imports numpy.ma, which takes longer than most searches."""
    return np.unique(values, return_counts=True)[0]


def nonzero_count(A: Stored) -> int:
    return A.count if isinstance(A, Sparse) else int(np.count_nonzero(A.entries()))


def as_sparse(A: Stored) -> Sparse:
    return A if isinstance(A, Sparse) else Sparse.from_dense(A)


def as_dense(A: Stored) -> Dense:
    return A.dense() if isinstance(A, Sparse) else A


def compact(A: Stored) -> Stored:
    """Sparse if it is large and mostly zeros, and else dense."""
    size = A.shape[0] * A.shape[1]
    return as_sparse(A) if size >= SMALLEST and nonzero_count(A) < DENSEST * size else as_dense(A)


def stacked(blocks: Sequence[Stored]) -> Stored:
    return compact(Sparse.stacked(list(map(as_sparse, blocks))))


def product(A: Stored, B: Stored) -> Stored:
    if isinstance(B, Dense):
        return times(A, B)
    return A @ B if isinstance(A, Sparse) else B.T.times(A.T).T


def picked_columns(A: Dense, chosen: Array) -> Dense:
    """Bits are transposed by whole words, and gathered one by one."""
    if A.ring.order == 2 and A.shape[0] > FEW_ROWS:
        return picked_rows(A.T, chosen).T
    return A[:, chosen.tolist()]


def columns_of(A: Stored, chosen: Array) -> Stored:
    if isinstance(A, Sparse):
        return A.T.picked_rows(chosen).T
    return picked_columns(A, chosen)


def dual_of(G: Dense) -> Dense:
    return G.null_space().T


class RowSpace(ABC):
    """`pivots` are as many independent columns as the rank, and `free` are the others."""

    ring: Ring
    pivots: Array
    free: Array

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @property
    @abstractmethod
    def basis(self) -> Dense: ...

    @abstractmethod
    def remainders(self, words: Dense) -> Dense:
        """Each word less the one of the space that agrees with it at the pivots."""

    @abstractmethod
    def _dual_words(self, units: Dense, chosen: Array) -> Dense:
        """As columns, from their rows at the free columns."""

    def dual_basis(self, chosen: Array | None = None) -> Dense:
        """The orthogonal words that are 1 at one free column: the chosen ones, or each."""
        chosen = np.arange(len(self.free)) if chosen is None else chosen
        units = spread_rows(self.ring.identity(len(chosen)), chosen, len(self.free))
        return self._dual_words(units, chosen).T

    def __contains__(self, words: Stored) -> bool:
        return all(self.remainders(band).is_zero() for band in _bands(words))


def _bands(A: Stored) -> Iterator[Dense]:
    if isinstance(A, Dense):
        yield A
    else:
        for first, count in strips(A, A.shape[0]):
            yield A.picked_rows(first + np.arange(count)).dense()


class DenseRowSpace(RowSpace):
    def __init__(self, A: Dense) -> None:
        R, self._pivots = A.rref()
        self._basis, self.pivots = R[: len(self._pivots), :], as_indices(self._pivots)
        self.ring, self.free = A.ring, others(self.pivots, A.shape[1])

    @property
    def basis(self) -> Dense:
        return self._basis

    def remainders(self, words: Dense) -> Dense:
        return words - words[:, self._pivots] @ self._basis

    def _dual_words(self, units: Dense, chosen: Array) -> Dense:
        rest = -picked_columns(self._basis, self.free[chosen])
        order = np.argsort(np.append(self.pivots, self.free))
        return picked_rows(self.ring.vstack([rest, units]), order)


class SparseRowSpace(RowSpace):
    def __init__(self, A: Sparse, system: PivotedSystem) -> None:
        self.ring, self._A, self._system = A.ring, A, system
        self.pivots, self.free = system.pivots.columns, system.free

    @cached_property
    def basis(self) -> Dense:
        return self._A.picked_rows(self._system.pivots.rows).dense()

    def remainders(self, words: Dense) -> Dense:
        pivots = self._system.pivots
        weights = pivots.solve(picked_rows(words.T, pivots.columns), transposed=True)
        return words - self._A.T.times(spread_rows(weights, pivots.rows, self._A.shape[0])).T

    def _dual_words(self, units: Dense, chosen: Array) -> Dense:
        return self._system.null_vectors(units)


def row_space(A: Stored) -> RowSpace:
    if isinstance(A, Sparse) and (pivots := sparse_pivots(A)) is not None:
        return SparseRowSpace(A, PivotedSystem(A, pivots))
    return DenseRowSpace(as_dense(A))


def kernel_modulo(A: Stored, space: RowSpace) -> Dense:
    """A basis, for a space inside the kernel: the words that are zero at its pivots."""
    rest = row_space(compact(columns_of(A, space.free)))
    bits = finite_field_of(A.ring, "a code").arithmetic.bits
    if len(rest.free) * A.shape[1] * bits > MOST_LOGICAL_BITS:
        raise LimitError(
            f"its logical operators make a dense matrix of {len(rest.free)} x {A.shape[1]}, past "
            "the limit of 2^32 bits"
        )
    return spread_rows(rest.dual_basis().T, space.free, A.shape[1]).T
