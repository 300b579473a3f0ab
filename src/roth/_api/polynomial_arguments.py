"""Arguments that are matrices of polynomials, whether `over` names their ring or its field."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np

from .._arithmetic.scalars import Array, shown, whole_number
from .._errors import InputError, InputTypeError
from .._polymat.approximants import narrowed_gaps
from .._polymat.interface import PolyMatrix
from .._polymat.poly_ring_cache import polynomial_ring
from .._polymat.poly_rings import PolyRing
from .._rings.base import Dense
from .carried import has_polynomials, variable_of
from .context import Context
from .over import ring_of

LARGEST_SHIFT = 2**60

Shift = Sequence[SupportsIndex] | Array


def is_matrix(value: Any) -> bool:
    """Whether it has rows, and so is no single polynomial."""
    if isinstance(value, list | tuple):
        return bool(value) and (isinstance(value[0], list | tuple) or np.ndim(value[0]) == 1)
    return len(getattr(value, "shape", ())) == 2


def polynomial_context(over: Any, dtype: Any = None, **arguments: Any) -> Context:
    """Its ring is one of polynomials, even if only their field is named or carried."""
    if over is None and any(map(has_polynomials, arguments.values())):
        return Context(None, dtype, **arguments)
    ring = Context(None, **arguments).ring if over is None else ring_of(over)
    if not isinstance(ring, PolyRing):
        ring = polynomial_ring(ring, variable_of(arguments.values()))
    return Context(ring, dtype, **arguments)


def field_context(context: Context, dtype: Any) -> Context:
    """For constant matrices out."""
    assert isinstance(context.ring, PolyRing)
    return Context(context.ring.field, dtype if context.gives_arrays else context.dtype)


def polynomial_matrix(context: Context, value: Any, name: str, what: str) -> PolyMatrix:
    """For a function that only such matrices have."""
    if not isinstance(context.ring, PolyRing):
        raise InputError(
            f"{what} needs a matrix of polynomials, and the domain is {context.ring.name}; write "
            "one such as over='GF(2)[x]'"
        )
    A = context.matrix(value, name)
    assert isinstance(A, PolyMatrix)
    return A


def coefficient_matrices(P: PolyMatrix) -> list[Dense]:
    """Over the field, the constant term first."""
    P.ring.check_coefficients(P.shape[0] * P.shape[1] * (P.degree + 1))
    flat = P.coefficient_rows().T
    return [flat[k : k + 1, :].reshaped(*P.shape) for k in range(flat.shape[0])]


def read_shift(shift: Any, count: int, of: str) -> tuple[int, ...]:
    if shift is None:
        return (0,) * count
    if not isinstance(shift, list | tuple | range) and getattr(shift, "ndim", 0) != 1:
        raise InputTypeError(f"shift is {shown(shift)}; give a list of integers")
    if len(shift) != count:
        raise InputError(f"shift has {len(shift)} entries; it needs one for each of {count} {of}")
    return tuple(whole_number(x, "a shift", -LARGEST_SHIFT, LARGEST_SHIFT) for x in shift)


def any_popov(A: PolyMatrix, shift: Sequence[int], transform: bool) -> tuple[Any, Any]:
    """The Popov form and its transform, for shifts of any sign and size.

    No entry of the form has a higher degree than the rows of A together, so wider gaps between
    shifts change nothing.
    """
    bound = 1 + int(A.degrees.max(axis=1, initial=0).sum())
    return A.ring.popov(A, narrowed_gaps(np.array(shift, np.int64), bound), transform)
