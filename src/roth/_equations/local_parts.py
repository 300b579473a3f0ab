"""The sum of M_k X D_k = C, for monomials M_k in commuting matrices, where it is singular.

The space is a direct sum of invariant parts, and the equation falls apart with it. On a part where
the M_k are polynomials in one matrix, it is the equation of Wimmer's section 2. On any other the
algebra is local, so an entry of D is a unit or is nilpotent, and the units are eliminated. What
remains can be any linear matrix equation, as M_k = [[0, N_k], [0, 0]] shows, and is solved as one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np

from .._forms.frobenius import Frobenius, minimal_polynomial
from .._linalg.elimination import inverse_of
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .._sets.parts import Kernels
from .._sets.recipes import Word
from .._sets.spinning import closure
from .kronecker import KroneckerSolver
from .polynomial import pencil_solver
from .solver import LinearMap, Solver

RANDOM_ELEMENTS = 4
CHAINS_AT_ONCE = 32

# The operator with the same exponents, for other commuting matrices and other D_k.
Rebuild = Callable[[Sequence[Dense], Sequence[Dense]], Any]


def _in_powers(form: Frobenius, M: Sequence[Dense], D: Sequence[Dense]) -> list[Dense] | None:
    """The coefficients of the same operator as a polynomial in that matrix, if it is one.

    What commutes with the matrix is known by what it does to the generators of its chains.
    """
    ring, degree = form.ring, form.minimal.degree
    x = form.Q[:, :degree].try_solve(ring.hstack([L @ form.Q[:, :1] for L in M]))
    if x is None:
        return None
    for first in range(1, len(form.starts), CHAINS_AT_ONCE):
        V = form.Q[:, form.starts[first : first + CHAINS_AT_ONCE]]
        images = form.A.chains(V, degree) @ ring.identity(V.shape[1]).kron(x)
        if any(images[:, k :: len(M)] != L @ V for k, L in enumerate(M)):
            return None
    return x.combinations(D)


class _Sum(Solver):
    """The columns of the bases span invariant subspaces, whose sum is direct and is everything."""

    def __init__(
        self, A: Sequence[Dense], bases: list[Dense], solver: Callable[[list[Dense]], Solver]
    ) -> None:
        self.A, self.ring, self.bases = A, A[0].ring, bases
        inverse = inverse_of(self.ring.hstack(bases))
        ends = pairwise(accumulate((V.shape[1] for V in bases), initial=0))
        self.projections = [inverse[a:b, :] for a, b in ends]
        self.parts = [
            solver([P @ (M @ V) for M in A]) for P, V in zip(self.projections, bases, strict=True)
        ]

    def _joined(self, pieces: list[Dense]) -> Dense:
        return self.ring.hstack(self.bases) @ self.ring.vstack(pieces)

    def solve(self, C: Dense) -> Dense | Refutation:
        pieces = []
        for part, P in zip(self.parts, self.projections, strict=True):
            if isinstance(X := part.solve(P @ C), Refutation):
                return Refutation(X.Y @ P)
            pieces.append(X)
        return self._joined(pieces)

    @property
    def size(self) -> int:
        return sum(part.size for part in self.parts)

    def kernel_element(self, coordinates: Dense) -> Dense:
        ends = pairwise(accumulate((part.size for part in self.parts), initial=0))
        pairs = zip(self.parts, ends, strict=True)
        return self._joined([part.kernel_element(coordinates[:, a:b]) for part, (a, b) in pairs])

    def holds(self) -> bool:
        pairs = list(zip(self.projections, self.bases, strict=True))
        return (
            self._joined(self.projections) == self.ring.identity(self.A[0].shape[0])
            and all(M @ V == V @ (P @ (M @ V)) for M in self.A for P, V in pairs)
            and all(part.holds() for part in self.parts)
        )


def _applied_to_many(operator: LinearMap, X: Dense, count: int) -> Dense:
    """Row a count + k of X is row a of the matrix number k, and so in the result."""
    (p, q), r = operator.source, operator.target[1]
    total, wide = X.ring.zeros(p * count, r), X.reshaped(p, count * q)
    for L, R in operator.terms:
        assert L is not None and R is not None
        total = total + (L @ wide).reshaped(p * count, q) @ R
    return total


@dataclass(frozen=True)
class _Complement(LinearMap):
    """Schur's: its own terms, less three maps in a row."""

    detour: tuple[LinearMap, ...]

    def kronecker(self) -> Dense:
        ring, (p, q), r = self.ring, self.source, self.target[1]
        K, units = super().kronecker(), ring.identity(p).reshaped(p * p, 1)
        columns = [ring.zeros(r * p, 0)]
        for i in range(q):
            X = units @ ring.identity(q)[i : i + 1, :]
            for operator in self.detour:
                X = _applied_to_many(operator, X, p)
            columns.append(X.T.reshaped(r * p, p))
        return K - ring.hstack(columns)


