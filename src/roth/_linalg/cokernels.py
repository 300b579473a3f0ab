"""Splits the cokernel of an invertible integer matrix B into parts with coprime orders.

The cokernel is the group of the integer vectors modulo the rows of B, and has the order |det B|.
Its dual consists of the columns B^-1 b modulo 1. For a random b such a column is called a probe. At
a prime that divides r invariant factors, a few more than r probes generate the dual. That shows in
the order of the group that they generate, which is then the determinant's at that prime.

So one probe settles most primes, and each further round of more probes settles those of a higher
rank. A prime of high rank leaves little room for a long exponent. Hence what is left soon has a
short one, and elimination modulo that ends the job. The work is about that of one elimination and a
few solutions, whatever the invariant factors are.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from math import gcd, prod
from typing import Generic, NamedTuple, TypeVar

import flint
import numpy as np

from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Array
from .._rings.modular.dixon import SPREAD
from .._rings.modular.integer_products import integer_product
from .._rings.modular.modular_hermite import KERNEL_BITS, SHORT_BITS, smith_modulo
from .._rings.modular.squares import Square

FIRST_PROBES, GROWTH = 12, 3  # after the single one
SPARE_ROWS = 8  # of a projection of the probes, which then keeps their group as a rule
HIGH_RANK = 8  # Probes for so small a share of the rows cost as much as a long elimination.
OFTEN_MISSED = 2**4 * 3**2 * 5 * 7  # by the denominator of a probe

Eliminated = TypeVar("Eliminated")


class Probed(NamedTuple):
    """At the primes of the modulus, the columns over it generate the dual."""

    columns: Array
    modulus: int
    factors: list[int]  # the last invariant factors, at those primes


class Cokernel(NamedTuple, Generic[Eliminated]):
    probed: list[Probed]
    eliminated: Eliminated | None  # at the other primes, if there are any


def prime_to(d: int, other: int) -> int:
    """The largest such divisor of d."""
    rest, common = flint.fmpz(d), flint.fmpz(other)
    while (common := rest.gcd(common * common)) > 1:
        rest //= common
    return int(rest)


def above_two(m: int) -> int:
    """The kernels have no Euclid's steps modulo 2."""
    return 4 if m == 2 else m


def _orders(X: Array, d: int, rng: np.random.Generator) -> list[int]:
    """The invariant factors of the group that the columns of X / d generate, or of a quotient."""
    n, k = X.shape
    if k + SPARE_ROWS < n:
        X = integer_product(rng.integers(-SPREAD, SPREAD + 1, (k + SPARE_ROWS, n)), X)
    return [d // gcd(d, x) for x in reversed(smith_modulo(X, above_two(d)))]


def split_cokernel(
    square: Square,
    solve: Callable[[Array], Fractions],
    eliminate: Callable[[int], tuple[int, Eliminated]],
) -> Cokernel[Eliminated]:
    """`solve` gives B^-1 times some columns, perhaps with further rows that follow from those.

    `eliminate` takes a modulus m. It gives the order of the cokernel modulo m, and any result.
    """
    r, rest, probed = len(square.A), abs(square.det), list[Probed]()
    for turn in count():
        if rest == 1:
            return Cokernel(probed, None)
        rng, k = np.random.default_rng(turn), FIRST_PROBES * GROWTH ** (turn - 1) if turn else 1
        if turn:
            weights = np.eye(r, dtype=np.int64) if k >= r else rng.integers(-SPREAD, SPREAD, (r, k))
            X, d = solve(weights)
        else:
            X, d = square.probe
        # The primes that are settled drop out, if the columns are taken over the rest of d alone.
        d //= prime_to(d, rest)
        factors = _orders(X, d, rng) if turn and d > 1 else [d]
        if (settled := prime_to(d, rest // prod(factors))) > 1:
            factors = [gcd(x, settled) for x in factors]
            probed.append(Probed(narrowed(X.astype(object) % settled), settled, factors))
            rest //= prod(factors)
        m = gcd(rest, d // settled * OFTEN_MISSED) if rest >> SHORT_BITS // 2 else rest
        for _ in range(2):  # The second modulus is sure to be enough.
            if rest == 1 or m >> (KERNEL_BITS if HIGH_RANK * k >= r else SHORT_BITS):
                break
            order, result = eliminate(m) if m > 1 else (1, None)
            if order == rest:
                return Cokernel(probed, result)
            m = gcd(rest, m * (rest // order))
    raise AssertionError("the turns never end")
