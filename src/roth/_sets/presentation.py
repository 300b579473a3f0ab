"""Seeds that generate a module, chosen so that few unknowns fix a map from it into another.

A map commutes with any word in the matrices, and so takes a primary part of that word into the
like part of the other module. Seeds from small parts have few candidates for their images. Seeds
whose relations do not involve each other generate direct summands, which are solved one by one.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from .._api.poly import Poly
from .._errors import LimitError
from .._kernels.sparse.peeling import connected_parts
from .._linalg.elimination import inverse_of
from .._linalg.sparse.components import sorted_by
from .._rings.base import Dense
from .._rings.sparse import as_indices
from .copies import small_summands
from .parts import Kernels, cheapest_first
from .recipes import Word
from .seeding import Seeding
from .spinning import Tree, stacked

MOST_WORDS = 6
WORD_COST = 12  # that of trying another word, in products of two matrices
LEVEL_COST = 200  # and that of each level of a tree, in products of a vector and a matrix
CHEAP_STEPS = 2**26  # the steps of a product that take as long as the rest of a try
LEAST_TIED = 8  # seeds in one summand, for it to be searched for copies of small modules


@dataclass(frozen=True, eq=False)
class Seed:
    tree: Tree
    vectors: Dense
    power: Poly  # of an irreducible polynomial; its value at the word kills the seed
    candidates: Dense  # rows that span its possible images


class Presentation:
    """The seeds of the module of A, for maps into that of B, by one word.

    First the summands that are like one of the models, which are small modules, are split off.
    """

    def __init__(
        self,
        A: Sequence[Dense],
        word: Word,
        source: Kernels,
        target: Kernels,
        rng: np.random.Generator,
        models: Sequence[Presentation] = (),
    ) -> None:
        self.A, self.word, self.ring = A, word, A[0].ring
        self.seeds: list[Seed] = []
        seeding = Seeding(A, rng)
        for model in models:
            trees = [seed.tree for seed in model.seeds]
            parts = [source.basis(seed.power) for seed in model.seeds]
            bounds = list(pairwise(accumulate((tree.size for tree in trees), initial=0)))
            with suppress(LimitError):  # of the maps onto a model, which the answer does not need
                for f in seeding.copies_of(trees, model.actions, parts):
                    pairs = zip(model.seeds, bounds, strict=True)
                    self.seeds += [replace(seed, vectors=f[a:b, :]) for seed, (a, b) in pairs]
        for p, part in cheapest_first(source.form.minimal, target.dimension):
            rows, candidates = source.basis(part), None
            for tree, vectors in seeding.from_part(rows, rows.shape[0] == p.degree):
                if candidates is None:
                    candidates = rows if target is source else target.basis(part)
                self.seeds.append(Seed(tree, vectors, part, candidates))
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
    summands: list[list[Dense]] | None = None
    spent, is_same = 0, list(A) == list(B)
    for attempt in range(MOST_WORDS if ring.order else 1):
        word = Word.random(ring, rng, len(A), attempt + 2 if ring.order else 0)
        source = Kernels(word(A))
        target = source if is_same else Kernels(word(B))
        if must_agree and source.form.factors != target.form.factors:
            raise Differs(word)
        while True:  # a second time, if small summands are found
            models = [Presentation(S, word, Kernels(word(S)), target, rng) for S in summands or ()]
            found = Presentation(A, word, source, target, rng, models)
            cost = found.cost(n)
            if best is None or cost < best[0]:
                best = cost, found
            levels = sum(1 + len(seed.tree.levels) for seed in found.seeds)
            spent += CHEAP_STEPS + (WORD_COST * max(m, n) + LEVEL_COST * levels) * m**2
            spent += sum(2 * (len(model.seeds) * m) ** 3 for model in models)
            if best[0] <= spent:
                return best[1]
            is_tied = any(len(seeds) >= LEAST_TIED for seeds, _ in found.summands)
            if summands is not None or not is_tied:
                break
            if not (summands := small_summands(A, cost, rng)):
                break
    assert best is not None
    return best[1]
