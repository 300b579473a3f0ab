"""Ranks and reduced echelon forms of integer arrays over the rationals.

Modulo a prime, elimination shows rows and columns that meet in an invertible square, so the rank is
at least that large. Solving with that square expresses the other columns by the pivots. If those
relations hold in the other rows too, the rank is no larger. If each uses only earlier pivots, they
are the reduced form. At an unlucky prime one of the two fails, and the next is tried.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._arithmetic.lattices import to_flint
from ..._arithmetic.lifting import Fractions
from ..._arithmetic.remainders import times_integer
from ..._arithmetic.scalars import Array
from ..._kernels.echelon import elimination
from .integer_products import integer_product
from .moduli import fields, images
from .squares import LEAST_SIDE, Square


class Profile(NamedTuple):
    """Rows and columns, rising, that meet in an invertible square."""

    rows: list[int]
    pivots: list[int]


class Echelon(NamedTuple):
    profile: Profile
    free: list[int]
    rest: Fractions  # the nonzero rows of the form, at the free columns


def left_out(chosen: list[int], size: int) -> list[int]:
    return sorted(set(range(size)).difference(chosen))


def profiles(A: Array) -> Iterator[Profile]:
    for field, M in images(A, fields(16)):
        pivots, rows = field.call_kernel(elimination.rank_profile, M)
        yield Profile(rows, pivots)


def _completed(A: Array, profile: Profile) -> Echelon | None:
    """Returns the echelon form that this profile gives, or None if the rank is larger."""
    rows, pivots = profile
    free, below = left_out(pivots, A.shape[1]), A[left_out(rows, len(A))]
    right = A[rows][:, free]
    X, d = Square(A[rows][:, pivots], right).solve(right) if right.size else (right, 1)
    if below.size and free:
        found = integer_product(below[:, pivots], X)
        if not np.array_equal(found, times_integer(below[:, free], d)):
            return None
    return Echelon(profile, free, Fractions(X, d))


def reduced_echelon(A: Array) -> Echelon:
    for profile in profiles(A):
        if form := _completed(A, profile):
            is_before = np.greater.outer(np.array(profile.pivots, int), np.array(form.free, int))
            if not form.rest.numerators[is_before].any():
                return form
    raise AssertionError("the primes never end")


def full_profile(A: Array) -> Profile:
    """A profile of full rank. Its rows and columns need not be the first that are independent."""
    for profile in profiles(A):
        if len(profile.pivots) == min(A.shape):
            return profile
        flipped = Profile(profile.pivots, profile.rows)
        if _completed(A, profile) if len(A) >= A.shape[1] else _completed(A.T, flipped):
            return profile
    raise AssertionError("the primes never end")


def integer_rank(A: Array) -> int:
    if A.size < LEAST_SIDE**2:
        return int(to_flint(A).rank()) if A.size else 0
    return len(full_profile(A).pivots)
