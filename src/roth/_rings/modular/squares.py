"""An invertible integer matrix: its solutions, and the determinant that follows from one of them.

That is as in Abbott, Bronstein and Mulders, "Fast deterministic computation of determinants of
dense matrices". The denominator of a solution of A x = b divides the largest invariant factor, and
for a random b it is most of the determinant. Only the cofactor, which a bound on the determinant
limits, needs determinants modulo primes. If instead the denominator is short, elimination modulo
the denominator of the whole inverse gives all the invariant factors.
"""

from __future__ import annotations

from functools import cached_property
from math import isqrt, prod

import flint
import numpy as np

from ..._arithmetic.lattices import to_array, to_flint
from ..._arithmetic.lifting import Fractions
from ..._arithmetic.remainders import exact_quotient, from_residues, narrowed
from ..._arithmetic.scalars import Array
from .dixon import SPREAD, Dixon, is_short
from .hadamard import det_bound
from .modular_hermite import KERNEL_BITS, SHORT_BITS, hermite_modulo
from .moduli import fields, images

LEAST_SIDE = 10  # below it python-flint solves faster
LEAST_LONG_SIDE = 30  # the same, for few right sides and entries past a word
LEAST_DET_SIDE = 32  # and below this, it has the determinant sooner
BITS_FOR_A_WORD = 150  # Elimination modulo a word costs as much as primes of so many bits.
BITS_FOR_WORDS = 1500  # Modulo w words, it costs w^2 times these.


def random_column(n: int) -> Array:
    return np.random.default_rng(1982).integers(-SPREAD, SPREAD + 1, (n, 1))


def lowest_terms(fractions: Fractions) -> Fractions:
    (X, d), common = fractions, flint.fmpz(fractions.denominator)
    for x in X.flat:
        if (common := common.gcd(int(x))) == 1:
            break
    return Fractions(exact_quotient(X, int(common)), d // int(common))


class Square:
    """A square integer matrix to solve with. `like` is as long as the longest right side."""

    def __init__(self, A: Array, like: Array | None = None, tries: int = 8) -> None:
        self.A, like = narrowed(A), A[:0] if like is None else like.T
        self._like, self._tries = like, tries

    @cached_property
    def _dixon(self) -> Dixon | None:
        n, is_thin = len(self.A), len(self._like) < len(self.A)
        if n < LEAST_SIDE or (n < LEAST_LONG_SIDE and is_thin and not is_short(self.A)):
            return None
        return Dixon.of(self.A.T, self._like, self._tries)

    @property
    def is_seen_invertible(self) -> bool:
        """Whether it is invertible modulo a prime. Only then may the other methods be called."""
        return self._dixon is not None

    def solve(self, B: Array) -> Fractions:
        """The X with A X = B. The denominator may have a factor to spare."""
        if not B.size:
            return Fractions(np.zeros(B.shape, np.int64), 1)
        if self._dixon:
            X, d = self._dixon.solve(narrowed(B.T))
            return Fractions(X.T, d)
        X, d = to_flint(self.A).solve(to_flint(B)).numer_denom()
        return Fractions(narrowed(to_array(X)), int(d))

    @cached_property
    def probe(self) -> Fractions:
        """Solves for a random column. The denominator divides the largest invariant factor."""
        return lowest_terms(self.solve(random_column(len(self.A))))

    def exponent(self, bits: int = SHORT_BITS) -> int | None:
        """An m > 2 of at most so many bits for which m A^-1 is integral, if the probe has one."""
        if self.probe.denominator >> bits:
            return None
        identity = np.eye(len(self.A), dtype=np.int64)
        m = self._dixon.denominator(identity) if self._dixon else self.solve(identity).denominator
        return None if m >> bits else m if m > 2 else 4

    @cached_property
    def det(self) -> int:
        if len(self.A) < LEAST_DET_SIDE and is_short(self.A):
            return int(to_flint(self.A).det())
        divisor, bound = self.probe.denominator, det_bound(self.A)
        bits = (most := bound // divisor).bit_length()
        words = max(isqrt(bits // BITS_FOR_WORDS), bits >= BITS_FOR_A_WORD)
        if words and (m := self.exponent(min(SHORT_BITS * words, KERNEL_BITS))):
            divisor, most = prod(np.diagonal(hermite_modulo(self.A, m)).tolist()), 1
        residues, primes, modulus = [], [], 1
        supply = (x for x in fields(16 if most < 2**40_000 else 23) if divisor % x.order)
        for field, M in images(self.A, supply):
            primes.append(p := field.order)
            residues.append(np.array([M.det() * pow(divisor % p, -1, p) % p]))
            if (modulus := modulus * p) > 2 * most:
                break
        return from_residues(residues, primes)[0] * divisor
