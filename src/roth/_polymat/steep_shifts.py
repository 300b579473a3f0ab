"""Popov forms over a finite field, where the shifts may lie far apart.

Row reduction alone lets the columns of low shift grow to the degree of the highest shift. In the
form itself, the pivots' degrees add up to at most that of a minor. As a rule they fill the columns
of low shift to one level, like water, and a column whose shift is above that level has the pivot 1.
So those columns are eliminated first, as for a Hermite form. If their pivots are indeed 1, their
shifts can then be lowered to just above the other entries, which changes no row's pivot.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.scalars import Array
from .pooled import Pooled
from .row_reduction import nonzero_rows, pivot_columns, popov, row_degrees
from .shapes import is_popov
from .triangulation import partial_echelon

LEAST_DRY_SHARE = 0.3  # of the columns that may have pivots, for their elimination to pay


def _dry_count(A: Pooled, falling: Array) -> int:
    """How many of the columns with the highest shifts are expected to have the pivot 1."""
    rising = falling[: (rank := min(A.shape))][::-1]
    lines = [np.sort(A.degrees.max(axis=axis, initial=0))[::-1][:rank] for axis in (0, 1)]
    needed = np.arange(1, rank + 1) * rising - np.cumsum(rising)  # to reach each column
    return int((needed >= max(1, min(line.sum() for line in lines))).sum())


def shifted_popov(A: Pooled, shift: Array, transform: bool) -> tuple[Pooled, Pooled | None]:
    """P and U, with U A = P."""
    order, (m, n) = np.argsort(-shift, kind="stable"), A.shape
    if not shift.any() or (dry := _dry_count(A, shift[order])) <= LEAST_DRY_SHARE * min(m, n):
        return popov(A, shift, transform)
    # With one column left, the whole Hermite form costs no more, and as a rule is the answer.
    H, U = partial_echelon(A[:, order.tolist()], n if dry + 1 == min(m, n) else dry, transform)
    P, tries, rank = H[:, np.argsort(order).tolist()], [shift], len(nonzero_rows(H))
    if H[:dry, :dry] == A.ring.identity(dry):
        tries.insert(0, np.minimum(shift, row_degrees(H[:, dry:], shift[order[dry:]]).max() + 1))
    if dry + 1 == min(m, n):
        rows = [*np.argsort(pivot_columns(P[:rank, :], shift)).tolist(), *range(rank, m)]
        P, U = P.rows(rows), U and U.rows(rows)
    for tried in tries:
        if is_popov(P, shift):
            break
        P, V = popov(P, tried - tried.min(), transform)
        U = U and V and V @ U
    return P, U
