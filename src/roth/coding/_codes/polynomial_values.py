"""Codes of the values of polynomials, whose distances are known: their matrices and bounds."""

from __future__ import annotations

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.base import Dense
from ..._rings.finite import FiniteField
from ..._rings.pointwise import power_rows


def reed_solomon_rows(points: Dense, multipliers: Dense, height: int) -> Dense:
    """Row i has v a^i for each point a and its multiplier v.

    A last multiplier that has no point belongs to infinity, where only the highest power is not 0.
    If the points differ and no multiplier is 0, any `height` columns are independent.
    """
    ring, rows = points.ring, power_rows(points, height)
    if multipliers.shape[1] > points.shape[1]:
        rows = ring.hstack([rows, ring.matrix(np.eye(height, 1, 1 - height, np.uint8))])
    return rows.entrywise(multipliers.picked_rows(np.zeros(height, np.intp)))


def reed_muller_dimension(q: int, r: int, m: int) -> int:
    """The number of monomials in m variables of degree at most r, with no exponent over q - 1."""
    counts = np.ones(1, np.int64)
    for _ in range(m):
        sums = np.append(counts, np.zeros(q - 1, np.int64)).cumsum()
        counts = sums - np.append(np.zeros(q, np.int64), sums[:-q])
    return int(counts[: r + 1].sum())


def reed_muller_rows(field: FiniteField, r: int, m: int) -> Dense:
    """A basis of the polynomials of degree at most r, at the points 0, 1, 2, ... in base q.

    In place of x^e it takes the product of x - c over the first e elements c, which is zero at just
    those. The rows are sorted by degree and then by falling weight, so the last is a lightest word.
    """
    q, one = field.order, field.identity(1)
    points, ones = field.matrix(np.arange(q)[None]), field.ones(1, q)
    factors = [ones]
    for c in range(min(r, q - 1)):
        factors.append(factors[-1].entrywise(points - ones.scaled(c)))
    rows, degrees, weights = one, np.zeros(1, np.int64), np.ones(1, np.int64)
    for _ in range(m):
        kept: list[Array] = [np.flatnonzero(degrees + e <= r) for e in range(len(factors))]
        rows = field.vstack(
            [f.kron(rows.picked_rows(x)) for f, x in zip(factors, kept, strict=True)]
        )
        degrees = np.concatenate([degrees[x] + e for e, x in enumerate(kept)])
        weights = np.concatenate([weights[x] * (q - e) for e, x in enumerate(kept)])
    return rows.picked_rows(np.lexsort((-weights, degrees))[degrees <= r])


def reed_muller_distance(q: int, r: int, m: int) -> int:
    """Kasami, Lin and Peterson's formula, in "New generalizations of the Reed-Muller codes"."""
    whole, rest = divmod(r, q - 1)
    return 1 if whole >= m else (q - rest) * q ** (m - whole - 1)
