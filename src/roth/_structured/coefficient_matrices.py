"""Constant matrices that are made of the coefficients of a matrix of polynomials."""

from __future__ import annotations

from .._api.context import require_square
from .._api.polynomial_arguments import (
    coefficient_matrices,
    field_context,
    polynomial_context,
    polynomial_matrix,
)
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._errors import SingularError
from .._polymat.interface import PolyMatrix
from .._rings.base import Dense


def block_hankel(P: PolyMatrix) -> Dense:
    """Block (i, j) is the coefficient of x^(i + j + 1)."""
    (m, n), N, field = P.shape, max(P.degree, 0), P.ring.field
    G = field.zeros(N * m, N * n)
    if N:
        first = field.hstack(coefficient_matrices(P)[1:])
        for i in range(N):
            G.paste(i * m, 0, first[:, i * n :])
    return G


def block_companion(
    P: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """The block companion matrix L of a square P = P_0 + P_1 x + ... + P_N x^N.

    It has identity blocks below its diagonal, and the blocks -P_k P_N^-1 in its last column. The
    invariant factors of L are those of P that are not 1.

    Args:
        P: Shape (n, n), with an invertible leading coefficient P_N.
        over: A `PolynomialRing` or its field; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (N n, N n), over the field.

    Raises:
        SingularError: If the leading coefficient has no inverse.
        InputError: If P is not square, or does not fit the domain.

    Examples:
        >>> roth.block_companion([["x^2 + 1", "x"], [0, "x^2"]], over="GF(7)[x]").tolist()
        [[0, 0, 6, 0], [0, 0, 0, 0], [1, 0, 0, 6], [0, 1, 0, 0]]
    """
    context = polynomial_context(over, P=P)
    p = polynomial_matrix(context, P, "P", "block_companion")
    require_square("P", p.shape)
    n, field, N = p.shape[0], p.ring.field, max(p.degree, 0)
    if (inverse := p.coefficients_at(N).inverse()) is None:
        raise SingularError(
            f"the coefficient of degree {N} of P is singular, so P has no block companion; "
            "smith_form gives its invariant factors"
        )
    L = field.zeros(N * n, N * n)
    if N:
        L.paste(n, 0, field.identity((N - 1) * n))
        L.paste(0, (N - 1) * n, -field.vstack(coefficient_matrices(p)[:-1]) @ inverse)
    return field_context(context, dtype).out(L)
