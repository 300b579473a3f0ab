"""What ZZ and QQ share: matrices of integers over a denominator, on the modular kernels."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from math import lcm
from typing import Any

import numpy as np

from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import height, narrowed
from .._arithmetic.scalars import Array, Scalar, object_array
from .._kernels.runtime.python_ints import holds_only_ints
from .base import Dense
from .growth import POWER_BITS, GrowingRing
from .modular.integer_products import product_bound, rough_product
from .modular.rational_echelon import integer_rank
from .objects import ObjectMatrix
from .scaled import ScaledMatrix, cleared_rows, over_one_denominator

FEW_TERMS = 1000  # of a product that python-flint finishes before its factors are cleared
SPARE_BITS = 64  # by which a common denominator may be longer than twice the longest of a row


class CharacteristicZero(GrowingRing):
    order = None
    characteristic = 0

    @abstractmethod
    def elements_of(self, whole: Fractions) -> Array:
        """python-flint's."""

    @abstractmethod
    def scalars_of(self, whole: Fractions) -> Array:
        """The users', in a new array."""

    def root_of_unity(self, n: int) -> Scalar | None:
        return self.scalar((-1) ** (n - 1)) if n <= 2 else None

    def is_primitive_root(self, value: Scalar, n: int) -> bool:
        return abs(value) == 1 and super().is_primitive_root(value, n)

    def matrix(self, values: Array) -> Dense:
        if values.dtype == object and not holds_only_ints(values.ravel()):
            return super().matrix(values)
        self.check_shape(*values.shape)
        whole = narrowed(values)
        return ScaledMatrix(self, whole.copy() if np.may_share_memory(whole, values) else whole)

    def identity(self, n: int) -> Dense:
        self.check_shape(n, n)
        return ScaledMatrix(self, np.eye(n, dtype=np.int64))

    def as_scaled(self, A: Any) -> ScaledMatrix | None:
        """None where one denominator for all rows would be far longer than theirs."""
        if getattr(A, "whole", None) is not None:
            return A
        numerators, scales = cleared_rows(A)
        d, most = 1, 2 * max(scales, default=1).bit_length() + SPARE_BITS
        for scale in set(scales):
            if (d := lcm(d, scale)).bit_length() > most:
                return None
        if len(set(scales)) > 1:
            factors = object_array((d // scale for scale in scales), (len(scales), 1))
            numerators = narrowed(numerators.astype(object) * factors)
        return ScaledMatrix(self, numerators, d)

    def _is_modest(self, A: Any, B: Any) -> bool:
        """Whether a plain bound shows that the product is within every limit."""
        first, second = (getattr(M, "whole", None) for M in (A, B))
        if first is None or second is None:
            return False
        longest = max(product_bound(first[0], second[0]), rough_product(first[1], second[1]))
        return A.shape[0] * B.shape[1] * longest.bit_length() <= POWER_BITS

    def check_product(self, A: Any, B: Any, is_power: bool = False) -> None:
        if not self._is_modest(A, B):
            super().check_product(A, B, is_power)

    def times(self, A: ObjectMatrix, B: ObjectMatrix) -> Dense:
        (m, k), n = A.shape, B.shape[1]
        is_tiny = m * k * n < FEW_TERMS and not all(getattr(M, "whole", None) for M in (A, B))
        left = None if is_tiny else self.as_scaled(A)
        if left is None or (right := self.as_scaled(B)) is None:
            return super().times(A, B)
        self.check_shape(m, n)
        if m * n > 4 * k * (m + n):  # else it is about as large as they are
            self.check_product(left, right)
        if height(left.whole.numerators).bit_length() * m * k > 64 * POWER_BITS:
            return super().times(A, B)
        return left.times(right)

    def _assemble(self, blocks: Sequence[Dense], down: bool, across: bool) -> Dense:
        parts: list[Any] = [getattr(block, "whole", None) for block in blocks]
        if (down and across) or not all(parts) or len({part.denominator for part in parts}) > 2:
            return super()._assemble(blocks, down, across)
        arrays, d = over_one_denominator(parts)
        return ScaledMatrix(self, np.concatenate(arrays, int(across)), d)

    def rank(self, A: ObjectMatrix) -> int:
        return integer_rank(cleared_rows(A)[0])
