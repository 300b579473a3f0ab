"""What an elimination leaves, for a dense or a sparse matrix over a field."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.sparse.peeling import is_odd
from .._rings.base import Dense
from .._rings.sparse import Sparse, as_indices, spread_rows
from .systems import Refutation, refutation


class Pivots(ABC):
    """As many rows and columns as the rank, which meet in an invertible square."""

    rows: Array
    columns: Array

    @abstractmethod
    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        """With that square, or with its transpose."""


class DensePivots(Pivots):
    """The columns are those of the reduced echelon form."""

    def __init__(self, A: Dense) -> None:
        columns = A.rref()[1]
        is_full = len(columns) == A.shape[0]
        rows = list(range(A.shape[0])) if is_full else A[:, columns].T.rref()[1]
        self.rows, self.columns, self._square = (
            as_indices(rows),
            as_indices(columns),
            A[rows, columns],
        )

    @cached_property
    def _inverse(self) -> Dense:
        inverse = self._square.inverse()
        assert inverse is not None
        return inverse

    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        return (self._inverse.T if transposed else self._inverse) @ B


class RenumberedPivots(Pivots):
    """The pivots of some columns of a matrix, as pivots of the whole."""

    def __init__(self, inner: Pivots, columns: Array) -> None:
        self._inner, self.rows, self.columns = inner, inner.rows, columns[inner.columns]

    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        return self._inner.solve(B, transposed)


def times(A: Dense | Sparse, X: Dense, chosen: Array | None = None) -> Dense:
    """A X, or some of its rows."""
    if isinstance(A, Sparse):
        return A.times(X, chosen)
    return A @ X if chosen is None else (A @ X).picked_rows(chosen)


def others(indices: Array, size: int) -> Array:
    is_other = np.ones(size, bool)
    is_other[indices] = False
    return np.flatnonzero(is_other)


class PivotedSystem:
    """The systems A X = B, from the pivots of A. A solution is zero at the free columns."""

    def __init__(self, A: Dense | Sparse, pivots: Pivots, free: Array | None = None) -> None:
        """`free` gives the other columns another order than the rising one."""
        self.A, self.pivots = A, pivots
        self.free = others(pivots.columns, A.shape[1]) if free is None else free

    def solve(self, B: Dense) -> Dense | Refutation:
        A, pivots, height = self.A, self.pivots, self.A.shape[0]
        X = spread_rows(pivots.solve(B.picked_rows(pivots.rows)), pivots.columns, A.shape[1])
        rest = others(pivots.rows, height)
        wrong = B.picked_rows(rest) - times(A, X, rest) if len(rest) else None
        if wrong is None or wrong.is_zero():
            return X
        # Row i depends on the pivots' rows. That relation y has y B = y (B - A X), the error there.
        i, j = np.argwhere(wrong.entries())[0].tolist()
        unit = spread_rows(B.ring.identity(1), rest[i : i + 1], height)
        weights = pivots.solve(times(A.T, unit, pivots.columns), transposed=True)
        return refutation((unit - spread_rows(weights, pivots.rows, height)).T, j, B.shape[1])

    def null_vectors(self, M: Dense) -> Dense:
        pivots, width = self.pivots, self.A.shape[1]
        X = spread_rows(M, self.free, width)
        return X - spread_rows(pivots.solve(times(self.A, X, pivots.rows)), pivots.columns, width)

    def null_columns(self, first: int, count: int) -> Dense:
        """Part of the basis that is the identity at the free columns."""
        units = spread_rows(self.A.ring.identity(count), first + np.arange(count), len(self.free))
        return self.null_vectors(units)


def is_odd_order(blocks: Sequence[Sequence[Any]]) -> bool:
    """Whether the determinant is minus the product of those of square blocks that fill a matrix.

    Each block begins with its rows and its columns.
    """
    rows, columns = (np.concatenate([block[side] for block in blocks]) for side in (0, 1))
    return is_odd(rows) != is_odd(columns)
