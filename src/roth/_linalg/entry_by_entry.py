"""Arithmetic entry by entry, with NumPy's broadcasting."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .._api.arrays import exact_array
from .._api.context import Context, naming
from .._api.types import AnyShape, DomainLike, DTypeLike, Out
from .._errors import InputError, InputTypeError
from .._rings.base import Dense
from .._rings.pointwise import powers, quotients


def _broadcast(context: Context, values: Any, name: str, shape: tuple[int, ...]) -> Dense:
    missing = 2 - len(values.shape)
    A = context.matrix(values[(None,) * missing] if missing else values, name)
    height, width = (1, *shape)[-2:]
    if A.shape == (height, width):
        return A
    (result := context.ring.zeros(height, width)).put(range(height), range(width), A)
    return result


def _common_shape(**arrays: Any) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} has shape {x.shape}" for name, x in arrays.items())
        raise InputError(f"{shapes}; they must be the same, or broadcast") from None


def _entrywise(operation: Callable[..., Dense], over: Any, dtype: Any, **given: Any) -> Any:
    context = Context(over, dtype, **given)
    arrays = [context.shaped(value, name) for name, value in given.items()]
    shape = _common_shape(**dict(zip(given, arrays, strict=True)))
    if not context.gives_arrays and len(shape) in (1, 2):
        parts = (_broadcast(context, x, name, shape) for name, x in zip(given, arrays, strict=True))
        return context.out(operation(*parts), len(shape) == 1)
    arrays = list(map(context.array, arrays, given))
    flat = (np.broadcast_to(values, shape).reshape(1, -1) for values in arrays)
    return context.reshaped_out(operation(*map(context.convert, flat, given)), shape)


def add(
    A: AnyShape[Out],
    B: AnyShape[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A + B, entry by entry.

    Args:
        A: Any shape.
        B: A shape that broadcasts with it, as in NumPy.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of the common shape; for single elements, an element.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.add([[1, 2]], [[3, 3]], over=4).tolist()
        [[2, 1]]
    """
    return _entrywise(operator.add, over, dtype, A=A, B=B)


def subtract(
    A: AnyShape[Out],
    B: AnyShape[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A - B, entry by entry.

    Args:
        A: Any shape.
        B: A shape that broadcasts with it, as in NumPy.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of the common shape; for single elements, an element.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.subtract([1, 2], [3, 3], over=7).tolist()
        [5, 6]
    """
    return _entrywise(operator.sub, over, dtype, A=A, B=B)


def negative(
    A: AnyShape[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """-A, entry by entry.

    Args:
        A: Any shape.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of the common shape; for single elements, an element.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.negative([1, 3], over=9).tolist()
        [2, 6]
    """
    return _entrywise(operator.neg, over, dtype, A=A)


def multiply(
    A: AnyShape[Out],
    B: AnyShape[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A times B, entry by entry.

    Args:
        A: Any shape.
        B: A shape that broadcasts with it, as in NumPy.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of the common shape; for single elements, an element.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.multiply([[1, 2], [3, 0]], 2, over=4).tolist()
        [[2, 3], [1, 0]]
    """
    return _entrywise(lambda a, b: a.entrywise(b), over, dtype, A=A, B=B)


def divide(
    A: AnyShape[Out],
    B: AnyShape[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A / B, entry by entry. Over ZZ and F[x] it must be exact, and over Zmod by units.

    Args:
        A: Any shape.
        B: A shape that broadcasts with it, as in NumPy.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of the common shape; for single elements, an element.

    Raises:
        DivisionByZeroError: If an entry of B is zero.
        InputError: If an argument does not fit the others or the domain, or a quotient is not in
            the domain.

    Examples:
        >>> roth.divide(1, [1, 2, 3], over=4).tolist()
        [1, 3, 2]
    """
    return _entrywise(quotients, over, dtype, A=A, B=B)


def power(
    A: AnyShape[Out],
    k: AnyShape[Any],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A^k, entry by entry, where 0^0 is 1. For the power of a matrix, use `matrix_power`.

    Args:
        A: Any shape.
        k: An integer, or integers in a shape that broadcasts with it.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array of the common shape; for single elements, an element.

    Raises:
        DivisionByZeroError: If zero has a negative exponent.
        InputError: If an argument does not fit the others or the domain, or another entry with a
            negative exponent has no inverse.
        LimitError: If a power in characteristic 0 would grow past a size limit.

    Examples:
        >>> roth.power(2, range(5), over=16).tolist()
        [1, 2, 4, 8, 3]
    """
    context = Context(over, dtype, A=A)
    with naming("k"):
        exponents = exact_array(k)
    if exponents.dtype == object and any(type(e) is not int for e in exponents.flat):
        raise InputTypeError("k has a fraction; an exponent must be an integer")
    values = context.shaped(A, "A")
    shape = _common_shape(A=values, k=exponents)
    if not context.gives_arrays and len(shape) in (1, 2) and not exponents.ndim:
        return context.out(
            powers(_broadcast(context, values, "A", shape), exponents), len(shape) == 1
        )
    values = context.array(values, "A")
    if exponents.ndim:
        exponents = np.broadcast_to(exponents, shape).reshape(1, -1)
    row = context.convert(np.broadcast_to(values, shape).reshape(1, -1), "A")
    return context.reshaped_out(powers(row, exponents), shape)
