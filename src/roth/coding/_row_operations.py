"""Operations on row spaces, which keep a sparse matrix sparse where they can."""

from __future__ import annotations

from math import isqrt

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import InputError
from .._kernels.symmetry import scalings
from .._linalg.pivoting import others
from .._linalg.sparse.row_spaces import DenseRowSpace, row_space
from .._rings.base import Dense, Ring
from .._rings.pointwise import powers
from .._rings.sparse import (
    Sparse,
    Stored,
    compact,
    nonzero_rows,
    one_above_another,
    used_rows,
)

BAND_ENTRIES = 2**22  # of the products that are tested at one time


def combinations_with_zero(A: Stored, tests: Stored) -> Stored:
    """Rows that span the u A with u T = 0, for T the tests. A row that passes stays as it is."""
    failing = used_rows(tests)
    relations = row_space(compact(tests.picked_rows(failing).T)).dual_basis()
    mended = compact(relations) @ A.picked_rows(failing)
    return one_above_another([A.picked_rows(others(failing, A.shape[0])), mended])


def root_of_order(ring: Ring) -> int:
    """The q of GF(q^2)."""
    if not ring.order or ring.degree % 2:
        raise InputError(
            f"the Hermitian product needs a field whose order is a square, and this is {ring.name}"
        )
    return isqrt(ring.order)


def conjugate(A: Stored) -> Stored:
    """Each entry to the power q, over GF(q^2)."""
    exponent = np.array(root_of_order(A.ring))
    if isinstance(A, Sparse):
        return A.with_values(powers(A.values, exponent))
    return powers(A, exponent)


def schur_span(A: Dense, B: Dense) -> Dense:
    """A basis of the span of the entrywise products of a row of A and a row of B.

    Products of random words almost surely span it all. So they come first, and the products of the
    rows are then only tested, unless every position that they can touch is already free.
    """
    ring, n, pairs = A.ring, A.shape[1], A.shape[0] * B.shape[0]
    most = len(np.intersect1d(nonzero_rows(A.T), nonzero_rows(B.T), assume_unique=True))
    space, is_square = DenseRowSpace(ring.zeros(0, n)), A == B
    if pairs > 4 * n:
        rng = np.random.default_rng(0)
        first, second = (ring.random(rng, n + 32, M.shape[0]) @ M for M in (A, B))
        space = DenseRowSpace(first.entrywise(second))
    checks, step = None, max(BAND_ENTRIES // max(1, n), n)
    for start in range(0, pairs, step):
        if space.rank == most:
            break
        i, j = np.divmod(np.arange(start, min(start + step, pairs)), B.shape[0])
        i, j = (i[i <= j], j[i <= j]) if is_square else (i, j)
        products = A.picked_rows(i).entrywise(B.picked_rows(j))
        if 2 * space.rank > n and checks is None:
            checks = space.dual_basis().T
        if not (space.remainders(products) if checks is None else products @ checks).is_zero():
            space, checks = DenseRowSpace(ring.vstack([space.basis, products])), None
    return space.basis


def reciprocals(A: Dense) -> Dense:
    """The inverse of each entry, with 0 for 0."""
    return A.ring.call_kernel(scalings.reciprocals, A)


def scaled_columns(A: Dense, scalars: Dense) -> Dense:
    """Multiplies each column by its entry of a row."""
    return A.entrywise(scalars.picked_rows(np.zeros(A.shape[0], np.intp)))


def row_classes(A: Dense, is_scaled: bool) -> tuple[Array, Array, Dense]:
    return A.ring.call_kernel(scalings.row_classes, A, is_scaled=is_scaled)
