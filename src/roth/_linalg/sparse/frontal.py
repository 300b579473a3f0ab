"""A largest nonzero minor of a long, narrow integer matrix, such as a band, in nearly linear time.

The rows are put in an order in which each column is short, and neighbouring stretches are joined by
halves. A column is eliminated once all its rows are in one stretch, so a stretch keeps only a few
rows, at the few columns that reach out of it. Long numbers then arise only in the few last joins.

The elimination is Bareiss's: each entry is the minor that borders the pivots so far, and each step
divides exactly by the last pivot. The pivots of two stretches make a block diagonal matrix. So when
they are joined, the entries of each are multiplied by the other's last pivot.
"""

from __future__ import annotations

from math import prod
from typing import Any, NamedTuple

import flint
import numpy as np

from ..._arithmetic.radix import as_flint
from ..._arithmetic.scalars import Array
from ..._rings.sparse import Sparse

MEAN_FRONT = 32  # the most columns that reach across the average cut
SMOOTHING_ROUNDS = 8
LEAF_ROWS = 8
BORDER_SIZE = 2**20


class Minor(NamedTuple):
    value: int  # with the rows and the columns in these orders
    rows: list[int]
    columns: list[int]
    # Random combinations of the minors of this size; for an invertible matrix, of the next smaller
    # size. They are determinants of the matrix with a border of random rows and columns.
    bordered: list[int]


class _Stretch(NamedTuple):
    entries: Array  # The random rows come last, and so do the random columns.
    rows: list[int]
    columns: list[int]
    pivot: Any


class _Spare(NamedTuple):
    """A row or a column that has become zero but for the border."""

    border: list[Any]
    pivot: Any  # The border over this is its part of the Schur complement, which stays as it is.


class _TooManyRowsError(Exception):
    """They pile up where a part of the matrix is much taller than it is wide."""


def _by_distance(A: Sparse, start: int) -> list[int]:
    """The rows of a connected matrix, as a breadth-first search from one of them meets them."""
    starts, across, tops, down = (x.tolist() for x in (A.starts, A.j, A.T.starts, A.T.j))
    order, is_met, is_crossed = [start], bytearray(A.shape[0]), bytearray(A.shape[1])
    is_met[start] = True
    for i in order:
        for j in across[starts[i] : starts[i + 1]]:
            for other in () if is_crossed[j] else down[tops[j] : tops[j + 1]]:
                if not is_met[other]:
                    is_met[other] = True
                    order.append(other)
            is_crossed[j] = True
    return order


def _smoothed(A: Sparse, order: Array) -> Array:
    """Moves each row, again and again, to the mean place of the rows that share its columns."""
    places, lengths, heights = (
        np.argsort(order).astype(float),
        np.diff(A.starts),
        np.diff(A.T.starts),
    )
    for _ in range(SMOOTHING_ROUNDS):
        middles = np.bincount(A.j, places[A.i]) / heights
        places = np.bincount(A.i, middles[A.j]) / lengths
    return np.argsort(places, kind="stable")


def _fronts(A: Sparse) -> tuple[Array, Array, Array]:
    """The first and the last row of each column, and how many columns reach past each row."""
    first, last = A.T.j[A.T.starts[:-1]], A.T.j[A.T.starts[1:] - 1]
    opened, closed = (np.bincount(x, minlength=A.shape[0]) for x in (first, last))
    return first, last, np.cumsum(opened - closed)


def _bordered_det(pivot: Any, spares: list[list[_Spare]], start: int) -> Any:
    """Takes one random column for each spare row, and one random row for each spare column.

    The Schur complement then has a zero block, and a square block for each kind of spare.
    """
    divisor = flint.fmpz(1)
    for lines in spares:
        pivot *= flint.fmpz_mat([x.border[start : start + len(lines)] for x in lines]).det()
        divisor *= prod(x.pivot for x in lines)
    return pivot / divisor


