"""Sparse matrices over the rings of the kernels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._kernels.sparse import storage
from .base import Dense, Ring
from .word_matrices import WordMatrix, WordRing

MOST_NONZEROS = 2**30
LONGEST_EMPTY_SIDE = 2**24
MOST_DENSE_ENTRIES = 2**32  # of the dense matrix that a sparse one becomes
MOST_EXPANDED = 2**22  # entries of a sparse matrix that a result or its file holds as a dense one
TERMS_AT_ONCE = 2**21  # of a product of two sparse matrices


def as_indices(values: Any) -> Array:
    return np.ascontiguousarray(values, np.intp)


def check_empty(shape: tuple[int, ...]) -> None:
    """A matrix with no entries takes no memory, but a loop over its rows still takes time."""
    if 0 in shape and max(shape[-2:]) > LONGEST_EMPTY_SIDE:
        raise LimitError(
            f"its shape is {shape}, and an empty matrix has a limit of 2^24 rows or columns"
        )


def check_dense(shape: Sequence[int]) -> None:
    if np.prod(shape, dtype=object) > MOST_DENSE_ENTRIES:
        raise LimitError(f"its shape {tuple(shape)} is past the limit of 2^32 entries when dense")


def check_nonzeros(count: int) -> None:
    if count > MOST_NONZEROS:
        raise LimitError(f"{count:,} nonzero entries are past the limit of 2^30")


def picked(values: Dense, places: Array) -> Dense:
    return values.ring.call_kernel(storage.picked, values, places=as_indices(places))


def picked_rows(A: Dense, places: Array) -> Dense:
    if not isinstance(A, WordMatrix):
        return A[places.tolist(), :]
    return A.ring.call_kernel(storage.picked_rows, A, places=as_indices(places))


def spread_rows(A: Dense, places: Array, height: int) -> Dense:
    """The reverse of `picked_rows`, with zeros between."""
    if not isinstance(A, WordMatrix):
        source = np.full(height, len(places))
        source[places] = np.arange(len(places))
        return picked_rows(A.ring.vstack([A, A.ring.zeros(1, A.shape[1])]), source)
    return A.ring.call_kernel(storage.spread_rows, A, places=as_indices(places), height=height)


def nonzero_rows(A: Dense) -> Array:
    return A.ring.call_kernel(storage.nonzero_rows, A)


def ranges(starts: Array, lengths: Array) -> Array:
    """The integers of these ranges, end to end."""
    ends = np.cumsum(lengths)
    return np.repeat(starts - ends + lengths, lengths) + np.arange(ends[-1] if len(ends) else 0)


def row_order(shape: tuple[int, int], i: Array, j: Array) -> Array:
    """The order that sorts positions row by row, with rising columns."""
    if max(shape) > 8 * len(i):
        return np.lexsort((j, i))
    order = storage.grouped(j, shape[1])[0]
    return order[storage.grouped(i[order], shape[0])[0]]


class Sparse:
    """The nonzero entries, row by row, with rising columns. `values` is a matrix of one row."""

    def __init__(self, shape: tuple[int, int], i: Array, j: Array, values: Dense) -> None:
        assert isinstance(values, WordMatrix)
        self.shape, self.i, self.j, self.values = shape, as_indices(i), as_indices(j), values
        self.ring: WordRing = values.ring

    @classmethod
    def without_zeros(cls, shape: tuple[int, int], i: Array, j: Array, values: Dense) -> Sparse:
        _, kept, nonzero = values.ring.call_kernel(storage.nonzero, values)
        return (
            cls(shape, i, j, values)
            if len(kept) == len(i)
            else cls(shape, i[kept], j[kept], nonzero)
        )

    @classmethod
    def from_dense(cls, A: Dense) -> Sparse:
        return cls(A.shape, *A.ring.call_kernel(storage.nonzero, A))

    @classmethod
    def identity(cls, ring: Ring, n: int) -> Sparse:
        return cls((n, n), np.arange(n), np.arange(n), ring.matrix(np.ones((1, n), np.uint8)))

    @classmethod
    def stacked(cls, blocks: Sequence[Sparse]) -> Sparse:
        tops = np.cumsum([0] + [block.shape[0] for block in blocks]).tolist()
        i = np.concatenate([block.i + top for block, top in zip(blocks, tops, strict=False)])
        values = blocks[0].ring.hstack([block.values for block in blocks])
        return cls((tops[-1], blocks[0].shape[1]), i, np.concatenate([b.j for b in blocks]), values)

    @property
    def count(self) -> int:
        return len(self.i)

    @cached_property
    def starts(self) -> Array:
        return as_indices(np.append(0, np.bincount(self.i, minlength=self.shape[0]).cumsum()))

    @cached_property
    def rows(self) -> storage.Rows:
        return storage.Rows(self.values.data, self.shape[1], self.starts, self.j)

    @cached_property
    def T(self) -> Sparse:
        order, _ = storage.grouped(self.j, self.shape[1])
        return Sparse(self.shape[::-1], self.j[order], self.i[order], picked(self.values, order))

    def dense(self) -> Dense:
        check_dense(self.shape)
        self.ring.check_shape(*self.shape)
        return WordMatrix(self.ring, self.rows.dense())

    def is_denser_than(self, share: float) -> bool:
        """And small enough to be dense."""
        size = self.shape[0] * self.shape[1]
        return self.count >= share * size and size <= MOST_DENSE_ENTRIES

    def only(self, kept: Array) -> Sparse:
        """The entries at these places in their list."""
        return Sparse(self.shape, self.i[kept], self.j[kept], picked(self.values, kept))

    def picked_rows(self, chosen: Array) -> Sparse:
        lengths = np.diff(self.starts)[chosen]
        places = ranges(self.starts[chosen], lengths)
        i, shape = np.repeat(np.arange(len(chosen)), lengths), (len(chosen), self.shape[1])
        return Sparse(shape, i, self.j[places], picked(self.values, places))

    def __neg__(self) -> Sparse:
        return Sparse(self.shape, self.i, self.j, -self.values)

    def is_zero(self) -> bool:
        return not self.count

    def __eq__(self, other: object) -> bool:
        """A dense matrix may be the same one."""
        if isinstance(other, WordMatrix):
            other = Sparse.from_dense(other)
        return (
            isinstance(other, Sparse)
            and self.shape == other.shape
            and np.array_equal(self.i, other.i)
            and np.array_equal(self.j, other.j)
            and self.values == other.values
        )

    def times(self, X: Dense, chosen: Array | None = None) -> Dense:
        """A X, or some of its rows."""
        assert isinstance(X, WordMatrix)
        chosen = np.arange(self.shape[0]) if chosen is None else chosen
        self.ring.check_shape(len(chosen), X.shape[1])
        return WordMatrix(self.ring, self.rows.times(X.data, as_indices(chosen)))

    def terms_with(self, B: Sparse) -> Array:
        """How many products of entries each entry of A makes in A B."""
        return np.diff(B.starts)[self.j]

    def _bands(self, terms: Array) -> Iterator[tuple[int, int]]:
        before = np.append(0, terms.cumsum())[self.starts]
        top = 0
        while top < self.shape[0] or not top:
            end = int(np.searchsorted(before, before[top] + TERMS_AT_ONCE, "right")) - 1
            yield top, min(max(end, top + 1), self.shape[0])
            top = max(end, top + 1)

    def __matmul__(self, B: Sparse) -> Sparse:
        """Lists the products of entries, a band of rows at a time, and adds those of one place."""
        terms, blocks, count = self.terms_with(B), [], 0
        for top, end in self._bands(terms):
            own = np.arange(self.starts[top], self.starts[end])
            left, right = np.repeat(own, terms[own]), ranges(B.starts[self.j[own]], terms[own])
            places = (self.i[left] - top) * B.shape[1] + B.j[right]
            found, labels = np.unique(places, return_inverse=True)
            factors = picked(self.values, left), picked(B.values, right)
            sums = self.ring.call_kernel(
                storage.summed_products, *factors, places=as_indices(labels), count=len(found)
            )
            shape = end - top, B.shape[1]
            blocks.append(Sparse.without_zeros(shape, *np.divmod(found, max(1, shape[1])), sums))
            check_nonzeros(count := count + blocks[-1].count)
        return Sparse.stacked(blocks)

    def kron(self, B: Sparse) -> Sparse:
        check_nonzeros(self.count * B.count)
        shape = self.shape[0] * B.shape[0], self.shape[1] * B.shape[1]
        if max(shape) > MOST_NONZEROS:
            raise LimitError(f"the shape {shape} is past the limit of 2^30 rows or columns")
        i = (self.i[:, None] * B.shape[0] + B.i).ravel()
        order, _ = storage.grouped(i, shape[0])
        j = (self.j[:, None] * B.shape[1] + B.j).ravel()[order]
        left, right = np.divmod(order, max(1, B.count))
        values = picked(self.values, left).entrywise(picked(B.values, right))
        return Sparse.without_zeros(shape, i[order], j, values)
