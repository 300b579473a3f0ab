"""Bounds on results whose entries grow, checked before they are computed.

python-flint aborts the process when memory runs out. A bound from norms alone would refuse much
that stays small, such as the powers of a permutation. So long work goes in steps, each bounded
from the sizes that its operands really have.
"""

from collections.abc import Callable
from math import log2, prod
from typing import Any

import flint
import numpy as np

from .._arithmetic.lattices import to_array
from .._arithmetic.scalars import Array, Scalar
from .._errors import LimitError
from .base import Dense
from .objects import ObjectMatrix, ObjectRing

POWER_BITS = 2**27  # in all the entries of a power, or of chains longer than the space
STEP_BITS = 2**31  # in any other one result


def _heights(A: Any) -> Array:
    heights = (entry.height_bits() for entry in A.values.flat)
    return np.fromiter(heights, np.float64, A.values.size).reshape(A.shape)


def _height(f: Any) -> int:
    """The bits of a polynomial's largest coefficient, over its common denominator."""
    if isinstance(f, flint.fmpq_poly):
        return max(f.numer().height_bits(), f.denom().height_bits())
    return f.height_bits()


def _terms(f: Any) -> int:
    return sum(map(bool, f.coeffs()))


def _log(number: Any) -> float:
    return log2(max(int(number), 1))


def _cleared(A: Any) -> tuple[Array, Any]:
    """The magnitudes of d A, and the least d for which they are integers."""
    matrix, d = flint.fmpq_mat(A.ring.flint_matrix(A.values)).numer_denom()
    return abs(to_array(matrix)), d


def _bits_per_step(A: Any) -> float:
    """What one product with A, on either side, can add to the height of an entry."""
    if not A.values.size:
        return 0
    sizes, d = _cleared(A)
    return _log(max(sizes.sum(0).max(), sizes.sum(1).max(), d))


class GrowingRing(ObjectRing):
    def _check(self, bits: float, is_power: bool) -> None:
        limit = POWER_BITS if is_power else STEP_BITS
        if bits > limit:
            raise LimitError(
                f"this result over {self.name} would grow past the limit of "
                f"2^{limit.bit_length() - 1} bits"
            )

    def check_product(self, A: Any, B: Any, is_power: bool = False) -> None:
        """An entry is as long as its longest term, and a little more."""
        if not A.values.size or not B.values.size:
            return
        (left, a), (right, b) = (
            (_heights(ObjectMatrix(self, sizes)), _log(d)) for sizes, d in map(_cleared, (A, B))
        )
        carry = log2(A.shape[1])
        longest = np.maximum(left.max(1)[:, None] + right.max(0) + carry, a + b)
        if longest.sum() > POWER_BITS:  # so look for the terms that are really there
            left, right = (np.where(side, side, -np.inf) for side in (left, right))
            longest = np.array([(line[:, None] + right).max(0) + carry for line in left])
            longest = np.where(longest > 0, np.maximum(longest, a + b), 0)
        self._check(longest.sum(), is_power)

    def product(self, a: Array, b: Array) -> Array:
        if len(a) * b.shape[1] > 4 * (a.size + b.size):  # else it is about as large as they are
            self.check_shape(len(a), b.shape[1])
            self.check_product(ObjectMatrix(self, a), ObjectMatrix(self, b))
        return super().product(a, b)

    def check_steps(self, A: Dense, steps: int, entries: int) -> None:
        if steps > 2:
            self._check(entries * steps * (steps / 2 * _bits_per_step(A) + 1), False)

    def check_spread(self, f: Any, copies: int) -> None:
        self._check(copies * sum(c.height_bits() for c in f.coeffs()), True)

    def kron(self, A: Dense, B: Dense) -> Dense:
        a, b = _heights(A), _heights(B)
        self._check(a.sum() * np.count_nonzero(b) + b.sum() * np.count_nonzero(a), False)
        return super().kron(A, B)

    def spin(self, function: Callable[..., Any], M: Dense, V: Any, length: int) -> Dense:
        """In pieces, each short enough to fit in what is left of the limit."""
        (count, n), is_power = V.shape, length > V.shape[1] + 1
        self.check_shape(count * length, n)
        if length < 2 or not count * n:
            return super().spin(function, M, V, length)
        # A companion is given by its last row, and has ones beside that.
        gain = _bits_per_step(M) + (M.shape[0] != n)
        pieces, used, left = [V.values[:, None]], _heights(V).sum(), length - 1
        while left:
            sizes, d = _cleared(V)
            room, steps = (POWER_BITS if is_power else STEP_BITS) - used, left

            def bound(steps: int, height: float = _log(max(sizes.max(), d)) + 1) -> float:
                return count * n * steps * (height + gain * (steps + 1) / 2)

            while steps > 1 and bound(steps) > room:
                steps //= 2
            self._check(used + bound(steps), is_power)
            K: Any = super().spin(function, M, V, steps + 1)
            pieces.append(K.values.reshape(count, steps + 1, n)[:, 1:])
            left -= steps
            used += _heights(K).sum() - _heights(V).sum() if left else 0
            V = ObjectMatrix(self, pieces[-1][:, -1])
        return ObjectMatrix(self, np.concatenate(pieces, 1).reshape(count * length, n))

    def multiply(self, f: Any, g: Any, is_power: bool = False) -> Any:
        """python-flint packs every coefficient to the length of the longest."""
        length, height = f.length() + g.length(), _height(f) + _height(g)
        if length * (height + 64) > POWER_BITS:
            terms = _terms(f), _terms(g)
            height += min(terms).bit_length()
            self._check(length * height, False)
            self._check(min(length, prod(terms)) * height, is_power)
        return f * g

    def divide(self, f: Any, g: Any) -> tuple[Any, Any]:
        """The quotient is f times the series of 1 / g at infinity, which Newton's steps find."""
        length = f.degree() - g.degree() + 1
        if length > 0 and length * (_height(f) + length * (_height(g) + 1) / 2) > STEP_BITS:
            reverse = flint.fmpq_poly(g.coeffs()[::-1])
            series, known = flint.fmpq_poly([1 / reverse[0]]), 1
            while known < length:
                known = min(2 * known, length)
                self._check(known * (2 * _height(series) + _height(g)), False)
                error = (reverse.truncate(known) * series).truncate(known)
                series = (series * (2 - error)).truncate(known)
                self._check(length * (_height(series) + _height(f)), False)
        return divmod(f, g)

    def compose(self, f: Any, g: Any) -> Any:
        inner = flint.fmpq_poly(g)
        gain = _log(max(sum(map(abs, inner.numer().coeffs())), inner.denom()))
        self._check((f.degree() * max(g.degree(), 0) + 1) * (_height(f) + f.degree() * gain), False)
        return f(g)

    def evaluate(self, f: Any, value: Scalar) -> Scalar:
        self._check(f.degree() * _log(max(abs(value.numerator), value.denominator)), False)
        return super().evaluate(f, value)
