"""Hermite forms over the integers.

Euclid's steps on words are tried first, and give up when the entries grow. Pivots 1 and -1 may
still leave a much smaller matrix.

Then take an invertible square B. A vector v is in the lattice of its rows just when v B^-1 is
integral. Let X / d be B^-1 times a few random columns. Then v X = 0 modulo d defines a lattice that
contains that of B, and is the same if it has the same determinant. Its Hermite form comes from
elimination modulo d: of B itself if d is short, and otherwise of the few rows of X that span the
others.

Further rows of a matrix are added modulo d, and further columns follow from its rational echelon
form. For a transform, the pivot columns are completed to an invertible square by unit columns.
"""

from __future__ import annotations

from itertools import count
from math import gcd, prod
from typing import NamedTuple

import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import height, narrowed
from .._arithmetic.scalars import Array
from .._rings.determinants import det_and_divisor
from .._rings.dixon import PROBES, SPREAD
from .._rings.integer_products import integer_product
from .._rings.rational_echelon import Echelon, left_out, reduced_echelon, solve_square
from .modular_hermite import hermite_modulo
from .unit_columns import UnitColumns, in_words

TINY_SIDE = 7  # up to here, python-flint's form is faster, and is done at once
SHORT_BITS = 62  # of a modulus for which whole matrices are eliminated
SPARE_ROWS = 4


