"""A linear code as the searches see it. A dense matrix is made only if a method asks for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._linalg.sparse.row_spaces import RowSpace, dual_of, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import (
    Sparse,
    Stored,
    compact,
    distinct,
    has_distinct_nonzero_rows,
    nonzero_rows,
    used_rows,
)
from .._proofs.steps import Known

MOST_BITS = 2**29  # of a dense matrix that a method makes
SMALL_ENTRIES = 2**20  # of a generator matrix that costs next to nothing
FIRST_WORDS = 64
FIRST_FAULTS = 2**12  # of a circuit, among which a first word is sought


def weights_of_rows(words: Dense, symbol_width: int = 1) -> Array:
    """The weight of each row, where a position has `symbol_width` coordinates."""
    entries = words.entries()
    if symbol_width > 1:
        return np.count_nonzero(
            entries.astype(bool).reshape(len(entries), -1, symbol_width).any(2), 1
        )
    return np.count_nonzero(entries, axis=1)


def weight_of(word: Dense, symbol_width: int = 1) -> int:
    return int(weights_of_rows(word, symbol_width)[0])


class Problem:
    """The words to be searched: those of a code, given by a generator or a check matrix.

    With `logicals` L, only the words c with L c != 0 count. The others are the row space of
    `stabilizers`, where those are known.

    It has n positions, and `width` coordinates. With `symbol_width` 2, position j is the pair of
    coordinates 2 j and 2 j + 1, and a weight counts positions.
    """

    may_have_rounds = True  # unless it is a sum over time already
    sites: Sparse | None = None  # a row for each check of a circuit, with its rounds, once found
    trivial_words: Sparse | None = None  # light words that do not count, in place of stabilizers
    known = Known()  # by a theorem on the code's construction
    factor_checks: tuple[Sparse, ...] = ()  # of the hypergraph product that gives `factors`
    # What the checker of a proof holds in this one's place. Its labels are seldom the same ones.
    has_stated_checks, has_stated_labels = True, False
    stands_for_pairs = False  # whether that is over GF(2), with a pair for each element of GF(4)
    # Codes whose least distance is this one's, each with the map from its words to this one's.
    factors: Sequence[tuple[Problem, Callable[[Dense], Dense]]] = ()

    def __init__(
        self,
        A: Stored,
        is_check: bool,
        logicals: Dense | None = None,
        stabilizers: Stored | None = None,
        spaces: list[RowSpace] | None = None,
        symbol_width: int = 1,
    ) -> None:
        """`spaces` are those of A and of the stabilizers, if the caller has them."""
        self.field, self.width = finite_field_of(A.ring, "a code"), A.shape[1]
        self.symbol_width, self.n = symbol_width, self.width // symbol_width
        self.given, self.is_check = compact(A), is_check
        self.logicals, self.stabilizers = logicals, stabilizers
        self._spaces = spaces or []

    @cached_property
    def space(self) -> RowSpace:
        """That of the given matrix."""
        return self._spaces[0] if self._spaces else row_space(self.given)

    @cached_property
    def k(self) -> int:
        return self.width - self.space.rank if self.is_check else self.space.rank

    def weight(self, word: Dense) -> int:
        return weight_of(word, self.symbol_width)

    def coordinates(self, positions: Array) -> Array:
        """Replaces each position along the last axis by its coordinates."""
        if self.symbol_width == 1:
            return positions
        each = self.symbol_width * positions[..., None] + np.arange(self.symbol_width)
        return each.reshape(*positions.shape[:-1], -1)

    @property
    def is_known_mds(self) -> bool:
        return self.logicals is None and 1 < self.known.lower == self.n - self.k + 1

    @property
    def is_small(self) -> bool:
        return not self.is_long_circuit and self.k * self.width <= SMALL_ENTRIES

    @cached_property
    def is_wide(self) -> bool:
        """Whether it is like a circuit's: sparse, with logicals, and with few checks."""
        rows = self.given.shape[0]
        if not self.is_check or self.logicals is None or 4 * self.given.count >= rows * self.width:
            return False
        return self.n >= 3 * rows or self.n >= 3 * self.space.rank

    @property
    def is_long_circuit(self) -> bool:
        """Whether it is better not to eliminate in all its checks, unless that must be."""
        return self.n > 2 * FIRST_FAULTS and self.is_wide

    def fits(self, rows: int, columns: int | None = None) -> bool:
        """Whether a method may make a dense matrix of this shape; by default of full width."""
        width = (self.width if columns is None else columns) * self.field.arithmetic.bits
        return rows * max(width, 512) <= MOST_BITS

    @cached_property
    def _other(self) -> Dense:
        """A basis of the dual of what was given."""
        if not self.fits((rows := len(self.space.free)) // 4):
            raise LimitError(
                f"this needs a dense matrix of {rows} x {self.width}, past the limit of 2^31 bits"
            )
        return self.space.dual_basis()

    @property
    def generator(self) -> Dense:
        return self._other if self.is_check else self.space.basis

    @property
    def dual_generator(self) -> Dense:
        return self.space.basis if self.is_check else self._other

    @property
    def checks(self) -> Stored:
        """The checks as they were given, or else a basis of them."""
        return self.given if self.is_check else self._other

    @cached_property
    def logical_columns(self) -> Dense:
        """The transpose of the logicals. It has no columns if every word counts."""
        return self.field.zeros(self.width, 0) if self.logicals is None else self.logicals.T

    @cached_property
    def sparse_labels(self) -> Sparse:
        return Sparse.of(self.logicals or self.field.zeros(0, self.width)).T

    @cached_property
    def fixed(self) -> list[tuple[Stored, RowSpace]]:
        """An automorphism is a permutation that keeps the row spaces of these matrices."""
        if self.logicals is None:
            return [(self.given, self.space)]
        second = self.stabilizers or compact(Sparse.stacked([self.checks, self.logicals]))
        spaces = self._spaces if self._spaces[1:] else [self.space, row_space(second)]
        return list(zip((self.given, second), spaces, strict=True))

    @cached_property
    def has_distinct_columns(self) -> bool:
        """Whether no two columns of the checks and labels have one support, and none is zero."""
        return has_distinct_nonzero_rows(
            Sparse.stacked([self.sparse_checks, self.sparse_labels.T]).T
        )

    def first_word(self) -> Dense | None:
        """Returns a word that counts and is cheap to find, or None if no word counts."""
        return self._first_word

    def within(self, positions: Array, H: Sparse) -> Problem:
        """The code of the words that are zero outside these positions, by these checks."""
        columns = H.T.picked_rows(positions).T
        L = self.logicals and self.sparse_labels.picked_rows(positions).T.dense()
        return Problem(columns.picked_rows(distinct(columns.i)), True, L)

    @cached_property
    def _first_word(self) -> Dense | None:
        L, early = self.logicals, max(FIRST_FAULTS, self.n // 16)
        start = self.is_long_circuit and self.within(np.arange(early), self.sparse_checks)
        if start and (word := start.first_word()):
            return self.field.hstack([word, self.field.zeros(1, self.n - early)])
        if not self.is_check:
            G = self.space.basis if self.is_known_mds else self.given  # Any systematic row will do.
            rows = used_rows(G if L is None else G @ L.T)
            rows = np.append(rows[:FIRST_WORDS], rows[FIRST_WORDS:][-1:])  # Reed-Muller's lightest
            words = G.picked_rows(rows).dense() if isinstance(G, Sparse) else G.picked_rows(rows)
        else:  # L c is the sum of these remainders over the free positions of c
            places = np.arange(self.k)
            if L is not None:
                places = nonzero_rows(self.space.remainders(L).T.picked_rows(self.space.free))
            count = max(1, min(FIRST_WORDS, SMALL_ENTRIES * 8 // self.width))
            words = self.space.dual_basis(places[:: max(1, len(places) // count)])
        if not words.shape[0]:
            return None
        return words.picked_rows(weights_of_rows(words, self.symbol_width).argmin(0, keepdims=True))

    def words_on(self, support: Array, checks: Sparse) -> Dense:
        """A basis of the words that lie in these positions, with one entry for each."""
        columns = checks.T.picked_rows(support)
        return dual_of(columns.T.picked_rows(distinct(columns.j)).dense())

    @cached_property
    def sparse_checks(self) -> Sparse:
        return Sparse.of(self.checks)
