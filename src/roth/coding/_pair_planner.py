"""The planner for codes whose positions are pairs of coordinates.

Such a position has q + 1 directions: X, Z and Y for a qubit. Two plain codes come of that.

- The code of errors has a column for each direction, which is its syndrome. A lightest word uses at
  most one at a position, since two add up to a third. So it has the same distance, and the checks
  stay sparse: clusters, cycles and sectors work on it.
- The spread code has a word's product with each direction. Just one is zero unless all are, so it
  has q times the weights, and the same dimension: the walks for light words work on it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._arithmetic.scalars import Array
from .._rings.base import Dense
from .._rings.sparse import Sparse
from ._bounds import Bounds, Inner
from ._clusters import light_rows
from ._code import Code
from ._costs import CALL_COST, FREE_COST
from ._light_words import LightWords
from ._pair_sets import PairSets, set_counts
from ._planner import DEEP_STUDY_COST, STUDY_COST, Planner
from ._relaxations import Relaxation
from ._restarts import LongLightWords
from ._row_spaces import as_dense, as_sparse, nonzero_count, product
from ._symmetry import Group
from ._systematic import form_cost, has_forms

MOST_ERROR_ORDER = 16  # of a field whose code of errors is searched
MOST_SPREAD_ORDER = 7  # over a larger field, the walks weigh the two coordinates alone


def directions(code: Code, count: int) -> Sparse:
    """Column t n + j is direction t at position j: X, Z, and then X + a Z for a = 1, 2, ..."""
    pairs = np.array([(1, 0), (0, 1), *((1, a) for a in range(1, count - 1))])
    t, j, part = np.nonzero(np.repeat(pairs[:, None], code.n, axis=1))
    values = code.field.matrix(pairs[t, part][None])
    return Sparse((count * code.n, code.width), t * code.n + j, 2 * j + part, values).T


def _times(A: Dense | None, E: Sparse) -> Dense | None:
    return None if A is None else as_dense(product(A, E))


def _in_blocks(permutations: list[Array], count: int) -> list[Array]:
    return [(np.arange(count)[:, None] * len(p) + p).ravel() for p in permutations]


def spread_code(code: Code, count: int) -> tuple[Code, Sparse]:
    """And the matrix that takes its words back, from their first two blocks."""
    field, E, back = code.field, directions(code, count), directions(code, 2).T
    back = Sparse((count * code.n, code.width), back.i, back.j, back.values)
    if 4 * nonzero_count(code.given) > np.prod(code.given.shape) and has_forms(code):
        return Code(product(code.generator, E), False, _times(code.logicals, back.T)), back
    rest = Sparse.identity(field, (count - 2) * code.n)
    sums = E.T.picked_rows(np.arange(2 * code.n, count * code.n)) @ directions(code, 2)
    own = as_sparse(product(code.checks, back.T))
    checks = Sparse.stacked([own, Sparse.stacked([sums.T, -rest]).T])
    return Code(checks, True, _times(code.logicals, back.T)), back


class PairPlanner(Planner):
    def _start(self) -> None:
        self._counts = set_counts(self.bounds.code) if has_forms(self.bounds.code) else []

    def _enlist(self) -> None:
        bounds, methods = self.bounds, self._methods
        self._renew(kept={Relaxation})
        is_affordable = not self._are_errors_first or 100 * form_cost(bounds.code) < self.spent
        for count in self._counts:
            if count not in methods and is_affordable:
                methods[count] = PairSets(bounds, self._orbits, self._rng, count)

    @cached_property
    def _errors(self) -> Sparse | None:
        code = self.bounds.code
        is_small = code.field.order <= MOST_ERROR_ORDER
        return directions(code, code.field.order + 1) if is_small else None

    def _enlist_errors(self, E: Sparse) -> float:
        code = self.bounds.code
        # X + Z + Y at one position is the zero word, which must not count. The free coordinates
        # of the checks tell it from every other.
        L = code.logicals or Sparse.identity(code.field, code.width).picked_rows(code.space.free)
        errors = Code(product(code.checks, E), True, as_dense(product(L, E)))
        group = Group(errors, _in_blocks(self.group.generators, code.field.order + 1))
        parts = [(group, lambda word: _times(word, E.T))]
        self._methods[Relaxation] = Relaxation(self.bounds, parts, self._inner_planner)
        return 20 * CALL_COST + 1000 * E.count

    @cached_property
    def _are_errors_first(self) -> bool:
        """For a code that is sparse, or too large to start with its information sets."""
        code = self.bounds.code
        if self._errors is None or form_cost(code) > FREE_COST / 20 or not self._counts:
            return self._errors is not None
        is_thin = 8 * code.sparse_checks.count < np.prod(code.checks.shape)
        return bool(is_thin and len(light_rows(code.sparse_checks)))

    def _prepare(self) -> Iterator[float]:
        code, E, is_first = self.bounds.code, self._errors, self._are_errors_first
        yield self._enlist_errors(E) if E is not None and is_first else 1.0
        while self.left < STUDY_COST * code.n:
            yield 0
        if self.group.claim("shifts"):
            yield from self.group.find_shifts(self._rng)
        while self.left < 10 * DEEP_STUDY_COST:
            yield 0
        if E is not None and not is_first:
            yield self._enlist_errors(E)

    def _new_light_words(self) -> LightWords:
        code, q = self.bounds.code, self.bounds.code.field.order
        count = q + 1 if q <= MOST_SPREAD_ORDER else 2
        spread, back = spread_code(code, count)
        inner = _Spread(spread, self.bounds, lambda word: _times(word, back))
        group = Group(spread, _in_blocks(self.group.generators, count))
        return LongLightWords(inner, group, self._rng)


class _Spread(Inner):
    """The outer bounds say when to stop."""

    @property
    def enough(self) -> int:
        scale = max(1, self.code.n // self._outer.code.n - 1)
        return scale * (self._outer.enough or 0)

    @property
    def is_settled(self) -> bool:
        return self._outer.is_settled


def planner_of(bounds: Bounds, group: Group, seed: int, wants_words: bool = False) -> Planner:
    return (Planner if bounds.code.group == 1 else PairPlanner)(bounds, group, seed, wants_words)
