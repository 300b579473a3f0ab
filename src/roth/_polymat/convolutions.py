"""Products of polynomial matrices over a finite field.

Factors whose entries differ much in length are first split into parts that do not. Then the
cheapest of two ways is taken: long row operations, or evaluation at many points (evaluations.py).
"""

from __future__ import annotations

from math import prod
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.scalars import Array
from .._kernels.polymat import convolution, ragged
from .._kernels.polymat.ragged import Ragged
from .._rings.modular.moduli import field_past
from .._rings.word_matrices import WordRing
from .evaluations import levels, powers_of_rows, scheme
from .pooled import Pooled

# Costs are rough nanoseconds. They choose among ways that give the same product.
CHEAP = 60_000  # no way to split a product costs less
UNBALANCED = 3  # times its coefficients, that a factor would take with all entries at full length
KARATSUBA_BITS = 4096
MOST_POINT_BYTES = 2**28
FEW_POINTS = 32  # a smaller prime field lends its longer products to a larger one


class _Plan(NamedTuple):
    """The right factor is cut into pieces of the length that the levels take."""

    cost: float
    field: WordRing
    length: int = 0  # 0 for row operations
    pieces: int = 1


def _term_cost(field: WordRing) -> float:
    """The cost of one term of a row operation. One of a large product costs a tenth of that."""
    bits = field.arithmetic.bits
    if field.degree > 1 and field.order != 9 and (bits > 8 or field.characteristic > 2):
        return 2 if bits <= 16 else bits
    return {1: 1 / 64 / 80, 8: 0.04, 16: 0.08, 32: 0.3}.get(bits, bits**2 / 4000)


def _by_rows(field: WordRing, A: Array, B: Array) -> _Plan:
    """For the lengths of the entries."""
    span = np.count_nonzero(B.any(axis=0)) * int(A.max()) + int(B.max(axis=0).sum())
    terms = int(A.sum()) + 32 * np.count_nonzero(A) * (field.order == 2)
    return _Plan(terms * (span * _term_cost(field) + (0.1 if field.order == 2 else 12)), field)


