"""The matrices that Hartwig's "All You Should Know About Your Companion" makes of polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from .._api.context import Context
from .._api.poly import (
    Poly,
    coefficient_rows,
    from_scalars,
    is_polynomial,
    monomial,
    read_polynomial,
)
from .._api.polynomial_arguments import (
    field_context,
    is_matrix,
    polynomial_context,
    polynomial_matrix,
)
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, Own, PolyLike, VectorLike
from .._arithmetic.scalars import Array, whole_number
from .._errors import InputError
from .._kernels.calls.handle import Handle
from .._rings.base import Dense, Ring
from .coefficient_matrices import block_hankel
from .companions import companion_sum, symmetrizer_of, windows

LARGEST_SIZE = 2**22


@overload
def symmetrizer(f: Own, *, over: DomainLike | None = ..., dtype: DTypeLike | None = ...) -> Own: ...
@overload
def symmetrizer(
    f: PolyLike | MatrixLike, *, over: DomainLike | None = ..., dtype: DTypeLike | None = ...
) -> Array: ...
def symmetrizer(
    f: PolyLike | MatrixLike | Handle,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """The n x n Hankel matrix S(f) with entries f_(i+j+1), for which L(f) S = S L(f)^T.

    For a matrix of polynomials it is the block Hankel matrix of their coefficients, the G of
    section 7 of Hartwig's companion article.

    Args:
        f: A polynomial of degree n, or a matrix of them, of any shape.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n), in entries or in blocks.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.symmetrizer("x^3 + 4x^2 + 5x + 6", over=7).tolist()
        [[5, 4, 1], [4, 1, 0], [1, 0, 0]]
        >>> roth.symmetrizer([["x^2 + 3x", "2x"]], over=7).tolist()
        [[3, 2, 1, 0], [1, 0, 0, 0]]
    """
    if is_matrix(f):
        context = polynomial_context(over, f=f)
        G = block_hankel(polynomial_matrix(context, f, "f", "symmetrizer"))
        return field_context(context, dtype).out(G)
    context = Context(over, dtype, f=f)
    return context.out(symmetrizer_of(read_polynomial(context, f, "f")))


def adjoints_of(f: Poly) -> tuple[Poly, ...]:
    return tuple(from_scalars(f._ring, f.coeffs[k + 1 :]) for k in range(f.degree))


def adjoint_polynomials(f: PolyLike, *, over: DomainLike | None = None) -> tuple[Poly, ...]:
    """The polynomials f_k(x) = f_(k+1) + f_(k+2) x + ..., for k from 0 to deg f - 1.

    Args:
        f: A polynomial of degree n.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        n polynomials, of falling degree.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.adjoint_polynomials("x^3 + 4x^2 + 5x + 6", over=7)
        (x^2 + 4x + 5, x + 4, 1)
    """
    return adjoints_of(read_polynomial(Context(over, f=f), f, "f"))


def toeplitz_of(f: Poly, height: int, width: int) -> Dense:
    """Column j holds the coefficients of x^j f."""
    return windows(f._ring.row([0] * (width - 1) + list(f.coeffs)), height, width)[:, ::-1]


def _nonzero(context: Context, f: Any, name: str) -> Poly:
    polynomial = read_polynomial(context, f, name)
    if not polynomial:
        raise InputError(f"{name} is 0, which has no degree; give a nonzero polynomial")
    return polynomial


def shift_matrix(
    f: PolyLike, t: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """The (deg f + t) x t matrix that multiplies by f: column j holds x^j f.

    Args:
        f: A nonzero polynomial.
        t: The number of columns.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (deg f + t, t).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.shift_matrix([1, 2], 2, over=7).tolist()
        [[1, 0], [2, 1], [0, 2]]
    """
    context = Context(over, dtype, f=f)
    polynomial, width = _nonzero(context, f, "f"), whole_number(t, "t", 0, LARGEST_SIZE)
    return context.out(toeplitz_of(polynomial, polynomial.degree + width, width))


def linked_companions(ring: Ring, blocks: Sequence[tuple[Poly, int]], upper: bool) -> Dense:
    """For each (p, k), k copies of L(p), with a 1 in the top right of each block between."""
    values = companion_sum(ring, [p for p, k in blocks for _ in range(k)]).entries()
    at = 0
    for p, k in blocks:
        starts = at + p.degree * np.arange(k - 1)
        if upper:
            values[starts, starts + 2 * p.degree - 1] = 1
        else:
            values[starts + p.degree, starts + p.degree - 1] = 1
        at += k * p.degree
    return ring.matrix(values)


def hypercompanion(
    p: PolyLike, k: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """Hartwig's H(p^k), which is similar to L(p^k).

    It has k copies of L(p) on the diagonal, and a 1 in the top right of each block below one.

    Args:
        p: A monic polynomial of degree d.
        k: The number of copies.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (d k, d k).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.hypercompanion("x - 3", 2, over=7).tolist()
        [[3, 0], [1, 3]]
    """
    context = Context(over, dtype, p=p)
    polynomial = read_polynomial(context, p, "p", monic=True)
    copies = whole_number(k, "k", 0, LARGEST_SIZE) if polynomial.degree else 0
    return context.out(linked_companions(context.ring, [(polynomial, copies)], upper=False))


def circulant_of(c: Dense) -> Dense:
    """Its first column is the row c."""
    n = c.shape[1]
    return windows(c.ring.hstack([c[:, 1:], c]), n, n)[:, ::-1]


def polynomial_circulant(f: Poly, n: int) -> Dense:
    """Its first column is f modulo x^n - 1."""
    if f.degree >= n > 0:
        f %= monomial(f._ring, n) - 1
    return circulant_of(f._ring.row([*f.coeffs, *[0] * n][:n]))


def circulant(
    c: VectorLike[Out] | PolyLike,
    n: int | None = None,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The circulant matrix whose first column is c: the polynomial c at L(x^n - 1).

    Args:
        c: A vector of shape (n,), or a polynomial, which is taken modulo x^n - 1.
        n: The size. By default the length of the vector, or the polynomial's degree plus 1.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.circulant([1, 2, 3], over=7).tolist()
        [[1, 3, 2], [2, 1, 3], [3, 2, 1]]
        >>> roth.circulant(roth.Poly("1 + x", over=2), 3).tolist()
        [[1, 0, 1], [1, 1, 0], [0, 1, 1]]
    """
    context = Context(over, dtype, c=c)
    if n is None and not is_polynomial(c):
        return context.out(circulant_of(context.ring.row(context.scalars(c, "c"))))
    f = read_polynomial(context, c, "c")
    size = max(f.degree + 1, 1) if n is None else whole_number(n, "n", 0, LARGEST_SIZE)
    return context.out(polynomial_circulant(f, size))


