"""Products of matrices over a number field, as one product of integer matrices.

The coefficients of the left factor are stacked, and those of the right stand side by side. The
product then holds every product of two coefficients, and sums along diagonals give the entries.
"""

from functools import cached_property, reduce
from typing import Any

import flint
import numpy as np

from ..._arithmetic.scalars import Array, object_array
from ..._numbers.algebraic import element
from ..._numbers.fields import Field


class Factor:
    """An array of elements of one field."""

    def __init__(self, values: Array) -> None:
        self.shape = values.shape
        self.polynomials = object_array((x._poly for x in values.flat), values.shape)
        self.width = max((int(x.length()) for x in self.polynomials.flat), default=0) or 1

    @cached_property
    def denominator(self) -> Any:
        return reduce(flint.fmpz.lcm, (x.denom() for x in self.polynomials.flat), flint.fmpz(1))

    @cached_property
    def numerators(self) -> Array:
        """The numerators of the elements, with a last axis for their coefficients."""
        flat, zeros, d = list[Any](), [0] * self.width, self.denominator
        for x in self.polynomials.flat if d == 1 else (x * d for x in self.polynomials.flat):
            flat += (x.numer().coeffs() + zeros)[: self.width]
        return object_array(flat, (*self.shape, self.width))

    @cached_property
    def stacked(self) -> Any:
        flat = self.numerators.transpose(0, 2, 1).ravel().tolist()
        return flint.fmpz_mat(self.shape[0] * self.width, self.shape[1], flat)

    @cached_property
    def side_by_side(self) -> Any:
        flat = self.numerators.ravel().tolist()
        return flint.fmpz_mat(self.shape[0], self.shape[1] * self.width, flat)


def product(field: Field, A: Factor, B: Factor) -> Array:
    """Multiplies two matrices over the field, neither of which is empty."""
    (m, depth), n = A.shape, B.shape[1]
    if depth < 4 or A.width * B.width > 8 * depth:
        sums = A.polynomials.dot(B.polynomials).flat
    else:
        parts = object_array((A.stacked * B.side_by_side).entries(), (m, A.width, n, B.width))
        total = np.zeros((m, n, A.width + B.width - 1), object)
        for s in range(A.width):
            total[:, :, s : s + B.width] += parts[:, s]
        d = A.denominator * B.denominator
        sums = (flint.fmpq_poly(line, d) for line in total.reshape(m * n, -1).tolist())
    return object_array((element(field, x % field.modulus) for x in sums), (m, n))
