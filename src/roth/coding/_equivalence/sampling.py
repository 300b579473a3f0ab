"""Samples the lightest words of a binary code, until it is likely that none is missing.

That is far quicker than proving a list complete. The automorphisms of the sample can be checked
against the code, and a transitive group then makes that proof 10 to 100 times shorter. So nothing
here changes an answer.
"""

from __future__ import annotations

from math import log

import numpy as np

from ..._rings.base import Dense
from ..._rings.sparse import Sparse
from .._distance.levels import Levels, shape_of
from .._distance.listing import Listing
from .._distance.problem import Problem
from .._distance.systematic import SystematicForm, form_cost
from .._running.runner import Runner

LEVEL_COST = 2e7  # of the highest level that is searched in each random form
WORD_COST = 1500
MOST_SYMBOLS = 2**23


class Sample(Listing):
    def __init__(self, code: Problem) -> None:
        super().__init__(code, 1, code.n, Runner())
        self._levels, self._rng = Levels(self), np.random.default_rng(0)
        self._found: set[bytes] = set()
        self._hits = self._forms = 0

    def offer(self, words: Dense) -> None:
        weights = (bits := words.entries()).sum(1)
        if (least := int(weights.min(initial=self.ceiling))) < self.ceiling:
            self.ceiling, self._found, self._hits = least, set(), 0
        packed = np.packbits(bits[weights == self.ceiling], axis=1)
        self._found.update(packed.view(f"V{packed.shape[1]}").ravel().tolist())
        self._hits += len(packed)
        self._levels.spent += WORD_COST * len(bits)

    @property
    def _is_saturated(self) -> bool:
        """After c hits for each of m words, m / e^c of them are expected to be missing."""
        count = len(self._found)
        return count > 0 and self._hits > count * (log(count) + 5)

    def lightest_words(self, budget: float) -> Sparse | None:
        """Goes on until so many cycles are spent in all. None if words are still turning up."""
        code, shape = self.code, shape_of(self.code)
        while not self._is_saturated:
            if self._levels.spent > budget or len(self._found) * self.ceiling > MOST_SYMBOLS:
                return None
            form = SystematicForm(code, self._rng.permutation(code.n)).whole
            self._forms, self._levels.spent = self._forms + 1, self._levels.spent + form_cost(code)
            # The levels rise slowly at first, while too many words are below the ceiling.
            levels = range(min(self._forms, code.k, self.ceiling), 0, -1)
            plans = ((level, shape.plan(level, self.ceiling - level)) for level in levels)
            level, plan = next(x for x in plans if x[1].cost < LEVEL_COST or x[0] == 1)
            for _ in self._levels.search_level(form, level, plan):
                pass
        packed = np.frombuffer(b"".join(sorted(self._found)), np.uint8)
        bits = np.unpackbits(packed.reshape(len(self._found), -1), axis=1, count=code.n)
        return Sparse.of(code.field.matrix(bits))
