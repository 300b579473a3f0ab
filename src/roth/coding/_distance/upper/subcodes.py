"""Small subcodes in which light words are likely.

- The words that some automorphisms fix are constant on their orbits, so they are a much shorter
  code. The lightest words of a code with symmetry are often among them.
- Some orbits of positions may meet fewer checks than they have positions, and so hold a subcode.
  The light operators of a product code lie in one such copy of a factor.
- The faults of a circuit have a lightest word within a few rounds, and mostly of simple faults.
- A code that is too long for a systematic form is shortened, by setting most of a message to zero.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, distinct, ones_at
from ..._symmetry.orbits import orbits_with
from ..problem import Problem

SHORTENED_BITS = 2**25
MOST_ORBITS = 400
SHORTEST_WINDOW = 32
HEAT_STEPS = 12
MOST_CROWDED = 0.7  # of all the positions


class Subcode(NamedTuple):
    code: Problem
    embed: Callable[[Dense], Dense]  # takes one of its words into the whole code


def whole(code: Problem) -> Subcode:
    return Subcode(code, lambda word: word)


def _power(permutation: Array, exponent: int) -> Array:
    result = np.arange(len(permutation))
    for bit in f"{exponent:b}":
        result = result[result][permutation] if bit == "1" else result[result]
    return result


def random_subgroup(generators: Sequence[Array], rng: np.random.Generator) -> Array:
    """The orbits of one or two random elements, each raised to a random power."""
    orbits = identity = np.arange(n := len(generators[0]))
    for _ in range(1 + (rng.random() < 0.3)):
        element = identity
        for generator in 2 * list(generators):
            element = element[_power(generator, int(rng.integers(n)))]
        order = int(np.lcm.reduce(distinct(np.bincount(orbits_with(identity, element))).clip(1)))
        divisors = [d for d in range(1, min(order, n)) if order % d == 0] or [1]
        orbits = orbits_with(orbits, _power(element, int(rng.choice(divisors))))
    return orbits


def fixed(code: Problem, orbits: Array) -> Subcode:
    labels = np.unique(orbits, return_inverse=True)[1]
    ones = code.field.ones(1, code.n)
    merging = Sparse((code.n, int(labels.max()) + 1), np.arange(code.n), labels, ones)
    L = None if code.logicals is None else (code.logicals @ merging).dense()
    short = Problem((code.checks @ merging), True, L)
    return Subcode(short, lambda word: word[:, labels.tolist()])


def crowded_orbits(H: Sparse, orbits: Array, rng: np.random.Generator) -> Array | None:
    """The positions of some orbits that outnumber their checks, or None.

    From a random orbit, it takes next one that brings few new checks. It may go on for a while
    after it could have stopped, since the first such subcode may have only stabilizers.
    """
    _, labels, sizes = np.unique(orbits, return_inverse=True, return_counts=True)
    if not 2 < len(sizes) <= MOST_ORBITS:
        return None
    is_taken, is_met = np.zeros(len(sizes), bool), np.zeros(H.shape[0], bool)
    owners, fresh = labels[H.j], rng.random(len(sizes))
    noise = rng.choice([1e-6, 1, 3])
    while True:
        is_taken[np.where(is_taken, np.inf, fresh).argmin()] = True
        is_met[H.i[is_taken[owners]]] = True
        fresh = np.bincount(owners, ~is_met[H.i], len(sizes)) / sizes
        is_taken |= fresh == 0
        if (count := sizes[is_taken].sum()) > MOST_CROWDED * len(orbits):
            return None
        if count > is_met.sum() and rng.random() < 0.5:
            return np.flatnonzero(is_taken[labels])
        fresh += noise * rng.random(len(sizes))


def random_window(H: Sparse, rng: np.random.Generator) -> Array:
    """The positions whose checks all lie in a run of them, and are no more than a random one's."""
    m, weights = H.shape[0], np.diff(H.T.starts)
    length = int(m / 2 ** rng.uniform(0, np.log2(m / min(m, SHORTEST_WINDOW)) + 1e-9))
    first = int(rng.integers(m - length + 1))
    inside = np.bincount(H.j[H.starts[first] : H.starts[first + length]], minlength=H.shape[1])
    return np.flatnonzero((inside == weights) & (weights <= max(2, rng.choice(weights))))


def random_round(H: Sparse, sites: Sparse, rng: np.random.Generator) -> Array:
    """The positions whose checks all lie in one round, or in two.

    Heat that spreads from a random detector soon reaches all the sites, but moves slowly in time.
    So the warmest detector of each site is in about the same round.
    """
    heat: Array = np.zeros(H.shape[0])
    weights = np.diff(H.T.starts)
    heat[rng.integers(len(heat))] = 1
    for _ in range(HEAT_STEPS):
        heat = np.bincount(H.i, (np.bincount(H.j, heat[H.i])[H.j] / weights[H.j] ** 2), len(heat))
    ranked, ranks = sites.j[np.lexsort((-heat[sites.j], sites.i))], np.arange(sites.count)
    checks = ranked[ranks - sites.starts[sites.i] <= (rng.random() < 0.2)]
    return np.flatnonzero(np.bincount(H.picked_rows(checks).j, minlength=H.shape[1]) == weights)


def supported(code: Problem, H: Sparse, positions: Array) -> Subcode:
    """The subcode of the words that are zero outside these positions."""
    placing = ones_at(code.field, (len(positions), code.n), np.arange(len(positions)), positions)
    return Subcode(code.within(positions, H), lambda word: (Sparse.of(word) @ placing).dense())


def shortened(code: Problem, rng: np.random.Generator) -> Subcode:
    """The subcode of a run of the message symbols, since neighbours tend to share checks."""
    count = min(code.k, max(2, SHORTENED_BITS // (code.n * code.field.arithmetic.bits)))
    chosen = (int(rng.integers(code.k)) + np.arange(count)) % code.k
    if code.is_check:
        G = code.space.dual_basis(np.sort(chosen))
    else:
        picking = Sparse.identity(code.field, code.given.shape[0]).picked_rows(chosen)
        G = (picking @ code.given).dense()
    return whole(Problem(G, False, code.logicals))
