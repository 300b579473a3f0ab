"""The matrix that the mathematics is written against, whatever its ring."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._kernels.poly import shifted

if TYPE_CHECKING:
    from .base import Ring

Scalar: TypeAlias = int | Fraction
Array: TypeAlias = NDArray[Any]
Index: TypeAlias = slice | Sequence[int]


class Matrix(ABC):
    """A matrix in its ring's own storage. Only `paste` changes one, while it is being built."""

    __slots__ = ("ring", "shape")
    ring: Ring
    shape: tuple[int, int]

    @abstractmethod
    def entries(self, dtype: Any = None) -> Array:
        """A new array of the users' scalars; by default in the narrowest type."""

    @abstractmethod
    def __getitem__(self, index: tuple[Index, Index]) -> Matrix: ...

    @abstractmethod
    def paste(self, top: int, left: int, block: Matrix) -> None: ...

    @property
    @abstractmethod
    def T(self) -> Matrix: ...

    @abstractmethod
    def __add__(self, other: Matrix) -> Matrix: ...

    @abstractmethod
    def __sub__(self, other: Matrix) -> Matrix: ...

    @abstractmethod
    def __matmul__(self, other: Matrix) -> Matrix: ...

    @abstractmethod
    def is_zero(self) -> bool: ...

    @abstractmethod
    def rref(self) -> tuple[Matrix, list[int]]:
        """Over a field: the reduced row echelon form, and its pivot columns."""

    @abstractmethod
    def rank(self) -> int: ...

    @abstractmethod
    def det(self) -> Scalar: ...

    @abstractmethod
    def solve(self, B: Matrix) -> Matrix | None:
        """Over a field: one X with A X = B."""

    def solved(self, B: Matrix) -> Matrix:
        """The same, where there is known to be one."""
        X = self.solve(B)
        assert X is not None
        return X

    def inverse(self) -> Matrix | None:
        """Over a field."""
        return self.solve(self.ring.identity(self.shape[0]))

    def __neg__(self) -> Matrix:
        return self.ring.zeros(*self.shape) - self

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Matrix)
            and (self.ring, self.shape) == (other.ring, other.shape)
            and (self - other).is_zero()
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.ring, self.entries())

    def kron(self, other: Matrix) -> Matrix:
        self.ring.check_shape(self.shape[0] * other.shape[0], self.shape[1] * other.shape[1])
        return self.ring.kernel(lambda a, b: a.kronecker(b), self, other)

    def scaled(self, c: Scalar) -> Matrix:
        return self if c == 1 else self.ring.row([c]).kron(self)

    def reshaped(self, height: int, width: int) -> Matrix:
        """The same entries, read row by row."""
        return self.ring.matrix(self.entries().reshape(height, width))

    def col(self) -> Matrix:
        """The columns, stacked into one."""
        return self.T.reshaped(self.shape[0] * self.shape[1], 1)

    def uncol(self, height: int, width: int) -> Matrix:
        return self.reshaped(width, height).T

    def scalars(self) -> list[Scalar]:
        return self.entries().ravel().tolist()

    def trace_with(self, other: Matrix) -> Matrix:
        """tr(A B), as a 1 x 1 matrix."""
        size = self.shape[0] * self.shape[1]
        left, right = self.entries().ravel(), other.entries().T.ravel()
        width = max(1, isqrt(size) // 8)  # a long dot product, folded so that rows are not tiny
        fold = [np.concatenate([x, np.zeros(-size % width, x.dtype)]) for x in (left, right)]
        a, b = (self.ring.matrix(x.reshape(width, -1) if size else x[None]) for x in fold)
        diagonal = self.ring.matrix(np.diagonal((a @ b.T).entries())[None])
        return diagonal @ self.ring.row([1] * diagonal.shape[1]).T

    def null_space(self) -> Matrix:
        """Over a field: a basis of the kernel, as columns."""
        R, pivots = self.rref()
        free = sorted(set(range(self.shape[1])) - set(pivots))
        basis = self.ring.vstack([-R[: len(pivots), free], self.ring.identity(len(free))])
        return basis[np.argsort(pivots + free).tolist(), :]

    def chains(self, V: Matrix, length: int) -> Matrix:
        """The columns v, A v, ..., A^(length - 1) v, for each column v of V in turn."""
        self.ring.check_shape(V.shape[0], V.shape[1] * length)
        return self.ring.kernel(shifted.dense_chains, self.T, V.T, length=length).T

    def power(self, exponent: int) -> Matrix:
        """By repeated squaring, for an exponent of 0 or more."""
        result = self if exponent else self.ring.identity(self.shape[0])
        for bit in bin(exponent)[3:]:
            self.ring.check_growth(result)
            result = result @ result
            if bit == "1":
                result = result @ self
        return result

    def polyval(self, coefficients: Sequence[Scalar]) -> Matrix:
        """Paterson and Stockmeyer's rule: about 2 sqrt(degree) products."""
        ring, n = self.ring, self.shape[0]
        step = max(1, isqrt(len(coefficients)))
        pieces = -(-len(coefficients) // step)
        if not pieces or not n:
            return ring.zeros(n, n)
        powers = [ring.identity(n), self]
        while len(powers) <= step:
            powers.append(powers[-1] @ self)
        table = ring.vstack([power.reshaped(1, n * n) for power in powers[:step]])
        padded = list(coefficients) + [0] * (pieces * step - len(coefficients))
        sums = ring.row(padded).reshaped(pieces, step) @ table
        result = sums[pieces - 1 :, :].reshaped(n, n)
        for i in reversed(range(pieces - 1)):
            result = result @ powers[step] + sums[i : i + 1, :].reshaped(n, n)
        return result


def _unpickle(ring: Ring, entries: Array) -> Matrix:
    return ring.matrix(entries)
