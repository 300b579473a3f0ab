"""The Hermite and Smith forms of integer rows together with m times the unit vectors."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from math import gcd
from typing import Any

import flint
import numpy as np

from ..._arithmetic.divisor_chains import bezout, divisor_chain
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


def _long_echelon(rows: Array, m: Any) -> Iterator[tuple[int, Array]]:
    """As `euclid.echelon_rows` does, with python-flint's integers. Each row has its start."""
    active = list(to_array(to_flint(rows)) % m)
    for j in range(rows.shape[1]):
        if not (lines := [line[j:] for line in active if line[j]]):
            continue
        pivot = (whole := np.zeros(rows.shape[1], object))[j:]
        pivot[0] = m
        for line in lines:
            if line[0] % pivot[0]:
                g, s, t = bezout(a := pivot[0], b := line[0])
                pivot[:], line[:] = (s * pivot + t * line) % m, (a // g * line - b // g * pivot) % m
            else:
                line[:] = (line - line[0] // pivot[0] * pivot) % m
        yield j, whole


def echelon_modulo(rows: Array, m: int) -> Dense | Array:
    """Rows with rising starts, whose pivots divide m > 2. Those from any one down span all that the
    given rows span from there on, modulo m. For a long m they are python-flint's integers."""
    if m >> KERNEL_BITS:
        found = [line for _, line in _long_echelon(rows, flint.fmpz(m))]
        return np.array(found, object).reshape(-1, rows.shape[1])
    return _ring(m).call_kernel(euclid.echelon_rows, residues(rows, m))


def hermite_modulo(rows: Array, m: int) -> Array:
    """The square Hermite form modulo m > 2."""
    if m >> KERNEL_BITS:
        H, modulus = np.eye(rows.shape[1], dtype=object) * m, flint.fmpz(m)
        for j, line in _long_echelon(rows, modulus):
            H[:j, j:] = (H[:j, j:] - H[:j, j, None] // line[j] * line[j:]) % modulus
            H[j] = line
        return narrowed(H)
    found = _ring(m).call_kernel(euclid.hermite_form, residues(rows, m))
    H, diagonal = found.entries(object if m >> 63 else np.int64), np.arange(rows.shape[1])
    H[diagonal, diagonal] = [x or m for x in H[diagonal, diagonal]]
    return H


def smith_of_residues(A: Dense) -> list[int]:
    """The Smith diagonal modulo m > 2, with m in place of 0."""
    _, D, _ = A.ring.call_kernel(euclid.diagonal_form, A, transform=False)
    return divisor_chain(gcd(d, A.ring.characteristic) for d in np.diagonal(D.entries()).tolist())


def smith_modulo(A: Array, m: int) -> list[int]:
    """The same for integers, and for any m > 2. It is as long as the shorter side."""
    if not m >> KERNEL_BITS:
        return smith_of_residues(residues(A, m))
    A = A if len(A) <= A.shape[1] else A.T
    while np.count_nonzero(A := hermite_modulo(A.T, m)) > len(A):
        pass
    return divisor_chain(map(int, np.diagonal(A)))
