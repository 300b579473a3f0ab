"""Sums and products."""

from __future__ import annotations

from typing import Any, overload

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, Element, MatrixLike, VectorLike
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._rings.base import Matrix


def _same_shape(A: Any, B: Any, over: Any, dtype: Any) -> tuple[Context, Matrix, Matrix, bool]:
    context = Context(over, dtype, A=A, B=B)
    a, b = context.array(A, "A"), context.array(B, "B")
    if a.shape != b.shape:
        raise InputError(f"A has shape {a.shape} and B has {b.shape}; they must be the same")
    return context, context.columns(a, "A")[0], *context.columns(b, "B")


def add(
    A: MatrixLike | VectorLike,
    B: MatrixLike | VectorLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Array:
    """A + B, for two matrices or vectors of one shape.

    Args:
        A: Shape (m, n) or (n,).
        B: The same shape.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of that shape.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.add([[1, 2]], [[3, 3]], over=4).tolist()
        [[2, 1]]
    """
    context, a, b, is_vector = _same_shape(A, B, over, dtype)
    return context.out(a + b, is_vector)


def subtract(
    A: MatrixLike | VectorLike,
    B: MatrixLike | VectorLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Array:
    """A - B, for two matrices or vectors of one shape.

    Args:
        A: Shape (m, n) or (n,).
        B: The same shape.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of that shape.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.subtract([1, 2], [3, 3], over=7).tolist()
        [5, 6]
    """
    context, a, b, is_vector = _same_shape(A, B, over, dtype)
    return context.out(a - b, is_vector)


def negative(
    A: MatrixLike | VectorLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """-A, for a matrix or a vector.

    Args:
        A: Shape (m, n) or (n,).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of that shape.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.negative([1, 3], over=9).tolist()
        [2, 6]
    """
    context = Context(over, dtype, A=A)
    a, is_vector = context.columns(A, "A")
    return context.out(-a, is_vector)


@overload
def matmul(
    A: MatrixLike,
    B: MatrixLike | VectorLike,
    *,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
@overload
def matmul(
    A: VectorLike, B: MatrixLike, *, over: DomainLike | None = ..., dtype: DTypeLike | None = ...
) -> Array: ...
@overload
def matmul(
    A: VectorLike, B: VectorLike, *, over: DomainLike | None = ..., dtype: DTypeLike | None = ...
) -> Element: ...
def matmul(
    A: MatrixLike | VectorLike,
    B: MatrixLike | VectorLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """A B, for A of shape (m, k) and B of shape (k, n). As in NumPy, either may be a vector.

    Args:
        A: Shape (m, k) or (k,).
        B: Shape (k, n) or (k,).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (m, n), without the axis of a vector; one element for two vectors.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.matmul([[1, 2], [3, 4]], [5, 6], over=7).tolist()
        [3, 4]
    """
    context = Context(over, dtype, A=A, B=B)
    values = context.array(A, "A")
    is_row = values.ndim == 1
    a = context.matrix(values[None] if is_row else values, "A")
    b, is_column = context.columns(B, "B", a.shape[1])
    if is_row and is_column:
        return context.scalar_out((a @ b).scalars()[0])
    return context.out(a @ b, is_row or is_column)


def kron(
    A: MatrixLike, B: MatrixLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """The Kronecker product: the matrix whose block (i, j) is A[i, j] B.

    Args:
        A: Shape (m, n).
        B: Shape (r, s).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (m r, n s).

    Raises:
        LimitError: If the result is past a size limit.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.kron([[1, 2]], [[1], [4]], over=7).tolist()
        [[1, 2], [4, 1]]
    """
    context = Context(over, dtype, A=A, B=B)
    return context.out(context.matrix(A, "A").kron(context.matrix(B, "B")))
