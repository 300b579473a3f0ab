"""Products of matrices."""

from __future__ import annotations

from typing import Any, Literal, overload

from .._api.context import Context, naming
from .._api.types import (
    DomainLike,
    DTypeLike,
    Entry,
    MatrixLike,
    Out,
    VectorLike,
)
from .._errors import InputError
from .._kernels.calls import short_path
from .._rings.base import Dense
from .._rings.sparse import MOST_DENSE_ENTRIES, Sparse, check_dense, check_empty

DENSEST_FACTOR = 1 / 14
SPARSE_TERM_COST = 150  # cycles for a product of two entries that is listed and sorted


def _product(A: Dense | Sparse, B: Dense | Sparse) -> Dense | Sparse:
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
    A: MatrixLike[Out],
    B: MatrixLike[Out] | VectorLike[Out],
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out: ...
@overload
def matmul(
    A: VectorLike[Out],
    B: MatrixLike[Out],
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out: ...
@overload
def matmul(
    A: VectorLike,
    B: VectorLike,
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Entry: ...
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
    A: MatrixLike[Any] | VectorLike[Any],
    B: MatrixLike[Any] | VectorLike[Any],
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
    if dtype is None and not sparse and (quick := short_path.product(A, B, over)) is not None:
        return quick
    context = Context(over, dtype, A=A, B=B)
    a: Dense | Sparse | None = context.from_sparse(A, "A")
    is_row = is_column = False
    if a is None:
        values = context.shaped(A, "A")
        is_row = len(values.shape) == 1
        a = context.matrix(values[None] if is_row else values, "A")
    b: Dense | Sparse | None = context.from_sparse(B, "B")
    if b is None:
        b, is_column = context.columns(B, "B", a.shape[1])
    elif b.shape[0] != a.shape[1]:
        raise InputError(f"B has {b.shape[0]} rows; it must have {a.shape[1]} to fit A")
    C = _product(a, b)
    if not (is_row or is_column):
        return context.any_out(C, sparse)
    if sparse:
        raise InputError("sparse=True gives a matrix, and A or B is a vector")
    assert isinstance(C, Dense)
    return context.scalar_out(C.scalars()[0]) if is_row and is_column else context.out(C, True)


@overload
def kron(
    A: MatrixLike[Out],
    B: MatrixLike[Out],
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out: ...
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
    A: MatrixLike[Any],
    B: MatrixLike[Any],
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
    with naming("the result"):
        check_empty((a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]))
    if isinstance(a, Dense) and isinstance(b, Dense) and not (sparse and context.ring.order):
        return context.any_out(a.kron(b), sparse)
    if not sparse:
        with naming("the result"):
            check_dense((a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]))
        first, second = (x.dense() for x in (a, b))
        return context.out(first.kron(second))
    left, right = (x if isinstance(x, Sparse) else Sparse.of(x) for x in (a, b))
    return context.any_out(left.kron(right), True)
