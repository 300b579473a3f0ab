"""The Smith form over F[x], from Hermite forms by rows and by columns in turn.

In a Hermite form the column of a pivot 1 is a unit vector, which clears that pivot's row. Most
pivots are 1. What is left is transposed and treated likewise, until it is diagonal.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arithmetic.divisor_chains import make_chain
from .._polymat.row_reduction import nonzero_rows
from .._polymat.triangulation import first_entries
from .._rings.base import Dense
from .pivoting import others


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


def polynomial_smith(A: Any, transform: bool) -> tuple[list[Any], list[Dense]]:
    """The nonzero diagonal; and U and V, if they are wanted."""
    ring = A.ring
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
