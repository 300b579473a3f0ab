"""The invariant factors of a diagonal matrix of integers."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import gcd, prod

import flint

FEW = 30  # different numbers, whose gcds are cheaper than their factors


def _coprime_base(numbers: Iterable[int]) -> list[int]:
    """Coprime numbers of whose powers each of these is a product."""
    base, waiting = list[int](), list(numbers)
    while waiting:
        if (x := waiting.pop()) > 1:
            if (other := next((y for y in base if gcd(x, y) > 1), None)) is None:
                base.append(x)
            else:
                base.remove(other)
                waiting += [common := gcd(x, other), x // common, other // common]
    return base


def _powers(x: int, base: Iterable[int]) -> Iterable[tuple[int, int]]:
    for b in base:
        exponent = 0
        while x % b == 0:
            x, exponent = x // b, exponent + 1
        if exponent:
            yield b, exponent


def divisor_chain(diagonal: Iterable[int]) -> list[int]:
    """As many positive numbers, each dividing the next, with the same powers of every prime."""
    counts = Counter(diagonal)
    is_factored = len(counts) > FEW and not max(counts) >> 64
    base = [] if is_factored else _coprime_base(counts)
    exponents: dict[int, list[int]] = defaultdict(list)
    for x, copies in counts.items():
        for b, exponent in flint.fmpz(x).factor() if is_factored else _powers(x, base):
            exponents[int(b)] += [exponent] * copies
    parts: list[list[int]] = [[] for _ in range(counts.total())]
    for b, found in exponents.items():
        for factors, exponent in zip(parts, sorted(found, reverse=True), strict=False):
            factors.append(b**exponent)
    return list(map(prod, reversed(parts)))
