"""Checks that Pauli strings, with their signs, can fix a state.

An operator is written i^e X^x Z^z, with Y = i X Z. Bringing a product of such operators into that
form gives a factor -1 for each Z that must pass a later X on its qubit.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._api.display import listed
from ..._api.over import ring_of
from ..._arithmetic.scalars import Array
from ..._errors import HypothesisError
from ..._linalg.sparse.row_spaces import row_space
from ..._rings.sparse import Sparse, compact
from .symplectic import halves

BAND_ENTRIES = 2**24  # of the relations that are held at a time


def ordering_phases(strings: Array, qubits: Array, x: Array, z: Array) -> Array:
    """The e of each string, from the string, the qubit and the two bits of each letter in turn."""
    order = np.lexsort((qubits, strings))
    strings, qubits, x, z = (values[order] for values in (strings, qubits, x, z))
    is_first = (np.diff(strings, prepend=-1) != 0) | (np.diff(qubits, prepend=-1) != 0)
    before = np.cumsum(z) - z
    passed = before - np.maximum.accumulate(before * is_first)
    return np.bincount(strings, (x & z) + 2 * (x * passed % 2)).astype(np.int64)


def _negative_relation(rows: Sparse, passes: Sparse, phases: Array) -> Array | None:
    """Some of these commuting rows, whose product is -1.

    The sign is multiplicative on the sets whose product is 1 or -1, so a basis of them is enough.
    For the set r it is i^(r . e) (-1)^(r U r), where U is the upper triangle of `passes`.
    """
    U = passes.only(np.flatnonzero(passes.i < passes.j))
    if not (phases % 4).any() and U.is_zero():
        return None
    space, step = row_space(compact(rows.T)), max(1, BAND_ENTRIES // len(phases))
    for first in range(0, len(space.free), step):
        basis = space.dual_basis(np.arange(first, min(first + step, len(space.free))))
        R, turned = (A.entries(np.uint8) for A in (basis, (basis @ U).dense()))
        powers = R @ (phases % 4).astype(np.uint8) + 2 * (R & turned).sum(axis=1)
        if (negative := R[powers % 4 != 0]).size:
            return np.flatnonzero(negative[negative.sum(axis=1).argmin()])
    return None


def check_signs(bits: Sparse, phases: Array, names: Sequence[str]) -> None:
    """Only the strings that commute with all the others are stabilizers, and have fixed signs."""
    values = ring_of(2).matrix(bits.values[None])
    A = Sparse.without_zeros(bits.shape, bits.i, bits.j, values)
    X, Z = halves(compact(A))
    passes = Sparse.of(Z @ X.T)
    is_odd = np.isin(np.arange(len(names)), passes.i[passes.i == passes.j])
    if (imaginary := np.flatnonzero(phases % 2 != is_odd)).size:
        raise HypothesisError(
            f"{names[imaginary[0]]} has an imaginary phase, so its square is -1 and it fixes no "
            "state; a sign is + or -"
        )
    m = np.int64(len(names))
    clashes = np.setxor1d(passes.i * m + passes.j, passes.j * m + passes.i, assume_unique=True)
    central = np.flatnonzero(np.bincount(clashes // m, minlength=m) == 0)
    among = passes.picked_rows(central).T.picked_rows(central).T
    if (found := _negative_relation(A.picked_rows(central), among, phases[central])) is not None:
        factors = listed([names[k] for k in central[found]])
        raise HypothesisError(
            f"the product of {factors} is -1, so no state is fixed by all the strings; mend a "
            "sign, or leave one of these out"
        )
