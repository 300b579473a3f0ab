"""The text format of the MeatAxe, as GAP's AtlasRep package documents and writes it."""

import re

import numpy as np

from ..._arithmetic.scalars import Array, from_decimal, shown
from ..._rings.catalogue import finite_field
from ..._rings.sparse import Sparse
from .brackets import TITLE_LINES
from .cells import Line, check_shape, check_sides, digit_values, integers, refuse
from .source import Source, count_titles

_NUMBERED = re.compile(r"\s*(1|2|3|4|5|6|8|12)\s+(\d+)\s+(\d+)\s+(\d+)\s*", re.A)
_WORDED = re.compile(r"\s*(matrix|integer[- ]+matrix|permutation)((?:\s+\w+=\d+)+)\s*", re.A)
_FILE_INFO = re.compile(r'\s*MeatAxeFileInfo\s*:=\s*"([^"]*)"[\s;]*')  # so that GAP can read it
_SYNONYMS = {"nor": "rows", "noc": "cols", "deg": "degree"}


def _header(text: str) -> tuple[int, int, int, int] | None:
    """The mode, the order, the rows and the columns."""
    if quoted := _FILE_INFO.fullmatch(text):
        text = quoted[1]
    if numbered := _NUMBERED.fullmatch(text):
        mode, q, height, width = map(from_decimal, numbered.groups())
        return mode, q, height, width
    if not (worded := _WORDED.fullmatch(text)):
        return None
    pairs = [word.split("=") for word in worded[2].split()]
    given = {_SYNONYMS.get(key, key): from_decimal(value) for key, value in pairs}
    needed = {"matrix": {"field", "rows", "cols"}, "permutation": {"degree"}}
    if len(given) < len(pairs) or set(given) != needed.get(worded[1], {"rows", "cols"}):
        return None
    if "degree" in given:
        return 12, 0, given["degree"], 1
    q = given.get("field", 0)
    return 8 if "field" not in given else 1 if q < 10 else 6, q, given["rows"], given["cols"]


def _worded_place(lines: list[Line]) -> int | None:
    """The index of a line that has the words of a header, well formed or not."""
    words = re.compile(r"(integer[- ]+matrix|permutation)\s+\w+=\d|matrix\s.*\bfield=\d")
    return next(
        (i for i, (_, text) in enumerate(lines[:TITLE_LINES]) if words.search(text[:200])), None
    )


def is_meataxe(lines: list[Line], body: list[Line], source: Source) -> bool:
    """A header of four integers counts only where the lines cannot be a table as well."""
    if _worded_place(lines) is not None:
        return True
    header = _header(body[0][1])
    if header is None or source.shape:
        return False
    mode, q, height, width = header
    if any(len(text.split()) != 4 for _, text in body[1:]):
        return True
    if (
        mode in (1, 3, 4, 5, 6)
        and source.over
        and (q, height, width) == (source.over.order, len(body) - 1, 4)
    ):
        refuse(
            body[0][0],
            "this may be a row or a MeatAxe header; give format='text' or 'meataxe' (--format)",
        )
    return False


def read_meataxe(lines: list[Line], source: Source) -> Array | Sparse:
    place = _worded_place(lines)
    place = count_titles(lines, source) if place is None else place
    source.skip(lines[:place])
    (line, text), *lines = lines[place:]
    header = _header(text)
    if header is None:
        refuse(line, f"{shown(text.strip())} is no MeatAxe header")
    mode, q, height, width = header
    if mode == 12:
        if width != 1:
            refuse(line, f"this holds {shown(width)} permutations; save one to a file")
        width = height
    (check_sides if mode in (2, 12) else check_shape)(line, height, width)
    if mode not in (8, 12):
        source.state(finite_field(q))
    count, rows = height if mode in (2, 12) else height * width, [np.zeros(0, np.uint8)]
    low, high = (1, width) if mode in (2, 12) else (0, q - 1)
    for number, text in lines:
        words = text.split()
        row = (
            digit_values(number, text)
            if mode == 1
            else np.array(integers(number, words, len(words), "integers"), object)
        )
        if mode not in (5, 8) and not low <= row.min() <= row.max() <= high:
            refuse(number, f"an entry is outside the range from {low} to {shown(high)}")
        rows.append(row)
    values = np.concatenate(rows)
    if len(values) != count:
        refuse(line, f"this promises {count} entries, and {len(values)} follow")
    if mode not in (2, 12):
        return values.reshape(height, width)
    ones = np.ones(height, np.uint8)
    return Sparse.summed((height, width), np.arange(height), values.astype(int) - 1, ones)
