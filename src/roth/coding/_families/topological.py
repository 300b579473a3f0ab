"""Quantum codes on lattices.

Two checks of different types share an edge or nothing, and the qudits fall in two classes so that
an edge has one of each. With a minus sign on one class in the Z checks, they commute in any field.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._api.context import Context
from ..._api.types import DomainLike, DTypeLike
from ..._arithmetic.scalars import Array, whole_number
from ..._errors import InputError
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, picked
from .._codes.code import automorphism_claims, binary_by_default, check_length
from .._codes.css import CSSCode
from .group_codes import bivariate_bicycle

_NEIGHBOURS = np.array([(-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0)])


def _checks(context: Context, faces: Array, is_negated: Array) -> Sparse:
    """Each row of `faces` lists the qudits of a check, rising, with -1 for one that is missing."""
    ring, (i, places) = finite_field_of(context.ring, "a quantum code"), np.nonzero(faces >= 0)
    signs = picked(ring.row([1, ring.negative(1)]), is_negated[faces[i, places]])
    return Sparse((len(faces), len(is_negated)), i, faces[i, places], signs)


def surface_code(
    d: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> CSSCode[Any]:
    """The rotated surface code, on a square of d x d qudits that are numbered row by row.

    Args:
        d: The distance. The X checks of weight 2 are at the top and the bottom.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A [[d^2, 1, d]] code.

    Raises:
        InputError: If d is less than 1.
        LimitError: If n is over 2^24.

    Examples:
        >>> print(roth.coding.surface_code(5))
        [[25, 1]] surface code over GF(2)
    """
    context, d = binary_by_default(over, dtype), whole_number(d, "d", 1)
    check_length(d * d)
    grid = np.full((d + 2, d + 2), -1)
    grid[1:-1, 1:-1] = numbers = np.arange(d * d).reshape(d, d)
    faces = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, :-1], grid[1:, 1:]], axis=2)
    down, across = np.ogrid[: d + 1, : d + 1]
    is_x = (down + across) % 2 == 0
    x, z = faces[is_x & (across % d > 0)], faces[~is_x & (down % d > 0)]
    odd = (~is_x[:d, :d]).ravel().astype(np.uint8)
    claims = [("exchange", np.rot90(numbers).ravel(), odd)] * (d % 2)
    checks = _checks(context, x, 0 * odd), _checks(context, z, odd)
    return CSSCode._of(context, *checks, "surface code", claims)


def toric_code(
    d: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> CSSCode[Any]:
    """Kitaev's code on the edges of a d x d torus: the bicycle code of 1 - x and 1 - y.

    Args:
        d: The distance.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A [[2 d^2, 2, d]] code.

    Raises:
        InputError: If d is less than 1.
        LimitError: If n is over 2^24.

    Examples:
        >>> roth.coding.toric_code(6, over=3).distance().distance
        6
    """
    d = whole_number(d, "d", 1)
    code = bivariate_bicycle("1 - x", "1 - y", (d, d), over=over, dtype=dtype)
    code._name = "toric code"
    return code


def color_code(
    d: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> CSSCode[Any]:
    """Bombin and Martin-Delgado's code on a triangle of hexagons, each with an X and a Z check.

    Args:
        d: The distance, which is odd. 3 gives Steane's code.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A [[(3 d^2 + 1) / 4, 1, d]] code.

    Raises:
        InputError: If d is even, or less than 1.
        LimitError: If n is over 2^24.

    Examples:
        >>> print(roth.coding.color_code(7))
        [[37, 1]] color code over GF(2)
    """
    context, d = binary_by_default(over, dtype), whole_number(d, "d", 1)
    if d % 2 == 0:
        raise InputError(f"d is {d}; a triangular color code has an odd distance")
    check_length((3 * d * d + 1) // 4)
    # Of the points (i, j) of a triangular lattice, a third are the centres of the hexagons.
    side = 3 * (d - 1) // 2
    i, j = np.nonzero(np.tri(side + 1, dtype=bool)[::-1])
    is_centre = (i - j) % 3 == 1
    centres, (i, j) = np.stack([i, j], axis=1)[is_centre], (i[~is_centre], j[~is_centre])
    grid = np.full((side + 2, side + 2), -1)  # The index -1 reaches its empty last line.
    grid[i, j] = np.arange(len(i))
    around = centres[:, None] + _NEIGHBOURS
    faces, odd = grid[around[..., 0], around[..., 1]], ((i - j) % 3 // 2).astype(np.uint8)
    claims = [("exchange", grid[i, j], odd), *automorphism_claims([grid[j, side - i - j]])]
    checks = _checks(context, faces, 0 * odd), _checks(context, faces, odd)
    return CSSCode._of(context, *checks, "color code", claims)
