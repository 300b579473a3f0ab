"""Matrices of Python objects, for the domains whose elements have no bound."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array, Scalar, object_array
from .._errors import LimitError
from .._kernels.runtime.mat import Mat
from .._kernels.runtime.object_table import ObjectArithmetic
from .base import Dense, Index, Ring

MOST_ENTRIES = 2**24  # python-flint aborts the process when an allocation fails


class ObjectRing(Ring):
    """Whole-matrix work goes to python-flint, and the rest to the kernels, on objects."""

    kronecker_limit = 1024

    def flint_matrix(self, values: Array) -> Any:
        raise NotImplementedError

    def check_shape(self, height: int, width: int) -> None:
        if height * width > MOST_ENTRIES:
            raise LimitError(
                f"a {height} x {width} matrix over {self.name} is past the limit of "
                f"{MOST_ENTRIES} entries"
            )

    def wrap(self, elements: Iterable[Any], shape: tuple[int, int]) -> ObjectMatrix:
        self.check_shape(*shape)
        return ObjectMatrix(self, object_array(elements, shape))

    def from_flint(self, matrix: Any) -> ObjectMatrix:
        return self.wrap(matrix.entries(), (matrix.nrows(), matrix.ncols()))

    def matrix(self, values: Array) -> Dense:
        self.check_shape(*values.shape)
        elements = (self.element(self.scalar(value)) for value in values.ravel().tolist())
        return self.wrap(elements, (values.shape[0], values.shape[1]))

    def zeros(self, height: int, width: int) -> ObjectMatrix:
        self.check_shape(height, width)
        return ObjectMatrix(self, np.full((height, width), self.element(0), object))

    def identity(self, n: int) -> Dense:
        result = self.zeros(n, n)
        result.values[range(n), range(n)] = self.element(1)
        return result

    def product(self, a: Array, b: Array) -> Array:
        shape = a.shape[0], b.shape[1]
        self.check_shape(*shape)
        if not a.size or not b.size:
            return self.zeros(*shape).values
        return object_array((self.flint_matrix(a) * self.flint_matrix(b)).entries(), shape)

    def times(self, A: ObjectMatrix, B: ObjectMatrix) -> Dense:
        return ObjectMatrix(self, self.product(A.values, B.values))

    def _row_product(self, a: list[list[Any]], b: list[list[Any]]) -> list[list[Any]]:
        left, right = (object_array(chain(*rows), (len(rows), -1)) for rows in (a, b))
        return self.product(left, right).tolist()

    @cached_property
    def _samples(self) -> list[Any]:
        return [self.element(value) for value in range(256)]

    def call_kernel(self, function: Callable[..., Any], *matrices: Any, **options: Any) -> Any:
        arithmetic = ObjectArithmetic(self._samples, self._row_product)

        def lift(x: Any) -> Any:
            return self.wrap(chain(*arithmetic.lift(x)), x.shape) if type(x) is Mat else x

        lowered = [arithmetic.lower(A.values.tolist(), A.shape[1]) for A in matrices]
        result = function(*lowered, **options)
        return tuple(map(lift, result)) if type(result) is tuple else lift(result)

    def rref(self, A: ObjectMatrix) -> tuple[Dense, list[int]]:
        if not A.values.size:
            return A, []
        reduced, rank = self.flint_matrix(A.values).rref()
        R = self.from_flint(reduced)
        pivots: list[int] = []
        for line in R.values[:rank]:
            first = pivots[-1] + 1 if pivots else 0
            pivots.append(next(j for j in range(first, len(line)) if line[j] != 0))
        return R, pivots

    def rank(self, A: ObjectMatrix) -> int:
        return self.flint_matrix(A.values).rank() if A.values.size else 0

    def det(self, A: ObjectMatrix) -> Scalar:
        return self.encode(self.flint_matrix(A.values).det() if A.values.size else self.element(1))


class ObjectMatrix(Dense):
    __slots__ = ("values",)
    ring: ObjectRing

    def __init__(self, ring: ObjectRing, values: Array) -> None:
        self.ring, self.values, self.shape = ring, values, (values.shape[0], values.shape[1])

    def entries(self, dtype: Any = None) -> Array:
        result = object_array(map(self.ring.encode, self.values.flat), self.shape)
        return result if dtype is None else result.astype(dtype, copy=False)

    def __getitem__(self, index: tuple[Index, Index]) -> Dense:
        down, across = (part if isinstance(part, slice) else np.array(part, int) for part in index)
        return ObjectMatrix(self.ring, self.values[down][:, across].copy())

    def paste(self, top: int, left: int, block: Any) -> None:
        self.values[top : top + block.shape[0], left : left + block.shape[1]] = block.values

    def at(self, down: Sequence[int], across: Sequence[int]) -> Dense:
        return ObjectMatrix(self.ring, self.values[list(down), list(across)][None])

    def put_at(self, down: Sequence[int], across: Sequence[int], values: Any) -> None:
        self.values[list(down), list(across)] = values.values[0]

    def put(self, down: Sequence[int], across: Sequence[int], block: Any) -> None:
        self.values[np.ix_(down, across)] = block.values

    @property
    def T(self) -> Dense:
        return ObjectMatrix(self.ring, self.values.T.copy())

    def reshaped(self, height: int, width: int) -> Dense:
        return ObjectMatrix(self.ring, self.values.reshape(height, width).copy())

    def __add__(self, other: Any) -> Dense:
        return ObjectMatrix(self.ring, self.values + other.values)

    def __sub__(self, other: Any) -> Dense:
        return ObjectMatrix(self.ring, self.values - other.values)

    def __matmul__(self, other: Any) -> Dense:
        return self.ring.times(self, other)

    def entrywise(self, other: Any) -> Dense:
        return ObjectMatrix(self.ring, self.values * other.values)

    def is_zero(self) -> bool:
        return not any(self.values.flat)

    def rref(self) -> tuple[Dense, list[int]]:
        return self.ring.rref(self)

    def rank(self) -> int:
        return 0 if 0 in self.shape else self.ring.rank(self)

    def det(self) -> Scalar:
        return self.ring.det(self)

    def try_solve(self, B: Dense) -> Dense | None:
        n, ring = self.shape[1], self.ring
        R, pivots = ring.hstack([self, B]).rref()
        if pivots and pivots[-1] >= n:
            return None
        source = np.full(n, len(pivots))  # a free unknown is zero
        source[pivots] = range(len(pivots))
        zero = ring.matrix(np.zeros((1, B.shape[1]), np.int64))
        return ring.vstack([R[: len(pivots), n:], zero])[source.tolist(), :]
