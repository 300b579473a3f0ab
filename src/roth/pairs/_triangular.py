"""Theorems 1.1 to 1.3, in the refined forms 2.2 and 3.2, for pairs that reduce to companions.

An eigenvalue a of A and z of Z *match* if a = z, in the additive case, or a z = 1.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, product
from math import prod
from operator import mul
from typing import TypeAlias

from .._api.poly import Poly, coefficient_rows, from_scalars, monomial
from .._arithmetic.scalars import Scalar
from .._errors import HypothesisError, InputError
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._structured.companions import companion_polynomial
from ._reduction import No, to_first_companion

Diagonals: TypeAlias = tuple[Sequence[Scalar], Sequence[Scalar]]


def partner(g: Poly, additive: bool) -> Poly:
    """The monic polynomial whose roots match those of g."""
    return g if additive else from_scalars(g._ring, g.coeffs[::-1]).monic()


class CompanionPair:
    """S^-1 A S and S^-1 Z S are companions; or, if `transposed`, the same for A^T and Z^T."""

    def __init__(self, A: Dense, Z: Dense) -> None:
        self.ring, self.m = A.ring, A.shape[0]
        for transposed, additive in product((False, True), repeat=2):
            pair = (A.T, Z.T) if transposed else (A, Z)
            S = to_first_companion(*pair, additive, transposed)
            if not isinstance(S, No):
                break
        else:
            raise HypothesisError(
                "the theorems decide pairs that reduce to companion matrices, and this one does "
                "not: neither A - Z nor I - A Z is b c^T with a cyclic b or c; companion_forms "
                "gives the reason for each kind"
            )
        self.transposed, self.additive = transposed, additive
        self.S, inverse = S, inverse_of(S)
        f = companion_polynomial(inverse @ pair[0] @ S, 1)
        g = companion_polynomial(inverse @ pair[1] @ S, 1 if self.additive else 3)
        assert f is not None and g is not None
        self.f, self.g = f, g

    @cached_property
    def factors(self) -> tuple[dict[Poly, int], dict[Poly, int]]:
        return dict(self.f.factor()), dict(self.g.factor())

    def _match(self, z: Scalar) -> Scalar | None:
        return z if self.additive else self.ring.reciprocal(z)

    def _johnson_order(self) -> list[tuple[Poly, int, int]]:
        """The factors of f that have a match, with their multiplicities in f and in g.

        Johnson's rule for two machines gives the order that is most likely to fit.
        """
        left, right = self.factors
        matched = {partner(q, self.additive): b for q, b in right.items()}
        jobs = [(p, a, matched[p]) for p, a in left.items() if p in matched]
        return sorted(jobs, key=lambda job: (0, job[1]) if job[1] <= job[2] else (1, -job[2]))

    def obstacle(self, upper: bool) -> No | None:
        """Why there is no form over any extension, from the factors alone."""
        if upper:
            common = self.f.gcd(partner(self.g, self.additive)).degree
            if common < self.m - 1:
                return No(f"only {common} eigenvalues of A match those of Z, and {self.m - 1} must")
            return None
        jobs = [(a, b) for p, a, b in self._johnson_order() for _ in range(p.degree)]
        before, after = 0, sum(b for _, b in jobs)
        for a, b in jobs:
            before += a
            if before + after > self.m + 1:
                return No("in every ordering, an eigenvalue of A comes before its match in Z")
            after -= b
        return None

    def choose_diagonals(self, upper: bool) -> Diagonals:
        """Where there is no obstacle and all the eigenvalues are in the field."""
        alphas, zetas = (
            Counter({self.ring.negative(p.coeffs[0]): e for p, e in side.items()})
            for side in self.factors
        )
        shared = [self.ring.negative(p.coeffs[0]) for p, _, _ in reversed(self._johnson_order())]
        left, right = [], []
        for a in shared:
            z = self._match(a)
            assert z is not None
            counts = (min(alphas[a], zetas[z]),) * 2 if upper else (alphas[a], zetas[z])
            left += [a] * counts[0]
            right += [z] * counts[1]
            alphas[a] -= counts[0]
            zetas[z] -= counts[1]
        left = [*left, *alphas.elements()] if upper else [*alphas.elements(), *left]
        right += zetas.elements()
        return (left[::-1], right[::-1]) if self.transposed else (left, right)

    def transform(self, upper: bool, diagonals: Diagonals) -> Dense | No:
        """The S for these diagonals, by Lemma 3.1 or its analogues."""
        alphas, zetas = (side[:: -1 if self.transposed else 1] for side in diagonals)
        x, m = monomial(self.ring, 1), self.m
        prefixes = list(accumulate((x - a for a in alphas), mul, initial=x**0))
        if prefixes[-1] != self.f or prod((x - z for z in zetas), start=x**0) != self.g:
            raise InputError(
                "diagonals must list the eigenvalues of A, and of Z, with multiplicity"
            )
        matches = [self._match(z) for z in zetas]
        if upper:
            if list(alphas[:-1]) != matches[:-1]:
                return No("the diagonals must match in every place but one end")
            rows = prefixes[:-1]
        else:
            last = {match: k for k, match in enumerate(matches)}
            if any(last.get(a, j) > j for j, a in enumerate(alphas)):
                order = "after" if self.transposed else "before"
                return No(f"in these diagonals an eigenvalue of A comes {order} its match in Z")
            steps = (x - z if self.additive else 1 - x * z for z in zetas[:0:-1])
            suffixes = list(accumulate(steps, mul, initial=x**0))[::-1]
            rows = list(map(mul, prefixes[:-1], suffixes))
            if not self.additive:  # Lemma 3.1 has the factors a - x
                rows[1::2] = [-row for row in rows[1::2]]
        S = self.S @ inverse_of(coefficient_rows(self.ring, rows, m))
        return inverse_of(S).T[:, ::-1] if self.transposed else S
