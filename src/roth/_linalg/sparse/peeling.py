"""Sparse elimination: peel off the pivots that need no arithmetic, and leave a small core.

_kernels/sparse/peeling.pyx sorts the rows and columns so that

    A = [[U, B],
         [C, D]],

with U triangular, and with few rows set aside below it. Then rank A = rank U + rank S, for the core
S = D - C U^-1 B. It has as many columns as A has left, and is only applied, by substitution with U.
Random choices pick which of its columns to look at, so they change the time and never the answer's
truth; and they are seeded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ..._arithmetic.scalars import Array, Scalar
from ..._errors import LimitError
from ..._kernels.echelon import elimination
from ..._kernels.sparse import peeling, storage
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, as_indices, nonzero_rows, picked, spread_rows
from ..._rings.word_matrices import WordMatrix
from ..pivoting import Pivots, is_odd_order, others

STRIP_BYTES = 32 << 20  # of the dense vectors that go through a substitution together
MOST_CORE_BYTES = 8 << 30
SPARE_COLUMNS = 32
MOST_LATER = 64  # columns of the core that are worked out singly
SUBSTITUTION_COST = 14  # of an entry's step in a substitution, against one in a dense product


def strips(A: Sparse, count: int) -> Iterator[tuple[int, int]]:
    """Splits `count` dense vectors of A's length into groups, and yields each start and width."""
    bits = A.ring.arithmetic.bits
    width = max(1, 512 // bits) * max(1, STRIP_BYTES // (64 * max(1, *A.shape)))
    return ((first, min(width, count - first)) for first in range(0, count, width))


class Peeled:
    """The peeling of the matrix or, if `flipped`, of its transpose.

    It takes whichever has fewer nonzero rows.
    """

    def __init__(self, A: Sparse) -> None:
        heights = np.count_nonzero(np.diff(A.starts)), np.count_nonzero(np.diff(A.T.starts))
        self.flipped = bool(heights[0] > heights[1])
        self.A = A = A.T if self.flipped else A
        self.rows, self.places, self.aside = peeling.peel(A.rows, A.T.rows)
        self.columns = A.j[self.places]
        self.rest = others(self.columns, A.shape[1])

    @property
    def cost(self) -> float:
        """The cost of finding the core's pivots, in terms of a dense product."""
        return SUBSTITUTION_COST * self.A.count * len(self.aside) + 1.5 * len(self.aside) ** 3

    def completed(self, X: Dense, B: Dense | None, transposed: bool) -> Dense:
        """Sets X at the pivots, in place, so that their equations of A X = B or A^T X = B hold."""
        assert isinstance(X, WordMatrix) and (B is None or isinstance(B, WordMatrix))
        right = None if B is None else B.data
        if transposed:
            self.A.T.rows.substitute(X.data, right, self.columns, self.rows)
        else:
            self.A.rows.substitute(
                X.data, right, *map(as_indices, (self.rows[::-1], self.columns[::-1]))
            )
        return X

    def core_times(self, Z: Dense, aside: Array, chosen: Array) -> Dense:
        """The chosen rows of S^T Z. The rows of Z stand for these of the rows set aside."""
        Y = self.completed(spread_rows(Z, self.aside[aside], self.A.shape[0]), None, True)
        return self.A.T.times(Y, self.rest[chosen])

    def core_columns(self, chosen: Array) -> Dense:
        """A few columns of S."""
        units = spread_rows(self.A.ring.identity(len(chosen)), self.rest[chosen], self.A.shape[1])
        return self.A.times(self.completed(units, None, False), self.aside)

    def core_strips(self, strip: Callable[[int, int], Dense], width: int, height: int) -> Dense:
        if height * width * self.A.ring.arithmetic.bits > 8 * MOST_CORE_BYTES:
            raise LimitError(
                f"the elimination fills in, and its dense core of {width} x {height} is past the "
                "limit of 8 GiB"
            )
        result = self.A.ring.zeros(height, width)
        for first, count in strips(self.A, width):
            result.paste(0, first, strip(first, count))
        return result

    def core(self, aside: Array, chosen: Array) -> Dense:
        """Returns the transpose of the part of S in these rows and columns."""

        def strip(first: int, count: int) -> Dense:
            return self.core_times(
                self.A.ring.identity(count), aside[first : first + count], chosen
            )

        return self.core_strips(strip, len(aside), len(chosen))

    def det(self) -> Scalar:
        """The determinant, if the matrix is square."""
        ring, everything = self.A.ring, np.arange(len(self.aside))
        if len(self.aside) < len(self.rest):  # a row is empty
            return 0
        core = self.core(everything, everything).det()
        factors = ring.hstack([picked(self.A.values, self.places), ring.row([core])])
        (value,) = ring.call_kernel(storage.product_of, factors).scalars()
        is_odd = is_odd_order([(self.rows, self.columns), (self.aside, self.rest)])
        return ring.negative(value) if is_odd else value


class CorePivots(Pivots):
    """The pivots of a core that is only applied. It needs about as many columns as it has rows.

    The columns taken so far have a reduced echelon basis, which is the identity at `rows`, and
    `_reduced` at the `_open` rows. So Z = [-reduced; I] spans the relations among the rows that
    still hold. Each round takes columns that break some of them, until surely none does.
    """

    def __init__(self, peeled: Peeled) -> None:
        self._peeled, self._ring = peeled, peeled.A.ring
        self.rows = self.columns = as_indices([])
        self._open, self._all = np.arange(len(peeled.aside)), np.arange(len(peeled.rest))
        self._reduced = self._ring.zeros(0, len(self._open))
        self._first: Dense | None = None  # the rows of S^T that the first round took, if small
        rng = np.random.default_rng(1963)
        while len(self._open) and len(live := self._live_columns(rng)):
            most = 8 * STRIP_BYTES // (len(self._open) * self._ring.arithmetic.bits)
            size = min(len(self._open) + SPARE_COLUMNS, max(most, 4 * len(self.rows), 2**14))
            self._take(rng.choice(live, size, replace=False) if len(live) > size else live)

    def _broken(self, first: int, count: int, chosen: Array) -> Dense:
        """The chosen rows of S^T Z, for some columns of Z."""
        Z = self._ring.vstack(
            [-self._reduced[:, first : first + count], self._ring.identity(count)]
        )
        aside = np.append(self.rows, self._open[first : first + count])
        return self._peeled.core_times(Z, aside, chosen)

    def _live_columns(self, rng: np.random.Generator) -> Array:
        """Returns most of the columns that break a relation, and none only if there are none."""
        R = self._ring.random(
            rng, len(self._open), max(1, 16 // (self._ring.order - 1).bit_length())
        )
        Z = self._ring.vstack([-(self._reduced @ R), R])
        live = nonzero_rows(self._peeled.core_times(Z, np.append(self.rows, self._open), self._all))
        for first, count in strips(self._peeled.A, len(self._open)):
            if len(live):
                break
            live = nonzero_rows(self._broken(first, count, self._all))
        return live

    def _take(self, chosen: Array) -> None:
        K = self._peeled.core_strips(
            lambda first, count: self._broken(first, count, chosen), len(self._open), len(chosen)
        )
        new, pivots, independent = self._ring.call_kernel(elimination.profile, K)
        free = others(as_indices(pivots), len(self._open))
        old, bits = self._reduced, K.shape[0] * K.shape[1] * self._ring.arithmetic.bits
        if not len(self.rows) and bits <= 8 * STRIP_BYTES:
            self._first = K.picked_rows(as_indices(independent))
        self._reduced = self._ring.vstack([old[:, free.tolist()] - old[:, pivots] @ new, new])
        self.rows, self._open = np.append(self.rows, self._open[pivots]), self._open[free]
        self.columns = np.append(self.columns, chosen[independent])

    @cached_property
    def _inverse_transposed(self) -> Dense:
        first, self._first = self._first, None
        if first is not None and len(later := self.columns[first.shape[0] :]) <= MOST_LATER:
            square = self._ring.vstack([first, self._peeled.core_columns(later).T])
            inverse = square.picked_columns(self.rows).inverse()
        else:
            inverse = self._peeled.core(self.rows, self.columns).inverse()
        assert inverse is not None
        return inverse

    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        return self._inverse_transposed @ B if transposed else (B.T @ self._inverse_transposed).T


class PeeledPivots(Pivots):
    """The pivots of U, and then those of the core."""

    def __init__(self, peeled: Peeled) -> None:
        self._peeled, self._core = peeled, CorePivots(peeled)
        rows = np.append(peeled.rows, peeled.aside[self._core.rows])
        columns = np.append(peeled.columns, peeled.rest[self._core.columns])
        self.rows, self.columns = (columns, rows) if peeled.flipped else (rows, columns)

    def solve(self, B: Dense, transposed: bool = False) -> Dense:
        """Substitute with the core's unknowns at zero, solve for them, and substitute again."""
        equations, unknowns = (self.columns, self.rows) if transposed else (self.rows, self.columns)
        peeled, transposed = self._peeled, transposed != self._peeled.flipped
        A, count = peeled.A.T if transposed else peeled.A, len(peeled.rows)
        right = spread_rows(B, equations, A.shape[0])
        X = peeled.completed(B.ring.zeros(A.shape[1], B.shape[1]), right, transposed)
        if count < len(equations):
            core = self._core.solve(B[count:, :] - A.times(X, equations[count:]), transposed)
            X = peeled.completed(spread_rows(core, unknowns[count:], A.shape[1]), right, transposed)
        return X.picked_rows(unknowns)
