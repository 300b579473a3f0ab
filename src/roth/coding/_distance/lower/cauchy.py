"""Knows a generalised Reed-Solomon code by its matrix.

[I | A] generates one just when A is a Cauchy matrix: 1 / A_ij is the determinant of the points i
and j of a projective line (Roth and Seroussi, "On generator matrices of MDS codes"). The code
determines the points, up to a map of the line.
"""

from __future__ import annotations

import numpy as np

from ...._linalg.sparse.row_spaces import DenseRowSpace
from ...._rings.base import Dense
from ...._rings.pointwise import powers
from ..._proofs.steps import Elements, Known, Step
from ..._row_operations import reciprocals, row_classes
from ..problem import Problem


def points_of(A: Dense) -> Dense | None:
    """A row for the point of each row of A and then of each column, or None if there are none."""
    if A.count < A.shape[0] * A.shape[1] or (space := DenseRowSpace(B := reciprocals(A))).rank != 2:
        return None
    U = B.picked_columns(space.pivots)
    points = A.ring.vstack([A.ring.hstack([U[:, 1:], -U[:, :1]]), space.basis.T])
    return points if np.array_equal(row_classes(points, True)[0], np.arange(sum(A.shape))) else None


def reed_solomon_checks(points: Dense, multipliers: Dense, height: int, infinity: int) -> Known:
    """For the checks (v x^i). The point at the place `infinity`, if there is one, is left out."""
    ring, n = points.ring, multipliers.shape[1]
    places = [
        Elements(points[:, :infinity]),
        *[ring.order] * (infinity < n),
        Elements(points[:, infinity:]),
    ]
    return Known(
        height + 1, Step("vandermonde", (ring, height, 1, 0, Elements(multipliers), places, []))
    )


def cauchy_bound(code: Problem) -> Known:
    """Lagrange's formula on the r check positions shows that the values of the forms of degree
    r - 1 are checks, once each is divided by the determinants of its point with those."""
    field, k, r = code.field, code.k, code.n - code.k
    space = DenseRowSpace(code.space.basis)
    A, pivots, free = space.basis.picked_columns(space.free), space.pivots, space.free
    if (points := points_of(-A.T if code.is_check else A)) is None:
        return Known()
    factors = field.hstack([-points[:, 1:], points[:, :1]]) @ points[k:, :].T
    factors += field.vstack([field.zeros(k, r), field.identity(r)])
    while (width := factors.shape[1]) > 1:
        halves = factors[:, : width // 2].entrywise(factors[:, width // 2 : width // 2 * 2])
        factors = field.hstack([halves, factors[:, width // 2 * 2 :]])
    order = np.argsort(np.append(free, pivots) if code.is_check else np.append(pivots, free))
    v = reciprocals(field.vstack([-factors[:k, :], factors[k:, :]])).picked_rows(order).T
    x, z = (points[:, i : i + 1].picked_rows(order).T for i in (0, 1))
    is_finite = z.entries()[0] != 0
    scales = z + x.entrywise(field.matrix((~is_finite).view(np.uint8)[None]))
    finite = x.entrywise(reciprocals(z)).picked_columns(np.flatnonzero(is_finite))
    infinity = int(np.append(is_finite, False).argmin())
    return reed_solomon_checks(finite, v.entrywise(powers(scales, np.array(r - 1))), r, infinity)
