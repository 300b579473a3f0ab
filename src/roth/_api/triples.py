"""A sparse matrix before it has a domain, as SciPy and the file readers give it."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from .._arithmetic.remainders import height
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._rings.sparse import as_indices, check_dense, check_nonzeros, ranges, row_order


@dataclass(frozen=True)
class Triples:
    """Each position once, row by row, with rising columns. A value may be zero."""

    shape: tuple[int, int]
    i: Array
    j: Array
    values: Array
    ndim = 2

    @classmethod
    def of(cls, shape: tuple[int, int], i: Array, j: Array, values: Array) -> Triples:
        """From exact values in any order. Repeated ones are summed; booleans, by their OR."""
        i, j = as_indices(i), as_indices(j)
        if ((i[1:] > i[:-1]) | ((i[1:] == i[:-1]) & (j[1:] > j[:-1]))).all():
            return cls(shape, i, j, values)
        order = row_order(shape, i, j)
        i, j, values = i[order], j[order], values[order]
        firsts = np.flatnonzero(np.append(True, (i[1:] != i[:-1]) | (j[1:] != j[:-1])))
        if len(firsts) == len(i):
            return cls(shape, i, j, values)
        is_small = values.dtype != object and values.min() > -(2**31) and values.max() < 2**31
        kind = bool if values.dtype == bool else np.int64 if is_small else object
        return cls(
            shape, i[firsts], j[firsts], np.add.reduceat(values.astype(kind), firsts, 0, kind)
        )

    @classmethod
    def from_dense(cls, A: Array) -> Triples:
        i, j = map(as_indices, np.nonzero(A))
        return cls((A.shape[0], A.shape[1]), i, j, A[i, j])

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def count(self) -> int:
        return len(self.i)

    @property
    def starts(self) -> Array:
        return np.append(0, np.bincount(self.i, minlength=self.shape[0]).cumsum())

    @property
    def T(self) -> Triples:
        return Triples.of(self.shape[::-1], self.j, self.i, self.values)

    def only(self, kept: Array) -> Triples:
        """The entries at these places in their list."""
        return Triples(self.shape, self.i[kept], self.j[kept], self.values[kept])

    def times(self, B: Triples) -> Triples:
        """The product of two matrices of integers."""
        terms = np.diff(starts := B.starts)[self.j]
        check_nonzeros(int(terms.sum()))
        left, right = np.repeat(np.arange(self.count), terms), ranges(starts[self.j], terms)
        kind = object if (height(self.values) + 1) * (height(B.values) + 1) >> 62 else np.int64
        values = self.values.astype(kind)[left] * B.values.astype(kind)[right]
        return Triples.of((self.shape[0], B.shape[1]), self.i[left], B.j[right], values)

    def minus(self, B: Triples) -> Triples:
        """The difference of two matrices of signed integers."""
        negated = -(B.values.astype(object) if height(B.values) >> 62 else B.values)
        i, j = np.append(self.i, B.i), np.append(self.j, B.j)
        return Triples.of(self.shape, i, j, np.append(self.values, negated))

    def dense(self, zero: Any = 0) -> Array:
        check_dense(self.shape)
        A = np.full(self.shape, zero, object) if self.values.dtype == object else None
        A = np.zeros(self.shape, self.values.dtype) if A is None else A
        A[self.i, self.j] = self.values
        return A

    def to_scipy(self) -> Any:
        try:
            from scipy.sparse import csr_array
        except ImportError:
            raise ImportError(
                "sparse=True needs SciPy: install roth with its 'sparse' extra"
            ) from None
        kept = np.flatnonzero(self.values)
        starts = np.append(0, np.bincount(self.i[kept], minlength=self.shape[0]).cumsum())
        index = np.int32 if max(*self.shape, len(kept)) < 2**31 else np.int64
        parts = _native(self.values[kept]), self.j[kept].astype(index), starts.astype(index)
        return csr_array(parts, self.shape)


def _native(values: Array) -> Array:
    """SciPy holds no Python objects."""
    if values.dtype != object:
        return values
    if all(getattr(x, "denominator", None) == 1 for x in values):
        whole = [int(x) for x in values]
        for kind in (np.int64, np.uint64):
            if (
                np.iinfo(kind).min
                <= min(whole, default=0)
                <= max(whole, default=0)
                <= np.iinfo(kind).max
            ):
                return np.array(whole, kind)
    raise InputError(
        "sparse=True needs entries that are integers of 64 bits, as SciPy has no others"
    )


def is_sparse(value: Any) -> bool:
    """And a matrix: SciPy has sparse vectors and stacks too."""
    scipy = sys.modules.get("scipy.sparse")
    return type(value) is Triples or bool(scipy and scipy.issparse(value) and value.ndim == 2)


def lifted(shifts: Array, size: int) -> Triples:
    """Lifts a base matrix: -1 is a zero block, and s has 1 at (r, (r + s) mod size)."""
    (i, j), shape = np.nonzero(shifts >= 0), (shifts.shape[0] * size, shifts.shape[1] * size)
    check_nonzeros(max(len(i) * size, *shape))
    r = np.arange(size if len(i) else 0)
    moved = (shifts[i, j].astype(np.uint64) % np.uint64(size)).astype(np.intp)
    rows, columns = i[:, None] * size + r, j[:, None] * size + (moved[:, None] + r) % size
    return Triples.of(shape, rows.ravel(), columns.ravel(), np.ones(rows.size, np.uint8))
