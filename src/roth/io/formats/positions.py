"""A matrix of zeros and ones, in which each row lists the columns of its ones."""

import re

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError
from ..._rings.sparse import Sparse
from .cells import Line, Rows, check_sides, integers, refuse
from .source import Source


def listed_rows(lines: list[Line]) -> Rows:
    """A row is a line, or an innermost pair of brackets. So [] is a row of zeros."""
    text = "\n".join(line for _, line in lines)
    if not re.search(r"[\[({]", text):
        return [(line, re.findall(r"[^\s,;]+", row)) for line, row in lines]
    inner = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
    if not re.fullmatch(
        r"\s*(\w+\s*:?=\s*)?([\s,;]*|[\[({][\s,]*[\])}][\s;]*)", inner.sub("", text)
    ):
        refuse(lines[0][0], "expected rows of positions in brackets, such as [[0, 2], [1]]")
    rows, at, breaks = [], 0, 0
    for row in inner.finditer(text):
        breaks, at = breaks + text.count("\n", at, row.start()), row.start()
        rows.append((lines[breaks][0], re.findall(r"[^\s,]+", row[1])))
    return rows


def read_positions(rows: Rows, source: Source) -> Sparse:
    source.format, first, lists = "positions", int(bool(source.one_based)), []
    for line, words in rows:
        lists.append(found := integers(line, words, len(words), "the numbers of columns"))
        if len(set(found)) < len(found) or min(found, default=first) < first:
            refuse(line, f"expected different positions, counted from {first}")
        check_sides(line, len(rows), max(found, default=0))
    j = np.array([x - first for found in lists for x in found], np.int64)
    least = len(rows), int(j.max(initial=-1)) + 1
    height, width = source.shape or least
    check_sides(1, height, width)
    if height != least[0] or width < least[1]:
        refuse(1, f"the shape {shown(source.shape)} does not fit the positions below it")
    if source.one_based is None and j.min(initial=1) > 0 and len(j):
        raise InputError(
            "no row has the position 0, so the positions may count from 1; give one_based=True or "
            "False (--one-based, --no-one-based)"
        )
    i = np.repeat(np.arange(height), list(map(len, lists)))
    return Sparse.summed((height, width), i, j, np.ones(len(j), np.uint8))


def looks_like_positions(values: Array, order: int) -> bool:
    """Whether a table that lies outside a small field has rows of different positions."""
    if values.dtype.kind not in "iu" or not values.size or values.min() < 0:
        return False
    ordered = np.sort(values, axis=1)
    return bool(values.max() >= order and (ordered[:, 1:] != ordered[:, :-1]).all())
