"""Checks that Pauli strings, with their signs, can fix a state.

An operator is written i^e X^x Z^z, with Y = i X Z. Bringing a product of such operators into that
form gives a factor -1 for each Z that must pass a later X on its qubit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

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


def _negative_relations(A: Sparse, passes: Sparse, phases: Array) -> Iterator[tuple[Array, Array]]:
    """Yields, in bands, sets of rows whose product is -1, each after a row that no other has.

    Only the rows that commute with all the others are stabilizers, and have fixed signs. A sign is
    multiplicative on the sets of them whose product is 1 or -1, so a basis of those is enough. For
    the set r it is i^(r . e) (-1)^(r U r), where U is the upper triangle of `passes`.
    """
    m = np.int64(len(phases))
    clashes = np.setxor1d(passes.i * m + passes.j, passes.j * m + passes.i, assume_unique=True)
    central = np.flatnonzero(np.bincount(clashes // m, minlength=m) == 0)
    U, phases = passes.picked_rows(central).picked_columns(central), phases[central] % 4
    U = U.only(np.flatnonzero(U.i < U.j))
    if not phases.any() and U.is_zero():
        return
    space, step = row_space(compact(A.picked_rows(central).T)), max(1, BAND_ENTRIES // len(phases))
    for first in range(0, len(space.free), step):
        basis = space.dual_basis(chosen := np.arange(first, min(first + step, len(space.free))))
        R, turned = basis.entries(np.uint8), (basis @ U).entries(np.uint8)
        is_negative = (R @ phases.astype(np.uint8) + 2 * (R & turned).sum(axis=1)) % 4 != 0
        sets = np.zeros((np.count_nonzero(is_negative), m), bool)
        sets[:, central] = R[is_negative]
        yield central[space.free[chosen[is_negative]]], sets


def _passes(A: Sparse) -> Sparse:
    """Entry (i, j) says whether the Z part of row i anticommutes with the X part of row j."""
    X, Z = halves(compact(A))
    return Sparse.of(Z @ X.T)


def check_signs(bits: Sparse, phases: Array, names: Sequence[str]) -> None:
    passes = _passes(A := bits.over(ring_of(2)))
    is_odd = np.isin(np.arange(len(names)), passes.i[passes.i == passes.j])
    if (imaginary := np.flatnonzero(phases % 2 != is_odd)).size:
        raise HypothesisError(
            f"{names[imaginary[0]]} has an imaginary phase, so its square is -1 and it fixes no "
            "state; a sign is + or -"
        )
    for _, sets in _negative_relations(A, passes, phases):
        if len(sets):
            factors = listed(
                [names[k] for k in np.flatnonzero(sets[sets.sum(axis=1).argmin()]).tolist()]
            )
            raise HypothesisError(
                f"the product of {factors} is -1, so no state is fixed by all the strings; mend a "
                "sign, or leave one of these out"
            )


def negated_rows(A: Sparse) -> set[int]:
    """The binary rows whose Pauli strings need a minus sign, for the group not to hold -1."""
    X, Z = (Sparse.of(half) for half in halves(A))
    n = np.int64(X.shape[1])
    both = np.intersect1d(X.i * n + X.j, Z.i * n + Z.j, assume_unique=True)
    found = _negative_relations(A, _passes(A), np.bincount(both // n, minlength=A.shape[0]))
    return {row for rows, _ in found for row in rows.tolist()}
