"""How often some sets cover each position, on average over its orbit, and what that proves."""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate
from math import lcm

import numpy as np

from ...._arithmetic.scalars import Array


class OrbitSizes:
    """`scale` is a common multiple of the sizes of the orbits, and `shares` is scale / size."""

    def __init__(self, labels: Array) -> None:
        self.labels, self.sizes = labels, np.bincount(labels)[labels]
        self.scale = lcm(*set(self.sizes.tolist()))
        self.shares = self.scale // self.sizes.astype(np.int64 if self.scale < 2**40 else object)
        ordered = np.sort(labels)
        self._turns = np.arange(1, len(labels) + 1) - np.searchsorted(ordered, ordered)

    def even_order(self, means: Array, rng: np.random.Generator) -> Array:
        """The positions, least covered first, where taking one raises the cover of its orbit."""
        shuffled, turns = rng.permutation(len(means)), np.empty(len(means))
        turns[shuffled[self.labels[shuffled].argsort(kind="stable")]] = self._turns
        return shuffled[(means + turns / self.sizes)[shuffled].argsort(kind="stable")]


class Cover:
    """The covers of the positions by some sets, as integers over a common scale."""

    def __init__(self, orbits: OrbitSizes, counts: Array) -> None:
        totals = np.bincount(orbits.labels, counts).astype(np.int64)[orbits.labels]
        self.counts, self.means, self.scale = counts, totals / orbits.sizes, orbits.scale
        covers = sorted((totals * orbits.shares).tolist(), reverse=True)
        self._best = list(accumulate(covers, initial=0))

    def least_weight(self, total: int) -> int:
        """The least weight of a word with so many symbols in the sets; n + 1 if there is none."""
        return bisect_left(self._best, total * self.scale)

    def total_needed(self, weight: int) -> int:
        """The symbols in the sets that rule out the words up to this weight."""
        return self._best[min(weight, len(self._best) - 1)] // self.scale + 1
