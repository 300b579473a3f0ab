"""Splits the checks of a binary code into sets that only composite positions link.

In a circuit those are the X and the Z detectors, since a Y fault is an X fault and a Z fault. The
split is a guess, on which no proof rests. So columns are compared by their hashes alone.
"""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.sparse import Sparse, column_codes, distinct, row_sums
from ..._symmetry.orbits import merge_classes
from ..bounds import Listener

MOST_SPLITS = 2**24  # that are tried for the columns of one weight
HEAVIEST_SPLIT = 12  # of a column that is split in every way
LARGEST_STRAY = 4  # checks of a class that a boundary has cut off
LARGE_SHARE = 1 / 8  # of the checks; a few odd columns do not join two components so large


def are_known(hashes: Array, known: Array) -> Array:
    """`known` is sorted. Looking them up in their order spares most misses of the cache."""
    order, found = np.argsort(flat := hashes.ravel()), np.zeros(hashes.size, bool)
    found[order] = known[np.searchsorted(known[:-1], flat[order])] == flat[order]
    return found.reshape(hashes.shape)


def _are_unions(codes: Array, is_first: Array, known: Array, weights: set[int]) -> Array:
    """Whether each column, a row of the codes of its checks, is two others that are disjoint.

    The first guess for one of the two is the checks that are marked.
    """

    def is_split(parts: Array, totals: Array) -> Array:
        return are_known(parts, known) & are_known(totals - parts, known)

    totals, w = codes.sum(axis=1), codes.shape[1]
    found = is_split((codes * is_first).sum(axis=1), totals)
    rest = np.flatnonzero(~found)
    if w <= HEAVIEST_SPLIT and 0 < len(rest) << w <= MOST_SPLITS:
        sums, sizes = codes[rest, :1], np.ones(1, np.intp)
        for t in range(1, w):
            sums, sizes = (
                np.hstack([sums, sums + codes[rest, t, None]]),
                np.append(sizes, sizes + 1),
            )
        is_possible = [size in weights and w - size in weights for size in sizes.tolist()]
        found[rest] = is_split(sums[:, is_possible], totals[rest, None]).any(axis=1)
    return found


def _are_large(classes: Array) -> Array:
    return np.bincount(classes, minlength=len(classes)) >= LARGE_SHARE * len(classes)


def _without_bridges(table: Array, classes: Array, unions: int) -> Array:
    """Drops the columns that join two large components, if the unions outnumber them."""
    own = classes[table]
    is_large = _are_large(classes)[own]
    low, high = np.where(is_large, own, len(classes)).min(axis=1), (own * is_large).max(axis=1)
    return table[low >= high] if np.count_nonzero(low < high) < unions else table


def components(H: Sparse, listener: Listener) -> Array:
    """A class for each check. The columns that are not the union of two others link them."""
    columns, codes, classes = H.T, column_codes(H.shape[0]), np.arange(H.shape[0])
    weights = np.diff(columns.starts)
    known = np.sort(row_sums(codes[columns.j], columns.starts)[weights > 0])
    listener()
    present, unions = set(distinct(weights).tolist()) - {0}, 0
    for w in sorted(present - {1}):
        table = columns.j[columns.starts[:-1][weights == w, None] + np.arange(w)]
        is_first = classes[table] == classes[table[:, :1]]
        table, is_first = table[(is_open := ~is_first.all(axis=1))], is_first[is_open]
        if any(w - size in present for size in present):
            listener()
            is_union = _are_unions(codes[table], is_first, known, present)
            unions += int(is_union.sum())
            table = _without_bridges(table[~is_union], classes, unions)
        classes = merge_classes(classes, np.repeat(table[:, 0], w), table.ravel())
        listener()
    return _mended(classes, columns, codes, known, listener)


def _mended(
    classes: Array, columns: Sparse, codes: Array, known: Array, listener: Listener
) -> Array:
    """Joins a small component to another if a column lies across them, and its parts are none.

    At a boundary a column may be a union in some other way, and a check is cut off by chance.
    """
    if _are_large(classes)[classes].all():
        return classes
    starts = distinct(columns.starts)
    owners = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    totals = row_sums(codes[columns.j], starts)
    while len(owners):
        own = classes[columns.j]
        low, high = (pick.reduceat(own, starts[:-1]) for pick in (np.minimum, np.maximum))
        is_low = own == low[owners]
        has_two = (low < high) & np.logical_and.reduceat(
            is_low | (own == high[owners]), starts[:-1]
        )
        parts = row_sums(codes[columns.j] * is_low, starts)
        listener()
        is_split = are_known(parts, known) & are_known(totals - parts, known)
        listener()
        is_large = _are_large(classes)
        if not (is_across := has_two & ~is_split & ~(is_large[low] & is_large[high])).any():
            break
        classes = merge_classes(classes, low[is_across], high[is_across])
    return classes


def with_strays(columns: Sparse, classes: Array, is_kept: Array) -> Array:
    """Marks some more checks: the small classes beside the kept ones that keep those a graph."""
    is_stray = ~is_kept & (np.bincount(classes)[classes] <= LARGEST_STRAY)
    if not is_stray.any():
        return is_kept
    near = columns.picked_rows(distinct(columns.i[is_stray[columns.j]]))
    inside = np.bincount(near.i, is_kept[near.j])[near.i]
    owners, is_chosen = classes[near.j], np.zeros(len(classes), bool)
    is_chosen[owners[is_stray[near.j] & (inside > 0)]] = True
    _, pairs, own = np.unique(near.i * len(classes) + owners, False, True, True)
    is_chosen[owners[inside + own[pairs] > 2]] = False
    together = inside + np.bincount(near.i, is_chosen[owners])[near.i]
    is_chosen[owners[together > 2]] = False
    return is_kept | is_chosen[classes]
