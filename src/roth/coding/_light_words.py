"""The search for light words. It proves nothing, and only lowers the upper bound.

Its rounds are walks of _kernels/codes/walks.pyx, in the code or in a subcode:

- The words that some automorphisms fix are constant on their orbits, so they are a much shorter
  code. The lightest words of a code with symmetry are often among them.
- A code that is too long for a systematic form is shortened, by setting most of a message to zero.

Each way of walking in each code is an arm. The next round goes to the arm that has had least, where
work counts for more the heavier that arm's best word is. So none is ever given up.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from math import inf

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.codes.walks import WalkSearch
from .._rings.base import Matrix
from .._rings.sparse import Sparse
from .._rings.words import WordMatrix
from ._bounds import Bounds
from ._code import Code, weight_of
from ._costs import CALL_COST, elimination_cost
from ._levels import Levels, shape_of
from ._spaces import as_dense, distinct, nonzero_count, product
from ._symmetry import Group, joined
from ._systematic import SystematicForm, form_cost, has_forms

PATIENCE = float(os.environ.get("PAT", 1))  # of a descent, in pivots for each row
UPHILL = int(os.environ.get("UP", 0))
TASK_PIVOTS = float(os.environ.get("TP", 12))  # for each row, in a task of full length
MOST_TASKS = 1024
SHARPNESS = 12  # work in an arm whose best word is 10% heavier counts 1.1^this times
SUBCODE_SHARE = float(os.environ.get("SS", 0.4))  # of the work, for fixed subcodes
SHORTENED_BITS = 2**25


def _pivot_cost(code: Code) -> float:
    checks = code.n - code.k
    if code.field.order == 2:
        return 150 + code.k * (12 + checks / 80)
    return 150 + code.k * elimination_cost(code.field, checks) * 2


class _Arm:
    """`embed` takes a word of this code into the whole one."""

    def __init__(self, code: Code, embed: Callable[[Matrix], Matrix], by_collisions: bool) -> None:
        self.code, self.embed, self._by_collisions = code, embed, by_collisions
        self.spent, self.best = 0.0, inf  # the weight in the whole code
        self._own_best = code.n + 1
        self._form: SystematicForm | None = None

    @property
    def task_cost(self) -> float:
        """Of one that is long enough to forget where it began."""
        return max(CALL_COST, TASK_PIVOTS * self.code.k * _pivot_cost(self.code))

    def _labels(self, rng: np.random.Generator) -> Matrix:
        """Few combinations of the logical operators tell nearly every logical word."""
        field, columns = self.code.field, self.code.logical_columns
        most = max(1, 64 // (field.order - 1).bit_length())
        return (
            columns @ field.random(rng, columns.shape[1], most)
            if columns.shape[1] > most
            else columns
        )

    def walk(self, bounds: Bounds, budget: float, rng: np.random.Generator) -> None:
        code, field = self.code, self.code.field
        if self._form is None or budget > 20 * form_cost(code):
            self._form = SystematicForm(code, rng.permutation(code.n))
            self.spent += form_cost(code)
        form, tasks = self._form, int(min(MOST_TASKS, max(2, budget // self.task_cost)))
        style = self._by_collisions, int(PATIENCE * code.k) + 20, UPHILL, -1
        limits = code.n - code.k, int(rng.integers(2**63)), tasks, budget / tasks, style
        search = field.call_kernel(
            lambda rows: WalkSearch(rows, *limits), form.with_products(self._labels(rng))
        )
        enough = bounds.enough if code is bounds.code else 0
        try:
            search.search(0, tasks, self._own_best, enough, bounds.listener)
        finally:
            if (found := WordMatrix(field, search.found())).shape[0]:
                self._own_best = weight_of(found)
                bounds.offer(word := self.embed(form.unsorted(found)))
                self.best = min(self.best, weight_of(word))
        self.spent += 5 * CALL_COST + search.effort


class _Samples(Levels):
    """Stern's method over the other small fields: the low levels of a random form, in part."""

    best = inf

    def walk(self, bounds: Bounds, budget: float, rng: np.random.Generator) -> None:
        code, shape, until = bounds.code, shape_of(bounds.code), self.spent + budget
        while self.spent < until and not bounds.is_settled:
            form, upper = SystematicForm(code, rng.permutation(code.n)), bounds.upper
            self.spent += form_cost(code)
            for level in (2, 3, 4, 6):
                plan = shape.sample(level, bounds.heaviest - level)
                if plan is None or self.overrun * plan.cost > max(budget / 8, 4 * form_cost(code)):
                    break
                for _ in self.search_level(form.whole, level, plan):
                    if self.spent > until:
                        return
            self.best = bounds.upper if bounds.upper < upper else self.best
            bounds.listener(0)


def _same(word: Matrix) -> Matrix:
    return word


def _arms(code: Code, embed: Callable[[Matrix], Matrix]) -> list[_Arm]:
    if code.k == code.n:
        return []
    is_binary = code.field.order == 2 and code.k > 3
    is_dense = code.logicals is None and 4 * nonzero_count(code.given) > np.prod(code.given.shape)
    if os.environ.get("STY"):
        return [_Arm(code, embed, os.environ["STY"] == "c" and is_binary)]
    return [
        _Arm(code, embed, style)
        for style in ([False] * (not (is_binary and is_dense)) + [True] * is_binary)
    ]


