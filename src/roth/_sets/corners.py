"""Sets of matrices whose products are all zero, reduced to sets that words can tell apart.

Such matrices take the top of the space into its radical, by blocks C_i of shape a x b. Apart from
the maps of the top into the radical, a map into another such module is a pair (X, Y) with
C_i Y = X D_i. Every word is nilpotent here and narrows nothing, so three other steps are used.

- Let S be the C_i one above another. An X has a Y just when it takes each relation w S = 0 to a
  relation of the D_i. The relations, with their k components, are blocks again, whose pairs are the
  (Z, X). This is the reflection of Bernstein, Gelfand and Ponomarev. It loses only the summands of
  dimension 1 outside the images, on which Y is free.
- Transposing exchanges the two ends, and so gives a second reflection.
- If a combination of square blocks has the inverse G, then X has a Y just when it intertwines the
  C_i G with their counterparts. Those are an ordinary set of matrices. Over a small field the
  combination may need an extension, and then each coefficient of G is used.

A pair of matrices is reduced completely by these steps, as in Kronecker's theory of pencils. A
larger set may be left with blocks that are not square, and corner_maps.py goes on from there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import prod

import numpy as np

from .._api.poly import from_scalars
from .._errors import LimitError
from .._progress import StatusLine
from .._rings.base import Dense, Ring
from .._structured.companions import multiplication_matrix
from .spinning import Span, independent_rows

MOST_KEPT_BITS = 2**33  # of the blocks of all the reflections
TRIES_IN_THE_FIELD = 4


@dataclass(frozen=True, eq=False)
class Corner:
    """The blocks C_i, which take rows of length a to rows of length b."""

    blocks: list[Dense]

    @property
    def shape(self) -> tuple[int, int]:
        return self.blocks[0].shape

    @cached_property
    def stacked(self) -> Dense:
        return self.blocks[0].ring.vstack(self.blocks)

    @cached_property
    def rank(self) -> int:
        return self.stacked.rank()

    @property
    def transposed(self) -> Corner:
        return Corner([C.T for C in self.blocks])

    @property
    def reflected(self) -> Corner:
        relations, a = self.stacked.left_null_space(), self.shape[0]
        return Corner([relations[:, i * a : (i + 1) * a] for i in range(len(self.blocks))])

    @property
    def growth(self) -> int:
        """What a reflection adds to a + b."""
        return self.stacked.shape[0] - self.rank - self.shape[1]

    def combinations(self, weights: Dense) -> Corner:
        """One block for each row of the weights."""
        return Corner(weights.combinations(self.blocks))

    def times(self, X: Dense) -> Dense:
        """The X C_i, one above another."""
        return X.ring.vstack([X @ C for C in self.blocks])

    def graded(self) -> list[Dense]:
        """The matrices of the module, and the projection on its top."""
        ring, (a, b) = self.blocks[0].ring, self.shape
        matrices = [ring.zeros(a + b, a + b) for _ in range(len(self.blocks) + 1)]
        for M, C in zip(matrices, self.blocks, strict=False):
            M.paste(0, a, C)
        matrices[-1].paste(0, 0, ring.identity(a))
        return matrices

    def loops(self, weights: Sequence[Dense]) -> list[Dense] | None:
        """The C_i G, if the combination with these elements of an extension has an inverse G."""
        ring, a, degree = self.blocks[0].ring, self.shape[0], weights[0].shape[0]
        terms = [M.kron(C) for M, C in zip(weights, self.blocks, strict=True)]
        first = ring.hstack([ring.identity(a), ring.zeros(a, a * (degree - 1))])
        G = sum(terms[1:], terms[0]).try_solve(first.T)
        if G is None:
            return None
        return [C @ G[s * a : (s + 1) * a, :] for s in range(degree) for C in self.blocks]


def corner_of(A: Sequence[Dense]) -> tuple[Span, Corner] | None:
    """The radical and the blocks, if all the products are zero."""
    radical = Span.of(A[0].ring.vstack(A))
    if not all(radical.combined(M).is_zero() for M in A):
        return None
    return radical, Corner([M[radical.free, radical.pivots] for M in A])


def _weights(ring: Ring, k: int, size: int, rng: np.random.Generator) -> Iterator[list[Dense]]:
    """Lists of k random elements of growing extensions, as matrices.

    A determinant of this size that is not zero has a root among few of those of the last fields.
    """
    assert ring.order
    for _ in range(TRIES_IN_THE_FIELD):
        yield [ring.random(rng, 1, 1) for _ in range(k)]
    for degree in count(2):
        if ring.order ** (degree - 1) > 16 * size:
            return
        draws = (ring.random(rng, 1, degree).scalars() for _ in count())
        p = next(p for row in draws if (p := from_scalars(ring, [*row, 1])).is_irreducible())
        for _ in range(2):
            yield [multiplication_matrix(from_scalars(ring, next(draws)), p) for _ in range(k)]


def _transposed(C: Corner, D: Corner) -> tuple[Corner, Corner]:
    return (D.transposed,) * 2 if C is D else (D.transposed, C.transposed)


def _independent(C: Corner, D: Corner) -> tuple[Corner, Corner]:
    """Without the blocks that are the same combination of the earlier ones on both sides."""
    ring, sides = C.stacked.ring, dict.fromkeys((C, D))
    flat = ring.hstack([x.stacked.reshaped(len(x.blocks), prod(x.shape)) for x in sides])
    kept = independent_rows(flat)[1] or [0]
    found = [Corner([x.blocks[i] for i in kept]) for x in sides]
    return found[0], found[-1]


class Reflections:
    """The steps from the pairs between two corners down to those between the `last` two.

    A step is None for a transposition, and otherwise the two corners whose Y follows from their X.
    If the last ones have `loops`, their X are the maps between those two sets of matrices.
    """

    def __init__(self, C: Corner, D: Corner, rng: np.random.Generator) -> None:
        self.steps: list[tuple[Corner, Corner] | None] = []
        self.loops: tuple[list[Dense], list[Dense]] | None = None
        self._rng, self._kept, self._idle = rng, 0, 0
        C, D = _independent(C, D)
        with StatusLine.on_terminal() as line:
            while C.shape[0] * D.shape[0] and (found := self._step(C, D)):
                line.show(f"reflecting blocks of {C.shape[0]:,} x {C.shape[1]:,}")
                C, D = found
        if C.shape[0] > C.shape[1] and C.shape[0] * D.shape[0]:
            self.steps.append(None)
            C, D = _transposed(C, D)
        self.last = C, D
        self.steps.append(self.last)

    def _step(self, C: Corner, D: Corner) -> tuple[Corner, Corner] | None:
        """A reflection is taken if it makes the blocks smaller, or else if it loses a summand."""
        if C.shape[1] * D.shape[1] and C.growth + D.growth < 0:
            return self._reflected(C, D)
        dual = _transposed(C, D)
        if not C.shape[1] * D.shape[1]:
            self.steps.append(None)
            return dual
        if sum(x.growth for x in dual) < 0 or any(x.rank < x.shape[1] for x in dual):
            self.steps.append(None)
            return self._reflected(*dual)
        if any(x.rank < x.shape[1] for x in (C, D)):
            return self._reflected(C, D)
        if not self._idle and all(x.shape[0] == x.shape[1] for x in (C, D)):
            self.loops, self._idle = self._loops(C, D), C.shape[0] + D.shape[0]
        if self.loops is None and len(C.blocks) == 2:
            # A singular pencil keeps its size until one of its summands is reflected away.
            self._idle = max(0, self._idle - 1)
            return self._reflected(C, D, is_idle=True)
        return None

    def _reflected(self, C: Corner, D: Corner, is_idle: bool = False) -> tuple[Corner, Corner]:
        ring = C.stacked.ring
        assert ring.order
        bits = 1 if ring.order == 2 else max(8, ring.order.bit_length())
        self._kept += sum(2 * bits * x.stacked.shape[0] * x.shape[1] for x in {C, D})
        if self._kept > MOST_KEPT_BITS:
            raise LimitError(
                "the products of the matrices are all zero, and reducing their singular blocks "
                "would pass the limit of 1 GiB; use smaller matrices"
            )
        self.steps.append((C, D))
        self._idle *= is_idle
        return (C.reflected,) * 2 if C is D else (C.reflected, D.reflected)

    def _loops(self, C: Corner, D: Corner) -> tuple[list[Dense], list[Dense]] | None:
        size = C.shape[0] + D.shape[0]
        for weights in _weights(C.stacked.ring, len(C.blocks), size, self._rng):
            if (first := C.loops(weights)) and (second := first if C is D else D.loops(weights)):
                return first, second
        return None
