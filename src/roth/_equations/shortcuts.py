"""The equations that have functions of their own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out
from .._rings.base import Dense
from .._sets.arguments import are_sets, squares
from .spaces import SolutionSpace
from .sylvester_system import SylvesterSystem
from .two_sided import Stein, Sylvester


def solve_sylvester(
    A: MatrixLike[Out],
    B: MatrixLike[Out],
    C: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """One X with A X + X B = C, for shapes (m, m), (n, n) and (m, n). This is SciPy's sign.

    Args:
        A: Shape (m, m).
        B: Shape (n, n).
        C: Shape (m, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (m, n).

    Raises:
        InconsistentError: If there is none. Its certificate Y has Y A + B Y = 0 and tr(Y C) != 0.
        LimitError: If over ZZ or Zmod it needs too large a Kronecker system.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.solve_sylvester([[1, 2], [0, 1]], [[1]], [[6], [2]], over=roth.ZZ).tolist()
        [[2], [1]]
    """
    context = Context(over, dtype, A=A, B=B, C=C)
    operator: Any = Sylvester._of(context, context.square(A, "A"), context.square(B, "B"))
    return operator.solve(C)


def solve_stein(
    A: MatrixLike[Out],
    B: MatrixLike[Out],
    C: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """One X with X - A X B = C, for shapes (m, m), (n, n) and (m, n).

    Args:
        A: Shape (m, m).
        B: Shape (n, n).
        C: Shape (m, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (m, n).

    Raises:
        InconsistentError: If there is none. Its certificate Y has Y = B Y A and tr(Y C) != 0.
        LimitError: If over ZZ or Zmod it needs too large a Kronecker system.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.solve_stein([[2]], [[3]], [[1]], over=roth.QQ).tolist()
        [[Fraction(-1, 5)]]
    """
    context = Context(over, dtype, A=A, B=B, C=C)
    operator: Any = Stein._of(context, context.square(A, "A"), context.square(B, "B"))
    return operator.solve(C)


def _kernel(context: Context, A: Dense, B: Dense) -> SolutionSpace[Any]:
    zero = context.ring.zeros(A.shape[0], B.shape[0])
    return Sylvester._of(context, A, -B)._space(context, zero, zero)


def _common_kernel(context: Context, A: Sequence[Dense], B: Sequence[Dense]) -> SolutionSpace[Any]:
    operator, zeros = SylvesterSystem._of(context, A, [-M for M in B]), context.ring.zeros
    return operator._space(context, zeros(*operator._target), zeros(*operator.shape))


def intertwiners(
    A: MatrixLike[Out] | Matrices[Out],
    B: MatrixLike[Out] | Matrices[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> SolutionSpace[Out]:
    """The space of all X with A X = X B. For sets over a field, with A[i] X = X B[i] for all i.

    Args:
        A: Shape (m, m), or a list of k such matrices.
        B: Shape (n, n), or a list of k such matrices.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A space of matrices of shape (m, n).

    Raises:
        LimitError: If over ZZ or Zmod, or for a set, there are too many unknowns.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.intertwiners([[1, 1], [0, 1]], [[1]], over=7).dimension
        1
    """
    context = Context(over, dtype, A=A, B=B)
    if are_sets(A=A, B=B):
        return _common_kernel(context, *squares(context, "intertwiners", A=A, B=B))
    return _kernel(context, context.square(A, "A"), context.square(B, "B"))


def centralizer(
    A: MatrixLike[Out] | Matrices[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> SolutionSpace[Out]:
    """The space of all X with A X = X A. For a set over a field, of those that commute with all.

    Args:
        A: Shape (n, n), or a list of such matrices.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A space of matrices of shape (n, n).

    Raises:
        LimitError: If over ZZ or Zmod, or for a set, there are too many unknowns.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.centralizer([[2, 1, 0], [0, 2, 0], [0, 0, 2]], over=7).dimension
        5
    """
    context = Context(over, dtype, A=A)
    if are_sets(A=A):
        return _common_kernel(context, *squares(context, "the centralizer", A=A) * 2)
    a = context.square(A, "A")
    return _kernel(context, a, a)
