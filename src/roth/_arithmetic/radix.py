"""Integers from their digits in a large base, and the reverse."""

from collections.abc import Sequence

import flint
import numpy as np

from .remainders import height, weighted_sums
from .scalars import Array, object_array

GROUP_BITS = 4000  # the digits of so many are summed by one product, and those sums in pairs

as_flint = np.frompyfunc(flint.fmpz, 1, 1)  # whose products and quotients are not quadratic
as_python = np.frompyfunc(int, 1, 1)


def centred_digits(value: int, base: int) -> list[int]:
    """Lowest first, each at most half the base in size."""
    digits, rest = [], flint.fmpz(value) if value >> GROUP_BITS else value
    while rest:
        rest, digit = divmod(rest + base // 2, base)
        digits.append(int(digit) - base // 2)
    return digits


def from_digits(digits: Array, base: int, places: Sequence[int]) -> Array:
    """A number for each column. Row t len(places) + i counts places[i] base^t, below 2^37 times."""
    steps = len(digits) // len(places)
    size = max(1, min(steps, GROUP_BITS // base.bit_length()))
    powers = [1]
    while len(powers) < size:
        powers.append(powers[-1] * base)
    values = [power * place for power in powers for place in places]
    if len(digits) <= min(4, len(values)):
        most = sum((height(row) + 1) * abs(x) for row, x in zip(digits, values, strict=False))
        if most < 2**63:
            return np.array(values[: len(digits)], np.int64) @ digits
    if steps == size:
        return weighted_sums(digits.T, values)
    padding = np.zeros((-len(digits) % len(values), digits.shape[1]), digits.dtype)
    groups = np.vstack([digits, padding]).reshape(-1, len(values), digits.shape[1])
    sums = weighted_sums(groups.transpose(0, 2, 1).reshape(-1, len(values)), values)
    parts = as_flint(sums).reshape(len(groups), -1)
    shift = object_array([flint.fmpz(powers[-1] * base)], (1,))
    while len(parts) > 1:
        even = len(parts) // 2 * 2
        parts = np.vstack([parts[:even:2] + parts[1::2] * shift, parts[even:]])
        shift = shift * shift if len(parts) > 1 else shift
    return as_python(parts[0])
