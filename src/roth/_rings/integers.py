"""The integers."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import flint
import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.scalars import Array, Scalar, as_integer
from .base import Dense, Ring
from .determinants import det_and_divisor
from .images import integer_charpoly
from .objects import ObjectMatrix, ObjectRing
from .rationals import RATIONALS, CharacteristicZero
from .reductions import narrowed


class _ShortIntegers(ObjectMatrix):
    """Kept as int64 until objects are asked for, since modular methods need none."""

    __slots__ = ("_objects", "words")

    def __init__(self, ring: ObjectRing, words: Array) -> None:
        self.ring, self.shape = ring, (words.shape[0], words.shape[1])
        self.words: Array | None = words
        self._objects: Array | None = None

    @property
    def values(self) -> Array:  # type: ignore[override]
        if self._objects is None:
            assert self.words is not None
            self._objects = to_array(to_flint(self.words))
        return self._objects

    def paste(self, top: int, left: int, block: Any) -> None:
        super().paste(top, left, block)
        self.words = None


def integers_of(A: Any) -> Array:
    """The entries of a matrix over ZZ, `narrowed`. The array must not be changed."""
    words = getattr(A, "words", None)
    return narrowed(A.values) if words is None else words


class Integers(CharacteristicZero):
    name = "ZZ"
    is_field = False
    kronecker_limit = 625  # entries swell: a singular system of this size takes seconds

    def scalar(self, value: Scalar) -> Scalar:
        return as_integer(value, self.name)

    def element(self, value: Scalar) -> Any:
        return flint.fmpz(value)

    def encode(self, element: Any) -> Scalar:
        return int(element)

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return value if value in (1, -1) else None

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.fmpz_poly(list(coefficients))

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpz_mat(*values.shape, values.ravel().tolist())

    def charpoly(self, A: Any) -> list[Scalar]:
        return list(integer_charpoly(integers_of(A)))

    def det(self, A: ObjectMatrix) -> Scalar:
        return det_and_divisor(integers_of(A))[0]

    def matrix(self, values: Array) -> Dense:
        if not np.can_cast(values.dtype, np.int64):
            return super().matrix(values)
        self.check_shape(*values.shape)
        return _ShortIntegers(self, values.astype(np.int64))

    @property
    def fractions(self) -> Ring:
        return RATIONALS

    def to_fractions(self, A: Any) -> Dense:
        return RATIONALS.wrap(map(flint.fmpq, A.values.flat), A.shape)

    def is_null(self, A: Any) -> bool:
        return all(value.q == 1 for value in A.values.flat)

    def elements(self) -> Iterator[Scalar]:
        return (k // 2 + 1 if k % 2 else -(k // 2) for k in count())


INTEGERS = Integers()
