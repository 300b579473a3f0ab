"""A X - X D = C over ZZ and Zmod, avoiding the Kronecker system where that is possible."""

from functools import cached_property

from .._forms.frobenius import characteristic_polynomial
from .._linalg.systems import Refutation
from .._rings.base import Matrix
from .._structured.companions import companion_polynomial
from .blockwise import BlockSolver
from .kronecker import KroneckerSolver
from .removal import remove_upper
from .solver import LinearMap, Solver


def sylvester_map(A: Matrix, B: Matrix) -> LinearMap:
    """X -> A X + X B."""
    shape = A.shape[0], B.shape[0]
    return LinearMap(A.ring, ((A, None), (None, B)), shape, shape)


def difference_solver(A: Matrix, D: Matrix) -> Solver:
    """For A X - X D over any domain."""
    return BlockSolver(A, D) if A.ring.is_field else RingSolver(A, D)


class RingSolver(Solver):
    def __init__(self, A: Matrix, D: Matrix) -> None:
        self.ring, self.A, self.D = A.ring, A, D

    @cached_property
    def _rational(self) -> BlockSolver | None:
        """The solver over the fractions, if the spectra are disjoint."""
        A, D = self.ring.to_fractions(self.A), self.ring.to_fractions(self.D)
        if not A.ring.is_field:
            return None
        common = characteristic_polynomial(A).gcd(characteristic_polynomial(D))
        return None if common.degree else BlockSolver(A, D)

    @cached_property
    def _kronecker(self) -> KroneckerSolver:
        return KroneckerSolver(sylvester_map(self.A, -self.D))

    def solve(self, C: Matrix) -> Matrix | Refutation:
        if companion_polynomial(self.A) and (X := remove_upper(self.D, C)) is not None:
            return X
        if self._rational is None:
            return self._kronecker.solve(C)
        unique = self._rational.solve(self.ring.to_fractions(C))
        assert isinstance(unique, Matrix)
        for place, value in enumerate(unique.scalars()):
            if value.denominator != 1:
                return self._entry_functional(*divmod(place, C.shape[1]))
        return self.ring.matrix(unique.entries())

    def _entry_functional(self, i: int, j: int) -> Refutation:
        """The Y with tr(Y (A X - X D)) = X[i][j]."""
        A, D = self.ring.to_fractions(self.A), self.ring.to_fractions(self.D)
        E = A.ring.zeros(D.shape[0], A.shape[0])
        E.paste(j, i, A.ring.row([-1]))
        Y = BlockSolver(D, A).solve(E)
        assert isinstance(Y, Matrix)
        return Refutation(Y)

    @property
    def size(self) -> int:
        return 0 if self._rational else self._kronecker.size

    @property
    def orders(self) -> list[int] | None:
        return None if self._rational else self._kronecker.orders

    def kernel_element(self, coordinates: Matrix) -> Matrix:
        if self._rational:
            return self.ring.zeros(self.A.shape[0], self.D.shape[0])
        return self._kronecker.kernel_element(coordinates)

    def holds(self) -> bool:
        if self._rational:
            return self._rational.holds() and not self._rational.size
        return self._kronecker.holds()
