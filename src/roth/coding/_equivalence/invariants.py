"""Invariants of the positions of a space that come from linear algebra, and need no light words.

Each is a function of the colours of the positions, and of whether the search has reached a new
node. It gives a hash for each position, which an isometry of coloured spaces keeps.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np

from ..._api.extension import embedding, field_of_degree
from ..._arithmetic.scalars import Array
from ..._kernels.symmetry.cross_ratios import cross_ratio_sums
from ..._kernels.symmetry.scalings import Forest
from ..._linalg.sparse.row_spaces import DenseRowSpace
from ..._rings.base import Dense, Ring
from ..._rings.finite import FiniteField
from .._row_operations import conjugate, reciprocals, row_classes, scaled_columns
from .code_spaces import Subspace

Invariant: TypeAlias = Callable[[Array, bool], Array]
RICH_ROW = 8  # different colours among the pairs of one position
LEAST_WEIGHTS = 100  # elements of the field from which each colour gets one


def hashed(values: Array) -> Array:
    x = (values % 2**32 if values.dtype == object else values).astype(np.uint32)
    x = (x + np.uint32(1)) * np.uint32(0x9E3779B1)
    x = (x ^ x >> np.uint32(15)) * np.uint32(0x85EBCA6B)
    return x ^ x >> np.uint32(13)


@cache
def _larger_field(field: FiniteField) -> tuple[Ring, Array]:
    """A field with enough elements, and the image there of each element of this one."""
    degree = next(m for m in range(1, 8) if field.order**m >= LEAST_WEIGHTS)
    larger = field_of_degree(field.characteristic, degree * field.degree)
    return larger._ring, embedding(field, larger)(field.row(range(field.order))).entries()[0]


def has_form(space: Subspace) -> bool:
    """Whether its isometries keep a product: the plain one, or over GF(4) the Hermitian one."""
    return not space.is_scaled or space.field.order <= 4


def partner_of(space: Subspace, G: Dense) -> Dense:
    """The second factor of that product."""
    return conjugate(G).dense() if space.is_scaled and space.field.order == 4 else G


class Projection:
    """Colours each pair of positions by the projection onto the space.

    Let G be a basis, and M = G D G^T for a diagonal D that has one weight for each colour. If M is
    invertible, P = G^T M^-1 G does not depend on the basis, and it determines the space. This is
    the reduction of Bardet, Otmani and Saeed-Taha, "Permutation code equivalence is not harder than
    graph isomorphism when hulls are trivial". The weights are from a larger field, so that M is
    nearly always invertible once the hull has several colours.

    If it is not, let P come from any generalised inverse. Then u^T P v is still defined for the u
    and v that are orthogonal to the hull. Those include e_i - r e_j, where the hull's column i is r
    times its column j. Such values split the hull's positions, and so lead to an invertible M.
    """

    def __init__(self, space: Subspace) -> None:
        G = space.smaller.basis
        self._field, self._factors = space.field, (G, partner_of(space, G))
        self.corank = 0  # of the last M
        self._colours = np.zeros(space.n, np.intp)
        self._pairs = self._plain_pairs = self._pairs_for(self._colours)

    @cached_property
    def _larger_factors(self) -> tuple[Dense, ...]:
        if self._field.order >= LEAST_WEIGHTS:
            return self._factors
        larger, images = _larger_field(self._field)
        return tuple(larger.matrix(images[A.entries()]) for A in self._factors)

    def _pairs_for(self, colours: Array) -> Array:
        G, H = self._larger_factors if colours.any() else self._factors
        weights = hashed(colours) % min(2**31, (G.ring.order or 0) - 1) + 1
        M = scaled_columns(G, G.ring.matrix(weights[None])) @ H.T
        if (inverse := M.inverse()) is None:
            return self._pairs_beside_hull(G, H, M)
        self.corank, P = 0, H.T @ (inverse @ G)
        return hashed(P.entrywise(P.T).entries())

    def _pairs_beside_hull(self, G: Dense, H: Dense, M: Dense) -> Array:
        ring, left, right = G.ring, DenseRowSpace(M.T), DenseRowSpace(M)
        down, across, self.corank = left.pivots, right.pivots, len(left.free)
        core = M.picked_rows(down).picked_columns(across)
        P = H.picked_rows(across).T @ core.solve_consistent(G.picked_rows(down))
        is_paired, is_zero, ratios = np.array(True), list[Any](), []
        for hull in left.dual_basis() @ G, right.dual_basis() @ H:
            classes, _, leads = row_classes(hull.T, True)
            is_zero.append(~hull.entries().astype(bool).any(0))
            is_paired = is_paired & (classes == classes[:, None]) & ~is_zero[-1]
            ratios.append(reciprocals(leads).T @ leads)
        positions = range(G.shape[1])
        diagonal = ring.ones(len(positions), 1) @ P.at(positions, positions)
        r, s = ratios
        Q = diagonal - r.entrywise(P.T) - s.entrywise(P - r.entrywise(diagonal.T))
        inner = np.where(is_paired, ~hashed(Q.entries()), np.uint32(0))
        is_outside = is_zero[0] & is_zero[1]
        if ring.order == 2:  # There Q is often zero. Two rows of P agree or differ on a class.
            signs = 1 - 2 * P.entries(np.float32)
            for first in np.flatnonzero(
                (np.bincount(classes) > 3) & ~is_outside[: classes.max() + 1]
            ):
                block = np.ix_(*[classes == first] * 2)
                inner[block] += hashed(abs(signs[block] @ signs[block].T).astype(np.uint32))
        return np.where(is_outside & is_outside[:, None], hashed(P.entrywise(P.T).entries()), inner)

    def __call__(self, colours: Array, is_new_node: bool) -> Array:
        if (is_new_node or self.corank) and not np.array_equal(colours, self._colours):
            self._colours, self._pairs = colours, self._plain_pairs + self._pairs_for(colours)
        return self._pairs @ hashed(colours) + hashed(self._pairs.diagonal())

    def tree_size(self, colours: Array) -> float:
        """A guess at the nodes of a search. Each point that is singled out may lower the corank by
        only 1, unless the pairs beside the hull already tell every position from many others."""
        cells = np.searchsorted(np.sort(colours), colours)
        while True:
            keys = (cells << 32) + self(cells, True)
            finer = np.searchsorted(np.sort(keys), keys)
            if not self.corank or np.bincount(finer).max() == 1:
                return 1
            if np.array_equal(finer, cells):
                values = np.count_nonzero(np.diff(np.sort(self._pairs), axis=1), axis=1)
                return 10 if values.min() >= RICH_ROW else float(len(cells)) ** min(self.corank, 9)
            cells = finer


def cross_ratios(space: Subspace) -> Invariant:
    pairs = space.field.call_kernel(cross_ratio_sums, space.smaller.basis)
    return lambda colours, _: pairs @ hashed(colours) + hashed(pairs.diagonal())


def coordinates_in_span(space: Subspace) -> Invariant:
    """Colours a column that depends on those with colours of their own by its coordinates.

    So a search ends soon after it has singled out a basis, as in Feulner, "The automorphism groups
    of linear codes and canonical representatives of their semilinear isometry classes".
    """
    field = space.field

    def invariant(colours: Array, _: bool) -> Array:
        is_alone = np.bincount(colours)[colours] == 1
        order, fixed = np.lexsort((colours, ~is_alone)), int(is_alone.sum())
        R = DenseRowSpace(space.smaller.basis.picked_columns(order))
        rank, keys = int(np.searchsorted(R.pivots, fixed)), np.zeros(space.n, np.uint32)
        if not rank:
            return keys
        A, is_known = R.basis[:rank, :], np.array(True)
        if space.is_scaled:  # The ratio of two coordinates is known if they are in one tree.
            forest, pivots = Forest(field.arithmetic, fixed, True), R.pivots[:rank]
            field.call_kernel(forest.link, A[:, :fixed], down=pivots, across=np.arange(fixed))
            B = scaled_columns(
                A.T, reciprocals(field.dense_of(forest.scalars).picked_columns(pivots))
            )
            A = scaled_columns(B.T, reciprocals(row_classes(B, False)[2]))
            trees = forest.trees[pivots]
            is_known = trees[:, None] == trees[A.entries().astype(bool).argmax(0)]
        entries = A.entries()
        values = hashed(np.where(is_known, entries, entries.astype(bool)))
        is_spanned = ~R.basis[rank:, :].entries().astype(bool).any(0)
        keys[order] = np.where(is_spanned, hashed(np.arange(rank)) @ values, 0)
        return keys

    return invariant
