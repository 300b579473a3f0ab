"""The Smith form of a sparse matrix with sparse transforms, over ZZ and the integers modulo m.

Unit pivots take [A | I] to [M | U]. The same pivots, in the transpose, clear the rest of their rows
of M and give V. They leave the core as it is, whose blocks get their transforms densely.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._arithmetic.divisor_chains import make_chain
from ..._arithmetic.remainders import narrowed
from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._rings.base import Ring
from ..._rings.integers import INTEGERS
from ..._rings.sparse import Sparse
from ..._rings.word_matrices import WordRing
from ..pivoting import others
from ..smith import smith
from .components import ConnectedBlocks
from .sparse_rings import MOST_FILL, Block, UnitPivots, as_integers
from .unit_pivots import beside_identity, elimination_of, gathered, submatrix


class _Line(NamedTuple):
    """A sparse row."""

    places: Array
    values: Array


def modulo(A: Sparse, m: int | None) -> Sparse:
    """Reduces the entries modulo m, if there is one, and drops the zeros."""
    values = narrowed(A.values.astype(object) % m if m else A.values)
    return A.with_values(values).only(np.flatnonzero(values))


def _stacked(lines: list[_Line], width: int) -> Sparse:
    """Stacks the rows, and below them a unit vector for each place that none of them has."""
    none = np.zeros(0, np.intp)
    j = np.concatenate([none, *(line.places for line in lines)])
    rest = others(j, width)
    lengths = [len(line.places) for line in lines] + [1] * len(rest)
    values = np.concatenate([*(line.values for line in lines), np.ones(len(rest), object)])
    i = np.repeat(np.arange(len(lengths)), np.array(lengths, np.intp))
    return modulo(Sparse.summed((width, width), i, np.append(j, rest), values), None)


def _clearing(M: Sparse, pivots: UnitPivots) -> Sparse:
    """The transpose of a V for which only the pivots are left in their rows of M V."""
    (m, n), ring = M.shape, pivots.ring
    W = beside_identity(M.only(np.flatnonzero(np.isin(M.i, pivots.rows))).T, np.arange(n))
    listed = W.over(ring) if isinstance(ring, WordRing) else modulo(W, None)
    elimination = elimination_of(listed, (n, m))
    elimination.most_kept = MOST_FILL + 4 * W.count
    if not elimination.run_with(pivots.columns, pivots.rows, elimination.most_kept):
        raise LimitError("the transforms fill in or grow too far to be sparse; use transform=False")
    reduced = as_integers(gathered(listed, W.shape, *elimination.reduced()))
    return submatrix(reduced, np.arange(n), m + np.arange(n))


def _chained(diagonal: list[int], U: Sparse, Vt: Sparse, m: int) -> tuple[Sparse, Sparse]:
    """Turns a rising diagonal into a chain of divisors, in place, and updates the transforms."""
    if all(b % a == 0 for a, b in pairwise(diagonal)):
        return U, Vt
    ones = diagonal.count(1)
    INTEGERS.check_shape(size := len(part := diagonal[ones:]), size)
    mixes = np.eye(size, dtype=object), np.eye(size, dtype=object)
    make_chain(part, *mixes, m)
    diagonal[ones:] = part
    first = [_Line(np.array([k]), np.ones(1, object)) for k in range(ones)]
    left, right = (
        _stacked(first + [_Line(ones + np.arange(size), x) for x in mix], T.shape[0]) @ T
        for mix, T in zip(mixes, (U, Vt), strict=True)
    )
    return left, right


def sparse_smith(A: Sparse, ring: Ring) -> tuple[list[int], Sparse, Sparse]:
    """Returns the nonzero entries of the Smith form, and the transforms U and V."""
    (m, n), modulus = A.shape, ring.order
    pivots = UnitPivots(beside_identity(A, np.arange(m)), ring, n)
    M, U = (submatrix(pivots.M, np.arange(m), part) for part in (np.arange(n), n + np.arange(m)))
    order = np.argsort(pivots.rows)
    found = [
        (1, _Line(i, np.array([pow(u, -1, modulus) if modulus else u], object)), _Line(j, one))
        for one in [np.ones(1, object)]
        for i, j, u in zip(
            pivots.rows[order, None], pivots.columns[order, None], pivots.units, strict=True
        )
    ]
    null_rows, null_columns = list[_Line](), list[_Line]()
    core = M.only(np.flatnonzero(~np.isin(M.i, pivots.rows)))
    for block in map(Block._make, ConnectedBlocks(core)):
        entries, left, right = smith(block.dense(ring))
        rows = [_Line(block.rows, line) for line in left.entries(object)]
        columns = [_Line(block.columns, line) for line in right.T.entries(object)]
        nonzero = [int(d) for d in entries if d]
        found += zip(nonzero, rows, columns, strict=False)
        null_rows += rows[len(nonzero) :]
        null_columns += columns[len(nonzero) :]
    found.sort(key=lambda term: term[0])
    diagonal = [d for d, _, _ in found]
    U = _stacked([row for _, row, _ in found] + null_rows, m) @ U
    Vt = _stacked([column for _, _, column in found] + null_columns, n) @ _clearing(M, pivots)
    U, Vt = _chained(diagonal, U, Vt, modulus or 0)
    return [d for d in diagonal if d != modulus], modulo(U, modulus), modulo(Vt.T, modulus)
