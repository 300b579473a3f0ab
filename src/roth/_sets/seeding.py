"""Seeds that generate a module, and as far as possible generate direct summands of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .._linalg.elimination import inverse_of
from .._rings.base import Dense, Ring
from .relations import Relations
from .spinning import Span, Tree, spin

MOST_FAILED_SPLITS = 3
MOST_FAILED_PAIRINGS = 24  # in a row; each finds a copy that is left at least once in four


def _draws(ring: Ring) -> int:
    """So many random vectors nearly always include one that generates as much as any."""
    return next((k for q, k in ((2, 6), (8, 3), (256, 2)) if (ring.order or q + 1) <= q), 1)


class Seeding:
    """Takes seeds from one part after another, until they generate everything."""

    def __init__(self, A: Sequence[Dense], rng: np.random.Generator) -> None:
        self.A, self.rng, self.ring = A, rng, A[0].ring
        self.span, self._credit = Span.zero(self.ring, A[0].shape[0]), MOST_FAILED_SPLITS
        self._copies = self.ring.zeros(0, A[0].shape[0])
        self._onto = self._copies.T

    def _largest(self, rows: Dense, draws: int, enough: int) -> tuple[Span, Tree, Dense] | None:
        """What a combination of the rows generates. None if they all lie in the span."""
        best = None
        for _ in range(draws):
            v = self.ring.random(self.rng, 1, rows.shape[0]) @ rows
            if self.span.reduced(v).is_zero():
                outside = np.flatnonzero(self.span.reduced(rows).entries().any(axis=1))
                if not len(outside):
                    return None
                v = v + rows[[int(self.rng.choice(outside))], :]
            found = spin(self.A, self.span, v)
            if best is None or found[1].size > best[1].size:
                best = found
            if best[1].size >= min(enough, len(self.span.free)):
                break
        return best

    def _actions(self, W: Dense) -> tuple[list[Dense], bool]:
        """What the matrices do on new vectors modulo the span, and whether it is so exactly."""
        images, size = self.ring.vstack([W @ A for A in self.A]), W.shape[0]
        actions = self.span.reduced(W).T.solve_consistent(self.span.reduced(images).T).T
        blocks = [actions[i : i + size, :] for i in range(0, actions.shape[0], size)]
        return blocks, actions @ W == images

    def _more_alike(self, tree: Tree, actions: list[Dense], rows: Dense) -> Iterator[Dense]:
        """Many random seeds at a time, while they generate independent copies of one module."""
        system, count, growth = Relations(actions, self.A, [tree], [rows]), 2, 2
        while (count := min(count, len(self.span.free) // tree.size)) > 1:
            F = system.maps(self.ring.random(self.rng, count, rows.shape[0]))
            span, new = self.span.joined(F) if system.hold_for(F) else (self.span, [])
            if len(new) < F.shape[0]:
                count, growth = count // 2, 1
                continue
            self.span = span
            yield from (F[k::count, :] for k in range(count))
            count *= growth

    def _split(self, tree: Tree, W: Dense, rows: Dense) -> Dense:
        """Moves the new vectors W by the span so far, to an invariant complement if one exists."""
        n = W.shape[1]
        if not self.span.pivots or not self._credit or tree.size * rows.shape[0] > 64 * n:
            return W
        blocks, is_invariant = self._actions(W)
        if is_invariant:
            return W
        seeds = Relations(blocks, self.A, [tree], [rows]).seed_images(self.rng)
        x = self.span.reduced(seeds).T.try_solve(self.span.reduced(W[:1, :]).T)
        self._credit += -1 if x is None else 1
        return W if x is None else tree.replay(self.A, x.T @ seeds)

    def from_part(self, rows: Dense, is_simple: bool) -> Iterator[tuple[Tree, Dense]]:
        """In a simple part, any vector generates all the others."""
        draws, enough = 1 if is_simple else _draws(self.ring), rows.shape[1]
        rows = self._complementary(rows)
        previous = None
        while self.span.free and (found := self._largest(rows, draws, enough)):
            span, tree, W = found
            yield tree, (W := self._split(tree, W, rows))
            actions, repeats = self._actions(W) if tree == previous else (list[Dense](), False)
            self.span, enough, previous = span, tree.size, tree
            if is_simple:
                return
            if repeats:
                yield from ((tree, W) for W in self._more_alike(tree, actions, rows))

    def _complementary(self, V: Dense) -> Dense:
        """The projection that kills the copies that were split off."""
        return V - V @ self._onto @ self._copies if self._copies.shape[0] else V

    def copies_of(
        self, trees: Sequence[Tree], actions: Sequence[Dense], parts: Sequence[Dense]
    ) -> Iterator[Dense]:
        """The summands that are like a small module, whose seeds may go to these parts.

        Maps f from it and g to it, with f g invertible, give one. Call this before `from_part`.
        """
        into = Relations(actions, self.A, trees, parts)
        onto = (g.T for g in maps_from([M.T for M in actions], [M.T for M in self.A], self.rng))
        failures = 0
        while self.span.free and failures < MOST_FAILED_PAIRINGS:
            f, g = self._complementary(into.random(self.rng)), next(onto)
            g = g - self._onto @ (self._copies @ g)
            inverse = (f @ g).inverse()
            failures = failures + 1 if inverse is None else 0
            if inverse is not None:
                self._copies = self.ring.vstack([self._copies, f])
                self._onto = self.ring.hstack([self._onto, g @ inverse])
                self.span = self.span.joined(f)[0]
                yield f


def maps_from(A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator) -> Iterator[Dense]:
    """Random maps from the small module of A into that of B."""
    ring = A[0].ring
    seeds = Seeding(A, rng).from_part(ring.identity(A[0].shape[0]), False)
    trees, vectors = zip(*seeds, strict=True)
    inverse = inverse_of(basis := ring.vstack(vectors))
    anywhere = [ring.identity(B[0].shape[0])] * len(trees)
    maps = Relations([basis @ M @ inverse for M in A], B, trees, anywhere)
    while True:
        yield inverse @ maps.random(rng)
