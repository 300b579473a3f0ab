"""A better basis of the detectors, for a model that was written in a poor one.

A generator may compare each round with the first, or write the product of two checks. That hides
the sectors and the graphs. Adding one detector to another undoes it, and lightens the faults.
"""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.sparse import Sparse, binary_sum, ones_at
from ..bounds import Listener

MOST_TERMS = 2**28  # of the product that gives the overlaps
TERMS_AT_ONCE = 2**21
SAMPLE = 256  # checks, which show whether there is much to gain
MOST_PASSES = 40
LEAST_SHARE = 0.07  # of the loss. A smaller gain is an accident of a boundary, and may mix sectors.
SURE_SHARE = 0.5  # The clearest additions go first, since a doubtful one may hide them.
LEAST_GAIN = 0.02  # of the entries. A good basis of checks can often lose a few at its boundaries.


def _best_additions(H: Sparse, rows: Array, listener: Listener) -> tuple[Array, Array, Array]:
    """Those of the checks to which another is best added, those others, and the gain over the loss.

    The aim is a low sum of the squares of the column weights. A column of weight w gains 2 w - 1 if
    it has both checks, and loses 2 w + 1 if it has only the other. The other is lighter, or as
    light and earlier, so all the additions together can be undone.
    """
    m, w = H.shape[0], np.diff(H.T.starts)[H.j]
    losses, ranks = np.bincount(H.i, 2 * w + 1, m), np.diff(H.starts) * m + np.arange(m)
    weighted, counting, found = H.with_values(4 * w).picked_rows(rows), H.T.numbers(np.int64), []
    for some in np.array_split(
        np.arange(len(rows)), 1 + weighted.values.sum() // 4 // TERMS_AT_ONCE
    ):
        overlaps = weighted.picked_rows(some) @ counting
        i, j = rows[some[overlaps.i]], overlaps.j
        is_useful = (overlaps.values > (1 + LEAST_SHARE) * losses[j]) & (ranks[j] < ranks[i])
        found.append(np.stack([i, j, overlaps.values])[:, is_useful])
        listener()
    i, j, gains = np.hstack(found)
    order = np.lexsort((losses[j] - gains, i))
    best = order[np.unique(i[order], return_index=True)[1]]
    return i[best], j[best], gains[best] / losses[j[best]] - 1


def sparser_basis(H: Sparse, listener: Listener) -> Sparse | None:
    """The map to new checks that span the same space, unless they lose too few entries."""
    m, count, sizes = H.shape[0], H.count, np.diff(H.starts)
    if (np.diff(H.T.starts) ** 2).sum() > MOST_TERMS:
        return None
    sample = np.sort(np.random.default_rng(0).permutation(m)[:SAMPLE])
    _, j, shares = _best_additions(H, sample, listener)
    if sizes[j] @ shares <= LEAST_GAIN / 2 * sizes[sample].sum():
        return None
    merging = Sparse.identity(H.ring, m)
    for _ in range(MOST_PASSES):
        i, j, shares = _best_additions(H, np.arange(m), listener)
        if not len(sure := np.flatnonzero(shares > SURE_SHARE * shares.max(initial=0))):
            break
        sums = ones_at(H.ring, (m, m), i[sure], j[sure])
        H, merging = (binary_sum(A, sums @ A) for A in (H, merging))
    is_better = H.count < (1 - LEAST_GAIN) * count
    return merging.picked_rows(np.flatnonzero(np.diff(H.starts))) if is_better else None
