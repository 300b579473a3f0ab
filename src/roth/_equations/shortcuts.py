"""The equations that have functions of their own."""

from typing import Any

from .._api.context import Context, one_square
from .._rings.matrix import Array, Matrix
from .spaces import SolutionSpace
from .two_sided import Stein, Sylvester


def solve_sylvester(A: Any, B: Any, C: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """One X with A X + X B = C, for shapes (m, m), (n, n) and (m, n). This is SciPy's sign.

    Raises:
        InconsistentError: If there is none. Its certificate Y has Y A + B Y = 0 and tr(Y C) != 0.

    Examples:
        >>> roth.solve_sylvester([[1, 2], [0, 1]], [[1]], [[6], [2]], over=roth.ZZ).tolist()
        [[2], [1]]
    """
    context = Context(over, dtype, A=A, B=B, C=C)
    return Sylvester._of(context, context.square(A, "A"), context.square(B, "B")).solve(C)


def solve_stein(A: Any, B: Any, C: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """One X with X - A X B = C, for shapes (m, m), (n, n) and (m, n).

    Raises:
        InconsistentError: If there is none. Its certificate Y has Y = B Y A and tr(Y C) != 0.

    Examples:
        >>> roth.solve_stein([[2]], [[3]], [[1]], over=roth.QQ).tolist()
        [[Fraction(-1, 5)]]
    """
    context = Context(over, dtype, A=A, B=B, C=C)
    return Stein._of(context, context.square(A, "A"), context.square(B, "B")).solve(C)


def _kernel(context: Context, A: Matrix, B: Matrix) -> SolutionSpace:
    zero = context.ring.zeros(A.shape[0], B.shape[0])
    return Sylvester._of(context, A, -B)._space(context, zero, zero)


def intertwiners(A: Any, B: Any, *, over: Any = None, dtype: Any = None) -> SolutionSpace:
    """The space of all X with A X = X B, for A of shape (m, m) and B of shape (n, n)."""
    context = Context(over, dtype, A=A, B=B)
    return _kernel(context, context.square(A, "A"), context.square(B, "B"))


def centralizer(A: Any, *, over: Any = None, dtype: Any = None) -> SolutionSpace:
    """The space of all X with A X = X A.

    Examples:
        >>> roth.centralizer([[2, 1, 0], [0, 2, 0], [0, 0, 2]], over=7).dimension
        5
    """
    context, a = one_square(A, over, dtype)
    return _kernel(context, a, a)
