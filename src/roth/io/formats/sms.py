"""LinBox's SMS: a shape, entries with their positions, and a last line of zeros."""

import re

from ..._rings.sparse import Sparse
from .cells import Line, check_sides, integers, refuse
from .coordinates import entry_fields, listed_once, positions
from .source import Source, without_titles

SMS_HEADER = re.compile(r"\s*\d+\s+\d+\s+[MIRPmirp]\s*")


def is_sms(lines: list[Line], body: list[Line], source: Source) -> bool:
    """A label before the header makes no table of it."""
    top = lines[: len(lines) - len(body) + 1]
    return any(re.search(r"\d\s+\d+\s+[MIRPmirp]\s*$", text[-200:]) for _, text in top)


def read_sms(lines: list[Line], source: Source) -> Sparse:
    (line, header), *lines = without_titles(lines, source)
    if not SMS_HEADER.fullmatch(header):
        refuse(line, "expected rows, columns and the letter M")
    height, width = integers(line, header.split()[:2], 2, "rows and columns")
    check_sides(line, height, width)
    if not lines or lines[-1][1].split() != ["0", "0", "0"]:
        refuse(
            lines[-1][0] if lines else line,
            "the last line must be 0 0 0; the file may be cut short",
        )
    entries = entry_fields(lines[:-1], 3, source)
    return listed_once(
        lines, (height, width), *positions(lines, entries, height, width), entries[:, 2]
    )
