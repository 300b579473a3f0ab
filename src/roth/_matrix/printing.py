"""A matrix as text and as LaTeX. Of a large one, only the corners are converted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._arithmetic.poly_text import format_polynomial
from .._arithmetic.scalars import shown
from .._rings.base import Dense

LONGEST_WHOLE, EDGE = 24, 4  # a longer side shows only so many entries at each end


def is_shortened(A: Dense) -> bool:
    return max(A.shape) > LONGEST_WHOLE


def _cells(A: Dense, spell: Callable[[Any], str], dots: tuple[str, str, str]) -> list[list[str]]:
    """The dots are those that run across, down, and along the diagonal."""
    down, across = (
        [*range(EDGE), *range(size - EDGE, size)] if size > LONGEST_WHOLE else list(range(size))
        for size in A.shape
    )
    cells = [list(map(spell, line)) for line in A[down, across].entries(object).tolist()]
    is_wide = len(across) < A.shape[1]
    for line in cells if is_wide else ():
        line.insert(EDGE, dots[0])
    if len(down) < A.shape[0]:
        cells.insert(EDGE, [dots[1 + (is_wide and j == EDGE)] for j in range(len(cells[0]))])
    return cells


def text_lines(A: Dense, separator: str) -> list[str]:
    """Each in brackets, with the columns aligned."""
    cells = _cells(A, shown, ("...",) * 3)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if separator == " " and any(" " in text for line in cells for text in line):
        separator = "   "
    return ["[" + separator.join(map(str.rjust, line, widths)) + "]" for line in cells]


def latex(A: Dense) -> str:
    if 0 in A.shape:
        return rf"\left[{A.shape[0]} \times {A.shape[1]}\right]"
    dots = r"\cdots", r"\vdots", r"\ddots"
    cells = _cells(A, lambda x: format_polynomial([x], most=1, latex=True), dots)
    body = r" \\ ".join(map(" & ".join, cells))
    size = rf"_{{{A.shape[0]} \times {A.shape[1]}}}" * is_shortened(A)
    return rf"\left(\begin{{array}}{{{'r' * len(cells[0])}}}{body}\end{{array}}\right){size}"
