"""A diagonal similarity that moves a matrix of algebraic numbers into a smaller field.

The characteristic polynomial depends only on the products of the entries around cycles. D^-1 A D
keeps those, and D can make the entries on a spanning forest 1. What is left of the others are such
products, which may be far simpler: a tridiagonal matrix of square roots becomes rational.
"""

from collections.abc import Iterable
from math import prod

import numpy as np

from .._arithmetic.scalars import Array
from .algebraic import ONE, Algebraic, element
from .fields import RATIONAL, X
from .poly_factors import roots_of_irreducible
from .polynomials import NumberPoly

SMALL_DEGREE = 8  # a field up to this degree is fast as it is
MOST_STEP_DEGREE = 16  # of the field in which two factors meet


class _TooLargeError(Exception):
    pass


def _joint_degree(values: Iterable[Algebraic]) -> int:
    """A bound on that of the field of them all."""
    return prod(field.degree for field in {x._field.plain for x in values if x._poly.degree() > 0})


def _times(a: Algebraic, b: Algebraic) -> Algebraic:
    """In the field that the product generates."""
    if _joint_degree([a, b]) > MOST_STEP_DEGREE:
        raise _TooLargeError
    x = a * b
    if x._poly.degree() < 1:
        return element(RATIONAL, x._poly)
    own = x._field.own_field(x._poly)
    if own.degree == 2:  # all the numbers of one quadratic field are then written in that
        roots = roots_of_irreducible(RATIONAL, NumberPoly.of_rational(own.modulus))
        return roots[own.index]
    return element(own, X) if own.degree < x._field.degree else x


def _scales(A: Array, used: Array) -> Array:
    scales = np.full(len(A), None, object)
    for root in range(len(A)):
        reached = [root] if scales[root] is None else []
        scales[reached] = ONE
        for i in reached:
            for j in np.flatnonzero(used[i] | used[:, i]).tolist():
                if scales[j] is None:
                    scales[j] = _times(scales[i], A[j, i] if used[j, i] else ONE / A[i, j])
                    reached.append(j)
    return scales


def balanced(A: Array) -> tuple[Array, Array] | None:
    """D^-1 A D and the diagonal of D, or None if that is no better."""
    if (before := _joint_degree(A.flat)) <= SMALL_DEGREE:
        return None
    used, B = A.astype(bool), A.copy()
    try:
        scales = _scales(A, used)
        inverses = [ONE / scale for scale in scales]
        for i, j in np.argwhere(used).tolist():
            if i != j:
                B[i, j] = _times(_times(inverses[i], A[i, j]), scales[j])
    except _TooLargeError:
        return None
    return (B, scales) if _joint_degree(B.flat) < before else None
