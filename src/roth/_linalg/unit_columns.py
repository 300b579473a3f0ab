"""The part of an integer Hermite form that plain row operations on words can do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Array
from .._kernels.echelon.small_hermite import reduce_small_square
from .._kernels.echelon.word_hermite import clear_unit_columns, reduce_rows, reduce_triangle
from .._rings.modular.dixon import is_short
from .._rings.modular.integer_products import integer_product
from .._rings.modular.moduli import fields

LEAST_SHARE = 0.6  # of the shorter side; fewer unit pivots do not pay for the longer entries


def _working_copy(A: Array, with_identity: bool) -> Array:
    if not with_identity:
        return A.astype(np.int64, order="C")
    W = np.zeros((len(A), A.shape[1] + len(A)), np.int64)
    W[:, : A.shape[1]] = A
    np.fill_diagonal(W[:, A.shape[1] :], 1)
    return W


def in_words(A: Array, with_identity: bool) -> Array | None:
    """The form, beside its transform if that is wanted; or None if the entries grow."""
    if A.dtype == object:
        return None
    W, n = _working_copy(A, with_identity), A.shape[1]
    if not with_identity and reduce_small_square(W):
        return W
    field = next(fields()).arithmetic
    if (is_done := reduce_rows(field, W, n)) is not None or with_identity or len(A) < n:
        return W if is_done else None
    # Only the rows above a pivot grew. With a pivot in every column, the form itself is short.
    if not (reduce_rows(field, W := _working_copy(A, False), n, False) and W.diagonal().all()):
        return None
    reduce_triangle(field, W)
    return W


class UnitColumns(NamedTuple):
    """Rows [[I, X], [0, core]], with a transform after the first `width` columns if it is kept."""

    rows: Array
    pivots: int
    width: int

    @classmethod
    def of(cls, A: Array, with_identity: bool) -> UnitColumns | None:
        """None unless it pays."""
        if A.dtype == object or not A.size:
            return None
        W = _working_copy(A, with_identity)
        found = cls(W, clear_unit_columns(next(fields()).arithmetic, W, A.shape[1]), A.shape[1])
        pays = found.pivots >= LEAST_SHARE * min(A.shape)
        return found if pays and (len(found.core) < 32 or is_short(found.core)) else None

    @property
    def core(self) -> Array:
        return self.rows[self.pivots :, self.pivots : self.width]

    def completed(self, H: Array, U: Array | None) -> tuple[Array, Array]:
        """The form and the transform, from those of the core. X is reduced by each row of H."""
        r, n = self.pivots, self.width
        X, nonzero = self.rows[:r, r:n].T.astype(object), H[(H != 0).any(axis=1)].astype(object)
        steps = np.zeros((len(nonzero), r), object)
        for step, line in zip(steps, nonzero, strict=True):
            places = np.flatnonzero(line)
            step[:] = X[places[0]] // line[places[0]]
            X[places] -= line[places, None] * step
        form = np.hstack([self.rows[:, :r], np.vstack([narrowed(X.T), H])])
        if U is None:
            return form, self.rows[:, n:]
        lower = narrowed(integer_product(narrowed(U), self.rows[r:, n:]))
        change = integer_product(narrowed(steps.T), lower[: len(steps)]).astype(object)
        return form, np.vstack([self.rows[:r, n:] - change, lower])
