"""Seeds that generate a module, chosen so that few unknowns fix a map from it into another.

A map commutes with any word in the matrices, and so takes a primary part of that word into the
like part of the other module. Seeds from small parts have few candidates for their images. Seeds
whose relations do not involve each other generate direct summands, which are solved one by one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from .._kernels.sparse.peeling import connected_parts
from .._linalg.components import sorted_by
from .._linalg.elimination import inverse_of
from .._rings.base import Dense, Ring
from .._rings.sparse import as_indices
from .parts import Kernels, cheapest_first
from .relations import Relations
from .spinning import Span, Tree, spin, stacked
from .words import Word

MOST_WORDS = 6
WORD_COST = 12  # that of trying another word, in products of two matrices
CHEAP_STEPS = 2**26  # of a product; below, another word would take longer than the solving
MOST_FAILED_SPLITS = 3


@dataclass(frozen=True, eq=False)
class Seed:
    tree: Tree
    vectors: Dense
    candidates: Dense  # rows that span its possible images


def _draws(ring: Ring) -> int:
    """So many random vectors nearly always include one that generates as much as any."""
    return next((k for q, k in ((2, 6), (8, 3), (256, 2)) if (ring.order or q + 1) <= q), 1)


class _Seeding:
    """Takes seeds from one part after another, until they generate everything."""

    def __init__(self, A: Sequence[Dense], rng: np.random.Generator) -> None:
        self.A, self.rng, self.ring = A, rng, A[0].ring
        self.span, self._credit = Span.zero(self.ring, A[0].shape[0]), MOST_FAILED_SPLITS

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

    def _split(self, tree: Tree, W: Dense, rows: Dense) -> Dense:
        """Moves the new vectors W by the span so far, to an invariant complement if there is one."""
        n = W.shape[1]
        if not self.span.pivots or not self._credit or tree.size * rows.shape[0] > 64 * n:
            return W
        images = self.ring.vstack([W @ A for A in self.A])
        actions = self.span.reduced(W).T.solve_consistent(self.span.reduced(images).T).T
        if actions @ W == images:
            return W
        blocks = [actions[i : i + tree.size, :] for i in range(0, actions.shape[0], tree.size)]
        seeds = Relations(blocks, self.A, [tree], [rows]).seed_images(self.rng)
        x = self.span.reduced(seeds).T.try_solve(self.span.reduced(W[:1, :]).T)
        self._credit += -1 if x is None else 1
        return W if x is None else tree.replay(self.A, x.T @ seeds)

    def from_part(self, rows: Dense, is_simple: bool) -> Iterator[tuple[Tree, Dense]]:
        """In a simple part, any vector generates all the others."""
        draws, enough = 1 if is_simple else _draws(self.ring), rows.shape[1]
        while self.span.free and (found := self._largest(rows, draws, enough)):
            span, tree, W = found
            yield tree, self._split(tree, W, rows)
            self.span, enough = span, tree.size
            if is_simple:
                return


class Presentation:
    """The seeds of the module of A, for maps into that of B, by one word."""

    def __init__(
        self, A: Sequence[Dense], word: Word, source: Kernels, target: Kernels, seed: int
    ) -> None:
        self.A, self.word, self.ring = A, word, A[0].ring
        self.seeds: list[Seed] = []
        seeding = _Seeding(A, np.random.default_rng(seed))
        for p, part in cheapest_first(source.form.minimal, target.dimension):
            rows, candidates = source.basis(part), None
            for tree, vectors in seeding.from_part(rows, rows.shape[0] == p.degree):
                if candidates is None:
                    candidates = rows if target is source else target.basis(part)
                self.seeds.append(Seed(tree, vectors, candidates))
            if not seeding.span.free:
                break

    @cached_property
    def basis(self) -> Dense:
        """The vectors of all the seeds, as rows."""
        return stacked(self.ring, [seed.vectors for seed in self.seeds])

    @cached_property
    def inverse(self) -> Dense:
        return inverse_of(self.basis)

    @cached_property
    def actions(self) -> list[Dense]:
        """The matrices in that basis."""
        return [self.basis @ A @ self.inverse for A in self.A]

    @cached_property
    def summands(self) -> list[tuple[list[Seed], list[int]]]:
        """The seeds of each, and its rows in the basis."""
        sizes = [seed.tree.size for seed in self.seeds]
        starts = list(accumulate(sizes, initial=0))
        if len(sizes) == 1:
            return [(self.seeds, list(range(sizes[0])))]
        touches = np.logical_or.reduce([A.entries().astype(bool) for A in self.actions])
        for axis in (0, 1):
            touches = np.logical_or.reduceat(touches, starts[:-1], axis)
        labels = connected_parts(*map(as_indices, np.nonzero(touches)), len(sizes))
        order, firsts, _ = sorted_by(labels, int(labels.max()) + 1)
        groups = [order[a:b].tolist() for a, b in pairwise(firsts)]
        return [
            ([self.seeds[k] for k in group], [i for k in group for i in range(*starts[k : k + 2])])
            for group in groups
        ]

    def cost(self, n: int) -> float:
        """Roughly the steps of solving, for a target of dimension n."""
        spinning = sum(seed.tree.size * seed.candidates.shape[0] for seed in self.seeds)
        unknowns = (sum(seed.candidates.shape[0] for seed in seeds) for seeds, _ in self.summands)
        return float(spinning * n**2 + sum(k**3 for k in unknowns if k > n))


class Differs(Exception):
    """A word has other invariant factors in one set than in the other."""

    def __init__(self, word: Word) -> None:
        self.word = word


def present(
    A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator, must_agree: bool = False
) -> Presentation:
    """By the best of some words. It tries another while that costs less than the solving would."""
    ring, m, n = A[0].ring, A[0].shape[0], B[0].shape[0]
    best: tuple[float, Presentation] | None = None
    for attempt in range(MOST_WORDS if ring.order else 1):
        word = Word.random(ring, rng, len(A), attempt + 2 if ring.order else 0)
        source = Kernels(word(A))
        target = source if A is B else Kernels(word(B))
        if must_agree and source.form.factors != target.form.factors:
            raise Differs(word)
        found = Presentation(A, word, source, target, int(rng.integers(2**62)))
        if best is None or found.cost(n) < best[0]:
            best = found.cost(n), found
        if best[0] <= (attempt + 1) * max(CHEAP_STEPS, WORD_COST * max(m, n) ** 3):
            break
    assert best is not None
    return best[1]
