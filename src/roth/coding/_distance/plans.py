"""How to go through one level of a systematic generator matrix, and what that costs.

Level w has the words with w nonzero coefficients. Only those with at most t nonzero check symbols
matter. Cut the check positions into blocks, and allow block j to have e_j nonzero symbols, where
the sum of the e_j + 1 is t + 1. Then each such word keeps to the allowance in some block, and
_kernels/codes/sums.pyx finds it among the few sums that do.

A word is split after its a-th row. Most prefixes end late, and have few suffixes. So there may be
two passes: one for the words whose a-th row comes before a cut, and one with the rows reversed for
the others, whose last w - a + 1 rows all come after it.

A window is the last few check positions, in which the words that matter have few nonzero symbols.
The blocks may then cut up the window alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import combinations, product
from math import ceil, comb, erfc, inf, log, sqrt
from typing import NamedTuple, TypeAlias

from ..._rings.finite import FiniteField
from .costs import CALL_COST, ENDLESS, elimination_cost, planes_of

PLANNING_COST = 5e6  # of pricing all the plans of a level; a cheaper one is taken at once
SORTING_COST = 8e5  # and of pricing and making the tables of a pass
MOST_SUM_ORDER = 256
MOST_KEY_BITS = 22
MOST_SORTED_WEIGHT = 1000  # A heavier word has so many blocks that sorting by them gains nothing.
MOST_ERRORS = 2
MOST_LIST_BYTES = 32 << 20  # of the suffixes, and of the multiples of the rows
MOST_TABLE_BYTES = 192 << 20  # of the sorted tables that exist at one time
SCAN_COST, PLANE_COST, CLOSE_PAIR_COST = 0.3, 0.2, 70  # the first two are for one word of a pair
SLOWDOWNS = (700 << 10, 1.0), (3 << 20, 2.0), (inf, 5.0)  # of tables up to so many bytes


Window: TypeAlias = tuple[int, int]  # its length, and the nonzero symbols that it may have
Split: TypeAlias = tuple[bool, int, int, int]  # the first four fields of a Pass


class Block(NamedTuple):
    first: int
    length: int
    errors: int


UNSORTED = (Block(0, 0, 0),)  # a block of no positions lets every pair through


class Pass(NamedTuple):
    is_reversed: bool
    prefix: int
    suffix: int
    reach: int  # the prefixes lie in so many rows
    blocks: tuple[Block, ...]
    words: int  # of each plane, in the tables
    tables: int  # that fit the memory together
    cost: float


class Plan(NamedTuple):
    cost: float
    passes: tuple[Pass, ...]  # none for _kernels/codes/spans.pyx


@lru_cache(256)
def key_changes(planes: int, length: int, errors: int) -> tuple[int, ...]:
    """The bits of a key that change when up to `errors` of its symbols do."""
    symbol = [
        sum((value >> i & 1) << i * length for i in range(planes)) for value in range(1, 2**planes)
    ]
    return tuple(
        sum(change << place for change, place in zip(changes, places, strict=True))
        for count in range(errors + 1)
        for places in combinations(range(length), count)
        for changes in product(symbol, repeat=count)
    )


@lru_cache(4096)
def _ball(length: int, errors: int, symbols: int) -> int:
    return sum(comb(length, e) * (symbols - 1) ** e for e in range(errors + 1))


@lru_cache(4096)
def _odds(blocks: tuple[Block, ...], q: int, planes: int) -> tuple[int, float]:
    """The buckets that a prefix looks into, and how often it meets a random suffix there."""
    lookups = sum(_ball(length, errors, 2**planes) for _, length, errors in blocks)
    return lookups, sum(_ball(length, errors, q) / q**length for _, length, errors in blocks)


@lru_cache(4096)
def _cuts(start: int, checks: int, t: int, longest: int) -> list[tuple[Block, ...]]:
    """Returns the ways to cut so many check positions into blocks."""
    choices: list[tuple[Block, ...]] = [UNSORTED]
    for count in sorted({ceil((t + 1) / (e + 1)) for e in range(MOST_ERRORS + 1)}, reverse=True):
        ends = [(t + 1) * j // count for j in range(count + 1)]
        firsts = [checks * end // (t + 1) for end in ends]
        blocks = tuple(
            Block(
                start + firsts[j],
                min(firsts[j + 1] - firsts[j], longest),
                ends[j + 1] - ends[j] - 1,
            )
            for j in range(count)
        )
        if all(block.length > block.errors for block in blocks):
            choices.append(blocks)
    return choices


@dataclass(frozen=True)
class Shape:
    """The shape of a systematic generator matrix: k rows, and perhaps some free ones after them.

    Where a position is a pair of coordinates, k counts pairs of rows.
    """

    field: FiniteField
    k: int
    checks: int
    free: int = 0
    symbol_width: int = 1

    @cached_property
    def symbols(self) -> int:
        """The values of a position."""
        return self.field.order**self.symbol_width

    @cached_property
    def planes(self) -> int:
        return planes_of(self.field) * self.symbol_width

    @cached_property
    def vector_words(self) -> int:
        return self.planes * max(1, ceil(self.checks / 64))

    def _sums(self, terms: int, rows: int) -> int:
        return comb(rows, terms) * (self.symbols - 1) ** terms

    def _fits(self, vectors: int) -> bool:
        return 8 * self.vector_words * vectors <= MOST_LIST_BYTES

    @property
    def has_sums(self) -> bool:
        return self.symbols <= MOST_SUM_ORDER and self._fits(self.k * self.symbols)

    def _longest_key(self, suffixes: int) -> int:
        useful = ceil(log(2 * suffixes, self.symbols))
        return min(useful, MOST_KEY_BITS // self.planes, self.checks)

    def cuts(self, t: int, split: Split, window: Window | None = None) -> list[tuple[Block, ...]]:
        if t > MOST_SORTED_WEIGHT:
            return [UNSORTED]
        _, a, b, _ = split
        longest = self._longest_key(self._sums(b, self.k - a))
        if window is None or window[1] >= min(t, window[0]):
            return _cuts(0, self.checks, t, longest)
        inside = _cuts(self.checks - window[0], *window, longest)
        return inside + _cuts(0, self.checks, t, longest)[1:]

    def _scanning(self, t: int, blocks: tuple[Block, ...]) -> tuple[float, int]:
        """Returns the cost of weighing a pair, and the words of each that the tables hold."""
        share, whole = 1 - 1 / self.symbols, max(1, ceil(self.checks / 64))
        each = SCAN_COST + PLANE_COST * self.planes
        for words in range(max(1, int(t / share / 64)), whole):
            keyed = sum(block.length for block in blocks if block.first < 64 * words) / len(blocks)
            mean = share * (64 * words - keyed)
            passing = erfc((mean - t - 0.5) / sqrt(2 * mean * (1 - share))) / 2
            if passing * CLOSE_PAIR_COST < each:
                return words * each + passing * CLOSE_PAIR_COST, words
        return whole * each, whole

    def priced(self, t: int, split: Split, blocks: tuple[Block, ...], pairs: float) -> Pass:
        _, a, b, reach = split
        field, planes, (scan, words) = self.field, self.planes, self._scanning(t, blocks)
        prefixes, suffixes = self._sums(a, reach) / (field.order - 1), self._sums(b, self.k - a)
        prefixes, pairs = (count * field.order**self.free for count in (prefixes, pairs))
        keys = 2 ** (planes * max(block.length for block in blocks))
        table_bytes = suffixes * (8 * planes * words + 5) + 4 * keys
        slow = next(factor for size, factor in SLOWDOWNS if table_bytes < size)
        add = self.vector_words * {2: 1, 3: 3}.get(field.characteristic, 12)
        cost = CALL_COST + add * (suffixes + self.k * self.symbols)
        cost += 15 * self.k * self.checks * field.degree * self.symbol_width**2 * (planes > 1)
        lookups, close = _odds(blocks, self.symbols, planes)
        cost += len(blocks) * (suffixes * slow * (14 + 3 * planes * words) + 3 * keys)
        cost += prefixes * (len(blocks) * (add + 3 * planes) + 10 * slow * lookups)
        cost += pairs * close * scan * sqrt(slow)
        return Pass(*split, blocks, words, max(1, MOST_TABLE_BYTES // table_bytes), cost)

    def _best_pass(self, t: int, window: Window | None, split: Split, pairs: float) -> Pass:
        choices = [self.priced(t, split, UNSORTED, pairs)]
        for blocks in self.cuts(t, split, window)[1:] if choices[0].cost > SORTING_COST else ():
            choices.append(self.priced(t, split, blocks, pairs))
            if choices[-1].cost < min(PLANNING_COST, choices[0].cost):
                break
        return min(choices, key=lambda choice: choice.cost)

    def _share(self, split: Split) -> float:
        """The share of a level's words that have a rows or more within the reach."""
        _, a, b, reach = split
        ways = sum(comb(reach, i) * comb(self.k - reach, a + b - i) for i in range(a, a + b + 1))
        return ways / comb(self.k, a + b)

    def splits(self, w: int) -> Iterator[list[Split]]:
        """Returns the ways to split a level's words into prefixes and suffixes."""
        k = self.k
        longest = w - 1 if self.free else w // 2  # free rows multiply the prefixes
        most = next(
            b for b in range(longest, -1, -1) if not b or self._fits(self._sums(b, k - w + b))
        )
        a, b = (w + 1) // 2, w // 2
        for cut in [3 * k // 4] * (a == b) + [k // 2]:
            if b <= most and 2 < a <= cut < k - b:
                yield [(False, a, b, cut), (True, b + 1, a - 1, k - cut)]
        yield from ([(False, w - b, b, k - b)] for b in range(most, -1, -1)[: 3 + bool(self.free)])

    @lru_cache(4096)  # noqa: B019
    def plan(self, w: int, t: int, window: Window | None = None) -> Plan:
        subsets, t = comb(self.k, w), min(t, self.checks)
        if t < 0 or not subsets or not (size := w * self.symbol_width + self.free):
            return Plan(0, ())
        zeros = -((1 - size) // self.symbol_width)  # that leave one vector of the basis
        branches = subsets * (size + comb(min(t + zeros, self.checks), min(zeros, t)))
        each = (
            2
            * self.symbol_width
            * elimination_cost(self.field, self.symbol_width * self.checks + size)
        )
        has_spans = branches < ENDLESS and (self.symbol_width > 1 or not self.free)
        plans = [Plan(CALL_COST + branches * each if has_spans else inf, ())]
        if (
            w
            and self.has_sums
            and (pairs := self._sums(w, self.k) // (self.field.order - 1)) < ENDLESS
        ):
            for splits in self.splits(w):
                shares = (pairs * self._share(split) for split in splits)
                passes = tuple(map(partial(self._best_pass, t, window), splits, shares))
                plans.append(Plan(sum(one.cost for one in passes), passes))
                if min(plan.cost for plan in plans) < PLANNING_COST:
                    break
        return min(plans, key=lambda plan: plan.cost)

    def sample(self, w: int, t: int) -> Plan | None:
        """Stern's shortcut for a random trial: only the words that are zero in one block."""
        a, b = (w + 1) // 2, w // 2
        if not (self.has_sums and w <= self.k and t >= 0 and self._fits(self._sums(b, self.k - a))):
            return None
        blocks = (Block(0, max(0, self._longest_key(self._sums(b, self.k - a)) - 1), 0),)
        pairs = self._sums(w, self.k) / (self.field.order - 1)
        only = self.priced(t, (False, a, b, self.k - b), blocks, pairs)
        return Plan(only.cost, (only,))
