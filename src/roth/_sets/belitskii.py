"""Belitskii's reduction, for a set of matrices that is many copies of a few small modules.

The rows, and likewise the columns, are cut into strips, and each strip belongs to a class. A block
is reduced if it is zero, or a scalar between two strips of one class. Once all are, each class is a
small module with those scalars as its matrices, and the width of its strips counts the copies.

Only changes of basis S that are block upper triangular are used, so a block of S A S^-1 depends on
those below it and to its left. The blocks are taken in that order. The S that keep the reduced ones
have one diagonal block for each class, and above it sums of r (x) X. Here X is any matrix, and the
small matrix r commutes with the scalars a at the reduced places. For the next block B, at (p, q):

- If some r has (r a - a r)[p, q] = -1, then S = 1 + r (x) B makes it zero.
- Otherwise only the diagonal of S acts on B, and keeps its kernel, its image and its eigenspaces.
  One of those that is proper cuts the strips of its class in two, and no S is lost by that.
- If there is none, B is invertible, between two classes. It becomes the identity, and joins them.

So the strips never outnumber the dimensions of the distinct indecomposable summands. A class that
is narrow holds no part of a summand with many copies, so it can be thrown out.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np

from .._api.poly import Poly, monomial
from .._arithmetic.scalars import Array
from .._forms.frobenius import characteristic_polynomial
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .spinning import Span

ENTRY_STEPS = 256  # to write an entry of a system takes as long as so many steps of a product


class Reduction:
    """Call `step` until `is_done`. Summands with under `least` copies may be lost or broken."""

    def __init__(self, A: Sequence[Dense], least: int) -> None:
        self.A, self.ring, self.least = [M[:, :] for M in A], A[0].ring, least
        self.widths, self.classes = np.array([A[0].shape[0]]), np.array([0])  # of the strips
        self.reduced = np.zeros((1, 1, len(A)), bool)  # by two strips, and the matrix
        self.cuts = 0
        self.spent = 0  # in steps of a product, on the systems for r, which are most of the work

    @property
    def is_done(self) -> bool:
        return bool(self.reduced.all())

    def modules(self) -> list[list[Dense]]:
        """The matrices of each class, once it is done."""
        return [self._scalars(self.classes == name) for name in np.unique(self.classes)]

    def _class_of(self, strip: int) -> Array:
        return self.classes == self.classes[strip]

    def _range(self, strip: int) -> slice:
        return slice(int(self.widths[:strip].sum()), int(self.widths[: strip + 1].sum()))

    def _rows(self, strips: Array) -> list[int]:
        return np.flatnonzero(strips.repeat(self.widths)).tolist()

    def _scalars(self, strips: Array) -> list[Dense]:
        corners = (self.widths.cumsum() - self.widths)[strips].tolist()
        return [M[corners, corners] for M in self.A]

    def _change_basis(self, strip: int, G: Dense) -> None:
        """To the rows of G, in each strip of this one's class."""
        inverse = inverse_of(G)
        for own in map(self._range, np.flatnonzero(self._class_of(strip)).tolist()):
            for M in self.A:
                M.paste(own.start, 0, G @ M[own, :])
                M.paste(0, own.start, M[:, own] @ inverse)

    def _cut(self, strip: int, V: Dense) -> None:
        """Cuts each strip of this one's class in two. The second piece is the span of V."""
        span, strips = Span.of(V), self._class_of(strip)
        others = self.ring.identity(V.shape[1])[span.free, :]
        self._change_basis(strip, self.ring.vstack([others, span.basis]))
        after, pieces = np.flatnonzero(strips) + 1, 1 + strips
        self.widths[strips] = len(span.free)
        self.widths = np.insert(self.widths, after, len(span.pivots))
        self.classes = np.insert(self.classes, after, self.classes.max() + 1)
        self.reduced = self.reduced.repeat(pieces, 0).repeat(pieces, 1)
        self.cuts += 1

    def _keep(self, strips: Array) -> None:
        if not strips.all():
            rows = self._rows(strips)
            self.A = [M[rows, rows] for M in self.A]
            self.widths, self.classes = self.widths[strips], self.classes[strips]
            self.reduced = self.reduced[strips][:, strips]

    def _clearing(self, p: int, q: int, i: int) -> Dense | None:
        """An r for this block of matrix i, from the strips of p's class to those of q's."""
        ring, down, across = self.ring, self._class_of(p), self._class_of(q)
        is_above = np.less.outer(np.flatnonzero(down), np.flatnonzero(across))
        if not (unknowns := np.flatnonzero(is_above).tolist()):
            return None
        left, right = map(ring.identity, is_above.shape)
        pairs = zip(self._scalars(down), self._scalars(across), strict=True)
        system = ring.vstack([left.kron(b.T) - a.kron(right) for a, b in pairs])  # r -> r b - a r
        block = np.zeros_like(self.reduced)
        block[p, q, i] = True
        zero, last = (x[down][:, across].transpose(2, 0, 1) for x in (self.reduced, block))
        equations = [*np.flatnonzero(zero).tolist(), int(last.argmax())]
        self.spent += ENTRY_STEPS * prod(system.shape) + len(equations) * len(unknowns) ** 2
        sides = -ring.row([0] * (len(equations) - 1) + [1]).T
        if (entries := system[equations, unknowns].try_solve(sides)) is None:
            return None
        r = ring.zeros(1, is_above.size)
        r.put([0], unknowns, entries.T)
        return r.reshaped(*is_above.shape)

    def _clear(self, p: int, q: int, r: Dense, B: Dense) -> None:
        """S = 1 + r (x) B is a product of operations between two strips, column by column of r."""
        down, across = (np.flatnonzero(self._class_of(strip)) for strip in (p, q))
        for j, i in np.argwhere(r.T.entries().astype(bool)).tolist():
            X, upper, lower = r[[i], [j]].kron(B), self._range(down[i]), self._range(across[j])
            for M in self.A:
                M.paste(upper.start, 0, M[upper, :] + X @ M[lower, :])
                M.paste(0, lower.start, M[:, lower] - M[:, upper] @ X)

    def _cut_by_eigenvalue(self, strip: int, B: Dense) -> Poly | None:
        """Rare eigenvalues are thrown out first. If no other is in the field, returns as `step`."""
        factors, one = characteristic_polynomial(B).factor(), monomial(self.ring, 0)
        common = [f for f, e in factors if e >= self.least]
        if not common:
            self._keep(~self._class_of(strip))
        elif rare := [f**e for f, e in factors if e < self.least]:
            self._cut(strip, B.polyval(prod(rare, start=one).coeffs).left_null_space())
            self._keep(self.classes != self.classes.max())
        elif linear := [f for f in common if f.degree == 1]:
            self._cut(strip, B.polyval(linear[0].coeffs).left_null_space())
        else:
            return prod(common, start=one)
        return None

    def step(self) -> Poly | None:
        """Works on the next block. If the field is too small, returns a polynomial to split."""
        first = np.unravel_index(self.reduced[::-1].argmin(), self.reduced.shape)
        from_below, q, i = map(int, first)
        p = len(self.classes) - 1 - from_below
        B, is_loop = self.A[i][self._range(p), self._range(q)], self.classes[p] == self.classes[q]
        if B.is_zero() or (is_loop and B[:1, :1].kron(self.ring.identity(B.shape[0])) == B):
            self.reduced[p, q, i] = True
        elif (r := self._clearing(p, q, i)) is not None:
            self._clear(p, q, r, B)
        elif is_loop:
            if (unsplit := self._cut_by_eigenvalue(p, B)) is not None:
                return unsplit
        elif (kernel := B.left_null_space()).shape[0]:
            self._cut(p, kernel)
        elif B.shape[0] < B.shape[1]:
            self._cut(q, B)
        else:
            self._change_basis(q, B)
            self.classes[self._class_of(q)] = self.classes[p]
        self._keep(self.widths >= self.least)
        return None
