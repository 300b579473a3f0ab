"""AFF3CT's quasi-cyclic LDPC matrices: a table of shifts, which is lifted."""

import numpy as np

from ..._api.sparse_arguments import lifted
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError
from ..._rings.sparse import Sparse
from .cells import Line, check_sides, integers, refuse
from .source import Source, without_titles


def is_qc(lines: list[Line], body: list[Line], source: Source) -> bool:
    """Three sizes, above a table of that shape which is not three wide."""
    head = body[0][1].split()
    if len(head) != 3 or head[0] == "3" or not all(map(str.isdecimal, head)) or len(body) < 2:
        return False
    has_rows = head[1] in (str(len(body) - 1), str(len(body) - 2))
    return has_rows and str(len(body[1][1].split())) == head[0]


def read_qc(lines: list[Line], source: Source) -> Sparse:
    (line, header), *lines = without_titles(lines, source)
    what = "the columns and rows of the base matrix, and the size of a block"
    width, height, size = integers(line, header.split(), 3, what)
    if min(width, height, size) < 1:
        refuse(line, f"{what} must be 1 or more")
    check_sides(line, height * size, width * size)
    if not height <= len(lines) <= height + 1:
        refuse(line, f"this promises {shown(height)} rows of shifts, and {len(lines)} follow")
    rows = [integers(number, text.split(), width, f"{width} integers") for number, text in lines]
    for (number, _), row in zip(lines, rows[:height], strict=False):
        if min(row) < -1:
            refuse(number, "a shift is 0 or more, or -1 for a zero block")
    if rows[height:] and not {0, 1}.issuperset(rows[height]):
        refuse(lines[-1][0], f"after {height} rows only a puncturing pattern of 0 and 1 may follow")
    source.skip(lines[height:], "puncturing pattern")
    return lifted(
        np.array([[s % size if s > 0 else s for s in row] for row in rows[:height]]), size
    )


def check_no_base_matrix(values: Array, format: str) -> None:
    """For a table that is read over GF(2), where -1 would become 1."""
    if values.dtype.kind != "i" or values.min(initial=0) != -1:
        return
    share = np.count_nonzero(values == -1) / values.size
    if share > 0.5 or (share > 0.05 and values.size >= 24 and values.max() > 16):
        raise InputError(
            f"{share:.0%} of its entries are -1, so it is probably the base matrix of an LDPC "
            "code; read it over ZZ, and expand it with roth.coding.lift(base, size). To reduce it "
            f"modulo 2 as it stands, give format='{format}' (--format)"
        )
