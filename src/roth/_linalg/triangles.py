"""Hermite forms of integer lattices of full rank.

Take an invertible square B. A vector v is in the lattice of its rows just when v B^-1 is
integral. If B^-1 has a short denominator, elimination modulo that gives the form. Otherwise let X /
d be B^-1 times random columns. Then v X = 0 modulo d defines a lattice that contains that of B, and
is the same if it has the same determinant. Most often one column shows all but a short factor of
that. If not, the form comes from elimination modulo d of the few rows of X that span the others.
"""

from __future__ import annotations

from itertools import count
from math import prod
from typing import NamedTuple

import flint
import numpy as np

from .._arithmetic.lifting import Fractions
from .._arithmetic.radix import as_flint, as_python
from .._arithmetic.remainders import height, narrowed
from .._arithmetic.scalars import Array
from .._rings.modular.dixon import PROBES, SPREAD
from .._rings.modular.integer_products import integer_product
from .._rings.modular.modular_hermite import SHORT_BITS, hermite_modulo
from .._rings.modular.rational_echelon import left_out
from .._rings.modular.squares import Square, lowest_terms, random_column

SPARE_ROWS = 4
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
    def of(cls, special: list[int], columns: Array, modulus: int) -> Triangle:
        """Without the columns whose pivot is 1."""
        kept = [k for k, j in enumerate(special) if columns[j, k] != 1]
        return cls([special[k] for k in kept], narrowed(columns[:, kept]), modulus)

    @classmethod
    def modulo(cls, rows: Array, m: int) -> Triangle:
        """The Hermite form of these rows, at the primes of m.

        There m times any vector must be in their lattice.
        """
        if m == 1:
            return cls([], np.zeros((rows.shape[1], 0), np.int64), 3)
        m = 4 if m == 2 else m  # the kernels have no Euclid's steps modulo 2
        return cls.of(list(range(rows.shape[1])), hermite_modulo(rows, m)[0], m)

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

    def with_relation(self, x: Array, d: flint.fmpz) -> Triangle:
        """The sublattice of the v that have v x = 0 modulo d, where x has zeros after its end.

        The index and the last entry of x are prime to d. So each row above that entry's can meet
        the relation by gaining a multiple of that row, which itself must be multiplied by d.
        """
        last, special = len(x) - 1, sorted({*self.special, len(x) - 1})
        H = self.array(last, last + 1).repeat(len(special), 1).astype(object)
        H[:, [special.index(j) for j in self.special]] = self.columns
        padded = np.vstack([x, np.zeros((len(H) - len(x), 1), np.int64)])
        sums = as_flint(self.times(padded)[:, 0].astype(object))
        steps = as_python(sums[:last] * pow(-sums[last] % d, -1, d) % d)
        first = special.index(last)
        H[:last, first:] += steps[:, None] * H[last, first:]
        H[last] *= int(d)
        for k, j in list(enumerate(special))[first + 1 :]:
            H[:j, k:] -= H[:j, k, None] // H[j, k] * H[j, k:]
        return Triangle(special, narrowed(H), self.modulus * int(d))

    def with_rows(self, rows: Array) -> Triangle:
        if not (len(rows) and self.special):
            return self
        special, plain = self.special, left_out(self.special, len(self.columns))
        cleared = _sum(rows[:, special], integer_product(-rows[:, plain], self.columns[plain]))
        stacked = np.vstack([self.columns[special], cleared])
        T, upper = hermite_modulo(stacked, self.modulus, self.columns[plain])
        return Triangle.of(special, interleaved(special, T, upper), self.modulus)


def interleaved(chosen: list[int], rows: Array, others: Array) -> Array:
    order = np.argsort(chosen + left_out(chosen, len(rows) + len(others)))
    return np.vstack([rows, others])[order]


