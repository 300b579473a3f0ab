"""The vectors that one word offers for spinning, from its cyclic decomposition.

In a chain with the invariant factor f, the multiples of f / p^j are what p^j kills. Those that are
deep in a long chain tend to generate little, so they are spun first, and the flag has many steps.
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from .._api.poly import Poly
from .._forms.primary import primary_rows, prime_powers
from .._rings.base import Dense
from .._sets.parts import Kernels, smooth_part
from .._sets.spinning import stacked
from .._structured.companions import shifts


class Group(NamedTuple):
    """The rows v, v T, ..., as many as the degree of the prime."""

    prime: Poly
    depth: int  # v is the image of a vector under this power of p(T)
    first: int


class Seeds:
    """Those of a matrix T. Unless it `is_thorough`, only the primes of small degree have any.

    The `simple` primes are those that the characteristic polynomial has just once.
    """

    def __init__(self, T: Dense, is_thorough: bool, rng: np.random.Generator) -> None:
        self._ring, self._kernels = T.ring, Kernels(T)
        form = self._kernels.form
        known = form.minimal if is_thorough else smooth_part(form.minimal)
        parts = [known, *(known.gcd(f) for f, _ in form.runs[1:])]
        powers = prime_powers(parts)
        self._powers = [powers[part] for part in parts]
        repeated = {p for p, _ in self._powers[1]} if len(parts) > 1 else set()
        self.simple = [
            p for p, e in self._powers[0] if e == 1 == form.runs[0][1] and p not in repeated
        ]
        # The least degree gives the cheapest certificate. The others are shuffled, so that they cut
        # a long chain of submodules as quicksort would.
        self.simple[1:] = [self.simple[1 + i] for i in rng.permutation(len(self.simple[1:]))]

    def _in_chains(self) -> tuple[Dense, list[Group]]:
        ring, chains = self._ring, self._kernels.chains
        blocks, groups, top, first = [], [], 0, 0
        for (f, copies), powers in zip(self._kernels.form.runs, self._powers, strict=True):
            if not powers:
                break
            basis = primary_rows(f, powers, jordan=True)[: sum(p.degree * e for p, e in powers), :]
            for _ in range(copies):
                blocks.append(basis @ chains[top : top + f.degree, :])
                top += f.degree
                for p, e in powers:
                    groups += [Group(p, e - 1 - j, first + j * p.degree) for j in range(e)]
                    first += e * p.degree
        return stacked(ring, blocks), groups

    @cached_property
    def groups(self) -> tuple[Dense, list[int], Poly] | None:
        """The rows in the order of their spinning, where each group ends, and the first prime.

        The first groups belong to the simple primes. If there are none, the first has the least
        kernel, whose vectors are the likeliest to generate a proper submodule.
        """
        if not self._powers[0]:
            return None
        rows, groups = self._in_chains()
        turns = {p: turn - len(self.simple) for turn, p in enumerate(self.simple)}
        groups.sort(key=lambda x: (turns.get(x.prime, 0), -x.depth, x.prime.degree))
        if not self.simple:
            nullities = Counter[Poly]()
            for x in groups:
                nullities[x.prime] += x.prime.degree * (x.depth == 0)
            best = min(range(len(groups)), key=lambda i: nullities[groups[i].prime])
            groups.insert(0, groups.pop(best))
        order = [i for x in groups for i in range(x.first, x.first + x.prime.degree)]
        return rows[order, :], list(accumulate(x.prime.degree for x in groups)), groups[0].prime

    def primary_parts(self) -> tuple[Dense, list[int]] | None:
        """The rows prime by prime, the least repeated first, and where each prime's rows end."""
        if not self._powers[0]:
            return None
        rows, groups = self._in_chains()
        parts: dict[Poly, list[int]] = {p: [] for p, _ in self._powers[0]}
        for x in groups:
            parts[x.prime] += range(x.first, x.first + x.prime.degree)
        ordered = [parts[p] for p in sorted(parts, key=lambda p: len(parts[p]) // p.degree)]
        return rows[list(chain(*ordered)), :], list(accumulate(map(len, ordered)))

    def vectors(self) -> Dense:
        """For each simple prime p, a row that p(T) kills."""
        assert self.groups
        rows, ends, _ = self.groups
        return rows[[0, *ends[: len(self.simple) - 1]], :]

    def covectors(self) -> Dense:
        """For each simple prime p, a row that the transpose of p(T) kills.

        It takes a polynomial of the first chain to the constant term of its remainder modulo p.
        """
        ring, form, one = self._ring, self._kernels.form, self._ring.identity(1)
        values = ring.zeros(form.Q.shape[0], len(self.simple))
        for j, p in enumerate(self.simple):
            unit = ring.hstack([one, ring.zeros(1, p.degree - 1)])
            values.paste(0, j, shifts(p, unit, form.minimal.degree)[:, :1])
        return self._kernels.chains.solve_consistent(values).T

    def commutator_image(self, p: Poly, U: Dense, rng: np.random.Generator) -> Dense:
        """A vector for Ivanyos and Lux's case, in which the kernel of p(T) hides every submodule.

        Let e be the projection on the primary part of p. If p is simple on each composition factor
        that has it, then the algebra e A e is commutative modulo its radical. So a commutator of
        two of its elements, such as T and the word U, takes the module into its radical.
        """
        form, power = self._kernels.form, p ** dict(self._powers[0])[p]
        cofactor = form.minimal // power
        e = form.evaluate(cofactor * cofactor._inverse_modulo(power)).T
        T = form.A.T
        v = self._ring.random(rng, 1, e.shape[0]) @ e
        return (v @ T @ U - v @ U @ T) @ e
