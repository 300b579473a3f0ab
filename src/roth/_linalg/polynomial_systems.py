"""Linear systems over F[x], from a kernel basis and a thin Hermite form.

The pairs (x, t) with A x = B t are the kernel of [A | -B]. There is a solution for each column of B
just when the parts t of its basis generate every vector, and then their Hermite form has an
identity on top. A form of A itself, with its transform, would cost far more.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from .._polymat.interface import PolyMatrix
from .._polymat.row_reduction import no_shift, nonzero_rows
from .._rings.base import Dense
from .smith import smith
from .systems import Refutation, System, refutation


def remainders(rows: Any, basis: Any) -> PolyMatrix:
    """The rows of least degree that differ from these by combinations of the basis.

    They stand beside the identity in the Popov form of [[I, rows], [0, basis]], if its shift is so
    high that the identity has their pivots.
    """
    ring, (k, n) = rows.ring, rows.shape
    if rows.is_zero() or basis.is_zero():
        return rows
    found, size = [], max(n, 8)
    for first in range(0, k, size):
        part = rows[first : first + size, :]
        count = part.shape[0]
        lower = ring.hstack([ring.zeros(basis.shape[0], count), basis])
        whole = ring.vstack([ring.hstack([ring.identity(count), part]), lower])
        shift = np.append(np.full(count, max(part.degree, 0) + 1), no_shift(rows))
        found.append(ring.popov(whole, shift, False)[0][:count, count:])
    return ring.vstack(found)


class PolynomialSystem(System):
    A: Any

    @cached_property
    def null_generators(self) -> Dense:
        """The Popov basis, whose degrees are the least."""
        return self.A.ring.left_kernel(self.A.T).T

    def try_solve(self, B: Dense) -> Dense | None:
        """The X of least degree."""
        ring, n, k = self.A.ring, self.A.shape[1], B.shape[1]
        N = ring.left_kernel(ring.vstack([self.A.T, -B.T]))
        H, U = ring.hermite(N[:, n:], True)
        if H[:k, :] != ring.identity(k):
            return None
        both = U @ N[:, :n]
        return remainders(both[:k, :], both[k:, :]).T

    def inverse(self) -> Dense | None:
        P, U = self.A.ring.popov(self.A, no_shift(self.A), True)
        return U if self.A.ring.identity(self.A.shape[0]) == P else None

    def solve(self, B: Dense) -> Dense | Refutation:
        X = self.try_solve(B)
        return self._refuted(B) if X is None else X

    def _refuted(self, B: Dense) -> Refutation:
        """With U A V = S, some entry c of U B is no multiple of the s of its row.

        That row of U over s is a certificate; or over x c, if s is 0.
        """
        ring, (diagonal, U, _) = self.A.ring, smith(self.A)
        image: Any = U @ B
        for i in nonzero_rows(image).tolist():
            s: Any = diagonal[i] if i < len(diagonal) else 0
            for j, c in enumerate(image[i : i + 1, :].scalars()):
                if c % s if s else c:
                    return refutation(
                        ring.divided(U[i : i + 1, :], s or c * ring.a_prime), j, B.shape[1]
                    )
        raise AssertionError("the system has a solution")


def polynomial_adjugate(A: Any) -> Dense:
    """At rank n - 1 it is a multiple of (the kernel) (the left kernel), which one minor fixes."""
    ring, n = A.ring, A.shape[0]
    if det := A.det():
        adjugate = PolynomialSystem(A).try_solve(ring.identity(n).scaled(det))
        assert adjugate is not None
        return adjugate
    if A.rank() < n - 1:
        return ring.zeros(n, n)
    outer = ring.left_kernel(A.T).T @ ring.left_kernel(A)
    i, j = np.argwhere(outer.degrees >= 0)[0].tolist()
    minor = A[[k for k in range(n) if k != j], [k for k in range(n) if k != i]].det()
    return outer.scaled((-minor if (i + j) % 2 else minor) // outer.at([i], [j]).scalars()[0])
