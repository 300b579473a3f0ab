"""Matrices of polynomials over a finite field, in the storage of _kernels/polymat/ragged.pyx."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array, object_array
from .._kernels.polymat import ragged
from .._kernels.polymat.ragged import Ragged
from .._kernels.runtime.mat import Mat
from .._rings.base import Dense, Index
from .interface import PolyMatrix


def _places(index: tuple[Index, Index]) -> tuple[Any, Any]:
    down, across = (x if isinstance(x, slice) else np.asarray(x, np.intp) for x in index)
    return down, across


class Pooled(PolyMatrix):
    """The table has a start, a length and the number of a pool for each entry.

    Pools never change, and a list of them only grows, so both are shared freely. Assigning and
    stacking add pools. They are made one when a kernel needs that.
    """

    __slots__ = ("_pools", "_ragged", "_table")

    def __init__(self, ring: Any, pools: list[Mat], table: Array) -> None:
        self.ring, self._pools, self._table = ring, pools, table
        self.shape = table.shape[1], table.shape[2]
        self._ragged: Ragged | None = None

    @classmethod
    def of(cls, ring: Any, data: Ragged) -> Pooled:
        table = np.zeros((3, *data.table.shape[1:]), np.intp)
        table[:2] = data.table
        A = cls(ring, [data.pool], table)
        A._ragged = data
        return A

    @classmethod
    def in_one_row(cls, ring: Any, pool: Dense, lengths: Array) -> Pooled:
        """From the coefficients of all entries, end to end."""
        starts = np.cumsum(lengths).reshape(lengths.shape) - lengths
        return cls.of(ring, Ragged(pool.data, np.array([starts, lengths])).trimmed())  # type: ignore[attr-defined]

    @property
    def packed(self) -> Ragged:
        if self._ragged is None:
            if self._table[2].any():
                self._ragged = ragged.assembled(self._pools, np.ascontiguousarray(self._table))
            else:
                self._ragged = Ragged(self._pools[0], self._table[:2].copy())
        return self._ragged

    def like(self, data: Ragged) -> Pooled:
        return Pooled.of(self.ring, data)

    def _moved(self, table: Array) -> Pooled:
        return Pooled(self.ring, self._pools, table)

    @property
    def lengths(self) -> Array:
        return self._table[1]

    @property
    def degrees(self) -> Array:
        return self._table[1] - 1

    def _for_each(self, numbers: Array | int) -> Array:
        return np.ascontiguousarray(np.broadcast_to(numbers, self.shape), np.intp)

    def coefficients_at(self, powers: Array | int) -> Dense:
        found = ragged.coefficients_at(self.packed, self._for_each(powers))
        return self.ring.field.dense_of(found)

    def coefficient_rows(self) -> Dense:
        return self.ring.field.dense_of(ragged.to_rows(self.packed, 1, self.degree + 1))

    def window(self, first: Array | int, size: Array | int | None = None) -> Pooled:
        """The quotient by x^first, modulo x^size."""
        data = self.packed
        table = data.table.copy()
        table[0] += first
        table[1] = np.maximum(table[1] - first, 0)
        if size is None:
            return self.like(Ragged(data.pool, table))
        np.minimum(table[1], size, out=table[1])
        return self.like(Ragged(data.pool, table).trimmed())

    def truncated(self, order: int) -> Pooled:
        return self if self.degree < order else self.window(0, order)

    def shifted(self, powers: Array | int) -> Pooled:
        return self.like(ragged.shifted(self.packed, self._for_each(powers)))

    def reversed(self, degrees: Array | int) -> Pooled:
        """Each entry f becomes x^d f(1 / x), for its d."""
        return self.like(ragged.reversed_entries(self.packed, self._for_each(degrees)))

    def masked(self, kept: Array) -> Pooled:
        table = self._table.copy()
        table[1] *= kept
        return self._moved(table)

    def entries(self, dtype: Any = None) -> Array:
        field, data = self.ring.field, ragged.shifted(self.packed, self._for_each(0))
        values, zero = field.dense_of(data.pool).entries()[0].tolist(), self.ring.entry(())
        spans = zip(*data.table.reshape(2, -1).tolist(), strict=True)
        found = (self.ring.entry(tuple(values[a : a + n])) if n else zero for a, n in spans)
        return object_array(found, self.shape)

    def __getitem__(self, index: tuple[Index, Index]) -> Pooled:
        down, across = _places(index)
        return self._moved(self._table[:, down][:, :, across].copy())

    def at(self, down: Sequence[int], across: Sequence[int]) -> Pooled:
        return self._moved(self._table[(slice(None), *_places((down, across)))][:, None])

    def _write(self, places: tuple[Any, Any], block: Any, is_row: bool = False) -> None:
        data = block.packed
        self._pools.append(data.pool)
        table = self._table
        table[0][places], table[1][places] = data.table[:, 0] if is_row else data.table
        # Another thread may have appended too.
        table[2][places] = next(
            k for k in reversed(range(len(self._pools))) if self._pools[k] is data.pool
        )
        self._ragged = None

    def paste(self, top: int, left: int, block: Dense) -> None:
        self._write((slice(top, top + block.shape[0]), slice(left, left + block.shape[1])), block)

    def put_at(self, down: Sequence[int], across: Sequence[int], values: Dense) -> None:
        self._write(_places((down, across)), values, True)

    def put(self, down: Sequence[int], across: Sequence[int], block: Dense) -> None:
        rows, columns = _places((down, across))
        self._write((rows[:, None], columns), block)

    @property
    def T(self) -> Pooled:
        return self._moved(self._table.transpose(0, 2, 1).copy())

    def reshaped(self, height: int, width: int) -> Pooled:
        return self._moved(self._table.reshape(3, height, width).copy())

    def __add__(self, other: Any) -> Pooled:
        return self.like(ragged.combined(self.packed, other.packed, False))

    def __sub__(self, other: Any) -> Pooled:
        return self.like(ragged.combined(self.packed, other.packed, True))

    def __neg__(self) -> Pooled:
        return self.ring.zeros(*self.shape) - self

    def __matmul__(self, other: Dense) -> Pooled:
        return self.ring.times(self, other)

    def entrywise(self, other: Dense) -> Dense:
        return self.ring.matrix(self.entries() * other.entries())

    def is_zero(self) -> bool:
        return not self._table[1].any()
