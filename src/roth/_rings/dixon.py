"""X A = B over the rationals, for an invertible integer A, by Dixon's lifting.

With the inverse of A modulo p, each step gives one more digit of X in base p, for two products.
A few combinations of the rows of B are lifted first, until they look like fractions. That gives the
denominator d. Then d B is lifted, with digits of either sign, until the residual is exactly zero,
which proves X A = d B.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import gcd, log2

import flint
import numpy as np

from .._arithmetic.lifting import Fractions, small_fraction
from .._arithmetic.remainders import height, weighted_sums
from .._arithmetic.scalars import Array
from .._kernels.product.lifting import solution_digits
from .base import Dense
from .integer_products import integer_product
from .reductions import field_past, fields, image

SPREAD = 100  # of random weights
PROBES = 6  # each misses a prime q of the denominator with a chance of about 1 / q
MOST_DIGITS = 2**26  # that are held at a time


def is_short(A: Array, B: Array | None = None) -> bool:
    """Whether every residual fits a word."""
    size = 0 if B is None else height(B) * len(B)
    return SPREAD * (height(A) * len(A) + size) < 2**58


class Dixon:
    def __init__(self, A: Array, inverse: Dense) -> None:
        self._A, self._inverse, self.p = A, inverse, inverse.ring.characteristic
        self._column_sum = int(abs(A).sum(axis=0).max(initial=0))
        self._images: dict[int, Dense] = {}

    @classmethod
    def of(cls, A: Array, tries: int = 2) -> Dixon | None:
        """None if A is singular modulo so many primes."""
        for field, _ in zip(fields(16), range(tries), strict=False):
            if (inverse := image(field, A).inverse()) is not None:
                return cls(A, inverse)
        return None

    def _start(self, B: Array) -> list[Dense]:
        """The arguments of the kernel. The last is the residual, which it keeps up to date."""
        second = field_past(self._column_sum + height(B) + 2)
        assert second is not None
        if second.order == self.p:  # the residual is divided by p there
            second = next(field for field in fields(16) if field.order != self.p)
            second = (
                second
                if second.order > 2 * (self._column_sum + height(B) + 2)
                else next(fields(23))
            )
        if second.order not in self._images:
            self._images[second.order] = image(second, self._A)
        given = self._inverse.ring.matrix(B), self._images[second.order], second.matrix(B)
        return [self._inverse, *given, second.zeros(*B.shape)]

    def _lift(self, state: list[Dense], factor: Sequence[int], steps: int) -> tuple[Array, bool]:
        """Up to so many further digits, and whether they are the last. `factor` has those of d."""
        digits = np.empty((steps, *state[1].shape), np.int16)
        done, is_exact = self._inverse.ring.call_kernel(
            solution_digits, *state, factor=list(factor), digits=digits
        )
        return digits[:done], is_exact

    def _value(self, digits: Array) -> int:
        return int(flint.fmpz_poly(digits.tolist())(self.p))

    def sure_denominator(self, rng: np.random.Generator, det: int, minors: int) -> int:
        """A divisor of the largest invariant factor, from bounds on det A and on its cofactors."""
        n = len(self._A)
        right, weights = rng.integers(-SPREAD, SPREAD + 1, (2, n))
        most = minors * (SPREAD * n) ** 2  # by Cramer's rule
        steps = int((2 * most * det).bit_length() / log2(self.p)) + 2
        digits, is_exact = self._lift(self._start(right[None]), [1], steps)
        found = (
            None
            if is_exact
            else small_fraction(self._value(digits[:, 0] @ weights), self.p**steps, most)
        )
        return found[1] // gcd(*found) if found else 1

    def denominator(
        self, B: Array, rng: np.random.Generator, probes: int = PROBES
    ) -> tuple[int, int]:
        """Most likely that of X, and the number of digits that showed it."""
        if len(B) > probes:
            B = integer_product(rng.integers(-SPREAD, SPREAD + 1, (probes, len(B))), B)
        weights = rng.integers(
            -SPREAD, SPREAD + 1, (len(self._A), 2 * probes // max(1, len(B)) + 1)
        )
        state, sums = self._start(B), np.zeros((0, len(B) * weights.shape[1]), np.int64)
        while True:
            digits, is_exact = self._lift(state, [1] * (not len(sums)), max(6, len(sums) // 2))
            if is_exact:
                return 1, len(sums) + len(digits)
            sums = np.vstack([sums, (digits @ weights).reshape(len(digits), -1)])
            d, modulus = 1, self.p ** len(sums)
            for column in sums.T:
                if not (found := small_fraction(self._value(column) * d, modulus)):
                    break
                d *= found[1]
            else:
                return d, len(sums)

    def _times(self, B: Array, d: int, steps: int) -> Array | None:
        """d X, if it is integral with so many digits."""
        factor, p = list[int](), self.p
        while d:
            d, digit = divmod(d + p // 2, p)
            factor.append(digit - p // 2)
        bands, step = [], max(1, MOST_DIGITS // (steps * B.shape[1] + 1))
        for first in range(0, len(B), step):
            digits, is_exact = self._lift(self._start(B[first : first + step]), factor, steps)
            if not is_exact:
                return None
            flat, powers = digits.reshape(len(digits), -1).T, [p**t for t in range(len(digits))]
            if p ** len(digits) < 2**63 or (len(digits) == 4 and height(digits[3]) < 2**14):
                bands.append((flat @ np.array(powers, np.int64)).reshape(digits.shape[1:]))
            else:
                bands.append(weighted_sums(flat, powers).reshape(digits.shape[1:]))
        return np.vstack(bands)

    def solve(self, B: Array) -> Fractions:
        """The denominator may have a factor to spare."""
        if not B.any():
            return Fractions(np.zeros(B.shape, np.int64), 1)
        for attempt in count():
            d, steps = self.denominator(B, np.random.default_rng(attempt), PROBES + 4 * attempt)
            if (X := self._times(B, d, (steps + 4) << attempt)) is not None:
                return Fractions(X, d)
        raise AssertionError("the attempts never end")
