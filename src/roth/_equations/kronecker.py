"""Any linear matrix equation, as one large linear system."""

from .._linalg.elimination import linear_system
from .._linalg.smith import is_saturated
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .solver import LinearMap, Solver


class KroneckerSolver(Solver):
    def __init__(self, operator: LinearMap) -> None:
        self.operator = operator
        self.system = linear_system(operator.kronecker())

    def solve(self, C: Dense) -> Dense | Refutation:
        x = self.system.solve(C.col())
        if isinstance(x, Refutation):
            return Refutation(x.Y.reshaped(C.shape[1], C.shape[0]))
        return x.uncol(*self.operator.source)

    @property
    def size(self) -> int:
        return self.system.null_generators.shape[1]

    @property
    def orders(self) -> list[int] | None:
        return self.system.orders

    def kernel_element(self, coordinates: Dense) -> Dense:
        return (self.system.null_generators @ coordinates.T).uncol(*self.operator.source)

    def holds(self) -> bool:
        K, N = self.system.A, self.system.null_generators
        if not (K @ N).is_zero():
            return False
        if self.orders is not None:
            return True
        is_complete = N.rank() == N.shape[1] if K.ring.is_field else is_saturated(N.T)
        return is_complete and N.shape[1] == K.shape[1] - K.rank()
