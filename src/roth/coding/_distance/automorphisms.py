"""A code's automorphisms: those that are given, shifts, and those of its Tanner graph.

Most lower bounds use only their orbits on the positions. Those are an array that gives each
position the least position in its orbit. Clusters use the orbits on pairs as well.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import HypothesisError
from ..._linalg.sparse.row_spaces import RowSpace
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, Stored, as_indices, nonzero_rows, row_hashes
from .._symmetry.orbits import images_of, likely_shifts, orbits_with
from .._symmetry.tanner_graphs import tanner_automorphisms
from .costs import CALL_COST
from .problem import Problem

SHIFTED_ENTRIES = 2**20  # of the words that are tested at one time
MOST_FAILED = 4
MOST_FURTHER, LONGEST_WITH_FURTHER = 6, 2**13


def by_orbits(
    orbits: Array, code: Problem, *keys: Array, met: Array | None = None
) -> tuple[Array, Array]:
    """The positions, orbit by orbit, and where each orbit starts among them.

    Each word that is wanted has a position in `met`: by default, one that the logical operators
    touch. So the orbits of those come first, and the others have no start. Next they go by the
    keys, which are alike on an orbit.
    """
    is_needed = np.full(code.n, code.logicals is None and met is None)
    is_needed[orbits[nonzero_rows(code.logical_columns) if met is None else met]] = True
    order = np.lexsort((orbits, *keys, ~is_needed[orbits]))
    starts = np.flatnonzero(np.diff(orbits[order], prepend=-1))
    return order, as_indices(starts[: max(1, np.count_nonzero(is_needed[orbits[order[starts]]]))])


def _in_fixed_order(A: Sparse) -> Sparse:
    """Its rows, sorted by a hash of their positions."""
    return A.picked_rows(np.argsort(row_hashes(A), kind="stable"))


def _has_the_rows_of(A: Stored, B: Stored) -> bool:
    """Whether two sparse matrices are quickly seen to have the same rows, in any order."""
    are_sparse = isinstance(A, Sparse) and isinstance(B, Sparse)
    return are_sparse and _in_fixed_order(Sparse.of(A)) == _in_fixed_order(Sparse.of(B))


def lies_in(A: Stored, B: Stored, space: RowSpace) -> bool:
    """Whether the rows of A lie in `space`, which is the row space of B."""
    return A == B or _has_the_rows_of(A, B) or A in space


def matrix_of(sources: Array, scalars: Dense) -> Sparse:
    """The matrix that takes a row c to the one whose entry j is c[sources[j]] scalars[j]."""
    return Sparse((len(sources),) * 2, np.arange(len(sources)), sources, scalars).T


def is_automorphism(code: Problem, permutation: Array) -> bool:
    columns = code.coordinates(permutation)
    return all(lies_in(A.picked_columns(columns), A, space) for A, space in code.fixed)


def _test_cost(code: Problem, words: int) -> float:
    """The cost of asking whether so many words lie in the space that was given."""
    A, bits = code.given, code.field.arithmetic.bits
    steps = 3 * A.count + code.n if isinstance(A, Sparse) else code.space.rank * code.n / 8
    return 2 * CALL_COST + 300 * code.n + words * steps * bits / 64


class Automorphisms:
    """The known automorphisms of a code, and their orbits. The sides of a CSS code share them.

    Its searches are generators of their costs, so that a planner can put them aside.
    """

    def __init__(
        self,
        code: Problem,
        permutations: Sequence[Array] = (),
        shift: Sparse | None = None,
        checked: Sequence[Array] = (),
    ) -> None:
        """`shift` is a known isometry with scalars, whose powers take each position to every other.

        `checked` are permutations that the caller has already found to be automorphisms.
        """
        self.code, self.generators = code, list[Array]()
        self._own = np.arange(code.n)
        self._shift, self.orbits = shift, self._own if shift is None else 0 * self._own
        self.has_two_sides = False  # of a CSS code, that are both searched
        self.exchange: Sparse | None = None  # an isometry that takes each of them to the other
        self._claimed: set[str] = set()
        self._further: list[Array] = []  # that join no orbits of positions, but may those of pairs
        for permutation in checked:
            self._add(permutation)
        for i, permutation in enumerate(permutations):
            if not is_automorphism(code, permutation):
                raise HypothesisError(f"automorphisms[{i}] does not map the code onto itself")
            self._add(permutation)

    def _add(self, permutation: Array) -> None:
        self.generators.append(permutation)
        self._own, self.orbits = (
            orbits_with(self._own, permutation),
            orbits_with(self.orbits, permutation),
        )

    def isometries(self, for_pairs: bool = False) -> list[Sparse]:
        """Matrices that give the orbits. For those on pairs there may be a few more."""
        if self._shift is not None:
            return [self._shift]
        found, orbits = [], np.arange(self.code.n)
        for permutation in self.generators:
            if not np.array_equal(orbits, orbits := orbits_with(orbits, permutation)):
                found.append(permutation)
        found += self._further * for_pairs
        return [matrix_of(x, self.code.field.ones(1, self.code.n)) for x in found]

    def claim(self, search: str) -> bool:
        """Whether that search for automorphisms is still to be made. The caller then makes it."""
        is_new, self._claimed = search not in self._claimed, self._claimed | {search}
        return is_new

    def forget_bare_orbits(self) -> None:
        """Keeps only the orbits of known permutations, since a listing must apply those."""
        self.orbits = self._own

    def try_permutation(self, permutation: Array) -> float:
        """Adds it if it is a new automorphism. Returns the cost."""
        if np.array_equal(self._own, self._own[permutation]):
            return 0
        columns = self.code.coordinates(permutation)
        images = [(A.picked_columns(columns), A, space) for A, space in self.code.fixed]
        unsure = [(image, space) for image, A, space in images if not _has_the_rows_of(image, A)]
        if all(image in space for image, space in unsure):
            self._add(permutation)
        cost = sum(_test_cost(self.code, image.shape[0]) for image, _ in unsure)
        return cost + len(images) * _test_cost(self.code, min(self.code.n, 1000))

    def find_shifts(self, rng: np.random.Generator) -> Iterator[float]:
        """Tries the likely shifts. One random word rules out nearly all the wrong ones."""
        code, A, shifts = self.code, self.code.given, likely_shifts(self.code.n)
        word = code.field.random(rng, 1, A.shape[0]) @ A
        assert not isinstance(word, Sparse)
        symbols, at_once = word.entries()[0], max(1, min(64, SHIFTED_ENTRIES // code.n))
        while self._own.any() and (some := list(islice(shifts, at_once))):
            shifted = code.field.matrix(symbols[code.coordinates(np.array(some))])
            rest = code.space.remainders(shifted).entries()
            yield _test_cost(code, len(some)) + 30 * code.n * len(some)
            for i in np.flatnonzero(~rest.astype(bool).any(axis=1)):
                yield self.try_permutation(some[i])

    def find_in_graph(self, checks: Sequence[Sparse]) -> Iterator[float]:
        """Tries the automorphisms of the Tanner graph of these matrices.

        Some may change which words count, as a quarter turn of a torus does. The product of two
        such often does not.
        """
        for cost, generators in tanner_automorphisms(checks):
            yield cost
            failed: list[Array] = []
            for moves in reversed(generators):  # The last ones move the most.
                if not np.array_equal(*self._own[moves.T]):
                    yield self.try_permutation(images := images_of(moves, self.code.n))
                    failed += [images] * (not np.array_equal(*self._own[moves.T]))
                elif len(self._further) < MOST_FURTHER and self.code.n <= LONGEST_WITH_FURTHER:
                    if is_automorphism(self.code, images := images_of(moves, self.code.n)):
                        self._further.append(images)
                    yield _test_cost(self.code, self.code.n)
            for first, second in product(failed[:MOST_FAILED], repeat=2):
                yield self.try_permutation(first[second])

    def find_exchange(self, checks: Sequence[Sparse]) -> Iterator[float]:
        """Looks for a permutation that exchanges the X and Z checks, so the sides are alike."""
        (A, first), (B, second), n = *self.code.fixed, self.code.n
        if first.rank != second.rank or checks[0].count != checks[1].count:
            return
        for cost, generators in tanner_automorphisms(checks, may_exchange=True):
            yield cost
            for found in (images_of(x, n + 2)[:n] for x in generators if x[-1, 0] > n):
                is_into = lies_in(A.picked_columns(found), B, second)
                if is_into and lies_in(B.picked_columns(found), A, first):
                    self.exchange = matrix_of(found, self.code.field.ones(1, n))
                yield 2 * _test_cost(self.code, A.shape[0])
                if self.exchange:
                    return
