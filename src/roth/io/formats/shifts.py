"""The base matrix of a quasi-cyclic code, with a dash or a blank for each zero block."""

import re
from itertools import pairwise

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import InputError
from ..._rings.integers import INTEGERS
from .cells import Line, Rows, check_shape, integers, refuse, split
from .source import Source


def _aligned_cells(lines: list[Line]) -> Rows:
    """Blanks part the entries and may stand for some, so each goes by where it is printed."""
    words = [list(re.finditer(r"\S+", text)) for _, text in lines]
    for edge in (re.Match.end, re.Match.start):
        columns = sorted({edge(word) for row in words for word in row})
        spans = [[x.span() for row in words for x in row if edge(x) == at] for at in columns]
        if all(max(e for _, e in a) < min(s for s, _ in b) for a, b in pairwise(spans)):
            by_place = [{edge(word): word[0] for word in row} for row in words]
            return [
                (line, [row.get(at, "") for at in columns])
                for (line, _), row in zip(lines, by_place, strict=True)
            ]
    return [(line, text.split()) for line, text in lines]


def read_shifts(lines: list[Line], source: Source) -> Array:
    """A zero block becomes -1, as `roth.coding.lift` wants it."""
    if source.over and source.over.order:
        raise InputError("a table of shifts holds integers; read it over ZZ, and then lift it")
    source.state(INTEGERS)
    source.skip(lines[: bool(source.header)], "header")
    if not (lines := lines[bool(source.header) :]):
        raise InputError("it holds a header and no rows")
    delimiter = next((mark for mark in "\t;," if any(mark in text for _, text in lines)), "")
    rows = [(x[0], split(x, delimiter)) for x in lines] if delimiter else _aligned_cells(lines)
    width, shifts = len(rows[0][1]), []
    check_shape(rows[0][0], len(rows), width)
    for line, row in rows:
        if len(row) != width:
            refuse(line, f"this row has {len(row)} entries, and the first has {width}; align them")
        words = ["-1" if word in ("", "-", "--", ".") else word for word in row]
        shifts.append(integers(line, words, width, "shifts"))
        if not -1 <= min(shifts[-1]) <= max(shifts[-1]) < 2**63:
            refuse(line, "a shift is 0 or more; for a zero block write -1, a dash or nothing")
    return np.array(shifts, np.int64)
