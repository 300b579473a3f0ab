"""Row reduction over a finite field, and the Popov forms, kernels and ranks that follow from it.

A matrix is row reduced if the leading coefficients of its nonzero rows are independent. Mulders and
Storjohann's row operations are quadratic in the degree, so long rows first go through approximants.
Reverse each row at its own degree. Then the leading coefficients come first, and a step of an
approximant basis lowers the degree of each row that depends on others, by unimodular operations.
The basis, reversed, is the transform. A step costs as much if only one row gains by it, so with few
dependent rows the row operations are kept for longer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.polymat.weak_popov import weak_popov
from .approximants import weak_basis
from .interface import PolyMatrix
from .pooled import Pooled

SHORT_BITS = 2**15  # in one column of the dependent rows, up to which row operations are faster
DIRECT_BITS = 2**19  # in a row, up to which it reduces longer ones by row operations
NO_DEGREE = -(2**62)


class Reduced(NamedTuple):
    """U A, where U has determinant 1. The zero rows of U A may be anywhere."""

    matrix: Pooled
    transform: Pooled | None


def row_degrees(A: PolyMatrix, shift: Array) -> Array:
    """NO_DEGREE for a zero row."""
    degrees = A.degrees
    return np.where(degrees >= 0, degrees + shift, NO_DEGREE).max(axis=1, initial=NO_DEGREE)


def pivot_columns(A: PolyMatrix, shift: Array) -> Array:
    """For each nonzero row, the column of the last entry that has the row's degree."""
    degrees = A.degrees
    is_top = (degrees >= 0) & (degrees + shift == row_degrees(A, shift)[:, None])
    return (
        A.shape[1] - 1 - is_top[:, ::-1].argmax(axis=1) if is_top.size else degrees[:0, :0].ravel()
    )


def nonzero_rows(A: PolyMatrix) -> Array:
    return np.flatnonzero((A.degrees >= 0).any(axis=1))


def _by_row_operations(
    A: Pooled, shift: Array, transform: bool, normalize: bool = False
) -> Reduced:
    form, U = weak_popov(A.packed, shift, transform, normalize=normalize)
    return Reduced(A.like(form), None if U is None else A.like(U))


def _lowering(A: Pooled, powers: Array, degrees: Array, order: int) -> Pooled:
    """The transform of so many steps. `powers` are those of the leading coefficients."""
    skipped = np.maximum(powers - order + 1, 0)
    P, after = weak_basis(A.window(skipped).reversed(powers - skipped), order, degrees)
    return P.reversed(np.subtract.outer(after, degrees))


def reduced(A: Pooled, shift: Array, transform: bool, to_weak_popov: bool = False) -> Reduced:
    """The shift is 0 or more."""
    U, order, bits = None, 0, max(2, A.ring.field.arithmetic.bits)
    while len(used := nonzero_rows(A)):
        part = A if len(used) == A.shape[0] else A.rows(used)
        degrees = row_degrees(part, shift)
        powers = np.subtract.outer(degrees, shift)
        defect = len(used) - part.coefficients_at(powers).rank()
        if not (defect or to_weak_popov):
            break
        length = int(degrees.sum()) // len(used) + 1
        if defect * length * bits <= SHORT_BITS * max(1, len(used) // max(defect, 1) - 1):
            form, last = _by_row_operations(A, shift, transform)
            return Reduced(form, last @ U if U and last else last)
        excess = len(used) - A.shape[1]  # so many rows must become zero, in about these steps
        expected = int(degrees.sum() - shift.sum()) // excess + 2 if excess > 0 else length // 2
        order = max(2 * order, min(expected, 3 * length), 1)
        V = A.ring.identity(A.shape[0])
        V.put(used.tolist(), used.tolist(), _lowering(part, powers, degrees, order))
        A, U = V @ A, (V if U is None else V @ U) if transform else None
    return Reduced(A, A.ring.identity(A.shape[0]) if transform and U is None else U)


def no_shift(A: PolyMatrix) -> Array:
    return np.zeros(A.shape[1], np.intp)


def popov(A: Pooled, shift: Array, transform: bool) -> tuple[Pooled, Pooled | None]:
    """P and U, with U A = P. The rows are in the order of their pivots, with the zero rows last.

    A weak Popov form shows the pivots and their degrees d. Its square at those columns, reduced
    with the shift -d, is that of the Popov form times its own leading matrix. Short rows get there
    by row operations.
    """
    W, U = reduced(A, shift, transform, True)
    used = nonzero_rows(W)
    pivots = pivot_columns(top := W.rows(used), shift)
    degrees = top.degrees[np.arange(len(used)), pivots][np.argsort(pivots)]
    columns, lengths = np.sort(pivots).tolist(), np.sort(row_degrees(top, shift))[:-1] + 1
    if lengths.sum() * A.shape[1] * A.ring.field.arithmetic.bits <= DIRECT_BITS * len(used):
        top, step = _by_row_operations(top, shift, transform, normalize=True)
        square, V = top[:, columns], A.ring.identity(len(used))
        kept = U and step and step @ U.rows(used)
    else:
        square, V = reduced(top[:, columns], degrees.max(initial=0) - degrees, True)
        kept = U and U.rows(used)
    V = A.ring.constant(square.coefficients_at(degrees).inverse()) @ V
    zero = np.setdiff1d(np.arange(A.shape[0]), used)
    P = A.ring.vstack([V @ top, W.rows(zero)])
    return P, U and A.ring.vstack([V @ kept, U.rows(zero)])


def _kernel_step(A: Pooled) -> tuple[Pooled, Pooled]:
    """A basis N of the left kernel of the first columns, and N times the others.

    With half as many columns as rows, the degrees of N are about those of A (Zhou, Labahn and
    Storjohann, "Computing minimal nullspace bases").
    """
    A = A[:, np.flatnonzero(A.lengths.any(axis=0))]  # type: ignore[index]
    left, right = A[:, : (half := (A.shape[0] + 1) // 2)], A[:, half:]
    R, U = reduced(left, no_shift(left), True)
    assert U is not None
    N = U.rows(np.flatnonzero(~R.lengths.any(axis=1)))
    return N, N @ right


def _shows_full_rank(A: Pooled) -> bool:
    """Whether the constant terms or the leading ones prove the rows independent."""
    choices = 0, A.degrees.max(axis=1, initial=0)[:, None], A.degrees.max(axis=0, initial=0)
    return any(A.coefficients_at(powers).rank() == A.shape[0] for powers in choices)


def left_kernel(A: Pooled) -> Pooled:
    """Its Popov basis, which has the least degrees."""
    if _shows_full_rank(A):
        return A.ring.zeros(0, A.shape[0])
    steps = []
    while not A.is_zero():
        N, A = _kernel_step(A)
        steps.append(N)
    N = steps.pop() if steps else A.ring.identity(A.shape[0])
    for step in reversed(steps):
        N = N @ step
    return popov(N, no_shift(N), False)[0]


def rank(A: Pooled) -> int:
    A = A if A.shape[0] <= A.shape[1] else A.T
    if _shows_full_rank(A):
        return A.shape[0]
    height = A.shape[0]
    while A.shape[0] > 1 and not A.is_zero():
        A = _kernel_step(A)[1]
    return height - A.shape[0] + (not A.is_zero())
