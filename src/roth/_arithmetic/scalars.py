"""Exact numbers as users have them: alone, in arrays, and as text."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import flint
import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, InputTypeError, LimitError

Scalar: TypeAlias = int | Fraction
Array: TypeAlias = NDArray[Any]


class Irrational:
    """The base of `Algebraic`, by which the layers below it know one."""

    __slots__ = ()

    def _rational(self) -> Fraction | None:
        raise NotImplementedError


MOST_EXPONENT = 10_000  # of a number such as 1e9999


def object_array(values: Iterable[Any], shape: tuple[int, ...]) -> Array:
    return np.fromiter(values, object).reshape(shape)


def digits(value: int, base: int) -> list[int]:
    """The lowest first, with no zeros on top. A long number is halved, in quasi-linear time."""
    if (half := value.bit_length() // base.bit_length() // 2) > 64:
        high, low = map(int, divmod(flint.fmpz(value), flint.fmpz(base) ** half))
        lower = digits(low, base)
        return lower + [0] * (half - len(lower)) + digits(high, base)
    result = []
    while value:
        value, digit = divmod(value, base)
        result.append(digit)
    return result


def from_digits(values: Sequence[int], base: int) -> int:
    return int(flint.fmpz_poly(list(values))(flint.fmpz(base)))


def decimal(value: Scalar) -> str:
    """Like str, without blanks, and without Python's limit on the number of digits."""
    if isinstance(value, Irrational):
        return repr(value).replace(" where a = ", "@").replace(" ", "")
    if value.denominator != 1:
        return f"{decimal(value.numerator)}/{decimal(value.denominator)}"
    number = value.numerator
    return str(number if number.bit_length() < 2000 else flint.fmpz(number))


def from_decimal(text: str) -> int:
    """Like int on an optional sign and ASCII digits, without that limit."""
    return int(text) if len(text) < 600 else int(flint.fmpz(text.lstrip("+")))


def shown(value: Any) -> str:
    """A value for a message, cut short."""
    text = decimal(value) if type(value) in (int, Fraction) else repr(value)
    return text if len(text) <= 48 else f"{text[:22]}...{text[-22:]}"


def as_integer(value: Scalar, where: str) -> int:
    if value.denominator != 1:
        raise InputError(
            f"{shown(value)} is not an integer, as {where} needs; only QQ has fractions"
        )
    return value.numerator


def whole_number(value: Any, name: str, least: int | None = None, most: int | None = None) -> int:
    """An argument that counts something."""
    if type(value) is not int and not isinstance(value, numbers.Integral | flint.fmpz):
        raise InputTypeError(f"{name} is {shown(value)}; it must be an integer")
    value = int(value)
    if least is not None and value < least:
        raise InputError(f"{name} is {shown(value)}; it must be {least} or more")
    if most is not None and value > most:
        raise LimitError(f"{name} is {shown(value)}; the limit is {most}")
    return value


def seconds(timeout: Any, name: str = "timeout") -> float:
    """An argument that limits a time; None is for ever."""
    if timeout is None:
        return float("inf")
    if not isinstance(timeout, (int, float, numbers.Real)):
        raise InputTypeError(f"{name} is {shown(timeout)}; give a number of seconds")
    if not float(timeout) >= 0:
        raise InputError(f"{name} is {shown(timeout)}; give 0 seconds or more")
    return float(timeout)
