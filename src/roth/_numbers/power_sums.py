"""A rational polynomial, to and from the sums of the powers of its roots."""

from collections.abc import Sequence
from typing import Any

import flint

from .balls import flint_setting


def padded(f: Any, length: int) -> list[Any]:
    coefficients = f.coeffs()
    return coefficients + [flint.fmpq(0)] * (length - len(coefficients))


def power_sums(f: Any, count: int) -> list[Any]:
    """f' / f is the sum of s_k / x^(k + 1), for k from 0."""
    return padded(f.derivative().left_shift(count) // f, count)[::-1]


def from_power_sums(sums: Sequence[Any]) -> Any:
    """The monic f with s_0, ..., s_n. Reversed, it is the exponential of -sum s_k x^k / k."""
    with flint_setting("cap", len(sums)):
        logarithm = flint.fmpq_series([0, *(-s / k for k, s in enumerate(sums) if k)])
        return flint.fmpq_poly(padded(logarithm.exp(), len(sums))[::-1])


def monic(f: Any) -> Any:
    f = flint.fmpq_poly(f)
    return f / f.leading_coefficient()


def height(f: Any) -> int:
    return int(max(f.numer().height_bits(), f.denom().height_bits()))
