"""Logical operators that come in pairs, and are light.

The rows of a systematic generator matrix on random positions are light words, so some such matrices
fill a pool. For sparse checks, half of them put the positions near one place last. In a graph that
gives the cycles that a breadth-first tree closes, among which are the shortest.

Pairs are then chosen greedily: a lightest logical operator, a lightest one that does not commute
with it, and so on among those that commute with all the pairs so far. If the pool runs dry, more
words are drawn from that subcode. The last pairs have little choice, so a heavy pair and a few
others are dropped and chosen anew, again and again, wherever that makes the basis no heavier.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array
from ..._linalg.pivoting import others
from ..._linalg.sparse.row_spaces import dual_of
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, Stored, nonzero_rows

DRAWN_ENTRIES = 2**23  # of all the systematic matrices that first fill a pool
MOST_FORMS = 400
TRIAL_WORK = 2**26  # the entries that all the choices anew go through
MOST_SPREAD, MOST_DOUBLINGS = 500, 6
MOST_TIES = 4  # words of one weight, of which the one that leaves most choice is taken
MOST_TRIALS = 400


class Side(NamedTuple):
    """The operators that one half of the pairs is taken from."""

    basis: Dense  # of those that commute with every generator
    logicals: Dense  # a word is logical unless its products with these rows are all zero
    twisted: Callable[[Dense], Dense]  # gives the rows that the other side's words are tested by
    checks: Stored  # whose kernel the basis spans


def _distances(checks: Sparse, n: int, start: int) -> Array:
    """How many checks lie between one position and each other. Column j is at position j mod n."""
    positions, steps = checks.j % n, np.full(n, n)
    is_met, steps[start] = np.zeros(checks.shape[0], bool), 0
    for step in range(n):
        is_met[checks.i[steps[positions] == step]] = True
        if not len(reached := positions[is_met[checks.i] & (steps[positions] == n)]):
            break
        steps[reached] = step + 1
    return steps


def _first_of_each(rows: Array) -> Array:
    """The places at which the different rows first stand, rising."""
    if rows.dtype != object and rows.shape[1] < 64 and rows.max(initial=0) < 2:
        keys = rows.astype(np.int64) @ 2 ** np.arange(rows.shape[1])
    elif rows.dtype == object:
        keys = np.array([hash(tuple(row)) for row in rows.tolist()])
    else:
        keys = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}")[:, 0]
    return np.sort(np.unique(keys, return_index=True)[1])


class _Pool:
    """The lightest word that was drawn from each class, lightest first."""

    def __init__(self, side: Side, parts: int, rng: np.random.Generator) -> None:
        self.side, self._parts, self._rng = side, parts, rng
        self.words, self.weights = side.basis[:0, :], np.zeros(0, np.intp)
        self._checks = side.checks if isinstance(side.checks, Sparse) else None

    def _order(self, n: int, form: int) -> Array:
        """The positions that come first are those in which a row has a single entry."""
        order = self._rng.permutation(n)
        if form % 2 or self._checks is None:
            return order
        return order[np.argsort(-_distances(self._checks, n, order[0])[order], kind="stable")]

    def draw(self, tests: Sequence[Dense], forms: int, partner: Dense | None = None) -> None:
        """Adds words that pass the tests. With a partner, only words that fail that one."""
        ring, G, n = self.words.ring, self.side.basis, self.side.basis.shape[1] // self._parts
        if tests:
            G = dual_of(ring.vstack(tests) @ G.T) @ G
        batches, weights = [self.words], [self.weights]
        most = 16 + 2 * (self.side.logicals.shape[0] if partner is None else 8)
        for form in range(forms):
            order = (self._order(n, form)[:, None] + n * np.arange(self._parts)).ravel()
            R = G.picked_columns(order).rref()[0]
            labels = self.side.logicals if partner is None else partner
            is_wanted = (R @ labels.picked_columns(order).T).entries().astype(bool).any(axis=1)
            own = R.entries().astype(bool).reshape(R.shape[0], n, -1).any(axis=2).sum(axis=1)
            wanted = np.flatnonzero(is_wanted)
            kept = wanted[np.argsort(own[wanted], kind="stable")[:most]]
            batches.append(R.picked_rows(kept).picked_columns(np.argsort(order)))
            weights.append(own[kept])
        self._keep(ring.vstack(batches), np.concatenate(weights))

    def lightest(self, chosen: Array) -> Array:
        """Those of least weight among some words, whose places rise."""
        return chosen[self.weights[chosen] == self.weights[chosen[:1]].sum()]

    def spread(self, permutation: Array) -> None:
        """Adds the images of the light words. Squaring a symmetry doubles the powers reached."""
        n = len(permutation)
        for _ in range(MOST_DOUBLINGS):
            columns = (permutation + n * np.arange(self._parts)[:, None]).ravel()
            count, images = len(self.weights), self.words[:MOST_SPREAD, :].picked_columns(columns)
            weights = np.append(self.weights, self.weights[:MOST_SPREAD])
            self._keep(images.ring.vstack([self.words, images]), weights)
            if len(self.weights) == count:
                return
            permutation = permutation[permutation]

    def _keep(self, words: Dense, every: Array) -> None:
        order = np.argsort(every, kind="stable")
        words = words.picked_rows(order)
        firsts = _first_of_each((words @ self.side.logicals.T).entries())
        self.words, self.weights = words.picked_rows(firsts), every[order][firsts]


class _Choice:
    """One greedy choice of pairs. Its first half comes from the first pool."""

    def __init__(
        self, pools: Sequence[_Pool], kept: Sequence[Dense], rng: np.random.Generator, forms: int
    ) -> None:
        """It completes the `kept` halves. For each word it draws so many systematic matrices."""
        self._pools, self._rng, self._forms = pools, rng, forms
        self.halves = [[half] for half in kept]
        self.weight = 0
        self._tests: dict[_Pool, list[Dense]] = {pool: [] for pool in pools}
        for half, words in enumerate(kept):
            self._tests[pools[1 - half]].append(pools[half].side.twisted(words))
        self._alive = {pool: self._passing(pool) for pool in pools}

    def _passing(self, pool: _Pool) -> Array:
        failed = pool.words @ pool.words.ring.vstack(self._tests[pool]).T
        return others(nonzero_rows(failed), len(pool.weights))

    def _candidates(self, pool: _Pool, partner: Dense | None) -> Array:
        alive = self._alive[pool]
        if partner is None:
            return alive
        return alive[(pool.words.picked_rows(alive) @ partner.T).entries()[:, 0].astype(bool)]

    def _harm(self, half: int, chosen: Array) -> Array:
        """For each of these words, how many of the other half's lightest it would rule out."""
        pool, other = self._pools[half], self._pools[1 - half]
        tests = pool.side.twisted(pool.words.picked_rows(chosen))
        products = other.words.picked_rows(other.lightest(self._alive[other])) @ tests.T
        return np.count_nonzero(products.entries(), axis=0)

    def _take(self, half: int, partner: Dense | None) -> Dense:
        pool, tests = self._pools[half], self._tests[self._pools[half]]
        if self._forms or not len(found := self._candidates(pool, partner)):
            pool.draw(tests, max(1, self._forms), partner)
            self._alive[pool] = self._passing(pool)
            found = self._candidates(pool, partner)
        ties = self._rng.permutation(pool.lightest(found))[:MOST_TIES]
        k = ties[self._harm(half, ties).argmin()] if len(ties) > 1 else ties[0]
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


