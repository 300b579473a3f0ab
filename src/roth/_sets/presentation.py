"""Seeds that generate a module, chosen so that few unknowns fix a map from it into another.

A map commutes with any word in the matrices, and so takes a primary part of that word into the
like part of the other module. Seeds from small parts have few candidates for their images. Seeds
whose relations do not involve each other generate direct summands, which are solved one by one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from .._kernels.sparse.peeling import connected_parts
from .._linalg.components import sorted_by
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._rings.sparse import as_indices
from .parts import Kernels, cheapest_first
from .recipes import Word
from .seeding import Seeding
from .spinning import Tree, stacked

MOST_WORDS = 6
WORD_COST = 12  # that of trying another word, in products of two matrices
LEVEL_COST = 200  # and that of each level of a tree, in products of a vector and a matrix
CHEAP_STEPS = 2**26  # the steps of a product that take as long as the rest of a try
MOST_PEELINGS = 3
LARGEST_MODEL, MOST_MODELS, LEAST_COPIES = 32, 12, 2


@dataclass(frozen=True, eq=False)
class Seed:
    tree: Tree
    vectors: Dense
    part: Dense  # rows that span the primary part that it lies in
    candidates: Dense  # and its possible images


Model = tuple[Seed, list[Dense]]  # a small module: what the matrices do on the vectors of a seed


class Presentation:
    """The seeds of the module of A, for maps into that of B, by one word.

    First the summands that are like one of the models are split off.
    """

    def __init__(
        self,
        A: Sequence[Dense],
        word: Word,
        source: Kernels,
        target: Kernels,
        rng: np.random.Generator,
        models: Sequence[Model] = (),
    ) -> None:
        self.A, self.word, self.ring = A, word, A[0].ring
        self.seeds: list[Seed] = []
        seeding = Seeding(A, rng)
        for like, actions in models:
            copies = seeding.copies_of(like.tree, actions, like.part)
            self.seeds += [replace(like, vectors=vectors) for vectors in copies]
        self.copies = len(self.seeds)
        for p, part in cheapest_first(source.form.minimal, target.dimension):
            rows, candidates = source.basis(part), None
            for tree, vectors in seeding.from_part(rows, rows.shape[0] == p.degree):
                if candidates is None:
                    candidates = rows if target is source else target.basis(part)
                self.seeds.append(Seed(tree, vectors, rows, candidates))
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
        down, across = map(as_indices, np.nonzero(touches))
        labels = connected_parts(down, across, len(sizes))
        order, firsts, _ = sorted_by(labels, int(labels.max()) + 1)
        groups = [order[a:b].tolist() for a, b in pairwise(firsts)]
        return [
            ([self.seeds[k] for k in group], [i for k in group for i in range(*starts[k : k + 2])])
            for group in groups
        ]

    def models(self) -> list[Model]:
        """The commonest small quotients in the largest summand. They may be summands themselves."""
        seeds, rows = max(self.summands, key=lambda summand: len(summand[0]))
        found, counts, first = {}, Counter[Any](), 0
        for seed in seeds:
            own, first = rows[first : first + seed.tree.size], first + seed.tree.size
            if len(own) <= LARGEST_MODEL:
                actions = [A[own, own] for A in self.actions]
                key = seed.tree, id(seed.part), *(tuple(A.scalars()) for A in actions)
                found[key] = seed, actions
                counts[key] += 1
        return [
            found[key] for key, _ in counts.most_common(MOST_MODELS) if counts[key] >= LEAST_COPIES
        ]

    def cost(self, n: int) -> int:
        """Roughly the steps of solving, for a target of dimension n."""
        kinds = {
            tuple((x.tree, id(x.candidates)) for x in seeds): seeds for seeds, _ in self.summands
        }
        total = 0
        for seeds in kinds.values():
            unknowns = sum(x.candidates.shape[0] for x in seeds)
            total += sum(x.tree.size * x.candidates.shape[0] for x in seeds) * n**2
            total += unknowns**3 * (unknowns > n)
        return total


class Differs(Exception):
    """A word has other invariant factors in one set than in the other."""

    def __init__(self, word: Word) -> None:
        self.word = word


def present(
    A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator, must_agree: bool = False
) -> Presentation:
    """By the best of some words. It tries another while that costs less than the solving would."""
    ring, m, n = A[0].ring, A[0].shape[0], B[0].shape[0]
    best: tuple[int, Presentation] | None = None
    spent, is_same = 0, list(A) == list(B)
    for attempt in range(MOST_WORDS if ring.order else 1):
        word = Word.random(ring, rng, len(A), attempt + 2 if ring.order else 0)
        source = Kernels(word(A))
        target = source if is_same else Kernels(word(B))
        if must_agree and source.form.factors != target.form.factors:
            raise Differs(word)
        models: list[Model] = []
        copies = -1
        for _ in range(1 + MOST_PEELINGS):
            found = Presentation(A, word, source, target, rng, models)
            cost = found.cost(n)
            if best is None or cost < best[0]:
                best = cost, found
            levels = sum(1 + len(seed.tree.levels) for seed in found.seeds)
            spent += CHEAP_STEPS + (WORD_COST * max(m, n) + LEVEL_COST * levels) * m**2
            if best[0] <= spent:
                return best[1]
            if found.copies <= copies or not (more := found.models()):
                break
            models, copies = models + more, found.copies
    assert best is not None
    return best[1]
