"""Matrices over ZZ and QQ as integer arrays over one denominator.

Modular methods need no element objects, so those are made only when something asks for `values`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import gcd, lcm
from typing import Any

import flint
import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import height, narrowed, times_integer
from .._arithmetic.scalars import Array, object_array
from .base import Dense, Index
from .modular.integer_products import integer_product, product_bound, suits_the_kernels
from .objects import ObjectMatrix

FEW_CHAIN_BITS = 2**27  # in all; chains that may be longer take the way that watches their growth


def _unless_written(method: Callable[..., Any]) -> Any:
    """Once entries are assigned, `values` is all that counts."""

    def choose(self: ScaledMatrix, *arguments: Any) -> Any:
        parts = [x for x in (self, *arguments) if isinstance(x, Dense)]
        is_plain = any(getattr(x, "whole", None) is None for x in parts)
        return (getattr(ObjectMatrix, method.__name__) if is_plain else method)(self, *arguments)

    return choose


class ScaledMatrix(ObjectMatrix):
    __slots__ = ("_flint", "_objects", "whole")
    ring: Any

    def __init__(self, ring: Any, numerators: Array, denominator: int = 1) -> None:
        """The array is int64 or holds Python's integers, and is never changed."""
        self.ring, self.shape = ring, (numerators.shape[0], numerators.shape[1])
        ring.check_shape(*self.shape)
        self.whole: Any = Fractions(numerators, denominator)
        self._objects: Array | None = None
        self._flint: Any = None

    @property
    def values(self) -> Array:  # type: ignore[override]
        if self._objects is None:
            self._objects = self.ring.elements_of(self.whole)
        return self._objects

    def _like(self, numerators: Array) -> ScaledMatrix:
        return ScaledMatrix(self.ring, numerators, self.whole.denominator)

    def _forget(self) -> None:
        self._objects, self.whole = self.values, None

    def paste(self, top: int, left: int, block: Any) -> None:
        self._forget()
        super().paste(top, left, block)

    def put_at(self, down: Sequence[int], across: Sequence[int], values: Any) -> None:
        self._forget()
        super().put_at(down, across, values)

    def put(self, down: Sequence[int], across: Sequence[int], block: Any) -> None:
        self._forget()
        super().put(down, across, block)

    def entries(self, dtype: Any = None) -> Array:
        if self.whole is None:
            return super().entries(dtype)
        return self.ring.scalars_of(self.whole).astype(dtype or object, copy=False)

    @_unless_written
    def __getitem__(self, index: tuple[Index, Index]) -> Dense:
        down, across = (part if isinstance(part, slice) else np.array(part, int) for part in index)
        return self._like(self.whole.numerators[down][:, across].copy())

    @property
    def T(self) -> Dense:
        return super().T if self.whole is None else self._like(self.whole.numerators.T)

    @_unless_written
    def reshaped(self, height: int, width: int) -> Dense:
        return self._like(self.whole.numerators.reshape(height, width))

    @_unless_written
    def is_zero(self) -> bool:
        return not self.whole.numerators.any()

    @_unless_written
    def __neg__(self) -> Dense:
        return self._like(times_integer(self.whole.numerators, -1))

    @_unless_written
    def __add__(self, other: Any) -> Dense:
        (a, b), d = over_one_denominator([self.whole, other.whole])
        is_short = object not in (a.dtype, b.dtype) and height(a) + height(b) < 2**63
        return reduced(self.ring, a + b if is_short else a.astype(object) + b.astype(object), d)

    @_unless_written
    def __sub__(self, other: Any) -> Dense:
        return self + -other

    def _in_flint(self) -> Any:
        if self._flint is None:
            self._flint = to_flint(self.whole.numerators)
        return self._flint

    def times(self, other: ScaledMatrix) -> Dense:
        (A, a), (B, b) = self.whole, other.whole
        d = a * b if a.bit_length() < 2**14 else int(flint.fmpz(a) * b)
        if suits_the_kernels(A, B, bound := product_bound(A, B)):
            return reduced(self.ring, integer_product(A, B, bound), d)
        return reduced(self.ring, narrowed(to_array(self._in_flint() * other._in_flint())), d)

    def chains(self, V: Any, length: int) -> Dense:
        n, count = V.shape
        both: list[Any] = [self.whole, getattr(V, "whole", None)]
        if not all(x and x.denominator == 1 for x in both):
            return super().chains(V, length)
        growth = (height(both[0].numerators) * n).bit_length() * length / 2
        bits = n * count * length * (growth + height(both[1].numerators).bit_length() + 1)
        if not 0 < bits < FEW_CHAIN_BITS:
            return super().chains(V, length)
        steps = [V]
        while len(steps) < length:
            steps.append(self.times(steps[-1]))
        return self._like(np.stack([x.whole.numerators for x in steps], 2).reshape(n, -1))


def reduced(ring: Any, numerators: Array, denominator: int) -> ScaledMatrix:
    """With no factor that all share, so that long calculations do not swell."""
    common = denominator
    for x in numerators.flat:
        if (common := gcd(common, int(x))) == 1:
            return ScaledMatrix(ring, numerators, denominator)
    whole = numerators if common < 2**63 else numerators.astype(object)
    return ScaledMatrix(ring, narrowed(whole // common), denominator // common)


def over_one_denominator(parts: Sequence[Fractions]) -> tuple[list[Array], int]:
    d = lcm(*(part.denominator for part in parts))
    return [times_integer(numerators, d // own) for numerators, own in parts], d


def cleared_rows(A: Any) -> tuple[Array, list[int]]:
    """Integers, and a denominator for each of their rows."""
    if (whole := getattr(A, "whole", None)) is not None:
        return narrowed(whole.numerators), [whole.denominator] * A.shape[0]
    if not A.ring.is_field:
        return narrowed(A.values), [1] * A.shape[0]
    tops, bottoms = (
        object_array((int(getattr(x, part)) for x in A.values.flat), A.shape) for part in "pq"
    )
    scales = [lcm(*set(line)) for line in bottoms.tolist()]
    if max(scales, default=1) > 1:
        tops = tops * (object_array(scales, (len(scales), 1)) // bottoms)
    return narrowed(tops), scales
