"""The Smith form over ZZ, over Zmod and over fields."""

from __future__ import annotations

from math import gcd, prod
from typing import Any, NamedTuple

import flint
import numpy as np

from .._arithmetic.lattices import to_array, to_flint
from .._arithmetic.remainders import height, narrowed
from .._arithmetic.scalars import Array, Scalar
from .._kernels.echelon.euclid import diagonal_form
from .._rings.base import Dense
from .._rings.determinants import det_and_divisor
from .._rings.integers import INTEGERS, integers_of
from .._rings.reductions import fields, image
from .._rings.residues import IntegersModulo
from .hermite import echelon_with_transform, unit_to_gcd

MOST_MODULUS_BITS = 8190
MORE_MINORS = 2  # are tried while their gcd is longer than a word


class Smith(NamedTuple):
    """U A V has this diagonal, which is as long as the shorter side."""

    diagonal: list[Scalar]
    U: Dense
    V: Dense


def _bezout(a: int, b: int) -> tuple[int, int, int]:
    """g = gcd(a, b) = s a + t b, for positive a and b."""
    g = gcd(a, b)
    s = pow(a // g, -1, b // g)
    return g, s, (g - s * a) // b


def _make_chain(
    diagonal: list[int], U: Array | None = None, Vt: Array | None = None, m: int = 0
) -> None:
    """In place, for positive entries: each pair (a, b) becomes (gcd, lcm).

    That is [[s, t], [-b/g, a/g]] diag(a, b) [[1, -t b/g], [1, s a/g]].
    """
    order = sorted(range(len(diagonal)), key=diagonal.__getitem__)
    diagonal.sort()
    for M in (U, Vt):
        if M is not None:
            M[: len(order)] = M[order]
    for i in range(diagonal.count(1), len(diagonal)):
        for j in range(i + 1, len(diagonal)):
            a, b = diagonal[i], diagonal[j]
            if b % a:
                g, s, t = _bezout(a, b)
                diagonal[i], diagonal[j] = g, a * b // g
                for M, mix in (
                    (U, [[s, t], [-b // g, a // g]]),
                    (Vt, [[1, 1], [-t * b // g, s * a // g]]),
                ):
                    if M is not None:
                        rows = np.array(mix, object) @ M[[i, j]]
                        M[[i, j]] = rows % m if m else rows


def _diagonal_of(D: Dense) -> list[int]:
    return np.diagonal(D.entries()).tolist()


def _diagonal_modulo(A: Dense, m: int) -> list[int]:
    """With m in place of 0."""
    _, D, _ = A.ring.call_kernel(diagonal_form, A, transform=False)
    diagonal = [gcd(d, m) for d in _diagonal_of(D)]
    _make_chain(diagonal)
    return diagonal


def _smith_modulo(A: Dense, m: int) -> Smith:
    left, D, right = A.ring.call_kernel(diagonal_form, A)
    U, Vt, diagonal = left.entries(object), right.entries(object), _diagonal_of(D)
    for i, d in enumerate(diagonal):
        U[i], diagonal[i] = U[i] * unit_to_gcd(d, m) % m, gcd(d, m)
    _make_chain(diagonal, U, Vt, m)
    return Smith([d % m for d in diagonal], A.ring.matrix(U), A.ring.matrix(Vt).T)


def _smith_over_field(A: Dense) -> Smith:
    ring, (R, U, pivots) = A.ring, echelon_with_transform(A)
    V = ring.hstack([ring.identity(A.shape[1])[:, pivots], R.null_space()])
    return Smith([ring.scalar(int(i < len(pivots))) for i in range(min(A.shape))], U, V)


def _times(A: Array, B: Array) -> Array:
    return to_array(to_flint(A) * to_flint(B))


def _integer_smith(A: Array) -> tuple[list[int], Array, Array]:
    """The nonzero diagonal, U and V^T.

    In a Hermite form, the column of a pivot 1 is a unit vector, which clears that pivot's row. Most
    pivots are 1, once the content is taken out. What is left is transposed, and treated likewise.
    """
    (m, n), diagonal, scale = A.shape, list[int](), 1
    sides = [np.eye(m, dtype=object), np.eye(n, dtype=object)]
    rows, columns = sides
    while A.size and (content := int(flint.fmpz_poly(A.ravel().tolist()).content())):
        scale, done = scale * content, len(diagonal)
        H, U = map(to_array, to_flint(A // content).hnf(transform=True))
        pivots = [int(np.argmax(line != 0)) for line in H if line.any()]
        ones = [i for i, j in enumerate(pivots) if H[i, j] == 1]
        larger = sorted(set(range(len(pivots))).difference(ones))
        cleared = [pivots[i] for i in ones]
        kept = [pivots[i] for i in larger] + sorted(set(range(A.shape[1])).difference(pivots))
        part = rows[done : done + len(A)]
        part[:] = _times(U, part)[ones + larger + list(range(len(pivots), len(A)))]
        part = columns[done : done + A.shape[1]]
        part[:] = np.vstack([part[cleared], part[kept] - _times(H[ones][:, kept].T, part[cleared])])
        diagonal += [scale] * len(ones)
        A, rows, columns = H[larger][:, kept].T, columns, rows
        if np.count_nonzero(A) == len(larger):
            diagonal += [scale * int(d) for d in np.diagonal(A)]
            break
    _make_chain(diagonal, sides[0], sides[1])
    return diagonal, sides[0], sides[1]


def smith(A: Dense) -> Smith:
    if A.ring.is_field:
        return _smith_over_field(A)
    if A.ring.order:
        return _smith_modulo(A, A.ring.order)
    diagonal, U, Vt = _integer_smith(integers_of(A).astype(object))
    padded: list[Scalar] = [*diagonal, *[0] * (min(A.shape) - len(diagonal))]
    return Smith(padded, *(INTEGERS.wrap(map(flint.fmpz, M.flat), M.shape) for M in (U, Vt.T)))


def _rank_profile(A: Array) -> tuple[list[int], list[int]]:
    """Rows and columns that meet in an invertible square of the full rank."""
    rank = None
    for field in fields(31):
        reduced = image(field, A)
        columns = reduced.rref()[1]
        if len(columns) < min(A.shape):
            rank = to_flint(A).rank() if rank is None else rank
            if len(columns) < rank:
                continue
        return reduced[:, columns].T.rref()[1], columns
    raise AssertionError("the primes never end")


def _mixed_minor(A: Array, rank: int, rng: np.random.Generator) -> int:
    """An integer combination of the minors of the full rank."""
    for _ in range(2):
        if len(A) > rank:
            mix = rng.integers(-1, 2, (rank, len(A)))
            A = (
                mix @ A
                if A.dtype != object and height(A) * len(A) < 2**62
                else narrowed(_times(mix, A))
            )
        A = A.T
    return det_and_divisor(A)[0]


def integer_diagonal(A: Array) -> list[int]:
    """The nonzero invariant factors of a `narrowed` array.

    They are found modulo a multiple of theirs, such as a gcd of minors. For an invertible A, all
    but the last divide det A / (a divisor of the last), which is small as a rule.
    """
    det, divisor = det_and_divisor(A) if A.shape[0] == A.shape[1] else (0, 1)
    if det:
        rank, multiple = len(A), abs(det) // divisor
    else:
        rows, columns = _rank_profile(A)
        rank, multiple = len(rows), abs(det_and_divisor(A[rows][:, columns])[0])
        rng = np.random.default_rng(1861)
        for _ in range(MORE_MINORS):
            multiple = gcd(multiple, _mixed_minor(A, rank, rng)) if multiple >> 31 else multiple
    if multiple.bit_length() > MOST_MODULUS_BITS:
        return _integer_smith(A.astype(object))[0]
    diagonal = [1] * rank
    if multiple > 1:
        diagonal = _diagonal_modulo(IntegersModulo(2 * multiple).matrix(A), 2 * multiple)[:rank]
    return [*diagonal[:-1], abs(det) // prod(diagonal[:-1])] if det and rank else diagonal


def smith_diagonal(A: Dense) -> list[Any]:
    ring, size = A.ring, min(A.shape)
    if ring.order and not ring.is_field:
        return [d % ring.order for d in _diagonal_modulo(A, ring.order)]
    found = [1] * A.rank() if ring.is_field else integer_diagonal(integers_of(A))
    return list(map(ring.scalar, found + [0] * (size - len(found))))


def is_saturated(basis: Dense) -> bool:
    """Whether integer rows are a basis of all the integer vectors in their rational span."""
    return integer_diagonal(integers_of(basis)) == [1] * basis.shape[0]
