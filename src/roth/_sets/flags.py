"""One basis in which every matrix of a set is block triangular, with blocks that commute.

Let J be the ideal that the commutators generate. The set is triangular over the algebraic closure
just when J is nilpotent (McCoy). Then the images of an element of J generate a proper invariant
subspace, and a power of that element with half the rank cuts the problem in two. If instead some
quotient V of invariant subspaces has V J = V, no field has a triangular form.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .._rings.base import Dense
from .recipes import Word
from .spinning import Section, Span, closure, spin


@dataclass(frozen=True)
class Obstacle:
    """Bases of invariant subspaces. Modulo the lower, the commutators generate all of the upper."""

    lower: Dense
    upper: Dense

    def holds(self, A: Sequence[Dense]) -> bool:
        lower, upper = Span.of(self.lower), Span.of(self.upper)
        if len(lower.pivots) >= len(upper.pivots) or not upper.reduced(self.lower).is_zero():
            return False
        if not all(S.reduced(S.basis @ M).is_zero() for S in (lower, upper) for M in A):
            return False
        images = [self.upper @ M for M in A]
        for i, j in combinations(range(len(A)), 2):
            lower = spin(A, lower, images[i] @ A[j] - images[j] @ A[i])[0]
        return len(lower.pivots) == len(upper.pivots)


def _commutators(A: Sequence[Dense], rng: np.random.Generator) -> Iterator[Dense]:
    """First a random element of J, which is likely to have the most nonzero powers."""
    P, Q, R, S = (Word.random(A[0].ring, rng, len(A), 0)(A) for _ in range(4))
    yield (P @ Q - Q @ P) @ R + (R @ S - S @ R) + (Q @ S - S @ Q)
    yield from (M @ N - N @ M for M, N in combinations(A, 2))


def _cut(A: Sequence[Dense], rng: np.random.Generator) -> Span | Obstacle | None:
    """A proper invariant subspace; or None, if the matrices commute."""
    ring, n = A[0].ring, A[0].shape[0]
    Z = next((Z for Z in _commutators(A, rng) if not Z.is_zero()), None) if n > 1 else None
    if Z is None:
        return None
    rank = Z.rank()
    while 2 * rank > n and (lower := (square := Z @ Z).rank()):
        if lower == rank:  # Z is invertible on its image
            return Obstacle(ring.zeros(0, n), closure(A, Z).basis)
        Z, rank = square, lower
    span = closure(A, Z)
    return span if span.free else Obstacle(ring.zeros(0, n), ring.identity(n))


def commuting_blocks(A: Sequence[Dense]) -> list[tuple[Dense, list[Dense]]] | Obstacle:
    """Rows of a basis, block by block, and what the matrices do on each modulo those before it."""
    ring, n, rng = A[0].ring, A[0].shape[0], np.random.default_rng(1936)
    done: list[tuple[Dense, list[Dense]]] = []
    waiting = [Section.whole(A)]
    while waiting:
        section = waiting.pop()
        found = _cut(section.matrices, rng)
        if found is None:
            done.append((section.rows, section.matrices))
        elif isinstance(found, Obstacle):
            lower = ring.vstack([ring.zeros(0, n), *(rows for rows, _ in done)])
            return Obstacle(lower, ring.vstack([lower, found.upper @ section.rows]))
        else:
            waiting += reversed(section.split(found))
    return done
