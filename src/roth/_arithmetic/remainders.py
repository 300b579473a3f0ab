"""Arrays of integers modulo word primes: the primes, the way there, and the way back.

Such an array is int64, or holds Python's integers. Long ones are cut into digits of 16 bits, so
that a change of base is a product of matrices, which floating point does exactly.
"""

from collections.abc import Iterator, Sequence
from math import isqrt, prod
from typing import Any

import flint
import numpy as np

from .._kernels.runtime.python_ints import from_sums, holds_only_ints, to_digits
from .scalars import Array, Scalar, object_array

LEAF_PRIMES = 640  # are combined by one product, and more by halves
DIGITS_AT_ONCE = 2**18  # which bounds the memory of that product
RESIDUES_AT_ONCE = 2**17  # and this, that of a product on the way there
QUADRATIC_BITS = 1000  # up to here Python's division is as fast as python-flint's

_PRIMES: dict[tuple[int, int], int] = {}


def large_prime(number: int, bits: int = 62) -> int:
    """Primes just below 2^bits, largest first. They are asked for in turn."""
    if (number, bits) not in _PRIMES:
        p = _PRIMES[number - 1, bits] - 2 if number else 2**bits - 1
        while not flint.fmpz(p).is_prime():
            p -= 2
        _PRIMES[number, bits] = p
    return _PRIMES[number, bits]


def narrowed(values: Array) -> Array:
    """Integers of any kind, as int64 if they fit, else as Python's."""
    if values.dtype != object and np.can_cast(values.dtype, np.int64):
        return values.astype(np.int64, copy=False)
    if values.dtype != object or not holds_only_ints(values.ravel()):
        values = object_array(map(int, values.flat), values.shape)
    try:
        values.ravel()[:16].astype(np.int64)  # fails early, if at all, for long entries
        return values.astype(np.int64)
    except OverflowError:
        return values


def height(values: Array) -> int:
    return max(-int(values.min(initial=0)), int(values.max(initial=0)))


def times_integer(values: Array, factor: int) -> Array:
    if factor == 1:
        return values
    is_short = values.dtype != object and max(1, height(values)) * abs(factor) < 2**63
    return (values if is_short else values.astype(object)) * factor


