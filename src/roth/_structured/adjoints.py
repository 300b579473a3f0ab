"""Adjoint chains of matrix polynomials, and the Smith form of a companion matrix."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, overload

import numpy as np

from .._api.context import Context, one_square
from .._api.poly import Poly, monomial, read_polynomial
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out, Own, PolyLike
from .._arithmetic.scalars import Array
from .._errors import HypothesisError, InputError
from .._kernels.calls.handle import Handle
from .._rings.base import Dense
from .matrices import adjoints_of


def _chain(coefficients: Sequence[Dense], D: Dense, left: bool = False) -> list[Dense]:
    """F_k(D) for k from -1 to N - 1, by the recurrence F_(k-1) = F_k + x F_k(x)."""
    D.ring.check_steps(D, len(coefficients), prod(coefficients[0].shape))
    chain = [coefficients[-1]]
    for F in reversed(coefficients[:-1]):
        chain.append((D @ chain[-1] if left else chain[-1] @ D) + F)
    return chain[::-1]


def _scalar_chain(coefficients: Sequence[Any], D: Dense) -> list[Dense]:
    n = D.shape[0]
    D.ring.check_shape(len(coefficients) * n, n)
    return _chain([D.ring.identity(n).scaled(c) for c in coefficients], D)


def _stack(context: Context, matrices: Sequence[Dense], shape: tuple[int, int]) -> Any:
    if not context.gives_arrays:
        return tuple(map(context.out, matrices))
    tall = context.ring.vstack([context.ring.zeros(0, shape[1]), *matrices])
    return context.out(tall).reshape(len(matrices), *shape)


@overload
def adjugate_polynomial(
    A: Own, *, over: DomainLike | None = ..., dtype: DTypeLike | None = ...
) -> tuple[Own, ...]: ...
@overload
def adjugate_polynomial(
    A: MatrixLike, *, over: DomainLike | None = ..., dtype: DTypeLike | None = ...
) -> Array: ...
def adjugate_polynomial(
    A: MatrixLike | Handle, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Any:
    """The coefficients of adj(x I - A), constant term first, in an array of shape (n, n, n).

    Coefficient k is f_k(A), for the adjoint polynomials of the characteristic polynomial.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n, n); for a `Matrix`, a tuple of them.

    Raises:
        LimitError: If the result is past a size limit.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.adjugate_polynomial([[1, 2], [3, 4]], over=roth.ZZ).tolist()
        [[[-4, 2], [3, -1]], [[1, 0], [0, 1]]]
    """
    context, a = one_square(A, over, dtype)
    return _stack(context, _scalar_chain(context.ring.charpoly(a), a)[1:], a.shape)


@overload
def adjoint_chain(
    F: Matrices,
    D: Own,
    *,
    left: bool = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> tuple[Own, ...]: ...
@overload
def adjoint_chain(
    F: Sequence[Own],
    D: MatrixLike,
    *,
    left: bool = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> tuple[Own, ...]: ...
@overload
def adjoint_chain(
    F: Matrices,
    D: MatrixLike,
    *,
    left: bool = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
def adjoint_chain(
    F: Matrices | Sequence[Handle],
    D: MatrixLike | Handle,
    *,
    left: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """The adjoint polynomials of a matrix polynomial, evaluated at a matrix.

    This is section 7 of Hartwig's companion article. For F(x) = F[0] + ... + F[N] x^N, entry k of
    the result is F[k + 1] + F[k + 2] D + ... + F[N] D^(N - k - 1).

    Args:
        F: N + 1 matrices of one shape (m, n).
        D: Shape (n, n); with `left`, (m, m).
        left: Put the powers of D on the left.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of shape (N, m, n); for a `Matrix`, a tuple of them.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.adjoint_chain([[[1]], [[2]], [[3]]], [[10]], over=roth.ZZ).tolist()
        [[[32]], [[3]]]
    """
    context = Context(over, dtype, F=F, D=D)
    coefficients = context.matrices(F, "F")
    shape = coefficients[0].shape
    side = shape[0] if left else shape[1]
    return _stack(
        context, _chain(coefficients, context.matrix(D, "D", (side, side)), left)[1:], shape
    )


def _positive_degree(context: Context, f: Any) -> Poly:
    polynomial = read_polynomial(context, f, "f", monic=True)
    if not polynomial.degree:
        raise InputError("f is 1; give a monic polynomial of positive degree")
    return polynomial


def companion_smith_form(
    f: PolyLike, *, over: DomainLike | None = None
) -> tuple[Array, Array, Array]:
    """(K, S, R), with K (x I - L(f)) R = S = diag(f, 1, ..., 1) and K and R unimodular.

    This is section 3 of Hartwig's companion article. The three are object arrays of `Poly`.

    Args:
        f: A monic polynomial of degree n >= 1.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        Three arrays of shape (n, n).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> K, S, R = roth.companion_smith_form("x^2 + 3x + 4", over=7)
        >>> K.tolist(), S.tolist(), R.tolist()
        ([[1, x], [0, 1]], [[x^2 + 3x + 4, 0], [0, 1]], [[x + 3, 6], [1, 0]])
    """
    context = Context(over, f=f)
    polynomial = _positive_degree(context, f)
    n, one = polynomial.degree, polynomial**0
    K, S, R = (np.full((n, n), one - one, object) for _ in range(3))
    for k, adjoint in enumerate(adjoints_of(polynomial)):
        K[range(n - k), range(k, n)] = monomial(context.ring, k)
        S[k, k], R[k, 0] = one if k else polynomial, adjoint
    R[range(n - 1), range(1, n)] = -one
    return K, S, R


def companion_inner_inverse(
    f: PolyLike,
    D: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """T = K(D) R(D), with G T G = G for the Kronecker matrix G of Y -> D Y - Y L(f).

    This is section 4, Remark 2 of Hartwig's "Roth's Removal Rule Revisited". Where
    D Y - Y L(f) = B has a solution, col(Y) = T col(B) is one.

    Args:
        f: A monic polynomial of degree n.
        D: Shape (m, m), with f(D) = 0.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An m n x m n matrix.

    Raises:
        HypothesisError: If f(D) is not 0.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.companion_inner_inverse("x^2", [[0]], over=7).tolist()
        [[0, 1], [6, 0]]
    """
    context = Context(over, dtype, f=f, D=D)
    polynomial, d, ring = _positive_degree(context, f), context.square(D, "D"), context.ring
    value, *adjoints = _scalar_chain(polynomial.coeffs, d)
    if not value.is_zero():
        raise HypothesisError("the inner inverse K(D) R(D) needs f(D) = 0, but f(D) is not 0")
    m, n = d.shape[0], polynomial.degree
    T, rows = ring.zeros(m * n, m * n), ring.hstack(adjoints)
    for k in range(n):  # the rows of R(D), summed by K(D) in Horner's way
        T.paste(k * m, 0, rows)
        rows = d @ rows
        rows.paste(0, k * m, rows[:, k * m : (k + 1) * m] - ring.identity(m))
    return context.out(T)
