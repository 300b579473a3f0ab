"""The public functions of linear algebra."""

from __future__ import annotations

from typing import Any

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, StackLike, VectorLike
from .._arithmetic.scalars import Array, whole_number
from ._engine import prepare, read_stack
from ._operations import OPERATIONS
from ._results import (
    RESULTS,
    CyclicDecompositions,
    InvariantFactors,
    Inverses,
    RothChecks,
    Solutions,
)


def run(
    operation: str, over: Any, dtype: Any, progress: bool, given: dict[str, Any], **options: Any
) -> Any:
    context, axes = Context(over, dtype, **given), 1 if OPERATIONS[operation].takes_vectors else 2
    stacks = {name: read_stack(context, value, name, axes) for name, value in given.items()}
    stacks = {name: stack if axes == 2 else stack[..., None, :] for name, stack in stacks.items()}
    outputs = prepare(operation, context, stacks, options).run(list(stacks.values()), progress)
    if operation in RESULTS:
        return RESULTS[operation](context, tuple(stacks.values()), *outputs)
    return outputs[0]


def rank(A: StackLike, *, over: DomainLike | None = None, progress: bool = False) -> Array:
    """The ranks of a stack (..., m, n), with shape (...).

    Args:
        A: Shape (..., m, n).
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        progress: Show a bar on standard error.

    Returns:
        Integers of shape (...).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is Zmod.

    Examples:
        >>> roth.batch.rank([[[1, 1], [1, 1]], [[1, 1], [0, 1]]], over=2).tolist()
        [1, 2]
    """
    return run("rank", over, None, progress, {"A": A})


