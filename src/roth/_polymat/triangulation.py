"""Determinants and Hermite forms over a finite field, by halves.

Reducing the rows of the left half of A makes U A = [[B, C], [0, D]], where B has independent rows.
As a rule B is constant, and D has twice the degree of A and half its size. So all the halvings
together cost about as much as the first (Labahn, Neiger and Zhou, "Fast, deterministic computation
of the Hermite normal form and determinant of a polynomial matrix").
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.sparse.peeling import is_odd
from .interface import PolyMatrix
from .pooled import Pooled
from .row_reduction import no_shift, nonzero_rows, reduced

TALLEST = 3  # times its width; the rows of a taller matrix are reduced in bands


def _halved(A: Pooled, half: int) -> tuple[Pooled, Pooled, Array]:
    """[B, C] and D, where B has so many columns; and the order that their rows had in U A."""
    R, U = reduced(left := A[:, :half], no_shift(left), half < A.shape[1])
    order = np.argsort(is_zero := ~R.lengths.any(axis=1), kind="stable")
    rest, count = (U @ A[:, half:] if U else A[:, half:]).rows(order), int((~is_zero).sum())
    return A.ring.hstack([R.rows(order[:count]), rest[:count, :]]), rest[count:, :], order


def _by_laplace(A: Pooled) -> Pooled:
    """A 4 x 4 determinant: each minor of the first two rows, times the opposite one."""
    upper, lower = (A[k : k + 1, :].T @ A[k + 1 : k + 2, :] for k in (0, 2))
    i, j = [0, 0, 0, 1, 1, 2], [1, 2, 3, 2, 3, 3]
    left = upper.at(i, j) - upper.at(j, i)
    i, j = [2, 3, 1, 0, 2, 0], [3, 1, 2, 3, 0, 1]  # the other two columns, in an even order
    return left @ (lower.at(i, j) - lower.at(j, i)).T


def determinant(A: Pooled) -> Pooled:
    """As a 1 x 1 matrix."""
    n, ring = A.shape[0], A.ring
    if A.degree <= 0:
        return ring.constant(ring.field.row([A.coefficients_at(0).det()]))
    if n <= 2:
        return A if n == 1 else A[:1, :] @ ring.vstack([A[1:, 1:], -A[1:, :1]])
    if n == 4:
        return _by_laplace(A)
    if A.degrees.max(axis=0).sum() < A.degrees.max(axis=1).sum():
        A = A.T
    top, D, order = _halved(A, half := n // 2)
    if top.shape[0] < half:
        return ring.zeros(1, 1)
    value = determinant(top[:, :half]) @ determinant(D)
    return -value if is_odd(order) else value


def first_entries(H: PolyMatrix) -> Array:
    """The columns where nonzero rows begin."""
    return (H.degrees >= 0).argmax(axis=1) if H.shape[1] else np.zeros(0, np.intp)


def _quotients(column: Pooled, divisor: Pooled) -> Pooled:
    """By Barrett's method, which is exact for polynomials: f // h = f (x^e // h) // x^e.

    Only as many leading terms of each count as the quotient has.
    """
    ring, size, d = column.ring, column.degree - divisor.degree, divisor.degree
    (h,) = divisor.window(unused := max(0, d - size)).scalars()
    power = ring.field.polynomial([0, 1]) ** (d - unused + size)
    return (column.window(d) @ ring.row([ring.encode(power // ring.element(h))])).window(size)


def _remainders(rows: Pooled, H: Pooled) -> Pooled:
    """Reduced at the pivots of the nonzero rows of a Hermite form. A pivot 1 has a unit column."""
    pivots = first_entries(H)
    is_one = H.degrees[np.arange(len(pivots)), pivots] == 0
    rows = rows - rows[:, pivots[is_one]] @ H.rows(np.flatnonzero(is_one))
    for i in np.flatnonzero(~is_one).tolist():
        column, line = rows[:, [pivots[i]]], H[i : i + 1, :]
        if column.degree >= (divisor := line[:, [pivots[i]]]).degree:
            rows = rows - _quotients(column, divisor) @ line
    return rows


def _after_zeros(count: int, A: Pooled) -> Pooled:
    return A.ring.hstack([A.ring.zeros(A.shape[0], count), A])


def _echelon(A: Pooled, width: int) -> tuple[Pooled, Pooled]:
    """The rows with pivots, in the first `width` columns; and the others, without those columns."""
    ring, m = A.ring, A.shape[0]
    if not (used := np.flatnonzero(A.lengths[:, :width].any(axis=0))).size:
        return A[:0, :], A[:, width:]
    if skipped := int(used[0]):
        H, rest = _echelon(A[:, skipped:], width - skipped)
        return _after_zeros(skipped, H), rest
    if m == 1:
        lead = A[:, :1].coefficients_at(A.degrees[0, 0])
        return ring.constant(lead.inverse()) @ A, A[:0, width:]
    if A.degrees[:, :width].max() == 0:
        field = ring.field
        R, pivots = field.hstack([A[:, :width].coefficients_at(0), field.identity(m)]).rref()
        A, rank = ring.constant(R[:, width:]) @ A, sum(j < width for j in pivots)
        return A[:rank, :], A[rank:, width:]
    half = width if m >= 2 * width else max(1, min(m, width) // 2)
    top, bottom, _ = _halved(A, half)
    H, rest = _echelon(bottom, width - half)
    top = _echelon(top, half)[0]
    if H.shape[0]:
        top = ring.hstack([top[:, :half], _remainders(top[:, half:], H)])
    return ring.vstack([top, _after_zeros(half, H)]), rest


def _spanning_rows(A: Pooled) -> Pooled:
    """Few rows with the same span, so that no transform is as large as the square of the height."""
    size = max(TALLEST * A.shape[1], 64)
    while A.shape[0] > size:
        bands = (A[first : first + size, :] for first in range(0, A.shape[0], size))
        A = A.ring.vstack([reduced(band, no_shift(A), False).matrix for band in bands])
        A = A.rows(nonzero_rows(A))
    return A


def partial_echelon(A: Pooled, width: int, transform: bool) -> tuple[Pooled, Pooled | None]:
    """U A and U, where the first `width` columns of U A are in Hermite form."""
    ring, (m, n) = A.ring, A.shape
    R, U = reduced(A if transform else _spanning_rows(A), no_shift(A), transform)
    used = nonzero_rows(R)
    H, rest = _echelon(ring.hstack([R.rows(used), U.rows(used)]) if U else R.rows(used), width)
    H = ring.vstack([H, _after_zeros(width, rest)])
    form = ring.vstack([H[:, :n], ring.zeros(m - len(used), n)])
    return form, U and ring.vstack([H[:, n:], U.rows(np.setdiff1d(np.arange(m), used))])
