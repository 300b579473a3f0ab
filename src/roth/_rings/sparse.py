"""Sparse matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias, TypeGuard, overload

import numpy as np

from .._arithmetic.remainders import height
from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._kernels.sparse import storage
from .base import Dense, Ring
from .word_matrices import WordMatrix, WordRing

MOST_NONZEROS = 2**30
LONGEST_EMPTY_SIDE = 2**24
MOST_DENSE_ENTRIES = 2**32  # of the dense matrix that a sparse one becomes
MOST_EXPANDED = 2**22  # entries of a sparse matrix that a result or its file holds as a dense one
SMALLEST = 2**14  # entries; the dense kernels finish a smaller matrix before a sparse one is set up
DENSEST = 1 / 40  # of a matrix that is worth keeping sparse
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


def spread_rows(A: Dense, places: Array, height: int) -> Dense:
    """The reverse of `picked_rows`, with zeros between."""
    if not isinstance(A, WordMatrix):
        source = np.full(height, len(places))
        source[places] = np.arange(len(places))
        return A.ring.vstack([A, A.ring.zeros(1, A.shape[1])]).picked_rows(source)
    return A.ring.call_kernel(storage.spread_rows, A, places=as_indices(places), height=height)


def nonzero_rows(A: Dense) -> Array:
    return A.ring.call_kernel(storage.nonzero_rows, A)


def ranges(starts: Array, lengths: Array) -> Array:
    """The integers of these ranges, end to end."""
    ends = np.cumsum(lengths)
    return np.repeat(starts - ends + lengths, lengths) + np.arange(ends[-1] if len(ends) else 0)


def row_sums(values: Array, starts: Array) -> Array:
    """The sums of the hashes between each start and the next."""
    return np.diff(np.append(np.uint64(0), values.cumsum())[starts])


def column_codes(count: int) -> Array:
    """A fixed random number for each column."""
    return np.random.default_rng(0).integers(2**63, size=count, dtype=np.uint64)


def row_hashes(A: Sparse) -> Array:
    """A hash of each row's positions. A sum of binary rows has the exclusive or of theirs."""
    running = np.append(np.uint64(0), np.bitwise_xor.accumulate(column_codes(A.shape[1])[A.j]))
    return running[A.starts[1:]] ^ running[A.starts[:-1]]


def has_distinct_nonzero_rows(A: Sparse) -> bool:
    """Of a binary matrix. Two hashes that collide can only make it say False."""
    return len(distinct(np.append(np.uint64(0), row_hashes(A)))) > A.shape[0]


def row_order(shape: tuple[int, int], i: Array, j: Array) -> Array:
    """The order that sorts positions row by row, with rising columns."""
    if max(shape) > 8 * len(i):
        return np.lexsort((j, i))
    order = storage.grouped(j, shape[1])[0]
    return order[storage.grouped(i[order], shape[0])[0]]


def distinct(values: Array) -> Array:
    """The different values, rising. np.unique alone would import numpy.ma, which is slow."""
    return np.unique(values, return_counts=True)[0]