class Narrow:
    """A connected matrix with no empty row or column, and its rows in a good order."""

    def __init__(self, A: Sparse, is_reversed: bool = False) -> None:
        orders = [np.arange(A.shape[0]), np.array(_by_distance(A, _by_distance(A, 0)[-1]))]
        orders += [_smoothed(A, order) for order in orders]
        order = min(orders, key=lambda order: _fronts(A.picked_rows(order))[2].sum())
        self._order = order[::-1].copy() if is_reversed else order
        self._A = A.picked_rows(self._order)
        self._first, self._last, fronts = _fronts(self._A)
        self.is_narrow = fronts.mean() <= MEAN_FRONT and fronts.max() <= 4 * MEAN_FRONT

    def minor(self, borders: int = 0) -> Minor | None:
        """None unless the matrix is narrow. Combinations need more borders than the corank."""
        if not self.is_narrow:
            return None
        self._borders, self._rng = borders, np.random.default_rng(1968)
        self._rows, self._columns = list[int](), list[int]()
        self._spare_rows, self._spare_columns = list[_Spare](), list[_Spare]()
        try:
            entries, _, _, pivot = self._stretch(0, self._A.shape[0])
        except _TooManyRowsError:
            return None
        bordered = entries[len(entries) - borders :].ravel().tolist()
        if spares := [x for x in (self._spare_rows, self._spare_columns) if x]:
            starts = range(borders + 1 - max(map(len, spares)))
            bordered = [_bordered_det(pivot, spares, start) for start in starts]
        rows = self._order[self._rows].tolist()
        return Minor(int(pivot), rows, self._columns, list(map(int, bordered)))

    def _random(self, *shape: int) -> Array:
        return as_flint(self._rng.integers(BORDER_SIZE, size=shape).astype(object))

    def _leaf(self, first: int, end: int) -> _Stretch:
        A, count, b = self._A, end - first, self._borders
        part = slice(A.starts[first], A.starts[end])
        columns, places = np.unique(A.j[part], return_inverse=True)
        entries = np.full((count + b, len(columns) + b), flint.fmpz(), object)
        entries[A.i[part] - first, places] = as_flint(A.values[part].astype(object))
        if b:
            entries[:count, -b:], entries[-b:, :-b] = (
                self._random(count, b),
                self._random(b, len(columns)),
            )
        return _Stretch(entries, list(range(first, end)), columns.tolist(), flint.fmpz(1))

    def _joined(self, upper: _Stretch, lower: _Stretch) -> _Stretch:
        """Each half has a part of the random rows, and those parts are added."""
        rows, b = upper.rows + lower.rows, self._borders
        if len(rows) > 8 * MEAN_FRONT:
            raise _TooManyRowsError
        columns = list(dict.fromkeys(upper.columns + lower.columns))
        entries = np.full((len(rows) + b, len(columns) + b), flint.fmpz(), object)
        for top, half, factor in (0, upper, lower.pivot), (len(upper.rows), lower, upper.pivot):
            down = [*range(top, top + len(half.rows)), *range(len(rows), len(rows) + b)]
            across = [*map(columns.index, half.columns), *range(len(columns), len(columns) + b)]
            entries[np.ix_(down, across)] += half.entries * factor
        return _Stretch(entries, rows, columns, upper.pivot * lower.pivot)

    def _stretch(self, first: int, end: int) -> _Stretch:
        if end - first <= LEAF_ROWS:
            M, rows, columns, pivot = self._leaf(first, end)
        else:
            halves = self._stretch(first, middle := (first + end) // 2), self._stretch(middle, end)
            M, rows, columns, pivot = self._joined(*halves)
        is_inside = (first <= self._first[columns]) & (self._last[columns] < end)
        order = np.argsort(~is_inside, kind="stable").tolist()
        M = M[:, order + list(range(len(order), M.shape[1]))]
        columns, inside = [columns[k] for k in order], int(is_inside.sum())
        for j in columns[:inside]:
            if (i := next((i for i in range(len(rows)) if M[i, 0]), None)) is None:
                self._spare_columns.append(_Spare(M[len(rows) :, 0].tolist(), pivot))
                M = M[:, 1:]
                continue
            M[[0, i]], rows[0], rows[i] = M[[i, 0]], rows[i], rows[0]
            M, pivot = (M[1:, 1:] * M[0, 0] - M[1:, :1] * M[:1, 1:]) / pivot, M[0, 0]
            self._rows.append(rows.pop(0))
            self._columns.append(j)
        used = [i for i in range(len(M)) if i >= len(rows) or any(M[i, : len(columns) - inside])]
        for i in sorted(set(range(len(rows))) - set(used)):
            self._spare_rows.append(_Spare(M[i, len(columns) - inside :].tolist(), pivot))
        return _Stretch(M[used], [rows[i] for i in used if i < len(rows)], columns[inside:], pivot)
