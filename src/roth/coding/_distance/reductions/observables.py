"""An image for each observable of a circuit whose sectors are linked, as by transversal gates.

Link the detectors only through faults that flip two, and are no union of two faults that flip one.
Each component is then one type of check, of one patch, between two gates. An observable needs the
components in which a cycle of such faults flips it. No detector that is added to it changes those.
In them alone most faults are edges of a graph.
"""

from __future__ import annotations

import numpy as np

from ...._arithmetic.scalars import Array
from ...._linalg.sparse.row_spaces import row_space
from ...._rings.sparse import Sparse, compact, distinct, ones_at, row_hashes
from ..._symmetry.orbits import merge_classes
from ..bounds import Listener
from ..method import SyndromeImage
from ..problem import Problem
from .check_partition import with_strays
from .syndrome_maps import faults_of_weight, fitted_labels, image_of, keeping


def _edge_components(code: Problem) -> Array:
    columns, labels = code.sparse_checks.T, row_hashes(code.sparse_labels)
    (singles, own), (edges, ends) = faults_of_weight(columns, 1), faults_of_weight(columns, 2)
    single_at = np.full(columns.shape[1], -1)
    single_at[own[:, 0]] = singles
    first, second = single_at[ends.T]
    is_union = (first >= 0) & (second >= 0) & (labels[first] ^ labels[second] == labels[edges])
    return merge_classes(np.arange(columns.shape[1]), *ends[~is_union].T)


def _needed(code: Problem, classes: Array) -> list[tuple[int, ...]]:
    """For each observable, the components whose own faults have a word that flips it."""
    columns = code.sparse_checks.T
    (singles, own), (edges, ends) = faults_of_weight(columns, 1), faults_of_weight(columns, 2)
    is_inside = classes[ends[:, 0]] == classes[ends[:, 1]]
    pure = np.append(singles, edges[is_inside])
    owners = classes[np.append(own[:, 0], ends[is_inside, 0])]
    space = row_space(compact(columns.picked_rows(pure).T))
    rest = Sparse.of(space.remainders(code.sparse_labels.picked_rows(pure).T.dense()))
    return [tuple(distinct(owners[row]).tolist()) for row in np.split(rest.j, rest.starts[1:-1])]


def _contracted(H: Sparse, classes: Array, rows: Array) -> Sparse | None:
    """Adds up the like detectors of two patches, if that removes faults with over two of them.

    The observable may pass through both patches of a gate. A fault before the gate then flips a
    pair of detectors in each, and two edges lead from one pair to the other.
    """
    columns, own, m = H.picked_rows(rows).T, classes[rows], len(rows)
    ends, quadruples = faults_of_weight(columns, 2)[1], faults_of_weight(columns, 4)[1]
    links = ends[own[ends[:, 0]] != own[ends[:, 1]]] @ [m, 1]
    joined = np.arange(m)
    for order in [0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]:
        pairs = quadruples[:, order].reshape(-1, 2, 2)
        is_alike = (np.sort(own[pairs[:, 0]]) == np.sort(own[pairs[:, 1]])).all(axis=1)
        chosen = pairs[is_alike & np.isin(pairs @ [m, 1], links).all(axis=1)]
        joined = merge_classes(joined, *chosen.reshape(-1, 2).T)
    roots, sums = np.unique(joined, return_inverse=True)
    if len(roots) == m:
        return None
    merging = ones_at(H.ring, (H.shape[0], len(roots)), rows, sums).T
    before, after = (np.count_nonzero(np.diff(A.starts) > 2) for A in (columns, (merging @ H).T))
    return merging if after < before else None


def observable_images(code: Problem, listener: Listener) -> list[SyndromeImage]:
    """Faithful images, if each observable has one. Those with the same needs share it."""
    H, labels, classes = code.sparse_checks, code.sparse_labels, _edge_components(code)
    needs, images = _needed(code, classes), []
    for wanted in dict.fromkeys(needs):
        listener()
        rows = np.flatnonzero(with_strays(H.T, classes, np.isin(classes, wanted)))
        is_member = np.array([need == wanted for need in needs])
        own = labels.only(np.flatnonzero(is_member[labels.j]))
        if not own.count:
            continue
        for merging in filter(None, [_contracted(H, classes, rows), keeping(H, rows)]):
            if merging.shape[0] < H.shape[0] and (fitted := fitted_labels(code, merging, own)):
                images.append(image_of(code, merging, fitted))
                break
        else:
            return []
    return [image for image in images if image]
