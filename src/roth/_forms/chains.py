"""Krylov chains, and the polynomials that end them."""

from __future__ import annotations

from .._api.context import Context, one_square
from .._api.poly import Poly, from_scalars, monomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from .._arithmetic.scalars import whole_number
from .._rings.base import Dense
from .._rings.sparse import Sparse
from .frobenius import Frobenius, characteristic_polynomial, minimal_polynomial
from .wiedemann import sparse_annihilator, sparse_chains, sparse_charpoly, sparse_minpoly


def krylov_matrix(A: Dense, V: Dense, length: int) -> Dense:
    """[V, A V, ..., A^(length - 1) V]."""
    K, width = A.chains(V, length), V.shape[1]
    return K if width < 2 else K[:, [j * length + t for t in range(length) for j in range(width)]]


def invariant_span(A: Dense, V: Dense) -> Dense:
    """A basis of the least A-invariant subspace that holds the columns of V, over a field."""
    span, power, size = V.T, A.T, -1
    while True:  # each round doubles the powers of A that have been applied
        R, pivots = span.rref()
        if len(pivots) in (size, A.shape[0]):
            return R[: len(pivots), :].T
        size = len(pivots)
        span, power = A.ring.vstack([R[:size, :], R[:size, :] @ power]), power @ power


def krylov(
    A: MatrixLike[Out],
    v: MatrixLike[Out] | VectorLike[Out],
    length: int | None = None,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The matrix [v, A v, ..., A^(length - 1) v].

    Args:
        A: Shape (n, n).
        v: A vector of shape (n,), or a block of shape (n, k).
        length: The number of powers; n by default.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, k length), where k is 1 for a vector.

    Raises:
        LimitError: If the result is past a size limit.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.krylov([[0, 1], [1, 1]], [1, 0], 5, over=roth.ZZ).tolist()
        [[1, 0, 1, 1, 2], [0, 1, 1, 2, 3]]
    """
    context = Context(over, dtype, A=A, v=v)
    a = context.any_matrix(A, "A", square=True)
    V, _ = context.columns(v, "v", a.shape[0])
    steps = a.shape[0] if length is None else whole_number(length, "length", 0, 2**40)
    if isinstance(a, Sparse) and not a.is_denser_than(1 / 14):
        return context.out(sparse_chains(a, V, steps))
    return context.out(krylov_matrix(a.dense(), V, steps))


def charpoly(A: MatrixLike, *, over: DomainLike | None = None) -> Poly:
    """The characteristic polynomial det(x I - A), over any domain.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        A monic polynomial of degree n. Over F[x] its `coeffs` are polynomials, and it can be
        evaluated at a matrix, but has no arithmetic.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.charpoly([[1, 2], [3, 4]], over=roth.ZZ)
        x^2 - 5x - 2
    """
    a = Context(over, A=A).any_matrix(A, "A", square=True)
    return sparse_charpoly(a) if isinstance(a, Sparse) else characteristic_polynomial(a)


def annihilator(A: Dense, v: Dense) -> Poly:
    """The monic f of least degree with f(A) v = 0, for one column v."""
    ring, n, K = A.ring, A.shape[0], v
    while (degree := K.rank()) == K.shape[1]:
        K = ring.hstack([K, A.chains(A @ K[:, -1:], min(3 * degree, n + 1 - degree))])
    lower = K[:, :degree].solve_consistent(-K[:, degree : degree + 1])
    return from_scalars(ring, lower.scalars() + [ring.scalar(1)])


def minpoly(
    A: MatrixLike, v: MatrixLike | VectorLike | None = None, *, over: DomainLike | None = None
) -> Poly:
    """The monic f of least degree with f(A) = 0, or with f(A) v = 0, over a field or ZZ.

    Args:
        A: Shape (n, n).
        v: A vector of shape (n,), or a block of shape (n, k).
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        A monic polynomial of degree at most n.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is Zmod.

    Examples:
        >>> roth.minpoly([[2, 1], [0, 2]], over=7), roth.minpoly([[2, 1], [0, 2]], [1, 0], over=7)
        (x^2 + 3x + 4, x + 5)
    """
    context = Context(over, A=A, v=v)
    ring = context.ring
    ring.fractions.require_field("minpoly")
    given = context.any_matrix(A, "A", square=True)
    V = None if v is None else ring.to_fractions(context.columns(v, "v", given.shape[0])[0])
    if isinstance(given, Sparse):
        found = sparse_minpoly(given) if V is None else sparse_annihilator(given, V)
        if found is not None:
            return found
        given = given.dense()
    a = ring.to_fractions(given)
    if V is None:
        f = minimal_polynomial(a)
    else:
        f = monomial(a.ring, 0)
        for j in range(V.shape[1]):
            g = annihilator(a, V[:, [j]])
            f = f * (g // f.gcd(g))
    return from_scalars(ring, [ring.scalar(c) for c in f.coeffs])


def maximal_vector(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """A vector of shape (n,) whose minimal polynomial is that of A, over a field.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n,).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> v = roth.maximal_vector([[1, 0], [0, 2]], over=7)
        >>> roth.minpoly([[1, 0], [0, 2]], v, over=7)
        x^2 + 4x + 2
    """
    context, a = one_square(A, over, dtype, field="maximal_vector")
    return context.out(Frobenius(a).Q[:, :1], vector=True)
