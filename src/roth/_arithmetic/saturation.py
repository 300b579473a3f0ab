"""A reduced basis of all the integer vectors in the rational span of some rows.

The rows B are few and long. So project them, by a random P, to k + 1 coordinates. There they span
a hyperplane, with a primitive normal v, and LLL on [I | v times a large weight] gives a unimodular
matrix whose first k rows Z are a reduced basis of its integer points. With a fair chance these are
exactly the projections of the lattice that is sought. Then that has the basis L in the span of B
with L P = Z; otherwise this L is not integral, and another P is tried.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import flint
import numpy as np

from .lattices import times, to_array, to_flint
from .remainders import large_prime

PROJECTIONS = 6  # among which the best is taken: about 4 in 9 are good


class Lattice(NamedTuple):
    """python-flint's matrices, with basis @ projection @ coordinates = I."""

    basis: Any
    projection: Any
    coordinates: Any


def _normal(M: Any) -> tuple[Any, list[Any]] | None:
    """The gcd of the minors of k rows of length k + 1, and their normal; None if unlucky."""
    columns = to_array(M)
    square = to_flint(columns[:, :-1])
    if not (det := square.det()):
        return None
    x, scale = square.solve(to_flint(columns[:, -1:])).numer_denom()
    return abs(det) // scale, [*x.entries(), -scale]


def _reduced(normal: list[Any]) -> Any:
    """The unimodular matrix, or None if the weight did not do its work."""
    size = len(normal)
    weight = flint.fmpz(2) ** (max(x.bit_length() for x in normal) // max(1, size - 1) + size + 64)
    for _ in range(2):
        rows = np.hstack([np.eye(size, dtype=object), np.array(normal, object)[:, None] * weight])
        found = to_array(to_flint(rows).lll())
        if not found[:-1, -1].any():
            return found[:, :-1]
        weight <<= max(x.bit_length() for x in normal)
    return None


def _lifted(B: Any, P: Any, M: Any, Z: Any) -> Any | None:
    """L = Z M^-1 B on the first k coordinates, modulo enough primes if it is integral."""
    k, needed = B.nrows(), max(abs(x).bit_length() for x in Z.flat) + 64
    square, target, rows = to_flint(to_array(M)[:, :k]), to_flint(Z[:, :k]), to_flint(Z)
    weights, scale = square.transpose().solve(target.transpose()).transpose().numer_denom()
    prime = next(p for p in map(large_prime, count()) if scale % p)
    largest = needed + max(abs(x).bit_length() for x in B.entries()) + k
    while True:
        modulus = flint.fmpz(prime) ** (needed // 61 + 1)
        small = to_flint(to_array(weights) * pow(int(scale), -1, int(modulus)) % modulus)
        L = to_flint((to_array(times(small, B)) + modulus // 2) % modulus - modulus // 2)
        if rows == L * P:
            return L
        if needed > largest:
            return None
        needed *= 2


def candidates(B: Any) -> Iterator[Lattice]:
    """Lattices for independent integer rows B. The caller checks that one lies in their span."""
    k, size, rng = B.nrows(), B.ncols(), np.random.default_rng(1982)
    for attempt in count(1):
        tries = []
        for _ in range(PROJECTIONS):
            P = to_flint(rng.integers(-attempt, attempt + 1, (size, k + 1)))
            if found := _normal(M := B * P):
                tries.append((*found, P, M))
        if not tries:
            continue
        _, normal, P, M = min(tries, key=lambda found: found[0])
        if (U := _reduced(normal)) is not None and (L := _lifted(B, P, M, U[:k])) is not None:
            yield Lattice(L, P, to_flint(to_array(to_flint(U).inv().numer_denom()[0])[:, :k]))