def _by_points(field: WordRing, m: int, k: int, n: int, short: int, long: int) -> _Plan:
    """For a left factor that is no longer than the right."""
    if field.degree == 1 and field.order < FEW_POINTS and short > 4 * field.order:
        field = field_past(k * short * field.order**2) or field
    plans, term = [], _term_cost(field) / 6
    for pieces in {1, -(-long // max(short, 8)), -(-long // max(2 * short, 8)), long // short}:
        length = max(short, -(-long // pieces))
        found, wide = levels(field.order, length), n * pieces
        points = prod(count for _, count in found)
        each = (1 + term * sum(size for size, _ in found[:2])) * (m * k + k * wide + 2 * m * wide)
        cost = 25_000 + points * (each + m * k * wide * term) + 30 * (m + k) * wide
        plans.append(_Plan(cost, field, length, pieces))
    return min(plans, key=lambda plan: plan.cost)


def _converted(data: Ragged, old: WordRing, new: WordRing) -> Ragged:
    """Between prime fields, as integers from 0 on."""
    data = ragged.shifted(data, np.zeros(data.table.shape[1:], np.intp))
    pool: Any = new.matrix(old.dense_of(data.pool).entries())
    return Ragged(pool.data, data.table).trimmed()


def _at_points(data: Ragged, field: WordRing, sizes: list[int]) -> Any:
    rows = field.dense_of(ragged.to_rows(data, prod(sizes[1:]), sizes[0]))
    values, run = (rows @ scheme(field, sizes[0]).forward_T).data, 1  # type: ignore[attr-defined]
    for size in sizes[1:]:
        forward: Any = scheme(field, size).forward
        values, run = convolution.left_products(forward.data, values, run), run * forward.shape[0]
    return values


def _evaluated(A: Pooled, B: Pooled, plan: _Plan) -> Pooled:
    (m, k), n, (_, field, length, pieces) = A.shape, B.shape[1], plan
    left, right, own = A.packed, B.packed, A.ring.field
    if field is not own:
        left, right = _converted(left, own, field), _converted(right, own, field)
    if pieces > 1:
        starts, lengths = right.table[..., None]
        offsets = length * np.arange(pieces)
        table = np.array([starts + offsets, np.clip(lengths - offsets, 0, length)])
        right = Ragged(right.pool, table.reshape(2, k, n * pieces))
    sizes, wide = [size for size, _ in levels(field.order, length)], n * pieces
    in_lanes = m * k * wide <= 8 * (m * k + k * wide + m * wide) + 3000
    factors = (_at_points(data, field, sizes) for data in (left, right))
    values, run = convolution.pointwise(*factors, m, k, wide, in_lanes), 1  # type: ignore[call-arg]
    for size in sizes[1:]:
        back: Any = scheme(field, size).back
        values, run = convolution.left_products(back.data, values, run), run * back.shape[0]
    rows: Any = field.dense_of(values) @ scheme(field, sizes[0]).back_T
    powers = np.add.outer(length * np.arange(pieces), powers_of_rows(sizes)).ravel()
    tall, broad = A.lengths.max(axis=1), B.lengths.max(axis=0)
    found = ragged.from_rows(rows.data, np.maximum(np.add.outer(tall, broad) - 1, 0), powers)
    return A.like(found if field is own else _converted(found, field, own))


def _karatsuba(A: Pooled, B: Pooled) -> Pooled:
    half = (max(A.degree, B.degree) + 2) // 2
    (a, b), (c, d) = ((M.truncated(half), M.window(half)) for M in (A, B))
    if b.is_zero() or d.is_zero():
        return product(a, c) + (product(a, d) if b.is_zero() else product(b, c)).shifted(half)
    low, high = product(a, c), product(b, d)
    return low + (product(a + b, c + d) - low - high + high.shifted(half)).shifted(half)


def _long_part(lengths: Array) -> Array | None:
    """The entries that are far longer than the mean, if padding the others would cost much."""
    total, longest = int(lengths.sum()), int(lengths.max())
    if longest * lengths.size <= UNBALANCED * total + 4 * lengths.size:
        return None
    is_long = lengths > max(2 * total // np.count_nonzero(lengths), 4)
    if not is_long.any():  # then it is the zeros that make the mean low
        is_long = lengths > max(2 * total // lengths.size, 4)
    return is_long if 0 < is_long.sum() < np.count_nonzero(lengths) else None


def _is_scattered(A: Array, B: Array) -> bool:
    """Whether few of the products of entries have two nonzero factors."""
    pairs = int(np.count_nonzero(A, axis=0) @ np.count_nonzero(B, axis=1))
    return 8 * pairs < len(A) * B.shape[1] * min(len(B), 4)


def _without_zero_lines(A: Pooled, B: Pooled) -> Pooled | None:
    """The product, if a row or a column takes no part in it."""
    inner = A.lengths.any(axis=0) & B.lengths.any(axis=1)
    down, across = A.lengths[:, inner].any(axis=1), B.lengths[inner].any(axis=0)
    if inner.all() and down.all() and across.all():
        return None
    i, k, j = map(np.flatnonzero, (down, inner, across))
    C = A.ring.zeros(A.shape[0], B.shape[1])
    C.put(i, j, product(A[i, k], B[k, j]))  # type: ignore[index]
    return C


def product(A: Pooled, B: Pooled) -> Pooled:
    (m, k), n, field = A.shape, B.shape[1], A.ring.field
    a, b = int(A.lengths.max(initial=0)), int(B.lengths.max(initial=0))
    if not (a and b):
        return A.ring.zeros(m, n)
    plan, is_flipped = _by_rows(field, A.lengths, B.lengths), False
    if plan.cost > CHEAP:
        if (C := _without_zero_lines(A, B)) is not None:
            return C
        if (is_long := _long_part(A.lengths)) is not None:
            return product(A.masked(is_long), B) + product(A.masked(~is_long), B)
        if (is_long := _long_part(B.lengths)) is not None:
            return product(A, B.masked(is_long)) + product(A, B.masked(~is_long))
        if k > 1 and _is_scattered(A.lengths, B.lengths):
            return product(A[:, : k // 2], B[: k // 2, :]) + product(A[:, k // 2 :], B[k // 2 :, :])
        plans = [(plan, False), (_by_rows(field, B.lengths.T, A.lengths.T), True)]
        if field.order > 2:
            shapes = (m, k, n, a, b) if a <= b else (n, k, m, b, a)
            plans.append((_by_points(field, *shapes), a > b))
        plan, is_flipped = min(plans, key=lambda pair: pair[0].cost)
        if _is_too_long(plan, max(m * k, k * n, m * n), min(a, b)):
            return _karatsuba(A, B)
    if is_flipped:
        A, B = B.T, A.T
    C = (
        _evaluated(A, B, plan)
        if plan.length
        else A.like(convolution.row_by_row(A.packed, B.packed))
    )
    return C.T if is_flipped else C


def _is_too_long(plan: _Plan, entries: int, shorter: int) -> bool:
    if not plan.length:
        return plan.field.order == 2 and shorter > KARATSUBA_BITS
    points = prod(count for _, count in levels(plan.field.order, plan.length)) * plan.pieces
    is_large = points * entries * plan.field.arithmetic.bits > 8 * MOST_POINT_BYTES
    return is_large and plan.length * plan.pieces > 32
