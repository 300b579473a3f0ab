"""One X with A_i X - X D_i = C_i for all i, or a certificate, over a field.

X must solve the same equation for any word in the [[A_i, C_i], [0, D_i]]. From one solution of that
it differs by a map that commutes with the word, so the seeds have few possible images, as in
_sets/relations.py. A certificate is a list of Y_i for which the sum of tr(Y_i (A_i X - X D_i -
C_i)) is a nonzero constant. A sketch with no solution gives one that is constant on the candidates.
The edges of the trees take its dependence on X back to the seeds, and the word's equation removes
that.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._linalg.systems import FieldSystem, Refutation
from .._rings.base import Dense
from .._sets.homs import homs, is_map, lifted_basis
from .._sets.map_spaces import Homs
from .._sets.presentation import Presentation, present
from .._sets.relations import Relations
from .._structured.matrices import upper_block
from .rational import block_solver
from .solver import Solver


def _residuals(A: Sequence[Dense], D: Sequence[Dense], C: Sequence[Dense], X: Dense) -> list[Dense]:
    return [c - a @ X + X @ d for a, d, c in zip(A, D, C, strict=True)]


def is_solution(A: Sequence[Dense], D: Sequence[Dense], C: Sequence[Dense], X: Dense) -> bool:
    return all(E.is_zero() for E in _residuals(A, D, C, X))


def is_certificate(
    A: Sequence[Dense], D: Sequence[Dense], C: Sequence[Dense], Y: Sequence[Dense]
) -> bool:
    ring, (m, n) = C[0].ring, C[0].shape
    if len(Y) != len(C) or any(y.shape != (n, m) for y in Y):
        return False
    adjoint = sum((y @ a - d @ y for y, a, d in zip(Y, A, D, strict=True)), ring.zeros(n, m))
    return adjoint.is_zero() and not ring.hstack(Y).trace_with(ring.vstack(C)).is_zero()


def _from_seeds(
    system: Relations, C: Sequence[Dense], rng: np.random.Generator
) -> Dense | list[Dense]:
    """A map F of the candidates with A_i F - F B_i = C_i; or the Y_i^T that refute them all."""
    ring, n = system.ring, system.n
    parts = zip(system.trees, system.rows, strict=True)
    start = ring.vstack(
        [tree.replay(system.B, ring.zeros(1, n), [c[a:b, :] for c in C]) for tree, (a, b) in parts]
    )
    C = _residuals(system.A, system.B, C, start)
    F, K = ring.zeros(*start.shape), ring.zeros(system.unknowns, 0)
    weights = [ring.zeros(0, system.m) for _ in C]
    while not is_solution(system.A, system.B, C, F):
        more = system.random_rows(rng, system.unknowns + 1)
        weights = list(map(ring.vstack, zip(weights, more, strict=True)))
        K, side = ring.hstack([K, system.sketch(more)]), ring.hstack(weights) @ ring.vstack(C)
        x = FieldSystem(K.T).solve(side.reshaped(K.shape[1], 1))
        if isinstance(x, Refutation):
            return [W.T @ x.Y.reshaped(*side.shape) for W in weights]
        F = system.maps(x.T)
    return start + F


def _back_to_seeds(system: Relations, U: list[Dense]) -> Dense:
    """Changes the U_i = Y_i^T in place, so that only the seeds count. Gives the gradient there."""
    transposed = [B.T for B in system.B]
    terms = (A.T @ u - u @ B for A, B, u in zip(system.A, transposed, U, strict=True))
    G, columns = sum(terms, system.ring.zeros(system.m, system.n)), range(system.n)
    for tree, (top, _) in zip(system.trees, system.rows, strict=True):
        for i, parents, children in reversed(list(tree.edges(top))):
            moved, up = G[children.tolist(), :], parents.tolist()
            U[i].put(up, columns, U[i][up, :] - moved)
            G.put(up, columns, G[up, :] + moved @ transposed[i])
            G.put(children.tolist(), columns, system.ring.zeros(*moved.shape))
    return G


class SetSolver(Solver):
    """A right-hand side has the C_i one below another. A certificate has the Y_i side by side."""

    def __init__(self, A: Sequence[Dense], D: Sequence[Dense]) -> None:
        self.A, self.D, self.ring = A, D, A[0].ring

    @cached_property
    def _homs(self) -> Homs:
        return homs(self.A, self.D, np.random.default_rng(1952))

    @cached_property
    def _source(self) -> Presentation:
        return present(self.A, self.D, np.random.default_rng(1952))

    def _extensions(self, C: Sequence[Dense]) -> list[Dense]:
        return list(map(upper_block, self.A, C, self.D))

    def _lifted(self, C: Sequence[Dense]) -> Dense | None:
        """In characteristic 0. X is a solution just when [I, X] is a map into the extension."""
        (m, n), rng = C[0].shape, np.random.default_rng(1952)
        if (basis := lifted_basis(self.A, self._extensions(C), rng)) is None:
            return None
        left = np.add.outer(np.arange(m) * (m + n), np.arange(m)).ravel().tolist()
        x = basis[:, left].T.try_solve(self.ring.identity(m).reshaped(m * m, 1))
        return x and (x.T @ basis).reshaped(m, m + n)[:, m:]

    def solve_all(self, C: Sequence[Dense]) -> Dense | list[Dense]:
        """The solution, or the certificate."""
        ring, A, D, (m, n) = self.ring, self.A, self.D, C[0].shape
        if all(c.is_zero() for c in C):
            return ring.zeros(m, n)
        if ring.order is None and (X := self._lifted(C)) is not None:
            return X
        source, rng = self._source, np.random.default_rng(1981)
        word = source.word
        first = block_solver(word(A), word(D)).solve(word(self._extensions(C))[:m, m:])
        if isinstance(first, Refutation):
            return word.pulled_back(first.Y, A, D)
        left, F = [source.basis @ c for c in _residuals(A, D, C, first)], ring.zeros(m, n)
        for seeds, rows in source.summands:
            trees, candidates = [x.tree for x in seeds], [x.candidates for x in seeds]
            system = Relations([M[rows, rows] for M in source.actions], D, trees, candidates)
            found = _from_seeds(system, [c[rows, :] for c in left], rng)
            if isinstance(found, list):
                T = source.basis[rows, :]
                Y = block_solver(word(D), word(A)).solve(_back_to_seeds(system, found).T @ T)
                assert isinstance(Y, Dense)
                return [U.T @ T + y for U, y in zip(found, word.pulled_back(Y, A, D), strict=True)]
            F.put(rows, range(n), found)
        return first + source.inverse @ F

    def solve(self, C: Dense) -> Dense | Refutation:
        m = self.A[0].shape[0]
        found = self.solve_all([C[i * m : (i + 1) * m, :] for i in range(len(self.A))])
        return found if isinstance(found, Dense) else Refutation(self.ring.hstack(found))

    @property
    def size(self) -> int:
        return self._homs.dimension

    def kernel_element(self, coordinates: Dense) -> Dense:
        return self._homs.element(coordinates)

    def holds(self) -> bool:
        """Other random choices must find the same dimension."""
        rng = np.random.default_rng(2008)
        X = self.kernel_element(self.ring.random(rng, 1, self.size))
        return is_map(self.A, self.D, X) and homs(self.A, self.D, rng).dimension == self.size


def set_solver(A: Sequence[Dense], D: Sequence[Dense]) -> Solver:
    return SetSolver(A, D) if len(A) > 1 else block_solver(A[0], D[0])


def solve_together(
    A: Sequence[Dense], D: Sequence[Dense], C: Sequence[Dense]
) -> Dense | list[Dense]:
    """The solution, or the certificate."""
    if len(A) > 1:
        return SetSolver(A, D).solve_all(C)
    found = block_solver(A[0], D[0]).solve(C[0])
    return found if isinstance(found, Dense) else [found.Y]
