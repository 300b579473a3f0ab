"""Turns the local maps of a qudit into permutations of a few points.

A point is a functional (a, b), which takes the operator (x, z) to a x + b z. A symplectic map of
the qudit permutes the functionals. So a word is expanded to its values at all of them, and a small
graph on the points of each qudit allows just the permutations that come from such maps.

That graph has an edge from u to v where det(u, v) = 1, and one from u to g u for a generator g of
the units. A permutation that keeps both kinds keeps every determinant, so it is linear.
"""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._rings.base import Dense
from ..._rings.finite import FiniteField
from ..._rings.sparse import Sparse, Stored
from .._symmetry.orbits import inverse_of
from .maps import Map

MOST_ORDER = 32  # of a field whose functionals are listed
MOST_EDGES, MOST_BITS = 2**26, 2**34


def turned(A: Stored) -> Stored:
    """Each pair (x, z) becomes (z, -x), so that plain products with it are symplectic ones."""
    swapped, ring = A.picked_columns(np.arange(A.shape[1]) ^ 1), A.ring
    signs = ring.row([1, ring.negative(1)]).T.picked_rows(np.arange(A.shape[1]) % 2)
    return (
        swapped if ring.characteristic == 2 else Map(np.arange(A.shape[1])).on_plain(swapped, signs)
    )


class Alphabet:
    """The points of one qudit, for "permutation", "monomial" or "clifford" maps.

    The first two are (1, 0) and (0, 1), which read the X part and the Z part.
    """

    def __init__(self, field: FiniteField, maps: str) -> None:
        q = 2 if maps == "permutation" else field.order
        if q > MOST_ORDER:
            raise LimitError(
                f"{maps} maps of this code need a field of at most {MOST_ORDER} elements, and this "
                f"is {field.name}"
            )
        pairs = [(a, b) for b in range(q) for a in range(q) if a + b > 1]
        pairs = [(1, 0), (0, 1), *(x for x in pairs if maps == "clifford" or 0 in x)]
        self.field, self.size, table = field, len(pairs), np.array(pairs)
        self.functionals, self.is_whole = field.matrix(table), maps == "clifford"
        self.reads_z = table[:, 1] != 0
        self.colours = (self.reads_z & (not self.is_whole)).astype(np.uint64)
        self._numbers = np.zeros((q, q), np.intp)
        self._numbers[table[:, 0], table[:, 1]] = np.arange(self.size)
        self._is_unit_pair = (self.functionals @ turned(self.functionals).T).dense().entries() == 1
        edges = [np.nonzero(self._is_unit_pair)]
        if q > 2:
            multiples = self._points_of(self.functionals.scaled(field.primitive_element))
            edges.append((np.arange(self.size), multiples))
        self._edges = np.concatenate([np.array([*e, 0 * e[0] + i]) for i, e in enumerate(edges)], 1)

    def _points_of(self, rows: Dense) -> Array:
        return self._numbers[tuple(rows.entries(np.intp).T)]

    def check_size(self, n: int) -> None:
        """For an indecomposable code, whose operators are written out at all the points."""
        bits = 2 * n * n * self.size * self.field.arithmetic.bits
        if n * self._edges.shape[1] > MOST_EDGES or bits > MOST_BITS:
            raise LimitError(
                f"the local maps of {n:,} connected qudits over {self.field.name} are past the "
                "limits of 2^26 edges and 2^34 bits"
            )

    def edges(self, n: int) -> tuple[Array, Array, Array]:
        """The tails, heads and kinds of the edges of n qudits."""
        tails, heads, kinds = self._edges
        firsts = self.size * np.arange(n)[:, None]
        return (firsts + tails).ravel(), (firsts + heads).ravel(), np.tile(kinds, n)

    def expanded(self, words: Stored) -> Stored:
        """The values at every point, of rows with the coordinates x0, z0, x1, z1, ..."""
        return words @ _on_each(self, words.shape[1] // 2)

    def symbols(self, words: Sparse) -> Sparse:
        """Where every functional is a point: for each qudit of a word, its symplectic product."""
        n, values = words.shape[1] // 2, Sparse.of(turned(words))
        places, numbers = np.unique(values.i * n + values.j // 2, return_inverse=True)
        pairs = np.zeros((len(places), 2), np.intp)
        pairs[numbers, values.j % 2] = values.values.entries()[0]
        j = places % n * self.size + self._numbers[tuple(pairs.T)]
        return Sparse((words.shape[0], n * self.size), places // n, j, self.field.ones(1, len(j)))

    def partners(self, points: Array) -> Array:
        """For each point, the first with which it has the determinant 1. For (a, 0), (0, b)."""
        return self._is_unit_pair[points].argmax(1)

    def spanned(self, first: Array, second: Array) -> Array:
        """For each basis of two points, a row with the point that has each pair of coordinates."""
        bases = [self.functionals.picked_rows(x).reshaped(1, 2 * len(x)) for x in (first, second)]
        images = (self.functionals @ self.field.vstack(bases)).reshaped(self.size * len(first), 2)
        return self._points_of(images).reshape(self.size, -1).T

    def shears(self, factors: list[int]) -> Array:
        """Those rows for the bases x and z + t x."""
        return self.spanned(np.zeros(len(factors), np.intp), self._numbers[factors, 1])

    def regular(self, order: Array) -> Array:
        """From any order of the points to one that a local map and a permutation of qudits give.

        The qudits come in the order of their first points. Each gets the basis of its first point
        that may stand for X, and the first that has the determinant 1 with that one.
        """
        ranks = inverse_of(order).reshape(-1, self.size)
        ranks = ranks[qudits := np.argsort(ranks.min(1))]
        first = np.where(self.colours == 0, ranks, len(order)).argmin(1)
        second = np.where(self._is_unit_pair[first], ranks, len(order)).argmin(1)
        return (self.size * qudits[:, None] + self.spanned(first, second)).ravel()

    def matrices(self, order: Array) -> Dense:
        """For a regular order, the map that leads to each new qudit, as its entries row by row."""
        columns = [self.functionals.picked_rows(order[i :: self.size] % self.size) for i in (0, 1)]
        return self.field.hstack(columns)[:, [0, 2, 1, 3]]


@lru_cache(8)
def _on_each(alphabet: Alphabet, n: int) -> Sparse:
    return Sparse.identity(alphabet.field, n).kron(Sparse.of(alphabet.functionals.T))


alphabet_of = cache(Alphabet)
