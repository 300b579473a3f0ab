"""Shares the work on one code among the methods, the search for light words, and preparations.

Estimates say which method proves the bound soonest. Everything else gets a share of the work that
was really done, so a wrong estimate costs a small factor, and starves nothing. Work is counted in
steps and never in seconds, so the same word comes out on every machine.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import numpy as np

from ..._errors import LimitError
from ..._rings.sparse import distinct
from .automorphisms import Automorphisms
from .bounds import Bounds
from .costs import DEEP_STUDY_COST, FREE_COST
from .lower.all_words import AllWords
from .lower.clusters import Clusters
from .lower.cycles import Cycles
from .lower.dual_weights import DualWeights
from .lower.information_sets import InformationSets
from .lower.relaxed_clusters import RelaxedClusters
from .lower.syndromes import Syndromes
from .method import Facts, Method
from .preparations import glance, preparations
from .reductions.directions import spread_bounds
from .reductions.relaxations import Preimages, Relaxation
from .systematic import form_cost, has_forms
from .upper.light_words import ROUND_GROWTH, LightWords
from .upper.restarts import LongLightWords

# They are set up in this order, and of two with the same cost the one that was set up first goes.
METHODS: tuple[type[Method], ...] = (
    Cycles,
    AllWords,
    Preimages,
    Relaxation,
    Clusters,
    RelaxedClusters,
    Syndromes,
    DualWeights,
    InformationSets,
)

PREPARING_SHARE = 0.1  # of the cost that is left
LIGHT_SHARE = 0.04  # of the whole cost, for light words; but never more than the proofs get
LEARNING_SHARE = 0.03  # for the steps from which a method learns its cost
PROVING_SHARE = 0.02  # where only light words are asked for
FAR = 50  # a search with so many times its work still ahead aims at the next bound, not the last
CLIMBING_SHARE = 0.005  # a step towards the next bound that costs less than this is taken anyway
RENEWING_SHARE = 0.9  # of the orbits, that may be left for a new symmetry to be worth a new start


class Planner:
    def __init__(
        self, bounds: Bounds, group: Automorphisms, seed: int, wants_words: bool = False
    ) -> None:
        """It finds a first word, unless the bounds are those of a listing."""
        self.bounds, self.group, self._seed, self._wants_words = bounds, group, seed, wants_words
        rng, code = np.random.default_rng(seed), bounds.code
        self._facts = Facts(bounds, group, group.orbits, rng, self._inner_planner)
        self._methods = self._facts.methods
        self._light: LightWords | None = None
        self._preparations: Iterator[float] | None = preparations(self._facts)
        self._retired = self._preparing = 0.0  # the work of former methods, and of preparations
        bounds.isometries = group.isometries
        glance(self._facts)
        self._set_up_urgent()
        needs_word = not bounds.word or code.known.lower > 1  # The first may meet a known bound.
        if bounds.stop_weight is not None and needs_word and (word := code.first_word()):
            bounds.offer(word)

    def _inner_planner(self, bounds: Bounds, group: Automorphisms) -> Planner:
        wants_words = self._wants_words and bounds.stop_weight is not None
        return Planner(bounds, group, self._seed, wants_words)

    @property
    def left(self) -> float:
        """The work that the cheapest method expected to need, when it was last asked."""
        return self._facts.left

    @property
    def _proving(self) -> float:
        return self._retired + sum(method.spent for method in self._methods.values())

    @property
    def spent(self) -> float:
        return self._proving + self._preparing + (self._light.spent if self._light else 0)

    def _set_up_urgent(self) -> None:
        for kind in METHODS:
            if (kind, None) not in self._methods and kind.applies_at_once(self._facts):
                self._methods[kind, None] = kind.set_up(self._facts, None)
        self._facts.spent = self.spent

    def _set_up_all(self) -> None:
        """Replaces the methods that are out of date, and adds those that apply by now."""
        facts, found = self._facts, self.group.orbits
        if found is not facts.orbits and (
            len(distinct(found)) <= RENEWING_SHARE * len(distinct(facts.orbits))
        ):
            facts.orbits = found
        for key in [key for key, method in self._methods.items() if method.is_outdated(facts)]:
            self._retired += self._methods.pop(key).spent
        for kind in METHODS:
            facts.spent = self.spent
            for variant in kind.variants(facts):
                if (kind, variant) not in self._methods:
                    self._methods[kind, variant] = kind.set_up(facts, variant)

    def _prepare(self) -> bool:
        """Does the next piece of the preparations. Returns whether there was one to do."""
        self._facts.spent = self.spent
        if (cost := next(self._preparations or iter(()), None)) is None:
            self._preparations = None
        self._preparing += cost or 0
        self._facts.spent = self.spent
        self._set_up_urgent()
        return bool(cost)

    def _may_prepare(self) -> bool:
        """Does the pieces that are due. Returns whether there were any."""
        before, code = self._preparing, self.bounds.code
        forms = form_cost(code) if has_forms(code) else 0
        limit = min(PREPARING_SHARE * self.left, FREE_COST + forms + self.spent / 2)
        while self._preparations is not None and self._preparing < limit and self._prepare():
            self.bounds.runner.listen()
        return self._preparing > before

    def _leader(self, weight: int) -> Method | None:
        return next((method for method in self._methods.values() if method.leads(weight)), None)

    def _cheapest(self, weight: int) -> tuple[float, float, Method | None]:
        """The least cost of ruling out words up to this weight; and the next step, with its cost.

        That is a step of the cheapest method, unless another is owed one to learn its own cost.
        """
        options = [(*method.costs_left(weight), method) for method in self._methods.values()]
        total, first, best = min(options, key=lambda option: option[0], default=(inf, inf, None))
        for _, step, method in options:
            owed = LEARNING_SHARE * (self._proving + min(total, FAR * first)) - method.spent
            if method.learns_its_cost and step < owed:
                return total, step, method
        return total, first, best if first < inf else None

    def _light_words(self) -> LightWords:
        if self._light is None:
            where = self.bounds, self.group
            where = where if self.bounds.code.symbol_width == 1 else spread_bounds(*where)
            self._light = LongLightWords(*where, self._facts.rng)
        self._light.sparse_checks = self._facts.sparse_checks
        return self._light

    def _light_budget(self, first: float) -> float:
        """What the search for light words is owed, before a step of this cost."""
        if self.bounds.stop_weight is None:
            return 0
        light = self._light_words()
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
        if not self._preparing:
            return 0, 0
        if leader := self._leader(weight):
            return leader.costs_left(weight)
        self._set_up_all()
        total, first, _ = self._cheapest(weight)
        return total, min(first, FREE_COST + self.spent)  # it has light words to look for as well

    def advance(self) -> None:
        """Does one slice of work."""
        bounds, facts, weight = self.bounds, self._facts, self.bounds.heaviest
        if leader := self._leader(weight):
            facts.left = leader.costs_left(weight)[0] if self._preparing else facts.left
            return leader.advance(weight)
        if not self._preparing:
            self._prepare()
            return None
        self._set_up_all()
        facts.left, first, method = self._cheapest(weight)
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
