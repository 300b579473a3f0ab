"""Sylvester's and Stein's equations over ZZ, without the Kronecker system.

Solve over QQ, for X0. Let the rows of L be a basis of the integer kernel, and R an integer matrix
with L R = I. An integer solution differs from X0 by some c L, and then c + X0 R is integral. So
there is one exactly when X0 - (X0 R) L is integral. Where an entry of that is not, the entry is an
integer functional of X0 which vanishes on the kernel. The adjoint equation turns that into the
certificate.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import flint
import numpy as np

from .._api.poly import Poly, from_scalars
from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.remainders import exact_quotient, narrowed
from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._forms.frobenius import Frobenius
from .._linalg.saturation import Lattice, candidates
from .._linalg.smith import is_saturated
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .._rings.integers import INTEGERS, integers_of
from .._rings.modular.integer_products import integer_product
from .._rings.rationals import RATIONALS
from .._structured.companions import symmetrizer_of
from .rational import RationalSolver, Scaled, pairing
from .solver import Solver

MOST_RANK = 200  # of a kernel; LLL would take hours beyond
TRIAL_PRIMES_BITS = 16


def _content(M: Any) -> Any:
    return flint.fmpz_poly(M.entries()).content()


def _chain(form: Frobenius, block: int, h: Poly, M: Any) -> list[Any]:
    """Integer columns v, M v, ..., one for each degree of h, where h is the annihilator of v."""
    start, cofactor = form.starts[block], form.factors[block] // h
    v = form.Q[:, start : start + cofactor.degree + 1] @ RATIONALS.row(cofactor.coeffs).T
    chain = [Scaled.of(v).numerators]
    chain[0] /= _content(chain[0])
    while len(chain) < h.degree:
        chain.append(M * chain[-1])
    return [column.entries() for column in chain]


def _simplest(Y: Any, denominator: Any, C: Any) -> Refutation:
    """The certificate Y / denominator, times an integer that leaves one prime, if one is small.

    Whole parts make no difference to a certificate, so they are dropped.
    """
    failing = denominator // denominator.gcd(pairing(Y, C))
    part = min(p for p, _ in failing.factor_smooth(TRIAL_PRIMES_BITS, 0))
    kept = denominator.gcd(flint.fmpz(pow(part, denominator.bit_length(), denominator)))
    return Refutation(Scaled(to_flint(to_array(Y) % kept), kept).matrix())


class IntegerSolver(Solver):
    def __init__(self, A: Dense, D: Dense, stein: bool) -> None:
        self.shape, self.stein = (A.shape[0], D.shape[0]), stein
        self._A, self._D = (to_flint(integers_of(M)) for M in (A, D))
        self.rational = RationalSolver(INTEGERS.to_fractions(A), INTEGERS.to_fractions(D), stein)

    @property
    def size(self) -> int:
        return self.rational.size

    def _kernel_rows(self) -> Iterator[list[Any]]:
        """A rational basis, with no inverse of a transform and so with short entries.

        For a common factor h of two blocks, take chains with A K = K L(h) and W D = L(h)^T W. The
        symmetrizer S has L(h) S = S L(h)^T, so K S W is in the kernel, and so is A times it. For
        Stein's equation the chain of A is reversed, which makes it one of A^-1.
        """
        left, right = self.rational.left, Frobenius(self.rational.right.A.T)
        for i, f in enumerate(left.factors):
            for j, g in enumerate(right.factors):
                own = f.gcd(self.rational._closing(g))
                if own.degree < 1:
                    continue
                h = g.gcd(from_scalars(RATIONALS, own.coeffs[::-1])) if self.stein else own
                K = flint.fmpz_mat(_chain(left, i, own, self._A)[:: -1 if self.stein else 1])
                W = flint.fmpz_mat(_chain(right, j, h, self._D.transpose()))
                X = K.transpose() * Scaled.of(symmetrizer_of(h)).numerators * W
                for _ in range(h.degree):
                    X /= _content(X)
                    yield X.entries()
                    X = self._A * X

    def _is_in_kernel(self, rows: Array) -> bool:
        (m, n), (A, D) = self.shape, (narrowed(to_array(M)) for M in (self._A, self._D))
        X = rows.reshape(-1, m, n).transpose(1, 0, 2).reshape(m, -1)  # side by side
        left = integer_product(A, X).reshape(-1, n)
        other = integer_product(left if self.stein else X.reshape(-1, n), D)
        return np.array_equal(X.reshape(-1, n) if self.stein else left, other)

    @cached_property
    def _lattice(self) -> Lattice:
        if self.size > MOST_RANK:
            raise LimitError(
                f"the kernel has rank {self.size}, and the limit over ZZ is {MOST_RANK} for an "
                f"X of over {INTEGERS.kronecker_limit} entries; over QQ there is none"
            )
        found = candidates(narrowed(np.array(list(self._kernel_rows()), object)))
        return next(lattice for lattice in found if self._is_in_kernel(lattice.basis))

    def _shortened(self, x: Array) -> Array:
        """Less the lattice vector whose coordinates are nearest to those of its projection."""
        L = self._lattice.basis
        gram, products = (to_flint(integer_product(L, M.T)) for M in (L, x))
        weights, scale = gram.solve(products).numer_denom()
        return x - integer_product(
            narrowed((2 * to_array(weights).T + scale) // (2 * scale)), L
        ).astype(object)

    def _refuted(self, entry: int, C: Any) -> Refutation:
        functional = np.zeros(C.nrows() * C.ncols(), object)
        functional[entry] = 1
        if self.size:
            L, P, R = self._lattice
            functional -= integer_product(P, integer_product(R, L[:, entry : entry + 1]))[:, 0]
        adjoint = RationalSolver(self.rational.right.A, self.rational.left.A, self.stein)
        is_solved, Y = adjoint.solve_scaled(Scaled(to_flint(functional.reshape(self.shape).T), 1))
        assert is_solved
        return _simplest(*Y, C)

    def solve(self, C: Dense) -> Dense | Refutation:
        if C.is_zero():
            return INTEGERS.zeros(*self.shape)
        right = to_flint(integers_of(C))
        is_solved, (X, scale) = self.rational.solve_scaled(Scaled(right, 1))
        if not is_solved:
            trace = abs(pairing(X, right))
            return _simplest(X, 2 * trace, right)
        x, d = narrowed(to_array(X).reshape(1, -1)), int(scale)
        has_lattice = self.size > 0 and (self.size <= MOST_RANK or _content(X) % scale != 0)
        if has_lattice:
            L, P, R = self._lattice
            steps = narrowed(integer_product(integer_product(x, P), R).astype(object) % d)
            x = x.astype(object) - integer_product(steps, L)
        if (failing := np.flatnonzero(x.astype(object) % d)).size:
            return self._refuted(int(failing[0]), right)
        x = exact_quotient(x, d)
        return INTEGERS.matrix(
            (self._shortened(narrowed(x)) if has_lattice else x).reshape(self.shape)
        )

    def kernel_element(self, coordinates: Dense) -> Dense:
        if not self.size:
            return INTEGERS.zeros(*self.shape)
        found = integer_product(integers_of(coordinates), self._lattice.basis)
        return INTEGERS.matrix(found.reshape(self.shape))

    def holds(self) -> bool:
        if not self.rational.holds():
            return False
        if not self.size:
            return True
        L = self._lattice.basis
        return len(L) == self.size and self._is_in_kernel(L) and is_saturated(INTEGERS.matrix(L))
