"""Matrix Market, SMS and alist: formats that state a shape, and then list entries."""

import re

import numpy as np

from ..._api.domains import GF
from ..._arithmetic.scalars import shown
from ..._rings.matrix import Array
from .cells import Line, Source, check_shape, content_lines, integers, lines_to_array, refuse

SMS_HEADER = re.compile(r"\s*\d+\s+\d+\s+[MIRmir]\s*")


def _fields(lines: list[Line], count: int) -> Array:
    if lines and len(lines[0][1].split()) != count:
        refuse(lines[0][0], f"expected {count} numbers, and found {shown(lines[0][1].strip())}")
    return lines_to_array(lines) if lines else np.zeros((0, count), np.int64)


def _first(lines: list[Line], wrong: Array, cause: str) -> None:
    if wrong.any():
        refuse(lines[int(np.argmax(wrong))][0], cause)


def _places(lines: list[Line], entries: Array, height: int, width: int) -> tuple[Array, Array]:
    i, j = entries[:, 0], entries[:, 1]
    outside = (i < 1) | (i > height) | (j < 1) | (j > width) | (i % 1 != 0) | (j % 1 != 0)
    _first(lines, outside, f"this position is outside a {height} x {width} matrix, counting from 1")
    return i.astype(np.int64) - 1, j.astype(np.int64) - 1


def _scatter(lines: list[Line], shape: tuple[int, int], i: Array, j: Array, values: Array) -> Array:
    repeated = np.ones(len(i), bool)
    repeated[np.unique(i * shape[1] + j, return_index=True)[1]] = False
    _first(lines, repeated, "this position was given before; give each entry once")
    small = values.dtype != object and np.array_equal(values, values.astype(np.int8))
    A = np.zeros(shape, np.int8 if small else values.dtype)
    A[i, j] = values
    return A


def _negated(values: Array, source: Source) -> Array:
    if isinstance(source.over, GF) and source.over.degree > 1:
        return (-source.over._ring.matrix(values[None])).entries(object)[0]
    return -values.astype(object) if values.min(initial=0) == -(2**63) else -values


def read_matrix_market(text: str, source: Source) -> Array:
    banner = text.lstrip().split("\n", 1)[0].lower().split()
    if len(banner) != 5 or banner[:2] != ["%%matrixmarket", "matrix"]:
        refuse(1, "expected '%%MatrixMarket matrix', and then the format, field and symmetry")
    layout, kind, symmetry = banner[2:]
    for word, allowed in (
        (layout, ["array", "coordinate"]),
        (
            kind,
            ["integer", "unsigned-integer", "real", "double", "rational"]
            + ["pattern"] * (layout != "array"),
        ),
        (symmetry, ["general", "symmetric", "skew-symmetric", "hermitian"]),
    ):
        if word not in allowed:
            refuse(1, f"{shown(word)} cannot be read here; use one of {', '.join(allowed)}")
    (line, sizes), *lines = content_lines(text) or [(1, "")]
    what = "rows and columns" if layout == "array" else "rows, columns and the number of entries"
    height, width, *stated = integers(line, sizes.split(), 2 + (layout != "array"), what)
    check_shape(line, height, width)
    skew, general = symmetry == "skew-symmetric", symmetry == "general"
    if not general and height != width:
        refuse(line, f"a {symmetry} matrix must be square")
    count = (
        stated[0]
        if stated
        else height * width
        if general
        else height * (height + 1 - 2 * skew) // 2
    )
    if len(lines) != count:
        refuse(line, f"this promises {shown(count)} entries, and {len(lines)} follow")
    entries = _fields(lines, 1 if layout == "array" else 2 if kind == "pattern" else 3)
    values = np.ones(count, np.int64) if kind == "pattern" else entries[:, -1]
    if layout == "array" and general:
        return values.reshape(width, height).T
    i, j = (
        np.triu_indices(height, skew)[::-1]
        if layout == "array"
        else _places(lines, entries, height, width)
    )
    if not general:
        _first(
            lines, (i == j) & (values != 0) & skew, "a skew-symmetric matrix has a zero diagonal"
        )
        off = np.flatnonzero(i != j)
        mirrored = _negated(values[off], source) if skew else values[off]
        lines = lines + [lines[k] for k in off]
        i, j, values = np.append(i, j[off]), np.append(j, i[off]), np.append(values, mirrored)
    return _scatter(lines, (height, width), i, j, values)


def read_sms(lines: list[Line], source: Source) -> Array:
    (line, header), *lines = lines
    if not SMS_HEADER.fullmatch(header):
        refuse(line, "expected rows, columns and the letter M")
    height, width = integers(line, header.split()[:2], 2, "rows and columns")
    check_shape(line, height, width)
    if not lines or lines[-1][1].split() != ["0", "0", "0"]:
        refuse(
            lines[-1][0] if lines else line,
            "the last line must be 0 0 0; the file may be cut short",
        )
    entries = _fields(lines[:-1], 3)
    return _scatter(lines, (height, width), *_places(lines, entries, height, width), entries[:, 2])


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
