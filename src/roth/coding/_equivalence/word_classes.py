"""All the words of a space that have one weight, for one weight after another.

The lists are complete, so they belong to the space. How they are found depends on the matrices
that were given, and changes only the time.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.codes.clusters import ClusterSearch
from ..._linalg.sparse.row_spaces import DenseRowSpace, RowSpace, kernel_modulo, row_space
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, Stored, compact, nonzero_rows, ones_at
from .._distance.automorphisms import Automorphisms, lies_in
from .._distance.enumerators import weights_of, words_of
from .._distance.lower.clusters import light_rows
from .._distance.lower.roots import Roots
from .._distance.pauli_words import words_of_pairs
from .._distance.problem import Problem, weights_of_rows
from .._distance.search import distance_up_to
from .._distance.systematic import has_forms
from .._running.options import Options
from .code_spaces import Subspace
from .sampling import Sample

MOST_QUICK_NODES = 1e9  # if no branch of a cluster search were cut
MOST_SPELT_ENTRIES = 2**21
SAMPLING_COST = 2e8  # of a list that is worth a search for symmetries first
MOST_COUNTED_WORDS = 2**26  # machine words, in all the words of a space or of its dual


class WordClasses:
    """With `width` 2, a position is a pair of coordinates.

    `outer` is a space that contains this one, and is given by checks, as a quantum code's
    stabilizers lie in the operators that commute with them.
    """

    def __init__(self, space: Subspace, width: int, options: Options, hints: list[Array]) -> None:
        """`hints` are permutations that may keep the space. It adds those that it finds."""
        self.space, self.width, self.n = space, width, space.n // width
        self.outer: WordClasses | None = None
        self.inner_rows: Stored | None = None  # some of its words
        self._options, self._hints, self._hints_tried = options, hints, 0
        self._sample: Sample | None = None
        self._spanning: list[Sparse] = []
        self._span: RowSpace | None = None

    @cached_property
    def _sparse_checks(self) -> Sparse | None:
        H = self.space.given
        if not self.space.is_check or H.count > 64 * self.space.n:
            return None
        return H if len(light_rows(H := Sparse.of(H))) else None

    @cached_property
    def _group(self) -> Automorphisms:
        space, outer, logicals = self.space, self.outer, None
        if (span := self._span) is not None:  # These functionals are zero just on the span.
            new = DenseRowSpace(span.remainders(self._basis)).pivots
            logicals = span.dual_basis(np.searchsorted(span.free, new))
        if outer is None or outer._sparse_checks is None:
            rows, is_check, spaces = space.given, space.is_check, [space.given_space]
            return Automorphisms(Problem(rows, is_check, logicals, None, spaces, self.width))
        checks: list[Stored] = [
            outer._sparse_checks,
            kernel_modulo(space.given, outer.space.given_space),
        ]
        return Automorphisms(
            Problem(Sparse.stacked(checks), True, logicals, None, None, self.width)
        )

    @property
    def _basis(self) -> Dense:
        given = self.space.given_space
        return given.dual_basis() if self.space.is_check else given.basis

    def leave_out(self, words: Sparse) -> bool:
        """Later lists leave out the span of all such words. Returns whether anything is left."""
        self._spanning.append(words)
        rows = compact(Sparse.stacked(self._spanning))
        self._span, self._hints_tried = row_space(rows), 0
        vars(self).pop("_group", None)
        return self._span.rank < self.space.k

    def _are_new(self, words: Stored) -> Array:
        is_new = np.full(words.shape[0], self._span is None)
        if self._span is not None:
            is_new[nonzero_rows(self._span.remainders(words.dense()))] = True
        return is_new

    @cached_property
    def _every_word(self) -> tuple[Dense, Array] | None:
        """One of each set of multiples, with their weights, if they are very few."""
        space, q, k = self.space, self.space.field.order, self.space.k
        if q ** min(k - 1, 64) * space.n > MOST_SPELT_ENTRIES:
            return None
        numbers = np.concatenate([np.arange(q**i, 2 * q**i) for i in range(k)])
        messages = np.stack([numbers // q**i % min(q, 2**62) for i in range(k)], 1)
        words = space.field.matrix(messages) @ self._basis
        return words, weights_of_rows(words, self.width)

    @cached_property
    def counts(self) -> tuple[int, ...] | None:
        """The words of each weight, with their multiples, if they are few or the dual's are."""
        space = self.space
        if self._every_word is not None:
            counts = np.bincount(self._every_word[1], minlength=self.n + 1)
            return (1, *(counts[1:] * (space.field.order - 1)).tolist())
        words = space.field.order ** min(space.least_rank, 64) * (1 + space.n // 64)
        if self.width > 1 or words > MOST_COUNTED_WORDS or space.n > 2**12 < 2 * space.k:
            return None
        return weights_of(Problem(space.given, space.is_check), None, self._options)

    @cached_property
    def _quick_list(self) -> tuple[int, Sparse] | None:
        """A weight, and all the words up to it, by one search along sparse binary checks.

        That search finds every word that contains no other. A word that does has twice the least
        weight or more.
        """
        rows, field = self.inner_rows, self.space.field
        if rows is None or field.order > 2 or self.width > 1 or (H := self._sparse_checks) is None:
            return None
        weights = np.diff(Sparse.of(rows).starts)
        weight = int(weights[weights > 0].min(initial=self.n))
        nodes = self.n * (int(np.diff(H.starts).max()) - 1) ** (weight - 1)
        if nodes > MOST_QUICK_NODES or np.diff(H.T.starts).max() > 64:
            return None
        pairs, images, ranks = Roots.none(field, self.n)
        limits = 0, np.arange(self.n), pairs.rows, images.rows, ranks, weight, weight, 0.0
        search = field.call_kernel(
            lambda tests: ClusterSearch(H.rows, H.T.rows, tests, *limits), field.zeros(self.n, 0)
        )
        search.search(0, search.task_count, weight + 1, None, None)
        table = np.sort(search.records(), axis=1)
        i, places = np.nonzero(table >= 0)
        words = ones_at(field, (len(table), self.n), i, table[i, places])
        return min(weight, 2 * int(np.diff(words.starts).min(initial=weight)) - 1), words

    def _quick_words(self) -> tuple[int, Sparse] | None:
        if self.outer is None or (found := self.outer._quick_list) is None:
            return self._quick_list
        space, words = self.space, found[1]
        if lies_in(words, space.given, space.given_space):
            return found
        outside = nonzero_rows(space.given_space.remainders(words.dense()))
        return found[0], words.picked_rows(np.delete(np.arange(words.shape[0]), outside))

    def _listed(self, up_to: int) -> Sparse:
        if self.width > 1:
            return words_of_pairs(self._group, up_to, self._options)
        return words_of(self._group, up_to, self._options).matrix()

    def _look_for_symmetries(self, budget: float) -> None:
        group, is_binary = self._group, self.space.field.order == 2 and self.width == 1
        for permutation in self._hints[self._hints_tried :]:
            group.try_permutation(permutation)
        self._hints_tried = len(self._hints)
        if is_binary and not self._hints and self._sparse_checks is None and has_forms(group.code):
            self._sample = self._sample or Sample(Problem(self.space.given, self.space.is_check))
            if (words := self._sample.lightest_words(budget)) is not None:
                for _ in group.find_in_graph([words]):
                    pass
                self._hints += group.generators

    def lightest(self, least: int, most: int, cost: float) -> tuple[int, Sparse] | None:
        """The first weight up to `most` that has words outside the span; and those words.

        It has one of each set of multiples. None is lighter than `least`, and `cost` is a guess at
        the cycles.
        """
        words: Stored | None
        complete, words = self._quick_words() or (0, None)
        if self._every_word is not None:
            complete, (words, weights) = self.n, self._every_word
        elif words is not None:
            weights = np.diff(words.starts)
        if words is not None:
            is_new = self._are_new(words)
            weight = int(weights[is_new].min(initial=complete + 1))
            if weight <= min(most, complete):
                return weight, Sparse.of(
                    words.picked_rows(np.flatnonzero(is_new & (weights == weight)))
                )
            if most <= complete:
                return None
        if cost > SAMPLING_COST:
            self._look_for_symmetries(cost)
        weight = distance_up_to(self._group, most, self._options) if least < most else most
        listed = self._listed(weight) if weight <= most else None
        return (weight, listed) if listed is not None and listed.shape[0] else None
