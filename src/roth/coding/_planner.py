"""Shares the work on one code among the methods, the search for light words, and preparations.

Estimates say which method proves the bound soonest. Everything else gets a share of the work that
was really done, so a wrong estimate costs a small factor, and starves nothing. Work is counted in
steps and never in seconds, so the same word comes out on every machine.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import numpy as np

from .._errors import LimitError
from .._rings.sparse import Sparse
from ._bounds import Bounds, Method
from ._clusters import Clusters, light_rows
from ._costs import CALL_COST, FREE_COST
from ._cycles import Cycles, is_graph, offer_graphlike_word
from ._even_sets import EvenSets, useful_counts
from ._information_sets import InformationSets
from ._light_words import ROUND_GROWTH, LightWords
from ._relaxations import Lifting
from ._restarts import LongLightWords
from ._row_spaces import as_sparse, distinct, nonzero_count
from ._sparse_checks import find_sparse_checks
from ._symmetry import Group
from ._syndrome_maps import sectors, sum_over_time
from ._syndromes import Syndromes, has_few_checks
from ._systematic import form_cost, has_forms
from ._weights import DualWeights

FIRST_LEVELS = 4  # are searched at once if they are cheap, since estimates need a fair upper bound
STUDY_COST = 2e5  # for each position; a search that costs more looks for shifts and other methods
DEEP_STUDY_COST = 3e8  # and one that costs more than this, for what takes longer to find
IMAGE_COST = 1000  # of looking for easier problems, for each entry of the checks
PREPARING_SHARE = 0.1  # of the cost that is left
LIGHT_SHARE = 0.04  # of the whole cost, for light words; but never more than the proofs get
SCOUTING_SHARE = 0.03  # for the steps from which a method learns its cost
PROVING_SHARE = 0.02  # where only light words are asked for
FAR = 50  # a search with so many times its work still ahead aims at the next bound, not the last
CLIMBING_SHARE = 0.005  # a step towards the next bound that costs less than this is taken anyway
RENEWING_SHARE = 0.9  # of the orbits, that may be left for a new symmetry to be worth a new start


class Planner:
    def __init__(self, bounds: Bounds, group: Group, seed: int, wants_words: bool = False) -> None:
        """It finds a first word, unless the bounds are those of a listing."""
        self.bounds, self.group, self._rng = bounds, group, np.random.default_rng(seed)
        self._seed, self._wants_words, code = seed, wants_words, bounds.code
        self._orbits, self._counts = group.orbits, list[int]()
        self._methods: dict[object, Method] = {}
        self._light: LightWords | None = None
        self._preparations: Iterator[float] | None = self._prepare()
        self._retired = self._preparing = 0.0  # the work of former methods, and of preparations
        self.left = inf
        self._form_cost = form_cost(code) if has_forms(code) else 0
        self._checks: Sparse | None = None  # if they are sparse
        self._first: InformationSets | None = None  # while nothing else seems needed
        self._sectors: Lifting | None = None
        self._start()
        if bounds.enough is not None and not bounds.word and (word := code.first_word()):
            bounds.offer(word)

    def _start(self) -> None:
        code = self.bounds.code
        if code.is_check and nonzero_count(code.given) <= 2 * code.n:
            self._use_checks(code.sparse_checks)
        if code.is_small and has_forms(code) and not self._methods.get(Cycles):
            self._first = InformationSets(self.bounds, self._orbits, self._rng)
            self._methods[InformationSets] = self._first
            self._first.raise_first_set()

    def _inner_planner(self, bounds: Bounds, group: Group) -> Planner:
        return Planner(bounds, group, self._seed, self._wants_words and bounds.enough is not None)

    def _new_light_words(self) -> LightWords:
        return LongLightWords(self.bounds, self.group, self._rng)

    @property
    def _proving(self) -> float:
        return self._retired + sum(method.spent for method in self._methods.values())

    @property
    def spent(self) -> float:
        return self._proving + self._preparing + (self._light.spent if self._light else 0)

    def _use_checks(self, H: Sparse) -> None:
        if is_graph(H):
            self._methods.setdefault(Cycles, Cycles(self.bounds, H))
        if len(light_rows(H)):
            self._checks = H

    def _renew(self, kept: set[object]) -> None:
        """Fewer orbits end the methods that use them, so that those are made anew."""
        if self._orbits is self.group.orbits:
            return
        if len(distinct(self.group.orbits)) <= RENEWING_SHARE * len(distinct(self._orbits)):
            self._orbits = self.group.orbits
            for key in set(self._methods) - kept:
                self._retired += self._methods.pop(key).spent

    def _enlist(self) -> None:
        """Adds the methods that apply and are affordable by now."""
        self._renew(kept={Cycles, DualWeights, sectors, sum_over_time})
        bounds, code, methods, orbits = self.bounds, self.bounds.code, self._methods, self._orbits
        if Clusters not in methods and self._checks is not None:
            methods[Clusters] = Clusters(bounds, orbits, self._checks, light_rows(self._checks))
        if Syndromes not in methods and has_few_checks(code):
            methods[Syndromes] = Syndromes(bounds, orbits)
        if DualWeights not in methods and code.logicals is None and code.fits(code.n - code.k):
            methods[DualWeights] = DualWeights(bounds)
        has_others = not methods.keys().isdisjoint([Clusters, Syndromes, sectors, sum_over_time])
        is_affordable = form_cost(code) < max(FREE_COST, self.spent) / 20
        is_needed = not has_others and (bounds.enough is None or form_cost(code) < self.spent / 2)
        if InformationSets not in methods and (is_affordable or is_needed) and has_forms(code):
            methods[InformationSets] = InformationSets(bounds, orbits, self._rng)
        for count in self._counts:
            if count not in methods and is_affordable:
                methods[count] = EvenSets(bounds, orbits, self._rng, count)

    def _find_images(self) -> float:
        """Sectors, or if there is just one, the sum over time. Returns the cost."""
        code = self.bounds.code
        for find in (sectors, sum_over_time):
            if images := find(code, self.bounds.runner.listen):
                self._methods[find] = method = Lifting(self.bounds, images, self._inner_planner)
                self._sectors = method if find is sectors else None
                break
        if not self._sectors and code.is_wide:
            offer_graphlike_word(self.bounds)
        return 10 * CALL_COST + IMAGE_COST * code.sparse_checks.count

    def _prepare(self) -> Iterator[float]:
        """Yields the cost of each piece. With 0, it waits until the search is known to be long."""
        code, group = self.bounds.code, self.group
        if (code.is_check or code.is_small) and (
            code.n < 200 or 3 * nonzero_count(code.checks) < np.prod(code.checks.shape)
        ):
            self._use_checks(code.sparse_checks)
        has_images = code.field.order == 2 and code.is_check and code.logicals is not None
        has_images &= self.bounds.enough is not None
        yield self._find_images() if has_images and code.is_wide else 1.0
        if group.claim("shifts"):
            yield from group.find_shifts(self._rng)
        while self.left < DEEP_STUDY_COST:
            yield 0
        if has_images and not code.is_wide:
            yield self._find_images()
        if has_forms(code):
            self._counts = useful_counts(code)
        if self._checks is None or not code.is_check:
            while 4 * form_cost(code) > FREE_COST + self.spent:
                yield 0
            H = yield from find_sparse_checks(code, self._rng)
            if H is not None:
                self._methods.pop(Clusters, None)
                self._use_checks(H)
        if self._checks is not None and group.claim("graph"):
            both = [self._checks] + ([as_sparse(code.stabilizers)] if code.stabilizers else [])
            if len(light_rows(both[-1])):
                yield from group.find_in_graph(both, self._rng)
                if group.has_two_sides:
                    yield from group.find_exchange(both)

    def _may_prepare(self) -> bool:
        """Some pieces, if they are due. Whether any was done."""
        before = self._preparing
        limit = min(PREPARING_SHARE * self.left, FREE_COST + self._form_cost + self.spent / 2)
        while self._preparations is not None and self._preparing < limit:
            if (cost := next(self._preparations, None)) is None:
                self._preparations = None
            if not cost:
                break
            self._preparing += cost
            self.bounds.runner.listen()
        return self._preparing > before

    def _cheapest(self, weight: int) -> tuple[float, float, Method | None]:
        options = [(*method.costs_left(weight), method) for method in self._methods.values()]
        total, first, best = min(options, key=lambda option: option[0], default=(inf, inf, None))
        for _, scouting, method in options:
            share = SCOUTING_SHARE * (self._proving + min(total, FAR * first)) - method.spent
            if method.is_scouted and scouting < share:
                return total, scouting, method
        return total, first, best if first < inf else None

    def _advance_at_first(self, sets: InformationSets) -> None:
        """Most small codes need nothing but a few levels."""
        weight, level = self.bounds.heaviest, sets.levels[0] + 1
        if len(sets.levels) == 1 and level <= FIRST_LEVELS and sets.is_cheap(level):
            sets.raise_first_set()
        elif sets.overrun > 1 or sets.costs_more(weight, STUDY_COST * self.bounds.code.n):
            self._first = None
        else:
            sets.advance(weight)

    def _light_budget(self, first: float) -> float:
        """What the search for light words is owed, before a step of this cost."""
        if self.bounds.enough is None:
            return 0
        self._light = light = self._light or self._new_light_words()
        light.sparse_checks = self._checks
        if self._wants_words or first == inf:
            owed = inf if self._proving + first > PROVING_SHARE * light.spent + FREE_COST else 0
        else:
            owed = (
                min(LIGHT_SHARE * (self._proving + self.left), self._proving + first) - light.spent
            )
        if owed < light.least_budget:
            return 0
        return min(owed, max(light.least_budget, ROUND_GROWTH * light.spent))

    def costs(self, weight: int) -> tuple[float, float]:
        """The cost of ruling out words up to this weight, and of a step; 0 if not yet known."""
        if self._first is not None or not self._preparing:
            return 0, 0
        if self._sectors and self._sectors.loses_nothing:
            return self._sectors.costs_left(weight)
        self._enlist()
        total, first, _ = self._cheapest(weight)
        return total, min(first, FREE_COST + self.spent)  # it has light words to look for as well

    def advance(self) -> None:
        """One slice of work."""
        bounds, weight = self.bounds, self.bounds.heaviest
        if self._first is not None:
            return self._advance_at_first(self._first)
        if (graph := self._methods.get(Cycles)) and not graph.costs(weight)[0]:
            return graph.advance(weight)
        if not self._preparing:
            self._preparing = next(self._preparations or iter([1.0]))
            return None
        if self._sectors and self._sectors.loses_nothing:
            self.left, _ = self._sectors.costs_left(weight)
            return self._sectors.advance(weight)
        self._enlist()
        self.left, first, method = self._cheapest(weight)
        if self._may_prepare():
            return None
        if self.left > DEEP_STUDY_COST:  # a search that is stopped should have a fair lower bound
            _, step, nearest = self._cheapest(bounds.lower)
            is_far = self.left > FAR * (self.spent + FREE_COST)
            if is_far or step < CLIMBING_SHARE * min(self.left, self.spent + FREE_COST):
                first, method, weight = step, nearest, bounds.lower
        if (budget := self._light_budget(first)) and self._light:
            return self._light.advance(budget)
        if method is None:
            raise LimitError("no method can list the words of this code within its limits")
        return method.advance(weight)
