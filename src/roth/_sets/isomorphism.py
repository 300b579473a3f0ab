"""Whether two sets of matrices are similar by one transform.

Over a large field a random map between similar sets is invertible. Over a small one it seldom is,
if there are many summands, and those are split off (Brooksbank and Luks): for maps f there and g
back, the space is the sum of the image and the kernel of a high power of f g, and f takes that
image onto a summand. By the theorem of Krull and Schmidt, only the kernels are left to compare.

If the images of all maps from one kernel do not span the other, the answer is no. If they do, both
ways, then the products f g span an ideal that is not nilpotent. So there is a common summand, and a
random f and g find it at least once in four tries.

The dimensions of Hom(A, A), Hom(A, B) and Hom(B, B) decide for one matrix, but not for a set: they
are all 3 for A = (E_12, E_13) and its transpose, which are not similar.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .homs import homs, is_map
from .map_spaces import Homs
from .presentation import Differs
from .recipes import Word

PLAIN_TRIES = 4
PATIENCE = 8  # rounds without progress, before all the maps are looked at
SPREAD = 12  # bits of the random coordinates in characteristic 0


def _stable_power(E: Dense) -> tuple[Dense, int]:
    """One whose rank no higher power lowers, and that rank."""
    rank = E.rank()
    while rank and (lower := (square := E @ E).rank()) < rank:
        E, rank = square, lower
    return E, rank


@dataclass(frozen=True)
class _Summand:
    basis: Dense
    projection: Dense

    def split(self, E: Dense) -> tuple[Dense, _Summand]:
        """For a stable power: the projection of the whole space on its image, and its kernel."""
        R, pivots = E.rref()
        image, kernel = R[: len(pivots), :], E.left_null_space()
        onto = self.projection @ inverse_of(E.ring.vstack([image, kernel]))
        rest = _Summand(kernel @ self.basis, onto[:, len(pivots) :])
        return onto[:, : len(pivots)] @ image, rest

    def actions(self, matrices: Sequence[Dense]) -> list[Dense]:
        return [self.basis @ M @ self.projection for M in matrices]


def _whole(A: Dense) -> _Summand:
    return _Summand(*[A.ring.identity(A.shape[0])] * 2)


def _fail_to_span(A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator) -> bool:
    return not (homs(A, B, rng).is_onto() and homs(B, A, rng).is_onto())


class CommonPart(NamedTuple):
    """Maps there and back that pair off summands, and leave two parts that fail to span."""

    there: Dense
    back: Dense

    def refutes(self, A: Sequence[Dense], B: Sequence[Dense]) -> bool:
        f, g = self
        if not (is_map(A, B, f) and is_map(B, A, g)):
            return False
        left, right = (_whole(E).split(_stable_power(E)[0])[1] for E in (f @ g, g @ f))
        return _fail_to_span(left.actions(A), right.actions(B), np.random.default_rng(2008))


def _by_summands(
    A: Sequence[Dense], B: Sequence[Dense], there: Homs, rng: np.random.Generator
) -> Dense | CommonPart:
    X = Y = A[0].ring.zeros(*A[0].shape)
    left = right = _whole(X)
    back, idle = homs(B, A, rng), 0
    while True:
        f = left.basis @ there.random(SPREAD) @ right.projection
        if f.rank() == f.shape[0]:
            return X + left.projection @ f @ right.basis
        g = right.basis @ back.random(SPREAD) @ left.projection
        E, rank = _stable_power(f @ g)
        idle = 0 if rank else idle + 1
        if rank:
            f, g, back_power = f @ right.basis, g @ left.basis, _stable_power(g @ f)[0]
            (first, left), (second, right) = left.split(E), right.split(back_power)
            X, Y = X + first @ f, Y + second @ g
        elif idle == PATIENCE and _fail_to_span(left.actions(A), right.actions(B), rng):
            return CommonPart(X, Y)


def isomorphism(A: Sequence[Dense], B: Sequence[Dense]) -> Dense | Word | CommonPart:
    """For matrices of one size: an invertible X with A_i X = X B_i, or why there is none."""
    rng, n = np.random.default_rng(1977), A[0].shape[0]
    try:
        there = homs(A, B, rng, must_agree=True)
    except Differs as found:
        return found.word
    for attempt in range(PLAIN_TRIES):
        if (X := there.random(spread=3 * attempt + 1)).rank() == n:
            return X
        if X.is_zero() and not there.dimension:
            return CommonPart(X, X)
    return _by_summands(A, B, there, rng)
