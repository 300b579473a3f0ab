"""Hermite forms over the integers.

Euclid's steps on words are tried first, and give up when the entries grow. Pivots 1 and -1 may
still leave a much smaller matrix. Otherwise the pivot columns get their form from triangles.py, and
the others follow from the rational echelon form. For a transform U, the pivot columns are completed
to an invertible square by unit columns, and the others follow from U.
"""

from __future__ import annotations

from math import gcd

import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.lifting import Fractions
from .._arithmetic.remainders import exact_quotient, height, narrowed, times_integer
from .._arithmetic.scalars import Array
from .._rings.modular.integer_products import integer_product
from .._rings.modular.rational_echelon import Echelon, Profile, left_out, profiles, reduced_echelon
from .._rings.modular.squares import Square
from .triangles import Triangle, interleaved, of_rows, with_unit_columns
from .unit_columns import UnitColumns, in_words

TINY_SIDE = 32  # up to here, python-flint's form is faster, and is done at once


def _parts(A: Array, profile: Profile) -> tuple[Array, Array]:
    """The pivot columns, at the rows of the profile and at the others."""
    rows, pivots = profile
    columns = A[:, pivots]
    columns = columns.astype(object) if height(columns) >> 63 else columns  # they get negated
    return columns[rows], columns[left_out(rows, len(A))]


def _at_free_columns(triangle: Triangle, rest: Fractions) -> Array:
    """The Hermite form's nonzero rows, in the columns that have no pivot."""
    X, d = rest
    padded = np.vstack([X, np.zeros((len(triangle.columns) - len(X), X.shape[1]), np.int64)])
    return exact_quotient(triangle.times(padded)[: len(X)], d)


def _whole(A: Array, form: Echelon, triangle: Triangle) -> Array:
    pivots = form.profile.pivots
    parts = triangle.array(0, len(pivots))[: len(pivots)], _at_free_columns(triangle, form.rest)
    top = interleaved(pivots, parts[0].T, parts[1].T).T
    return np.vstack([top, np.zeros((len(A) - len(top), A.shape[1]), np.int64)])


def _is_tiny(A: Array) -> bool:
    return max(A.shape) <= TINY_SIDE and A.dtype != object


def content_of(A: Array) -> int:
    """The gcd of the entries, or 1 if they are all zero."""
    if A.dtype != object:
        first = np.gcd.reduce(A[:1], None)  # As a rule that is 1, and says it all.
        return abs(int(first if first == 1 else np.gcd.reduce(A, None))) or 1
    return gcd(*A.flat) or 1


def _light_rows_first(A: Array) -> Array:
    """An order of the rows, by their digits. The first independent ones then have a small
    determinant, as the multiples of the unit vectors do below the generators of a code."""
    if len(A) <= A.shape[1]:
        return np.arange(len(A))
    lengths = np.frexp(A)[1] if A.dtype != object else np.vectorize(int.bit_length, "i")(A)
    return np.argsort(np.frexp(lengths.sum(axis=1))[1], kind="stable")


def _row_lattice(A: Array) -> tuple[Echelon, Triangle]:
    form = reduced_echelon(A := A[_light_rows_first(A)])
    return form, of_rows(*_parts(A, form.profile))


def quick_hermite(A: Array) -> Array | None:
    """The form, if the matrix is small or its entries stay short."""
    if (H := in_words(A, False)) is None and _is_tiny(A):
        return narrowed(to_array(to_flint(A).hnf()))
    return H


def integer_hermite(A: Array) -> Array:
    """The Hermite form of a `narrowed` array."""
    if (H := quick_hermite(A)) is not None:
        return H
    if (content := content_of(A)) > 1:
        return times_integer(integer_hermite(narrowed(exact_quotient(A, content))), content)
    if start := UnitColumns.of(A, False):
        return start.completed(integer_hermite(start.core), None)[0]
    return _whole(A, *_row_lattice(A))


def _with_profile(A: Array, profile: Profile) -> tuple[Array, Array] | None:
    """H and U; None if the prime was unlucky, so that U A is no echelon form."""
    (B, R), (rows, pivots) = _parts(A, profile), profile
    # U [[B, 0], [R, I]] is the triangle T. So U ends as T does, and begins as T [I; -R] B^-1.
    right = np.vstack([np.eye(len(B), dtype=np.int64), -R]).T
    G, d = Square(B.T, right).solve(right)
    triangle = with_unit_columns(B, R, Fractions(G.T, d))
    begin, end = exact_quotient(triangle.times(G.T), d), triangle.array(len(B), len(A))
    U, free = interleaved(rows, begin.T, end.T).T, left_out(pivots, A.shape[1])
    rest = integer_product(U, A[:, free]) if free else A[:, :0]
    if rest[len(B) :].any() or rest[: len(B)][np.greater.outer(pivots, free)].any():
        return None
    return interleaved(pivots, triangle.array(0, len(B)).T, rest.T).T, U


def hermite_with_transform(A: Array) -> tuple[Array, Array]:
    """H and U."""
    if (W := in_words(A, True)) is not None:
        return W[:, : A.shape[1]], W[:, A.shape[1] :]
    if _is_tiny(A):
        H, U = (narrowed(to_array(M)) for M in to_flint(A).hnf(transform=True))
        return H, U
    if (content := content_of(A)) > 1:
        H, U = hermite_with_transform(narrowed(exact_quotient(A, content)))
        return times_integer(H, content), U
    if start := UnitColumns.of(A, True):
        return start.completed(*hermite_with_transform(start.core))
    A = A[order := _light_rows_first(A)]
    H, U = next(filter(None, (_with_profile(A, profile) for profile in profiles(A))))
    return H, U[:, np.argsort(order)]


def smith_core(A: Array) -> tuple[int, Array, int]:
    """The rank; independent rows that have the invariant factors other than some ones; and a
    multiple of those factors."""
    form, triangle = _row_lattice(A if len(A) >= A.shape[1] else A.T)
    core = triangle.columns[triangle.special]
    if form.free and triangle.special:
        X, d = form.rest
        core = np.hstack([core, exact_quotient(integer_product(core, X[triangle.special]), d)])
    return len(form.profile.pivots), core, triangle.modulus
