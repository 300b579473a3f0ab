"""The public function `eigenvalues`."""

from __future__ import annotations

from .._api.context import one_square
from .._api.types import DomainLike, Entry, MatrixLike
from .frobenius import characteristic_polynomial


def eigenvalues(A: MatrixLike, *, over: DomainLike | None = None) -> list[tuple[Entry, int]]:
    """The eigenvalues that lie in the domain, with their algebraic multiplicities.

    For all of them use `over=roth.QQbar`, or `embed` A in the `splitting_field` of its `charpoly`.

    Args:
        A: Shape (n, n).
        over: A field or ZZ, such as 7, 256 or `roth.QQbar`; not needed if an argument carries it.

    Returns:
        Pairs (value, multiplicity), in the order of the blocks of `jordan_form`.

    Raises:
        InputError: If an argument does not fit the domain, or that is a Zmod with zero divisors.

    Examples:
        >>> roth.eigenvalues([[1, 1], [1, 0]], over=roth.QQ)
        []
        >>> roth.eigenvalues([[1, 1], [1, 0]], over=roth.QQbar)
        [(1/2 + sqrt(5)/2, 1), (1/2 - sqrt(5)/2, 1)]
    """
    context, a = one_square(A, over)
    context.ring.fractions.require_field("eigenvalues")
    return [(context.scalar_out(x), e) for x, e in characteristic_polynomial(a).roots()]
