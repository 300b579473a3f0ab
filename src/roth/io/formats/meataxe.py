"""The text format of the MeatAxe, as GAP's AtlasRep package documents and writes it."""

import re

import numpy as np

from ..._api.finite_fields import GF
from ..._arithmetic.scalars import Array, from_decimal, shown
from .cells import Line, Source, check_shape, digit_values, integers, refuse

_HEADERS = [
    r"(?P<mode>1|2|3|4|5|6|8|12)\s+(?P<q>\d+)\s+(?P<rows>\d+)\s+(?P<cols>\d+)",
    r"matrix\s+field=(?P<q>\d+)\s+(?:rows|nor)=(?P<rows>\d+)\s+(?:cols|noc)=(?P<cols>\d+)",
    r"integer\s+matrix\s+(?:rows|nor)=(?P<rows>\d+)\s+(?:cols|noc)=(?P<cols>\d+)",
    r"permutation\s+degree=(?P<rows>\d+)",
]


def _header(text: str) -> tuple[int, int, int, int] | None:
    """The mode, the order, the rows and the columns."""
    found = next(
        filter(None, (re.fullmatch(header, text.strip(), re.A) for header in _HEADERS)), None
    )
    if found is None:
        return None
    given = {key: from_decimal(value) for key, value in found.groupdict().items()}
    implied = 12 if "cols" not in given else 8 if "q" not in given else 1 if given["q"] < 10 else 6
    return given.get("mode", implied), given.get("q", 0), given["rows"], given.get("cols", 1)


def is_meataxe(lines: list[Line], source: Source) -> bool:
    """A header of four integers counts only where the lines cannot be a table as well."""
    header = _header(lines[0][1])
    if header is None or not lines[0][1].strip()[0].isdigit():
        return header is not None
    mode, q, height, width = header
    if any(len(text.split()) != 4 for _, text in lines[1:]):
        return (
            mode in (8, 12)
            or source.over is None
            or q == source.over.order
            or len(lines[1][1].split()) == 1
        )
    if (
        mode in (1, 3, 4, 5, 6)
        and source.over
        and (q, height, width) == (source.over.order, len(lines) - 1, 4)
    ):
        refuse(
            lines[0][0],
            "this may be a row or a MeatAxe header; give format='text' or 'meataxe' (--format)",
        )
    return False


def read_meataxe(lines: list[Line], source: Source) -> Array:
    (line, text), *lines = lines
    header = _header(text)
    if header is None:
        refuse(line, f"{shown(text.strip())} is no MeatAxe header")
    mode, q, height, width = header
    if mode == 12:
        if width != 1:
            refuse(line, f"this holds {shown(width)} permutations; save one to a file")
        width = height
    check_shape(line, height, width)
    if mode not in (8, 12):
        source.carried.add(GF(q))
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
    A = np.zeros((height, width), np.uint8)
    A[np.arange(height), values.astype(int) - 1] = 1
    return A
