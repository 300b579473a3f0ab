"""The Smith form over ZZ, Zmod, F[x] and fields."""

from __future__ import annotations

from itertools import count
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.divisor_chains import make_chain
from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Array, Scalar
from .._kernels.echelon.euclid import diagonal_form
from .._polymat.poly_rings import PolyRing
from .._rings.base import Dense
from .._rings.integers import INTEGERS, integers_of
from .._rings.modular.integer_products import integer_product
from .._rings.modular.modular_hermite import smith_of_residues
from .hermite import echelon_with_transform, unit_to_gcd
from .integer_hermite import hermite_with_transform
from .integer_smith import integer_diagonal
from .polynomial_smith import polynomial_smith


class Smith(NamedTuple):
    """U A V has this diagonal, which is as long as the shorter side."""

    diagonal: list[Scalar]
    U: Dense
    V: Dense


def _diagonal_of(D: Dense) -> list[int]:
    return np.diagonal(D.entries()).tolist()


def _smith_modulo(A: Dense, m: int) -> Smith:
    left, D, right = A.ring.call_kernel(diagonal_form, A)
    U, Vt, diagonal = left.entries(object), right.entries(object), _diagonal_of(D)
    for i, d in enumerate(diagonal):
        U[i], diagonal[i] = U[i] * unit_to_gcd(d, m) % m, gcd(d, m)
    make_chain(diagonal, U, Vt, m)
    return Smith([d % m for d in diagonal], A.ring.matrix(U), A.ring.matrix(Vt).T)


def _smith_over_field(A: Dense) -> Smith:
    ring, (R, U, pivots) = A.ring, echelon_with_transform(A)
    V = ring.hstack([ring.identity(A.shape[1])[:, pivots], R.null_space()])
    return Smith([ring.scalar(int(i < len(pivots))) for i in range(min(A.shape))], U, V)


def _times(A: Array, B: Array) -> Array:
    return integer_product(narrowed(A), narrowed(B)).astype(object)


def _integer_smith(A: Array) -> tuple[list[int], Array, Array]:
    """The nonzero diagonal, U and V^T.

    In a Hermite form, the column of a pivot 1 is a unit vector, which clears that pivot's row. Most
    pivots are 1, once the content is taken out. What is left is transposed, and treated likewise.
    """
    (m, n), diagonal, scale = A.shape, list[int](), 1
    sides = [np.eye(m, dtype=object), np.eye(n, dtype=object)]
    rows, columns = sides
    for turn in count():
        if not (content := gcd(*A.flat)):
            break
        scale, done = scale * content, len(diagonal)
        H, U = (M.astype(object) for M in hermite_with_transform(narrowed(A // content)))
        pivots = [int(np.argmax(line)) for line in H != 0 if line.any()]
        ones = [i for i, j in enumerate(pivots) if H[i, j] == 1]
        larger = sorted(set(range(len(pivots))).difference(ones))
        cleared = [pivots[i] for i in ones]
        kept = [pivots[i] for i in larger] + sorted(set(range(A.shape[1])).difference(pivots))
        part = rows[done : done + len(A)]
        part[:] = (_times(U, part) if turn else U)[ones + larger + list(range(len(pivots), len(A)))]
        part = columns[done : done + A.shape[1]]
        part[:] = np.vstack([part[cleared], part[kept] - _times(H[ones][:, kept].T, part[cleared])])
        diagonal += [scale] * len(ones)
        A, rows, columns = H[larger][:, kept].T, columns, rows
        if np.count_nonzero(A) == len(larger):
            diagonal += [scale * int(d) for d in np.diagonal(A)]
            break
    make_chain(diagonal, sides[0], sides[1])
    return diagonal, sides[0], sides[1]


def smith(A: Dense) -> Smith:
    if A.ring.is_field:
        return _smith_over_field(A)
    if A.ring.order:
        return _smith_modulo(A, A.ring.order)
    if isinstance(A.ring, PolyRing):
        found, sides = polynomial_smith(A, True)
        return Smith(found + [A.ring.scalar(0)] * (min(A.shape) - len(found)), *sides)
    assert A.ring is INTEGERS
    INTEGERS.check_shape(max(A.shape), max(A.shape))
    diagonal, U, Vt = _integer_smith(integers_of(A).astype(object))
    padded: list[Scalar] = [*diagonal, *[0] * (min(A.shape) - len(diagonal))]
    return Smith(padded, INTEGERS.matrix(U), INTEGERS.matrix(Vt.T))


def smith_diagonal(A: Dense) -> list[Any]:
    ring, size = A.ring, min(A.shape)
    if ring.order and not ring.is_field:
        return [d % ring.order for d in smith_of_residues(A)]
    if isinstance(ring, PolyRing):
        found = polynomial_smith(A, False)[0]
    else:
        assert ring.is_field or ring is INTEGERS
        found = [1] * A.rank() if ring.is_field else integer_diagonal(integers_of(A))
    return list(map(ring.scalar, found + [0] * (size - len(found))))


def is_saturated(basis: Dense) -> bool:
    """Whether rows are a basis of all the ring's vectors in their span over its fractions."""
    return smith_diagonal(basis) == [basis.ring.scalar(1)] * basis.shape[0]
