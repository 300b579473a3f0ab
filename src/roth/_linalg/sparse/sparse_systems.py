"""The systems A X = B for a sparse A over ZZ, QQ or Zmod."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from math import lcm

import numpy as np

from ..._arithmetic.lifting import Fractions, guesses
from ..._arithmetic.scalars import Array
from ..._rings.base import Dense, Ring
from ..._rings.integers import INTEGERS
from ..._rings.modular.moduli import fields
from ..._rings.sparse import Sparse
from ..pivoting import PivotedSystem, others
from ..systems import Refutation, System
from .sparse_fields import sparse_pivots
from .sparse_rings import Block, UnitPivots, integral_rows
from .unit_pivots import submatrix

MOST_RESIDUES = 2**24  # of a solution that is put together from its images

_plainly = np.frompyfunc(lambda x: x.numerator if x.denominator == 1 else x, 1, 1)  # int is faster


def _substitute(T: Sparse, X: Array, B: Array, rows: Array, columns: Array, m: int | None) -> None:
    """For each unit pivot in turn, sets that row of X, which is 0, so that T X = B in its row."""
    starts, values, across = T.starts.tolist(), T.values.astype(object), T.j.tolist()
    for i, j in zip(rows.tolist(), columns.tolist(), strict=True):
        first, end = starts[i], starts[i + 1]
        rest = B[i] - values[first:end].dot(X[T.j[first:end]]) if end > first + 1 else B[i]
        unit = values[across.index(j, first, end)]
        X[j] = rest * pow(unit, -1, m) % m if m else rest if unit == 1 else -rest


def _rational_solution(A: Sparse, B: Array) -> Fractions | None:
    """Solves in integers by images modulo primes. None if that fails or is too long."""
    first = sparse_pivots(A.over(next(fields())))
    if first is None:
        return None
    rows, columns = np.sort(first.rows), np.sort(first.columns)
    square = submatrix(A, rows, columns)

    def images() -> Iterator[tuple[int, Array, int]]:
        for field in islice(fields(), MOST_RESIDUES // B.size):
            pivots = sparse_pivots(image := square.over(field))
            if pivots is not None and len(pivots.rows) == len(rows):
                X = PivotedSystem(image, pivots).solve(field.matrix(B[rows]))
                assert isinstance(X, Dense)
                yield 0, X.entries(), field.order

    for _, (part, d) in guesses(images()):
        X = np.zeros((A.shape[1], B.shape[1]), object)
        X[columns] = part
        is_wrong = ((A @ Sparse.of(X)).array() != d * B).any(axis=1)
        if not is_wrong[rows].any():
            return None if is_wrong.any() else Fractions(X, d)
    return None


def _large_solution(block: Block, B: Array, ring: Ring) -> Array | None:
    """Solves a large sparse block, or returns None if the dense methods must decide."""
    if ring.order or not block.is_large:
        return None
    scale = lcm(*(x.denominator for x in B.flat))
    if (found := _rational_solution(block.entries, _plainly(B * scale))) is None:
        return None
    if found.denominator * scale == 1:
        return found.numerators
    return found.numerators * Fraction(1, found.denominator * scale) if ring.is_field else None


def solve_listed(
    A: Sparse, B: Dense, dense_system: Callable[[Dense], System]
) -> Dense | Refutation:
    """With A = L M, it solves L C = B, then each block of the core, then the pivots' rows of M.

    A certificate Y of a block, for C, gives the certificate Y L^-1 for B.
    """
    ring: Ring = B.ring
    (A, scales), m, right = integral_rows(A), ring.order, _plainly(B.entries(object))
    pivots = UnitPivots(A, ring if m else INTEGERS)
    rest = others(pivots.rows, A.shape[0])
    order, C = np.append(pivots.rows, rest), np.zeros(B.shape, object)
    _substitute(pivots.L, C, right if scales is None else right * scales[:, None], order, order, m)
    empty = np.setdiff1d(rest, pivots.factored.core_rows)
    wrong, nothing = empty[(C[empty] != 0).any(axis=1)][:1], rest[:0]
    zero_row = [Block(wrong, nothing, Sparse((1, 0), nothing, nothing, nothing))] * len(wrong)
    X = np.zeros((A.shape[1], B.shape[1]), object)
    for block in zero_row or pivots.blocks():
        if not (C[block.rows] != 0).any():
            continue
        if (large := _large_solution(block, C[block.rows], ring)) is not None:
            X[block.columns] = large
            continue
        found = dense_system(block.dense(ring)).solve(ring.matrix(C[block.rows]))
        if isinstance(found, Refutation):
            Z, Y = np.zeros((2, *B.shape), object)
            Z[block.rows] = found.Y.T.entries(object)
            _substitute(pivots.L.T, Y, Z, order[::-1], order[::-1], m)
            return Refutation(found.Y.ring.matrix(Y if scales is None else Y * scales[:, None]).T)
        X[block.columns] = _plainly(found.entries(object))
    _substitute(pivots.M, X, C, pivots.rows[::-1], pivots.columns[::-1], m)
    return ring.matrix(X)
