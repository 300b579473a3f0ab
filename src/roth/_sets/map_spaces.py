"""What a space of maps between two modules can be asked, and the space that lists its basis."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from .._rings.base import Dense
from .relations import random_row


class Homs(ABC):
    @property
    @abstractmethod
    def dimension(self) -> int:
        """It is certain: no other X exists, and each one of the basis was checked."""

    @abstractmethod
    def element(self, coordinates: Dense) -> Dense: ...

    @abstractmethod
    def is_onto(self) -> bool:
        """Whether the images of all the maps span the whole space."""

    @abstractmethod
    def random(self, spread: int = 0) -> Dense:
        """It may cost much less than the dimension does. `spread` is as for `random_row`."""


class ListedHoms(Homs):
    """Each row of the basis is one map, read row by row."""

    def __init__(self, basis: Dense, shape: tuple[int, int], rng: np.random.Generator) -> None:
        self._basis, self._shape, self._rng = basis, shape, rng

    @property
    def dimension(self) -> int:
        return self._basis.shape[0]

    def element(self, coordinates: Dense) -> Dense:
        return (coordinates @ self._basis).reshaped(*self._shape)

    def is_onto(self) -> bool:
        m, n = self._shape
        return self._basis.reshaped(self.dimension * m, n).rank() == n

    def random(self, spread: int = 0) -> Dense:
        return self.element(random_row(self._basis.ring, self._rng, self.dimension, spread))

    def basis(self) -> Iterator[Dense]:
        return (self._basis[k : k + 1, :].reshaped(*self._shape) for k in range(self.dimension))
