"""A X - X D = C and X - A X D = C over QQ, from modular images.

A and D are decomposed once, over QQ. Modulo a prime, the images of those transforms and factors
give the image of one fixed solution, or of one fixed certificate. One random combination of its
entries is watched until it looks like a fraction; then all are lifted, and checked exactly. A
fraction is still recognised when a few residues are wrong, so unlucky primes only cost time.
"""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Any, NamedTuple

import flint
import numpy as np

from .._arithmetic.lattices import times, to_flint
from .._arithmetic.remainders import Remainders, small_fraction
from .._arithmetic.scalars import Array
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .._rings.prime_fields import WordPrimeField
from .._rings.rationals import RATIONALS, OverOneDenominator
from .._rings.reductions import Digits, fields, from_residues
from .blockwise import BlockSolver

LEAST_UNKNOWNS = 64  # below, the kernels on Python objects are faster


class Scaled(NamedTuple):
    """A rational matrix: python-flint's integer matrix, over a positive integer."""

    numerators: Any
    denominator: Any

    @classmethod
    def of(cls, A: Any) -> Scaled:
        return cls(*RATIONALS.flint_matrix(A.values).numer_denom())

    def matrix(self) -> Dense:
        return OverOneDenominator(RATIONALS, *self)


def pairing(Y: Any, C: Any) -> Any:
    """tr(Y C), for python-flint's integer matrices."""
    return sum(y * c for y, c in zip(Y.entries(), C.transpose().entries(), strict=True))


class _Reducible:
    def __init__(self, A: Scaled) -> None:
        self._digits, self._denominator = Digits(A.numerators), int(A.denominator)

    def image(self, field: WordPrimeField) -> Dense | None:
        p = field.order
        if not self._denominator % p:
            return None
        return field.matrix(self._digits.modulo(p, pow(self._denominator % p, -1, p)))


class _Lifting:
    """Of a rational matrix from its residues. `hint` may be a multiple of its denominators."""

    def __init__(self, shape: tuple[int, int], hint: int) -> None:
        self._residues: list[Array] = []
        self._primes: list[int] = []
        self._hint, self._due, self._has_settled = hint, 1, False
        self._weights = np.random.default_rng(1981).integers(1, 2**8, shape)
        self._probe, self._cleared = Remainders(1), Remainders(1)  # the second is times the hint

    def add(self, residues: Array, p: int) -> Scaled | None:
        """A guess: when the hint seems to clear the probe, and now and then by Euclid's steps."""
        self._residues.append(residues.astype(np.uint32))
        self._primes.append(p)
        probe = int((residues * self._weights % p).sum())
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

    def _lifted(self, denominator: int) -> Scaled | None:
        """The combination may have lost a small factor of the denominator."""
        pairs, modulus = zip(self._residues, self._primes, strict=True), self._probe.modulus
        values = from_residues(
            [x.astype(np.int64) * (denominator % p) % p for x, p in pairs], self._primes
        )
        extra = 1
        for value in values.flat:
            if abs(value).bit_length() + 24 > modulus.bit_length():
                if not (found := small_fraction(int(value) * extra, modulus)):
                    return None
                extra *= found[1]
        if extra > 1:
            values = (values * extra + modulus // 2) % modulus - modulus // 2
        return Scaled(to_flint(values), flint.fmpz(denominator * extra))


class RationalSolver(BlockSolver):
    @cached_property
    def _fixed(self) -> list[_Reducible]:
        return [_Reducible(Scaled.of(M)) for M in (self.left.Q, self.right.Q, *self._coefficients)]

    @cached_property
    def _resultant(self) -> int:
        """Of the minimal polynomials. It clears the denominators of an invertible operator."""
        f, g = self.left.minimal, self._closing(self.right.minimal)
        return abs(int(f._flint.numer().resultant(g._flint.numer()))) or 1

    def _image(self, field: WordPrimeField, C: _Reducible) -> Dense | Refutation | None:
        images = [M for part in (*self._fixed, C) if (M := part.image(field)) is not None]
        if len(images) < 5:
            return None
        left, right, f, g, c = images
        left_inverse, right_inverse = left.inverse(), right.inverse()
        if left_inverse is None or right_inverse is None:
            return None
        solved, X = self.solve_pairs((left_inverse @ c @ right).T, f, g)
        return left @ X.T @ right_inverse if solved else Refutation(right @ X @ left_inverse)

    def applied(self, A: Scaled, D: Scaled, X: Any) -> Any:
        """The operator of A and D, times both their denominators."""
        if self.stein:
            return X * (A.denominator * D.denominator) - times(times(A.numerators, X), D.numerators)
        return times(A.numerators, X) * D.denominator - times(X, D.numerators) * A.denominator

    def solve_scaled(self, C: Scaled) -> tuple[bool, Scaled]:
        """Whether there is a solution; and one, or a certificate."""
        A, D, reducible = Scaled.of(self.left.A), Scaled.of(self.right.A), _Reducible(C)
        shape = C.numerators.nrows(), C.numerators.ncols()
        solution = _Lifting(shape, self._resultant * int(C.denominator))
        certificate = _Lifting(shape[::-1], 1)
        for field in fields(31):
            found = self._image(field, reducible)
            if isinstance(found, Dense) and (
                X := solution.add(found.entries(np.int64), field.order)
            ):
                scale = X.denominator * A.denominator * D.denominator
                if self.applied(A, D, X.numerators) * C.denominator == C.numerators * scale:
                    return True, X
            if isinstance(found, Refutation) and self.size:
                Y = certificate.add(found.Y.entries(np.int64), field.order)
                if (
                    Y
                    and self.applied(D, A, Y.numerators).is_zero()
                    and pairing(Y.numerators, C.numerators)
                ):
                    return False, Y
        raise AssertionError("the primes never end")

    def solve(self, C: Dense) -> Dense | Refutation:
        if prod(C.shape) < LEAST_UNKNOWNS:
            return super().solve(C)
        is_solved, found = self.solve_scaled(Scaled.of(C))
        return found.matrix() if is_solved else Refutation(found.matrix())


def block_solver(A: Dense, D: Dense, stein: bool = False) -> BlockSolver:
    """Over any field."""
    return (RationalSolver if A.ring is RATIONALS else BlockSolver)(A, D, stein)
