"""Matrices of polynomials with structure, of n rows and about that degree."""

import numpy as np

import roth
from roth import Matrix


def dense(n, degree, ring, seed=0):
    return Matrix.random((n, n), ring, seed, degree=degree)


def unimodular(n, degree, ring, seed=0):
    """A lower times an upper triangular matrix, with ones on their diagonals."""
    lower, upper = (dense(n, degree // 2, ring, seed + k).coefficients() for k in (1, 2))
    sides = (
        Matrix.from_coefficients(part, ring) for part in (np.tril(lower, -1), np.triu(upper, 1))
    )
    left, right = (side + Matrix.identity(n, ring) for side in sides)
    return left @ right


def not_reduced(n, degree, ring):
    return unimodular(n, degree // 2, ring) @ dense(n, degree // 2, ring)


def low_rank(n, degree, ring):
    return dense(n, degree // 2, ring)[:, : n // 2] @ dense(n, degree // 2, ring, 1)[: n // 2]


def _long_at(n, degree, ring, i, j):
    A = dense(n, 1, ring)
    A[i, j] = Matrix.random(np.broadcast(i, j).size, ring, 1, degree=degree)
    return A


def characteristic(n, degree, ring):
    """x I - A of size 4 n, with n equal invariant factors."""
    block = Matrix.random((4, 4), ring.field, 0)
    A = roth.kron(Matrix.identity(n, ring.field), block)
    return ring.generator * Matrix.identity(4 * n, ring) - A


def quasi_cyclic(n, degree, ring):
    """The rows of a code's generators times x + 1, and then x^degree - 1 times unit vectors."""
    x = ring.generator
    rows = (x + 1) * dense(n, degree - 2, ring)[: n // 2]
    return Matrix.block([[rows], [(x**degree - 1) * Matrix.identity(n, ring)]])


FAMILIES = {
    "dense": dense,
    "not reduced": not_reduced,
    "unimodular": unimodular,
    "low rank": low_rank,
    "one long entry": lambda n, d, ring: _long_at(n, n * d, ring, [n // 2], [n // 3]),
    "one long row": lambda n, d, ring: _long_at(n, n * d, ring, n // 2, np.arange(n)),
    "one long column": lambda n, d, ring: _long_at(n, n * d, ring, np.arange(n), n // 3),
    "long diagonal": lambda n, d, ring: _long_at(n, d, ring, np.arange(n), np.arange(n)),
    "Hermite form": lambda *given: roth.hermite_form(dense(*given), False).matrix,
    "characteristic": characteristic,
    "quasi-cyclic": quasi_cyclic,
}
