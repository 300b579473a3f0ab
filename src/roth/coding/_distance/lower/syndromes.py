"""The method for few checks: _kernels/codes/syndromes.pyx, for one weight after another.

A CRC is a shortened cyclic code: each column of its checks is one invertible map of the column
before. A word then stays a word when it slides along, so the search may start it at position 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache
from math import comb, inf
from typing import Self

import numpy as np

from ...._arithmetic.scalars import Array
from ...._kernels.codes.syndromes import SyndromeSearch, key_symbols
from ...._rings.base import Dense
from ...._rings.sparse import as_indices, ranges
from ..._proofs.steps import Step
from ..._running.jobs import Job
from ..automorphisms import by_orbits
from ..bounds import Bounds
from ..costs import CALL_COST, ENDLESS
from ..listing import check_symbols
from ..method import Facts, Method, Slices

MOST_CHECKS, MOST_ORDER, MOST_WEIGHT = 512, 256, 24
MOST_ENTRIES = 2**23  # of the table
ENTRY_COST, TERM_COST = 50, 30
LOOKUP_COSTS = (2**17, 6), (2**20, 14), (inf, 30)  # in a table of up to so many entries


def sliding_order(H: Dense) -> Array | None:
    """The positions in an order in which the code is a shortened cyclic one, if that is found.

    The map comes from the columns in the middle. It gives each column its successor, so the check
    bits may stand at either end, in either order.
    """
    r, n = H.shape
    if n < r + 2:
        return None
    at = (n - r - 1) // 2
    before, after = H[:, at : at + r].inverse(), H[:, at + 1 : at + r + 1]
    if before is None or after.rank() < r:
        return None
    images = after @ before @ H
    if images[:, :-1] == H[:, 1:]:
        return np.arange(n)
    places = {column.tobytes(): j for j, column in enumerate(H.T.entries())}
    successors = [places.get(column.tobytes(), -1) for column in images.T.entries()]
    order = sorted(set(range(n)) - set(successors))[:1]
    while 0 < len(order) < n and successors[order[-1]] >= 0:
        order.append(successors[order[-1]])
    return as_indices(order) if len(set(order)) == n else None


class Syndromes(Method):
    needs_no_form = True

    def __init__(self, bounds: Bounds, orbits: Array) -> None:
        super().__init__(bounds)
        code, self._orbits = bounds.code, orbits
        self._order, self._starts = by_orbits(orbits, code)
        sliding = None
        if code.logicals is None and len(self._starts) > 1:
            sliding = sliding_order(code.dual_generator)
        if sliding is not None:
            self._order, self._starts = sliding, as_indices([0])
        self._slides, self._plan = sliding is not None, lru_cache(None)(self._best_split)

    @classmethod
    def variants(cls, facts: Facts) -> Sequence[None]:
        code = facts.bounds.code
        q, checks = code.field.order, code.n - code.k
        is_short = code.symbol_width == 1 and q <= MOST_ORDER and code.n * q <= MOST_ENTRIES
        return [None] * (0 < checks <= MOST_CHECKS and is_short and code.fits(checks))

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        return cls(facts.bounds, facts.orbits)

    def is_outdated(self, facts: Facts) -> bool:
        return self._orbits is not facts.orbits

    def _best_split(self, weight: int) -> tuple[float, int, int]:
        """Returns the cost of this weight, the terms that are tabled, and the table's entries."""
        code, best = self.bounds.code, (inf, 0, 1)
        n, units, later = code.n, code.field.order - 1, code.n - 1.0 - self._starts
        for b in range(min(weight // 2, 8) + 1 if weight <= min(n, MOST_WEIGHT) else 0):
            if (entries := comb(n, b) * units**b) <= MOST_ENTRIES:
                probes = np.ones(len(later))
                for t in range(weight - b - 1):  # C(later - b, a - 1), with the coefficients
                    probes *= np.maximum(later - b - t, 0) * units / (t + 1)
                each = next(cost for size, cost in LOOKUP_COSTS if entries < size)
                each += 150 * min(1, entries / code.field.order ** min(n - code.k, 64))
                cost = 2 * CALL_COST + TERM_COST * n * units + (ENTRY_COST + 2 * each) * entries
                best = min(best, (cost + (each + 40 * weight / n) * probes.sum(), b, entries))
        return best if best[0] < ENDLESS else (inf, 0, 1)

    def costs(self, weight: int) -> tuple[float, float]:
        last = min(weight, self.bounds.lower + MOST_WEIGHT)
        weights = range(self.bounds.lower, last + 1, self.bounds.congruence.modulus)
        return sum(self._plan(w)[0] for w in weights), self._plan(self.bounds.lower)[0]

    @cached_property
    def _matrices(self) -> tuple[Dense, Dense]:
        """A row for each position: its checks with the logicals, and its key."""
        code, field = self.bounds.code, self.bounds.code.field
        keys = columns = code.dual_generator.T.picked_rows(self._order)
        if columns.shape[1] > (room := key_symbols(field.characteristic, field.degree)):
            keys = columns @ field.random(np.random.default_rng(1988), columns.shape[1], room)
        return field.hstack([columns, code.logical_columns.picked_rows(self._order)]), keys

    def _slid(self, supports: Array) -> Array:
        """Returns each support in every place to which it can slide."""
        room = self.bounds.code.n - supports.max(axis=1, initial=0)
        check_symbols(int(room.sum()) * supports.shape[1])
        return np.repeat(supports, room, axis=0) + ranges(0 * room, room)[:, None]

    def proof(self, most: int) -> Step:
        if self._slides:
            return Step("syndromes", [[1, self._order]])
        return self.bounds.symmetric(Step("syndromes", [0]))

    def _slices(self, weight: int) -> Slices:
        bounds, code, weight = self.bounds, self.bounds.code, self.bounds.lower
        estimate, b, entries = self._plan(weight)
        limits = code.n - code.k, self._starts, (weight - b, b), entries, estimate
        job = Job(SyndromeSearch, code.field, (*self._matrices, *limits), estimate)

        def collect(found: Array) -> None:
            found = self._slid(found) if self._slides and bounds.stop_weight is None else found
            if len(found):
                bounds.offer_supports(self._order[found], code.sparse_checks)

        self.spent += ENTRY_COST * entries + TERM_COST * code.n * (code.field.order - 1)
        yield from self._run(job, collect, weight)
        if not bounds.is_settled:
            self._prove(weight + 1)
