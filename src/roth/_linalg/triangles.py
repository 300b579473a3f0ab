"""Hermite forms of integer lattices of full rank.

Take an invertible square B of the rows. If B^-1 has a short denominator, elimination modulo that
gives the form. Otherwise cokernels.py finds the dual lattice at some primes, and a short modulus
for the others, and dual_bases.py makes one form of those parts.
"""

from __future__ import annotations

from math import prod
from typing import NamedTuple

import numpy as np

from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import height, narrowed
from .._arithmetic.scalars import Array
from .._rings.modular.integer_products import integer_product
from .._rings.modular.modular_hermite import SHORT_BITS, hermite_modulo
from .._rings.modular.rational_echelon import left_out
from .._rings.modular.squares import Square, lowest_terms, random_column
from .cokernels import Cokernel, above_two, split_cokernel
from .dual_bases import DualBasis, primal_columns

TALLEST = 4  # times its width, of a matrix whose transform is eliminated as a whole


def _sum(A: Array, B: Array) -> Array:
    is_short = object not in (A.dtype, B.dtype) and height(A) + height(B) < 2**63
    return A + B if is_short else A.astype(object) + B.astype(object)


class Triangle(NamedTuple):
    """An invertible Hermite form. Most of its columns are those of the identity."""

    special: list[int]  # the others
    columns: Array  # their entries
    modulus: int  # its lattice holds that multiple of every vector

    @classmethod
    def modulo(cls, rows: Array, m: int) -> Triangle:
        """The Hermite form of these rows together with m times every vector."""
        if m == 1:
            return cls([], np.zeros((rows.shape[1], 0), np.int64), 1)
        H = hermite_modulo(rows, m := above_two(m))
        special = np.flatnonzero(np.diagonal(H) != 1).tolist()
        return cls(special, narrowed(H[:, special]), m)

    @property
    def det(self) -> int:
        return prod(map(int, np.diagonal(self.columns[self.special])))

    def times(self, X: Array) -> Array:
        plain = X.copy()
        plain[self.special] = 0
        return _sum(plain, integer_product(self.columns, X[self.special]))

    def array(self, first: int, end: int) -> Array:
        """These columns."""
        H = np.eye(len(self.columns), end - first, -first, self.columns.dtype)
        inside = [k for k, j in enumerate(self.special) if first <= j < end]
        H[:, [self.special[k] - first for k in inside]] = self.columns[:, inside]
        return H


def interleaved(chosen: list[int], rows: Array, others: Array) -> Array:
    order = np.argsort(chosen + left_out(chosen, len(rows) + len(others)))
    return np.vstack([rows, others])[order]


def _with_order(rows: Array, m: int) -> tuple[int, Triangle]:
    return (found := Triangle.modulo(rows, m)).det, found


def _joined(n: int, cokernel: Cokernel[Triangle], R: Array) -> Triangle:
    """The form of the lattice that has this cokernel, together with the rows R."""
    triangle, bases = cokernel.eliminated or Triangle.modulo(R, 1), list[DualBasis]()
    if len(R) and triangle.special:
        triangle = Triangle.modulo(np.vstack([triangle.array(0, n), R]), triangle.modulus)
    for X, d, _ in cokernel.probed:
        # The dual keeps the columns that have integral products with R. Few rows say as much.
        products = integer_product(R, X)
        products = hermite_modulo(products, above_two(d)) if len(R) else products
        bases += filter(lambda x: x.pivots, [DualBasis.generated(np.vstack([X, products]), d, n)])
    if not bases:
        return triangle
    bases += [DualBasis.of_form(*triangle)] if triangle.special else []
    return Triangle(*primal_columns(n, bases), prod(basis.modulus for basis in bases))


def with_unit_columns(B: Array, R: Array, inverse: Fractions) -> Triangle:
    """The Hermite form of [[B, 0], [R, I]], given the first columns of its inverse."""
    r, n, (G, exponent) = len(B), len(B) + len(R), inverse
    if exponent == 1:
        return Triangle.modulo(np.zeros((0, n), np.int64), 1)
    if n > TALLEST * r:
        return Triangle(*primal_columns(n, [DualBasis.generated(G, exponent, n)]), exponent)
    rows = np.hstack([np.vstack([B, R]), np.eye(n, len(R), -r, np.int64)])
    if not exponent >> SHORT_BITS:
        return Triangle.modulo(rows, exponent)

    def solve(weights: Array) -> Fractions:
        return lowest_terms(Fractions(integer_product(G, weights), exponent))

    (square := Square(B)).probe = solve(random_column(r))
    return _joined(n, split_cokernel(square, solve, lambda m: _with_order(rows, m)), rows[:0])


def of_rows(B: Array, R: Array) -> Triangle:
    """The Hermite form of the rows of B and R together."""
    square = Square(B)
    if m := square.exponent() if len(B) else 1:
        return Triangle.modulo(np.vstack([B, R]), m)
    cokernel = split_cokernel(square, square.solve, lambda m: _with_order(B, m))
    return _joined(len(B), cokernel, R)
