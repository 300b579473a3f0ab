"""Bilinear schemes for the product of two polynomials, by evaluation and interpolation.

A long polynomial is taken as one in y = x^s, whose coefficients are polynomials in x of length s,
and so on. Each level has a scheme of its own, with a few dozen points. That doubles the number of
points at each level, but a change of basis is then a small matrix, which the kernels apply to all
entries at once. Where the field has too few points, a level is itself made of smaller ones.
"""

from __future__ import annotations

from functools import lru_cache
from math import ceil, log, prod
from typing import NamedTuple

import numpy as np

from .._arithmetic.scalars import Array
from .._rings.base import Dense
from .._rings.word_matrices import WordRing

LONGEST_SINGLE = 100  # up to this length one level is faster than two
LONGEST_LEVEL = 64


class Scheme(NamedTuple):
    """The coefficients of a b are `back` times the products of `forward` a and `forward` b."""

    forward: Dense
    back: Dense
    forward_T: Dense
    back_T: Dense

    @classmethod
    def of(cls, forward: Dense, back: Dense) -> Scheme:
        return cls(forward, back, forward.T, back.T)


def _factors(order: int, length: int) -> list[int]:
    """Lengths that the field has enough points for, whose product is at least this."""
    most, found = (order + 1) // 2, []
    while length > 1:
        count = 1 if length <= most else ceil(log(length, most) - 1e-9)
        found.append(min(most, ceil(length ** (1 / count) - 1e-9)))
        length = -(-length // found[-1])
    return found


def _by_points(field: WordRing, length: int) -> Scheme:
    points = field.row(range(2 * length - 1))
    powers = [field.row([1] * points.shape[1])]
    while len(powers) < points.shape[1]:
        powers.append(powers[-1].entrywise(points))
    vandermonde = field.vstack(powers).T
    back = vandermonde.inverse()
    assert back is not None
    return Scheme.of(vandermonde[:, :length], back)


@lru_cache(maxsize=256)
def scheme(field: WordRing, length: int) -> Scheme:
    """For a field of three elements or more, and a length that `levels` has given."""
    inner, *rest = _factors(field.order, length) or [1]
    if not rest:
        return _by_points(field, inner)
    low, high = scheme(field, inner), scheme(field, prod(rest))
    powers = np.add.outer(inner * np.arange(high.back.shape[0]), np.arange(2 * inner - 1)).ravel()
    sums = field.matrix((np.arange(2 * length - 1)[:, None] == powers).astype(np.uint8))
    forward = high.forward.kron(low.forward)
    return Scheme.of(forward[:, :length], sums @ high.back.kron(low.back))


@lru_cache(maxsize=4096)
def levels(order: int, length: int) -> tuple[tuple[int, int], ...]:
    """The length and the number of points of each, the innermost first."""
    longest = LONGEST_LEVEL if order > 7 else 16
    count = 1 if length <= longest * LONGEST_SINGLE // LONGEST_LEVEL else ceil(log(length, longest))
    if 16 < order < 2 * min(length, LONGEST_SINGLE):
        count = max(count, len(_factors(order, length)))
    found = list[tuple[int, int]]()
    while count:
        size = ceil(length ** (1 / count) - 1e-9)
        if not found and count > 1 and order >= 128:  # whole cache lines of points
            size = min(-(-size // 16) * 16, LONGEST_LEVEL)
        found.append((size, prod(2 * part - 1 for part in _factors(order, size))))
        length, count = -(-length // size), count - 1
    return tuple(found)


def powers_of_rows(sizes: list[int]) -> Array:
    """The power of x of each row of a product whose innermost level is along the rows."""
    powers, unit = np.zeros(1, np.intp), sizes[0]
    for size in sizes[1:]:
        powers, unit = np.add.outer(unit * np.arange(2 * size - 1), powers).ravel(), unit * size
    return powers
