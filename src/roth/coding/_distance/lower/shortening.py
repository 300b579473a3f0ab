"""Leaves the words on the light columns to a search of their own, which has more symmetry.

A lifted product over a group that is not abelian has few automorphisms. But its light columns make
up copies of a classical code, which the whole group keeps. Once those are searched, the words that
are left all have a heavy column, and clusters start only there.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, distinct, spread_rows
from ..._proofs.steps import Step
from ..automorphisms import Automorphisms
from ..bounds import Inner
from ..method import Facts, Slices
from ..problem import Problem

MOST_CUTS = 3  # between the weights of the columns, that are tried
LEAST_GAIN = 2  # in the number of orbits
MOST_SYMMETRY_COST = 3e8


def _if_it_counts(code: Problem, positions: Array, word: Dense) -> Dense | None:
    word = spread_rows(word.T, positions, code.n).T
    return None if code.logicals and (word @ code.logical_columns).is_zero() else word


class Shortening:
    """A search of all the words on some positions. It ignores the logicals, which only the code's
    own automorphisms keep."""

    def __init__(self, facts: Facts, positions: Array, group: Automorphisms) -> None:
        self.positions, code = positions, facts.bounds.code
        self._bounds = Inner(group.code, facts.bounds, partial(_if_it_counts, code, positions))
        self._planner = facts.new_planner(self._bounds, group)

    @property
    def spent(self) -> float:
        return self._planner.spent

    def rule_out(self, weight: int) -> Slices:
        """Searches until `has_ruled_out` holds, or a word shows that it never will."""
        self._bounds.follow()
        while self._bounds.lower <= weight < self._bounds.upper and not self._bounds.is_settled:
            self._planner.advance()
            yield
            self._bounds.follow()

    def has_ruled_out(self, weight: int) -> bool:
        return weight < min(self._bounds.lower, self._bounds.upper)

    def proof(self, most: int, n: int, others: Step) -> Step:
        """`others` is the proof for the words that have a position elsewhere."""
        placing = Sparse.identity(self._bounds.code.field, n).picked_rows(self.positions)
        return Step("shortened", [placing], [self._bounds.proof(most + 1), others])


def find_shortening(facts: Facts, H: Sparse) -> tuple[Shortening | None, float]:
    """One whose positions fall into far fewer orbits than they do now; and the cost of looking."""
    degrees, cost = np.diff(H.T.starts)[facts.orbits], 0.0
    for limit in distinct(degrees)[:0:-1][:MOST_CUTS]:
        positions = np.flatnonzero(degrees < limit)
        code = Problem(part := H.picked_columns(positions), True)
        code.has_stated_checks = False
        if not code.k:
            break
        group = Automorphisms(code)
        group.claim("graph")
        for piece in group.find_in_graph([part]):
            facts.bounds.runner.listen()
            if (cost := cost + piece) > MOST_SYMMETRY_COST:
                break
        if LEAST_GAIN * len(distinct(group.orbits)) <= len(distinct(facts.orbits[positions])):
            return Shortening(facts, positions, group), cost
    return None, cost
