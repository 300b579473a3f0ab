"""Which arguments take a sparse elimination."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._api.arrays import sparse_numbers
from ..._api.context import Context, naming, require_square
from ..._api.sparse_arguments import is_sparse
from ..._arithmetic.remainders import narrowed
from ..._rings.base import Dense
from ..._rings.integers import INTEGERS, integers_of
from ..._rings.rationals import RATIONALS
from ..._rings.sparse import Sparse
from ..._rings.word_matrices import WordRing
from .sparse_rings import as_integers

SMALLEST = 2**14  # entries of a sparse matrix that stays so over ZZ, QQ or Zmod
DENSEST = 1 / 20
SMALLEST_SCANNED = 2**20  # entries of a dense matrix that is searched for its zeros


def _is_sparse_enough(A: Sparse) -> bool:
    return (size := A.shape[0] * A.shape[1]) >= SMALLEST and A.count < DENSEST * size


def for_elimination(
    context: Context, value: Any, name: str, square: bool = False
) -> Dense | Sparse:
    """Reads a matrix. A sparse one has elements over a finite field, and else numbers."""
    ring, A = context.ring, None
    if (ring is INTEGERS or ring is RATIONALS) and is_sparse(value):
        with naming(name):
            found = sparse_numbers(value, context.reader)
            values = found.values
            values = context.elements(values[None])[0] if values.dtype == object else values
        values = values if values.dtype == object and ring is RATIONALS else narrowed(values)
        A = found.with_values(values).only(np.flatnonzero(values))
    if A is None or not _is_sparse_enough(A):
        given = context.any_matrix(value, name, square)
        if ring.is_field or not isinstance(given, Sparse):
            return given
        return as_integers(given) if _is_sparse_enough(given) else given.dense()
    if square:
        require_square(name, A.shape)
    return A


def if_mostly_zeros(A: Dense | Sparse) -> Dense | Sparse:
    """Makes a large matrix sparse if it is mostly zeros, which a few rows must show first."""
    size = A.shape[0] * A.shape[1]
    if not isinstance(A, Dense) or size < SMALLEST_SCANNED:
        return A
    if not (A.ring is INTEGERS or isinstance(A.ring, WordRing)):
        return A
    sample = A[np.linspace(0, A.shape[0] - 1, 5).astype(int).tolist(), :].entries()
    if np.count_nonzero(sample) >= DENSEST * sample.size:
        return A
    found = Sparse.of(integers_of(A)) if A.ring is INTEGERS else Sparse.of(A)
    if not _is_sparse_enough(found):
        return A
    return found if A.ring.is_field else as_integers(found)
