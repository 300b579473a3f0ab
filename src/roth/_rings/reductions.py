"""Integer matrices modulo word primes: the primes, the way there, and the way back."""

from collections.abc import Iterator
from functools import cache
from itertools import count
from math import isqrt, prod
from typing import Any

import flint
import numpy as np

from .._arithmetic.remainders import large_prime
from .._arithmetic.scalars import Array, object_array
from .prime_fields import WordPrimeField

LEAF_PRIMES = 640  # are combined by one product, and more by halves
ENTRIES_AT_ONCE = 1024  # which bounds the memory of that product


@cache
def _field(number: int, bits: int) -> WordPrimeField:
    return WordPrimeField(large_prime(number, bits))


def fields(bits: int = 62) -> Iterator[WordPrimeField]:
    """Primes of so many bits, largest first. Those of 16 bits run out, and then come 31."""
    if bits == 16:
        yield from (_field(number, 16) for number in range(3000))
    yield from (_field(number, max(bits, 31)) for number in count())


def narrowed(values: Array) -> Array:
    """Integers of any kind, as int64 if they fit, else as Python's."""
    if values.dtype != object:
        return values
    whole = object_array(map(int, values.flat), values.shape)
    try:
        return whole.astype(np.int64)
    except OverflowError:
        return whole


def image(field: WordPrimeField, values: Array) -> Any:
    return field.matrix(
        values if values.dtype != object else (values % field.order).astype(np.int64)
    )


def height(values: Array) -> int:
    return max(-int(values.min(initial=0)), int(values.max(initial=0)))


def row_norms(values: Array) -> list[int]:
    """Rounded up."""
    safe = values if height(values) ** 2 * values.shape[1] < 2**63 else values.astype(object)
    return [isqrt(total - 1) + 1 if total else 0 for total in (safe * safe).sum(axis=1).tolist()]


class Digits:
    """Long integers in signed digits of 16 bits, so that NumPy reduces them modulo p < 2^31."""

    def __init__(self, matrix: Any) -> None:
        numbers = list(map(int, matrix.entries()))
        self.shape = matrix.nrows(), matrix.ncols()
        size = max((x.bit_length() for x in numbers), default=0) // 16 + 1
        data = b"".join(x.to_bytes(2 * size, "little", signed=True) for x in numbers)
        self._digits = np.frombuffer(data, "<u2").reshape(len(numbers), size).astype(np.int64)
        self._digits[:, -1] -= self._digits[:, -1] >> 15 << 16

    def modulo(self, p: int, factor: int = 1) -> Array:
        """Of the matrix times a factor."""
        powers = [factor % p]
        while len(powers) < self._digits.shape[1]:
            powers.append((powers[-1] << 16) % p)
        total, weights = np.zeros(len(self._digits), np.int64), np.array(powers)
        for first in range(0, len(powers), 2**15):  # so that no sum overflows
            total = (
                total + self._digits[:, first : first + 2**15] @ weights[first : first + 2**15]
            ) % p
        return total.reshape(self.shape)


def _weighted_sums(weights: Array, numbers: list[int], bits: int) -> Iterator[Any]:
    """weights @ numbers, for weights below 2^31 and sums below 2^bits, none of them negative.

    In digits of 16 bits this is a product of matrices. With 64 terms at a time its entries are
    below 2^53, so floating point gets them exactly.
    """
    size = bits // 16 + 1
    data = b"".join(number.to_bytes(2 * size, "little") for number in numbers)
    digits = np.frombuffer(data, "<u2").reshape(len(numbers), size).T.astype(float)
    for first in range(0, len(weights), ENTRIES_AT_ONCE):
        band = weights[first : first + ENTRIES_AT_ONCE].T.astype(float)
        sums = np.zeros((size, band.shape[1]), np.int64)
        for i in range(0, len(numbers), 64):
            sums += (digits[:, i : i + 64] @ band[i : i + 64]).astype(np.int64)
        for place in range(size - 1):
            sums[place + 1] += sums[place] >> 16
        for row in np.ascontiguousarray(sums.T, "<u2"):
            yield flint.fmpz(int.from_bytes(row.tobytes(), "little"))


def _combined(residues: Array, primes: list[int]) -> tuple[Array, Any]:
    """Integers with the residues in each row, and the product of the primes."""
    if len(primes) <= LEAF_PRIMES:
        modulus, column = prod(primes), np.array(primes)
        others = [modulus // p for p in primes]
        inverses = [pow(other % p, -1, p) for other, p in zip(others, primes, strict=True)]
        if max(primes) >> 31:  # those serve small matrices, so there are few rows
            units = [flint.fmpz(x) * y for x, y in zip(others, inverses, strict=True)]
            return residues.astype(object).dot(object_array(units, (len(units),))), modulus
        bits = (modulus * len(primes)).bit_length()
        sums = _weighted_sums(residues * inverses % column, others, bits)
        return object_array(sums, (len(residues),)), modulus
    half = len(primes) // 2
    (a, m), (b, n) = (
        _combined(residues[:, :half], primes[:half]),
        _combined(residues[:, half:], primes[half:]),
    )
    inverse = flint.fmpz(pow(m, -1, n))
    return a + (b - a) * inverse % flint.fmpz(n) * flint.fmpz(m), m * n


def from_residues(residues: list[Array], primes: list[int]) -> Array:
    """The integers of least magnitude with these int64 residues, as python-flint's."""
    values, modulus = _combined(np.stack([x.ravel() for x in residues], axis=1), primes)
    half = flint.fmpz(modulus // 2)
    return ((values + half) % flint.fmpz(modulus) - half).reshape(residues[0].shape)
