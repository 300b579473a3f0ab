"""The Hermite form of integer rows together with m times the unit vectors."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import flint
import numpy as np

from ..._arithmetic.divisor_chains import bezout
from ..._arithmetic.lattices import to_array, to_flint
from ..._arithmetic.remainders import narrowed
from ..._arithmetic.scalars import Array
from ..._kernels.echelon import euclid
from ..base import Dense
from ..residues import IntegersModulo

SHORT_BITS = 62  # of a modulus for which whole matrices are eliminated
KERNEL_BITS = 2048  # past this, python-flint's integers multiply faster than the kernels

_ring = lru_cache(maxsize=8)(IntegersModulo)


def residues(values: Array, m: int) -> Dense:
    """The integers as a matrix modulo m, for m > 2."""
    return _ring(m).matrix(values % m if values.dtype == object else values)


def _with_long_integers(rows: Array, m: Any, others: Array) -> tuple[Array, Array]:
    """As `euclid.hermite_form` does. An entry is reduced only when its column is reached."""
    active, width = list(to_array(to_flint(rows)) % m), rows.shape[1]
    done = np.vstack([to_array(to_flint(others)), np.zeros((width, width), object)])
    for j in range(width):
        pivot = done[len(others) + j, j:]
        pivot[0] = m
        for line in (line[j:] for line in active if line[j]):
            if line[0] % pivot[0]:
                g, s, t = bezout(a := pivot[0], b := line[0])
                pivot[:], line[:] = (s * pivot + t * line) % m, (a // g * line - b // g * pivot) % m
            else:
                line[:] = (line - line[0] // pivot[0] * pivot) % m
        for line in done[: len(others) + j, j:]:
            line[0] %= m
            if step := line[0] // pivot[0]:
                line -= step * pivot
    return narrowed(done[len(others) :]), narrowed(done[: len(others)])


def hermite_modulo(rows: Array, m: int, others: Array | None = None) -> tuple[Array, Array]:
    """Returns the square Hermite form modulo m > 2, and the other rows reduced by it."""
    others = rows[:0] if others is None else others
    if m >> KERNEL_BITS:
        return _with_long_integers(rows, flint.fmpz(m), others)
    found = _ring(m).call_kernel(euclid.hermite_form, residues(rows, m), residues(others, m))
    both = found.entries(object if m >> 63 else np.int64)
    H, diagonal = both[len(others) :], np.arange(rows.shape[1])
    H[diagonal, diagonal] = [x or m for x in H[diagonal, diagonal]]
    return H, both[: len(others)]
