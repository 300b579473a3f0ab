"""Labels a system by its indecomposable summands, so that many equal ones cost no more than one.

The summands are unique. The group is a product of wreath products, one for each class of them.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.symmetry.scalings import Forest
from ..._rings.sparse import Sparse, compact
from .code_spaces import Subspace, as_bytes
from .code_systems import Labelling, System, symmetric_generators
from .repetitions import label_by_repetitions
from .schedule import Effort
from .twins import label_by_twins


def _new_forest(system: System) -> Forest:
    forest = Forest(system.field.arithmetic, system.n * system.width, False)
    if system.width == 2:
        forest.tie(2 * np.arange(system.n), 2 * np.arange(system.n) + 1)
    return forest


def _trees_of_rows(system: System) -> Array:
    """Positions that no given row connects are in different summands."""
    forest = _new_forest(system)
    for A in (Sparse.of(space.given) for space in system.spaces):
        forest.tie(A.j, A.j[A.starts[A.i]])
    return forest.trees[:: system.width]


def _finest_trees(system: System) -> Array:
    forest = _new_forest(system)
    for space in system.spaces:
        ends = {"down": space.smaller.pivots, "across": space.smaller.free}
        system.field.call_kernel(forest.link, space.redundancy, **ends)
    return forest.trees[:: system.width]


def _spread(positions: Array, count: int) -> Array:
    """Replaces each position along the last axis by its coordinates, or by its points."""
    return (count * positions[..., None] + np.arange(count)).reshape(*positions.shape[:-1], -1)


def _split(system: System, trees: Array) -> Iterator[tuple[System, Array]]:
    """Yields each part that is given differently, with a row of positions for each copy of it."""
    columns = [Sparse.of(space.given).T for space in system.spaces]
    sizes, copies = np.bincount(trees)[trees], []
    if system.width == 1:  # A single position is known by which matrices are zero there.
        kinds = sum((np.diff(A.starts) > 0) << i for i, A in enumerate(columns))
        copies = [np.flatnonzero((sizes == 1) & (kinds == i)) for i in range(2 ** len(columns))]
        copies = [positions[:, None] for positions in copies if len(positions)]
    order = np.argsort(trees, kind="stable")
    order = order[sizes[order] * system.width > 1]
    ends = np.flatnonzero(np.diff(trees[order], append=-1)) + 1
    copies += [positions[None] for positions in np.split(order, ends)[:-1]]
    parts: dict[tuple[bytes, ...], tuple[list[Sparse], list[Array]]] = {}
    for positions in copies:
        matrices = []
        for A in (A.picked_rows(_spread(positions[0], system.width)) for A in columns):
            rows, places = np.unique(A.j, return_inverse=True)
            matrices.append(Sparse((A.shape[0], len(rows)), A.i, places, A.values))
        key = tuple(A.starts.tobytes() + A.j.tobytes() + as_bytes(A.values) for A in matrices)
        parts.setdefault((b"%d" % len(positions[0]), *key), (matrices, []))[1].append(positions)
    for matrices, places_of_copies in parts.values():
        pairs = zip(matrices, system.spaces, strict=True)
        spaces = [Subspace(compact(A.T), old.is_check, old.is_scaled) for A, old in pairs]
        yield System(spaces, system.is_quantum, system.alphabet), np.concatenate(places_of_copies)


def _summands(system: System) -> Iterator[tuple[System, Array]]:
    """Sparse rows are tried first, since the whole may be too large for a dense basis."""
    is_sparse = any(isinstance(space.given, Sparse) for space in system.spaces)
    if is_sparse and (trees := _trees_of_rows(system)).min() < trees.max():
        for part, copies in _split(system, trees):
            for summand, places in _summands(part):
                yield summand, copies[:, places].reshape(-1, summand.n)
    elif (trees := _finest_trees(system)).min() < trees.max():
        yield from _split(system, trees)
    else:
        yield system, np.arange(system.n)[None]


def label(system: System, effort: Effort) -> Labelling:
    """With an alphabet, the order is a regular one."""
    classes: dict[bytes, tuple[list[Array], int, list[Array]]] = {}
    for summand, copies in _summands(system) if system.n else ():
        if system.alphabet:
            found = label_by_repetitions(summand, system.alphabet, effort)
        else:
            found = label_by_twins(summand, effort)
        if summand is system:
            return found
        points = _spread(copies, system.points_each)
        own = [points[0][generator] for generator in found.generators]
        known = classes.setdefault(summand.form(found.order).key, (own, found.size, []))
        known[2].append(points[:, found.order])
    orders, generators, size = [np.arange(0)], [], 1
    for _, (own, own_size, blocks) in sorted(classes.items()):
        orders.append((copies := np.concatenate(blocks)).ravel())
        generators += own + symmetric_generators(copies)
        size *= own_size ** len(copies) * factorial(len(copies))
    return Labelling(np.concatenate(orders), generators, size)
