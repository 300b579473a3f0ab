"""Sparse elimination over a finite field: which of its stages a matrix takes.

Large connected blocks are taken apart. Peeling alone suits a random sparse matrix, whose core is
small. Where it would set many rows aside, as in small blocks and bands, pivots of little fill come
first, and what they leave is peeled. Costs are counted in terms of a dense product.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from ..._arithmetic.scalars import Scalar
from ..._kernels.sparse.storage import product_of
from ..._rings.base import Dense
from ..._rings.sparse import DENSEST, MOST_DENSE_ENTRIES, SMALLEST, Sparse, check_nonzeros
from ..pivoting import DensePivots, PivotedSystem, Pivots, is_odd_order, others
from .components import BlockPivots, ConnectedBlocks
from .peeling import SUBSTITUTION_COST, Peeled, PeeledPivots, strips
from .unit_pivots import Factored, FactoredPivots, elimination_of, sparse_null_rows

SETUP_STEPS = 60  # for each entry, to set up an elimination with fill and to sort what it leaves
TRIAL_SHARE = 1 / 8  # of the cost of the best other way, that such an elimination may spend
RANDOM_SHARE = 1 / 16  # of the rows set aside; below, that elimination seldom gains
BLOCK_ENTRIES = 500  # on average, from which connected blocks are eliminated one by one

Plan: TypeAlias = "Peeled | tuple[Factored, Peeled | None] | None"  # None is dense


def _step_cost(A: Sparse) -> float:
    """The cost of one product in an elimination with fill."""
    return max(8, 3200 / A.ring.arithmetic.bits)


def _is_sparse(A: Sparse) -> bool:
    densest = DENSEST / 8 if A.ring.order == 2 else DENSEST  # bits are packed
    return A.shape[0] * A.shape[1] >= SMALLEST and not A.is_denser_than(densest)


def _without_fill(A: Sparse) -> tuple[Peeled | None, float]:
    """Returns the peeled matrix, or None if dense elimination is faster, and the cost."""
    m, n = A.shape
    dense_cost = m * n * min(m, n) / 3 if m * n <= MOST_DENSE_ENTRIES else np.inf
    if _is_sparse(A) and (peeled := Peeled(A)).cost < dense_cost:
        return peeled, peeled.cost
    return None, dense_cost


def _plan(A: Sparse) -> Plan:
    peeled, cost = _without_fill(A)
    steps = cost / _step_cost(A)
    looks_random = peeled is not None and len(peeled.aside) < RANDOM_SHARE * A.shape[0]
    if not _is_sparse(A) or steps < SETUP_STEPS * A.count * (20 if looks_random else 1):
        return peeled
    elimination = elimination_of(A)
    elimination.run(TRIAL_SHARE * steps + 20 * A.count, 5 * A.count + 2**20, 1 / _step_cost(A))
    factored = Factored(A, elimination)
    core, core_cost = _without_fill(factored.core)
    return (factored, core) if core_cost < cost else peeled


def _large_blocks(A: Sparse) -> ConnectedBlocks | None:
    if A.count < 12 * max(A.shape) or not _is_sparse(A):
        return None
    blocks = ConnectedBlocks(A)
    return blocks if 1 < blocks.count <= A.count / BLOCK_ENTRIES else None


def sparse_pivots(A: Sparse) -> Pivots | None:
    """Returns the pivots of A, or None if dense elimination would be faster."""
    if blocks := _large_blocks(A):
        return BlockPivots(
            [(i, j, sparse_pivots(B) or DensePivots(B.dense())) for i, j, B in blocks]
        )
    plan = _plan(A)
    if not isinstance(plan, tuple):
        return PeeledPivots(plan) if plan else None
    factored, core = plan
    return FactoredPivots(
        factored, PeeledPivots(core) if core else DensePivots(factored.core.dense())
    )


def sparse_rank(A: Sparse) -> int:
    if blocks := _large_blocks(A):
        return sum(sparse_rank(B) for _, _, B in blocks)
    plan, count = _plan(A), 0
    if isinstance(plan, tuple):
        A, count, plan = plan[0].core, len(plan[0].rows), plan[1]
    return count + (len(PeeledPivots(plan).rows) if plan else A.dense().rank())


def _signed_product(factors: Dense, is_odd: bool) -> Scalar:
    (value,) = factors.ring.call_kernel(product_of, factors).scalars()
    return factors.ring.negative(value) if is_odd else value


def sparse_det(A: Sparse) -> Scalar:
    if blocks := list(_large_blocks(A) or ()):
        if sum(min(B.shape) for _, _, B in blocks) < A.shape[0]:
            return 0
        return _signed_product(
            A.ring.row([sparse_det(B) for _, _, B in blocks]), is_odd_order(blocks)
        )
    if not isinstance(plan := _plan(A), tuple):
        return plan.det() if plan else A.dense().det()
    factored, core = plan
    if not (sign := factored.sign):
        return 0
    last = A.ring.row([core.det() if core else factored.core.dense().det()])
    return _signed_product(A.ring.hstack([factored.diagonal.values, last]), sign < 0)


def sparse_null_space(A: Sparse, pivots: Pivots) -> Sparse:
    """Finds the kernel by an elimination, or by one substitution for each column if faster."""
    free, entries = others(pivots.columns, A.shape[1]), A.count + A.shape[1]
    is_empty = np.diff(A.T.starts)[free] == 0
    steps = 4 * SUBSTITUTION_COST * entries * np.count_nonzero(~is_empty) / _step_cost(A)
    if steps >= SETUP_STEPS * entries:
        found = sparse_null_rows(A, pivots, TRIAL_SHARE * steps + 20 * entries)
        if found is not None:
            return found.T
    system, count = PivotedSystem(A, pivots, free[~is_empty]), 0
    blocks = [Sparse.identity(A.ring, A.shape[1]).picked_rows(free[is_empty])]
    for strip in strips(A, len(system.free)):
        blocks.append(Sparse.of(system.null_columns(*strip)).T)
        check_nonzeros(count := count + blocks[-1].count)
    return Sparse.stacked(blocks).picked_rows(np.argsort(np.append(free[is_empty], system.free))).T