def bezoutian(
    f: PolyLike, g: PolyLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """The matrix of the form (f(x) g(y) - f(y) g(x)) / (x - y), of size max(deg f, deg g).

    For monic f and deg g <= deg f it is g(L(f)) S(f), by Barnett's formula.

    Args:
        f: A polynomial.
        g: A polynomial.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n), for the larger degree n.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.bezoutian("x^2 - 1", "x - 1", over=roth.ZZ).tolist()
        [[1, -1], [-1, 1]]
    """
    context = Context(over, dtype, f=f, g=g)
    a, b = read_polynomial(context, f, "f"), read_polynomial(context, g, "g")
    n = max(a.degree, b.degree, 0)
    Ha, Hb = (windows(coefficient_rows(context.ring, [h], n + 1)[:, 1:], n, n) for h in (a, b))
    return context.out(toeplitz_of(b, n, n) @ Ha - toeplitz_of(a, n, n) @ Hb)


def resultant_matrix(
    f: PolyLike, g: PolyLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """Hartwig's M(f, g) = [shift_matrix(f, deg g), shift_matrix(g, deg f)].

    Its nullity is deg gcd(f, g), and its determinant is (-1)^(deg f deg g) times the resultant.

    Args:
        f: A nonzero polynomial of degree m.
        g: A nonzero polynomial of degree n.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (m + n, m + n).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.resultant_matrix("x + 2", "x + 3", over=7).tolist()
        [[2, 3], [1, 1]]
    """
    context = Context(over, dtype, f=f, g=g)
    a, b = _nonzero(context, f, "f"), _nonzero(context, g, "g")
    n = a.degree + b.degree
    halves = [toeplitz_of(a, n, b.degree), toeplitz_of(b, n, a.degree)]
    return context.out(context.ring.hstack(halves))


def upper_block(A: Dense, C: Dense, D: Dense) -> Dense:
    """[[A, C], [0, D]]."""
    M = A.ring.block_diagonal([A, D])
    M.paste(0, A.shape[1], C)
    return M


def corner_of(f: Poly, A: Dense, C: Dense, D: Dense) -> Dense:
    return upper_block(A, C, D).polyval(f.coeffs)[: A.shape[0], A.shape[0] :]


def corner(
    f: PolyLike,
    A: MatrixLike[Out],
    C: MatrixLike[Out],
    D: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The top right block of f([[A, C], [0, D]]), which is the sum of f_k(A) C D^k.

    Args:
        f: A polynomial.
        A: Shape (m, m).
        C: Shape (m, n).
        D: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (m, n).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.corner("x^3", [[2]], [[1]], [[2]], over=roth.ZZ).tolist()
        [[12]]
    """
    context = Context(over, dtype, f=f, A=A, C=C, D=D)
    a, d = context.square(A, "A"), context.square(D, "D")
    c = context.matrix(C, "C", (a.shape[0], d.shape[0]))
    return context.out(corner_of(read_polynomial(context, f, "f"), a, c, d))
