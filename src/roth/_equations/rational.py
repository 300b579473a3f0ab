"""A X - X D = C and X - A X D = C over QQ, from modular images.

A and D are decomposed once, over QQ. Modulo a prime, the images of those transforms and factors
give the image of one fixed solution, or of one fixed certificate. Those are lifted, and checked
exactly, so unlucky primes only cost time.
"""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Any, NamedTuple

import flint
import numpy as np

from .._arithmetic.lattices import times, to_array, to_flint
from .._arithmetic.lifting import Guess
from .._arithmetic.remainders import Images, narrowed
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .._rings.modular.moduli import fields
from .._rings.prime_fields import WordPrimeField
from .._rings.rationals import RATIONALS
from .._rings.scaled import ScaledMatrix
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
        return ScaledMatrix(RATIONALS, narrowed(to_array(self.numerators)), int(self.denominator))


def pairing(Y: Any, C: Any) -> Any:
    """tr(Y C), for python-flint's integer matrices."""
    return sum(y * c for y, c in zip(Y.entries(), C.transpose().entries(), strict=True))


class _ModularImages:
    """A rational matrix modulo one prime after another."""

    def __init__(self, A: Scaled) -> None:
        self._images, self._denominator = Images(to_array(A.numerators)), int(A.denominator)

    def image(self, field: WordPrimeField) -> Dense | None:
        """The matrix over this field; None if the prime divides its denominator."""
        p = field.order
        if not self._denominator % p:
            return None
        return field.matrix(self._images.modulo(p)).scaled(pow(self._denominator % p, -1, p))


def _reconstructed(guess: Guess, image: Dense) -> Scaled | None:
    """Adds one more image, and gives the rational matrix that those so far suggest, if any."""
    found = guess.add(image.entries(np.int64), image.ring.characteristic)
    return found and Scaled(to_flint(found.numerators), flint.fmpz(found.denominator))


class RationalSolver(BlockSolver):
    @cached_property
    def _fixed(self) -> list[_ModularImages]:
        """What every right-hand side shares: both transforms, and both lists of factors."""
        return [
            _ModularImages(Scaled.of(M)) for M in (self.left.Q, self.right.Q, *self._coefficients)
        ]

    @cached_property
    def _resultant(self) -> int:
        """The resultant of the minimal polynomials.

        It clears the denominators of the operator's inverse, if there is one.
        """
        f, g = self.left.minimal, self._closing(self.right.minimal)
        return abs(int(f._flint.numer().resultant(g._flint.numer()))) or 1

    def _image(self, field: WordPrimeField, C: _ModularImages) -> Dense | Refutation | None:
        """The solution or the certificate modulo one prime; None if the prime is unlucky."""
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
        A, D, images = Scaled.of(self.left.A), Scaled.of(self.right.A), _ModularImages(C)
        solution, certificate = Guess(self._resultant * int(C.denominator)), Guess()
        for field in fields(31):
            found = self._image(field, images)
            if isinstance(found, Dense) and (X := _reconstructed(solution, found)):
                scale = X.denominator * A.denominator * D.denominator
                if self.applied(A, D, X.numerators) * C.denominator == C.numerators * scale:
                    return True, X
            if isinstance(found, Refutation) and self.size:
                Y = _reconstructed(certificate, found.Y)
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
