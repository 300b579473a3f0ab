"""A composition series, from flags that are cut in the middle until every piece is irreducible.

A piece that is small, over a small field, goes to a kernel as a whole.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import inf

import numpy as np

from .._api.poly import Poly, from_scalars
from .._arithmetic.scalars import Scalar
from .._kernels.modules.small_modules import chop_small
from .._linalg.elimination import inverse_of
from .._progress import StatusLine
from .._rings.base import Dense, Ring
from .._sets.recipes import Word
from .._sets.spinning import Action, Section, completed, for_kernel
from .norton import Norton, Simple
from .pieces import Flag, Piece

SMALL_SIDES = (2, 512), (256, 128), (inf, 0)  # Up to each order, the dimension for the kernel.


class Chopper:
    """Gathers the composition factors from the bottom up, and rows that lift their bases."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.rows: list[Dense] = []
        self.factors: list[Simple] = []
        self._rng = rng
        self._lines: dict[tuple[Scalar, ...], Simple] = {}

    def _add_line(self, ring: Ring, values: tuple[Scalar, ...]) -> None:
        """Equal factors of dimension 1 are one object, since there may be thousands."""
        if values not in self._lines:
            self._lines[values] = Simple([ring.row([c]) for c in values], None)
        self.factors.append(self._lines[values])

    def _add_diagonal(self, section: Section, flag: Flag) -> None:
        """The factors along a flag that has every dimension, all from one change of basis."""
        n, basis, ring = section.dimension, flag.basis, flag.basis.ring
        if basis.shape[0] < n:
            basis = completed(basis)
        inverse = inverse_of(basis)
        if flag.side:
            basis, inverse = inverse.T[::-1, :], basis.T[:, ::-1]
        diagonals = [
            (basis @ A @ inverse).at(range(n), range(n)).scalars() for A in section.actions
        ]
        self.rows.append(basis @ section.rows)
        for values in zip(*diagonals, strict=True):
            self._add_line(ring, values)

    def _add_small(self, section: Section) -> None:
        """By the kernel. The blocks that it cannot settle are chopped here after all."""
        ring, n, count = section.rows.ring, section.dimension, len(section.actions)
        options = {"matrices": for_kernel(section.matrices), "seed": self._rng.integers(2**63)}
        found, rows, blocks, weights, vectors = ring.call_kernel(
            chop_small, section.rows, **options
        )
        corners = list(zip(*blocks[:, :1].entries().reshape(count, n).tolist(), strict=True))
        height, top, listed = weights.shape[0] // n, 0, 0
        for i, (size, root) in enumerate(found):
            top += size
            if size == 1:
                self._add_line(ring, corners[top - 1])
                continue
            matrices = [blocks[g * n + top - size : g * n + top, :size] for g in range(count)]
            if root is None:
                self.rows.append(rows[listed : top - size, :])
                self.add(Section(rows[top - size : top, :], matrices), by_kernel=False)
                listed = top
                continue
            word, prime = Word(weights[i * height : (i + 1) * height, :]), _linear(ring, root)
            v, u = (vectors[j : j + 1, :size] for j in (2 * i, 2 * i + 1))
            self.factors.append(Simple(matrices, Norton(word, prime, v, u)))
        self.rows.append(rows[listed:, :])

    def add(self, whole: Section, by_kernel: bool = True) -> None:
        order = whole.rows.ring.order
        assert order
        small = next(side for q, side in SMALL_SIDES if order <= q) if by_kernel else 0
        waiting = [Piece(whole)]
        with StatusLine.on_terminal() as line:
            while waiting:
                line.show(f"chopping: {len(self.factors):,} factors so far")
                section, known = waiting[-1].section, waiting[-1].witnesses
                if section.dimension <= small and not (known and known.certificate()):
                    self._add_small(waiting.pop().section)
                elif isinstance(piece := waiting.pop().refined(self._rng), Simple):
                    self.rows.append(section.rows)
                    self.factors.append(piece)
                elif piece.flag and len(piece.flag.cuts) == section.dimension - 1:
                    self._add_diagonal(section, piece.flag)
                else:
                    waiting += reversed(piece.halves())


@cache
def _linear(ring: Ring, root: Scalar) -> Poly:
    return from_scalars(ring, [ring.negative(root), 1])


def chop(A: Sequence[Action], rng: np.random.Generator) -> tuple[Dense, list[Simple]]:
    """A basis along a composition series, as rows, and the factors from the bottom up."""
    ring, n, chopper = A[0].ring, A[0].shape[0], Chopper(rng)
    if n:
        chopper.add(Section.whole(A))
    return ring.vstack([ring.zeros(0, n), *chopper.rows]), chopper.factors