class LightWords:
    def __init__(self, bounds: Bounds, group: Group, rng: np.random.Generator) -> None:
        code, self.bounds, self._group, self._rng = bounds.code, bounds, group, rng
        self._whole: list[_Arm | _Samples] = [*_arms(code, _same)] if has_forms(code) else []
        if self._whole and code.field.order > 2 and shape_of(code).has_sums:
            self._whole.append(_Samples(bounds))
        self._fixed: list[_Arm] = []
        self._seen, self._exploring = set[bytes](), 0.0  # subgroups, and the work of first rounds
        self.spent = 0.0

    @property
    def least_budget(self) -> float:
        """A round with less would be mostly its preparation."""
        code = self.bounds.code
        return max(10 * CALL_COST, 2 * form_cost(code) if self._whole else 8 * SHORTENED_BITS)

    def _least_served(self, arms: list[_Arm | _Samples] | list[_Arm]) -> _Arm | _Samples:
        best = min(arm.best for arm in arms)

        def served(arm: _Arm | _Samples) -> float:
            return arm.spent * (min(arm.best / best, 1.3) if arm.best < inf else 1.3) ** SHARPNESS

        return min(arms, key=served)

    def _random_subgroup(self) -> Array:
        """The orbits of one or two random elements, each raised to a random power."""
        generators, rng, n = self._group.generators, self._rng, self.bounds.code.n
        orbits = np.arange(n)
        for _ in range(1 + (rng.random() < 0.3)):
            element = np.arange(n)
            for _ in range(2):
                for generator in generators:
                    element = element[_power(generator, int(rng.integers(n)))]
            order = int(np.lcm.reduce(distinct(np.bincount(joined(np.arange(n), element))).clip(1)))
            divisors = [d for d in range(1, min(order, n)) if order % d == 0] or [1]
            orbits = joined(orbits, _power(element, int(rng.choice(divisors))))
        return orbits

    def _fixed_arms(self, orbits: Array) -> list[_Arm]:
        code, labels = self.bounds.code, np.unique(orbits, return_inverse=True)[1]
        ones = code.field.matrix(np.ones((1, code.n), np.uint8))
        merging = Sparse((code.n, int(labels.max()) + 1), np.arange(code.n), labels, ones)
        L = None if code.logicals is None else as_dense(product(code.logicals, merging))
        short = Code(product(code.checks, merging), True, L)
        self.spent += 2 * form_cost(short)
        if (word := short.first_word()) is None or not has_forms(short):
            return []
        self.bounds.offer(word[:, labels.tolist()])
        return _arms(short, lambda word: word[:, labels.tolist()])

    def _shortened_arms(self) -> list[_Arm]:
        """On a run of free positions, since neighbours tend to share checks."""
        code = self.bounds.code
        count = min(code.k, max(2, SHORTENED_BITS // (code.n * code.field.arithmetic.bits)))
        chosen = (int(self._rng.integers(code.k)) + np.arange(count)) % code.k
        if code.is_check:
            G = code.space.dual_basis(np.sort(chosen))
        else:
            G = as_dense(
                product(
                    Sparse.identity(code.field, code.given.shape[0]).picked_rows(chosen), code.given
                )
            )
        short = Code(G, False, code.logicals)
        self.spent += 2 * form_cost(short)
        return [] if short.first_word() is None else _arms(short, _same)

    def _walk(self, arm: _Arm | _Samples, budget: float) -> None:
        before = arm.spent
        arm.walk(self.bounds, budget, self._rng)
        self.spent += arm.spent - before

    def _explore(self, budget: float) -> None:
        """The first round in a new fixed subcode."""
        before, orbits = self.spent, self._random_subgroup()
        self.spent += 10 * CALL_COST + 2000 * len(orbits)
        if (key := orbits.tobytes()) not in self._seen and (orbits < np.arange(len(orbits))).any():
            self._seen.add(key)
            self._fixed += (arms := self._fixed_arms(orbits))
            for arm in arms:
                self._walk(arm, min(budget, 2 * arm.task_cost))
        self._exploring += self.spent - before

    def advance(self, budget: float) -> None:
        """A round of about so many cycles."""
        in_whole, code = sum(arm.spent for arm in self._whole), self.bounds.code
        has_checks = code.is_check or code.fits(code.n - code.k)
        if (
            self._group.generators
            and has_checks
            and self.spent - in_whole < SUBCODE_SHARE * self.spent
        ):
            if not self._fixed or 3 * self._exploring < self.spent - in_whole:
                self._explore(budget)
            else:
                arm = self._least_served(self._fixed)
                self._walk(arm, min(budget, max(arm.spent, 20 * CALL_COST)))
        elif self._whole:
            self._walk(self._least_served(self._whole), budget)
        else:
            for arm in self._shortened_arms():
                self._walk(arm, min(budget, self.least_budget))


def _power(permutation: Array, exponent: int) -> Array:
    result = np.arange(len(permutation))
    for bit in f"{exponent:b}":
        result = result[result][permutation] if bit == "1" else result[result]
    return result
