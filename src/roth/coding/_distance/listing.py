"""Sets of light words, and the bounds of a search that lists them all."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._rings.base import Dense
from ..._rings.finite import FiniteField
from ..._rings.sparse import Sparse, binary_sum, distinct, nonzero_rows
from .._proofs.steps import Step
from .._running.runner import Runner
from .bounds import Bounds
from .problem import Problem

MOST_SYMBOLS = 2**26  # nonzero ones, in all the words of a list
WAITING_SYMBOLS = 2**22
WORDS_AT_ONCE = 2**13


def check_symbols(count: float) -> None:
    if count > MOST_SYMBOLS:
        raise LimitError(
            "these words have over 2^26 nonzero symbols, the limit; ask for fewer with up_to="
        )


def _distinct_rows(table: Array) -> Array:
    """The places of the different rows, in their lexicographic order."""
    if table.dtype == object:
        places = {tuple(line): i for i, line in enumerate(table.tolist())}
        return np.array([places[line] for line in sorted(places)], np.intp)
    wide = np.ascontiguousarray(table, table.dtype.newbyteorder(">"))
    return np.unique(wide.view(f"V{wide.itemsize * wide.shape[1]}")[:, 0], return_index=True)[1]


class Words:
    """A set of words, with one for each set of multiples: that whose first nonzero symbol is 1.

    The words of one weight are a table of their rising positions, and then their symbols there.
    """

    def __init__(self, field: FiniteField, n: int) -> None:
        self._field, self._n, self._symbols, self._waiting = field, n, 0, 0
        self._tables: dict[int, list[Array]] = {}
        self._kind = np.result_type(field.storage, np.min_scalar_type(n))

    def _table(self, positions: Array, values: Array | None) -> Array:
        """Sorts and scales words into a table. Over GF(2) the symbols are left out."""
        if values is None or self._field.order == 2:
            return np.sort(positions, axis=1).astype(self._kind)
        field, order = self._field, np.argsort(positions, axis=1)
        values = np.take_along_axis(values, order, 1)
        leads, places = np.unique(values[:, :1], return_inverse=True)
        inverses = np.array([field.reciprocal(int(x)) for x in leads], field.storage)
        scales = np.repeat(inverses[places.reshape(-1, 1)], values.shape[1], axis=1)
        values = field.matrix(values).entrywise(field.matrix(scales)).entries()
        return np.hstack([np.sort(positions, axis=1).astype(self._kind), values.astype(self._kind)])

    def _parts(self, table: Array, weight: int) -> tuple[Array, Array]:
        positions = table[:, :weight].astype(np.intp)
        values = table[:, weight:] if self._field.order > 2 else np.ones(positions.shape, np.uint8)
        return positions, values.astype(self._field.storage)

    def add_table(self, positions: Array, values: Array | None = None) -> None:
        if len(positions):
            self._tables.setdefault(positions.shape[1], []).append(self._table(positions, values))
            self._waiting += positions.size
        if self._waiting > max(WAITING_SYMBOLS, self._symbols):
            self._merge()

    def add(self, words: Sparse) -> None:
        weights, values = np.diff(words.starts), words.values.entries()[0]
        for weight in distinct(weights[weights > 0]).tolist():
            places = words.starts[:-1][weights == weight, None] + np.arange(weight)
            self.add_table(words.j[places], values[places])

    def _merge(self) -> None:
        for tables in self._tables.values():
            whole = np.concatenate(tables)
            tables[:] = [whole[_distinct_rows(whole)]]
        self._symbols = sum(w * len(tables[0]) for w, tables in self._tables.items())
        self._waiting = 0
        check_symbols(self._symbols)

    def close_under(self, permutations: Sequence[Array]) -> None:
        """Adds the images under the group. Squaring a generator doubles the powers reached."""
        self._merge()
        before = None
        while permutations and before != self._symbols:
            before = self._symbols
            for permutation in permutations:
                count = None
                while count != self._symbols:
                    count = self._symbols
                    for weight, (table,) in list(self._tables.items()):
                        positions, values = self._parts(table, weight)
                        self._tables[weight].append(self._table(permutation[positions], values))
                    self._merge()
                    permutation = permutation[permutation]

    def counts(self) -> dict[int, int]:
        self._merge()
        return {weight: len(table) for weight, (table,) in self._tables.items()}

    def matrix(self) -> Sparse:
        """The words as rows, in order of weight, then of positions, and then of symbols."""
        self._merge()
        parts = [self._parts(self._tables[w][0], w) for w in sorted(self._tables)]
        parts = parts or [self._parts(np.zeros((0, 0), self._kind), 0)]
        weights = np.concatenate([np.full(len(j), j.shape[1]) for j, _ in parts])
        j, values = (np.concatenate([part[side].ravel() for part in parts]) for side in (0, 1))
        i = np.repeat(np.arange(len(weights)), weights)
        return Sparse((len(weights), self._n), i, j, self._field.matrix(values[None]))


class Listing(Bounds):
    """The bounds of a search that lists words. Up to symmetry it has all below `lower`."""

    def __init__(self, code: Problem, distance: int, up_to: int, runner: Runner) -> None:
        """No word is lighter than `distance`."""
        super().__init__(code, 0, runner, up_to)
        self.prove(distance, None)
        self.words, self._distance = Words(code.field, code.n), self.lower
        self.rule: Step | None = None  # if the checker needs a faster way to list them than "lift"

    @property
    def stop_weight(self) -> None:
        return None

    @property
    def lightest(self) -> int:
        return self._distance

    def offer(self, words: Dense) -> None:
        self.words.add(Sparse.of(words))

    def offer_supports(self, supports: Array, checks: Sparse) -> None:
        weights = (supports >= 0).sum(axis=1)
        for weight in distinct(weights).tolist():
            table = np.sort(supports[weights == weight, :weight], axis=1)
            if self.code.field.order == 2:
                self.words.add_table(table)
                continue
            for support in table[_distinct_rows(table)]:
                self._fill(support, self.code.words_on(support, checks))

    def close_under(self, permutations: Sequence[Array], trivial: Sparse, up_to: int) -> None:
        """Adds the binary words up to this weight that symmetries and trivial words lead to."""
        if self.words.counts() and trivial.count:
            (moves := Words(self.code.field, self.code.n)).add(trivial)
            moves.close_under(permutations)  # so the symmetries can come last
            self._add_sums(moves.matrix(), up_to)
        self.words.close_under(permutations)

    def _add_sums(self, trivial: Sparse, up_to: int) -> None:
        sizes, counting = np.diff(trivial.starts), trivial.T.numbers(np.int64)
        fresh = self.words.matrix()
        seen = {row.tobytes() for row in np.split(fresh.j, fresh.starts[1:-1])}
        waiting = [fresh]
        while waiting:
            self.runner.listen()
            if (count := (words := waiting.pop()).shape[0]) > WORDS_AT_ONCE:
                waiting += map(words.picked_rows, np.array_split(np.arange(count), 2))
                continue
            overlaps = words.numbers(np.int64) @ counting
            weights = np.diff(words.starts)[overlaps.i] + sizes[overlaps.j] - 2 * overlaps.values
            i, j = (x[weights <= up_to] for x in (overlaps.i, overlaps.j))
            sums = binary_sum(words.picked_rows(i), trivial.picked_rows(j))
            rows = np.split(sums.j, sums.starts[1:])[:-1]
            new = {key: k for k, row in enumerate(rows) if (key := row.tobytes()) not in seen}
            if new:
                seen.update(new)
                waiting.append(sums.picked_rows(np.array(list(new.values()))))
                self.words.add(waiting[-1])

    def offer_span(self, basis: Dense) -> None:
        """Lists the words of a span that count, and are nonzero wherever one of its words is."""
        support = np.flatnonzero(basis.entries().astype(bool).any(axis=0))
        self._fill(support, basis[:, support.tolist()].rref()[0])

    def _fill(self, support: Array, words: Dense) -> None:
        """Lists the words of a systematic basis that fill the support, and so use every row."""
        code, field = self.code, self.code.field
        self.runner.listen()
        logicals = code.logical_columns.picked_rows(support)
        if code.logicals is not None and (words @ logicals).is_zero():
            return
        if (dimension := words.shape[0]) > 1:
            check_symbols((field.order - 1) ** (dimension - 1) * len(support))
            rest = product(range(1, field.order), repeat=dimension - 1)
            words = field.matrix(np.array([(1, *tail) for tail in rest])) @ words
        if code.logicals is not None:
            words = words.picked_rows(nonzero_rows(words @ logicals))
        values = words.entries()
        values = values[values.astype(bool).all(axis=1)]
        self.words.add_table(np.tile(support, (len(values), 1)), values)


def can_list(bounds: Bounds) -> bool:
    """Whether no word that is wanted holds a smaller word.

    It would be a word that counts plus another. That has the least weight or more if it counts too,
    and otherwise 3 or more if the columns, with their labels, are all different.
    """
    code, spare = bounds.code, bounds.heaviest - bounds.lightest
    if code.logicals is None or not spare:
        return spare < bounds.lightest
    return spare < min(3, bounds.lightest) and code.has_distinct_columns
