"""MacKay's alist, for binary matrices."""

import numpy as np

from ..._arithmetic.scalars import Array, shown
from .cells import Line, check_shape, integers, refuse
from .source import Source, without_titles


def _alist_side(
    lines: list[Line], weights: list[int], size: int, last: int
) -> set[tuple[int, int]]:
    """Takes one side's lists off the end of `lines`. An empty list may have no line."""
    entries: set[tuple[int, int]] = set()
    for k, weight in enumerate(weights):
        if not weight and (not lines or lines[-1][1].strip("0 \t")):
            continue
        if not lines:
            refuse(last, "the lists end too early; the file may be cut short")
        line, text = lines.pop()
        found = [x for x in integers(line, text.split(), len(text.split()), "integers") if x]
        if not len(set(found)) == len(found) == weight or not all(0 < x <= size for x in found):
            refuse(line, f"expected {shown(weight)} different positions from 1 to {size}")
        entries.update((k, x - 1) for x in found)
    return entries


def read_alist(lines: list[Line], source: Source) -> Array:
    """MacKay's format: columns come first, and every entry is listed twice."""
    lines = without_titles(lines, source)
    if len(lines) < 4:
        refuse(lines[-1][0], "an alist starts with four lines of sizes and weights")
    (line, header), last = lines[0], lines[-1][0]
    if len(header.split()) == 3:
        refuse(line, "a non-binary alist may hold logarithms or elements; use Matrix Market")
    width, height = integers(line, header.split(), 2, "columns and rows")
    check_shape(line, height, width)
    weights = [
        integers(number, text.split(), size, f"{size} weights")
        for (number, text), size in zip(lines[2:4], (width, height), strict=True)
    ]
    rest = lines[:3:-1]
    by_columns = _alist_side(rest, weights[0], height, last)
    by_rows = _alist_side(rest, weights[1], width, last)
    if rest or by_rows != {(i, j) for j, i in by_columns}:
        refuse(
            rest[-1][0] if rest else last, "the lists of the rows do not match those of the columns"
        )
    A = np.zeros((height, width), np.uint8)
    for place in by_rows:
        A[place] = 1
    return A


def is_alist(lines: list[Line], body: list[Line], source: Source) -> bool:
    """Two sizes, two more numbers, and two lines of those lengths, which no table has."""
    head = [text.split() for _, text in body[:4]]
    lengths = [str(len(words)) for words in head]
    return len(head) == 4 and lengths[:2] == ["2", "2"] and lengths[2:] == head[0] != ["2", "2"]
