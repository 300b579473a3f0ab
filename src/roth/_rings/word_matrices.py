"""Matrices over the finite rings, whose elements the kernels store in one word or several."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array, Scalar, object_array
from .._config import instruction_set
from .._errors import LimitError
from .._kernels.echelon import elimination
from .._kernels.product import multiply
from .._kernels.product.entrywise import entrywise
from .._kernels.runtime import places
from .._kernels.runtime.field import Arithmetic
from .._kernels.runtime.mat import Mat
from .._kernels.runtime.python_ints import from_words, to_words
from .._kernels.sparse import storage
from .base import Dense, Index, Ring

FEW_ROWS = 24
MOST_OBJECTS = 2**26  # entries of a matrix that would come out as Python integers


class WordRing(Ring):
    arithmetic: Arithmetic
    storage: np.dtype[Any]  # the narrowest type that holds an element
    words: np.dtype[Any]  # whole words that do
    order: int

    def use_kernels(self, modulus: tuple[int, ...] | None = None) -> None:
        self.arithmetic = Arithmetic(self.characteristic, instruction_set(), modulus, self.is_field)
        self.storage = np.min_scalar_type(self.order - 1)
        self.words = np.dtype(f"V{-(-(self.order - 1).bit_length() // 64) * 8}")
        self.kronecker_limit = 10_000 if self.is_field and self.arithmetic.bits <= 64 else 2048

    def check_shape(self, height: int, width: int) -> None:
        if self.order > 2**63 and height * width > MOST_OBJECTS:
            raise LimitError(
                f"a {height} x {width} matrix over {self.name} is past the limit of 2^26 entries"
            )

    def native(self, values: Array) -> Array:
        """Any array of scalars, as integers that the kernels can read row by row."""
        if values.dtype.kind == "O":
            words = np.empty(values.shape, self.words)
            if not to_words(np.ascontiguousarray(values), words, self.order - 1):
                to_words(
                    object_array(map(self.scalar, values.flat), values.shape), words, self.order - 1
                )
            return words if words.itemsize > 8 else words.view(np.uint64)
        if values.flags.aligned and values.strides[-1] == values.itemsize:
            return values
        return np.array(values, order="C")

    def refuse(self, values: Array) -> None:
        """Raises the error for an array with an entry outside the field."""
        self.scalar(int(values.min(initial=0)))
        self.scalar(int(values.max(initial=0)))

    def matrix(self, values: Array) -> Dense:
        if values.flags.f_contiguous and not values.flags.c_contiguous:
            return self.matrix(values.T).T
        self.check_shape(*values.shape)
        values = self.native(values)
        data = Mat.zeros(self.arithmetic, *values.shape)
        if not data.load(values, values.dtype.kind == "i"):
            self.refuse(values)
        return WordMatrix(self, data)

    def zeros(self, height: int, width: int) -> Dense:
        self.check_shape(height, width)
        return WordMatrix(self, Mat.zeros(self.arithmetic, height, width))

    def identity(self, n: int) -> Dense:
        return WordMatrix(self, Mat.identity(self.arithmetic, n))

    def dense_of(self, data: Mat) -> Dense:
        return WordMatrix(self, data)

    def call_kernel(self, function: Callable[..., Any], *matrices: Any, **options: Any) -> Any:
        result = function(*[matrix.data for matrix in matrices], **options)
        if type(result) is tuple:
            return tuple(WordMatrix(self, x) if type(x) is Mat else x for x in result)
        return WordMatrix(self, result) if type(result) is Mat else result


class WordMatrix(Dense):
    __slots__ = ("data",)
    ring: WordRing

    def __init__(self, ring: WordRing, data: Mat) -> None:
        self.ring, self.data, self.shape = ring, data, data.shape

    def entries(self, dtype: Any = None) -> Array:
        wanted = self.ring.storage if dtype is None else np.dtype(dtype)
        if self.ring.order > 2**64:
            self.data.store(words := np.empty(self.shape, self.ring.words))
            from_words(words, result := np.empty(self.shape, object))
            return result
        direct = wanted.kind in "iu" and wanted.isnative
        result = np.empty(self.shape, wanted if direct else self.ring.storage)
        self.data.store(result)
        return result if direct else result.astype(wanted)

    def __getitem__(self, index: tuple[Index, Index]) -> Dense:
        down, across = (
            range(size)[part] if isinstance(part, slice) else part
            for size, part in zip(self.shape, index, strict=True)
        )
        data = self.data
        if not (isinstance(down, range) and down.step == 1):
            data, down = data.take_rows(down), range(len(down))
        if not (isinstance(across, range) and across.step == 1):
            data, across = data.take_columns(across), range(len(across))
        if data is self.data or data.shape != (len(down), len(across)):
            source, data = data, Mat.zeros(data.field, len(down), len(across))
            data.paste(0, 0, source, down.start, across.start, *data.shape)
        return WordMatrix(self.ring, data)

    def picked_rows(self, chosen: Array) -> Dense:
        places = np.ascontiguousarray(chosen, np.intp)
        return WordMatrix(self.ring, storage.picked_rows(self.data, places))

    def picked_columns(self, chosen: Array) -> Dense:
        """Bits are transposed by whole words, which beats gathering them one by one."""
        if self.ring.order == 2 and self.shape[0] > FEW_ROWS:
            return self.T.picked_rows(chosen).T
        return super().picked_columns(chosen)

    def paste(self, top: int, left: int, block: Any) -> None:
        self.data.paste(top, left, block.data, 0, 0, *block.shape)

    def at(self, down: Sequence[int], across: Sequence[int]) -> Dense:
        return WordMatrix(self.ring, places.entries_at(self.data, down, across))

    def put_at(self, down: Sequence[int], across: Sequence[int], values: Any) -> None:
        places.put_at(self.data, down, across, values.data)

    def put(self, down: Sequence[int], across: Sequence[int], block: Any) -> None:
        places.put_grid(self.data, down, across, block.data)

    @property
    def T(self) -> Dense:
        return WordMatrix(self.ring, self.data.transposed())

    def __add__(self, other: Any) -> Dense:
        return WordMatrix(self.ring, self.data.combined(other.data, False))

    def __sub__(self, other: Any) -> Dense:
        return WordMatrix(self.ring, self.data.combined(other.data, True))

    def __matmul__(self, other: Any) -> Dense:
        if type(other) is not WordMatrix:
            return NotImplemented  # a sparse matrix does the work
        self.ring.check_shape(self.shape[0], other.shape[1])
        return WordMatrix(self.ring, multiply.product(self.data, other.data))

    def entrywise(self, other: Any) -> Dense:
        return WordMatrix(self.ring, entrywise(self.data, other.data))

    def is_zero(self) -> bool:
        return self.data.is_zero()

    def rref(self) -> tuple[Dense, list[int]]:
        return self.ring.call_kernel(elimination.reduced_form, self)

    def rank(self) -> int:
        return elimination.rank(self.data)

    def det(self) -> Scalar:
        if not self.ring.is_field:
            constant = self.ring.charpoly(self)[0]
            return self.ring.negative(constant) if self.shape[0] % 2 else constant
        return self.ring.call_kernel(elimination.determinant, self).scalars()[0]

    def try_solve(self, B: Dense) -> Dense | None:
        X = self.ring.call_kernel(elimination.solve_left, self.T, B.T)
        return None if X is None else X.T

    def inverse(self) -> Dense | None:
        return self.ring.call_kernel(elimination.solve_left, self)
