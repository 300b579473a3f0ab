"""Approximant bases over a finite field, by halving the order.

This is the PM-Basis of Giorgi, Jeannerod and Villard. If P is a basis to the order h, then Q P is
one to the full order, for a basis Q of what P A has above x^h, with the degrees of P as its shift.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.polymat.low_orders import low_order_basis
from .pooled import Pooled

LEAST_ORDER = 32  # that is worth halving
ROW_BITS = 2**16  # and so many bits in a row of the basis


def weak_basis(A: Pooled, order: int, shift: Array) -> tuple[Pooled, Array]:
    """A basis of the rows v with v A = 0 modulo x^order, and its shifted row degrees.

    It is in weak Popov form, with monic pivots on the diagonal, and its determinant is a power of
    x.
    """
    A, m = A.truncated(order), A.shape[0]
    if not (used := np.flatnonzero(A.lengths.any(axis=0))).size:
        return A.ring.identity(m), shift
    A = A if len(used) == A.shape[1] else A[:, used.tolist()]
    if order <= max(LEAST_ORDER, ROW_BITS // max(8, A.ring.field.arithmetic.bits) // sum(A.shape)):
        degrees = shift.astype(np.intp)
        return A.like(low_order_basis(A.packed, order, degrees)), degrees
    P, shift = weak_basis(A, half := order // 2, shift)
    unused = max(0, half - P.degree)
    Q, shift = weak_basis((P @ A.window(unused)).window(half - unused), order - half, shift)
    return Q @ P, shift


def narrowed_gaps(shift: Array, widest: int) -> Array:
    """From 0 on, in the same order, with no gap between two values wider than that."""
    values, places = np.unique(shift, return_inverse=True)
    gaps = np.minimum(np.diff(values), widest).astype(np.intp)
    return np.append(0, np.cumsum(gaps)).astype(np.intp)[places.ravel()]


def popov_basis(A: Pooled, order: int, shift: Array) -> Pooled:
    """The pivots' degrees d are the same in every weak Popov basis. With the shift -d, a basis is
    the Popov basis times its own leading matrix, as Sarkar and Storjohann show."""
    shift = narrowed_gaps(shift, order + 1)
    degrees = weak_basis(A, order, shift)[1] - shift
    P = weak_basis(A, order, -degrees)[0]
    return P.ring.constant(P.coefficients_at(degrees).inverse()) @ P
