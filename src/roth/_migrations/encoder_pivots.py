"""The pivots that release 5fb0e38 chose for a sparse matrix.

Its pickles of a `LinearSystem` do not say which columns are free, and an encoder must go on putting
its message in the same places. That release peeled, and peeled the core again if it stayed sparse.
This leans on today's peeling, so tests/stored has real encoders of that release to hold it to them.
"""

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.sparse.peeling import sparse_complement
from .._linalg.pivoting import DensePivots, Pivots, others
from .._linalg.sparse.peeling import CorePivots, Peeled
from .._rings.sparse import Sparse
from .._rings.word_matrices import WordMatrix


def _sparse_core(peeled: Peeled) -> Sparse | None:
    A, aside, rest = peeled.A, peeled.aside, peeled.rest
    found = len(aside) >= 100 and sparse_complement(A.rows, peeled.rows, peeled.places, aside)
    if not found:
        return None
    starts, j, values = found
    i = np.repeat(np.arange(len(aside)), np.diff(starts))
    return Sparse((len(aside), len(rest)), i, np.searchsorted(rest, j), WordMatrix(A.ring, values))


def _pivots(A: Sparse) -> tuple[Array, Array]:
    """Their rows and their columns."""
    if A.shape[0] * A.shape[1] >= 2**14 and not A.is_denser_than(
        1 / 320 if A.ring.order == 2 else 1 / 40
    ):
        peeled = Peeled(A)
        (m, n), g, S = A.shape, len(peeled.aside), _sparse_core(peeled)
        is_cheap = 14 * A.count * g + 1.5 * g**3 < m * n * min(m, n) / 3
        if is_cheap or m * n > 2**32 or (2 * g < peeled.A.shape[0] and S is not None):
            down, across = _sides(CorePivots(peeled)) if S is None else _pivots(S)
            rows = np.append(peeled.rows, peeled.aside[down])
            columns = np.append(peeled.columns, peeled.rest[across])
            return (columns, rows) if peeled.flipped else (rows, columns)
    return _sides(DensePivots(A.dense()))


def _sides(pivots: Pivots) -> tuple[Array, Array]:
    return pivots.rows, pivots.columns


def free_columns(A: Sparse) -> Array:
    """Where an encoder of that release puts its message."""
    return others(_pivots(A)[1], A.shape[1])
