"""Factors the orders of multiplicative groups, with bounded effort."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import prod
from typing import TypeVar

import flint

_Element = TypeVar("_Element")

ALWAYS_BITS = 140  # a number this short is factored completely
LARGEST_TESTED_BITS = 25_000  # a longer one is not even tested for primality


@dataclass
class Factorisation:
    primes: Counter[int] = field(default_factory=Counter)
    rest: int = 1  # what could not be factored


def _search_bits(size: int) -> int:
    """How long a factor elliptic curves look for, in well under a second."""
    return 52 if size <= 300 else 44 if size <= 600 else 32 if size <= 2000 else 16


def _add(result: Factorisation, number: int, hints: list[int], search: bool) -> None:
    for prime in hints:
        while number % prime == 0:
            result.primes[prime] += 1
            number //= prime
    size = number.bit_length()
    search = search and result.rest == 1  # one failure is as good as many
    for part, exponent in flint.fmpz(number).factor_smooth(_search_bits(size) if search else 12, 0):
        length = part.bit_length()
        if length <= (ALWAYS_BITS if search else 64):
            result.primes.update({int(p): int(e * exponent) for p, e in part.factor()})
        elif search and length <= LARGEST_TESTED_BITS and part.is_probable_prime():
            result.primes[int(part)] += int(exponent)
        else:
            result.rest *= int(part**exponent)


def factor_power_less_one(
    base: int, exponent: int, hints: Iterable[int] = (), search: bool = True
) -> Factorisation:
    """base^exponent - 1, one cyclotomic value at a time. The hints are primes."""
    result, primes = Factorisation(), list(hints)
    values: dict[int, int] = {}
    for d in range(1, exponent + 1):
        if exponent % d == 0:
            values[d] = (base**d - 1) // prod(v for k, v in values.items() if d % k == 0)
            _add(result, values[d], primes, search)
    return result


def element_order(
    x: _Element, powers: list[tuple[int, int]], power: Callable[[_Element, int], _Element]
) -> int:
    """The order of x, which divides the product of these prime powers."""
    one = power(x, 0)
    if x == one:
        return 1
    if len(powers) == 1:
        (prime, most), exponent = powers[0], 1
        while exponent < most and (x := power(x, prime)) != one:
            exponent += 1
        return prime**exponent
    halves = powers[: len(powers) // 2], powers[len(powers) // 2 :]
    return prod(
        element_order(power(x, prod(p**e for p, e in other)), own, power)
        for own, other in (halves, halves[::-1])
    )
