"""Sums and products."""

from __future__ import annotations

from typing import Any, Literal, overload

from .._api.context import Context, naming
from .._api.types import DomainLike, DTypeLike, Element, MatrixLike, VectorLike
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._rings.base import Matrix
from .._rings.sparse import MOST_DENSE_ENTRIES, Sparse, check_dense

DENSEST_FACTOR = 1 / 14
SPARSE_TERM_COST = 150  # cycles for a product of two entries that is listed and sorted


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


def _product(A: Matrix | Sparse, B: Matrix | Sparse) -> Matrix | Sparse:
    """A sparse factor is used as such unless the dense kernels would be faster."""
    if isinstance(A, Sparse) and isinstance(B, Sparse):
        dense_cost = (
            A.count * B.shape[1] * A.ring.arithmetic.bits / 64 + A.shape[0] * B.shape[1] / 8
        )
        is_huge = max(A.shape) * B.shape[1] > MOST_DENSE_ENTRIES // 8
        if is_huge or SPARSE_TERM_COST * int(A.terms_with(B).sum()) < dense_cost:
            return A @ B
        B = B.dense()
    if isinstance(B, Sparse):
        return _product(B.T, A.T).T
    if not isinstance(A, Sparse):
        return A @ B
    if B.shape[1] > 8 and A.is_denser_than(DENSEST_FACTOR):
        return A.dense() @ B
    with naming("the product"):
        check_dense((A.shape[0], B.shape[1]))
    return A.times(B)


@overload
def matmul(
    A: MatrixLike,
    B: MatrixLike | VectorLike,
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
@overload
def matmul(
    A: VectorLike,
    B: MatrixLike,
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
@overload
def matmul(
    A: VectorLike,
    B: VectorLike,
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Element: ...
@overload
def matmul(
    A: MatrixLike,
    B: MatrixLike,
    *,
    sparse: bool,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Any: ...
def matmul(
    A: MatrixLike | VectorLike,
    B: MatrixLike | VectorLike,
    *,
    sparse: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """A B, for A of shape (m, k) and B of shape (k, n). As in NumPy, either may be a vector.

    Args:
        A: Shape (m, k) or (k,).
        B: Shape (k, n) or (k,).
        sparse: Whether to give a `scipy.sparse.csr_array`, for two matrices.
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
    a: Matrix | Sparse | None = context.from_sparse(A, "A")
    is_row = is_column = False
    if a is None:
        values = context.array(A, "A")
        is_row = values.ndim == 1
        a = context.matrix(values[None] if is_row else values, "A")
    b: Matrix | Sparse | None = context.from_sparse(B, "B")
    if b is None:
        b, is_column = context.columns(B, "B", a.shape[1])
    elif b.shape[0] != a.shape[1]:
        raise InputError(f"B has {b.shape[0]} rows; it must have {a.shape[1]} to fit A")
    C = _product(a, b)
    if not (is_row or is_column):
        return context.any_out(C, sparse)
    if sparse:
        raise InputError("sparse=True gives a matrix, and A or B is a vector")
    assert isinstance(C, Matrix)
    return context.scalar_out(C.scalars()[0]) if is_row and is_column else context.out(C, True)


@overload
def kron(
    A: MatrixLike,
    B: MatrixLike,
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
@overload
def kron(
    A: MatrixLike,
    B: MatrixLike,
    *,
    sparse: bool,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Any: ...
def kron(
    A: MatrixLike,
    B: MatrixLike,
    *,
    sparse: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """The Kronecker product: the matrix whose block (i, j) is A[i, j] B.

    Args:
        A: Shape (m, n).
        B: Shape (r, s).
        sparse: Whether to give a `scipy.sparse.csr_array`.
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
    a, b = context.any_matrix(A, "A"), context.any_matrix(B, "B")
    if isinstance(a, Matrix) and isinstance(b, Matrix) and not (sparse and context.ring.order):
        return context.any_out(a.kron(b), sparse)
    if not sparse:
        with naming("the result"):
            check_dense((a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]))
        first, second = (x.dense() if isinstance(x, Sparse) else x for x in (a, b))
        return context.out(first.kron(second))
    left, right = (x if isinstance(x, Sparse) else Sparse.from_dense(x) for x in (a, b))
    return context.any_out(left.kron(right), True)
