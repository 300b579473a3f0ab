"""X A = B over the rationals, for an invertible integer A, by Dixon's lifting.

A few combinations of the rows of B are lifted first, until their digits look like fractions. That
gives the denominator d. Then d B is lifted until the residual is exactly zero, which proves
X A = d B.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import TypeVar

import flint
import numpy as np

from ..._arithmetic.lifting import Fractions, small_fraction
from ..._arithmetic.radix import centred_digits, from_digits
from ..._arithmetic.remainders import height, weighted_sums
from ..._arithmetic.scalars import Array
from .integer_products import integer_product
from .padic_digits import Digits, LongDigits, ShortDigits

SPREAD = 100  # of random weights
PROBES = 6  # each misses a prime q of the denominator with a chance of about 1 / q
MOST_DIGITS = 2**26  # that are held at a time
MOST_BITS = 30_000  # of an entry; changing the base costs the square of this

Band = TypeVar("Band")


def _largest(B: Array) -> int:
    """A bound on the entries of a probe."""
    return SPREAD * height(B) * len(B)


def is_short(A: Array, B: Array | None = None) -> bool:
    """Whether every residual fits a word."""
    return _largest(A) + (0 if B is None else _largest(B)) < 2**58


class Dixon:
    def __init__(self, digits: Digits) -> None:
        self._digits = digits

    @classmethod
    def of(cls, A: Array, like: Array, tries: int) -> Dixon | None:
        """Sets up the lifting for right sides no longer than `like`, or than a probe of I.

        None if A is singular modulo so many primes, or the entries are too long.
        """
        largest = max(_largest(like), SPREAD**2 * len(A))
        digits: Digits | None = None
        if is_short(A, like):
            digits = ShortDigits.of(A, tries)
        elif not (largest + height(A)) >> MOST_BITS:
            digits = LongDigits.of(A, largest, tries)
        return None if digits is None else cls(digits)

    def _numbers(self, digits: Array) -> Array:
        return from_digits(digits.reshape(len(digits), -1), self._digits.base, self._digits.places)

    def _common_denominator(self, digits: Array) -> int | None:
        """The common denominator of the numbers with these columns of digits.

        They must all look like fractions.
        """
        d, modulus = 1, flint.fmpz(self._digits.base) ** len(digits)
        for column in digits.T:
            residue = flint.fmpz_poly(column.tolist())(self._digits.base) * d % modulus
            if not (found := small_fraction(int(residue), int(modulus))):
                return None
            d *= found[1]
        return d

    def _denominator(self, B: Array, rng: np.random.Generator, probes: int) -> tuple[int, int]:
        """Returns the likely denominator of X, and the number of digits that showed it."""
        if len(B) > probes:
            B = integer_product(rng.integers(-SPREAD, SPREAD + 1, (probes, len(B))), B)
        weights = rng.integers(-SPREAD, SPREAD + 1, (B.shape[1], probes // len(B) + 1))
        steps, places = self._digits.start(B, [1]), self._digits.places
        sums = np.zeros((0, width := len(B) * weights.shape[1]), np.int64)
        while True:
            digits, is_exact = steps(max(8, len(sums) // 2))
            if is_exact:
                return 1, len(sums) + len(digits) // len(places)
            new = (digits @ weights).reshape(-1, len(places), width).transpose(0, 2, 1)
            if places != [1]:
                new = weighted_sums(new.reshape(-1, len(places)), places)
            if d := self._common_denominator(sums := np.vstack([sums, new.reshape(-1, width)])):
                return d, len(sums)

    def _lifted(self, B: Array, finish: Callable[[Array], Band]) -> tuple[list[Band], int]:
        """Lifts d X band by band. Returns what `finish` makes of each band's digits, and d."""
        for attempt in count():
            d, steps = self._denominator(B, np.random.default_rng(attempt), PROBES + 4 * attempt)
            steps, factor = (steps + 4) << attempt, centred_digits(d, self._digits.base)
            row_size = steps * len(self._digits.places) * B.shape[1]
            bands, size = [], max(1, MOST_DIGITS // row_size)
            for first in range(0, len(B), size):
                digits, is_exact = self._digits.start(B[first : first + size], factor)(steps)
                if not is_exact:
                    break
                bands.append(finish(digits))
            else:
                return bands, d
        raise AssertionError("the attempts never end")

    def denominator(self, B: Array) -> int:
        """The denominator that `solve` would give."""
        return self._lifted(B, len)[1]

    def solve(self, B: Array) -> Fractions:
        """Returns X. Its denominator may have a factor to spare."""
        if not B.any():
            return Fractions(np.zeros(B.shape, np.int64), 1)
        bands, d = self._lifted(B, self._numbers)
        return Fractions(np.concatenate(bands).reshape(B.shape), d)
