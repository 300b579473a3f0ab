"""Powers and polynomials of a matrix."""

from __future__ import annotations

from typing import Any, Literal

from .._api.carried import has_polynomials
from .._api.context import Context, one_square
from .._api.poly import Poly, monomial, read_polynomial
from .._api.polynomial_arguments import (
    coefficient_matrices,
    field_context,
    is_matrix,
    polynomial_context,
    polynomial_matrix,
)
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike
from .._arithmetic.scalars import shown, whole_number
from .._errors import InputError, LimitError
from .._kernels.runtime.cutoffs import DECOMPOSITION_PRODUCTS
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .frobenius import Frobenius


def power_of(A: Dense, exponent: int) -> Dense:
    if exponent < 0:
        return power_of(inverse_of(A), -exponent)
    if not A.ring.is_field or exponent.bit_length() <= DECOMPOSITION_PRODUCTS:
        return A.power(exponent)
    form = Frobenius(A)
    g = pow(monomial(A.ring, 1), exponent, form.minimal)
    try:
        A.ring.check_spread(g._flint, A.shape[0] ** 2 // max(g.degree + 1, 1) + 1)
    except LimitError:  # unless the power has many zeros, which only its products can show
        return A.power(exponent)
    return form.evaluate(g)


def value_at(f: Poly, A: Dense) -> Dense:
    # Over QQ the inverse of a transform has far longer entries than f(A) has.
    if A.ring.is_field and A.ring.order and 4 * f.degree > DECOMPOSITION_PRODUCTS**2:
        return Frobenius(A).evaluate(f)
    return A.polyval(f.coeffs)


def _with_matrix_coefficients(P: Any, A: Any, is_left: bool, over: Any, dtype: Any) -> Any:
    context = polynomial_context(over, f=P, A=A)
    p = polynomial_matrix(context, P, "f", "polyval")
    size = p.shape[0 if is_left else 1]
    a: Any = context.matrix(A, "A", (size, size))
    coefficients = coefficient_matrices(p) or [p.coefficients_at(0)]
    if a.degree > 0 or has_polynomials(A):
        coefficients = list(map(p.ring.constant, coefficients))
        context = Context(p.ring, dtype or context.dtype)
    else:
        a, context = a.coefficients_at(0), field_context(context, dtype)
    a.ring.check_steps(a, len(coefficients), p.shape[0] * p.shape[1])
    value = coefficients.pop()
    while coefficients:
        value = (a @ value if is_left else value @ a) + coefficients.pop()
    return context.out(value)


def polyval(
    f: PolyLike | MatrixLike[Out],
    A: MatrixLike[Out],
    side: Literal["right", "left"] = "right",
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """f(A) for a square matrix, in at most about 2 sqrt(deg f) products.

    For a matrix of polynomials, with the coefficients F_k, it is the sum of F_k A^k, or of A^k F_k.
    That is over their field, unless A has polynomials too.

    Args:
        f: A polynomial; or a matrix of them, of shape (m, n), or on the left (n, m).
        A: Shape (n, n).
        side: Where the powers of A stand, if f is a matrix.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n); if f is a matrix, its shape.

    Raises:
        LimitError: If the result is past a size limit.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.polyval("x^2 + 1", [[1, 1], [0, 1]], over=roth.ZZ).tolist()
        [[2, 2], [0, 2]]
        >>> roth.polyval([["x", "x^2 + 1"]], [[1, 1], [0, 1]], over=7).tolist()
        [[1, 3]]
    """
    if not isinstance(side, str) or side not in ("right", "left"):
        raise InputError(f"side is {shown(side)}; use 'right' or 'left'")
    if is_matrix(f):
        return _with_matrix_coefficients(f, A, side == "left", over, dtype)
    context = Context(over, dtype, f=f, A=A)
    polynomial = read_polynomial(context, f, "f", any_ring=True)
    return context.out(value_at(polynomial, context.square(A, "A")))


def matrix_power(
    A: MatrixLike[Out], e: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """A^e, for a square matrix and any integer e.

    Over a field a huge exponent costs one cyclic decomposition, and x^e modulo a polynomial.

    Args:
        A: Shape (n, n).
        e: Any integer.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        SingularError: If e is negative and A has no inverse.
        LimitError: If the entries over QQ or ZZ would pass 2^27 bits in all.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.matrix_power([[0, 1], [1, 1]], 10, over=roth.ZZ).tolist()
        [[34, 55], [55, 89]]
    """
    context, a = one_square(A, over, dtype)
    return context.out(power_of(a, whole_number(e, "e")))
