"""A reduced basis of all the integer vectors in the rational span of some rows.

The rows B are few and long. So project them, by a random P, to k + 1 coordinates. There they span
a hyperplane, with a primitive normal v, and LLL on [I | v times a large weight] gives a unimodular
matrix whose first k rows Z are a reduced basis of its integer points. With a fair chance these are
exactly the projections of the lattice that is sought. Then that has the basis L in the span of B
with L P = Z; otherwise this L is not integral, and another P is tried.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, count
from math import prod
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.remainders import exact_quotient, from_residues, height, narrowed
from .._arithmetic.scalars import Array
from .._rings.modular.integer_products import integer_product
from .._rings.modular.moduli import fields, images
from .._rings.modular.squares import Square

PROJECTIONS = 6  # among which the best is taken: about 4 in 9 are good
FEEDS = 3
ROUGH_DELTA = 0.75  # LLL on the long column is three times as fast so. Polishing is cheap.


class Lattice(NamedTuple):
    """Arrays with basis @ projection @ coordinates = I."""

    basis: Array
    projection: Array
    coordinates: Array


def _normal(columns: Array) -> tuple[Any, list[Any]] | None:
    """The gcd of the minors of k rows of length k + 1, and their normal; None if unlucky."""
    square = to_flint(columns[:, :-1])
    if not (det := square.det()):
        return None
    x, scale = square.solve(to_flint(columns[:, -1:])).numer_denom()
    return abs(det) // scale, [*x.entries(), -scale]


def _reduced(normal: list[Any]) -> Array:
    """The unimodular matrix. The normal's bits are fed in from the top, which keeps LLL's numbers
    short. Then its weight grows, until all the rows but the last are orthogonal to it."""
    size, bits = len(normal), max(x.bit_length() for x in normal)
    U, products, step = np.eye(size, dtype=object), np.array(normal, object), bits // FEEDS + 1
    for shift in chain(range(step - bits, 0, step), count(2 * bits // size + size + 64, step)):
        column = products << shift if shift > 0 else products >> -shift
        U = to_array(to_flint(np.hstack([U, column[:, None]])).lll(delta=ROUGH_DELTA))[:, :-1]
        if not (products := U.dot(normal))[:-1].any():
            break
    return narrowed(np.vstack([to_array(to_flint(U[:-1]).lll()), U[-1:]]))


def _lifted(B: Array, P: Array, M: Array, Z: Array) -> Array | None:
    """L = Z M^-1 B on the first k coordinates, from its images, if it is integral."""
    k, needed = len(B), height(Z).bit_length() + 64
    largest, residues, primes = needed + height(B).bit_length() + k, [], list[int]()
    whole = np.hstack([M[:, :k].T, Z[:, :k].T])
    for (field, both), (_, rows) in zip(
        images(whole, fields(23)), images(B, fields(23)), strict=True
    ):
        if (inverse := both[:, :k].inverse()) is None:
            continue
        residues.append(((inverse @ both[:, k:]).T @ rows).entries())
        primes.append(field.order)
        if prod(primes) >> needed:
            L = narrowed(from_residues(residues, primes))
            if np.array_equal(integer_product(L, P), Z):
                return L
            if needed > largest:
                return None
            needed *= 2
    raise AssertionError("the primes never end")


def candidates(B: Array) -> Iterator[Lattice]:
    """Lattices for independent `narrowed` rows. The caller checks that one lies in their span."""
    (k, size), rng = B.shape, np.random.default_rng(1982)
    for attempt in count(1):
        projections = [
            rng.integers(-attempt, attempt + 1, (size, k + 1)) for _ in range(PROJECTIONS)
        ]
        products = np.hsplit(integer_product(B, np.hstack(projections)), PROJECTIONS)
        pairs = zip(projections, products, strict=True)
        if not (tries := [(*found, P, M) for P, M in pairs if (found := _normal(M))]):
            continue
        _, normal, P, M = min(tries, key=lambda found: found[0])
        if (L := _lifted(B, P, M, (U := _reduced(normal))[:k])) is not None:
            R, d = Square(U, first := np.eye(k + 1, k, dtype=np.int64)).solve(first)
            yield Lattice(L, P, exact_quotient(R, d))
