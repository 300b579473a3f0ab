"""Ranks, determinants, inverses and linear systems."""

from __future__ import annotations

from typing import Any, Literal, NoReturn, overload

from .._api.context import Context, naming, one_square
from .._api.types import DomainLike, DTypeLike, Element, MatrixLike, Out, VectorLike
from .._errors import InconsistentError, SingularError
from .._kernels.calls import short_path
from .._rings.base import Dense
from .._rings.sparse import Sparse, check_dense, check_nonzeros
from .integer_systems import IntegerSystem
from .peeling import sparse_det, sparse_pivots, sparse_rank, strips
from .pivoting import PivotedSystem
from .residue_systems import ResidueSystem
from .systems import FieldSystem, Refutation, System


def rank(A: MatrixLike, *, over: DomainLike | None = None) -> int:
    """The rank of a matrix of any shape, over a field or ZZ.

    Args:
        A: Shape (m, n).
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        The number of independent rows.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is Zmod.

    Examples:
        >>> roth.rank([[1, 2], [3, 4]], over=2)
        1
    """
    if (quick := short_path.rank(A, over)) is not None:
        return quick
    context = Context(over, A=A)
    context.ring.fractions.require_field("rank")
    a = context.any_matrix(A, "A")
    return sparse_rank(a) if isinstance(a, Sparse) else a.rank()


def det(A: MatrixLike, *, over: DomainLike | None = None) -> Element:
    """The determinant of a square matrix.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        An `int`; a `Fraction` over QQ, and a galois scalar for a galois array.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.det([[1, 2], [3, 4]], over=7)
        5
    """
    if (quick := short_path.det(A, over)) is not None:
        return quick
    context = Context(over, A=A)
    a = context.any_matrix(A, "A", square=True) if context.ring.is_field else context.square(A, "A")
    return context.scalar_out(sparse_det(a) if isinstance(a, Sparse) else a.det())


def linear_system(A: Dense) -> System:
    """The systems A X = B, by the method that suits the ring."""
    ring = A.ring
    if ring.is_field:
        return FieldSystem(A)
    return ResidueSystem(A, ring.order) if ring.order else IntegerSystem(A)


def try_inverse(A: Dense) -> Dense | None:
    if A.ring.is_field:
        return A.inverse()
    X = linear_system(A).solve(A.ring.identity(A.shape[0]))
    return X if isinstance(X, Dense) else None


def inverse_of(A: Dense, name: str = "A") -> Dense:
    inverse = try_inverse(A)
    if inverse is None:
        why = "is singular" if A.ring.is_field else "has a determinant that is no unit"
        raise SingularError(
            f"{name} {why} over {A.ring.name}, so it has no inverse; roth.solve finds a solution "
            "of A X = B where there is one"
        )
    return inverse


def inv(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """The inverse of a square matrix.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        SingularError: If there is none over the domain.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.inv([[1, 2], [3, 4]], over=7).tolist()
        [[5, 1], [5, 3]]
    """
    if dtype is None and (quick := short_path.inverse(A, over)) is not None:
        return quick
    context, a = one_square(A, over, dtype)
    return context.out(inverse_of(a))


@overload
def rref(
    A: MatrixLike[Out],
    *,
    pivots: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out: ...
@overload
def rref(
    A: MatrixLike[Out],
    *,
    pivots: Literal[True],
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> tuple[Out, tuple[int, ...]]: ...
@overload
def rref(
    A: MatrixLike[Out],
    *,
    pivots: bool,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out | tuple[Out, tuple[int, ...]]: ...
def rref(
    A: MatrixLike[Out],
    *,
    pivots: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out | tuple[Out, tuple[int, ...]]:
    """The reduced row echelon form, of the same shape as A, over a field.

    Args:
        A: Shape (m, n).
        pivots: Also give the pivot columns.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The form, of shape (m, n); with `pivots`, the pair of that and a tuple of columns.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> R, pivots = roth.rref([[2, 4, 1], [1, 2, 0]], pivots=True, over=7)
        >>> R.tolist(), pivots
        ([[1, 2, 0], [0, 0, 1]], (0, 2))
    """
    context = Context(over, dtype, A=A)
    context.ring.require_field("rref")
    R, columns = context.matrix(A, "A").rref()
    return (context.out(R), tuple(columns)) if pivots else context.out(R)


def raise_inconsistent(context: Context, equation: str, refutation: Refutation) -> NoReturn:
    raise InconsistentError(
        f"{equation} has no solution over {context.ring.name}; this error's .certificate proves it",
        context.over_fractions().out(refutation.Y),
    )


def solution_out(context: Context, X: Dense | Refutation, is_vector: bool) -> Any:
    if isinstance(X, Refutation):
        raise_inconsistent(context, "A X = B", X)
    return context.out(X, is_vector)


def _system(context: Context, A: MatrixLike[Any]) -> System | PivotedSystem:
    a = context.any_matrix(A, "A") if context.ring.is_field else context.matrix(A, "A")
    if not isinstance(a, Sparse):
        return linear_system(a)
    pivots = sparse_pivots(a)
    return linear_system(a.dense()) if pivots is None else PivotedSystem(a, pivots)


def solve(
    A: MatrixLike[Out],
    B: MatrixLike[Out] | VectorLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """One X with A X = B, for A of shape (m, n) and B of shape (m,) or (m, k).

    A may be singular or not square; `null_space` then gives the other solutions.

    Args:
        A: Shape (m, n).
        B: Shape (m, k) or (m,).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, k) or (n,).

    Raises:
        InconsistentError: If there is none. Its certificate Y has Y A = 0 and tr(Y B) != 0.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.solve([[6, 10, 15]], [1], over=roth.ZZ).tolist()
        [1, 1, -1]
    """
    context = Context(over, dtype, A=A, B=B)
    system = _system(context, A)
    b, is_vector = context.columns(B, "B", system.A.shape[0])
    return solution_out(context, system.solve(b), is_vector)


@overload
def null_space(
    A: MatrixLike[Out],
    *,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out: ...
@overload
def null_space(
    A: MatrixLike, *, sparse: bool, over: DomainLike | None = ..., dtype: DTypeLike | None = ...
) -> Any: ...
def null_space(
    A: MatrixLike[Any],
    *,
    sparse: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """A matrix whose columns are a basis of the x with A x = 0; over ZZ, of that lattice.

    Over Zmod a kernel need not be free. It is the direct sum of the multiples of each column.

    Args:
        A: Shape (m, n).
        sparse: Whether to give a `scipy.sparse.csr_array`.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n - rank).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.null_space([[1, 1, 0], [0, 1, 1]], over=2).tolist()
        [[1], [1], [1]]
    """
    context = Context(over, dtype, A=A)
    system = _system(context, A)
    if isinstance(system, System):
        return context.any_out(system.null_generators, sparse)
    assert isinstance(system.A, Sparse)
    shape = system.A.shape[1], len(system.free)
    if not sparse:
        with naming("the basis (use sparse=True, or LinearSystem.null_vectors)"):
            check_dense(shape)
        return context.out(system.null_columns(0, shape[1]))
    blocks, count = [], 0
    for strip in list(strips(system.A, shape[1])) or [(0, 0)]:
        blocks.append(Sparse.from_dense(system.null_columns(*strip)).T)
        check_nonzeros(count := count + blocks[-1].count)
    return context.any_out(Sparse.stacked(blocks).T, True)
