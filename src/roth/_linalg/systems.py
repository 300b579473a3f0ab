"""Linear systems A X = B: a solution or a refutation, and the kernel."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._rings.base import Dense


@dataclass(frozen=True)
class Refutation:
    """The certificate Y of an equation op(X) = C that has no solution."""

    Y: Dense


class System(ABC):
    def __init__(self, A: Dense) -> None:
        self.A = A

    @abstractmethod
    def solve(self, B: Dense) -> Dense | Refutation: ...

    def inverse(self) -> Dense | None:
        """The inverse of a square A, or None."""
        X = self.solve(self.A.ring.identity(self.A.shape[0]))
        return X if isinstance(X, Dense) else None

    @property
    @abstractmethod
    def null_generators(self) -> Dense:
        """Columns whose cyclic modules sum directly to the kernel."""

    @property
    def orders(self) -> list[int] | None:
        """The sizes of those modules where they need not be free, else None."""
        return None


def refutation(y: Dense, column: int, width: int) -> Refutation:
    """The Y that applies the row y to one of the `width` columns of B."""
    Y = y.ring.zeros(width, y.shape[1])
    Y.paste(column, 0, y)
    return Refutation(Y)


class FieldSystem(System):
    def solve(self, B: Dense) -> Dense | Refutation:
        X = self.A.try_solve(B)
        if X is not None:
            return X
        left = self.A.left_null_space()
        i, j = np.argwhere((left @ B).entries())[0].tolist()
        return refutation(left[[i], :], j, B.shape[1])

    @cached_property
    def null_generators(self) -> Dense:
        return self.A.null_space()
