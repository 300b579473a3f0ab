"""Row reduction over a finite field, and the Popov forms, kernels and ranks that follow from it.

A matrix is row reduced if the leading coefficients of its nonzero rows are independent. Mulders and
Storjohann's row operations are quadratic in the degree, so long rows first go through approximants.
Reverse each row at its own degree. Then the leading coefficients come first, and a step of an
approximant basis lowers the degree of each row that depends on others, by unimodular operations.
The basis, reversed, is the transform.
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
    """Of nonzero rows: the last entry that has the row's degree."""
    degrees = A.degrees
    is_top = (degrees >= 0) & (degrees + shift == row_degrees(A, shift)[:, None])
    return (
        A.shape[1] - 1 - is_top[:, ::-1].argmax(axis=1) if is_top.size else degrees[:0, :0].ravel()
    )


def nonzero_rows(A: PolyMatrix) -> Array:
    return np.flatnonzero((A.degrees >= 0).any(axis=1))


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
        if defect * length * bits <= SHORT_BITS:
            form, step = weak_popov(A.packed, shift, transform)
            V = None if step is None else A.like(step)
            return Reduced(A.like(form), V if U is None or V is None else V @ U)
        excess = len(used) - A.shape[1]  # so many rows must become zero, at about these steps
        expected = int(degrees.sum() - shift.sum()) // excess + 2 if excess > 0 else length // 2
        order = max(2 * order, min(expected, 3 * length))
        V = A.ring.identity(A.shape[0])
        V.put(used, used, _lowering(part, powers, degrees, order))
        A, U = V @ A, (V if U is None else V @ U) if transform else None
    return Reduced(A, A.ring.identity(A.shape[0]) if transform and U is None else U)


def no_shift(A: PolyMatrix) -> Array:
    return np.zeros(A.shape[1], np.intp)


def popov(A: Pooled, shift: Array, transform: bool) -> tuple[Pooled, Pooled | None]:
    """P and U, with U A = P. The rows are in the order of their pivots, with the zero rows last.

    A weak Popov form shows the pivots and their degrees d. Its square at those columns, reduced
    with the shift -d, is that of the Popov form times its own leading matrix.
    """
    W, U = reduced(A, shift, transform, True)
    used = nonzero_rows(W)
    pivots = pivot_columns(top := W.rows(used), shift)
    degrees, columns = top.degrees[np.arange(len(used)), pivots], np.sort(pivots)
    degrees = degrees[np.argsort(pivots)]
    square, V = reduced(top[:, columns], degrees.max(initial=0) - degrees, True)  # type: ignore[index]
    assert V is not None
    V = A.ring.constant(square.coefficients_at(degrees).inverse()) @ V
    zero = np.setdiff1d(np.arange(A.shape[0]), used)
    P = A.ring.vstack([V @ top, W.rows(zero)])
    return P, U and A.ring.vstack([V @ U.rows(used), U.rows(zero)])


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


def left_kernel(A: Pooled) -> Pooled:
    """Its Popov basis, which has the least degrees."""
    steps = []
    while not A.is_zero():
        N, A = _kernel_step(A)
        steps.append(N)
    N = steps.pop() if steps else A.ring.identity(A.shape[0])
    for step in reversed(steps):
        N = N @ step
    return popov(N, no_shift(N), False)[0]


def rank(A: Pooled) -> int:
    """A full rank of the constant terms or of the leading ones is a proof."""
    A = A if A.shape[0] <= A.shape[1] else A.T
    for powers in (0, A.degrees.max(axis=1, initial=0)[:, None], A.degrees.max(axis=0, initial=0)):
        if A.coefficients_at(powers).rank() == A.shape[0]:
            return A.shape[0]
    height = A.shape[0]
    while A.shape[0] > 1 and not A.is_zero():
        A = _kernel_step(A)[1]
    return height - A.shape[0] + (not A.is_zero())
