"""Easier problems, from linear maps of the syndromes of a binary code with logical operators.

Drop some checks, and add others together. A word that counts stays one, of the same weight. Equal
columns then merge, which can only make it lighter. So the distance of any such image is a lower
bound. The maps are guesses, and a bad one only gives a weak bound.

The labels may be split among several images, and may have checks added to them. A word that counts
then does so in some image. Labels are sparse here, with a row for each position.
"""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._linalg.pivoting import DensePivots, PivotedSystem
from ...._linalg.sparse.sparse_fields import sparse_pivots
from ...._rings.base import Dense
from ...._rings.sparse import (
    Sparse,
    as_indices,
    binary_sum,
    distinct,
    has_distinct_nonzero_rows,
    ones_at,
    row_hashes,
)
from ..method import SyndromeImage
from ..problem import Problem


def first_equals(A: Sparse) -> Array:
    """For each binary row, an equal one: the first, unless two hashes collide."""
    _, firsts, classes = np.unique(row_hashes(A), return_index=True, return_inverse=True)
    own, weights = np.arange(A.shape[0]), np.diff(A.starts)
    equals = np.where(weights[firsts[classes]] == weights, firsts[classes], own)
    unequal = A.i[A.picked_rows(equals).j != A.j]
    equals[unequal] = unequal
    return equals


def rows_or_zeros(A: Sparse, sources: Array) -> Sparse:
    """Picks rows, where the number of rows stands for a row of zeros."""
    return Sparse((A.shape[0] + 1, A.shape[1]), A.i, A.j, A.values).picked_rows(sources)


def faults_of_weight(columns: Sparse, weight: int) -> tuple[Array, Array]:
    """The positions with so many checks, and a row of those for each."""
    chosen = np.flatnonzero(np.diff(columns.starts) == weight)
    return chosen, columns.j[columns.starts[chosen, None] + np.arange(weight)]


def keeping(H: Sparse, rows: Array) -> Sparse:
    """The map that keeps these checks."""
    return ones_at(H.ring, (len(rows), H.shape[0]), np.arange(len(rows)), rows)


def mapped(merging: Sparse, H: Sparse) -> Sparse:
    return H.picked_rows(merging.j) if (np.diff(merging.starts) == 1).all() else merging @ H


def image_of(code: Problem, merging: Sparse, labels: Sparse) -> SyndromeImage | None:
    """Merges equal columns, or returns None if no word counts."""
    H = mapped(merging, code.sparse_checks)
    equals = first_equals(columns := Sparse.stacked([H, labels.T]).T)
    is_kept = (equals == np.arange(code.n)) & (np.diff(columns.starts) > 0)
    kept = np.flatnonzero(is_kept)
    image = Problem(H.picked_columns(kept), True, labels.picked_rows(kept).T.dense())
    image.has_stated_labels, image.may_have_rounds = True, code.may_have_rounds
    places = as_indices(np.where(is_kept, is_kept.cumsum() - 1, len(kept))[equals])
    has_word = labels.count and image.first_word()
    return SyndromeImage(image, places, merging, labels) if has_word else None


def is_faithful(image: SyndromeImage) -> bool:
    """Whether it has no word of weight 1 or 2. A wrong guess nearly always has one."""
    return has_distinct_nonzero_rows(image.code.sparse_checks.T)


def combinations_for(columns: Sparse, labels: Sparse) -> Dense | None:
    """A matrix Y with a row for each check and `columns` Y = `labels`, if there is one."""
    kept = distinct(first_equals(Sparse.stacked([columns.T, labels.T]).T))
    A = columns.picked_rows(kept)
    system = PivotedSystem(A, sparse_pivots(A) or DensePivots(A.dense()))
    found = system.solve(labels.picked_rows(kept).dense())
    return found if isinstance(found, Dense) else None


def fitted_labels(code: Problem, merging: Sparse, labels: Sparse) -> Sparse | None:
    """Adds checks to the labels, so that the image is faithful; or returns None if that cannot be.

    Positions with one column in the image must get the same labels, and those that vanish none.
    """
    columns, below = code.sparse_checks.T, mapped(merging, code.sparse_checks).T
    models = np.where(np.diff(below.starts) > 0, first_equals(below), code.n)
    if not (wrong := binary_sum(labels, rows_or_zeros(labels, models))).count:
        return labels
    sums = combinations_for(binary_sum(columns, rows_or_zeros(columns, models)), wrong)
    return None if sums is None else binary_sum(labels, Sparse.of(columns.times(sums)))


def faithful_image(code: Problem, merging: Sparse) -> list[SyndromeImage]:
    """The image with all the labels, in a list that is empty if it cannot be made faithful."""
    labels = fitted_labels(code, merging, code.sparse_labels)
    return [image] if labels and (image := image_of(code, merging, labels)) else []
