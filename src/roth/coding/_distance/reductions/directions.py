"""Plain codes that stand for a code whose positions are pairs of coordinates.

Such a position has q + 1 directions: X, Z and Y for a qubit. Two plain codes come of that.

- The code of errors has a column for each direction, which is its syndrome. A lightest word uses at
  most one at a position, since two add up to a third. So it has the same distance, and the checks
  stay sparse: clusters, cycles and sectors work on it.
- The spread code has a word's product with each direction. Just one is zero unless all are, so it
  has q times the weights, and the same dimension: the walks for light words work on it.
"""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.base import Dense
from ...._rings.sparse import Sparse
from ..automorphisms import Automorphisms
from ..bounds import Bounds, Inner
from ..costs import FREE_COST
from ..lower.clusters import light_rows
from ..method import Part
from ..problem import Problem
from ..systematic import form_cost, has_forms

MOST_ERROR_ORDER = 16  # of a field whose code of errors is searched
MOST_SPREAD_ORDER = 7  # over a larger field, the walks weigh the two coordinates alone


def directions(code: Problem, count: int) -> Sparse:
    """Column t n + j is direction t at position j: X, Z, and then X + a Z for a = 1, 2, ..."""
    pairs = np.array([(1, 0), (0, 1), *((1, a) for a in range(1, count - 1))])
    t, j, part = np.nonzero(np.repeat(pairs[:, None], code.n, axis=1))
    values = code.field.matrix(pairs[t, part][None])
    return Sparse((count * code.n, code.width), t * code.n + j, 2 * j + part, values).T


def _times(A: Dense | None, E: Sparse) -> Dense | None:
    return None if A is None else (A @ E).dense()


def _in_blocks(permutations: list[Array], count: int) -> list[Array]:
    return [(np.arange(count)[:, None] * len(p) + p).ravel() for p in permutations]


def spread_code(code: Problem, count: int) -> tuple[Problem, Sparse]:
    """The spread code with so many directions, and the matrix that takes its words back."""
    field, E, back = code.field, directions(code, count), directions(code, 2).T
    back = Sparse((count * code.n, code.width), back.i, back.j, back.values)
    if 4 * code.given.count > np.prod(code.given.shape) and has_forms(code):
        return Problem((code.generator @ E), False, _times(code.logicals, back.T)), back
    rest = Sparse.identity(field, (count - 2) * code.n)
    sums = E.T.picked_rows(np.arange(2 * code.n, count * code.n)) @ directions(code, 2)
    own = Sparse.of(code.checks @ back.T)
    checks = Sparse.stacked([own, Sparse.stacked([sums.T, -rest]).T])
    return Problem(checks, True, _times(code.logicals, back.T)), back


def prefers_errors(code: Problem) -> bool:
    """Whether a code of pairs is sparse, or too large to start with its information sets."""
    if code.field.order > MOST_ERROR_ORDER:
        return False
    if form_cost(code) > FREE_COST / 20 or not has_forms(code):
        return True
    is_thin = 8 * code.sparse_checks.count < np.prod(code.checks.shape)
    return bool(is_thin and len(light_rows(code.sparse_checks)))


def code_of_errors(group: Automorphisms) -> Part:
    """The code of errors with the symmetries of the group, and the way back from its words."""
    code = group.code
    E = directions(code, count := code.field.order + 1)
    # X + Z + Y at one position is the zero word, which must not count. The coordinates of an
    # information set tell it from every other.
    information = code.space.free if code.is_check else code.space.pivots
    L = code.logicals or Sparse.identity(code.field, code.width).picked_rows(information)
    errors = Problem(code.checks @ E, True, (L @ E).dense())
    if code.field.order == 2:
        errors.trivial_words = Sparse.stacked([Sparse.identity(code.field, code.n)] * 3).T
    errors.has_stated_checks = code.is_check and code.has_stated_checks
    return Automorphisms(errors, _in_blocks(group.generators, count)), lambda word: word @ E.T


def spread_of(group: Automorphisms, count: int) -> tuple[Automorphisms, Sparse]:
    """The spread code with the symmetries of the group, and the matrix that takes words back."""
    spread, back = spread_code(group.code, count)
    return Automorphisms(spread, _in_blocks(group.generators, count)), back


class _Spread(Inner):
    """The bounds of a spread code, whose search stops when that of the outer code does."""

    @property
    def stop_weight(self) -> int:
        scale = max(1, self.code.n // self._outer.code.n - 1)
        return scale * (self._outer.stop_weight or 0)

    @property
    def is_settled(self) -> bool:
        return self._outer.is_settled


def spread_bounds(bounds: Bounds, group: Automorphisms) -> tuple[Bounds, Automorphisms]:
    """Where the walks for light words should go, with the symmetries there."""
    q = bounds.code.field.order
    spread, back = spread_of(group, q + 1 if q <= MOST_SPREAD_ORDER else 2)
    return _Spread(spread.code, bounds, lambda word: word @ back), spread
