"""Easier problems, from linear maps of the syndromes of a binary code with logical operators.

Drop some checks, and add others together. A word that counts stays one, of the same weight. Equal
columns then merge, which can only make it lighter. So the distance of any such image is a lower
bound. The maps are guesses, and a bad one only gives a weak bound.
"""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, as_indices, distinct, nonzero_rows, row_sums, spread_rows
from ..._symmetry.orbits import merge_classes
from ..bounds import Listener
from ..method import SyndromeImage
from ..problem import Problem
from .check_partition import check_codes, components

MOST_SECTORS = 8  # further components share these, and are split by the search in each
LEAST_SAVING = 0.2  # of the columns, for an image to be worth a search


def first_equals(A: Sparse) -> Array:
    """For each binary row, an equal one: the first, unless two hashes collide."""
    hashes = row_sums(check_codes(A.shape[1])[A.j], A.starts)
    _, firsts, classes = np.unique(hashes, return_index=True, return_inverse=True)
    own, weights = np.arange(A.shape[0]), np.diff(A.starts)
    equals = np.where(weights[firsts[classes]] == weights, firsts[classes], own)
    unequal = A.i[A.picked_rows(equals).j != A.j]
    equals[unequal] = unequal
    return equals


def _marking(like: Sparse, shape: tuple[int, int], i: Array, j: Array) -> Sparse:
    return Sparse(shape, i, j, like.ring.ones(1, len(i)))


def _image(H: Sparse, merging: Sparse, labels: Dense, sites: Array | None) -> SyndromeImage | None:
    """Merges equal columns, or returns None if no word counts. `labels` are L's columns.

    H are the checks that `merging` has made.
    """
    columns = Sparse.stacked([H, Sparse.of(labels).T]).T
    equals = first_equals(columns)
    is_kept = (equals == np.arange(len(equals))) & (np.diff(columns.starts) > 0)
    kept = np.flatnonzero(is_kept)
    code = Problem(H.T.picked_rows(kept).T, True, labels.picked_rows(kept).T)
    code.sites, places = sites, np.where(is_kept, is_kept.cumsum() - 1, len(kept))[equals]
    code.has_stated_labels, image = True, SyndromeImage(code, as_indices(places), merging, labels)
    return image if len(kept) and code.first_word() else None


def _sectors_of(H: Sparse, listener: Listener) -> Array:
    """A number for each check. The largest components get the first numbers."""
    classes = components(H, listener)
    sizes = np.bincount(classes[H.i], minlength=len(classes))
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.where(sizes[classes] > 0, ranks[classes] % MOST_SECTORS, 0)


def _own_labels(part: Sparse, weights: Array, labels: Dense) -> tuple[Dense, Array]:
    """Gives each column the labels of a pure one with its checks, and marks those with none."""
    counts = np.diff(part.T.starts)
    is_pure = counts == weights
    order = np.append(*(np.flatnonzero((counts > 0) & side) for side in (is_pure, ~is_pure)))
    models = order[first_equals(part.T.picked_rows(order))]
    has_model, is_lacking = is_pure[models], np.zeros(len(weights), bool)
    is_lacking[order[~has_model]] = True
    return spread_rows(
        labels.picked_rows(models[has_model]), order[has_model], len(weights)
    ), is_lacking


def sectors(code: Problem, listener: Listener) -> list[SyndromeImage]:
    """Images, each of some of the checks. The least of their distances is a lower bound.

    Write L as any sum of one matrix for each sector. A word with L c != 0 is logical for one of
    them, and so has an image that counts there. A column that is pure, by lying in one sector,
    gives that its labels. So does a union of pure ones, part by part. Then nothing is lost.
    """
    H, labels = code.sparse_checks, code.logical_columns
    numbers, weights = _sectors_of(H, listener), np.diff(H.T.starts)
    each = Sparse.identity(code.field, H.shape[0])
    if not numbers.any():
        most = code.n - 1 if code.is_wide else (1 - LEAST_SAVING) * code.n
        is_worthwhile = len(distinct(first_equals(H.T))) <= most
        image = _image(H, each, labels, code.sites) if is_worthwhile else None
        return [image] if image and image.code.n <= most else []
    parts, rest = [], labels
    for rows in (np.flatnonzero(numbers == number) for number in distinct(numbers)):
        part = H.picked_rows(rows)
        own, is_lacking = _own_labels(part, weights, labels)
        listener()
        parts.append((part, own, is_lacking, rows))
        rest -= own
    parts.sort(key=lambda entry: -len(nonzero_rows(entry[1])))
    takers, images = np.stack([entry[2] for entry in parts]).argmax(axis=0), []
    for number, (part, own, _, rows) in enumerate(parts):
        taken = np.flatnonzero(takers == number)
        own += spread_rows(rest.picked_rows(taken), taken, code.n)
        sites = None if code.sites is None else code.sites[rows]
        images.append(None if own.is_zero() else _image(part, each.picked_rows(rows), own, sites))
        listener()
    found = [image for image in images if image]
    return found if all(image.code.n < code.n for image in found) else []


def _sites_by_period(code: Problem) -> Array:
    """Guesses which checks repeat in time, from the pairs that a wrong measurement flips."""
    columns = code.sparse_checks.T
    is_pair = np.diff(columns.starts) == 2
    is_pair[nonzero_rows(code.logical_columns)] = False
    first, second = (columns.j[columns.starts[:-1][is_pair] + t] for t in (0, 1))
    is_usual = second - first == np.bincount(second - first, minlength=1).argmax()
    return merge_classes(np.arange(columns.shape[1]), first[is_usual], second[is_usual])


def sum_over_time(code: Problem, listener: Listener) -> list[SyndromeImage]:
    """The image in which the rounds of each check are added up, if it is much smaller."""
    H = code.sparse_checks
    for guess in (code.sites, None):
        sites = _sites_by_period(code) if guess is None else guess
        sites = np.unique(sites, return_inverse=True)[1]
        if 0 < 2 * (count := int(sites.max(initial=-1)) + 1) <= len(sites):
            adding = _marking(H, (len(sites), count), np.arange(len(sites)), sites).T
            summed = adding @ H
            listener()
            image = _image(summed, adding, code.logical_columns, None)
            return [image] if image and image.code.n <= (1 - LEAST_SAVING) * code.n else []
    return []
