"""The rationals."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, chain, pairwise
from typing import Any

import flint
import numpy as np

from .._arithmetic.factoring import Effort
from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Array, Scalar, object_array
from .base import Dense, RawForm
from .characteristic_zero import CharacteristicZero
from .modular.chain_proofs import proved_by_chains
from .modular.determinants import det_and_divisor
from .modular.images import guessed_factors, integer_charpoly, integer_minpoly
from .modular.rational_echelon import reduced_echelon
from .modular.squares import LEAST_DET_SIDE, LEAST_SIDE
from .objects import ObjectMatrix
from .scaled import ScaledMatrix, cleared_rows, reduced


def _in_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """Which they are known to be."""
    if denominator == 1:
        return Fraction(numerator)
    result = Fraction(1, denominator)
    result._numerator = numerator  # type: ignore[attr-defined]  # skips a quadratic gcd
    return result


def _fractions(numerators: list[int], d: int) -> Iterator[Fraction]:
    """With a long denominator it takes one long gcd in all."""
    denominator, product = flint.fmpz(d), flint.fmpz(1)
    if d >> 256:
        for x in filter(None, numerators):
            product = product * x % denominator
    shared = int(product.gcd(denominator)) if d >> 256 else d  # a multiple of each entry's gcd
    for x in numerators:
        common = math.gcd(x, shared) if x else d
        yield _in_lowest_terms(x, d) if common == 1 else _in_lowest_terms(x // common, d // common)


class Rationals(CharacteristicZero):
    name = "QQ"
    is_field = True

    def scalar(self, value: Scalar) -> Scalar:
        return value if type(value) is Fraction else Fraction(value)

    def element(self, value: Scalar) -> Any:
        return flint.fmpq(value.numerator, value.denominator)

    def encode(self, element: Any) -> Scalar:
        numerator, denominator = int(element.p), int(element.q)
        return _in_lowest_terms(numerator, denominator)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.fmpq_poly([self.element(value) for value in coefficients])

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpq_mat(*values.shape, values.ravel().tolist())

    def elements(self) -> Iterator[Scalar]:
        """In Calkin and Wilf's order."""
        yield Fraction(0)
        x = Fraction(1)
        while True:
            yield from (x, -x)
            x = 1 / (2 * (x // 1) + 1 - x)

    def order_of_root(self, p: Any, effort: Effort) -> int | float:
        return (p.denom() == 1 and int(p.numer().is_cyclotomic())) or math.inf

    def elements_of(self, whole: Fractions) -> Array:
        return to_array(flint.fmpq_mat(to_flint(whole.numerators)) / whole.denominator)

    def scalars_of(self, whole: Fractions) -> Array:
        numerators, places = whole.numerators.ravel(), None
        if numerators.dtype != object and len(numerators) > 64:  # each value is converted once
            numerators, places = np.unique(numerators, return_inverse=True)
        found = object_array(_fractions(numerators.tolist(), whole.denominator), numerators.shape)
        return (found if places is None else found[places]).reshape(whole.numerators.shape)

    def small_multiples(self, A: Dense) -> Dense:
        """Integers with no common factor."""
        rows = cleared_rows(A.T)[0].astype(object)
        contents = [math.gcd(*line) or 1 for line in rows.tolist()]
        return ScaledMatrix(self, narrowed(rows // object_array(contents, (len(rows), 1)))).T

    def rref(self, A: ObjectMatrix) -> tuple[Dense, list[int]]:
        if min(A.shape) < LEAST_SIDE:
            return super().rref(A)
        (_, pivots), free, (rest, d) = reduced_echelon(cleared_rows(A)[0])
        R = np.zeros(A.shape, object if d >> 63 else rest.dtype)
        R[range(len(pivots)), pivots], R[: len(pivots), free] = d, rest
        return reduced(self, R, d), pivots

    def det(self, A: ObjectMatrix) -> Scalar:
        if A.shape[0] < LEAST_DET_SIDE and getattr(A, "whole", None) is None:
            return super().det(A)
        numerators, scales = cleared_rows(A)
        return Fraction(det_and_divisor(numerators)[0], math.prod(scales))

    def cleared(self, A: Any) -> Fractions:
        if whole := getattr(A, "whole", None):
            return Fractions(narrowed(whole.numerators), whole.denominator)
        B, scale = self.flint_matrix(A.values).numer_denom()
        return Fractions(narrowed(to_array(B)), int(scale))

    def charpoly(self, A: Dense) -> list[Scalar]:
        B, scale = self.cleared(A)
        return _rescaled(integer_charpoly(B), scale)

    def minpoly(self, A: Dense) -> list[Scalar]:
        B, scale = self.cleared(A)
        return _rescaled(integer_minpoly(B), scale)

    def frobenius(self, A: Dense, transform: bool) -> RawForm:
        (B, scale), n = self.cleared(A), A.shape[0]
        if not n:
            return RawForm([], [], A if transform else None)
        guesses, Q = guessed_factors(B), None
        if len(factors := next(guesses)) > 1 or transform:  # cyclic modulo a prime is a proof
            tried = ([flint.fmpq_poly(f) for f in guess] for guess in chain([factors], guesses))
            proved, Q = proved_by_chains(ScaledMatrix(self, B), tried)
            factors = [list(map(int, f.numer().coeffs())) for f in proved]
        degrees = [len(f) - 1 for f in factors]
        if transform and Q is not None and scale > 1:
            places = pairwise(accumulate(degrees, initial=0))
            powers = [
                flint.fmpq(scale) ** (t - first) for first, end in places for t in range(first, end)
            ]
            Q = ObjectMatrix(self, Q.values / object_array(powers, (n,)))  # type: ignore[attr-defined]
        coefficients = [c for f in factors for c in _rescaled(f, scale)[:-1]]
        return RawForm(degrees, coefficients, Q if transform else None)


def _rescaled(f: list[int], scale: int) -> list[Scalar]:
    """The monic polynomial whose roots are those of f, divided by `scale`."""
    return [Fraction(c, scale ** (len(f) - 1 - i)) for i, c in enumerate(f)]


RATIONALS = Rationals()
