"""The method for sparse checks: _kernels/codes/clusters.pyx, for one weight after another."""

from __future__ import annotations

from math import exp, inf, log

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.codes.clusters import ClusterSearch
from .._rings.base import Matrix
from ._bounds import Bounds, Method
from ._code import Code, dual_of
from ._plans import CALL_COST

HEAVIEST_ROWS, HEAVIEST_COLUMNS = 48, 16  # on average
MOST_DERIVED_ENTRIES = 2**22  # of a check matrix that is made only to see whether it is sparse


def sparse_checks(code: Code) -> Matrix | None:
    H = code.given_checks
    if H is None and (code.n - code.k) * code.n <= MOST_DERIVED_ENTRIES:
        H = code.dual_generator
    if H is None:
        return None
    most = min(HEAVIEST_ROWS * H.shape[0], HEAVIEST_COLUMNS * code.n)
    return H if 0 < np.count_nonzero(H.entries()) <= most else None


class Clusters(Method):
    """A word has an image that starts at the first position of the first orbit that it meets."""

    def __init__(self, bounds: Bounds, orbits: Array, H: Matrix) -> None:
        super().__init__(bounds)
        code, self._checks = bounds.code, H.shape[0]
        self._order = np.argsort(orbits, kind="stable")
        self._starts = np.flatnonzero(np.diff(orbits[self._order], prepend=-1)).tolist()
        tests = H if code.logicals is None else code.field.vstack([H, code.logicals])
        self._columns = tests.T[self._order.tolist(), :]
        entries = int(np.count_nonzero(H.entries()))
        branches = max(entries / H.shape[0] - 1, 2)
        self._growth = 0.5 * log(branches)  # of the cost's logarithm, with the weight
        self._measured = [(1, 12 * branches * (entries / code.n + 1) * len(self._starts))]

    @property
    def _next_weight(self) -> int:
        """The cost is learnt in small steps, even where they prove nothing new."""
        return min(self.bounds.lower, self._measured[-1][0] + 2)

    def _cost(self, weight: int) -> float:
        known, cost = self._measured[-1]
        exponent = self._growth * (weight - known)
        return 2 * CALL_COST + cost * exp(exponent) if exponent < 100 else inf

    def costs(self, weight: int) -> tuple[float, float]:
        weights = range(self.bounds.lower, weight + 1, self.bounds.code.divisor)
        return sum(map(self._cost, weights)), self._cost(self._next_weight)

    def step(self, weight: int) -> None:
        field, weight = self.bounds.code.field, self._next_weight
        search = field.call_kernel(
            lambda columns: ClusterSearch(
                columns, self._checks, self._starts, weight, self._cost(weight)
            ),
            self._columns,
        )
        try:
            search.search(self.bounds.listener)
        finally:
            if (support := search.found()) is not None:
                self.bounds.offer(self._word_on(support))
        if support is None:
            self.bounds.prove(weight + 1)
            self._learn(weight, search.effort)

    def _learn(self, weight: int, cost: float) -> None:
        """From two weights back, since odd and even weights may behave differently."""
        earlier = [pair for pair in self._measured[1:] if pair[0] <= weight - 2]
        if earlier:
            self._growth = max(0.2, log(cost / earlier[-1][1]) / (weight - earlier[-1][0]))
        self._measured.append((weight, cost))

    def _word_on(self, support: list[int]) -> Matrix:
        code, columns = self.bounds.code, self._columns[support, :]
        words = dual_of(columns[:, : self._checks].T)
        if code.logicals is not None:
            counts = (words @ columns[:, self._checks :]).entries().astype(bool).any(axis=1)
            words = words[np.flatnonzero(counts).tolist(), :]
        values = np.zeros((1, code.n), code.field.storage)
        values[0, self._order[support]] = words.entries()[0]
        return code.field.matrix(values)
