"""Gathers evidence about a system, the cheapest first, until there is enough to label it.

Equivalent systems must get the same evidence, or their canonical forms would differ. So a cost here
is a formula in the sizes of spaces, and never a measured time or the weight of the given rows. A
change to any of them changes the canonical forms, and belongs in the changelog.

A source is a generator. It yields the cost of its next step, in cycles, and then takes that step.
"""

from __future__ import annotations

import heapq
import itertools
from bisect import bisect_right
from collections.abc import Callable, Iterator
from math import ceil, exp, inf, lgamma, log
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from .._row_operations import combinations_with_zero
from .._running.options import Options
from .alphabets import MOST_ORDER, turned
from .code_spaces import Subspace
from .code_systems import Labelling, System
from .derived_spaces import hull_of, line_of, smallest_by_products
from .evidence import MOST_SYMBOLS, Evidence
from .invariants import Projection, coordinates_in_span, cross_ratios, has_form
from .word_classes import WordClasses

Source: TypeAlias = Iterator[float]
MOST_COST = 3e13
MOST_SUMS = 2**18  # of lighter words, among those of one weight
MOST_BINARY_RANK, QUICK_BINARY_RANK = 24, 16
MOST_PAIRED = 2**14  # positions, of which every pair gets a colour
MOST_INDEX = 10**5


class Effort(NamedTuple):
    options: Options
    listen: Callable[[], None]  # raises when the time is up, and shows progress


def _log_comb(n: float, k: float) -> float:
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)


def _capped(exponent: float) -> float:
    """Rounded, so that the last bits of a logarithm decide nothing."""
    return float(f"{exp(min(exponent, 200)):.5g}")


class _Weights:
    """What it costs to list the words of a space up to a weight, and how many to expect."""

    def __init__(self, classes: WordClasses, is_quantum: bool) -> None:
        self._n, self._k = classes.n, classes.space.k / classes.width
        self._q = classes.space.field.order**classes.width
        # A quantum code nearly always has sparse checks, along which a search is far quicker.
        self._start = 1e5 if is_quantum else 5e6 + 100 * self._n**2
        self._share = 0.01 if is_quantum else max(1, self._n / 128)

    def _vectors(self, n: float, weight: float) -> float:
        return _log_comb(n, weight) + (weight - 1) * log(self._q - 1)

    def cost(self, weight: int) -> float:
        """By information sets, by syndromes of half the weight, or by going through all."""
        n, k = self._n, self._k
        level = min(max(1, ceil((weight + 1) * k / n) - 1), k * (1 - 1 / self._q))
        by_sets = log(ceil(n / k)) + self._vectors(k, level)
        by_syndromes = 4 + self._vectors(n, min(ceil(weight / 2), n / 2))
        return self._start + self._share * _capped(min(by_sets, by_syndromes))

    def are_too_many(self, weight: int) -> bool:
        """Judges by a random code."""
        commonest = min(weight, self._n * (1 - 1 / self._q))
        words = self._vectors(self._n, commonest) - (self._n - self._k) * log(self._q)
        return weight * _capped(words) > MOST_SYMBOLS

    def last_like(self, weight: int) -> int:
        """The last weight that costs little more than this one; less if that has too many."""
        most = 2 * self.cost(weight)
        weights = range(weight, self._n + 1)
        return (
            weight
            - 1
            + bisect_right(
                weights, False, key=lambda w: self.cost(w) > most or self.are_too_many(w)
            )
        )


