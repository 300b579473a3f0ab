"""Determinants of integer matrices."""

from ..._arithmetic.lattices import to_flint
from ..._arithmetic.scalars import Array
from .rational_echelon import integer_rank
from .squares import LEAST_DET_SIDE, Square


def det_and_divisor(A: Array) -> tuple[int, int]:
    """The determinant, and a divisor of the largest invariant factor. A is `narrowed`."""
    if len(A) < LEAST_DET_SIDE:
        return int(to_flint(A).det()) if len(A) else 1, 1
    if not (square := Square(A, tries=2)).is_seen_invertible:
        if integer_rank(A) < len(A):
            return 0, 1
        square = Square(A)
    return square.det, square.probe.denominator
