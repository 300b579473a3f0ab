"""Ranks, determinants, inverses and linear systems."""

from __future__ import annotations

from typing import Any, Literal, NoReturn, overload

from .._api.context import Context, naming, one_square, sparse_out
from .._api.polynomial_arguments import Shift, any_popov, polynomial_matrix, read_shift
from .._api.types import DomainLike, DTypeLike, Entry, MatrixLike, Out, VectorLike
from .._errors import InconsistentError, SingularError
from .._kernels.calls import short_path
from .._polymat.poly_rings import PolyRing
from .._rings.base import Dense
from .._rings.integers import INTEGERS
from .._rings.sparse import Sparse, check_dense, lists_numbers
from .integer_systems import IntegerSystem
from .pivoting import PivotedSystem
from .polynomial_systems import PolynomialSystem, polynomial_adjugate
from .residue_systems import ResidueSystem
from .sparse.sparse_fields import sparse_det, sparse_null_space, sparse_pivots, sparse_rank
from .sparse.sparse_inputs import for_elimination, if_mostly_zeros
from .sparse.sparse_rings import kernel_rows, rational_rank, ring_det
from .sparse.sparse_systems import solve_listed
from .systems import FieldSystem, Refutation, System


def rank(A: MatrixLike, *, over: DomainLike | None = None) -> int:
    """The rank of a matrix of any shape, over a field, ZZ or a ring of polynomials.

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
    a = if_mostly_zeros(for_elimination(context, A, "A"))
    if lists_numbers(a):
        return rational_rank(a)
    return sparse_rank(a) if isinstance(a, Sparse) else a.rank()


def det(A: MatrixLike, *, over: DomainLike | None = None) -> Entry:
    """The determinant of a square matrix.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        An `int`; a `Fraction` over QQ, an `Element` for a `Matrix` over GF(p^k), and a galois
        scalar for a galois array.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.det([[1, 2], [3, 4]], over=7)
        5
    """
    if (quick := short_path.det(A, over)) is not None:
        return quick
    context = Context(over, A=A)
    a = if_mostly_zeros(for_elimination(context, A, "A", square=True))
    if lists_numbers(a):
        return context.scalar_out(ring_det(a, context.ring))
    return context.scalar_out(sparse_det(a) if isinstance(a, Sparse) else a.det())


def linear_system(A: Dense) -> System:
    """The systems A X = B, by the method that suits the ring."""
    ring = A.ring
    if ring.is_field:
        return FieldSystem(A)
    if ring.order:
        return ResidueSystem(A, ring.order)
    if isinstance(ring, PolyRing):
        return PolynomialSystem(A)
    assert ring is INTEGERS
    return IntegerSystem(A)


def try_inverse(A: Dense) -> Dense | None:
    return A.inverse() if A.ring.is_field else linear_system(A).inverse()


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


def adjugate(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """The transposed matrix of cofactors, for which A adj(A) = det(A) I. A may be singular.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, `roth.ZZ` or "GF(2)[x]"; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        InputError: If A is not square, or does not fit the domain.

    Examples:
        >>> roth.adjugate([["x", 1], [2, "x^2"]], over="QQ[x]").tolist()
        [[x^2, -1], [-2, x]]
    """
    context, a = one_square(A, over, dtype)
    if isinstance(ring := context.ring, PolyRing):
        return context.out(polynomial_adjugate(a))
    if ring.is_field and (inverse := a.inverse()) is not None:
        return context.out(inverse.scaled(a.det()))
    value = a.polyval(ring.charpoly(a)[1:]) if a.shape[0] else a  # by Cayley and Hamilton
    return context.out(value if a.shape[0] % 2 else -value)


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


def _system(a: Dense | Sparse) -> System | PivotedSystem:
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
    a = for_elimination(context, A, "A")
    b, is_vector = context.columns(B, "B", a.shape[0])
    X = solve_listed(a, b, linear_system) if lists_numbers(a) else _system(a).solve(b)
    return solution_out(context, X, is_vector)


@overload
def null_space(
    A: MatrixLike[Out],
    *,
    sparse: Literal[False] = ...,
    shift: Shift | None = ...,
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
    shift: Shift | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """A matrix whose columns are a basis of the x with A x = 0; over ZZ, of that lattice.

    Over a ring of polynomials it is the minimal basis: its transpose is in Popov form.
    Over Zmod a kernel need not be free. It is the direct sum of the multiples of each column.

    Args:
        A: Shape (m, n).
        sparse: Whether to give a `scipy.sparse.csr_array`.
        shift: Over a ring of polynomials, an integer for each column of A. It is added to the
            degrees in that row of the basis, which is then minimal for those.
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
    if shift is not None:
        M = polynomial_matrix(context, A, "A", "null_space with a shift")
        given = read_shift(shift, M.shape[1], "columns")
        return context.any_out(any_popov(M.ring.left_kernel(M.T), given, False)[0].T, sparse)
    a = for_elimination(context, A, "A")
    if lists_numbers(a):
        rows = kernel_rows(a, context.ring, lambda block: linear_system(block).null_generators)
        with naming("the basis"):
            if not sparse:
                context.ring.check_shape(*rows.shape)
            return sparse_out(context, rows.T, sparse)
    system = _system(a)
    if isinstance(system, System):
        return context.any_out(system.null_generators, sparse)
    assert isinstance(system.A, Sparse)
    shape = system.A.shape[1], len(system.free)
    if not sparse:
        with naming("the basis (use sparse=True, or LinearSystem.null_vectors)"):
            check_dense(shape)
        return context.out(system.null_columns(0, shape[1]))
    return context.any_out(sparse_null_space(system.A, system.pivots), True)
