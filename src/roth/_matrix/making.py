"""Matrices that are made straight in a ring's storage."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._api.arrays import exact_array
from .._api.context import Context, naming
from .._api.polynomial_arguments import polynomial_context
from .._arithmetic.poly_text import MOST_DEGREE, check_degree
from .._arithmetic.scalars import Array, shown, whole_number
from .._errors import InputError, InputTypeError
from .._kernels.runtime.places import copy_packed
from .._polymat.interface import PolyMatrix
from .._polymat.poly_rings import PolyRing
from .._rings.base import Dense, Ring
from .._rings.catalogue import finite_field
from .._rings.sparse import check_empty
from .._rings.word_matrices import WordMatrix

LONGEST_SIDE = 2**40
BAND_ENTRIES = 2**20  # that are drawn at a time


def read_shape(shape: Any) -> tuple[int, ...]:
    sides = shape if isinstance(shape, tuple | list) else (shape,)
    if len(sides) not in (1, 2):
        raise InputError(f"shape is {shown(shape)}; give (rows, columns), or a vector's length")
    found = tuple(whole_number(side, "a side of the shape", 0, LONGEST_SIDE) for side in sides)
    with naming("the matrix"):
        check_empty(found)
    return found


def _is_big(bitorder: Any) -> bool:
    if not isinstance(bitorder, str) or bitorder not in ("big", "little"):
        raise InputError(f"bitorder is {shown(bitorder)}; use 'big' or 'little'")
    return bitorder == "big"


def _unpacked(ring: Ring, rows: Array, width: int, is_big: bool) -> Dense:
    A = ring.zeros(len(rows), width)
    assert isinstance(A, WordMatrix)
    copy_packed(A.data, np.ascontiguousarray(rows, np.uint8), is_big, False)
    return A


def from_bits(packed: Any, width: Any, bitorder: Any) -> tuple[Dense, bool]:
    """And whether it is a vector."""
    width, is_big = whole_number(width, "width", 0), _is_big(bitorder)
    with naming("packed"):
        is_raw = isinstance(packed, bytes | bytearray)
        values = np.frombuffer(packed, np.uint8) if is_raw else exact_array(packed)
    is_wide = values.dtype != np.uint8 and values.size
    if is_wide and (values.dtype == object or values.min() < 0 or values.max() > 255):
        raise InputError("packed has entries that are no bytes; use numpy.packbits")
    if values.ndim not in (1, 2) or values.shape[-1] != (size := -(-width // 8)):
        raise InputError(
            f"packed has shape {values.shape}; {width} columns take rows of {-(-width // 8)} "
            "bytes, as numpy.packbits(A, axis=1) makes them"
        )
    rows = values if values.ndim == 2 else values.reshape(1, size)
    return _unpacked(finite_field(2), rows, width, is_big), values.ndim == 1


def to_bits(A: Dense, bitorder: Any) -> Array:
    if A.ring.order != 2:
        raise InputError(f"to_bits is for GF(2), and the domain is {A.ring.name}; use to_numpy")
    assert isinstance(A, WordMatrix)
    packed = np.empty((A.shape[0], -(-A.shape[1] // 8)), np.uint8)
    copy_packed(A.data, packed, _is_big(bitorder), True)
    return packed


def _random_band(ring: Ring, rng: np.random.Generator, height: int, width: int) -> Dense:
    if ring.order == 2:
        return _unpacked(
            ring, rng.integers(0, 256, (height, -(-width // 8)), np.uint8), width, False
        )
    if ring.order and ring.order <= 2**64:
        narrow = np.min_scalar_type(ring.order - 1)
        return ring.matrix(rng.integers(0, ring.order, (height, width), narrow))
    return ring.random(rng, height, width)


def random_matrix(ring: Ring, height: int, width: int, seed: Any, degree: Any = 0) -> Dense:
    is_given = seed is None or isinstance(seed, np.random.Generator)
    rng = np.random.default_rng(seed if is_given else whole_number(seed, "seed", 0))
    length = whole_number(degree, "degree", 0, MOST_DEGREE) + 1
    if isinstance(ring, PolyRing):
        ring.check_shape(height, width)
        ring.check_coefficients(float(height) * width * length)
        rows = random_matrix(ring.field, height * width, length, rng)
        return ring.from_coefficient_rows(rows, (height, width))
    if length > 1:
        raise InputError(f"degree is for a ring of polynomials, and the domain is {ring.name}")
    A, step = ring.zeros(height, width), max(1, BAND_ENTRIES // max(1, width))
    for top in range(0, height if width else 0, step):
        A.paste(top, 0, _random_band(ring, rng, min(step, height - top), width))
    return A


def from_coefficients(stack: Any, over: Any) -> tuple[Dense, bool]:
    """And whether it is a vector."""
    ring = polynomial_context(over, stack=stack).ring
    assert isinstance(ring, PolyRing)
    context = Context(ring.field, stack=stack)
    values = context.array(stack, "stack")
    if values.ndim not in (2, 3):
        raise InputError(f"stack has shape {values.shape}; it must be (degree + 1, rows, columns)")
    check_degree(len(values) - 1)
    height, width = (1, *values.shape[1:])[-2:]
    ring.check_shape(height, width)
    rows = context.convert(values.reshape(len(values), height * width), "stack").T
    return ring.from_coefficient_rows(rows, (height, width)), values.ndim == 2


def polynomials_of(A: Dense, what: str) -> PolyMatrix:
    if not isinstance(A, PolyMatrix):
        raise InputError(f"{what} is for a matrix of polynomials, and the domain is {A.ring.name}")
    return A


def _is_gap(block: Any) -> bool:
    return block is None or (type(block) is int and block == 0)


def _sides(lines: Sequence[Sequence[Dense | None]], axis: int) -> list[int]:
    """The height of each row of blocks, or the width of each column."""
    sides, line, unit = [], ("row", "column")[axis], ("heights", "widths")[axis]
    for number, blocks in enumerate(lines):
        found = sorted({block.shape[axis] for block in blocks if block is not None})
        if not found:
            raise InputError(f"{line} {number} has only zero blocks, so its size is unknown")
        if len(found) > 1:
            raise InputError(
                f"the blocks of {line} {number} have the {unit} {found}; make them one"
            )
        sides += found
    return sides


def block_matrix(rows: Any, over: Any) -> Dense:
    if not (isinstance(rows, list | tuple) and all(isinstance(x, list | tuple) for x in rows)):
        raise InputTypeError(f"rows is {shown(rows)}; give lists of matrices, such as [[A, B]]")
    if not rows or not all(rows):
        raise InputError("rows is empty, or has an empty row; give at least one block in each")
    context = Context(over, rows=rows)
    ring, grid = context.ring, list[list[Dense | None]]()
    for i, row in enumerate(rows):
        named = ((x, f"rows[{i}][{j}]") for j, x in enumerate(row))
        grid.append([None if _is_gap(x) else context.matrix(x, name) for x, name in named])
    heights = _sides(grid, 0)
    if any(block is None for row in grid for block in row):
        if len(set(map(len, grid))) > 1:
            raise InputError("with zero blocks, every row must have equally many blocks")
        known = _sides(list(zip(*grid, strict=True)), 1)
        widths = [known] * len(grid)
    else:
        widths = [[block.shape[1] for block in row if block] for row in grid]
    if len(totals := sorted(set(map(sum, widths)))) > 1:
        raise InputError(f"the rows of blocks have the widths {totals}; make them one")
    A, top = ring.zeros(sum(heights), totals[0]), 0
    for row, height, spans in zip(grid, heights, widths, strict=True):
        for j, block in enumerate(row):
            if block is not None:
                A.paste(top, sum(spans[:j]), block)
        top += height
    return A
