"""Spaces that every isometry of a space must keep too, and that may be far easier to label."""

from __future__ import annotations

import numpy as np

from ..._linalg.sparse.row_spaces import dual_of
from .._distance.lower.cauchy import points_of
from .._row_operations import schur_span
from .code_spaces import Subspace
from .invariants import partner_of

MOST_PRODUCTS = 40


def hull_of(space: Subspace) -> Subspace:
    G = space.smaller.basis
    return Subspace((G @ partner_of(space, G).T).left_null_space() @ G, False, space.is_scaled)


def line_of(space: Subspace) -> Subspace | None:
    """For a generalised Reed-Solomon code, the code of dimension 2 on the same points."""
    if space.least_rank < 3 or (points := points_of(space.redundancy)) is None:
        return None
    order = np.argsort(np.append(space.smaller.pivots, space.smaller.free))
    return Subspace(points.picked_rows(order).T, False, True)


def smallest_by_products(space: Subspace) -> Subspace | None:
    """A space of less dimension, from Schur products and duals; or None.

    For a code of polynomials, a product adds the degrees, and the dual takes the degree from a
    constant. So this is Euclid's algorithm on the degrees, as in Borodin and Chizhov, "Effective
    attack on the McEliece cryptosystem based on Reed-Muller codes".
    """
    first = smallest = space.smaller.basis
    starts, left = [first], MOST_PRODUCTS
    while starts:
        product = starts.pop()
        while (left := left - 1) > 0:
            larger = schur_span(product, smallest)
            if not product.shape[0] < larger.shape[0] < space.n - 1:
                break
            product = larger
        if space.n - product.shape[0] < smallest.shape[0]:
            smallest = dual_of(product)
            starts = [first, smallest]
    return None if smallest is first else Subspace(smallest, False, space.is_scaled)
