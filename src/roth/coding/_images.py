"""Easier problems, from linear maps of the syndromes of a binary code with logical operators.

Drop some checks, and add others together. A word that counts stays one, of the same weight. Equal
columns then merge, which can only make it lighter. So the distance of any such image is a lower
bound. The maps are guesses, and a bad one only gives a weak bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.scalars import Array
from .._rings.base import Matrix
from .._rings.sparse import Sparse, as_indices, nonzero_rows, picked_rows, spread_rows
from ._code import Code
from ._graph_symmetry import row_sums
from ._spaces import distinct
from ._symmetry import merged

MOST_SECTORS = 8  # further components share these, and are split by the search in each
MOST_SPLITS = 2**24  # that are tried for the columns of one weight
LEAST_SAVING = 0.2  # of the columns, for an image to be worth a search


class Image(NamedTuple):
    code: Code
    places: Array  # of each position in the image; its length for one that vanishes


def _codes(count: int) -> Array:
    """A column's hash is the sum of those of its checks."""
    return np.random.default_rng(0).integers(2**63, size=count, dtype=np.uint64)


def first_equals(A: Sparse) -> Array:
    """For each binary row, an equal one: the first, unless two hashes collide."""
    hashes = row_sums(_codes(A.shape[1])[A.j], A.starts)
    _, firsts, classes = np.unique(hashes, return_index=True, return_inverse=True)
    own, weights = np.arange(A.shape[0]), np.diff(A.starts)
    equals = np.where(weights[firsts[classes]] == weights, firsts[classes], own)
    unequal = A.i[A.picked_rows(equals).j != A.j]
    equals[unequal] = unequal
    return equals


def _marking(like: Sparse, shape: tuple[int, int], i: Array, j: Array) -> Sparse:
    return Sparse(shape, i, j, like.ring.matrix(np.ones((1, len(i)), np.uint8)))


def _image(H: Sparse, labels: Matrix, sites: Array | None) -> Image | None:
    """None if no word counts. `labels` has a row for each position."""
    columns = Sparse.stacked([H, Sparse.from_dense(labels).T]).T
    equals = first_equals(columns)
    is_kept = (equals == np.arange(len(equals))) & (np.diff(columns.starts) > 0)
    kept = np.flatnonzero(is_kept)
    code = Code(H.T.picked_rows(kept).T, True, picked_rows(labels, kept).T)
    code.sites, places = sites, np.where(is_kept, is_kept.cumsum() - 1, len(kept))[equals]
    return Image(code, as_indices(places)) if len(kept) and code.first_word() else None


def _are_known(hashes: Array, known: Array) -> Array:
    return known[np.searchsorted(known[:-1], hashes)] == hashes


def _are_unions(codes: Array, is_first: Array, known: Array, weights: set[int]) -> Array:
    """Whether each column, a row of the codes of its checks, is two others that are disjoint.

    The first guess for one of the two is the checks that are marked.
    """

    def is_split(parts: Array, totals: Array) -> Array:
        return _are_known(parts, known) & _are_known(totals - parts, known)

    totals, w = codes.sum(axis=1), codes.shape[1]
    found = is_split((codes * is_first).sum(axis=1), totals)
    rest = np.flatnonzero(~found)
    if len(rest) << w <= MOST_SPLITS and len(rest):
        sums, sizes = codes[rest, :1], np.ones(1, np.intp)
        for t in range(1, w):
            sums, sizes = (
                np.hstack([sums, sums + codes[rest, t, None]]),
                np.append(sizes, sizes + 1),
            )
        is_possible = [size in weights and w - size in weights for size in sizes.tolist()]
        found[rest] = is_split(sums[:, is_possible], totals[rest, None]).any(axis=1)
    return found


def components(H: Sparse) -> Array:
    """Of the checks, linked by the columns that are not the union of two others.

    In a circuit those are the X and the Z detectors, since a Y fault is an X fault and a Z fault.
    """
    columns, codes, classes = H.T, _codes(H.shape[0]), np.arange(H.shape[0])
    weights = np.diff(columns.starts)
    known = np.sort(row_sums(codes[columns.j], columns.starts)[weights > 0])
    present = set(distinct(weights).tolist()) - {0}
    for w in sorted(present - {1}):
        table = columns.j[columns.starts[:-1][weights == w, None] + np.arange(w)]
        is_first = classes[table] == classes[table[:, :1]]
        table, is_first = table[(is_open := ~is_first.all(axis=1))], is_first[is_open]
        if any(w - size in present for size in present):
            table = table[~_are_unions(codes[table], is_first, known, present)]
        classes = merged(classes, np.repeat(table[:, 0], w), table.ravel())
    return _mended(classes, columns, codes, known)


