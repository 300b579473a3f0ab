"""Checks a claim that a linear code has a known structure, and gives the bound that follows."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from ..._api.domains import Domain
from ..._api.extension import is_subfield, over_subfield
from ..._arithmetic.scalars import Array
from ..._errors import RothError
from ..._linalg.sparse.row_spaces import row_space
from ..._rings.base import Ring
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored
from .._distance.lower.cauchy import cauchy_bound, reed_solomon_checks
from .._distance.problem import Problem
from .._proofs.steps import ALL_WORDS, Elements, Known, Step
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

    @property
    def _bound(self) -> Known: ...

    def _rows(self, are_checks: bool) -> Stored: ...

    def _has(self, words: Stored, in_dual: bool = False) -> bool: ...


def _by_reed_solomon(
    code: _Linear, field: Domain, points: Array, multipliers: Array, height: int, are_checks: int
) -> Known | None:
    """Any h columns of such rows are independent. So as checks they allow no word of weight h or
    less, and a word of their span is zero at fewer than h positions."""
    larger, ring, n = field._ring, code._given.ring, code._given.shape[1]
    if not (larger is ring or (are_checks and is_subfield(ring, larger))):
        return None
    if multipliers.shape != (n,) or len(points) not in (n, n - 1) or not 0 <= height <= n:
        return None
    a, v = larger.matrix(points[None]), larger.matrix(multipliers[None])
    if len(set(a.scalars())) < len(points) or v.count < n:
        return None
    rows = reed_solomon_rows(a, v, height)
    if are_checks:
        known = reed_solomon_checks(a, v, height, len(points)) if height else Known()
        return known if code._has(over_subfield(ring, rows), in_dual=True) else None
    words = code._rows(False)
    if not (words == rows or words in row_space(rows)):
        return None
    if not 0 < height < n:
        return Known()
    if len(points) < n and 2 <= height <= n - 2:  # The rule for polynomials has no infinite point.
        return cauchy_bound(Problem(rows, False))
    step = Step("polynomials", (1, height - 1, Elements(v), Elements(a)))
    return Known(n - height + 1, step if len(points) == n else ALL_WORDS)


def _by_reed_muller(code: _Linear, r: int, m: int) -> Known | None:
    """The dual of RM(r, m) is RM(m (q - 1) - r - 1, m)."""
    field = finite_field_of(code._given.ring, "a code")
    q, top = field.order, m * (field.order - 1)
    if not (0 <= m <= 24 and q**m == code._given.shape[1] and -1 <= r <= top):
        return None
    if reed_muller_dimension(q, r, m) != code.k:
        return None
    rows = reed_muller_rows(field, top - r - 1 if code._is_check else r, m)
    if not code._has(rows, in_dual=code._is_check):
        return None
    step = Step("polynomials", (m, max(r, 0), np.ones(q**m, np.uint8), np.arange(q**m)))
    return Known(reed_muller_distance(q, max(r, 0), m), step) if max(r, 0) < top else Known()


_BOUNDS: dict[str, Callable[..., Known | None]] = {
    "reed_muller": _by_reed_muller,
    "reed_solomon": _by_reed_solomon,
}


def bound_by(code: _Linear, claim: Claim) -> Known | None:
    """The lower bound on the distance, or None if the claim is false or of another kind."""
    try:
        return _BOUNDS[claim[0]](code, *claim[1:]) if claim[0] in _BOUNDS else None
    except RothError:  # Its numbers are no elements of the field.
        return None


def bound_inside(parent: _Linear, placing: Sparse, further: Array) -> Known:
    """For a code whose words go to nonzero words of the parent, once further positions are filled.

    A chain of such steps is one step into the first code.
    """
    lower, step = parent._bound
    fields: tuple[Any, ...] = parent._is_check, parent._given, placing, further
    parts = [step]
    if step.rule == "inside":
        *outer, first, (_, earlier) = step.fields
        further = first.picked_rows(further).j
        fields, parts = (*outer, placing @ first, np.append(earlier, further)), list(step.parts)
    listed = int(fields[0]), *fields[1:3], [len(fields[3]), fields[3]]
    return (
        Known(lower - len(further), Step("inside", listed, parts))
        if lower > len(further) + 1
        else Known()
    )


def bound_on_subfield(parent: _Linear, subfield: Ring) -> Known:
    """Checks over a larger field are checks of a subfield subcode too."""
    known, ring, n = parent._bound, parent._given.ring, parent._given.shape[1]
    if known.step.rule == "vandermonde" and (known.step.fields[0] is ring or subfield.degree == 1):
        return known
    is_mds = 2 <= parent.k <= n - 2 and known.lower == n - parent.k + 1
    return cauchy_bound(Problem(parent._given, parent._is_check)) if is_mds else Known()
