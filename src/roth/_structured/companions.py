"""Companion matrices, and multiplication modulo a polynomial by companion shifts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._api.context import Context
from .._api.poly import Poly, coefficient_rows, from_scalars, read_polynomial
from .._api.types import DomainLike, DTypeLike, PolyLike
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._kernels.poly.shifted import companion_chains
from .._rings.base import Dense, Ring


def _last_column(f: Poly) -> Dense:
    """The last column of L(f), as a row."""
    return -f._ring.row(f.coeffs[:-1])


def companion_sum(ring: Ring, factors: Sequence[Poly]) -> Dense:
    """diag(L(f) for f in factors)."""
    degrees = np.array([f.degree for f in factors], int)
    n = int(degrees.sum())
    F, ends = ring.zeros(n, n), np.repeat(np.cumsum(degrees) - 1, degrees)
    inner = np.flatnonzero(ends != np.arange(n))
    F.put_at((inner + 1).tolist(), inner.tolist(), ring.identity(1))
    F.put_at(range(n), ends.tolist(), -ring.row([c for f in factors for c in f.coeffs[:-1]]))
    return F


def companion_of_kind(f: Poly, kind: int) -> Dense:
    L = companion_sum(f._ring, [f])
    if kind > 2:
        L = L[::-1, ::-1]
    return L.T if kind % 2 else L


def companion_polynomial(A: Dense, kind: int = 2) -> Poly | None:
    """The f of which A is the companion matrix, if there is one."""
    ring = A.ring
    L = A.T if kind % 2 else A
    last = (L[::-1, :1] if kind > 2 else L[:, -1:]).T
    f = from_scalars(ring, (-last).scalars() + [ring.scalar(1)])
    return f if companion_of_kind(f, kind) == A else None


def shifts(f: Poly, V: Dense, length: int) -> Dense:
    """The rows v, x v, ..., x^(length - 1) v modulo f, for each row v of V in turn."""
    return f._ring.spin(companion_chains, _last_column(f), V, length)


def multiplication_matrix(g: Poly, f: Poly) -> Dense:
    """g(L(f))."""
    return shifts(f, coefficient_rows(f._ring, [g % f], f.degree), f.degree).T


def windows(sequence: Dense, height: int, width: int) -> Dense:
    """The Hankel matrix of a row, which is continued by zeros."""
    ring, values = sequence.ring, sequence.entries()[0]
    ring.check_shape(height, width)
    padded = np.concatenate([values, np.zeros(height + width, values.dtype)])
    return ring.matrix(np.lib.stride_tricks.sliding_window_view(padded, width)[:height])


def symmetrizer_of(f: Poly) -> Dense:
    n = max(f.degree, 0)
    return windows(f._ring.row(f.coeffs[1:]), n, n)


def companion(
    f: PolyLike, kind: int = 2, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """The companion matrix of a monic polynomial.

    Args:
        f: A monic polynomial of degree n.
        kind: As in Bart and Wimmer. Kind 2 is Hartwig's L(f): ones below the diagonal, and
            -f_0, ..., -f_(n-1) in the last column. Kind 1 is its transpose. Kinds 3 and 4 are
            kinds 1 and 2 with the rows and the columns reversed.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An n x n matrix.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.companion("x^2 + 3x + 4", over=7).tolist()
        [[0, 3], [1, 4]]
    """
    context = Context(over, dtype, f=f)
    if not isinstance(kind, int | np.integer) or kind not in (1, 2, 3, 4):
        raise InputError(f"kind is {kind!r}; use 1, 2, 3 or 4")
    return context.out(
        companion_of_kind(read_polynomial(context, f, "f", monic=True, any_ring=True), kind)
    )
