"""What the matrices and rings of polynomials have beyond `Dense` and `Ring`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np

from .._arithmetic.poly_text import check_degree
from .._arithmetic.scalars import Array
from .._rings.base import Dense, Index, Ring


class PolyBase:
    """The base of `Poly`, by which the layers below it know and make one."""

    __slots__ = ("_coefficients", "_native", "_ring", "_variable")
    _ring: Ring
    _coefficients: tuple[Any, ...] | None
    _native: Any  # python-flint's, or None until it is needed
    _variable: str  # the letter that it prints with, which does not count in comparisons
    _public: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        if not hasattr(PolyBase, "_public"):
            PolyBase._public = cls


def new_poly(
    ring: Ring, coefficients: tuple[Any, ...] | None, native: Any = None, variable: str = "x"
) -> Any:
    """From one or the other. The coefficients are in normal form, with no zeros on top."""
    f = object.__new__(PolyBase._public)
    f._ring, f._coefficients, f._native, f._variable = ring, coefficients, native, variable
    return f


class PolyMatrix(Dense):
    """Its scalars are `Poly` objects. Its ring is a `PolyRing`, which has the algorithms."""

    __slots__ = ()
    ring: Any

    @property
    @abstractmethod
    def degrees(self) -> Array:
        """The degrees of the entries; -1 for zero."""

    @abstractmethod
    def coefficients_at(self, powers: Array | int) -> Dense:
        """Over the field: of each entry, the coefficient at its own power."""

    @abstractmethod
    def coefficient_rows(self) -> Dense:
        """Over the field: a row for each entry, as long as the longest needs."""

    @abstractmethod
    def truncated(self, order: int) -> Self:
        """Modulo x^order."""

    @abstractmethod
    def shifted(self, powers: Array | int) -> Self:
        """Each entry times its power of x."""

    @property
    def degree(self) -> int:
        return int(self.degrees.max(initial=-1))

    def _foresee(self, before: Self, squarings: int) -> None:
        """Raises LimitError if so many more squarings, like that of `before`, will be too many."""

    def power(self, exponent: int) -> Dense:
        """A power that is bound to pass a limit is refused long before its products reach it.

        Let r be the largest degree of an eigenvalue. Then r e <= deg A^e for every e, and by Cayley
        and Hamilton deg A^m <= r m + n deg A. So each power on the way bounds r from below.
        """
        result: Any = self if exponent else self.ring.identity(self.shape[0])
        slack = self.shape[0] * max(self.degree, 0)
        for left in reversed(range(exponent.bit_length() - 1)):
            before, reached = result, exponent >> left
            for factor in [result, self][: 1 + reached % 2]:
                self.ring.check_product(result, factor, is_power=True)
                result = result @ factor
            check_degree((result.degree - slack) * exponent // reached)
            if reached > 2 * self.shape[0]:  # past the order of any nilpotent part
                result._foresee(before, left)
        return result

    def rank(self) -> int:
        return self.ring.rank(self)

    def det(self) -> Any:
        return self.ring.det(self)

    def rref(self) -> tuple[Dense, list[int]]:
        raise self.ring.no_field("a reduced echelon form")

    def try_solve(self, B: Dense) -> Dense | None:
        raise self.ring.no_field("this")

    def scaled(self, c: Any) -> Dense:
        column = self.reshaped(self.shape[0] * self.shape[1], 1)
        return (column @ self.ring.row([c])).reshaped(*self.shape)

    def chains(self, V: Dense, length: int) -> Dense:
        n, count = V.shape
        self.ring.check_shape(n, count * length)
        self.ring.check_steps(self, length, n * count)
        steps = [V]
        while len(steps) < length and n * count:
            steps.append(self @ steps[-1])
        if not n * count * length:
            return self.ring.zeros(n, count * length)
        return self.ring.hstack(steps)[
            :, np.arange(count * length).reshape(length, count).T.ravel()
        ]

    def trace_with(self, other: Dense) -> Dense:
        size = self.shape[0] * self.shape[1]
        return self.reshaped(1, size) @ other.T.reshaped(size, 1)

    @abstractmethod
    def __getitem__(self, index: tuple[Index, Index]) -> Self: ...

    def rows(self, chosen: Sequence[int] | Array) -> Self:
        return self[list(chosen), :]