def _mended(classes: Array, columns: Sparse, codes: Array, known: Array) -> Array:
    """Joins two components where a column lies across them, and its two parts are not columns.

    At a boundary a column may be a union in some other way, and a check is cut off by chance.
    """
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
        is_split = _are_known(parts, known) & _are_known(totals - parts, known)
        if not (is_across := has_two & ~is_split).any():
            break
        classes = merged(classes, low[is_across], high[is_across])
    return classes


def _sectors_of(H: Sparse) -> Array:
    """A number for each check. The largest components get the first numbers."""
    classes = components(H)
    sizes = np.bincount(classes[H.i], minlength=len(classes))
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.where(sizes[classes] > 0, ranks[classes] % MOST_SECTORS, 0)


def _own_labels(part: Sparse, is_pure: Array, labels: Matrix) -> tuple[Matrix, Array]:
    """For each column, those of a pure one with the same checks here; and whether there is none."""
    order = np.argsort(~is_pure, kind="stable")
    models = np.empty_like(order)
    models[order] = order[first_equals(part.T.picked_rows(order))]
    has_model = np.flatnonzero(is_pure[models])
    own = spread_rows(picked_rows(labels, models[has_model]), has_model, len(order))
    return own, ~is_pure[models] & (np.diff(part.T.starts) > 0)


def sectors(code: Code) -> list[Image]:
    """Images, each of some of the checks. The least of their distances is a lower bound.

    Write L as any sum of one matrix for each sector. A word with L c != 0 is logical for one of
    them, and so has an image that counts there. A column that is pure, by lying in one sector,
    gives that its labels. So does a union of pure ones, part by part. Then nothing is lost.
    """
    H, labels = code.sparse_checks, code.logical_columns
    numbers, weights = _sectors_of(H), np.diff(H.T.starts)
    if not numbers.any():
        if len(distinct(first_equals(H.T))) > (1 - LEAST_SAVING) * code.n:
            return []
        image = _image(H, labels, code.sites)
        return [image] if image and image.code.n <= (1 - LEAST_SAVING) * code.n else []
    parts, rest = [], labels
    for rows in (np.flatnonzero(numbers == number) for number in distinct(numbers)):
        part = H.picked_rows(rows)
        is_pure = (np.diff(part.T.starts) == weights) & (weights > 0)
        own, is_lacking = _own_labels(part, is_pure, labels)
        parts.append((part, own, is_lacking, None if code.sites is None else code.sites[rows]))
        rest -= own
    parts.sort(key=lambda entry: -len(nonzero_rows(entry[1])))
    takers, images = np.stack([entry[2] for entry in parts]).argmax(axis=0), []
    for number, (part, own, _, sites) in enumerate(parts):
        taken = np.flatnonzero(takers == number)
        own += spread_rows(picked_rows(rest, taken), taken, code.n)
        images.append(None if own.is_zero() else _image(part, own, sites))
    found = [image for image in images if image]
    return found if all(image.code.n < code.n for image in found) else []


def _sites_by_period(code: Code) -> Array:
    """A wrong measurement flips one check in two rounds, whose numbers differ by the period."""
    columns = code.sparse_checks.T
    is_pair = np.diff(columns.starts) == 2
    is_pair[nonzero_rows(code.logical_columns)] = False
    first, second = (columns.j[columns.starts[:-1][is_pair] + t] for t in (0, 1))
    is_usual = second - first == np.bincount(second - first, minlength=1).argmax()
    return merged(np.arange(columns.shape[1]), first[is_usual], second[is_usual])


def sum_over_time(code: Code) -> list[Image]:
    """The image in which the rounds of each check are added up, if it is much smaller."""
    H = code.sparse_checks
    for guess in (code.sites, None):
        sites = _sites_by_period(code) if guess is None else guess
        sites = np.unique(sites, return_inverse=True)[1]
        if 0 < 2 * (count := int(sites.max(initial=-1)) + 1) <= len(sites):
            adding = _marking(H, (len(sites), count), np.arange(len(sites)), sites).T
            image = _image(adding @ H, code.logical_columns, None)
            return [image] if image and image.code.n <= (1 - LEAST_SAVING) * code.n else []
    return []
