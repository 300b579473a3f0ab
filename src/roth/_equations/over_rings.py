"""Chooses the solver of A X - X D = C or X - A X D = C, by the domain and the size."""

from functools import cached_property

from .._linalg.systems import Refutation
from .._rings.base import Dense
from .._rings.integers import INTEGERS
from .._structured.companions import companion_polynomial
from .integral import IntegerSolver
from .kronecker import KroneckerSolver
from .rational import block_solver
from .removal import remove_upper
from .solver import LinearMap, Solver

FEW_UNKNOWNS = 64  # up to here the Kronecker system over ZZ is as fast
LARGE_KERNEL_SHARE = 5  # and it is faster if one in so many unknowns is free


def sylvester_map(A: Dense, B: Dense) -> LinearMap:
    """X -> A X + X B."""
    shape = A.shape[0], B.shape[0]
    return LinearMap(A.ring, ((A, None), (None, B)), shape, shape)


def stein_map(A: Dense, B: Dense) -> LinearMap:
    """X -> X - A X B."""
    shape = A.shape[0], B.shape[0]
    return LinearMap(A.ring, ((None, None), (-A, B)), shape, shape)


def difference_solver(A: Dense, D: Dense, stein: bool = False) -> Solver:
    return block_solver(A, D, stein) if A.ring.is_field else RingSolver(A, D, stein)


class RingSolver(Solver):
    """Over ZZ, Zmod and F[x]. Nothing is decomposed while the removal rule gives the solutions."""

    def __init__(self, A: Dense, D: Dense, stein: bool) -> None:
        self.A, self.D, self.stein = A, D, stein

    @cached_property
    def _general(self) -> Solver:
        A, D, unknowns = self.A, self.D, self.A.shape[0] * self.D.shape[0]
        if A.ring is INTEGERS and unknowns > FEW_UNKNOWNS:
            solver = IntegerSolver(A, D, self.stein)
            if unknowns > min(A.ring.kronecker_limit, LARGE_KERNEL_SHARE * solver.size):
                return solver
        return KroneckerSolver(stein_map(A, D) if self.stein else sylvester_map(A, -D))

    def solve(self, C: Dense) -> Dense | Refutation:
        is_companion = not self.stein and companion_polynomial(self.A)
        X = remove_upper(self.D, C) if is_companion else None
        return self._general.solve(C) if X is None else X

    @property
    def size(self) -> int:
        return self._general.size

    @property
    def orders(self) -> list[int] | None:
        return self._general.orders

    def kernel_element(self, coordinates: Dense) -> Dense:
        return self._general.kernel_element(coordinates)

    def holds(self) -> bool:
        return self._general.holds()
