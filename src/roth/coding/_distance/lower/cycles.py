"""The method for checks that form a graph: _kernels/codes/cycles.pyx."""

from __future__ import annotations

from math import inf
from typing import Self

import numpy as np

from ...._kernels.codes.cycles import CycleSearch
from ...._rings.sparse import Sparse
from ..._proofs.steps import Step
from ..._running.jobs import Job
from ..bounds import Bounds
from ..method import Facts, Method, Slices
from .clusters import clusters_of_errors

ENTRY_COST = 100


def is_graph(H: Sparse) -> bool:
    return H.count <= 2 * H.shape[1] and int(np.bincount(H.j, minlength=1).max()) <= 2


class Cycles(Method):
    """Finds a shortest cycle in polynomial time. It claims to be free, and so goes first."""

    def __init__(self, bounds: Bounds, H: Sparse) -> None:
        super().__init__(bounds)
        self._H, self._is_usable = H, True

    @classmethod
    def applies_at_once(cls, facts: Facts) -> bool:
        return facts.graph is not None

    @classmethod
    def set_up(cls, facts: Facts, variant: int | None) -> Self:
        assert facts.graph is not None
        return cls(facts.bounds, facts.graph)

    def leads(self, weight: int) -> bool:
        return not self.costs(weight)[0]

    def costs(self, weight: int) -> tuple[float, float]:
        can_list = self.bounds.stop_weight is not None or self.bounds.lower == self.bounds.lightest
        return (0.0, 0.0) if self._is_usable and can_list else (inf, inf)

    def costs_left(self, weight: int) -> tuple[float, float]:
        return self.costs(weight)

    def proof(self, most: int) -> Step:
        if self.bounds.code.stands_for_pairs:
            return clusters_of_errors(self.bounds)
        return self.bounds.on_checks(self._H, Step("cycles"))

    def _slices(self, weight: int) -> Slices:
        bounds, code, H = self.bounds, self.bounds.code, self._H
        weight = bounds.lightest if bounds.stop_weight is None else bounds.heaviest
        estimate = ENTRY_COST * H.count * min(weight, H.count**0.5)
        arguments = H.T, code.logical_columns, weight, estimate
        job = Job(CycleSearch, code.field, arguments, estimate)
        self.spent += ENTRY_COST * H.count
        if bounds.runner.task_count(job):  # else the checks cannot be scaled
            yield from self._run(job, lambda found: bounds.offer_supports(found, H), weight)
            if not bounds.is_settled:
                self._prove(weight + 1)
        self._is_usable = False
