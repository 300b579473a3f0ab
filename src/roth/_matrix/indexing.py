"""NumPy's indexing, on a ring's own storage."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._rings.base import Dense

_BASIC = (int, np.integer, slice)


class Selection(NamedTuple):
    """Where rows and columns cross; or if it is no grid, the entries (down[k], across[k])."""

    down: Sequence[int]
    across: Sequence[int]
    shape: tuple[int, ...]  # as NumPy would give it
    is_grid: bool = True

    @property
    def is_column(self) -> bool:
        """A vector that runs down the matrix."""
        return self.is_grid and len(self.shape) == 1 and len(self.down) != 1

    def taken_from(self, A: Dense) -> Dense:
        """A row, unless the shape has two axes."""
        if not self.is_grid:
            row = A.at(self.down, self.across)
            return row.reshaped(*self.shape) if len(self.shape) == 2 else row
        part = A[_as_index(self.down), _as_index(self.across)]
        return part.T if self.is_column else part

    def put_into(self, A: Dense, block: Dense) -> None:
        """The block is as `taken_from` gives it, or has sides of 1 that are repeated."""
        if self.is_grid:
            A.put(self.down, self.across, block.T if self.is_column else block)
            return
        if len(self.shape) == 2 and block.shape != (1, 1):
            whole = A.ring.zeros(*self.shape)
            whole.put(range(self.shape[0]), range(self.shape[1]), block)
            block = whole.reshaped(1, len(self.down))
        A.put_at(self.down, self.across, block)


def _as_index(places: Sequence[int]) -> slice | Sequence[int]:
    is_run = isinstance(places, range) and places.step == 1
    return slice(places[0], places[-1] + 1) if is_run and places else places


def _is_basic(part: Any) -> bool:
    return isinstance(part, _BASIC) and not isinstance(part, bool)


def _along(part: Any, size: int, axis: int) -> Sequence[int]:
    if isinstance(part, slice):
        return range(size)[part]
    if not _is_basic(part):
        return np.arange(size)[part].ravel().tolist()
    if not -size <= (place := operator.index(part)) < size:
        raise IndexError(f"index {place} is out of bounds for axis {axis} with size {size}")
    return range(place % size, place % size + 1)


def _grid(parts: tuple[Any, ...], shape: tuple[int, ...]) -> Selection | None:
    """The usual indices, which are found without listing every entry."""
    if len(shape) == 1 and len(parts) == 1 and parts[0] is None:
        return Selection(range(1), range(shape[0]), (1, shape[0]))
    if len(parts) > len(shape) or any(part is None or part is ... for part in parts):
        return None
    parts += (slice(None),) * (len(shape) - len(parts))
    lists = [np.asarray(part) for part in parts if not _is_basic(part)]
    if len(lists) == 2:  # as numpy.ix_ makes them
        first, second = lists
        if (
            first.shape[1:] != (1,)
            or second.shape[:-1] != (1,)
            or "b" in first.dtype.kind + second.dtype.kind
        ):
            return None
    elif any(part.ndim != 1 for part in lists):
        return None
    places = [_along(part, shape[axis], axis) for axis, part in enumerate(parts)]
    kept = (x for x, part in zip(places, parts, strict=True) if not isinstance(part, _BASIC[:2]))
    down, across = [range(1), *places][-2:]
    return Selection(down, across, tuple(map(len, kept)))


def select(index: Any, shape: tuple[int, ...]) -> Selection:
    """A vector is a row."""
    if (grid := _grid(index if type(index) is tuple else (index,), shape)) is not None:
        return grid
    height, width = (1, *shape)[-2:]
    rows = np.arange(height).reshape((-1, 1)[: len(shape)])
    down, across = (np.broadcast_to(x, shape)[index] for x in (rows, np.arange(width)))
    if down.ndim > 2:
        raise IndexError(f"the result would have shape {down.shape}; a Matrix has one axis or two")
    return Selection(down.ravel().tolist(), across.ravel().tolist(), down.shape, is_grid=False)


def check_fit(found: tuple[int, ...], wanted: tuple[int, ...]) -> None:
    """NumPy's rule for an assignment."""
    padded = (1,) * (len(found) - len(wanted)) + wanted
    if len(found) > 2 or any(
        a not in (1, b) for a, b in zip(found[::-1], padded[::-1], strict=False)
    ):
        raise InputError(f"the value has shape {found}; it must fit a part of shape {wanted}")
