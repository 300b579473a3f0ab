"""Integer lattices, through python-flint's Hermite form. Entries are its integers."""

from itertools import count
from typing import Any

import flint
import numpy as np

from .scalars import Array, object_array


def to_array(matrix: Any) -> Array:
    return object_array(matrix.entries(), (matrix.nrows(), matrix.ncols()))


def to_flint(values: Array) -> Any:
    return flint.fmpz_mat(*values.shape, values.ravel().tolist())


def _with_multiples(rows: Array, d: Any) -> Any:
    """The rows modulo d, above d I."""
    return to_flint(np.vstack([rows % d, np.eye(rows.shape[1], dtype=object) * d]))


def dual_basis(rows: Array, d: Any) -> Array:
    """Columns, upper triangular, that span the integer z with rows z = 0 modulo d."""
    size = rows.shape[1]
    if d == 1 or not size:
        return to_array(to_flint(np.eye(size, dtype=object)))
    hermite = to_array(_with_multiples(rows, d).hnf())[:size]
    return to_array((to_flint(hermite).inv() * d).numer_denom()[0])


def obstruction(rows: Array, d: Any) -> Array:
    """An integer u with u rows = (0, ..., 0, h) modulo d and h != 0, which must exist.

    A few random combinations of the rows span as much as all of them do, as a rule.
    """
    size = rows.shape[1]
    for attempt in count():
        mix = np.random.default_rng(attempt).integers(0, 256, (size + 4 * attempt + 2, len(rows)))
        mixed = to_array(to_flint(mix) * to_flint(rows))
        hermite, U = _with_multiples(mixed, d).hnf(transform=True)
        if hermite[size - 1, size - 1] != d:
            return to_array(U)[size - 1, : len(mix)].dot(mix.astype(object)) % d
    raise AssertionError("the attempts never end")


def times(A: Any, B: Any) -> Any:
    """A B, a row at a time. If one has far longer entries, python-flint's own choice is slow."""
    rows = [(flint.fmpz_mat([line]) * B).entries() for line in A.tolist()]
    return flint.fmpz_mat(rows) if rows and A.ncols() * B.ncols() else A * B
