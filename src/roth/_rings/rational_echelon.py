"""Ranks and reduced echelon forms of integer arrays over the rationals.

Modulo a prime, elimination shows rows and columns that meet in an invertible square, so the rank is
at least that large. Solving with that square expresses the other columns by the pivots. If those
relations hold in the other rows too, the rank is no larger. If each uses only earlier pivots, they
are the reduced form. At an unlucky prime one of the two fails, and the next is tried.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import Images, from_residues, narrowed, row_norms, times_integer
from .._arithmetic.scalars import Array
from .._kernels.echelon import elimination
from .dixon import Dixon, is_short
from .integer_products import MOST_RESIDUES, integer_product
from .reductions import fields, image

MANY_COLUMNS = 16  # on the right, from which images beat python-flint on long entries
LEAST_SIDE = 10  # below it python-flint is faster


class Profile(NamedTuple):
    """Rows and columns, rising, that meet in an invertible square."""

    rows: list[int]
    pivots: list[int]
    field: Any  # where that was seen


class Echelon(NamedTuple):
    profile: Profile
    free: list[int]
    rest: Fractions  # the nonzero rows of the form, at the free columns


def left_out(chosen: list[int], size: int) -> list[int]:
    return sorted(set(range(size)).difference(chosen))


def profiles(A: Array) -> Iterator[Profile]:
    images = Images(A)
    for field in fields(16):
        pivots, rows = field.call_kernel(elimination.rank_profile, image(field, images))
        yield Profile(rows, pivots, field)


def _by_cramer(A: Array, B: Array) -> Fractions | None:
    """det A and det(A) X from their images, up to Hadamard's bound. None if they are too many."""
    bound = 2 * prod(max(1, norm) for norm in row_norms(A.T)) * max(1, *row_norms(B.T))
    if bound.bit_length() * B.size > 23 * MOST_RESIDUES:
        return None
    left, right, residues, primes, modulus = Images(A), Images(B), [], [], 1
    for field in fields(23):
        if det := (M := image(field, left)).det():
            X = M.solve_consistent(image(field, right)).scaled(det)
            residues.append(np.append(X.entries(), int(det)))
            primes.append(field.order)
            if (modulus := modulus * field.order) > bound:
                break
    values = from_residues(residues, primes)
    values = values if values[-1] > 0 else -values
    return Fractions(narrowed(values[:-1].reshape(B.shape)), values[-1])


def solve_square(A: Array, B: Array, field: Any = None) -> Fractions:
    """The X with A X = B. A is invertible, and is so modulo `field` if that is given."""
    if not B.size:
        return Fractions(np.zeros(B.shape, np.int64), 1)
    if len(A) >= LEAST_SIDE and is_short(A, B.T) and (field is None or field.order < 2**16):
        inverse = field and image(field, A.T).inverse()
        if dixon := Dixon(narrowed(A.T), inverse) if inverse else Dixon.of(narrowed(A.T), 8):
            X, d = dixon.solve(narrowed(B.T))
            return Fractions(X.T, d)
    if min(B.shape) >= MANY_COLUMNS and not is_short(A) and (found := _by_cramer(A, B)):
        return found
    X, d = to_flint(A).solve(to_flint(B)).numer_denom()
    return Fractions(narrowed(to_array(X)), int(d))


def _completed(A: Array, profile: Profile) -> Echelon | None:
    """None if the rank is larger."""
    rows, pivots, field = profile
    free, below = left_out(pivots, A.shape[1]), A[left_out(rows, len(A))]
    X, d = solve_square(A[rows][:, pivots], A[rows][:, free], field)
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
    """Of the full rank. Its rows and columns need not be the first that are independent."""
    for profile in profiles(A):
        if len(profile.pivots) == min(A.shape):
            return profile
        flipped = Profile(profile.pivots, profile.rows, profile.field)
        if _completed(A, profile) if len(A) >= A.shape[1] else _completed(A.T, flipped):
            return profile
    raise AssertionError("the primes never end")


def integer_rank(A: Array) -> int:
    if A.size < LEAST_SIDE**2:
        return int(to_flint(A).rank()) if A.size else 0
    return len(full_profile(A).pivots)
