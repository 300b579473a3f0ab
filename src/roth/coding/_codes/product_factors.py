"""The checks of a hypergraph product, and the classical codes that decide its distance."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, Stored, spread_rows
from .._distance.problem import Problem
from .._symmetry.orbits import divisors_of

LEAST_GUESSED_PRODUCT = 200  # qudits. A shorter product is searched about as fast as it is known.


def beside(A: Sparse, B: Sparse) -> Sparse:
    return Sparse.stacked([A.T, B.T]).T


def product_checks(A: Sparse, B: Sparse) -> tuple[Sparse, Sparse]:
    """HX = [A (x) I, I (x) B^T] and HZ = [I (x) B, -A^T (x) I]."""
    (m1, n1), (m2, n2), eye = A.shape, B.shape, partial(Sparse.identity, A.ring)
    x = beside(A.kron(eye(n2)), eye(m1).kron(B.T))
    return x, beside(eye(n1).kron(B), (-A.T).kron(eye(m2)))


def factors_of(x: Stored, z: Stored, *sizes: int) -> tuple[Sparse, Sparse] | None:
    """The A and B of these shapes whose product has just these checks, or None."""
    m1, n1, m2, n2 = sizes
    n = n1 * n2 + m1 * m2
    if min(sizes) < 1 or (x.shape, z.shape) != ((m1 * n2, n), (n1 * m2, n)):
        return None
    A = Sparse.of(x.picked_rows(n2 * np.arange(m1)).picked_columns(n2 * np.arange(n1)))
    B = Sparse.of(z.picked_rows(np.arange(m2)).picked_columns(np.arange(n2)))
    return (A, B) if product_checks(A, B) == (x, z) else None


def possible_sizes(x: Stored, z: Stored) -> Iterator[tuple[int, int, int, int]]:
    """The shapes of two factors whose product has checks of these shapes."""
    (x_rows, n), z_rows = x.shape, z.shape[0]
    for m1, m2 in product(divisors_of(x_rows), divisors_of(z_rows)):
        if (n1 := z_rows // m2) * (n2 := x_rows // m1) + m1 * m2 == n and min(n1, n2) > 1:
            yield m1, n1, m2, n2


def _placed(positions: Array, n: int, word: Dense) -> Dense:
    return spread_rows(word.T, positions, n).T


def deciding_codes(
    A: Sparse, B: Sparse, side: str
) -> list[tuple[Problem, Callable[[Dense], Dense]]]:
    """The classical codes whose least distance is that of one side, with the maps of their words.

    The qudits make two grids. On the first, a word of A along a line, at a place where B has a free
    column, is a logical Z operator, and a word of B across is an X operator. The second grid has
    A^T and B^T, with the types exchanged. Nothing is lighter than these, by Zeng and Pryadko,
    "Minimal distances for certain quantum product codes and tensor products of chain complexes".
    """
    first = A.shape[1] * B.shape[1]
    n, found = first + A.shape[0] * B.shape[0], list[tuple[Problem, Callable[[Dense], Dense]]]()
    for start, pair, along in ((0, (A, B), side == "Z"), (first, (A.T, B.T), side == "X")):
        codes = [Problem(H, True) for H in pair]
        if codes[0].k and codes[1].k:
            grid = start + np.arange(codes[0].n * codes[1].n).reshape(codes[0].n, -1)
            line = grid[:, codes[1].space.free[0]] if along else grid[codes[0].space.free[0]]
            found.append((codes[not along], partial(_placed, line, n)))
    return found
