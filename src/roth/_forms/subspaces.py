"""Eigenvalues, and the invariant subspaces of a cyclic matrix."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import prod
from typing import Any

from .._api.context import one_square
from .._api.poly import coefficient_rows
from .._api.types import DomainLike, DTypeLike, Entry, MatrixLike, Out
from .._errors import HypothesisError
from .._structured.companions import shifts
from .enumeration import lazy_product
from .frobenius import Frobenius, characteristic_polynomial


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


def invariant_subspaces(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Iterator[Out]:
    """A lazy iterator of the invariant subspaces of a cyclic matrix, over a field.

    They are the kernels of g(A), one for each monic divisor g of the minimal polynomial. A larger
    field may have more divisors: use `over=roth.QQbar`, or `embed`.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An iterator of bases of shape (n, deg g), from the zero space to the whole. On each, A acts
        as the companion matrix L(g).

    Raises:
        HypothesisError: If A is not cyclic.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> [B.shape[1] for B in roth.invariant_subspaces([[1, 0], [0, 2]], over=7)]
        [0, 1, 1, 2]
    """
    context, a = one_square(A, over, dtype, field="invariant_subspaces")
    form = Frobenius(a)
    if len(form.factors) > 1:
        raise HypothesisError(
            f"A has {len(form.factors)} invariant factors; only for a cyclic matrix, which has "
            "one, do the divisors of the minimal polynomial give all the invariant subspaces"
        )
    f, factors = form.minimal, form.minimal.factor()

    def basis(exponents: list[int]) -> Any:
        pairs = list(zip(factors, exponents, strict=True))
        if 2 * (degree := sum(p.degree * k for (p, _), k in pairs)) <= f.degree:
            cofactor = f // prod((p**k for (p, _), k in pairs), start=f**0)
        else:  # the shorter product, which over QQbar joins fewer fields
            cofactor = prod((p ** (e - k) for (p, e), k in pairs), start=f**0)
        return context.out(
            form.Q @ shifts(f, coefficient_rows(a.ring, [cofactor], f.degree), degree).T
        )

    return map(basis, lazy_product([partial(iter, range(e + 1)) for _, e in factors]))
