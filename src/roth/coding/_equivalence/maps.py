"""The arithmetic of isometries, apart from any code."""

from __future__ import annotations

from math import isqrt
from typing import NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.base import Dense, Ring
from ..._rings.pointwise import powers
from ..._rings.sparse import Sparse, Stored
from .._row_operations import reciprocals, scaled_columns
from .._symmetry.orbits import inverse_of


def _conjugated(A: Dense, power: int) -> Dense:
    ring = A.ring
    power %= ring.degree
    return powers(A, np.array(ring.characteristic**power)) if power else A


def plain_maps(ring: Ring, width: int, n: int, is_exchange: bool = False) -> Dense:
    """The same at each position: the identity, or the exchange of X and Z."""
    entries = [0, 1, ring.negative(1), 0] if is_exchange else [1, 0, 0, 1][: width**2]
    return ring.row(entries).picked_rows(np.zeros(n, np.intp))


class Map(NamedTuple):
    """Raises each entry to the power p^frobenius, multiplies, and then moves the positions.

    Row i of `local` is the scalar at position i. For a qudit it has the entries a, b, c, d, and
    (x, z) becomes (a x + c z, b x + d z). It is None where nothing is multiplied.
    """

    permutation: Array
    local: Dense | None = None
    frobenius: int = 0

    @property
    def is_invertible(self) -> bool:
        """At a qudit, it must be symplectic too."""
        if (A := self.local) is None or A.shape[1] == 1:
            return A is None or A.count == A.shape[0]
        determinants = A[:, :1].entrywise(A[:, 3:]) - A[:, 1:2].entrywise(A[:, 2:3])
        return determinants == A.ring.ones(A.shape[0], 1)

    def is_of_kind(self, by: str) -> bool:
        if self.frobenius and by != "semilinear":
            return False
        if (A := self.local) is None or by == "clifford":
            return True
        if by in ("monomial", "semilinear"):
            return A[:, 1:3].is_zero()
        is_exchange = by == "exchange" and A[:1, :1].is_zero()
        return plain_maps(A.ring, isqrt(A.shape[1]), A.shape[0], is_exchange) == A

    def on_symbols(self, ring: Ring, width: int) -> Array:
        """The permutation of all pairs of a position and what may stand there."""
        q = ring.order or 0
        symbols = _conjugated(
            ring.matrix(np.indices((q,) * width).reshape(width, -1)), self.frobenius
        )
        local, images = (
            self.local or plain_maps(ring, width, len(self.permutation)),
            self.permutation[:, None],
        )
        for column in range(width):
            images = q * images + (
                local[:, list(range(column, width**2, width))] @ symbols
            ).entries(np.intp)
        return images.ravel()

    def after(self, first: Map, ring: Ring) -> Map:
        A = first.local and _conjugated(first.local, self.frobenius)
        B = self.local and self.local.picked_rows(first.permutation)
        if A is None or B is None:
            local = A or B
        elif A.shape[1] == 1:
            local = A.entrywise(B)
        else:
            local = A[:, [0, 0, 2, 2]].entrywise(B[:, [0, 1, 0, 1]])
            local = local + A[:, [1, 1, 3, 3]].entrywise(B[:, [2, 3, 2, 3]])
        frobenius = (self.frobenius + first.frobenius) % ring.degree
        return Map(self.permutation[first.permutation], local, frobenius)

    def inverse(self, ring: Ring) -> Map:
        back, A = inverse_of(self.permutation), self.local
        if A is not None:
            # The inverse of a matrix of determinant 1 is its adjugate.
            A = reciprocals(A) if A.shape[1] == 1 else ring.hstack([A[:, 3:], -A[:, 1:3], A[:, :1]])
            A = _conjugated(A, -self.frobenius).picked_rows(back)
        return Map(back, A, -self.frobenius % ring.degree)

    def on_plain(self, A: Stored, scalars: Dense | None) -> Stored:
        """The images of rows with one entry for each position, which is multiplied by these."""
        if isinstance(A, Sparse):
            values = _conjugated(A.values, self.frobenius)
            A = A.with_values(values.entrywise(scalars.picked_rows(A.j).T) if scalars else values)
        else:
            A = _conjugated(A, self.frobenius)
            A = scaled_columns(A, scalars.T) if scalars else A
        return A.picked_columns(inverse_of(self.permutation))

    def on_pairs(self, A: Stored) -> Stored:
        """The images of rows that have an X part and a Z part."""
        n, both = len(self.permutation), np.append(self.permutation, self.permutation)
        both[n:] += n
        if self.local is None:
            return Map(both, None, self.frobenius).on_plain(A, None)
        A = Map(np.arange(2 * n), None, self.frobenius).on_plain(A, None) if self.frobenius else A
        values = self.local.ring.vstack([self.local[:, :2], self.local[:, 2:]]).reshaped(1, 4 * n)
        columns = np.tile(both.reshape(2, n).T.ravel(), 2)
        return A @ Sparse.without_zeros((2 * n, 2 * n), np.arange(4 * n) // 2, columns, values)