class _Schedule:
    def __init__(self, system: System, effort: Effort) -> None:
        self._system, self._effort = system, effort
        self._evidence = Evidence(system, effort.listen)
        self._queue: list[tuple[float, int, Source]] = []
        self._numbers, self._hints = itertools.count(), list[Array]()

    def _advance(self, *sources: Source) -> None:
        for source in sources:
            if (cost := next(source, inf)) <= MOST_COST:
                heapq.heappush(self._queue, (cost, next(self._numbers), source))

    def _cubic(self, space: Subspace) -> float:
        return space.n**2 * space.least_rank / 2

    def _all_words(self, space: Subspace) -> Source:
        if space.field.order == 2 and (k := space.least_rank) <= MOST_BINARY_RANK:
            yield 0.0 if k <= QUICK_BINARY_RANK else 20.0 * k * 2**k
            self._evidence.add_binary(space)

    def _add_span(self, space: Subspace) -> None:
        if not self._evidence.determines(space):
            self._evidence.add_invariant(space, coordinates_in_span(space))

    def _classes(self, space: Subspace, width: int) -> WordClasses:
        return WordClasses(space, width, self._effort.options, self._hints)

    def _light_words(self, classes: WordClasses, whole: Subspace | None, delay: float) -> Source:
        """Adds the lightest words outside the span of those before, until they span the space.

        They then tell most of what there is to know about `whole`.
        """
        system, space = self._system, classes.space
        if not 0 < space.k < space.n or (classes.width > 1 and system.field.order > MOST_ORDER):
            return
        weights, least, lightest, count = _Weights(classes, system.is_quantum), 1, 0, 0
        yield delay * weights.cost(1)
        while least <= classes.n and (most := weights.last_like(least)) >= least:
            # Lighter words may be added to a new one, and a search must go through their sums.
            for parts in range(2, most // lightest + 1 if lightest else 0):
                if _log_comb(max(count, parts), parts) > log(MOST_SUMS):
                    most = min(most, parts * lightest - 1)
            if most < least:
                return
            yield delay * weights.cost(most)
            if least > 1 and (counts := classes.counts) is not None:
                least = most = next((w for w, a in enumerate(counts) if a and w >= least), 0)
                if not least or least * counts[least] > MOST_SYMBOLS * (space.field.order - 1):
                    return
                yield delay * weights.cost(most)
            found, least = classes.lightest(least, most, weights.cost(most)), most + 1
            if found is None:
                continue
            weight, words = found
            if not self._evidence.add_words(words, weight, classes.width > 1):
                return
            least, lightest, count = weight + 1, lightest or weight, count or words.shape[0]
            yield 2 * delay * weights.cost(most)
            if not classes.leave_out(words):
                if whole is not None:
                    yield 1e8 + 100 * weights.cost(weight)
                    self._add_span(whole)
                return

    def _projection(self, space: Subspace) -> Source:
        if has_form(space) and space.n <= MOST_PAIRED:
            yield (cost := 1e6 + self._cubic(space) / (1 if self._system.is_quantum else 16))
            if hull_of(space).k <= 4 + space.least_rank // 4:
                if (nodes := (projection := Projection(space)).tree_size(self._system.colours)) > 1:
                    yield cost * nodes
                self._evidence.add_invariant(space, projection)

    def _cross_ratios(self, space: Subspace) -> Source:
        n, k = space.n, space.least_rank
        if space.field.order > 2 and k >= 2 and n <= MOST_PAIRED:
            yield 3e6 + 100 * n**2 * _capped(_log_comb(n, k - 2))
            self._evidence.add_invariant(space, cross_ratios(space))
            self._evidence.add_invariant(space, coordinates_in_span(space))

    def _line(self, space: Subspace) -> Source:
        if space.n <= space.field.order + 1:
            yield 1.5e6 + 50 * space.n * space.least_rank
            if (line := line_of(space)) is not None and space.n <= MOST_PAIRED:
                self._evidence.add_invariant(line, cross_ratios(line))
                self._evidence.add_invariant(line, coordinates_in_span(line))

    def _derived(self, space: Subspace) -> Source:
        yield 2e6 + 2 * self._cubic(space)
        hull = hull_of(space) if has_form(space) else None
        for found in hull, smallest_by_products(space):
            if found is not None and 0 < found.k < space.least_rank:
                self._advance(self._all_words(found), self._cross_ratios(found))
                if found.field.order > 2 or found.k > QUICK_BINARY_RANK:
                    sides = [self._classes(side, 1) for side in (found, found.dual)]
                    self._advance(*(self._light_words(side, None, 1) for side in sides))

    def _dual_words(
        self, classes: WordClasses, own: Subspace, whole: Subspace, delay: float
    ) -> Source:
        """A code that is its own dual has them already."""
        yield delay * _Weights(classes, self._system.is_quantum).cost(1) if classes.space.k else inf
        is_alike = classes.space.k == own.k and classes.space.is_check != own.is_check
        if not (is_alike and (classes.space.given @ own.given.T).is_zero()):
            yield from self._light_words(classes, whole, delay)

    def _own_words(self) -> Iterator[Source]:
        """The X checks of a quantum code are often enough, so the other spaces wait a little."""
        system, spaces = self._system, self._system.spaces
        duals = [x.dual for x in spaces]
        if system.alphabet:
            duals = [Subspace(turned(spaces[0].given), True, False)]
        inners, outers = ([self._classes(x, system.width) for x in xs] for xs in (spaces, duals))
        for inner, outer in zip(inners, outers[::-1], strict=True) if system.is_quantum else ():
            A, H = inner.space.given, outer.space.given
            if inner.space.is_check or not outer.space.is_check:
                continue
            if (products := A @ H.T).is_zero():
                inner.outer, outer.inner_rows = outer, A
            elif system.alphabet:  # A subsystem code has a centre.
                centre = Subspace(combinations_with_zero(A, products), False, False)
                yield self._all_words(system.expand(centre)) if centre.k else iter(())
                yield self._light_words(self._classes(centre, 2), None, 100)
        for i, whole in enumerate(system.expanded):
            if (
                i
                and spaces[i].k == spaces[0].k
                and spaces[i].smaller.basis == spaces[0].smaller.basis
            ):
                break
            yield self._light_words(inners[i], whole, 2**i)
            yield self._dual_words(outers[i], spaces[i], whole, 4**system.is_quantum * 2**i)

    def _others(self) -> Source:
        """Most small codes need none of these, so they are not even set up at first."""
        yield 1.0
        self._advance(*self._own_words())
        for space in self._system.expanded:
            if space.least_rank < 2:
                self._add_span(space)
            else:
                sources = self._projection, self._line, self._derived, self._cross_ratios
                self._advance(*(source(space) for source in sources))

    def run(self) -> Labelling:
        system, evidence, tried = self._system, self._evidence, 0
        self._advance(*map(self._all_words, system.expanded), self._others())
        while self._queue and not all(map(evidence.determines, system.expanded)):
            self._effort.listen()
            cost, _, source = heapq.heappop(self._queue)
            self._advance(source)
            following = self._queue[0][0] if self._queue else 0
            if (
                evidence.pieces > tried
                and (following > 1.5 * cost or cost > 1e8)
                and not evidence.is_thin
            ):
                if all(map(evidence.determines, system.expanded)):
                    break
                # The leaves may cost about as much as the next step would.
                leaf_cost = 2e5 + sum(x.n * x.least_rank**2 for x in system.expanded) / 8
                leaf_cost += 100 * evidence.edges
                tried, most = evidence.pieces, min(MOST_INDEX, 4 + following / leaf_cost / 2)
                if (found := evidence.labelling(most)) is not None:
                    return found
        if not evidence.pieces:
            raise LimitError(
                "this code is out of reach: its lightest words and those of its dual would take "
                "too long to list, and it has no structure that would stand in for them"
            )
        for space in system.expanded:
            self._add_span(space)
        found = evidence.labelling(inf)
        assert found is not None
        return found


def label_by_evidence(system: System, effort: Effort) -> Labelling:
    if system.points == 1:
        return Labelling(np.arange(1), [], 1)
    return _Schedule(system, effort).run()
