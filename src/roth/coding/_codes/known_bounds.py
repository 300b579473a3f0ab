"""Checks a claim that a linear code has a known structure, and gives the bound that follows."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from ..._api.domains import Domain
from ..._api.extension import is_subfield, over_subfield
from ..._arithmetic.scalars import Array
from ..._errors import RothError
from ..._linalg.sparse.row_spaces import row_space
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Stored
from .code import Claim
from .polynomial_values import (
    reed_muller_dimension,
    reed_muller_distance,
    reed_muller_rows,
    reed_solomon_rows,
)


class _Linear(Protocol):
    """What this needs of a `LinearCode`."""

    _is_check: bool
    _given: Stored

    @property
    def k(self) -> int: ...

    def _rows(self, are_checks: bool) -> Stored: ...

    def _has(self, words: Stored, in_dual: bool = False) -> bool: ...


def _by_reed_solomon(
    code: _Linear, field: Domain, points: Array, multipliers: Array, height: int, are_checks: int
) -> int:
    """Any h columns of such rows are independent. So as checks they allow no word of weight h or
    less, and a word of their span is zero at fewer than h positions."""
    larger, ring, n = field._ring, code._given.ring, code._given.shape[1]
    if not (larger is ring or (are_checks and is_subfield(ring, larger))):
        return 0
    if multipliers.shape != (n,) or len(points) not in (n, n - 1) or not 0 <= height <= n:
        return 0
    a, v = larger.matrix(points[None]), larger.matrix(multipliers[None])
    if len(set(a.scalars())) < len(points) or v.count < n:
        return 0
    rows = reed_solomon_rows(a, v, height)
    if are_checks:
        return (height + 1) * code._has(over_subfield(ring, rows), in_dual=True)
    words = code._rows(False)
    return (n - height + 1) * (words == rows or words in row_space(rows))


def _by_reed_muller(code: _Linear, r: int, m: int) -> int:
    """The dual of RM(r, m) is RM(m (q - 1) - r - 1, m)."""
    field = finite_field_of(code._given.ring, "a code")
    q, top = field.order, m * (field.order - 1)
    if not (0 <= m <= 24 and q**m == code._given.shape[1] and -1 <= r <= top):
        return 0
    if reed_muller_dimension(q, r, m) != code.k:
        return 0
    rows = reed_muller_rows(field, top - r - 1 if code._is_check else r, m)
    return code._has(rows, in_dual=code._is_check) * reed_muller_distance(q, max(r, 0), m)


_BOUNDS: dict[str, Callable[..., int]] = {
    "reed_muller": _by_reed_muller,
    "reed_solomon": _by_reed_solomon,
}


def bound_by(code: _Linear, claim: Claim) -> int:
    """The lower bound on the distance, or 0 if the claim is false or of another kind."""
    try:
        return _BOUNDS[claim[0]](code, *claim[1:]) if claim[0] in _BOUNDS else 0
    except RothError:  # Its numbers are no elements of the field.
        return 0
