"""The method for long codes of low rate: the weights of all the words are counted."""

from __future__ import annotations

from typing import Self

from ...._kernels.codes.weights import WordCount
from ...._rings.base import Dense
from ..._proofs.steps import ALL_WORDS, Step
from ..bounds import Bounds
from ..method import Facts, Method, Slices
from ..weights import counted, counting_costs

LEAST_LENGTH = 8  # in dimensions. Information sets then go through more words than there are.
MOST_ORDER = 16  # The word takes a call for each value of each coefficient.
LEADING_COST = 1e10  # A longer count waits for light words, and leaves fair bounds at a timeout.


class AllWords(Method):
    """A count does not say which word is the lightest. So that is found by counting again, in ever
    smaller cosets, which costs at most as much as the first coset did."""

    needs_no_form = True

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._cost = 1.5 * self._cost_of(bounds.code.k)

    @classmethod
    def applies_at_once(cls, facts: Facts) -> bool:
        code, seeks_one_word = facts.bounds.code, facts.bounds.stop_weight is not None
        is_plain = (
            code.logicals is None and code.symbol_width == 1 and code.field.order <= MOST_ORDER
        )
        return seeks_one_word and is_plain and 0 < LEAST_LENGTH * code.k <= code.n

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        return cls(facts.bounds)

    def _cost_of(self, k: int) -> float:
        return counting_costs(self.bounds.code.field, self.bounds.code.n, k)[0]

    def leads(self, weight: int) -> bool:
        is_heavy = 4 * weight > self.bounds.code.n and not self.bounds.rejected
        return is_heavy and self._cost < LEADING_COST

    def costs(self, weight: int) -> tuple[float, float]:
        return self._cost, self._cost

    def proof(self, most: int) -> Step:
        return ALL_WORDS

    def _least(self, rows: Dense, word: Dense) -> int:
        """The least weight of the word plus a combination of the rows."""
        field, cost = self.bounds.code.field, self._cost_of(rows.shape[0] + 1)
        counts = counted(WordCount, field, field.vstack([rows, word]), cost, self.bounds.runner)
        return int(counts.nonzero()[0][0])

    def _slices(self, weight: int) -> Slices:
        G, self.spent = self.bounds.code.generator, self.spent + self._cost
        least, last = min((self._least(G[:i, :], G[i : i + 1, :]), i) for i in range(G.shape[0]))
        self._prove(min(least, self.bounds.upper))
        word, q = G[last : last + 1, :], self.bounds.code.field.order
        for i in reversed(range(0 if self.bounds.is_settled else last)):
            *others, final = (word + G[i : i + 1, :].scaled(c) for c in range(q))
            word = next((x for x in others if self._least(G[:i, :], x) == least), final)
        self.bounds.offer(word)
        yield