def _exact_quotient(values: Array, d: int) -> Array:
    return values if d == 1 else narrowed((values.astype(object) if d >> 63 else values) // d)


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

    def with_rows(self, rows: Array) -> Triangle:
        if not (len(rows) and self.special):
            return self
        special, plain = self.special, left_out(self.special, len(self.columns))
        cleared = _sum(rows[:, special], integer_product(-rows[:, plain], self.columns[plain]))
        stacked = np.vstack([self.columns[special], cleared])
        T, upper = hermite_modulo(stacked, self.modulus, self.columns[plain])
        return Triangle.of(special, _interleaved(special, T, upper), self.modulus)


def _interleaved(chosen: list[int], rows: Array, others: Array) -> Array:
    order = np.argsort(chosen + left_out(chosen, len(rows) + len(others)))
    return np.vstack([rows, others])[order]


def _relations(X: Array, d: int) -> Triangle:
    """Of the v with v X = 0 modulo d.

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
            return Triangle.of(special, _interleaved(special, H[k:, k:], rest[:, k:]), d)
        special = sorted(special + [plain[i] for i in failing[-size:]])


def _triangle(B: Array, R: Array, field: object) -> Triangle:
    """Of [[B, 0], [R, I]]."""
    r, n, det = len(B), len(B) + len(R), abs(det_and_divisor(B)[0])
    if det == 1:
        return Triangle([], np.zeros((n, 0), np.int64), 3)
    for attempt in count():
        k, rng = PROBES << attempt, np.random.default_rng(attempt)
        probes = np.eye(r, dtype=np.int64) if k >= r else rng.integers(-SPREAD, SPREAD + 1, (r, k))
        X, d = solve_square(B, probes, field)
        common = gcd(d, *map(int, X.flat))
        X, d = _exact_quotient(X, common), d // common
        if d < 3:  # the kernels have no Euclid's steps modulo 2
            X, d = X.astype(object) * 4, 4 * d
        if not d >> SHORT_BITS and n <= 4 * r:
            lower = np.hstack([R, np.eye(len(R), dtype=np.int64)])
            rows = np.vstack([np.hstack([B, np.zeros((r, len(R)), np.int64)]), lower])
            found = Triangle.of(list(range(n)), hermite_modulo(rows, d)[0], d)
        else:
            X = narrowed(X.astype(object) % d)
            found = _relations(np.vstack([X, integer_product(-R, X)]), d)
        if found.det == det:
            return found
    raise AssertionError("the attempts never end")


def _parts(A: Array, form: Echelon) -> tuple[Array, Array]:
    """The pivot columns, at the rows of the profile and at the others."""
    rows, pivots, _ = form.profile
    columns = A[:, pivots]
    columns = columns.astype(object) if height(columns) >> 63 else columns  # they get negated
    return columns[rows], columns[left_out(rows, len(A))]


def _at_free_columns(triangle: Triangle, rest: Fractions) -> Array:
    """Of the nonzero rows."""
    X, d = rest
    padded = np.vstack([X, np.zeros((len(triangle.columns) - len(X), X.shape[1]), np.int64)])
    return _exact_quotient(triangle.times(padded)[: len(X)], d)


def _whole(A: Array, form: Echelon, triangle: Triangle) -> Array:
    pivots = form.profile.pivots
    parts = triangle.array(0, len(pivots))[: len(pivots)], _at_free_columns(triangle, form.rest)
    top = _interleaved(pivots, parts[0].T, parts[1].T).T
    return np.vstack([top, np.zeros((len(A) - len(top), A.shape[1]), np.int64)])


def _is_tiny(A: Array) -> bool:
    return max(A.shape) <= TINY_SIDE and A.dtype != object


def _from_two_minors(B: Array, R: Array) -> Triangle | None:
    """The determinant of any square from the lattice is a modulus. With many rows R, two of them
    most often have a short gcd."""
    mix = np.random.default_rng(1987).integers(0, 2, (len(B), len(R)))
    m = gcd(*(det_and_divisor(M)[0] for M in (B, _sum(B, integer_product(mix, R)))))
    if m == 1:
        return Triangle([], np.zeros((len(B), 0), np.int64), 3)
    if (m := 4 if m == 2 else m) >> SHORT_BITS:
        return None
    return Triangle.of(list(range(len(B))), hermite_modulo(np.vstack([B, R]), m)[0], m)


def _row_lattice(A: Array) -> tuple[Echelon, Triangle]:
    B, R = _parts(A, form := reduced_echelon(A))
    if min(R.shape) >= SPARE_ROWS and (found := _from_two_minors(B, R)):
        return form, found
    return form, _triangle(B, R[:0], form.profile.field).with_rows(R)


def integer_hermite(A: Array) -> Array:
    """Of a `narrowed` array."""
    if (H := in_words(A, False)) is not None:
        return H
    if _is_tiny(A):
        return narrowed(to_array(to_flint(A).hnf()))
    if start := UnitColumns.of(A, False):
        return start.completed(integer_hermite(start.core), None)[0]
    return _whole(A, *_row_lattice(A))


def hermite_with_transform(A: Array) -> tuple[Array, Array]:
    """H and U."""
    if (W := in_words(A, True)) is not None:
        return W[:, : A.shape[1]], W[:, A.shape[1] :]
    if _is_tiny(A):
        H, U = (narrowed(to_array(M)) for M in to_flint(A).hnf(transform=True))
        return H, U
    if start := UnitColumns.of(A, True):
        return start.completed(*hermite_with_transform(start.core))
    B, R = _parts(A, form := reduced_echelon(A))
    rows, _, field = form.profile
    triangle = _triangle(B, R, field)
    # U [[B, 0], [R, I]] is the triangle T. So U ends as T does, and begins as T [I; -R] B^-1.
    G, d = solve_square(B.T, np.vstack([np.eye(len(B), dtype=np.int64), -R]).T, field)
    begin, end = _exact_quotient(triangle.times(G.T), d), triangle.array(len(B), len(A))
    return _whole(A, form, triangle), _interleaved(rows, begin.T, end.T).T


def smith_core_in_words(A: Array) -> tuple[int, Array, int] | None:
    """As `smith_core`; None if the entries grow. A pivot 1 has a unit column, and so drops out."""
    if (H := in_words(A, False)) is None:
        return None
    H = H[H.any(axis=1)]
    pivots = H[np.arange(len(H)), (H != 0).argmax(axis=1)] if len(H) else np.zeros(0, int)
    multiple = 2 * prod(pivots.tolist())
    return None if multiple >> SHORT_BITS else (len(H), H[pivots > 1], multiple)


def smith_core(A: Array) -> tuple[int, Array, int]:
    """The rank; independent rows that have the invariant factors other than some ones; and a
    multiple of those factors."""
    form, triangle = _row_lattice(A if len(A) >= A.shape[1] else A.T)
    core = triangle.columns[triangle.special]
    if form.free and triangle.special:
        X, d = form.rest
        core = np.hstack([core, _exact_quotient(integer_product(core, X[triangle.special]), d)])
    return len(form.profile.pivots), core, triangle.modulus