def _relations(X: Array, d: int) -> Triangle:
    """The Hermite form of the lattice of the v with v X = 0 modulo d.

    The Hermite form of [X | I] at the special rows gives their own relations, and reduces each
    other row to its coordinates. If that fails, or needs an earlier row, that row is special too.
    """
    (n, k), special = X.shape, list(range(len(X)))[-X.shape[1] - SPARE_ROWS :]
    while True:
        plain, size = left_out(special, n), len(special)
        rows = np.hstack([X[special], np.eye(size, dtype=np.int64)])
        H, rest = hermite_modulo(
            rows, d, np.hstack([X[plain], np.zeros((n - size, size), np.int64)])
        )
        is_earlier = np.greater.outer(np.array(plain, int), np.array(special, int))
        failing = np.flatnonzero(
            (rest[:, :k] != 0).any(1) | (is_earlier & (rest[:, k:] != 0)).any(1)
        )
        if not len(failing):
            return Triangle.of(special, interleaved(special, H[k:, k:], rest[:, k:]), d)
        special = sorted(special + [plain[i] for i in failing[-size:]])


def _prime_to(d: flint.fmpz, other: flint.fmpz) -> flint.fmpz:
    """The largest such divisor of d."""
    while (other := d.gcd(other)) > 1:
        d //= other
    return d


def _by_one_probe(square: Square, rows: Array, x: Array, R: Array) -> Triangle | None:
    """The Hermite form of the rows R and a square, whose rows v have v x = 0 modulo d.

    Here d is the denominator of the square's probe.

    That relation defines the square's lattice, at the primes where the denominator is the whole
    determinant. They are sorted by the last entry of x that they do not divide. None unless what is
    left of the determinant is short.
    """
    rest, d = flint.fmpz(abs(square.det)), flint.fmpz(square.probe.denominator)
    d, parts = _prime_to(d, rest // d), []
    for end in range(len(x), 0, -1):
        if not (d > 1 and rest >> SHORT_BITS):
            break
        common = d.gcd(int(x[end - 1, 0]))
        rest //= (part := _prime_to(d, common))
        parts.append((end, part))
        d = _prime_to(common, d // common)
    if rest >> SHORT_BITS:
        return None
    found, kept = Triangle.modulo(rows, int(rest)), flint.fmpz(square.probe.denominator)
    for value in integer_product(R, x).flat:
        kept = kept.gcd(int(value))
    for end, part in parts:
        if (part := part.gcd(kept)) > 1:
            found = found.with_relation(x[:end], part)
    return found


def _by_many_probes(square: Square, R: Array) -> Triangle:
    """The Hermite form of [[B, 0], [R, I]], for the square B."""
    r, det = len(square.A), abs(square.det)
    if det == 1:
        return Triangle.modulo(np.zeros((0, r + len(R)), np.int64), 1)
    for attempt in count():
        k, rng = PROBES << attempt, np.random.default_rng(attempt)
        probes = np.eye(r, dtype=np.int64) if k >= r else rng.integers(-SPREAD, SPREAD + 1, (r, k))
        X, d = lowest_terms(square.solve(probes))
        if d < 3:  # the kernels have no Euclid's steps modulo 2
            X, d = X.astype(object) * 4, 4 * d
        X = narrowed(X.astype(object) % d)
        if (found := _relations(np.vstack([X, integer_product(-R, X)]), d)).det == det:
            return found
    raise AssertionError("the attempts never end")


def with_unit_columns(B: Array, R: Array, inverse: Fractions) -> Triangle:
    """The Hermite form of [[B, 0], [R, I]], given the first columns of its inverse."""
    r, n, (G, exponent) = len(B), len(B) + len(R), inverse
    if exponent == 1:
        return Triangle.modulo(np.zeros((0, n), np.int64), 1)
    if n > TALLEST * r:
        return _by_many_probes(Square(B), R)
    rows = np.hstack([np.vstack([B, R]), np.eye(n, len(R), -r, np.int64)])
    if not exponent >> SHORT_BITS:
        return Triangle.modulo(rows, exponent)
    square, (x, d) = (
        Square(B),
        lowest_terms(Fractions(integer_product(G, random_column(r)), exponent)),
    )
    square.probe = Fractions(x[:r], d)
    return _by_one_probe(square, rows, x, rows[:0]) or _by_many_probes(square, R)


def of_rows(B: Array, R: Array) -> Triangle:
    """The Hermite form of the rows of B and R together."""
    square, rows = Square(B), np.vstack([B, R])
    if m := square.exponent() if len(B) else 1:
        return Triangle.modulo(rows, m)
    found = _by_one_probe(square, rows, square.probe.numerators, R)
    return found or _by_many_probes(square, R[:0]).with_rows(R)
