"""A X B + C X D = E over a field, when the pencil of A and C, or of B and D, is regular.

Weierstrass's form splits a regular pencil: P A T = diag(I, N) and P C T = diag(J, I). With X = T Y,
the two bands of rows of Y then solve Y B + J Y D = P E and N Y B + Y D = P E, which are equations
of pencils.py. The columns of T are the limits of Wong's two sequences of subspaces. Where some
combination of A and C is invertible, it takes the place of C, and there is only the second band.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from .._kernels.runtime.cutoffs import SHIFTS_TRIED
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .pencils import PencilSolver
from .solver import Solver

Pair = tuple[Dense, Dense]


def _fewest_terms(terms: Sequence[Pair]) -> list[Pair]:
    """The same sum, with independent factors on both sides."""
    for _ in range(2):
        if terms:
            R, pivots = terms[0][0].ring.hstack([L.col() for L, _ in terms]).rref()
            sums = R[: len(pivots), :].combinations([right for _, right in terms])
            terms = [(right, terms[j][0]) for j, right in zip(pivots, sums, strict=True)]
    return list(terms)


def _wong_limit(A: Dense, C: Dense, V: Dense) -> Dense:
    """The limit of the Wong sequence V -> the x with C x in A V, as columns."""
    while True:
        following = ((A @ V).left_null_space() @ C).null_space()
        if following.shape == V.shape:
            return V
        V = following


class TwoTermSolver(Solver):
    """For X -> A X B + C X D, where the first `finite` columns of T belong to the first band."""

    def __init__(self, first: Pair, second: Pair, P: Dense, T: Dense, finite: int) -> None:
        (A, B), (C, D) = first, second
        self.P, self.T, self._A, self._C = P, T, P @ A @ T, P @ C @ T
        self._J, self._N = self._C[:finite, :finite], self._A[finite:, finite:]
        self._bands = [
            (slice(0, finite), PencilSolver(self._J, [B, D])),
            (slice(finite, None), PencilSolver(self._N, [D, B])),
        ]

    def solve(self, C: Dense) -> Dense | Refutation:
        parts = []
        for rows, solver in self._bands:
            Y = solver.solve(self.P[rows, :] @ C)
            if isinstance(Y, Refutation):
                return Refutation(Y.Y @ self.P[rows, :])
            parts.append(Y)
        return self.T @ C.ring.vstack(parts)

    @property
    def size(self) -> int:
        return sum(solver.size for _, solver in self._bands)

    def kernel_element(self, coordinates: Dense) -> Dense:
        (_, first), (_, second) = self._bands
        parts = (
            first.kernel_element(coordinates[:, : first.size]),
            second.kernel_element(coordinates[:, first.size :]),
        )
        return self.T @ self.T.ring.vstack(parts)

    def holds(self) -> bool:
        ring, n = self.T.ring, self.T.shape[0]
        return (
            self.P.rank() == self.T.rank() == n
            and ring.block_diagonal([ring.identity(self._J.shape[0]), self._N]) == self._A
            and ring.block_diagonal([self._J, ring.identity(self._N.shape[0])]) == self._C
            and all(solver.holds() for _, solver in self._bands)
        )


class _Transposed(Solver):
    def __init__(self, solver: Solver) -> None:
        self.solver = solver

    def solve(self, C: Dense) -> Dense | Refutation:
        X = self.solver.solve(C.T)
        return Refutation(X.Y.T) if isinstance(X, Refutation) else X.T

    @property
    def size(self) -> int:
        return self.solver.size

    def kernel_element(self, coordinates: Dense) -> Dense:
        return self.solver.kernel_element(coordinates).T

    def holds(self) -> bool:
        return self.solver.holds()


def _by_left_pencil(terms: Sequence[Pair]) -> Solver | None:
    (A, B), ring, n = terms[0], terms[0][0].ring, terms[0][0].shape[0]
    if A.shape[1] != n:
        return None
    identity = ring.identity(n)
    C, D = terms[1] if terms[1:] else (identity, ring.zeros(*B.shape))
    for c in islice(ring.elements(), SHIFTS_TRIED):
        if (P := (mixed := C + A.scaled(c)).inverse()) is not None:
            return TwoTermSolver((A, B - D.scaled(c)), (mixed, D), P, identity, 0)
    V, W = _wong_limit(A, C, identity), _wong_limit(C, A, identity[:, :0])
    P = ring.hstack([A @ V, C @ W]).inverse() if V.shape[1] + W.shape[1] == n else None
    return None if P is None else TwoTermSolver((A, B), (C, D), P, ring.hstack([V, W]), V.shape[1])


def two_term_solver(terms: Sequence[Pair]) -> Solver | None:
    """None unless the sum comes down to two terms, with a regular pencil on one side."""
    A, B = terms[0]
    fewest = _fewest_terms(terms) or [(A, B.ring.zeros(*B.shape))]
    if len(fewest) > 2:
        return None
    if (solver := _by_left_pencil(fewest)) is not None:
        return solver
    solver = _by_left_pencil([(right.T, left.T) for left, right in fewest])
    return None if solver is None else _Transposed(solver)
