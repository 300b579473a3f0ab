"""Logical operators that come in pairs, and are light.

The rows of a systematic generator matrix on random positions are light words, so some such matrices
fill a pool. Pairs are then chosen greedily: a lightest logical operator, a lightest one that does
not commute with it, and so on among those that commute with all the pairs so far. If the pool runs
dry, more words are drawn from that subcode. The last pairs have little choice, so the choice is
made again and again with other ties, and the lightest basis is kept.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array
from ..._linalg.sparse.row_spaces import dual_of
from ..._rings.base import Dense

DRAWN_ENTRIES = 2**23  # of all the systematic matrices that first fill a pool
MOST_FORMS = 400
TRIAL_WORK = 2**21  # words times pairs, in all the later choices together
MOST_TRIALS = 300


class Side(NamedTuple):
    """The operators that one half of the pairs is taken from."""

    basis: Dense  # of those that commute with every generator
    logicals: Dense  # a word is logical unless its products with these rows are all zero
    twisted: Callable[[Dense], Dense]  # gives the rows that the other side's words are tested by


class _Pool:
    """The lightest word that was drawn from each class, lightest first."""

    def __init__(self, side: Side, parts: int, rng: np.random.Generator) -> None:
        self.side, self._parts, self._rng = side, parts, rng
        self.words, self.weights = side.basis[:0, :], np.zeros(0, np.intp)

    def draw(self, tests: Sequence[Dense], forms: int, partner: Dense | None = None) -> None:
        """Adds words that pass the tests. With a partner, only words that fail that one."""
        ring, G, n = self.words.ring, self.side.basis, self.side.basis.shape[1] // self._parts
        if tests:
            G = dual_of(ring.vstack(tests) @ G.T) @ G
        batches, weights = [self.words], [self.weights]
        for _ in range(forms):
            order = (self._rng.permutation(n)[:, None] + n * np.arange(self._parts)).ravel()
            R = G.picked_columns(order).rref()[0]
            labels = self.side.logicals if partner is None else partner
            is_wanted = (R @ labels.picked_columns(order).T).entries().astype(bool).any(axis=1)
            own = R.entries().astype(bool).reshape(R.shape[0], n, -1).any(axis=2).sum(axis=1)
            wanted = np.flatnonzero(is_wanted)
            kept = wanted[np.argsort(own[wanted], kind="stable")[: 16 + 2 * labels.shape[0]]]
            batches.append(R.picked_rows(kept).picked_columns(np.argsort(order)))
            weights.append(own[kept])
        order = np.argsort(every := np.concatenate(weights), kind="stable")
        words = ring.vstack(batches).picked_rows(order)
        classes = map(tuple, (words @ self.side.logicals.T).entries().tolist())
        firsts = np.sort(list({key: k for k, key in reversed(list(enumerate(classes)))}.values()))
        self.words, self.weights = words.picked_rows(firsts), every[order][firsts]


class _Choice:
    """One greedy choice of pairs. Its first half comes from the first pool."""

    def __init__(self, pools: Sequence[_Pool], rng: np.random.Generator, forms: int) -> None:
        """It draws so many systematic matrices for each word, and at least one if it must."""
        self._pools, self._rng, self._forms = pools, rng, forms
        self.halves: list[list[Dense]] = [[], []]
        self.weight = 0
        self._tests: dict[_Pool, list[Dense]] = {pool: [] for pool in pools}
        self._alive = {pool: np.arange(len(pool.weights)) for pool in pools}

    def _candidates(self, pool: _Pool, partner: Dense | None) -> Array:
        alive = self._alive[pool]
        if partner is None:
            return alive
        return alive[(pool.words.picked_rows(alive) @ partner.T).entries()[:, 0].astype(bool)]

    def _take(self, half: int, partner: Dense | None) -> Dense:
        pool, tests = self._pools[half], self._tests[self._pools[half]]
        if self._forms or not len(found := self._candidates(pool, partner)):
            pool.draw(tests, max(1, self._forms), partner)
            failed = pool.words @ pool.words.ring.vstack([pool.words[:0, :], *tests]).T
            self._alive[pool] = np.flatnonzero(~failed.entries().astype(bool).any(axis=1))
            found = self._candidates(pool, partner)
        ties = np.count_nonzero(pool.weights[found] == pool.weights[found[0]])
        k = found[self._rng.integers(ties)]
        self.weight += int(pool.weights[k]) ** 2
        return pool.words[k : k + 1, :]

    def add_pair(self, lead: int) -> None:
        """The half that leads has the freer choice."""
        pair = {lead: self._take(lead, None)}
        pair[1 - lead] = self._take(1 - lead, self._pools[lead].side.twisted(pair[lead]))
        for half, word in pair.items():
            other, test = self._pools[1 - half], self._pools[half].side.twisted(word)
            alive = self._alive[other]
            failed = (other.words.picked_rows(alive) @ test.T).entries()[:, 0].astype(bool)
            self._alive[other] = alive[~failed]
            self._tests[other].append(test)
        product = self._pools[0].side.twisted(pair[0]) @ pair[1].T
        self.halves[0].append(pair[0])
        self.halves[1].append(product.solve_consistent(pair[1]))


def light_pairs(sides: Sequence[Side], k: int, parts: int, seed: int) -> tuple[Dense, Dense]:
    """Two matrices of k rows, of which only row i of the one and row i of the other have a product.

    There is one side, or one for each matrix. A position has so many `parts`, end to end.
    """
    rng, basis = np.random.default_rng(seed), sides[0].basis
    pools = [_Pool(side, parts, rng) for side in sides]
    forms = min(MOST_FORMS, DRAWN_ENTRIES // max(1, basis.shape[0] * basis.shape[1]))
    for pool in pools if k else ():
        pool.draw([], max(1, forms))
    choices = []
    for trial in range(
        max(1, min(MOST_TRIALS, TRIAL_WORK // (1 + k * (len(pools[0].weights) + basis.shape[1]))))
    ):
        choices.append(
            choice := _Choice((pools * 2)[:2], rng, 0 if trial else forms // (2 * k + 1))
        )
        for _ in range(k):
            choice.add_pair(int(rng.integers(2)))
        if choice.weight <= k * sum(int(pool.weights[0]) ** 2 for pool in (pools * 2)[:2] if k):
            break
        choices = [min(choices, key=lambda one: one.weight)]
    first, second = min(choices, key=lambda one: one.weight).halves
    return basis.ring.vstack([basis[:0, :], *first]), basis.ring.vstack([basis[:0, :], *second])
