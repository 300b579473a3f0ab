"""The bounds on a distance, and the lightest word so far, which all methods share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from ..._api.over import ring_of
from ..._arithmetic.scalars import Array
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, nonzero_rows, spread_rows
from .._proofs.steps import EMPTY, Step
from .._running.runner import Runner
from .congruence import congruence_of
from .problem import Problem

Listener: TypeAlias = Callable[[], None]  # is called now and then, and raises when the time is up
# Takes a word of another code to a word of this one, or to None if it finds none.
Embedding: TypeAlias = Callable[[Dense], Dense | None]
# For any weight below some bound, gives the proof that no word has that weight or less.
Reason: TypeAlias = Callable[[int], Step]


class Bounds:
    """The bounds on one code's distance.

    A word that is lighter than `upper` has a weight of `lower` or more.
    """

    def __init__(
        self,
        code: Problem,
        rejected: int,
        runner: Runner,
        ceiling: int | None = None,
    ) -> None:
        """The caller loses interest at a word of weight `rejected` or less, and has none in words
        that are heavier than the ceiling."""
        self.code, self.runner = code, runner
        self.congruence = congruence_of(code)
        self.lower, self.upper = self.congruence.at_least(code.known.lower), code.n + 1
        self._reason: Reason | None = lambda _: code.known.step
        # Those that the methods may rely on: `Automorphisms.isometries`.
        self.isometries: Callable[[bool], list[Sparse]] = lambda for_pairs: []
        self.word: Dense | None = None  # of weight `upper`, unless a rival code has set that
        self.early: Dense | None = None  # a lighter one, from a step that has not ended
        self.rejected, self.ceiling = rejected, code.n if ceiling is None else ceiling

    def offer(self, words: Dense) -> None:
        """Keeps the word if it is the lightest so far. The matrix has one row, or none."""
        if words.shape[0] and (weight := self.code.weight(words)) < self.upper:
            if self.runner.is_previewing:
                self._preview(words, weight)
            else:
                self.word, self.upper, self.early = words, weight, None

    def _preview(self, word: Dense, weight: int) -> None:
        if self.early is None or weight < self.code.weight(self.early):
            self.early = word

    def offer_supports(self, supports: Array, checks: Sparse) -> None:
        """Offers a word that counts on each row of positions. The rows are padded with -1."""
        code = self.code
        for support in (row[row >= 0] for row in supports):
            if code.field.order == 2:
                words = code.field.ones(1, len(support))
            else:
                words = code.words_on(support, checks)
            if code.logicals is not None:
                tested = words @ code.logical_columns.picked_rows(support)
                words = words.picked_rows(nonzero_rows(tested))
            self.offer(spread_rows(words[:1, :].T, support, code.n).T)

    def prove(self, lower: int, reason: Reason | None) -> None:
        """There is no reason only where the caller has the bound from elsewhere, with its proof."""
        if (lower := self.congruence.at_least(min(lower, self.ceiling + 1))) > self.lower:
            self.lower, self._reason = lower, reason

    def proof(self, lower: int) -> Step:
        """That no word is lighter than this, which must be at most both bounds."""
        most = self.congruence.at_most(lower - 1)
        assert self._reason is not None and lower <= min(self.lower, self.upper)
        step = self._reason(most) if most > 0 else EMPTY
        return (
            step if most == lower - 1 or lower == 1 else Step("congruence", self.congruence, [step])
        )

    def symmetric(self, step: Step, blocks: int = 1, for_pairs: bool = False) -> Step:
        """For a rule that uses the orbits. Its code may have so many copies of the positions."""
        found = self.isometries(for_pairs)
        if self.code.stands_for_pairs:
            binary = ring_of(2)
            found = [Sparse.identity(binary, blocks).kron(M.numbers().over(binary)) for M in found]
        return Step("symmetry", [[len(found), *found]], [step]) if found else step

    def on_checks(self, H: Sparse, step: Step, needs_labels: bool = False) -> Step:
        """For a rule that needs these very checks, and perhaps the same labels."""
        code = self.code
        is_stated = code.is_check and code.has_stated_checks and H is code.sparse_checks
        if is_stated and (code.has_stated_labels or not needs_labels):
            return step
        return Step("restate", [H, code.logical_columns.T], [step])

    @property
    def heaviest(self) -> int:
        """The greatest weight that a wanted word could have."""
        return self.congruence.at_most(min(self.upper - 1, self.ceiling))

    @property
    def lightest(self) -> int:
        """A weight below which no word counts."""
        return self.lower

    @property
    def stop_weight(self) -> int | None:
        """The weight at or below which a word ends the search; None if no word does."""
        return min(max(self.lower, self.rejected), self.code.n)

    @property
    def is_settled(self) -> bool:
        return self.upper <= (self.stop_weight or 0) or self.lower > self.heaviest


class Inner(Bounds):
    """The bounds of another code, whose words are offered to the outer bounds once found."""

    def __init__(self, code: Problem, outer: Bounds, embed: Embedding) -> None:
        super().__init__(code, 0, outer.runner)
        self._outer, self._embed = outer, embed

    def offer(self, words: Dense) -> None:
        is_lighter = words.shape[0] and self.code.weight(words) < self.upper
        super().offer(words)
        if (
            is_lighter
            and self._outer.stop_weight is not None
            and (word := self._embed(words)) is not None
        ):
            self._outer.offer(word)

    def follow(self) -> None:
        """Takes over the outer bounds, since only words lighter than the outer one matter.

        For a list of the outer words, this code's distance must be exact.
        """
        self.upper = min(self.upper, self._outer.upper)
        self.ceiling = self._outer.ceiling
        self.rejected = 0 if self._outer.stop_weight is None else self._outer.lower
