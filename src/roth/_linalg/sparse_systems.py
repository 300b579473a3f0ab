"""The systems A X = B for a sparse A over ZZ, QQ or Zmod."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._api.triples import Triples
from .._arithmetic.scalars import Array
from .._rings.base import Dense, Ring
from .._rings.integers import INTEGERS
from .pivoting import others
from .sparse_rings import Block, UnitPivots, integral_rows
from .systems import Refutation, System


def _substitute(T: Triples, X: Array, B: Array, rows: Array, columns: Array, m: int | None) -> None:
    """For each unit pivot in turn, sets that row of X, which is 0, so that T X = B in its row."""
    starts, values, across = T.starts.tolist(), T.values.astype(object), T.j.tolist()
    for i, j in zip(rows.tolist(), columns.tolist(), strict=True):
        first, end = starts[i], starts[i + 1]
        rest = B[i] - values[first:end].dot(X[T.j[first:end]]) if end > first + 1 else B[i]
        unit = values[across.index(j, first, end)]
        X[j] = rest * pow(unit, -1, m) % m if m else rest if unit == 1 else -rest


def solve_listed(
    A: Triples, B: Dense, dense_system: Callable[[Dense], System]
) -> Dense | Refutation:
    """With A = L M, it solves L C = B, then each block of the core, then the pivots' rows of M.

    A certificate Y of a block, for C, gives the certificate Y L^-1 for B.
    """
    ring: Ring = B.ring
    (A, scales), m, right = integral_rows(A), ring.order, B.entries(object)
    pivots = UnitPivots(A, ring if m else INTEGERS)
    rest = others(pivots.rows, A.shape[0])
    order, C = np.append(pivots.rows, rest), np.zeros(B.shape, object)
    _substitute(pivots.L, C, right if scales is None else right * scales[:, None], order, order, m)
    empty = np.setdiff1d(rest, pivots.factored.core_rows)
    wrong, nothing = empty[(C[empty] != 0).any(axis=1)][:1], rest[:0]
    zero_row = [Block(wrong, nothing, Triples((1, 0), nothing, nothing, nothing))] * len(wrong)
    X = np.zeros((A.shape[1], B.shape[1]), object)
    for block in zero_row or pivots.blocks():
        if not (C[block.rows] != 0).any():
            continue
        found = dense_system(block.dense(ring)).solve(ring.matrix(C[block.rows]))
        if isinstance(found, Refutation):
            Z, Y = np.zeros((2, *B.shape), object)
            Z[block.rows] = found.Y.T.entries(object)
            _substitute(pivots.L.T, Y, Z, order[::-1], order[::-1], m)
            return Refutation(found.Y.ring.matrix(Y if scales is None else Y * scales[:, None]).T)
        X[block.columns] = found.entries(object)
    _substitute(pivots.M, X, C, pivots.rows[::-1], pivots.columns[::-1], m)
    return ring.matrix(X)
