"""Sums, products, ranks, inverses and linear systems."""

from typing import Any, NoReturn

from .._api.context import Context, one_square
from .._errors import InconsistentError, InputError, SingularError
from .._rings.matrix import Array, Matrix
from .systems import Refutation


def _same_shape(A: Any, B: Any, over: Any, dtype: Any) -> tuple[Context, Matrix, Matrix, bool]:
    context = Context(over, dtype, A=A, B=B)
    a, b = context.array(A, "A"), context.array(B, "B")
    if a.shape != b.shape:
        raise InputError(f"A has shape {a.shape} and B has {b.shape}; they must be the same")
    return context, context.columns(a, "A")[0], *context.columns(b, "B")


def add(A: Any, B: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """A + B, for two matrices or vectors of one shape.

    Examples:
        >>> roth.add([[1, 2]], [[3, 3]], over=4).tolist()
        [[2, 1]]
    """
    context, a, b, is_vector = _same_shape(A, B, over, dtype)
    return context.out(a + b, is_vector)


def subtract(A: Any, B: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """A - B, for two matrices or vectors of one shape."""
    context, a, b, is_vector = _same_shape(A, B, over, dtype)
    return context.out(a - b, is_vector)


def negative(A: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """-A, for a matrix or a vector."""
    context = Context(over, dtype, A=A)
    a, is_vector = context.columns(A, "A")
    return context.out(-a, is_vector)


def matmul(A: Any, B: Any, *, over: Any = None, dtype: Any = None) -> Any:
    """A B, for A of shape (m, k) and B of shape (k, n). As in NumPy, either may be a vector.

    Examples:
        >>> roth.matmul([[1, 2], [3, 4]], [5, 6], over=7).tolist()
        [3, 4]
    """
    context = Context(over, dtype, A=A, B=B)
    values = context.array(A, "A")
    is_row = values.ndim == 1 and values.size > 0
    a = context.matrix(values[None] if is_row else values, "A")
    b, is_column = context.columns(B, "B", a.shape[1])
    if is_row and is_column:
        return context.scalar_out((a @ b).scalars()[0])
    return context.out(a @ b, is_row or is_column)


def kron(A: Any, B: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """The Kronecker product: the matrix whose block (i, j) is A[i, j] B."""
    context = Context(over, dtype, A=A, B=B)
    return context.out(context.matrix(A, "A").kron(context.matrix(B, "B")))


def rank(A: Any, *, over: Any = None) -> int:
    """The rank of a matrix of any shape, over a field or ZZ.

    Examples:
        >>> roth.rank([[1, 2], [3, 4]], over=2)
        1
    """
    context = Context(over, A=A)
    context.ring.fractions.require_field("rank")
    return context.matrix(A, "A").rank()


def det(A: Any, *, over: Any = None) -> Any:
    """The determinant of a square matrix."""
    context, a = one_square(A, over)
    return context.scalar_out(a.det())


def inverse_of(A: Matrix, name: str = "A") -> Matrix:
    inverse = A.ring.invert(A)
    if inverse is None:
        why = "is singular" if A.ring.is_field else "has a determinant that is no unit"
        raise SingularError(
            f"{name} {why} over {A.ring.name}, so it has no inverse; roth.solve finds a solution "
            "of A X = B where there is one"
        )
    return inverse


def inv(A: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """The inverse of a square matrix.

    Raises:
        SingularError: If there is none over the domain.

    Examples:
        >>> roth.inv([[1, 2], [3, 4]], over=7).tolist()
        [[5, 1], [5, 3]]
    """
    context, a = one_square(A, over, dtype)
    return context.out(inverse_of(a))


def rref(A: Any, *, pivots: bool = False, over: Any = None, dtype: Any = None) -> Any:
    """The reduced row echelon form, of the same shape as A, over a field.

    With `pivots=True`, the pair of that matrix and the tuple of its pivot columns.
    """
    context = Context(over, dtype, A=A)
    context.ring.require_field("rref")
    R, columns = context.matrix(A, "A").rref()
    return (context.out(R), tuple(columns)) if pivots else context.out(R)


def refuse(context: Context, equation: str, refutation: Refutation) -> NoReturn:
    raise InconsistentError(
        f"{equation} has no solution over {context.ring.name}; this error's .certificate proves it",
        context.over_fractions().out(refutation.Y),
    )


def solve(A: Any, B: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """One X with A X = B, for A of shape (m, n) and B of shape (m,) or (m, k).

    A may be singular or not square; `null_space` then gives the other solutions.

    Raises:
        InconsistentError: If there is none. Its certificate Y has Y A = 0 and tr(Y B) != 0.

    Examples:
        >>> roth.solve([[6, 10, 15]], [1], over=roth.ZZ).tolist()
        [1, 1, -1]
    """
    context = Context(over, dtype, A=A, B=B)
    a = context.matrix(A, "A")
    b, is_vector = context.columns(B, "B", a.shape[0])
    X = context.ring.system(a).solve(b)
    if isinstance(X, Refutation):
        refuse(context, "A X = B", X)
    return context.out(X, is_vector)


def null_space(A: Any, *, over: Any = None, dtype: Any = None) -> Array:
    """A matrix whose columns are a basis of the x with A x = 0; over ZZ, of that lattice.

    Examples:
        >>> roth.null_space([[1, 1, 0], [0, 1, 1]], over=2).tolist()
        [[1], [1], [1]]
    """
    context = Context(over, dtype, A=A)
    context.ring.fractions.require_field("null_space")
    return context.out(context.ring.system(context.matrix(A, "A")).kernel)
