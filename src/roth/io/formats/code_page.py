"""A code as Magma prints it, and as Grassl's code tables do: its parameters, and then a matrix."""

import re
from math import isqrt

from ..._api.over import order_from_text
from ..._arithmetic.scalars import Array, shown
from .cells import Line, refuse
from .constructors import state_ring
from .rows import cells_to_array
from .source import Source
from .symbols import glued

_PARAMETERS = re.compile(
    r"\s*(?:\[\d+\]:\s*|Construction of an? (?:\w+ code )?)?"
    r"(?P<open>\[\[?|\() ?(?P<n>\d{1,9}), ?(?P<k>\d{1,40})(?P<rest>[^\[\]()]*)(?:\]\]?|\))"
    r"(?P<kind>[^\[\]]*?)\bover (?P<ring>(?:GF|IntegerRing)\([\d^]+\))[^\[\]]*"
)
_ROW = re.compile(r"\s*\[(?!\[)[^\[\],:]*(\]\s*)?")  # Magma wraps a long one


def _first_row(lines: list[Line]) -> int:
    return next((i for i, (_, text) in enumerate(lines) if _ROW.fullmatch(text)), len(lines))


def is_code_page(lines: list[Line], body: list[Line], source: Source) -> bool:
    if "over " not in source.text:
        return False
    top = lines[: _first_row(lines)]
    return len(top) < len(lines) and any(_PARAMETERS.fullmatch(text) for _, text in top)


def _rows(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The text in each pair of brackets, and the lines after the last."""
    rows: list[Line] = []
    is_open = False
    for place, (line, text) in enumerate(lines):
        if not is_open and not _ROW.fullmatch(text):
            return rows, lines[place:]
        first, before = rows.pop() if is_open else (line, "")
        rows.append((first, f"{before} {text}"))
        is_open = not text.rstrip().endswith("]")
    if is_open:
        refuse(lines[-1][0], "the ']' is missing; the text may be cut short")
    return rows, []


def read_code_page(lines: list[Line], source: Source) -> Array:
    """The tables list the steps of a construction, and the last is the code itself."""
    start = _first_row(lines)
    stated = [(line, x) for line, text in lines[:start] if (x := _PARAMETERS.fullmatch(text))]
    rows, rest = _rows(lines[start:])
    if not stated or not rows:
        refuse(lines[0][0], "expected a line such as '[7, 4] Linear Code over GF(2)', and a matrix")
    if further := [line for line, text in rest if _ROW.fullmatch(text)]:
        refuse(further[0], "another matrix follows here; save one code to a file")
    line, code = stated[-1]
    if "additive" in code["kind"].lower():
        refuse(line, "this code is only additive, so it is not the span of its rows")
    source.skip(lines[:start] + rest, "description")
    cells = [(n, glued(text.strip()[1:-1].replace("|", " ")).split()) for n, text in rows]
    n, k, ring = int(code["n"]), int(code["k"]), code["ring"]
    is_quantum, shape = code["open"] == "[[", (len(cells), len(cells[0][1]))
    if is_quantum and shape[1] == 2 * n:  # X and Z parts, over the field whose square is named
        if (q := isqrt(order := order_from_text(ring[3:-1]))) ** 2 != order:
            refuse(line, f"the field of a quantum code has a square order, and {ring} has not")
        ring = f"GF({q})"
    state_ring(ring, line, source)
    heading = lines[start - 1][1].lower()
    is_check = is_quantum or "check" in heading
    heights = [n - k] if is_check else [k] if "generator" in heading else [k, n - k]
    is_counted = code["open"] != "("  # else k is the number of words
    if shape[1] not in (n, n + n * is_quantum) or (is_counted and shape[0] not in heights):
        refuse(line, f"{shown(code[0].strip())} does not fit the {shape[0]} x {shape[1]} matrix")
    source.parameters = (n, k) if is_counted else None
    source.role = (
        "stabilizers" if is_quantum and shape[1] == 2 * n else "check" if is_check else None
    )
    source.head = heading
    return cells_to_array(cells, source)
