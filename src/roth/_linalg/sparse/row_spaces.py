"""The row space of a dense or a sparse matrix over a field."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._rings.base import Dense, Ring
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored, as_indices, compact, spread_rows
from ..pivoting import PivotedSystem, others
from .peeling import strips
from .sparse_fields import sparse_pivots

MOST_LOGICAL_BITS = 2**32


def dual_of(G: Dense) -> Dense:
    return G.null_space().T


class RowSpace(ABC):
    """A row space. `pivots` are as many independent columns as its rank, and `free` the others."""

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
        """Subtracts from each word the one of the space that agrees with it at the pivots."""

    @abstractmethod
    def orthogonal(self, messages: Dense) -> Dense:
        """The words of the dual that have these rows for their entries at the free columns."""

    def dual_basis(self, chosen: Array | None = None) -> Dense:
        """The orthogonal words that are 1 at one free column: the chosen ones, or each."""
        chosen = np.arange(len(self.free)) if chosen is None else chosen
        units = spread_rows(self.ring.identity(len(chosen)), chosen, len(self.free))
        return self._dual_words(units, chosen).T

    @abstractmethod
    def _dual_words(self, units: Dense, chosen: Array) -> Dense:
        """The transpose of that basis. `units` are its rows at the free columns."""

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
        return self._in_order(-self._basis.picked_columns(self.free[chosen]), units)

    def orthogonal(self, messages: Dense) -> Dense:
        return self._in_order(-(self._basis.picked_columns(self.free) @ messages.T), messages.T).T

    def _in_order(self, at_pivots: Dense, at_free: Dense) -> Dense:
        order = np.argsort(np.append(self.pivots, self.free))
        return self.ring.vstack([at_pivots, at_free]).picked_rows(order)


class SparseRowSpace(RowSpace):
    def __init__(self, A: Sparse, system: PivotedSystem) -> None:
        self.ring, self._A, self._system = A.ring, A, system
        self.pivots, self.free = system.pivots.columns, system.free

    @cached_property
    def basis(self) -> Dense:
        return self._A.picked_rows(self._system.pivots.rows).dense()

    def remainders(self, words: Dense) -> Dense:
        pivots = self._system.pivots
        weights = pivots.solve(words.T.picked_rows(pivots.columns), transposed=True)
        return words - self._A.T.times(spread_rows(weights, pivots.rows, self._A.shape[0])).T

    def _dual_words(self, units: Dense, chosen: Array) -> Dense:
        return self._system.null_vectors(units)

    def orthogonal(self, messages: Dense) -> Dense:
        return self._system.null_vectors(messages.T).T


def row_space(A: Stored) -> RowSpace:
    if isinstance(A, Sparse) and (pivots := sparse_pivots(A)) is not None:
        return SparseRowSpace(A, PivotedSystem(A, pivots))
    return DenseRowSpace(A.dense())


def independent_rows(A: Stored, space: RowSpace) -> Stored:
    """A basis of A's row space among its own rows, so that a sparse one stays sparse."""
    if space.rank == A.shape[0]:
        return A
    return A.picked_rows(np.sort(row_space(compact(A.picked_columns(space.pivots).T)).pivots))


def kernel_modulo(A: Stored, space: RowSpace) -> Dense:
    """Returns a basis of A's kernel modulo a space inside it: the words zero at its pivots."""
    rest = row_space(compact(A.picked_columns(space.free)))
    bits = finite_field_of(A.ring, "a code").arithmetic.bits
    if len(rest.free) * A.shape[1] * bits > MOST_LOGICAL_BITS:
        raise LimitError(
            f"its logical operators make a dense matrix of {len(rest.free)} x {A.shape[1]}, past "
            "the limit of 2^32 bits"
        )
    return spread_rows(rest.dual_basis().T, space.free, A.shape[1]).T