class _Eliminated(Solver):
    """For X = (X1, X2) and C = (C1, C2), where the block from X1 to C1 is invertible."""

    def __init__(self, blocks: list[Any], rows: list[int], columns: list[int]) -> None:
        """The rows and columns of D are listed with those of that block first."""
        self.pivot, self.ring = blocks[0], blocks[0]._map.ring
        self.undo, self.across, self.down, last = (
            x._map for x in (self.pivot._inverse, *blocks[1:])
        )
        self.rows, self.columns, self.rank = rows, columns, self.undo.source[1]
        detour = self.down, self.undo, self.across
        self.rest = KroneckerSolver(
            _Complement(self.ring, last.terms, last.source, last.target, detour)
        )

    def _completed(self, C1: Dense, X2: Dense) -> Dense:
        X = self.ring.hstack([self.undo(C1 - self.down(X2)), X2])
        return X[:, np.argsort(self.rows).tolist()]

    def solve(self, C: Dense) -> Dense | Refutation:
        C1, C2 = C[:, self.columns[: self.rank]], C[:, self.columns[self.rank :]]
        found = self.rest.solve(C2 - self.across(self.undo(C1)))
        if isinstance(found, Dense):
            return self._completed(C1, found)
        Y = self.ring.vstack([-self.undo.adjoint(self.across.adjoint(found.Y)), found.Y])
        return Refutation(Y[np.argsort(self.columns).tolist(), :])

    @property
    def size(self) -> int:
        return self.rest.size

    def kernel_element(self, coordinates: Dense) -> Dense:
        X2 = self.rest.kernel_element(coordinates)
        return self._completed(self.ring.zeros(*self.undo.source), X2)

    def holds(self) -> bool:
        return self.pivot._inverse_holds() and self.rest.holds()


def _on_simple_part(A: Sequence[Dense]) -> list[Dense]:
    """Where the algebra is local, the nilpotent elements are zero there, and the units are not."""
    rows = A[0].ring.identity(A[0].shape[0])
    for T in A:
        for p, _ in minimal_polynomial(T).factor()[:1]:
            rows = (rows @ T.polyval(p.coeffs)).left_null_space() @ rows
    return list(map(closure(A, rows[:1, :]).inside, A))


def _whole_blocks(pivots: list[int], size: int) -> list[int]:
    found = set(pivots)
    return [j // size for j in pivots if not j % size and found.issuperset(range(j, j + size))]


def _local_solver(A: Sequence[Dense], D: Sequence[Dense], rebuild: Rebuild) -> Solver:
    residues = rebuild(_on_simple_part(A), D)
    K, size = residues._map.kronecker(), residues.shape[0]
    rows, columns = (_whole_blocks(M.rref()[1], size) for M in (K, K.T))
    if rows and len(rows) == len(columns):
        sides = [
            (chosen, sorted(set(range(count)) - set(chosen)))
            for chosen, count in zip((rows, columns), D[0].shape, strict=True)
        ]
        blocks = [rebuild(A, [M[i, j] for M in D]) for i in sides[0] for j in sides[1]]
        if blocks[0]._inverse is not None:
            return _Eliminated(blocks, *(first + second for first, second in sides))
    return KroneckerSolver(rebuild(A, D)._map)


def _elements(A: Sequence[Dense]) -> Iterator[Dense]:
    rng = np.random.default_rng(1989)
    words = (Word.random(A[0].ring, rng, len(A), k // 2) for k in range(RANDOM_ELEMENTS))
    return chain((word(A) for word in words), A)


def solver_by_parts(A: Sequence[Dense], D: Sequence[Dense], rebuild: Rebuild) -> Solver:
    """Over a field, for a space other than zero."""
    monomials = [L for L, _ in rebuild(A, D)._map.terms]
    for T in _elements(A):
        kernels = Kernels(T.T)
        if (coefficients := _in_powers(kernels.form, monomials, D)) is not None:
            return pencil_solver(T, coefficients)
        if len(factors := kernels.form.minimal.factor()) > 1:
            bases = [kernels.basis(p**e).T for p, e in factors]
            return _Sum(A, bases, lambda part: solver_by_parts(part, D, rebuild))
    return _local_solver(A, D, rebuild)
