"""The invariant factors of a diagonal matrix."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from math import gcd, prod
from typing import Any

import flint
import numpy as np

from .scalars import Array

FEW = 30  # different numbers, whose gcds are cheaper than their factors


def _exponent(x: int, b: int) -> int:
    """How often b > 1 divides x."""
    if x % b:
        return 0
    twice = 2 * _exponent(x // b, b * b) + 1
    return twice + (x // b**twice % b == 0)


def _coprime_base(numbers: Iterable[int]) -> list[int]:
    """Coprime numbers of whose powers each of these is a product."""
    base, waiting = list[int](), list(numbers)
    while waiting:
        if (x := waiting.pop()) > 1:
            if (other := next((y for y in base if gcd(x, y) > 1), None)) is None:
                base.append(x)
            else:
                base.remove(other)
                common = gcd(x, other)
                waiting += [common, *(y // common ** _exponent(y, common) for y in (x, other))]
    return base


def _powers(x: int, base: Iterable[int]) -> Iterable[tuple[int, int]]:
    return [(b, exponent) for b in base if (exponent := _exponent(x, b))]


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


def bezout(a: Any, b: Any) -> tuple[Any, Any, Any]:
    """g = gcd(a, b) = s a + t b, for positive a and b."""
    g = flint.fmpz(a).gcd(b)
    s = pow(a // g, -1, b // g) if b > g else flint.fmpz(0)
    return g, s, (g - s * a) // b


def make_chain(
    diagonal: list[Any],
    U: Array,
    Vt: Array,
    m: int = 0,
    bezout: Callable[[Any, Any], Iterable[Any]] = lambda a, b: map(int, bezout(a, b)),
    size: Callable[[Any], int] = int,
) -> None:
    """In place, for positive integers or monic polynomials: each pair (a, b) becomes (gcd, lcm).

    That is [[s, t], [-b/g, a/g]] diag(a, b) [[1, -t b/g], [1, s a/g]].
    """
    order = sorted(range(len(diagonal)), key=lambda k: size(diagonal[k]))
    diagonal[:] = [diagonal[k] for k in order]
    for M in (U, Vt):
        M[: len(order)] = M[order]
    for i in range(diagonal.count(1), len(diagonal)):
        for j in range(i + 1, len(diagonal)):
            a, b = diagonal[i], diagonal[j]
            if a != b and b % a:
                g, s, t = bezout(a, b)
                diagonal[i], diagonal[j] = g, a * b // g
                for M, mix in (
                    (U, [s, t, -b // g, a // g]),
                    (Vt, [1, 1, -t * b // g, s * a // g]),
                ):
                    rows = np.fromiter(mix, object).reshape(2, 2) @ M[[i, j]]
                    M[[i, j]] = rows % m if m else rows
