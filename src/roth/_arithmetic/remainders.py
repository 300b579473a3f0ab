"""Chinese remaindering, to integers and to fractions."""

from typing import Any

import flint

from .scalars import Scalar

SPARE_BITS = 32  # a fraction is believed once the modulus has so many more bits than it needs

_PRIMES: dict[tuple[int, int], int] = {}


def large_prime(number: int, bits: int = 62) -> int:
    """Primes just below 2^bits, largest first. They are asked for in turn."""
    if (number, bits) not in _PRIMES:
        p = _PRIMES[number - 1, bits] - 2 if number else 2**bits - 1
        while not flint.fmpz(p).is_prime():
            p -= 2
        _PRIMES[number, bits] = p
    return _PRIMES[number, bits]


class Remainders:
    """The integers of least magnitude with the residues given so far."""

    def __init__(self, size: int) -> None:
        self.values, self.modulus = [0] * size, 1

    def add(self, residues: list[Scalar], p: Any) -> bool:
        """Returns whether that changed nothing."""
        inverse, half = pow(self.modulus, -1, p), p // 2
        pairs = zip(residues, self.values, strict=True)
        steps = [((int(r) - x % p) * inverse + half) % p - half for r, x in pairs]
        self.values = [x + step * self.modulus for x, step in zip(self.values, steps, strict=True)]
        self.modulus *= p
        return not any(steps)


def small_fraction(value: int, modulus: int) -> tuple[int, int] | None:
    """A large quotient in Euclid's algorithm marks a fraction that is far smaller than chance."""
    r, next_r, t, next_t = modulus, value % modulus, 0, 1
    if (modulus - next_r) << SPARE_BITS < modulus:
        return next_r - modulus, 1
    while next_r << SPARE_BITS > r:
        step, rest = divmod(r, next_r)
        r, next_r, t, next_t = next_r, rest, next_t, t - step * next_t
    if abs(next_t) << SPARE_BITS > modulus or (not next_r and next_t != 1):
        return None
    return (next_r, next_t) if next_t > 0 else (-next_r, -next_t)


class FractionGuess:
    """Fractions that the residues so far suggest. A guess needs a proof."""

    def __init__(self, size: int) -> None:
        self._integers, self._count, self._due = Remainders(size), 0, 1

    def add(self, residues: list[Any], p: int) -> list[Any] | None:
        """None while they suggest none, or it is too soon to look again."""
        self._integers.add(residues, p)
        self._count += 1
        if self._count < self._due:
            return None
        self._due += 1 + self._count // 4
        denominator, fractions = 1, []  # they tend to share it
        for value in self._integers.values:
            if not (found := small_fraction(value * denominator, self._integers.modulus)):
                return None
            denominator *= found[1]
            fractions.append(flint.fmpq(found[0], denominator))
        return fractions
