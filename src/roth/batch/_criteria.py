"""The public functions that end a search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex

import numpy as np

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, StackLike, VectorLike
from .._arithmetic.factoring import DEFAULT_SECONDS, read_primes
from .._arithmetic.scalars import Array, seconds, whole_number
from .._errors import InputTypeError
from ..coding._codes.code import Code
from ..coding._codes.linear import LinearCode
from ._functions import run


def is_irreducible(
    f: StackLike | VectorLike, *, over: DomainLike | None = None, progress: bool = False
) -> Array:
    """Which polynomials are irreducible, over a field.

    Args:
        f: Coefficients of shape (..., n + 1), constant term first, as `charpoly` gives them. They
            may end in zeros.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        progress: Show a bar on standard error.

    Returns:
        Booleans of shape (...). A constant is not irreducible.

    Raises:
        InputError: If an argument does not fit the domain, or that is no field.

    Examples:
        >>> roth.batch.is_irreducible([[1, 1, 1], [1, 0, 1], [0, 1, 0]], over=2).tolist()
        [True, False, True]
    """
    return run("is_irreducible", over, None, progress, {"f": f})


def is_primitive(
    f: StackLike | VectorLike,
    factors: Iterable[SupportsIndex | Sequence[SupportsIndex]] = (),
    *,
    timeout: float | None = DEFAULT_SECONDS,
    over: DomainLike | None = None,
    progress: bool = False,
) -> Array:
    """Which polynomials over GF(q) are primitive: x has the order q^n - 1, for their degree n.

    Args:
        f: Coefficients of shape (..., n + 1), constant term first, as `charpoly` gives them. They
            may end in zeros.
        factors: Primes that may divide q^n - 1, as for `roth.multiplicative_order`.
        timeout: How many seconds a hard factorisation may take; None for no limit.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        progress: Show a bar on standard error.

    Returns:
        Booleans of shape (...).

    Raises:
        InputError: If an argument does not fit the domain, or that is no finite field.
        LimitError: If a member needs a factorisation that is out of reach.

    Examples:
        >>> roth.batch.is_primitive([[1, 1, 0, 0, 1], [1, 1, 1, 1, 1]], over=2).tolist()
        [True, False]
    """
    return run(
        "is_primitive",
        over,
        None,
        progress,
        {"f": f},
        factors=read_primes(factors),
        timeout=seconds(timeout),
    )


def multiplicative_order(
    A: StackLike,
    factors: Iterable[SupportsIndex | Sequence[SupportsIndex]] = (),
    *,
    timeout: float | None = DEFAULT_SECONDS,
    over: DomainLike | None = None,
    progress: bool = False,
) -> Array:
    """The least k >= 1 with A^k = I for each member, and 0 for one with no inverse.

    Args:
        A: Shape (..., n, n).
        factors: Primes that may help, as for `roth.multiplicative_order`.
        timeout: How many seconds a hard factorisation may take; None for no limit.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        progress: Show a bar on standard error.

    Returns:
        Shape (...): int64 if q^n is at most 2^63, else Python's integers, or `math.inf`.

    Raises:
        InputError: If an argument does not fit the domain.
        LimitError: If a member needs a factorisation that is out of reach.

    Examples:
        >>> roth.batch.multiplicative_order([[[0, 1], [1, 1]], [[1, 1], [1, 1]]], over=2).tolist()
        [3, 0]
    """
    return run(
        "multiplicative_order",
        over,
        None,
        progress,
        {"A": A},
        factors=read_primes(factors),
        timeout=seconds(timeout),
    )


def is_mds(A: StackLike, *, over: DomainLike | None = None, progress: bool = False) -> Array:
    """Which matrices have every square submatrix invertible, so that [I, A] is an MDS code.

    Args:
        A: Shape (..., m, n). A member that passes costs C(m + n, m) steps.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        progress: Show a bar on standard error.

    Returns:
        Booleans of shape (...).

    Raises:
        InputError: If an argument does not fit the domain.

    Examples:
        >>> roth.batch.is_mds([[[1, 1], [1, 2]], [[1, 2], [2, 1]]], over=3).tolist()
        [True, False]
    """
    return run("is_mds", over, None, progress, {"A": A})


def _stacked_codes(codes: Sequence[Any], over: Any) -> tuple[Array, Any]:
    """Their generator matrices and their field. Rows and columns of zeros fill the smaller ones."""
    if not all(isinstance(code, LinearCode) for code in codes):
        raise InputTypeError("G must hold only matrices, or only classical codes")
    domain = Context(over, G=list(codes)).domain
    matrices = [code._basis(False).dense().entries() for code in codes]
    stack = np.zeros((len(codes), *np.max([M.shape for M in matrices], 0)), matrices[0].dtype)
    for slot, M in zip(stack, matrices, strict=True):
        slot[: M.shape[0], : M.shape[1]] = M
    return stack, domain


def minimum_distance(
    G: StackLike | Sequence[LinearCode[Any]],
    at_least: int | None = None,
    *,
    dimension: int | None = None,
    over: DomainLike | None = None,
    progress: bool = False,
) -> Array:
    """The minimum distances of codes over a finite field.

    Args:
        G: Generator matrices of shape (..., k, n); or a list of codes, of any sizes.
        at_least: Drop a code at its first word that is lighter than this, and give that weight.
        dimension: The rank that a matrix needs. By default k, so that its rows must be independent.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        progress: Show a bar on standard error.

    Returns:
        Integers of shape (...), with 0 for a matrix of a lower rank. Those of `at_least` or more
        are exact.

    Raises:
        InputError: If an argument does not fit the domain, or that is no finite field.

    Examples:
        >>> G = [[[1, 1, 0], [0, 1, 1]], [[1, 1, 1], [1, 1, 1]]]
        >>> roth.batch.minimum_distance(G, over=2).tolist()
        [2, 0]
        >>> roth.batch.minimum_distance(G, dimension=1, over=2).tolist()
        [2, 3]
    """
    least = 0 if at_least is None else whole_number(at_least, "at_least", 0)
    needed = {} if dimension is None else {"dimension": whole_number(dimension, "dimension", 1)}
    if isinstance(G, Code):
        return minimum_distance([G], at_least, dimension=dimension, over=over)[0]
    if isinstance(G, list | tuple) and G and isinstance(G[0], Code):
        (G, over), needed = _stacked_codes(G, over), {"dimension": 1} | needed
    return run("minimum_distance", over, None, progress, {"G": G}, at_least=least, **needed)


def canonical_form(
    G: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The canonical forms of codes, as `LinearCode.canonical_form` gives them.

    Args:
        G: Generator matrices of shape (..., k, n), whose rows need not be independent.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Reduced echelon forms of shape (..., k, n), with any zero rows last. Two are equal exactly
        when a monomial map takes one code to the other.

    Raises:
        InputError: If an argument does not fit the domain, or that is no finite field.
        LimitError: If a code is out of reach.

    Examples:
        >>> G = [[[1, 1, 0]], [[0, 1, 1]], [[1, 1, 1]]]
        >>> len(np.unique(roth.batch.canonical_form(G, over=2), axis=0))
        2
    """
    return run("canonical_form", over, dtype, progress, {"G": G})
