"""A better basis of the detectors, for a model that was written in a poor one.

A generator may compare each round with the first, or write the product of two checks. That hides
the sectors and the graphs. Adding one detector to another undoes it, and lightens the faults.
"""

from __future__ import annotations

import numpy as np

from ...._rings.sparse import Sparse, binary_sum, ones_at
from ..bounds import Listener

MOST_TERMS = 2**28  # of the product that gives the overlaps
TERMS_AT_ONCE = 2**21
FIRST_PASSES, MOST_PASSES = 3, 40  # It gives up if the first gain next to nothing.
SURE_SHARE = 0.5  # The clearest additions go first, since a doubtful one may hide them.


def _additions(H: Sparse, listener: Listener) -> Sparse:
    """For each check, perhaps another whose addition lowers the sum of squares of column weights.

    A column of weight w gains 2 w - 1 if it has both, and loses 2 w + 1 if it has only the other.
    The other is lighter, or as light and earlier, so all the additions together can be undone.
    """
    m, w = H.shape[0], np.diff(H.T.starts)[H.j]
    losses, ranks = np.bincount(H.i, 2 * w + 1, m), np.diff(H.starts) * m + np.arange(m)
    weighted, counting, found = H.with_values(4 * w), H.T.numbers(np.int64), []
    for rows in np.array_split(np.arange(m), 1 + w.sum() // TERMS_AT_ONCE):
        overlaps = weighted.picked_rows(rows) @ counting
        i, j = rows[overlaps.i], overlaps.j
        is_useful = (overlaps.values > losses[j]) & (ranks[j] < ranks[i])
        found.append(np.stack([i, j, overlaps.values])[:, is_useful])
        listener()
    i, j, gains = np.hstack(found)
    gains, shares = gains - losses[j], gains / losses[j] - 1
    useful = np.flatnonzero(shares > SURE_SHARE * shares.max(initial=0))
    order = useful[np.lexsort((-gains[useful], i[useful]))]
    best = order[np.unique(i[order], return_index=True)[1]]
    return ones_at(H.ring, (m, m), i[best], j[best])


def sparser_basis(H: Sparse, least_gain: float, listener: Listener) -> Sparse | None:
    """The map to new checks that span the same space, unless they lose too few entries."""
    merging, count = Sparse.identity(H.ring, H.shape[0]), H.count
    for passes in range(MOST_PASSES):
        if (np.diff(H.T.starts) ** 2).sum() > MOST_TERMS or not (
            sums := _additions(H, listener)
        ).count:
            break
        if passes == FIRST_PASSES and (1 - least_gain / 4) * count < H.count:
            break
        H, merging = (binary_sum(A, sums @ A) for A in (H, merging))
        listener()
    is_better = H.count < (1 - least_gain) * count
    return merging.picked_rows(np.flatnonzero(np.diff(H.starts))) if is_better else None
