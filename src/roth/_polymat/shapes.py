"""Tests of the shape of a form, which use nothing but degrees and leading coefficients."""

import numpy as np

from .._arithmetic.scalars import Array
from .interface import PolyMatrix
from .row_reduction import nonzero_rows, pivot_columns
from .triangulation import first_entries


def _is_normal(A: PolyMatrix, pivots: Array) -> bool:
    """Whether the pivots of nonzero rows rise, are monic, and exceed the rest of their columns."""
    square = A[:, pivots.tolist()]
    degrees = square.degrees.diagonal()
    return bool(
        (np.diff(pivots) > 0).all()
        and (square.degrees <= degrees).all()
        and square.coefficients_at(degrees) == A.ring.field.identity(len(pivots))
    )


def _top(A: PolyMatrix) -> PolyMatrix | None:
    """The nonzero rows, if they come first."""
    used = nonzero_rows(A)
    return A[: len(used), :] if np.array_equal(used, np.arange(len(used))) else None


def is_popov(A: PolyMatrix, shift: Array) -> bool:
    return (top := _top(A)) is not None and _is_normal(top, pivot_columns(top, shift))


def is_hermite(A: PolyMatrix) -> bool:
    return (top := _top(A)) is not None and _is_normal(top, first_entries(top))


def has_unit_determinant(U: PolyMatrix, A: PolyMatrix, form: PolyMatrix, pivots: Array) -> bool:
    """Given that U A is a Popov or Hermite form with these pivots.

    For a square of full rank, det U is a unit just when the pivots' degrees sum to that of det A,
    which is far cheaper to find.
    """
    if len(pivots) == A.shape[0] == A.shape[1]:
        return bool(A.det().degree == form.degrees[np.arange(len(pivots)), pivots].sum())
    return bool(U.det().degree == 0)
