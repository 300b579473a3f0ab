"""Answers as short text."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from .._api.poly import Poly
from .._arithmetic.scalars import Array, Irrational, shown

LARGEST_SIDE = 16
MOST_LINES = 12
SEARCH_NOTE = (
    "The lower bound was not checked. It has a proof, which `roth verify` checks once saved."
)


def matrix_lines(
    title: str, values: Array, instead: str = "in full with --json or -o"
) -> list[str]:
    """Irrational entries are given approximately too."""
    lines = _table(title, values, instead, shown)
    if max(values.shape) <= LARGEST_SIDE and any(map(_is_irrational, values.flat)):
        lines += _table("  approximately", values, instead, approximately)
    return lines


def _is_irrational(x: Any) -> bool:
    return isinstance(x, Irrational) and x._rational() is None


def approximately(x: Any) -> str:
    try:
        z = complex(x)
    except OverflowError:
        return "huge"
    real, imaginary = f"{z.real:.6g}", f"{z.imag:+.6g}i"
    return real if not z.imag else real + imaginary if z.real else imaginary.lstrip("+")


def with_values(text: str, f: Poly) -> str:
    """Beside a polynomial with irrational coefficients, its root or those coefficients."""
    if not any(map(_is_irrational, f.coeffs)) or f.degree > MOST_LINES:
        return text
    if f.degree == 1:
        return f"{text}   (root ~ {approximately(-f.coeffs[0])})"
    return f"{text}   (coefficients ~ {', '.join(map(approximately, f.coeffs[::-1]))})"


def _table(title: str, values: Array, instead: str, spell: Callable[[Any], str]) -> list[str]:
    height, width = values.shape
    small = 0 < height <= LARGEST_SIDE and 0 < width <= LARGEST_SIDE
    cells = [[spell(x) for x in row] for row in values.tolist()] if small else []
    size = max((len(cell) for row in cells for cell in row), default=0)
    if not small or (size + 1) * width > 100 or any("..." in cell for row in cells for cell in row):
        return [f"{title}: {height} x {width}" + f", {instead}" * bool(values.size)]
    gap = "   " if any(" " in cell for row in cells for cell in row) else " "
    return [f"{title}:", *("  " + gap.join(cell.rjust(size) for cell in row) for row in cells)]


def list_lines(title: str, items: Sequence[str]) -> list[str]:
    """Repeats are counted, and a long list is cut."""
    runs = [(item, len(list(group))) for item, group in groupby(items)]
    lines = [f"  {item}" + f"   ({count} times)" * (count > 1) for item, count in runs]
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 2 : -1] = [f"  ... {len(lines) - MOST_LINES + 1} more"]
    return [f"{title} ({len(items)}):", *lines]
