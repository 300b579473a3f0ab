"""The first stage of a sparse elimination: unit pivots of little fill, and what they leave."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.sparse.markowitz import Elimination
from ..._rings.base import Dense
from ..._rings.modular.moduli import fields
from ..._rings.sparse import Sparse, lists_numbers, picked, row_order, spread_rows
from ..._rings.word_matrices import WordMatrix
from ..pivoting import Pivots, is_odd_order, others


def elimination_of(A: Sparse, corner: tuple[int, int] | None = None) -> Elimination:
    """Sets up an elimination of elements or of 64-bit integers, with its pivots in a corner."""
    if A.ring is not None:
        return Elimination(A.shape, A.i, A.j, A.values.data, A.ring.arithmetic, *corner or A.shape)
    values, any_field = np.ascontiguousarray(A.values), next(fields()).arithmetic
    return Elimination(A.shape, A.i, A.j, values, any_field, *corner or A.shape)


def gathered(like: Sparse, shape: tuple[int, int], i: Array, j: Array, values: Any) -> Sparse:
    """Makes a sparse matrix of the entries that an elimination gives, in any order."""
    order = row_order(shape, i, j)
    if like.ring is not None:
        listed = picked(WordMatrix(like.ring, values), order)
        return Sparse.without_zeros(shape, i[order], j[order], listed)
    order = order[values[order] != 0]
    return Sparse(shape, i[order], j[order], values[order])


def _with_ones(like: Sparse, shape: tuple[int, int], i: Array, j: Array, values: Any) -> Sparse:
    """A sparse matrix whose last places, one for each row, have no values and get a 1."""
    if lists_numbers(like):
        return gathered(like, shape, i, j, np.append(values, np.ones(shape[0], np.int64)))
    ones = Sparse.identity(like.ring, shape[0]).values
    row = like.ring.hstack([WordMatrix(like.ring, values), ones])
    assert isinstance(row, WordMatrix)
    return gathered(like, shape, i, j, row.data)


def submatrix(A: Sparse, rows: Array, columns: Array) -> Sparse:
    """Returns the entries in these rows and columns, whose indices must rise."""
    down, across = np.full(A.shape[0], -1), np.full(A.shape[1], -1)
    down[rows], across[columns] = np.arange(len(rows)), np.arange(len(columns))
    kept = A.only(np.flatnonzero((down[A.i] >= 0) & (across[A.j] >= 0)))
    return Sparse((len(rows), len(columns)), down[kept.i], across[kept.j], kept.values)


class Factored:
    """A = L M. With the pivots first, L is unit lower triangular, and M = [[U, B], [0, core]].

    U is upper triangular, with units on its diagonal. The core leaves out empty rows and columns.
    """

    def __init__(self, A: Sparse, elimination: Elimination) -> None:
        self._elimination = elimination
        self.rows, self.columns = elimination.pivots
        self.M: Sparse = gathered(A, A.shape, *elimination.reduced())
        is_left = np.ones(A.shape[0], bool)
        is_left[self.rows] = False
        left = is_left[self.M.i]
        self.core_rows = np.flatnonzero(np.bincount(self.M.i[left]))
        self.core_columns = np.flatnonzero(np.bincount(self.M.j[left]))
        self.core: Sparse = submatrix(self.M, self.core_rows, self.core_columns)

    @cached_property
    def L(self) -> Sparse:
        (i, j, values), size = self._elimination.multipliers(), self.M.shape[0]
        i, j = np.append(i, np.arange(size)), np.append(j, np.arange(size))
        return _with_ones(self.M, (size, size), i, j, values)

    @cached_property
    def diagonal(self) -> Sparse:
        """The diagonal of U, at its places in M."""
        column = np.full(self.M.shape[0], -1)
        column[self.rows] = self.columns
        return self.M.only(np.flatnonzero(column[self.M.i] == self.M.j))

    @property
    def sign(self) -> int:
        """det A = sign det U det core, for a square A. It is 0 if a line is empty."""
        if set(self.core.shape) != {self.M.shape[0] - len(self.rows)}:
            return 0
        blocks = (self.rows, self.columns), (self.core_rows, self.core_columns)
        return -1 if is_odd_order(blocks) else 1


def _substituted(T: Sparse, X: Dense, B: Dense, equations: Array, unknowns: Array) -> Dense:
    assert isinstance(X, WordMatrix) and isinstance(B, WordMatrix)
    T.rows.substitute(X.data, B.data, equations.copy(), unknowns.copy())
    return X


class FactoredPivots(Pivots):
    """The pivots of U, and then those of the core, over a field."""

    def __init__(self, factored: Factored, core: Pivots) -> None:
        self._factored, self._core = factored, core
        self.rows = np.append(factored.rows, factored.core_rows[core.rows])
        self.columns = np.append(factored.columns, factored.core_columns[core.columns])

    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        L, M, count = self._factored.L, self._factored.M, len(self._factored.rows)
        (m, n), rows, columns = M.shape, self.rows, self.columns
        Y = B.ring.zeros(m, B.shape[1])
        if transposed:
            _substituted(M.T, Y, spread_rows(B, columns, n), columns[:count], rows[:count])
            core = self._core.solve(B[count:, :] - M.T.times(Y, columns[count:]), True)
            Y = Y + spread_rows(core, rows[count:], m)
            X = _substituted(L.T, B.ring.zeros(*Y.shape), Y, rows[::-1], rows[::-1])
            return X.picked_rows(rows)
        _substituted(L, Y, spread_rows(B, rows, m), rows, rows)
        X = spread_rows(self._core.solve(Y.picked_rows(rows[count:])), columns[count:], n)
        return _substituted(M, X, Y, rows[:count][::-1], columns[:count][::-1]).picked_rows(columns)


def beside_identity(A: Sparse, order: Array) -> Sparse:
    """[A | I], with its rows in this order."""
    (m, n), place = A.shape, np.argsort(order)
    i, j = np.append(place[A.i], place), np.append(A.j, n + np.arange(m))
    return _with_ones(A, (m, n + m), i, j, A.values if lists_numbers(A) else A.values.data)


def sparse_null_rows(A: Sparse, pivots: Pivots, most_steps: float) -> Sparse | None:
    """The basis of the kernel that is the identity at the free columns. None if it is too dear.

    Row operations on [A^T | I] clear the free rows of A^T by the others, and I records them.
    """
    n, rank = A.shape[1], len(pivots.rows)
    order = np.append(pivots.columns, others(pivots.columns, n))
    W = beside_identity(A.picked_rows(pivots.rows).T, order)
    elimination = elimination_of(W, (rank, rank))
    elimination.most_kept = 2**24 + 4 * W.count
    if not elimination.run(most_steps, elimination.most_kept, 1):
        return None
    M = gathered(W, W.shape, *elimination.reduced())
    return submatrix(M, np.arange(rank, n), rank + np.arange(n))
