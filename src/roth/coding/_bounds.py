"""What the methods of a search share: the lightest word so far, the clock, and the display."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from .._rings.base import Matrix
from ._code import Code, weight_of


class Bounds:
    """Of one code. A word that is lighter than `upper` has a weight of `lower` or more."""

    def __init__(self, code: Code, rejected: int, listener: Callable[[float], None]) -> None:
        self.code, self.listener = code, listener
        self.lower, self.upper = code.divisor, code.n + 1
        self.word: Matrix | None = None  # of weight `upper`, unless a rival code has set that
        self._rejected = rejected  # the greatest weight at which the caller loses interest

    def offer(self, word: Matrix) -> None:
        if (weight := weight_of(word)) < self.upper:
            self.word, self.upper = word, weight

    def prove(self, lower: int) -> None:
        self.lower = max(self.lower, lower + -lower % self.code.divisor)

    @property
    def heaviest(self) -> int:
        """The greatest weight that a lighter word could have."""
        return self.upper - 1 - (self.upper - 1) % self.code.divisor

    @property
    def enough(self) -> int:
        """A word of this weight or less ends the search."""
        return min(max(self.lower, self._rejected), self.code.n)

    @property
    def is_settled(self) -> bool:
        return self.upper <= self.enough or self.lower > self.heaviest


class Method(ABC):
    """A way to raise the lower bound, step by step. Costs are in cycles (see _plans.py)."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds

    @abstractmethod
    def costs(self, weight: int) -> tuple[float, float]:
        """Of ruling out all words up to this weight, and of the first step towards that."""

    @abstractmethod
    def step(self, weight: int) -> None:
        """That step. It offers the words that it finds, even if it is interrupted."""


class Pace:
    """Turns estimated cycles into seconds, at the rate seen so far."""

    def __init__(self) -> None:
        self.start, self.spent = time.monotonic(), 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.start

    def seconds_left(self, left: float, of_which_done: float) -> float:
        return max(0.0, left - of_which_done) * self.seconds / (self.spent + of_which_done + 1e6)
