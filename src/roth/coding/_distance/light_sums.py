"""Light checks and light trivial words of a binary code, beyond those that were given.

They say nothing new about the code. But a further check cuts fractional solutions off a linear
programme, and a further trivial word rules out more supports.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, distinct, ones_at, ranges, row_hashes

MOST_GROWTH = 3  # of the number of rows
MOST_TRIALS = 2**17  # sums that are weighed
MOST_PAIRS = 2**21
PAIR_COST = 1000

Support = frozenset[int]


def with_light_sums(A: Sparse) -> Sparse:
    """A's rows, and then sums of them that are about as light.

    Where rows overlap much, as the local checks of a Tanner code do, a sum of three may be as light
    as each. It adds one row at a time, and goes on from a sum that is at most a third heavier.
    """
    overlaps = A.numbers(np.int64) @ A.T.numbers(np.int64)
    is_close = (overlaps.i != overlaps.j) & (3 * overlaps.values >= np.diff(A.starts)[overlaps.i])
    if not (is_close & (overlaps.values > 1)).any():
        return A
    rows = [frozenset(row.tolist()) for row in np.split(A.j, A.starts[1:-1])]
    rows_at = defaultdict[int, list[Support]](list)
    for row in rows:
        for j in row:
            rows_at[j].append(row)
    waiting, seen, light, trials = list(rows), {Support(), *rows}, list[Support](), 0
    for word in waiting:
        for row in dict.fromkeys(row for j in sorted(word) for row in rows_at[j]):
            trials += 1
            if 3 * len(total := word ^ row) <= 4 * len(row) and total not in seen:
                seen.add(total)
                waiting.append(total)
                if 9 * len(total) <= 10 * len(row):
                    light.append(total)
                for j in total if len(total) <= len(row) else ():
                    rows_at[j].append(total)
        if trials > MOST_TRIALS or len(rows) + len(light) > MOST_GROWTH * len(rows):
            return A
    i = np.repeat(np.arange(len(light)), list(map(len, light)))
    j = np.array([j for word in light for j in sorted(word)], np.intp)
    sums = ones_at(A.ring, (len(light), A.shape[1]), i, j)
    return Sparse.stacked([A, sums]) if light else A


def shortest_trivial_words(H: Sparse, labels: Dense, tolls: Array) -> tuple[Sparse, float]:
    """Words of weight 3 or 4 with no label, and the cost of finding them.

    A circuit has many, since a fault often does what two others do together. The columns, and the
    pairs of them that share a check, are sorted by their sums. Each makes a word with the cheapest
    that has the same sum.
    """
    n, later = H.shape[1], H.starts[H.i + 1] - np.arange(H.count) - 1
    if not labels.shape[1] or later.sum() > MOST_PAIRS:
        return H.picked_rows(np.arange(0)), 0
    columns = Sparse.stacked([H, labels.T]).T
    pairs = distinct(np.repeat(H.j, later) * n + H.j[ranges(np.arange(H.count) + 1, later)])
    # A single column is a pair with the position n, whose column is zero.
    a, b = np.append(np.arange(n), pairs // n), np.append(np.full(n, n), pairs % n)
    hashes, tolls = np.append(row_hashes(columns), np.uint64(0)), np.append(tolls, 0)
    order = np.lexsort((tolls[a] + tolls[b], sums := hashes[a] ^ hashes[b]))
    cheapest = order[np.searchsorted(sums[order], sums[order])]
    table = np.stack([a[order], b[order], a[cheapest], b[cheapest]], 1)[order != cheapest]
    table = np.unique(np.sort(table, axis=1), axis=0)
    i, t = np.nonzero((table < n) & (np.diff(table, axis=1) > 0).all(axis=1, keepdims=True))
    words = ones_at(H.ring, (len(table), n), i, table[i, t])
    return words.picked_rows(np.setdiff1d(i, (words @ columns).i)), PAIR_COST * len(a)