def exact_quotient(values: Array, d: int) -> Array:
    if d == 1:
        return values
    if not d >> QUADRATIC_BITS:
        return narrowed((values.astype(object) if d >> 63 else values) // d)
    divisor = flint.fmpz(d)
    return narrowed(object_array((int(x / divisor) for x in values.ravel().tolist()), values.shape))


def row_norms(values: Array) -> list[int]:
    """Rounded up."""
    safe = values if height(values) ** 2 * values.shape[1] < 2**63 else values.astype(object)
    return [isqrt(total - 1) + 1 if total else 0 for total in (safe * safe).sum(axis=1).tolist()]


def _digits(numbers: Array) -> Array:
    """A row for each, lowest first. Only the last has a sign."""
    if numbers.dtype == object:
        words = np.empty((numbers.size, height(numbers).bit_length() // 64 + 1), np.uint64)
        to_digits(np.ascontiguousarray(numbers), words)
    else:
        words = numbers.ravel().view(np.uint64)[:, None]
    digits = words.view("<u2").astype(float)
    digits[:, -1] = words.view("<i2")[:, -1]
    return digits


def _exact_product(A: Array, B: Array, bits: int, p: Any = None) -> Array:
    """A B for floats whose products are below 2^bits. It is reduced on the way if p is given."""
    step = 2 ** (53 - bits)
    total = (A[:, :step] @ B[:step]).astype(np.int64)
    for first in range(step, len(B), step):
        total = total if p is None else total % p
        total += (A[:, first : first + step] @ B[first : first + step]).astype(np.int64)
    return total


class Images:
    """The residues of one array, modulo many primes."""

    def __init__(self, values: Array) -> None:
        self.values, self._digits = narrowed(values), None
        if self.values.dtype == object and values.size > 32:
            self._digits = _digits(self.values)

    def modulo_each(self, primes: Sequence[int]) -> Iterator[Array]:
        """As int64, which need not be reduced if the entries are short."""
        if self._digits is None or max(primes) >> 31:
            is_short = self.values.dtype != object
            yield from (self.values if is_short else narrowed(self.values % p) for p in primes)
            return
        size, length = max(8, RESIDUES_AT_ONCE // self.values.size), self._digits.shape[1]
        for first in range(0, len(primes), size):
            moduli = np.array(chosen := primes[first : first + size])[:, None]
            powers, shift = np.ones_like(moduli), (1 << 16) % moduli
            while powers.shape[1] < length:
                powers, shift = np.hstack([powers, powers * shift % moduli]), shift**2 % moduli
            bits = 16 + max(chosen).bit_length()
            totals = _exact_product(powers[:, :length].astype(float), self._digits.T, bits, moduli)
            for total, p in zip(totals, chosen, strict=True):
                yield (total - total // p * p).reshape(self.values.shape)

    def modulo(self, p: int) -> Array:
        return next(self.modulo_each([p]))


def weighted_sums(weights: Array, numbers: Sequence[int]) -> Array:
    """weights @ numbers, as Python's integers, for weights below 2^37 in size."""
    digits = _digits(object_array(numbers, (len(numbers),)))
    result, step = np.empty(len(weights), object), max(16, DIGITS_AT_ONCE // digits.shape[1])
    bits = 16 + height(weights).bit_length()
    for first in range(0, len(weights), step):
        sums = _exact_product(weights[first : first + step].astype(float), digits, bits)
        from_sums(sums, result[first : first + step])
    return result


def digit_product(A: Array, B: Array) -> Array:
    """A B, as Python's integers. The digits of A multiply shifted copies of those of B."""
    (m, k), n, left, right = A.shape, B.shape[1], _digits(A), _digits(B)
    a, b = left.shape[1], right.shape[1]
    shifted = np.zeros((k, a, n, a + b))
    for t in range(a):
        shifted[:, t, :, t : t + b] = right.reshape(k, n, b)
    result, step = np.empty((m, n), object), max(16, DIGITS_AT_ONCE // (n * (a + b)))
    for first in range(0, m, step):
        rows = left.reshape(m, k * a)[first : first + step]
        sums = _exact_product(rows, shifted.reshape(k * a, -1), 32)
        from_sums(sums, result[first : first + step])
    return result


def _centred(values: Array, modulus: int) -> Array:
    return (values + modulus // 2) % modulus - modulus // 2


def _combined(residues: Array, primes: Sequence[int]) -> Array:
    """The residues have a row for each prime.

    With M the product of the primes, and w_i the residue of x / (M / p_i), x is the sum of the
    w_i M / p_i, less M times the nearest integer to the sum of the w_i / p_i.
    """
    if len(primes) > LEAF_PRIMES:
        half = len(primes) // 2
        a, b = _combined(residues[:half], primes[:half]), _combined(residues[half:], primes[half:])
        m, n = (flint.fmpz(prod(part)) for part in (primes[:half], primes[half:]))
        inverse = flint.fmpz(pow(int(m), -1, int(n)))
        whole: Any = a + (b - a) * inverse % n * m
        return object_array(map(int, _centred(whole, m * n)), a.shape)
    modulus = prod(primes)
    others = [modulus // p for p in primes]
    inverses = [pow(other % p, -1, p) for other, p in zip(others, primes, strict=True)]
    if max(primes) >> 31:  # those serve small matrices, so there are few entries
        units = object_array(map(int.__mul__, others, inverses), (len(primes),))
        return _centred(units.dot(residues.astype(object)), modulus)
    weights, share = (
        np.empty((len(primes) + 1, residues.shape[1]), np.int32),
        np.zeros(residues.shape[1]),
    )
    for line, given, inverse, p in zip(weights, residues, inverses, primes, strict=False):
        scaled = given.astype(np.int64) * inverse
        line[:] = scaled - scaled // p * p
        share = share + line / p
    weights[-1] = np.rint(share)
    result = weighted_sums(weights.T, [*others, -modulus])
    is_close = abs(share - weights[-1]) > 0.499
    result[is_close] = _centred(result[is_close], modulus)
    return result


def from_residues(residues: Sequence[Array], primes: Sequence[int]) -> Array:
    """The integers of least magnitude with these residues, as Python's."""
    return _combined(np.stack([x.ravel() for x in residues]), primes).reshape(residues[0].shape)


class Remainders:
    """The integers of least magnitude with the residues given so far. It is for a few."""

    def __init__(self, size: int) -> None:
        self.values, self.modulus = [0] * size, 1

    def add(self, residues: list[Scalar], p: Any) -> bool:
        """Returns whether that changed nothing."""
        inverse, half = pow(self.modulus % p, -1, p), p // 2
        pairs = zip(residues, self.values, strict=True)
        steps = [((int(r) - x % p) * inverse + half) % p - half for r, x in pairs]
        self.values = [x + step * self.modulus for x, step in zip(self.values, steps, strict=True)]
        self.modulus *= p
        return not any(steps)
