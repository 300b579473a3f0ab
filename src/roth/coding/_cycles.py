"""The method for checks that form a graph: _kernels/codes/cycles.pyx."""

from __future__ import annotations

from math import inf

import numpy as np

from .._kernels.codes.cycles import CycleSearch
from .._rings.sparse import Sparse
from ._bounds import Bounds, Inner, Method, Slices
from ._jobs import Job
from ._subcodes import supported

ENTRY_COST = 100


def is_graph(H: Sparse) -> bool:
    return H.count <= 2 * H.shape[1] and int(np.bincount(H.j, minlength=1).max()) <= 2


class Cycles(Method):
    """It takes one step, in polynomial time. So it claims to be free, and goes before any other."""

    def __init__(self, bounds: Bounds, H: Sparse) -> None:
        super().__init__(bounds)
        self._H, self._is_usable = H, True

    def costs(self, weight: int) -> tuple[float, float]:
        can_list = self.bounds.enough is not None or self.bounds.lower == self.bounds.lightest
        return (0.0, 0.0) if self._is_usable and can_list else (inf, inf)

    def costs_left(self, weight: int) -> tuple[float, float]:
        return self.costs(weight)

    def _slices(self, weight: int) -> Slices:
        bounds, code, H = self.bounds, self.bounds.code, self._H
        weight = bounds.lightest if bounds.enough is None else bounds.heaviest
        estimate = ENTRY_COST * H.count * min(weight, H.count**0.5)
        arguments = H.T, code.logical_columns, weight, estimate
        job = Job(CycleSearch, code.field, arguments, estimate)
        self.spent += ENTRY_COST * H.count
        if bounds.runner.task_count(job):  # else the checks cannot be scaled
            yield from self._run(job, lambda found: bounds.offer_supports(found, H), weight)
            if not bounds.is_settled:
                bounds.prove(weight + 1)
        self._is_usable = False


def offer_graphlike_word(bounds: Bounds) -> None:
    """The lightest of those whose positions have at most two checks each."""
    H = bounds.code.sparse_checks
    if len(positions := np.flatnonzero(np.diff(H.T.starts) <= 2)):
        part = supported(bounds.code, H, positions)
        inner = Inner(part.code, bounds, part.embed)
        inner.follow()
        if not inner.is_settled:
            Cycles(inner, part.code.sparse_checks).step(inner.heaviest)
