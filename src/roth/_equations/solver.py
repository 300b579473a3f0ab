"""What an equation op(X) = C needs from the algorithm that solves it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from .._errors import LimitError
from .._linalg.systems import Refutation
from .._rings.base import Dense, Ring

Terms: TypeAlias = tuple[tuple[Dense | None, Dense | None], ...]


@dataclass(frozen=True)
class LinearMap:
    """X -> the sum of L X R over the terms, where None stands for an identity matrix."""

    ring: Ring
    terms: Terms
    source: tuple[int, int]
    target: tuple[int, int]

    def __call__(self, X: Dense) -> Dense:
        total = self.ring.zeros(*self.target)
        for L, R in self.terms:
            product = X if L is None else L @ X
            total = total + (product if R is None else product @ R)
        return total

    def adjoint(self, Y: Dense) -> Dense:
        """The G with tr(Y self(X)) = tr(G X), for a Y over the ring's fractions."""
        widened = self.ring.to_fractions
        swapped = tuple((R and widened(R), L and widened(L)) for L, R in self.terms)
        return LinearMap(Y.ring, swapped, Y.shape, (self.source[1], self.source[0]))(Y)

    def is_refuted(self, C: Dense, Y: Dense) -> bool:
        """Whether Y is a certificate that self(X) = C has no solution."""
        ring = self.ring
        return (
            Y.shape == self.target[::-1]
            and ring.is_null(self.adjoint(Y))
            and not ring.is_null(Y.trace_with(ring.to_fractions(C)))
        )

    def kronecker(self) -> Dense:
        """The K with K col(X) = col(self(X))."""
        ring, (m, n) = self.ring, self.source
        shape = self.target[0] * self.target[1], m * n
        if max(shape) > ring.kronecker_limit:
            raise LimitError(
                f"the Kronecker system would be {shape[0]} x {shape[1]}, and the limit over "
                f"{ring.name} is {ring.kronecker_limit} equations or unknowns; use smaller matrices"
            )
        K = ring.zeros(*shape)
        for L, R in self.terms:
            K = K + (R or ring.identity(n)).T.kron(L or ring.identity(m))
        return K


class Solver(ABC):
    """One operator, decomposed once. Its kernel is a direct sum of `size` cyclic modules."""

    @abstractmethod
    def solve(self, C: Dense) -> Dense | Refutation: ...

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def kernel_element(self, coordinates: Dense) -> Dense:
        """The combination of the generators with this row of `size` coefficients."""

    @abstractmethod
    def holds(self) -> bool:
        """Rechecks what `size` rests on."""

    @property
    def orders(self) -> list[int] | None:
        """The sizes of the cyclic modules where they need not be free, else None."""
        return None


class UndoingSolver(Solver):
    """For an operator whose inverse is known."""

    def __init__(self, inverse: LinearMap, check: Callable[[], bool]) -> None:
        self.inverse, self.check = inverse, check

    def solve(self, C: Dense) -> Dense:
        return self.inverse(C)

    @property
    def size(self) -> int:
        return 0

    def kernel_element(self, coordinates: Dense) -> Dense:
        return self.inverse.ring.zeros(*self.inverse.target)

    def holds(self) -> bool:
        return self.check()
