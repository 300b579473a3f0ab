"""The method for high rates: the weights of the dual give the distance."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Self

from ..._proofs.steps import ALL_WORDS, Step
from ..bounds import Bounds
from ..method import Facts, Method, Slices
from ..weights import count_weights, counting_costs, dual_weights


class DualWeights(Method):
    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        code = bounds.code
        self._cost = min(counting_costs(code.field, code.n, code.n - code.k)) + 3000 * code.n

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[None]:
        code = facts.bounds.code
        is_plain = code.logicals is None and code.symbol_width == 1
        return [None] * (is_plain and code.fits(code.n - code.k))

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        return cls(facts.bounds)

    def costs(self, weight: int) -> tuple[float, float]:
        return self._cost, self._cost

    def proof(self, most: int) -> Step:
        """By the sphere-packing bound, there are fewer sums of most / 2 columns than dual words."""
        is_tabled = self.bounds.code.field.order <= 256
        return self.bounds.symmetric(Step("syndromes", [0])) if is_tabled else ALL_WORDS

    def _slices(self, weight: int) -> Slices:
        code, self.spent, self._cost = self.bounds.code, self.spent + self._cost, inf
        counts = count_weights(code.field, code.dual_generator, self.bounds.runner)
        weights = enumerate(dual_weights(counts, code.field.order))
        self._prove(next(w for w, count in weights if w and count))
        yield
