"""Products of matrices over a number field, as one product of integer matrices.

The coefficients of the left factor are stacked, and those of the right stand side by side. The
product then holds every product of two coefficients, and sums along diagonals give the entries.
"""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import chain
from typing import Any

import flint
import numpy as np

from ..._arithmetic.scalars import Array, object_array
from ..._numbers.algebraic import element
from ..._numbers.fields import Field
from ..._numbers.power_sums import padded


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


def iterates(field: Field, V: Factor, M: Factor) -> Iterator[Array]:
    """V M, V M^2 and so on. M acts on the coefficients as one integer matrix, built once."""
    (chains, n), k = V.shape, field.degree
    powers = [flint.fmpq_poly([0] * e + [1]) % field.modulus for e in range(M.width + k - 1)]
    shifts = [padded(powers[u + s], k) for u in range(M.width) for s in range(k)]
    table, scale = flint.fmpq_mat(M.width, k * k, [*chain(*shifts)]).numer_denom()
    blocks = flint.fmpz_mat(n * n, M.width, M.numerators.ravel().tolist()) * table
    flat = object_array(blocks.entries(), (n, n, k, k)).transpose(0, 2, 1, 3).ravel().tolist()
    action, scale = flint.fmpz_mat(n * k, n * k, flat), scale * M.denominator
    heads = np.zeros((chains, n, k), object)
    heads[:, :, : V.width] = V.numerators
    rows, d = flint.fmpz_mat(chains, n * k, heads.ravel().tolist()), V.denominator
    while True:
        rows, d = rows * action, d * scale
        if d != 1:
            rows, d = (flint.fmpq_mat(rows) / d).numer_denom()
        flat = rows.entries()
        sums = (flint.fmpq_poly(flat[i : i + k], d) for i in range(0, len(flat), k))
        yield object_array((element(field, x) for x in sums), V.shape)
