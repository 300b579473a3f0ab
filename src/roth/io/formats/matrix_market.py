"""Matrix Market."""

import numpy as np

from ..._api.finite_fields import GF
from ..._arithmetic.scalars import Array, shown
from .cells import Source, check_shape, content_lines, integers, refuse
from .entries import entry_fields, positions, refuse_first, scatter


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
    entries = entry_fields(lines, 1 if layout == "array" else 2 if kind == "pattern" else 3)
    values = np.ones(count, np.int64) if kind == "pattern" else entries[:, -1]
    if layout == "array" and general:
        return values.reshape(width, height).T
    i, j = (
        np.triu_indices(height, skew)[::-1]
        if layout == "array"
        else positions(lines, entries, height, width)
    )
    if not general:
        refuse_first(
            lines, (i == j) & (values != 0) & skew, "a skew-symmetric matrix has a zero diagonal"
        )
        off = np.flatnonzero(i != j)
        mirrored = _negated(values[off], source) if skew else values[off]
        lines = lines + [lines[k] for k in off]
        i, j, values = np.append(i, j[off]), np.append(j, i[off]), np.append(values, mirrored)
    return scatter(lines, (height, width), i, j, values)