def _squares(pairs: Sequence[Dense], parts: int) -> Array:
    """For each pair, the sum of the squares of its two weights."""
    is_used = np.array([half.entries().astype(bool) for half in pairs])
    weights = is_used.reshape(2, pairs[0].shape[0], parts, -1).any(axis=2).sum(axis=2)
    return (weights**2).sum(axis=0)


def light_pairs(
    sides: Sequence[Side],
    plain: tuple[Dense, Dense],
    parts: int,
    symmetries: Sequence[Array],
    seed: int,
) -> tuple[Dense, Dense]:
    """Two matrices of k rows, of which only row i of the one and row i of the other have a product.

    `plain` is such a pair, and is kept unless the squares of some others' weights have a lower sum.
    There is one side, or one for each matrix. A position has so many `parts`, end to end.
    """
    rng, (height, width), k = np.random.default_rng(seed), sides[0].basis.shape, plain[0].shape[0]
    if not k:
        return plain
    pools = ([_Pool(side, parts, rng) for side in sides] * 2)[:2]
    forms = min(MOST_FORMS, DRAWN_ENTRIES // (height * width))
    forms = forms // 8 if symmetries else forms
    for pool in pools[: len(sides)]:
        pool.draw([], max(1, forms))
        for permutation in symmetries:
            pool.spread(permutation)
    best, squares = plain, _squares(plain, parts)
    least = sum(int(pool.weights[0]) ** 2 for pool in pools)  # of any one pair
    for trial in range(1 + min(MOST_TRIALS, TRIAL_WORK // (width * (height + 8 * k)))):
        if squares.max() <= least:
            break
        heavy = rng.choice(np.flatnonzero(squares > least))
        order = np.append(heavy, rng.permutation(np.delete(np.arange(k), heavy)))
        dropped, kept = np.split(order, [min(k, 3 + trial % 5) if trial else k])
        halves = [half.picked_rows(kept) for half in best]
        choice = _Choice(pools, halves, rng, 0 if trial else forms // (2 * k + 1))
        left, weight = len(dropped), squares[dropped].sum()
        while left and choice.weight + left * least <= weight:
            choice.add_pair(int(rng.integers(2)))
            left -= 1
        if not left and choice.weight <= weight:
            first, second = map(plain[0].ring.vstack, choice.halves)
            best, squares = (first, second), _squares((first, second), parts)
    return best
