"""Row forms and transforms: Hermite's over ZZ and F[x], Howell's over Zmod, else Gauss's."""

from __future__ import annotations

from math import gcd

import numpy as np

from .._kernels.echelon import euclid
from .._polymat.poly_rings import PolyRing
from .._rings.base import Dense
from .._rings.integers import INTEGERS, integers_of
from .integer_hermite import hermite_with_transform, integer_hermite


def unit_to_gcd(a: int, m: int) -> int:
    """A unit u with u a = gcd(a, m) modulo m. Nothing is factored."""
    period = m // gcd(a, m)
    u, foreign = pow(a // gcd(a, m), -1, period), m
    while (common := gcd(foreign, period)) > 1:
        foreign //= common
    return (u + period * ((1 - u) * pow(period, -1, foreign))) % m  # and 1 modulo the other primes


def echelon_with_transform(A: Dense) -> tuple[Dense, Dense, list[int]]:
    """Over a field: R, U and the pivots."""
    n = A.shape[1]
    both, pivots = A.ring.hstack([A, A.ring.identity(A.shape[0])]).rref()
    return both[:, :n], both[:, n:], [j for j in pivots if j < n]


def _entry(M: Dense, i: int, j: int) -> int:
    return int(M[i : i + 1, j : j + 1].scalars()[0])


def _howell(M: Dense, n: int, m: int) -> Dense:
    """The Howell form of the first n columns; the others follow along.

    A pivot g divides m, and m/g times its row starts later. That multiple joins the rows below,
    so that they span every vector of the module that starts later. It is added to a row that is
    zero. A first pass makes as many of those as it can, and further rows are spare.
    """
    ring, height = M.ring, M.shape[0]
    M = ring.vstack([M, ring.zeros(n, M.shape[1])])
    for is_final in (False, True):
        top = 0
        for column in range(n):
            ring.call_kernel(euclid.clear_below, M, top=top, column=column)
            if not (pivot := _entry(M, top, column)):
                continue
            if is_final:
                M.paste(top, 0, line := M[top : top + 1, :].scaled(unit_to_gcd(pivot, m)))
                ring.call_kernel(euclid.reduce_above, M, top=top, column=column)
                multiple = line.scaled(m // gcd(pivot, m) % m)
                if not multiple[:, :n].is_zero():
                    free = top + int(np.argmin(M[top:, :n].entries().astype(bool).any(axis=1)))
                    M.paste(free, 0, M[free : free + 1, :] + multiple)
            top += 1
    return M[: max(height, top), :]


def hermite(A: Dense, transform: bool) -> tuple[Dense, Dense | None]:
    ring, (height, n) = A.ring, A.shape
    if ring.is_field:
        return echelon_with_transform(A)[:2] if transform else (A.rref()[0], None)
    if ring.order:
        both = _howell(ring.hstack([A, ring.identity(height)]) if transform else A, n, ring.order)
        return both[:, :n], both[:, n:] if transform else None
    if isinstance(ring, PolyRing):
        return ring.hermite(A, transform)
    assert ring is INTEGERS
    if not transform:
        return ring.matrix(integer_hermite(integers_of(A))), None
    ring.check_shape(height, height)
    H, U = map(ring.matrix, hermite_with_transform(integers_of(A)))
    return H, U


def is_echelon(H: Dense) -> list[tuple[int, int]] | None:
    """The pivots' columns and values, if H has the shape of the form over its ring."""
    values, ring = H.entries(), H.ring
    used = values.astype(bool)
    rank = int(used.any(axis=1).sum())
    columns = [int(line.argmax()) for line in used[:rank]]
    if used[rank:].any() or columns != sorted(set(columns)):
        return None
    for i, j in enumerate(columns):
        pivot, above = (
            ring.scalar(values[i : i + 1, j].tolist()[0]),
            values[:i, j][used[:i, j]].tolist(),
        )
        if pivot != ring.normal_form(pivot) or any(ring.quotient(x, pivot) for x in above):
            return None
    return [(j, values[i, j]) for i, j in enumerate(columns)]


def is_howell_form_of(A: Dense, H: Dense, pivots: list[tuple[int, int]]) -> bool:
    """Whether the rows of A, and those multiples of the rows of H, reduce to zero by H."""
    ring, m = H.ring, H.ring.characteristic
    multiples = [
        H[i : i + 1, :].scaled(m // int(g) % m) for i, (_, g) in enumerate(pivots) if g > 1
    ]
    rest = ring.vstack([A, *multiples])
    for i, (j, g) in enumerate(pivots):
        rest -= ring.matrix(rest[:, j : j + 1].entries(object) // int(g)) @ H[i : i + 1, :]
    return rest.is_zero()
