"""Images that each keep some of the checks, and share the labels out. See check_partition.py."""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.sparse import Sparse, binary_sum, distinct
from ..bounds import Listener
from ..method import SyndromeImage
from ..problem import Problem
from .check_partition import components, with_strays
from .syndrome_maps import first_equals, image_of, keeping, rows_or_zeros

MOST_SECTORS = 8  # further components share these, and are split by the search in each


def _sectors_of(H: Sparse, listener: Listener) -> Array:
    """A number for each check. The largest components get the first numbers."""
    classes = components(H, listener)
    for large in np.argsort(-np.bincount(classes), kind="stable")[:2]:
        classes = np.where(with_strays(H.T, classes, classes == large), large, classes)
    sizes = np.bincount(classes[H.i], minlength=len(classes))
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.where(sizes[classes] > 0, ranks[classes] % MOST_SECTORS, 0)


def _own_labels(part: Sparse, weights: Array, labels: Sparse) -> tuple[Sparse, Array]:
    """Gives each column the labels of a pure one with its checks, and marks those with none."""
    counts, n = np.diff(part.T.starts), len(weights)
    is_pure = counts == weights
    order = np.append(*(np.flatnonzero((counts > 0) & side) for side in (is_pure, ~is_pure)))
    models, sources = order[first_equals(part.T.picked_rows(order))], np.full(n, n)
    sources[order] = np.where(is_pure[models], models, n)
    return rows_or_zeros(labels, sources), (counts > 0) & (sources == n)


def sectors(code: Problem, listener: Listener) -> list[SyndromeImage]:
    """The images, if the checks split. The least of their distances is a lower bound.

    A column that is pure, by lying in one sector, gives that its labels. So does a union of pure
    ones, part by part. If there are no others, nothing is lost.
    """
    H, labels, n = code.sparse_checks, code.sparse_labels, code.n
    numbers, weights = _sectors_of(H, listener), np.diff(H.T.starts)
    listener()
    if not numbers.any():
        return []
    parts = []
    for rows in (np.flatnonzero(numbers == number) for number in distinct(numbers)):
        parts.append((*_own_labels(H.picked_rows(rows), weights, labels), rows))
        listener()
    parts.sort(key=lambda entry: -len(distinct(entry[0].i)))
    rest = binary_sum(labels, *(own for own, _, _ in parts))
    takers, images = np.stack([is_lacking for _, is_lacking, _ in parts]).argmax(axis=0), []
    for number, (own, _, rows) in enumerate(parts):
        listener()
        own = binary_sum(own, rest.only(np.flatnonzero(takers[rest.i] == number)))
        images.append(image_of(code, keeping(H, rows), own) if own.count else None)
        listener()
    found = [image for image in images if image]
    return found if all(image.code.n < n for image in found) else []
