"""What the formats share that state a shape, and then list entries with their positions."""

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._rings.sparse import Sparse
from .cells import Line, refuse
from .rows import lines_to_array
from .source import Source


def entry_fields(lines: list[Line], count: int, source: Source) -> Array:
    if lines and len(lines[0][1].split()) != count:
        refuse(lines[0][0], f"expected {count} numbers, and found {shown(lines[0][1].strip())}")
    return lines_to_array(lines, source) if lines else np.zeros((0, count), np.int64)


def refuse_first(lines: list[Line], wrong: Array, cause: str) -> None:
    if wrong.any():
        refuse(lines[int(np.argmax(wrong))][0], cause)


def positions(lines: list[Line], entries: Array, height: int, width: int) -> tuple[Array, Array]:
    i, j = entries[:, 0], entries[:, 1]
    outside = (i < 1) | (i > height) | (j < 1) | (j > width) | (i % 1 != 0) | (j % 1 != 0)
    refuse_first(
        lines, outside, f"this position is outside a {height} x {width} matrix, counting from 1"
    )
    return i.astype(np.int64) - 1, j.astype(np.int64) - 1


def listed_once(
    lines: list[Line], shape: tuple[int, int], i: Array, j: Array, values: Array
) -> Sparse:
    found = Sparse.summed(shape, i, j, values)
    if len(found.i) < len(i):
        repeated = np.ones(len(i), bool)
        repeated[np.unique(i * shape[1] + j, return_index=True)[1]] = False
        refuse_first(lines, repeated, "this position was given before; give each entry once")
    return found
