"""Quotients, powers and the values of a polynomial, at each entry of a matrix."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import isqrt
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array, Scalar, object_array, shown
from .._errors import DivisionByZeroError, InputError
from .base import Dense, Ring

SHORT_EXPONENT = 64  # up to this, a power over an infinite ring needs no bound on its size
BAND_ENTRIES = 2**20  # of the table of powers that is held at a time


def _or_one(A: Dense, is_kept: Array) -> Dense:
    """The entries of A where they are kept, and 1 elsewhere."""
    ones = A.ring.ones(*A.shape)
    return ones + (A - ones).entrywise(A.ring.matrix(is_kept.astype(np.uint8)))


def _by_table(function: Callable[[Dense], Dense], A: Dense, first: int = 0) -> Dense:
    """The function, of a row, is taken once at each element from `first` on, if those are fewer."""
    ring, size = A.ring, A.shape[0] * A.shape[1]
    if not ring.order or 2 * ring.order > size:
        return function(A.reshaped(1, size)).reshaped(*A.shape)
    table = function(ring.matrix(np.arange(ring.order).clip(first)[None])).entries()[0]
    return ring.matrix(table.take(A.entries()))


def _refuse_divisor(ring: Ring, b: Scalar) -> Exception:
    if not b:
        return DivisionByZeroError("an entry is divided by zero")
    return InputError(f"an entry is divided by {shown(b)}, which leaves {ring.name}")


def _inverses(row: Dense) -> Dense:
    """Montgomery's trick: 1 / a = b / (a b), so the two halves of a row share their inversions."""
    ring, n = row.ring, row.shape[1]
    if n < 2:
        found = [ring.reciprocal(x) for x in row.scalars()]
        if None in found:
            raise ArithmeticError
        return ring.row(found)  # type: ignore[arg-type]
    padded = ring.hstack([row, ring.identity(1)]) if n % 2 else row
    a, b = padded[:, : (n + 1) // 2], padded[:, (n + 1) // 2 :]
    shared = _inverses(a.entrywise(b))
    return ring.hstack([shared.entrywise(b), shared.entrywise(a)])[:, :n]


def _exact_quotient(ring: Ring, a: Any, b: Any) -> Scalar:
    if not b or (not ring.is_field and a % b):
        raise _refuse_divisor(ring, b)
    return a / b if ring.is_field else a // b


def quotients(A: Dense, B: Dense) -> Dense:
    """Over ZZ and F[x] each division must be exact, and over Zmod it must be by a unit."""
    ring = A.ring
    if not ring.order:
        found = (_exact_quotient(ring, a, b) for a, b in zip(A.scalars(), B.scalars(), strict=True))
        return ring.matrix(object_array(found, A.shape))
    if not B.entries().all():
        raise _refuse_divisor(ring, 0)
    if ring.is_field:
        return A.entrywise(_by_table(_inverses, B, 1))
    try:
        return A.entrywise(_inverses(B.reshaped(1, B.shape[0] * B.shape[1])).reshaped(*B.shape))
    except ArithmeticError:
        divisor = next(b for b in B.scalars() if ring.reciprocal(b) is None)
        raise _refuse_divisor(ring, divisor) from None


def _by_squaring(A: Dense, exponents: Array) -> Dense:
    """For exponents of 0 or more: one for all the entries, or one for each."""
    ring, length = A.ring, int(exponents.max(initial=0)).bit_length()
    result = None
    for bit in reversed(range(length)):
        result, is_set = result and result.entrywise(result), np.asarray((exponents >> bit) & 1)
        if is_set.any():
            factor = A if is_set.all() else _or_one(A, is_set)
            result = factor if result is None else result.entrywise(factor)
    return ring.ones(*A.shape) if result is None else result[:, :] if result is A else result


def powers(A: Dense, exponents: Array) -> Dense:
    """The exponents are integers, in the shape of A or with no axis."""
    ring = A.ring
    if exponents.min(initial=0) < 0:
        divisors = _or_one(A, np.broadcast_to(exponents < 0, A.shape))
        A = A - divisors + quotients(ring.ones(*A.shape), divisors)
        exponents = np.array(abs(exponents.astype(object)))
    if ring.order and ring.is_field and exponents.max(initial=0) >= ring.order:
        # The units have the order q - 1, and a positive power of zero must stay positive.
        reduced = (exponents.astype(object) - 1) % (ring.order - 1) + 1
        exponents = np.where(exponents > 0, reduced, 0)
    if ring.order and not exponents.ndim:
        return _by_table(lambda row: _by_squaring(row, exponents), A)
    if ring.order or exponents.max(initial=0) <= SHORT_EXPONENT:
        return _by_squaring(A, exponents)
    pairs = zip(A.scalars(), np.broadcast_to(exponents, A.shape).ravel().tolist(), strict=True)
    found = (ring.row([a]).power(e).scalars()[0] for a, e in pairs)
    return ring.matrix(object_array(found, A.shape))


def _values_in_band(blocks: Dense, points: Dense) -> Dense:
    """Row t of `blocks` has the coefficients of a polynomial f_t of degree below s, and
    f = sum of f_t x^(s t). One product gives every f_t at every point, and Horner's rule in x^s
    joins them."""
    ring, rows = points.ring, [points.ring.ones(*points.shape)]
    for _ in range(blocks.shape[1]):
        rows.append(rows[-1].entrywise(points))
    parts, total = blocks @ ring.vstack(rows[:-1]), ring.zeros(*points.shape)
    for t in reversed(range(parts.shape[0])):
        total = total.entrywise(rows[-1]) + parts[t : t + 1, :]
    return total


def values_at(coefficients: Sequence[Scalar], points: Dense) -> Dense:
    """A polynomial over a finite ring at each entry of a row."""
    ring, step = points.ring, isqrt(len(coefficients)) + 1
    padded = [*coefficients, *[0] * (step - len(coefficients) % step)]
    blocks, width = ring.row(padded).reshaped(len(padded) // step, step), BAND_ENTRIES // step

    def values(row: Dense) -> Dense:
        bands = (row[:, first : first + width] for first in range(0, row.shape[1] or 1, width))
        return ring.hstack([_values_in_band(blocks, band) for band in bands])

    return _by_table(values, points)


def power_rows(points: Dense, height: int) -> Dense:
    """Row i has the i-th powers of a row of points. Each step doubles the rows that are known."""
    ring, rows, factor = points.ring, points.ring.ones(*points.shape), points
    while (count := min(rows.shape[0], height - rows.shape[0])) > 0:
        further = rows[:count, :].entrywise(factor.picked_rows(np.zeros(count, np.intp)))
        rows, factor = ring.vstack([rows, further]), factor.entrywise(factor)
    return rows[:height, :]
