"""Shows that some permutations generate a group of a given order, by random Schreier-Sims.

Each level of the chain has a point, and elements that fix the points above and move this one to
known places. Products of one element from each level are all different. So the product of the
levels' sizes is a certain lower bound on the order.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np

from .._arithmetic.scalars import Array

MISSES = 60  # A random element is new with a chance of a half or more, until the chain is whole.


class _Level:
    def __init__(self, point: int, degree: int) -> None:
        self.point, self._generators = point, list[Array]()
        self.back = {point: np.arange(degree)}  # for each place, an element that brings it back

    def extend(self, generator: Array) -> None:
        self._generators.append(generator)
        places = list(self.back)
        for place in places:
            for g in self._generators:
                if (image := int(g[place])) not in self.back:
                    self.back[image] = self.back[place][np.argsort(g)]
                    places.append(image)


def reaches_order(generators: Sequence[Array], order: int) -> bool:
    """A yes is certain."""
    rng, levels, misses = np.random.default_rng(0), list[_Level](), 0
    pool = list(generators)
    while prod(len(level.back) for level in levels) < order:
        if not pool or (misses := misses + 1) > MISSES:
            return False
        g = identity = np.arange(len(pool[0]))
        for i in np.flatnonzero(rng.integers(2, size=len(pool))):
            g = pool[i][g]
        pool, depth = [*pool[: len(generators)], *pool[len(generators) :][-9:], g], 0
        while (
            depth < len(levels)
            and (back := levels[depth].back.get(g[levels[depth].point])) is not None
        ):
            g, depth = back[g], depth + 1
        if len(moved := np.flatnonzero(g != identity)):
            levels += [_Level(int(moved[0]), len(g))] * (depth == len(levels))
            for level in levels[: depth + 1]:
                level.extend(g)
            misses = 0
    return True
