"""Sparse elimination over ZZ, QQ and Zmod: unit pivots, and then each connected block of the core.

Row operations with a unit pivot can be undone over the ring. So they keep the Smith form, the
lattice of the rows, and which systems have a solution. Over QQ each row is first made integral.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm, prod
from typing import Any, NamedTuple

import flint
import numpy as np

from ..._arithmetic.lifting import small_fraction
from ..._arithmetic.remainders import from_residues, narrowed
from ..._arithmetic.scalars import Array, Scalar
from ..._rings.base import Dense, Ring
from ..._rings.integers import INTEGERS
from ..._rings.modular.moduli import fields, fields_past
from ..._rings.modular.rational_echelon import integer_rank
from ..._rings.sparse import Sparse
from ..._rings.word_matrices import WordRing
from ..pivoting import is_odd_order, others
from .components import ConnectedBlocks
from .frontal import Narrow
from .sparse_fields import sparse_det, sparse_null_space, sparse_pivots, sparse_rank
from .unit_pivots import Factored, beside_identity, elimination_of, submatrix

MOST_FILL = 2**24  # entries; past them the rest goes to the dense methods
LONG_BLOCK = 150
LARGE_BLOCK = 400  # rows, from which a sparse block has its rank or determinant from images


def as_integers(A: Sparse) -> Sparse:
    return A if A.ring is None else A.with_values(narrowed(A.numbers().values))


def integral_rows(A: Sparse) -> tuple[Sparse, Array | None]:
    """Clears the denominators of each row. Also returns the factors, unless all are 1."""
    if A.values.dtype != object or all(type(x) is int for x in A.values):
        return A.with_values(narrowed(A.values)), None
    scales, listed = [1] * A.shape[0], list(zip(A.i.tolist(), A.values, strict=True))
    for i, x in listed:
        scales[i] = lcm(scales[i], x.denominator)
    values = np.array([x.numerator * (scales[i] // x.denominator) for i, x in listed], object)
    return A.with_values(narrowed(values)), np.array(scales, object)


class Block(NamedTuple):
    rows: Array
    columns: Array
    entries: Sparse

    def dense(self, ring: Ring) -> Dense:
        ring.check_shape(*self.entries.shape)
        return ring.matrix(self.entries.array())

    @property
    def is_long(self) -> bool:
        """Whether it is worth looking for an order in which it is narrow."""
        return len(self.rows) >= LONG_BLOCK and 6 * self.entries.count < self.entries.size

    @property
    def is_large(self) -> bool:
        """Whether the block is both large and sparse."""
        return len(self.rows) >= LARGE_BLOCK and 40 * self.entries.count < self.entries.size


class UnitPivots:
    """`Factored`, with integers for entries. The pivots lie in the first `width` columns."""

    def __init__(self, A: Sparse, ring: Ring, width: int | None = None) -> None:
        corner = A.shape[0], A.shape[1] if width is None else width
        self.A, self.ring, self._long = A, ring, None
        listed: Any = A.over(ring) if isinstance(ring, WordRing) else A
        if listed is A and A.values.dtype == object:
            # Entries past a word take no part. Their places stand for them, and no pivot is taken.
            listed, self._long = A.with_values(np.arange(1, A.count + 1)), A.values
            corner = 0, 0
        elimination = elimination_of(listed, corner)
        elimination.most_kept = MOST_FILL + 4 * A.count
        elimination.run(np.inf, elimination.most_kept, 1)
        self.factored: Factored = Factored(listed, elimination)
        self.rows, self.columns = self.factored.rows, self.factored.columns

    def _true(self, part: Sparse) -> Sparse:
        part = as_integers(part)
        if self._long is None:
            return part
        return part.with_values(self._long[part.values - 1])

    @cached_property
    def M(self) -> Sparse:
        return self._true(self.factored.M)

    @cached_property
    def L(self) -> Sparse:
        return as_integers(self.factored.L)

    @cached_property
    def units(self) -> list[int]:
        """The pivots, by rising rows."""
        return as_integers(self.factored.diagonal).values.tolist()

    def blocks(self) -> Iterator[Block]:
        """The connected blocks of the core, with their rows and columns in A."""
        down, across = self.factored.core_rows, self.factored.core_columns
        for rows, columns, entries in ConnectedBlocks(self._true(self.factored.core)):
            yield Block(down[rows], across[columns], entries)

    def holds(self) -> bool:
        """Whether A = L M, with both factors as triangular as they should be."""
        (m, n), count, L, M = self.A.shape, len(self.rows), self.L, self.M
        down, across, modulus = np.full(m, count), np.full(n, count), self.ring.order or 0
        down[self.rows] = across[self.columns] = np.arange(count)
        error = (L @ M - self.A).values
        return bool(
            not (error.astype(object) % modulus if modulus else error).any()
            and np.array_equal(L.values[L.i == L.j], np.ones(m))
            and (down[L.j] < down[L.i])[L.i != L.j].all()
            and (down[M.i] <= across[M.j]).all()
            and len(self.units) == count == len(set(self.columns.tolist()))
            and all(gcd(x, modulus) == 1 for x in set(self.units))
        )


def _has_full_rank(A: Sparse, most: int) -> bool:
    """Whether A has full rank modulo one prime, which proves that it has over QQ."""
    return sparse_rank(A.over(next(fields(16)))) == most


def _has_rational_kernel(A: Sparse, N: Sparse) -> bool:
    """Whether columns that A annihilates modulo a prime are the images of some that it does."""
    distinct, places = np.unique(N.values.entries()[0], return_inverse=True)
    fractions = []
    for x in distinct.tolist():
        if (found := small_fraction(x, N.ring.order)) is None:
            return False
        fractions.append(Fraction(*found))
    rows, _ = integral_rows(N.with_values(np.array(fractions, object)[places]).T)
    return not (A @ rows.T).values.any()


def _rank_from_an_image(A: Sparse) -> int | None:
    """The rank modulo a prime is a lower bound, and a kernel that lifts gives an upper one."""
    for side in sorted((A, A.T), key=lambda side: side.shape[1]):
        image = side.over(next(fields()))
        if (pivots := sparse_pivots(image)) is None:
            return None
        if _has_rational_kernel(side, sparse_null_space(image, pivots)):
            return len(pivots.rows)
    return None


def _block_rank(block: Block) -> int:
    if 1 in block.entries.shape:
        return 1
    if block.is_large and (rank := _rank_from_an_image(block.entries)) is not None:
        return rank
    if block.is_large and (minor := Narrow(block.entries).minor()):
        return len(minor.rows)
    INTEGERS.check_shape(*block.entries.shape)
    return integer_rank(block.entries.array())


def rational_rank(A: Sparse) -> int:
    A, _ = integral_rows(A)
    most = min(int(np.count_nonzero(np.bincount(indices))) for indices in (A.i, A.j))
    if _has_full_rank(A, most):
        return most
    pivots = UnitPivots(A, INTEGERS)
    return len(pivots.rows) + sum(map(_block_rank, pivots.blocks()))


def balanced_product(factors: list[Any]) -> int:
    while len(factors) > 1:
        factors = [prod(factors[k : k + 8], start=flint.fmpz(1)) for k in range(0, len(factors), 8)]
    return int(prod(factors))


def _block_det(block: Block, ring: Ring) -> Scalar:
    A = block.entries
    if A.count == 1:
        return int(A.values[0])
    if not ring.order and block.is_long and (minor := Narrow(A).minor()):
        if len(minor.rows) < len(block.rows):
            return 0
        is_odd = is_odd_order([(np.array(minor.rows), np.array(minor.columns))])
        return -minor.value if is_odd else minor.value
    if ring.order or not block.is_large:
        return block.dense(ring).det()
    squares = np.add.reduceat(A.values.astype(object) ** 2, A.starts[:-1])
    primes = fields_past(
        1 << balanced_product(squares.tolist()).bit_length() // 2 + 1, 62
    )  # Hadamard
    images = [np.array([sparse_det(A.over(field))]) for field in primes]
    return int(from_residues(images, [field.order for field in primes])[0])


def ring_det(A: Sparse, ring: Ring) -> Scalar:
    A, scales = integral_rows(A)
    pivots = UnitPivots(A, base := ring if ring.order else INTEGERS)
    blocks = list(pivots.blocks())
    if not pivots.factored.sign or any(len(b.rows) != len(b.columns) for b in blocks):
        return ring.scalar(0)
    value = balanced_product(pivots.units + [_block_det(block, base) for block in blocks])
    value = -value if is_odd_order([(pivots.rows, pivots.columns), *blocks]) else value
    return ring.scalar(
        value if scales is None else Fraction(value, balanced_product(scales.tolist()))
    )


def kernel_rows(A: Sparse, ring: Ring, kernel: Any) -> Sparse:
    """Rows that generate the kernel of A. `kernel` gives that of a dense matrix, as columns.

    Row operations take [A^T | I] to [S | W] outside the pivots' rows, with W A^T = S. These rows of
    W belong to an invertible matrix, so the kernel is that of S^T, carried over by W.
    """
    (m, n), T = A.shape, integral_rows(A)[0].T
    pivots = UnitPivots(beside_identity(T, np.arange(n)), ring if ring.order else INTEGERS, m)
    rest = others(pivots.rows, n)
    S, W = (submatrix(pivots.M, rest, part) for part in (np.arange(m), m + np.arange(n)))
    count = len(empty := others(S.i, len(rest)))
    parts = [(np.arange(count), empty, np.ones(count, object))]
    for block in map(Block._make, ConnectedBlocks(S)):
        if block.is_large and not ring.order and _has_full_rank(block.entries, len(block.rows)):
            continue
        K = Sparse.of(kernel(block.dense(ring).T).T.entries(object))
        parts.append((K.i + count, block.rows[K.j], K.values))
        count += K.shape[0]
    i, j, values = map(np.concatenate, zip(*parts, strict=True))
    return integral_rows(Sparse((count, len(rest)), i, j, values))[0] @ W