class Sparse:
    """The entries of a matrix at distinct positions, row by row, with rising columns.

    Over a ring of the kernels, `values` is a matrix of one row, with no zeros. Otherwise `ring` is
    None and `values` is an array of exact numbers, which may be zero. That is how files and SciPy
    give a matrix before it has a domain, and how it is held over ZZ and QQ.

    It shares with `Dense` what an algorithm needs to take either: `shape`, `count`, `T`, `@`,
    `dense`, `is_zero`, `picked_rows` and `picked_columns`.
    """

    ndim = 2

    def __init__(self, shape: tuple[int, int], i: Array, j: Array, values: Dense | Array) -> None:
        self.shape, self.i, self.j = shape, as_indices(i), as_indices(j)
        self.values: Any = values
        self.ring: Any = values.ring if isinstance(values, Dense) else None

    @classmethod
    def of(cls, A: Sparse | Dense | Array) -> Sparse:
        """The nonzero entries of any matrix."""
        if isinstance(A, Sparse):
            return A
        if isinstance(A, Dense):
            return cls(A.shape, *A.ring.call_kernel(storage.nonzero, A))
        i, j = np.nonzero(A)
        return cls((A.shape[0], A.shape[1]), i, j, A[i, j])

    @classmethod
    def without_zeros(cls, shape: tuple[int, int], i: Array, j: Array, values: Dense) -> Sparse:
        _, kept, nonzero = values.ring.call_kernel(storage.nonzero, values)
        return (
            cls(shape, i, j, values)
            if len(kept) == len(i)
            else cls(shape, i[kept], j[kept], nonzero)
        )

    @classmethod
    def summed(cls, shape: tuple[int, int], i: Array, j: Array, values: Array) -> Sparse:
        """From numbers in any order. Those at one position are added; booleans, by their OR."""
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
        sums = np.add.reduceat(values.astype(kind), firsts, 0, kind)
        return cls(shape, i[firsts], j[firsts], sums)

    @classmethod
    def identity(cls, ring: Ring, n: int) -> Sparse:
        return cls((n, n), np.arange(n), np.arange(n), ring.ones(1, n))

    @classmethod
    def stacked(cls, matrices: Sequence[Stored]) -> Sparse:
        """The matrices one above the other."""
        blocks = list(map(cls.of, matrices))
        tops = np.cumsum([0] + [block.shape[0] for block in blocks]).tolist()
        i = np.concatenate([block.i + top for block, top in zip(blocks, tops, strict=False)])
        values = blocks[0].ring.hstack([block.values for block in blocks])
        return cls((tops[-1], blocks[0].shape[1]), i, np.concatenate([b.j for b in blocks]), values)

    def with_values(self, values: Dense | Array) -> Sparse:
        """The same positions, with other values."""
        return Sparse(self.shape, self.i, self.j, values)

    def over(self, ring: Ring) -> Sparse:
        """Its numbers as elements of a ring of the kernels."""
        return Sparse.without_zeros(self.shape, self.i, self.j, ring.matrix(self.values[None]))

    def numbers(self, dtype: Any = None) -> Sparse:
        """Its elements as the integers that stand for them."""
        return self if self.ring is None else self.with_values(self.values.entries(dtype)[0])

    @property
    def count(self) -> int:
        return len(self.i)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @cached_property
    def starts(self) -> Array:
        """Where each row begins in the list of entries, and where the last one ends."""
        return as_indices(np.append(0, np.bincount(self.i, minlength=self.shape[0]).cumsum()))

    @cached_property
    def rows(self) -> storage.Rows:
        return storage.Rows(self.values.data, self.shape[1], self.starts, self.j)

    def _picked(self, places: Array) -> Dense | Array:
        return self.values[places] if self.ring is None else picked(self.values, places)

    @cached_property
    def T(self) -> Sparse:
        if self.shape[1] > 8 * self.count:
            order = np.argsort(self.j, kind="stable")
        else:
            order, _ = storage.grouped(self.j, self.shape[1])
        return Sparse(self.shape[::-1], self.j[order], self.i[order], self._picked(order))

    def dense(self) -> Dense:
        check_dense(self.shape)
        self.ring.check_shape(*self.shape)
        return WordMatrix(self.ring, self.rows.dense())

    def array(self, zero: Any = 0) -> Array:
        """A matrix of numbers as a dense array."""
        check_dense(self.shape)
        A = np.full(self.shape, zero, object) if self.values.dtype == object else None
        A = np.zeros(self.shape, self.values.dtype) if A is None else A
        A[self.i, self.j] = self.values
        return A

    def is_denser_than(self, share: float) -> bool:
        """Whether that share of it is nonzero, and it is small enough to be made dense."""
        return self.count >= share * self.size and self.size <= MOST_DENSE_ENTRIES

    def only(self, kept: Array) -> Sparse:
        """The entries at these places in their list."""
        return Sparse(self.shape, self.i[kept], self.j[kept], self._picked(kept))

    def picked_rows(self, chosen: Array) -> Sparse:
        lengths = np.diff(self.starts)[chosen]
        places = ranges(self.starts[chosen], lengths)
        i, shape = np.repeat(np.arange(len(chosen)), lengths), (len(chosen), self.shape[1])
        return Sparse(shape, i, self.j[places], self._picked(places))

    def picked_columns(self, chosen: Array) -> Sparse:
        return self.T.picked_rows(chosen).T

    def __neg__(self) -> Sparse:
        return self.with_values(-self.values)

    def __sub__(self, B: Sparse) -> Sparse:
        """For two matrices of signed integers."""
        negated = -(B.values.astype(object) if height(B.values) >> 62 else B.values)
        i, j = np.append(self.i, B.i), np.append(self.j, B.j)
        return Sparse.summed(self.shape, i, j, np.append(self.values, negated))

    def is_zero(self) -> bool:
        return not self.count

    def __eq__(self, other: object) -> bool:
        """A dense matrix may be the same one."""
        if isinstance(other, WordMatrix):
            other = Sparse.of(other)
        return (
            isinstance(other, Sparse)
            and self.shape == other.shape
            and np.array_equal(self.i, other.i)
            and np.array_equal(self.j, other.j)
            and self.ring is other.ring
            and bool(np.all(self.values == other.values))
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

    @overload
    def __matmul__(self, B: Sparse) -> Sparse: ...
    @overload
    def __matmul__(self, B: Dense) -> Dense: ...
    def __matmul__(self, B: Stored) -> Stored:
        if isinstance(B, Dense):
            return self.times(B)
        return self._times_integers(B) if self.ring is None else self._times_elements(B)

    def __rmatmul__(self, A: Dense) -> Dense:
        return self.T.times(A.T).T

    def _times_integers(self, B: Sparse) -> Sparse:
        check_nonzeros(int((terms := self.terms_with(B)).sum()))
        left, right = np.repeat(np.arange(self.count), terms), ranges(B.starts[self.j], terms)
        kind = object if (height(self.values) + 1) * (height(B.values) + 1) >> 62 else np.int64
        values = self.values.astype(kind)[left] * B.values.astype(kind)[right]
        return Sparse.summed((self.shape[0], B.shape[1]), self.i[left], B.j[right], values)

    def _times_elements(self, B: Sparse) -> Sparse:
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


Stored: TypeAlias = Dense | Sparse


def binary_sum(*terms: Sparse) -> Sparse:
    """The sum of matrices over GF(2)."""
    i, j = np.concatenate([A.i for A in terms]), np.concatenate([A.j for A in terms])
    counts = Sparse.summed(terms[0].shape, i, j, np.ones(len(i), np.int32))
    kept = np.flatnonzero(counts.values & 1)
    return ones_at(terms[0].ring, counts.shape, counts.i[kept], counts.j[kept])


def ones_at(ring: Ring, shape: tuple[int, int], i: Array, j: Array) -> Sparse:
    """The positions must be in the order of a `Sparse`."""
    return Sparse(shape, i, j, ring.ones(1, len(i)))


def lists_numbers(A: object) -> TypeGuard[Sparse]:
    """Whether it is a sparse matrix of exact numbers, and not of the elements of a ring."""
    return isinstance(A, Sparse) and A.ring is None


def used_rows(A: Stored) -> Array:
    """The numbers of the rows that are not zero."""
    return distinct(A.i) if isinstance(A, Sparse) else nonzero_rows(A)


def one_above_another(matrices: Sequence[Stored]) -> Stored:
    """Stacks matrices, and keeps them sparse if any is."""
    if any(isinstance(A, Sparse) for A in matrices):
        return compact(Sparse.stacked(matrices))
    return matrices[0].ring.vstack([A.dense() for A in matrices])


def side_by_side(matrices: Sequence[Stored]) -> Stored:
    if any(isinstance(A, Sparse) for A in matrices):
        return compact(Sparse.stacked([Sparse.of(A).T for A in matrices]).T)
    return matrices[0].ring.hstack([A.dense() for A in matrices])


def compact(A: Stored) -> Stored:
    """The matrix as a sparse one if it is large and mostly zeros, and else as a dense one."""
    size = A.shape[0] * A.shape[1]
    is_thin = isinstance(A.ring, WordRing) and size >= SMALLEST and A.count < DENSEST * size
    return Sparse.of(A) if is_thin else A.dense()
