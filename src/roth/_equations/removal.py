"""Roth's removal rule for a companion matrix, from Hartwig's "Roth's Removal Rule Revisited"."""

from __future__ import annotations

from .._api.context import Context
from .._api.poly import Poly, read_polynomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike
from .._errors import HypothesisError
from .._rings.base import Dense


def _horner(C: Dense, D: Dense) -> Dense:
    """Row k is the sum of C_i D^(i - k) over i >= k; a last row of zeros follows."""
    D.ring.check_steps(D, *C.shape)
    rows = [C.ring.zeros(1, C.shape[1])]
    for k in reversed(range(C.shape[0])):
        rows.append(rows[-1] @ D + C[k : k + 1, :])
    return C.ring.vstack(rows[::-1])


def remove_upper(D: Dense, C: Dense) -> Dense | None:
    """Corollary 2: X with L(f) X - X D = C. Where f(D) = 0, None means that there is none."""
    rows = _horner(C, D)
    return rows[1:, :] if rows[:1, :].is_zero() else None


def lower_sums(f: Poly, D: Dense, B: Dense) -> tuple[Dense, Dense]:
    """The Y of Theorem 1, and the column sum of f_k(D) B_k, by which it misses."""
    columns = _horner(B.T[::-1, :], D.T)[::-1, :].T
    return -columns[:, :-1], columns @ f._ring.row(f.coeffs).T


def remove_lower(f: Poly, D: Dense, B: Dense) -> Dense | None:
    """Theorem 1: Y with D Y - Y L(f) = B. Where f(D) = 0, None means that there is none."""
    Y, miss = lower_sums(f, D, B)
    return Y if miss.is_zero() else None


def removal_rule(
    f: PolyLike,
    D: MatrixLike[Out],
    C: MatrixLike[Out],
    *,
    lower: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The X with L(f) X - X D = C, in closed form, when f kills M = [[L(f), C], [0, D]].

    This is Corollary 2 of Hartwig's "Roth's Removal Rule Revisited": the last row of X is 0, and
    row k - 1 is (row k) D + (row k of C). It divides by nothing, so it holds over every domain.

    Args:
        f: A monic polynomial of degree n.
        D: Shape (m, m).
        C: Shape (n, m); with `lower`, (m, n).
        lower: Use Theorem 1 instead: M is [[L(f), 0], [C, D]], and D X - X L(f) = C.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        X, of the shape of C.

    Raises:
        HypothesisError: If f(M) is not 0. `roth_check` needs no such hypothesis.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.removal_rule("x^2", [[0]], [[0], [3]], over=roth.ZZ).tolist()
        [[3], [0]]
    """
    context = Context(over, dtype, f=f, D=D, C=C)
    polynomial, d = (
        read_polynomial(context, f, "f", monic=True, any_ring=True),
        context.square(D, "D"),
    )
    n, m = polynomial.degree, d.shape[0]
    c = context.matrix(C, "C", (m, n) if lower else (n, m))
    if not d.polyval(polynomial.coeffs).is_zero():
        raise HypothesisError("the removal rule needs f(M) = 0, but f(D) is not 0; use roth_check")
    X = remove_lower(polynomial, d, c) if lower else remove_upper(d, c)
    if X is None:
        raise HypothesisError(
            "the removal rule needs f(M) = 0, but the corner of f(M) is not 0, so C cannot be "
            "removed; roth_check gives a certificate"
        )
    return context.out(X)
