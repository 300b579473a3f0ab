"""The Smith form over F[x], from Hermite forms by rows and by columns in turn.

In a Hermite form the column of a pivot 1 is a unit vector, which clears that pivot's row. Most
pivots are 1. What is left is transposed and treated likewise, until it is diagonal.

Without transforms there are two shorter ways for a square matrix, which matter most over QQ. There
a Hermite form has far longer coefficients than the Smith form.
"""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from .._arithmetic.divisor_chains import make_chain
from .._polymat.row_reduction import nonzero_rows
from .._polymat.triangulation import first_entries
from .._rings.base import Dense
from .pivoting import others

MOST_MEAN_DEGREE = 4  # of the columns, for the matrix of x to be the shorter way


def _mixed(M: Any, first: int, mix: Dense) -> Dense:
    """M, with `mix` times its rows from `first` on."""
    end = first + mix.shape[1]
    return M.ring.vstack([M[:first, :], mix @ M[first:end, :], M[end:, :]])


def _diagonalized(A: Any, sides: list[Any]) -> list[Any]:
    """The nonzero diagonal. `sides` is empty, or holds U and V^T, which are kept up to date."""
    ring, done, turn = A.ring, 0, 0
    while True:
        H, U = ring.hermite(A, bool(sides))
        pivots = first_entries(H[: len(nonzero_rows(H)), :])
        is_one = H.degrees[np.arange(len(pivots)), pivots] == 0
        ones, larger = np.flatnonzero(is_one).tolist(), np.flatnonzero(~is_one).tolist()
        kept = [*pivots[larger].tolist(), *others(pivots, A.shape[1]).tolist()]
        if sides:
            U = U.rows([*ones, *larger, *range(len(pivots), A.shape[0])])
            cleared = (units := ring.identity(A.shape[1])).rows(pivots[ones])
            Vt = ring.vstack([cleared, units.rows(kept) - H[ones, kept].T @ cleared])
            sides[turn], sides[1 - turn] = (
                _mixed(sides[turn], done, U),
                _mixed(sides[1 - turn], done, Vt),
            )
        A, done, turn = H[larger, kept].T, done + len(ones), 1 - turn
        if np.count_nonzero(A.degrees >= 0) == len(larger):
            return [ring.scalar(1)] * done + A.at(range(len(larger)), range(len(larger))).scalars()


def _as_similarity(A: Any) -> list[Any] | None:
    """The diagonal of a square matrix of low degrees, if its columns lead independently.

    Row operations then make row j end in x^d e_j, for the degree d of column j. So the lower powers
    of each column are a basis of the vectors modulo the rows, and x acts there as a matrix. Its
    invariant factors are those of A.
    """
    ring, n, degrees = A.ring, A.shape[0], A.degrees.max(axis=0)
    if degrees.min() < 0 or not 0 < degrees.sum() <= MOST_MEAN_DEGREE * n:
        return None
    is_monic = (leading := A.coefficients_at(degrees)) == ring.field.identity(n)
    if not is_monic and leading.rank() < n:
        return None
    field, size, ends = ring.field, int(degrees.sum()), np.cumsum(degrees)
    columns = np.repeat(np.arange(n), degrees)
    lower = A[:, columns.tolist()].coefficients_at(np.arange(size) - (ends - degrees)[columns])
    lower = lower if is_monic else leading.solve_consistent(lower)
    X, used = field.hstack([field.zeros(size, 1), field.identity(size)[:, :-1]]), degrees > 0
    X.put((ends - 1)[used].tolist(), range(size), -lower[used.nonzero()[0].tolist(), :])
    form, one = field.frobenius(X, False), field.scalar(1)
    spans = pairwise(accumulate(form.degrees, initial=0))
    factors = [ring.entry((*form.coefficients[a:b], one)) for a, b in spans]
    return [ring.scalar(1)] * (n - len(factors)) + factors[::-1]


def _if_cyclic(A: Any) -> list[Any] | None:
    """Over QQ: ones and the determinant, if that is so modulo a prime that keeps its degree.

    A common factor of the next smaller minors divides the determinant, and so would show there.
    """
    if not (det := A.det()):
        return None
    (image,) = next(A.ring.lucky_images(det, A))
    if any(f.degree for f in polynomial_smith(image, False)[0][:-1]):
        return None
    return [A.ring.scalar(1)] * (A.shape[0] - 1) + [det.monic()]


def polynomial_smith(A: Any, transform: bool) -> tuple[list[Any], list[Dense]]:
    """The nonzero diagonal; and U and V, if they are wanted."""
    ring = A.ring
    if not transform and A.shape[0] == A.shape[1] > 0:
        found = _as_similarity(A) or _as_similarity(A.T)
        if found := found or (None if ring.field.order else _if_cyclic(A)):
            return found, []
    A = A.T if A.shape[0] < A.shape[1] and not transform else A  # A tall form has no long columns.
    sides = [ring.identity(size) for size in A.shape if transform]
    diagonal = _diagonalized(A, sides)
    ones = sum(not f.degree for f in diagonal)
    rest = diagonal[ones:]
    mixes = [np.eye(len(rest), len(rest) * transform, dtype=object) for _ in "UV"]
    make_chain(rest, mixes[0], mixes[1], bezout=lambda f, g: f.xgcd(g), size=lambda f: f.degree)
    if transform:
        U, Vt = (_mixed(M, ones, ring.matrix(mix)) for M, mix in zip(sides, mixes, strict=True))
        sides = [U, Vt.T]
    return diagonal[:ones] + rest, sides
