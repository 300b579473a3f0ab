"""Short text and LaTeX for results."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arithmetic.poly_text import format_polynomial
from .poly import Poly

LARGEST_SHOWN = 8


def listed(items: Sequence[str], separator: str = ", ", dots: str = "...") -> str:
    return separator.join(items if len(items) <= 6 else [*items[:4], dots, items[-1]])


def brief(f: Poly, latex: bool = False) -> str:
    return f._text(5, latex)


def power_text(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"x^{exponent}" if base == "x" else f"({base})^{exponent}"


def latex_text(text: str) -> str:
    """Text that may come from a file. Only letters, digits and plain punctuation are kept."""
    return r"\text{" + re.sub(r"[^A-Za-z0-9 .,:()+-]", "?", text) + "}"


def latex_matrix(values: Any) -> str:
    height, width = values.shape
    if max(height, width) > LARGEST_SHOWN or not values.size:
        return rf"\left[{height} \times {width}\right]"
    lines = (
        " & ".join(format_polynomial([x], most=1, latex=True) for x in line)
        for line in np.asarray(values).tolist()
    )
    return r"\begin{pmatrix}" + r" \\ ".join(lines) + r"\end{pmatrix}"
