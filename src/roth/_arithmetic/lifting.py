"""From modular images to rational numbers: reconstruction, and the one loop over primes.

What comes out is a guess, which the caller must prove.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._kernels.runtime.lehmer import MARGIN_BITS, euclid_steps
from .remainders import Remainders, from_residues
from .scalars import Array

SPARE_BITS = 32  # a fraction is believed once the modulus has so many more bits than it needs


def small_fraction(value: int, modulus: int, most: int | None = None) -> tuple[int, int] | None:
    """A numerator and a positive denominator with that quotient, by Euclid's algorithm.

    With `most`, it is the first whose numerator is no larger. Otherwise a large quotient marks a
    fraction that is far smaller than chance, and None says that there is none.
    """
    r, next_r, t, next_t = modulus, value % modulus, 0, 1
    if most is None and (modulus - next_r) << SPARE_BITS < modulus:
        return next_r - modulus, 1
    least_bits = (most or 0).bit_length()
    while next_r << SPARE_BITS > r if most is None else next_r > most:
        step, rest = divmod(r, next_r)
        r, next_r, t, next_t = next_r, rest, next_t, t - step * next_t
        if next_r.bit_length() > least_bits + MARGIN_BITS:
            r, next_r, t, next_t = euclid_steps(r, next_r, t, next_t, least_bits)
    if most is None and (abs(next_t) << SPARE_BITS > modulus or (not next_r and next_t != 1)):
        return None
    return (next_r, next_t) if next_t > 0 else (-next_r, -next_t)


class Fractions(NamedTuple):
    numerators: Array
    denominator: int


class Guess:
    """A rational array from its residues. `hint` may be a multiple of its denominators.

    Putting all entries together is dear, so one random combination of them, the probe, is watched
    until it looks like a fraction. A fraction is still recognised when a few residues are wrong.
    """

    def __init__(self, hint: int = 1) -> None:
        self._residues: list[Array] = []
        self._primes: list[int] = []
        self._hint, self._due, self._has_settled = hint, 1, False
        self._weights: Any = None
        self._probe, self._cleared = Remainders(1), Remainders(1)  # the second is times the hint

    def add(self, residues: Array, p: int) -> Fractions | None:
        """A guess: when the hint seems to clear the probe, and now and then by Euclid's steps."""
        if self._weights is None:
            self._weights = np.random.default_rng(1981).integers(1, 2**8, residues.shape)
        self._residues.append(residues.astype(object if p >> 31 else np.int32))
        self._primes.append(p)
        probe = int((self._residues[-1] * self._weights % p).sum())
        self._probe.add([probe], p)
        if self._cleared.add([self._hint % p * probe], p) and not self._has_settled:
            self._has_settled = True
            return self._lifted(self._hint)
        if len(self._primes) < self._due:
            return None
        self._due += 1 + len(self._primes) // 5
        for hint in sorted({1, self._hint}):
            value, modulus = self._probe.values[0] * hint, self._probe.modulus
            if hint < modulus and (found := small_fraction(value, modulus)):
                return self._lifted(hint * found[1])
        return None

    def _lifted(self, denominator: int) -> Fractions | None:
        """The probe may have lost a small factor of the denominator."""
        pairs, modulus = zip(self._residues, self._primes, strict=True), self._probe.modulus
        scaled = [
            x.astype(object if p >> 31 else np.int64) * (denominator % p) % p for x, p in pairs
        ]
        values, extra = from_residues(scaled, self._primes), 1
        for value in values.flat:
            if value and value.bit_length() + 24 > modulus.bit_length():
                if not (found := small_fraction(value * extra, modulus)):
                    return None
                extra *= found[1]
        if extra > 1:
            values = (values * extra + modulus // 2) % modulus - modulus // 2
        return Fractions(values, denominator * extra)


def guesses(images: Iterable[tuple[Any, Array, int]]) -> Iterator[tuple[Any, Fractions]]:
    """Each image is a shape, residues and their prime. The guesses are right from some point on.

    A shape is such as the list of pivots or of degrees. It must be largest at the lucky primes.
    """
    best, guess = None, Guess()
    for shape, residues, p in images:
        if best is None or shape > best:
            best, guess = shape, Guess()
        if shape == best and (found := guess.add(residues, p)) is not None:
            yield best, found
