"""Labels a system by a smaller one, with one position for each class of interchangeable ones.

Two positions can be exchanged in a space if their columns are equal in it, or in its dual. Where
scalars are allowed, multiples count as equal. The space is then known from what is left when the
class becomes one position: any of its columns in the first case, and their sum in the second. So
the group is that of the smaller system, with a symmetric group on each class.
"""

from __future__ import annotations

from collections import Counter
from math import factorial, prod

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, compact, ranges
from .._row_operations import row_classes
from .code_spaces import Subspace
from .code_systems import Labelling, System, first_of_each_orbit, symmetric_generators
from .schedule import Effort, label_by_evidence


def _equal_columns(A: Dense, own: Array, units: Array, is_scaled: bool) -> tuple[Array, Dense]:
    """Numbers the classes of columns, which are A's rows at `own` and unit vectors at `units`.

    Also returns the first entries of A's rows.
    """
    firsts, singles, leads = row_classes(A, is_scaled)
    classes = np.arange(len(own) + len(units))
    classes[own] = own[firsts]
    if singles.max(initial=-1) >= 0:
        is_unit = (singles >= 0) & (is_scaled | (leads.entries()[0] == 1))
        classes[own[is_unit]] = units[singles[is_unit]]
    return classes, leads


class _Repeats:
    """The classes of one space. Those of its smaller side come before those of the other."""

    def __init__(self, space: Subspace) -> None:
        A, pivots, free = space.redundancy, space.smaller.pivots, space.smaller.free
        parallel, own_leads = _equal_columns(A.T, free, pivots, space.is_scaled)
        series, other_leads = _equal_columns(-A, pivots, free, space.is_scaled)
        self.is_parallel = np.bincount(parallel)[parallel] > 1
        self.classes = np.where(self.is_parallel, parallel, space.n + series)
        self._space, self._leads = space, [(other_leads, pivots), (own_leads, free)]

    def reduced(self, classes: Array, firsts: Array) -> Subspace:
        space, field, positions = self._space, self._space.field, np.arange(self._space.n)
        is_other_given = space.is_dual_smaller != space.is_check
        factors = field.ones(1, space.n)
        if space.is_scaled:  # The given side's dual has columns that are these multiples of one.
            leads, places = self._leads[is_other_given]
            factors.put([0], places.tolist(), leads)
        kept = np.flatnonzero((self.is_parallel == is_other_given) | (firsts[classes] == positions))
        merging = Sparse((space.n, len(firsts)), kept, classes[kept], factors.picked_columns(kept))
        return Subspace(compact(space.given @ merging), space.is_check, space.is_scaled)


def label_by_twins(system: System, effort: Effort) -> Labelling:
    if system.is_scaled and len(system.spaces) > 1:  # Their twins are left to the search.
        return label_by_evidence(system, effort)
    repeats = []
    for space in system.spaces:
        repeats.append(_Repeats(space))
        if np.bincount(repeats[-1].classes).max() == 1:
            return label_by_evidence(system, effort)
    colours = system.colours.astype(np.intp)
    marks = np.stack([colours, *(x.classes for x in repeats)], 1)
    _, firsts, classes, sizes = np.unique(marks, True, True, True, axis=0)
    if len(firsts) == system.n:
        return label_by_evidence(system, effort)
    kinds = np.stack([colours[firsts], sizes, *(x.is_parallel[firsts] for x in repeats)], 1)
    colours = np.unique(kinds, return_inverse=True, axis=0)[1].ravel().astype(np.uint64)
    spaces = [x.reduced(classes.ravel(), firsts) for x in repeats]
    found = label_by_twins(System(spaces, system.is_quantum, None, colours), effort)
    members, starts = np.argsort(classes.ravel(), kind="stable"), np.cumsum(sizes) - sizes

    def lifted(chosen: Array) -> Array:
        return members[ranges(starts[chosen], sizes[chosen])]

    generators = [np.stack(list(map(lifted, moves.T)), 1) for moves in found.generators]
    for chosen in first_of_each_orbit(found.generators, sizes > 1):
        generators += symmetric_generators(lifted(chosen[None])[:, None])
    size = prod(factorial(m) ** count for m, count in Counter(sizes.tolist()).items())
    return Labelling(lifted(found.order), generators, found.size * size)
