"""Parts and inverses of a matrix that are polynomials in it."""

from __future__ import annotations

from math import prod

from .._api.context import one_square
from .._api.poly import Poly, from_flint, monomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._errors import SingularError
from .._linalg.elimination import linear_system
from .._rings.base import Dense
from .frobenius import Frobenius, factors_of, minimal_polynomial


def is_squarefree(f: Poly) -> bool:
    """Over a perfect field, as all of ours are."""
    return f.gcd(f.derivative()).degree == 0


def is_semisimple(A: MatrixLike, *, over: DomainLike | None = None) -> bool:
    """Whether the minimal polynomial has no repeated factor, over a field.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        True if A is diagonal in some basis over some extension.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.is_semisimple([[1, 1], [0, 1]], over=2)
        False
    """
    return is_squarefree(minimal_polynomial(one_square(A, over, field="is_semisimple")[1]))


def is_cyclic(A: MatrixLike, *, over: DomainLike | None = None) -> bool:
    """Whether one vector's chain spans the space: whether A is non-derogatory, over a field.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        True if A has at most one invariant factor.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.is_cyclic([[1, 1], [0, 1]], over=2)
        True
    """
    return len(factors_of(one_square(A, over, field="is_cyclic")[1])) <= 1


def jordan_chevalley(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> tuple[Out, Out]:
    """(S, N) with A = S + N, S semisimple, N nilpotent and S N = N S, over a field.

    S comes from Newton's iteration on the radical of the minimal polynomial.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Two matrices of shape (n, n).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> S, N = roth.jordan_chevalley([[2, 1], [0, 2]], over=5)
        >>> S.tolist(), N.tolist()
        ([[2, 0], [0, 2]], [[0, 1], [0, 0]])
    """
    context, a = one_square(A, over, dtype, field="jordan_chevalley")
    form, ring = Frobenius(a), a.ring
    f, S = form.minimal, a
    if not is_squarefree(f):
        parts = (from_flint(ring, part) for part, _ in f._flint.factor_squarefree()[1])
        radical, s = prod(parts, start=f**0), monomial(ring, 1)
        while value := radical._compose_modulo(s, f):
            s = (s - value * pow(radical.derivative()._compose_modulo(s, f), -1, f)) % f
        S = form.evaluate(s)
    return context.out(S), context.out(a - S)


def drazin_inverse(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """The X with A X = X A, X A X = X and A^(k + 1) X = A^k for large k, over a field.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.drazin_inverse([[2, 0, 0], [0, 0, 1], [0, 0, 0]], over=7).tolist()
        [[4, 0, 0], [0, 0, 0], [0, 0, 0]]
    """
    context, a = one_square(A, over, dtype, field="drazin_inverse")
    form, x = Frobenius(a), monomial(a.ring, 1)
    s = next(i for i, c in enumerate(form.minimal.coeffs) if c)
    # With the minimal polynomial x^s h, this is 0 modulo x^s and 1/x modulo h.
    return context.out(form.evaluate(x**s * pow(x, -s - 1, form.minimal // x**s)))


def group_inverse(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
    """The X with A X A = A, X A X = X and A X = X A, over any domain.

    Args:
        A: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        SingularError: If there is none: over a field, if x^2 divides the minimal polynomial.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.group_inverse([[2, 0], [0, 0]], over=7).tolist()
        [[4, 0], [0, 0]]
    """
    context, a = one_square(A, over, dtype)
    Y = linear_system(a @ a).solve(a)
    if not isinstance(Y, Dense):
        raise SingularError(
            f"A has no group inverse over {context.ring.name}, as it is no multiple of A^2; over "
            "a field, drazin_inverse always exists"
        )
    return context.out(a @ Y @ Y)
