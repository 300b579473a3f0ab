"""Rows of digits with nothing between them, such as 1011."""

import re

import numpy as np

from ..._arithmetic.scalars import Array
from .cells import Line, digit_values, refuse
from .source import Source


def read_digits(lines: list[Line], source: Source) -> Array:
    source.format = "digits"
    rows = [digit_values(*line) for line in lines]
    for (line, _), row in zip(lines, rows, strict=True):
        if len(row) != len(rows[0]):
            refuse(
                line,
                f"this row has {len(row)} digits, and line {lines[0][0]} has {len(rows[0])}; "
                "a spreadsheet may have dropped leading zeros",
            )
        if source.over and row.max(initial=0) >= (source.over.order or 10):
            refuse(line, f"the digit {row.max()} is no element of {source.over!r}")
    return np.array(rows)


def are_digit_rows(lines: list[Line], source: Source) -> bool:
    """Whether 1011 is four entries. Over GF(2) it is, unless other numbers stand beside it."""
    order = source.over.order if source.over else None
    if not order or order > 10:
        return False
    digits = re.compile(rf"[0-{order - 1}\s]*")
    sample = [text.split() for _, text in lines[:50]]
    words = [word for row in sample for word in row]
    if max(map(len, words)) == 1 or not all(digits.fullmatch(text) for _, text in lines):
        return False
    if any(word[0] == "0" and len(word) > 1 for word in words):
        return True
    single = all(len(row) == 1 for row in sample)
    if order == 2:
        return single or min(map(len, words)) >= 3
    if single and len(set(map(len, words))) == 1 and (len(lines) > 1 or len(words[0]) > 3):
        refuse(
            lines[0][0],
            f"{words[0][:20]} may be one integer or a row of digits; say which with "
            "format='text' or 'digits' (--format)",
        )
    return False
