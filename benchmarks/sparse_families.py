"""Sparse matrices with structure, of about n rows, whose ranks are planted."""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp


class Planted(NamedTuple):
    matrix: sp.csr_array
    rank: int  # over every ring


def _unit_triangles(count, size, rng):
    lower, upper = rng.integers(-2, 3, (2, count, size, size))
    return np.tril(lower, -1) + np.eye(size, dtype=int), np.triu(upper, 1) + np.eye(size, dtype=int)


def _block_diagonal(blocks):
    return sp.bsr_array((blocks, np.arange(len(blocks)), np.arange(len(blocks) + 1))).tocsr()


def blocks(n, size=5):
    lower, upper = _unit_triangles(n // size, size, np.random.default_rng(n))
    return Planted(_block_diagonal(lower @ upper), n // size * size)


def band(n, width=3):
    """A product of triangular ones, with determinant 1."""
    rng = np.random.default_rng(n)
    sides = [
        sp.diags_array(
            [np.ones(n), *(rng.choice([-1, 1], n - k) for k in range(1, width + 1))],
            offsets=sign * np.arange(width + 1),
            dtype=int,
        )
        for sign in (-1, 1)
    ]
    return Planted(sp.csr_array(sides[0] @ sides[1]), n)


def block_tridiagonal(n, size=4):
    rng, count = np.random.default_rng(n), n // size
    lower, upper = map(_block_diagonal, _unit_triangles(count, size, rng))
    below, above = map(_block_diagonal, rng.integers(-1, 2, (2, count, size, size)))
    shift = sp.eye_array(count * size, k=size, dtype=int)
    return Planted(sp.csr_array((lower + shift.T @ below) @ (upper + shift @ above)), count * size)


def rows_twice(n):
    A = band(n).matrix[: n // 2]
    return Planted(sp.csr_array(sp.vstack([A, A])), n // 2)


def permutation(n):
    return Planted(
        sp.eye_array(n, dtype=int, format="csr")[np.random.default_rng(n).permutation(n)], n
    )


def pairs(n):
    """The Kronecker product of I and [1 1], above as many zero rows."""
    A = sp.kron(sp.eye_array(n // 2, dtype=int), [[1, 1]], format="csr")
    return Planted(sp.csr_array(sp.vstack([A, sp.csr_array(A.shape, dtype=int)])), n // 2)


def band_with_holes(n):
    """Every other diagonal is empty, and so is a third of the rest."""
    rng = np.random.default_rng(n)
    offsets = (2, 4, 6) * 2
    holes = [sp.diags_array(rng.integers(-1, 2, n - k), offsets=k, dtype=int) for k in offsets]
    lower, upper = (sum(part, sp.eye_array(n, dtype=int)) for part in (holes[:3], holes[3:]))
    return Planted(sp.csr_array(lower.T @ upper), n)


def one_dense_row(n):
    """The last row gains the sum of the others."""
    A = blocks(n).matrix
    return Planted(sp.csr_array(sp.vstack([A[:-1], A.sum(axis=0)[None]])), A.shape[0])


def shuffled(planted):
    A, rng = planted.matrix, np.random.default_rng(planted.rank)
    A = A[rng.permutation(A.shape[0])][:, rng.permutation(A.shape[1])]
    return Planted(sp.csr_array(A), planted.rank)


_PLAIN = {
    "blocks": blocks,
    "blocks of 2": partial(blocks, size=2),
    "blocks of 100": partial(blocks, size=100),
    "band": band,
    "band with holes": band_with_holes,
    "one dense row": one_dense_row,
    "block tridiagonal": block_tridiagonal,
    "each row twice": rows_twice,
    "pairs": pairs,
}
FAMILIES = {"permutation": permutation} | _PLAIN
FAMILIES |= {
    f"{name}, shuffled": lambda n, make=make: shuffled(make(n)) for name, make in _PLAIN.items()
}