def det(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The determinants of a stack (..., n, n), with shape (...).

    Args:
        A: Shape (..., n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Elements of shape (...).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.batch.det([[[1, 2], [3, 4]], [[1, 0], [0, 1]]], over=7).tolist()
        [5, 1]
    """
    return run("det", over, dtype, progress, {"A": A})


def matmul(
    A: StackLike,
    B: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The products of stacks (..., m, k) and (..., k, n).

    Args:
        A: Shape (..., m, k).
        B: Shape (..., k, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., m, n).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.batch.matmul([[[1, 2]], [[3, 4]]], [[1], [1]], over=5).tolist()
        [[[3]], [[2]]]
    """
    return run("matmul", over, dtype, progress, {"A": A, "B": B})


def krylov(
    A: StackLike,
    v: StackLike,
    length: int | None = None,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The matrices [v, A v, ..., A^(length - 1) v], for a stack A of shape (..., n, n).

    Args:
        A: Shape (..., n, n).
        v: Vectors of shape (..., n), if it has one axis, or fewer than A; otherwise blocks of
            shape (..., n, k). For many vectors under one A, give shape (count, n, 1).
        length: The number of powers; n by default.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., n, k length), where k is 1 for vectors.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.batch.krylov([[[0, 1], [1, 1]]], [1, 0], 3, over=2).tolist()
        [[[1, 0, 1], [0, 1, 1]]]
    """
    context = Context(over, dtype, A=A, v=v)
    a, V = read_stack(context, A, "A"), read_stack(context, v, "v", axes=1)
    stacks = {"A": a, "v": V[..., None] if V.ndim < a.ndim else V}
    given = {} if length is None else {"length": whole_number(length, "length", 0, 2**24)}
    return prepare("krylov", context, stacks, {}, **given).run(list(stacks.values()), progress)[0]


def inv(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Inverses:
    """The inverses of a stack (..., n, n). A singular member is marked, and stops nothing.

    Args:
        A: Shape (..., n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        The inverses, and the mask `invertible`.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> found = roth.batch.inv([[[2]], [[0]]], over=7)
        >>> found.inverse.tolist(), found.invertible.tolist()
        ([[[4]], [[0]]], [True, False])
    """
    return run("inv", over, dtype, progress, {"A": A})


def charpoly(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The characteristic polynomials, with shape (..., n + 1), constant term first.

    Args:
        A: Shape (..., n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., n + 1).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.batch.charpoly([[[0, 1], [1, 1]], [[1, 0], [0, 1]]], over=2).tolist()
        [[1, 1, 1], [1, 0, 1]]
    """
    return run("charpoly", over, dtype, progress, {"A": A})


def minpoly(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The minimal polynomials, with shape (..., n + 1), constant term first, padded with zeros.

    Args:
        A: Shape (..., n, n).
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., n + 1).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is Zmod.

    Examples:
        >>> roth.batch.minpoly([[[1, 0], [0, 1]]], over=2).tolist()
        [[1, 1, 0]]
    """
    return run("minpoly", over, dtype, progress, {"A": A})


def invariant_factors(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> InvariantFactors:
    """The invariant factors of a stack (..., n, n), over a field.

    Args:
        A: Shape (..., n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Their degrees and their coefficients, both of shape (..., n).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> found = roth.batch.invariant_factors([[[0, 1], [1, 1]], [[1, 0], [0, 1]]], over=2)
        >>> found.degrees.tolist(), found[1]
        ([[2, 0], [1, 1]], (x + 1, x + 1))
    """
    return run("invariant_factors", over, dtype, progress, {"A": A})


def cyclic_decomposition(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> CyclicDecompositions:
    """The invariant factors and transforms of a stack (..., n, n), over a field.

    Args:
        A: Shape (..., n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        What `invariant_factors` gives, and the transforms, of shape (..., n, n).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> found = roth.batch.cyclic_decomposition([[[1, 1], [0, 1]]], over=2)
        >>> found[0].invariant_factors, found.verify()
        ((x^2 + 1,), True)
    """
    return run("cyclic_decomposition", over, dtype, progress, {"A": A})


def roth_check(
    A: StackLike,
    D: StackLike,
    C: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> RothChecks:
    """Roth's check for stacks (..., m, m), (..., n, n) and (..., m, n).

    An A or D that stays the same from one problem to the next is not decomposed again.

    Args:
        A: Shape (..., m, m).
        D: Shape (..., n, n).
        C: Shape (..., m, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        The mask `removable`, with the solutions and the certificates.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.batch.roth_check([[1]], [[1]], [[[0]], [[1]]], over=2).removable.tolist()
        [True, False]
    """
    return run("roth_check", over, dtype, progress, {"A": A, "D": D, "C": C})


def rref(
    A: StackLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The reduced row echelon forms of a stack, over a field.

    Args:
        A: Shape (..., m, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., m, n).

    Raises:
        InputError: If an argument does not fit the domain, or that is no field.

    Examples:
        >>> roth.batch.rref([[[2, 1], [1, 2]]], over=3).tolist()
        [[[1, 2], [0, 0]]]
    """
    return run("rref", over, dtype, progress, {"A": A})


def solve(
    A: StackLike,
    B: StackLike | VectorLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Solutions:
    """One X with A X = B for each member. One that has none is marked, and stops nothing.

    Args:
        A: Shape (..., m, n).
        B: Shape (..., m, k). With fewer axes than A it holds vectors, of shape (..., m).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        The solutions, of shape (..., n, k) or (..., n), and a mask.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> found = roth.batch.solve([[[1, 1], [0, 1]], [[1, 1], [1, 1]]], [0, 1], over=2)
        >>> found.solution.tolist(), found.solvable.tolist()
        ([[1, 1], [0, 0]], [True, False])
    """
    context = Context(over, dtype, A=A, B=B)
    a, b = read_stack(context, A, "A"), read_stack(context, B, "B", axes=1)
    stacks = {"A": a, "B": b[..., None] if b.ndim < a.ndim else b}
    X, solvable = prepare("solve", context, stacks).run(list(stacks.values()), progress)
    return Solutions(context, tuple(stacks.values()), X[..., 0] if b.ndim < a.ndim else X, solvable)


def matrix_power(
    A: StackLike,
    e: int,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Any:
    """A^e for each member.

    Args:
        A: Shape (..., n, n).
        e: Any integer.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., n, n). For a negative e, the `Inverses` of the powers A^-e, which have a mask.

    Raises:
        InputError: If an argument does not fit the domain.
        LimitError: If the entries of a power over QQ or ZZ would pass 2^27 bits in all.

    Examples:
        >>> roth.batch.matrix_power([[[0, 1], [1, 1]]], 10, over=7).tolist()
        [[[6, 6], [6, 5]]]
    """
    exponent = whole_number(e, "e")
    powers = run("matrix_power", over, dtype, progress, {"A": A}, exponent=abs(exponent))
    if exponent >= 0:
        return powers
    context = Context(over, A=A)
    return inv(powers, over=context.galois or context.domain, dtype=dtype, progress=progress)


def circulant(
    c: StackLike | VectorLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    progress: bool = False,
) -> Array:
    """The circulant matrices whose first columns are given.

    Args:
        c: Shape (..., n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        progress: Show a bar on standard error.

    Returns:
        Shape (..., n, n).

    Raises:
        InputError: If an argument does not fit the domain.

    Examples:
        >>> roth.batch.circulant([[1, 2, 3]], over=7).tolist()
        [[[1, 3, 2], [2, 1, 3], [3, 2, 1]]]
    """
    return run("circulant", over, dtype, progress, {"c": c})
