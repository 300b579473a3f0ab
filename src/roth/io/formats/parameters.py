"""A first line that gives the parameters of a code, such as 5,1,3 or [[5, 1, 3]]."""

import re

from ..._arithmetic.scalars import shown
from .alist import is_alist
from .cells import Line, refuse
from .paulis import is_paulis
from .qc import is_qc
from .source import Source
from .symbols import glued

_LETTERS = r"\s*\[*\s*n\W+k\W+d\s*\]*\s*"
_NUMBER = r"\s*(?:[nkd] ?= ?)?(\d{1,9})\s*"
_PARAMETERS = re.compile(
    rf"(?:{_LETTERS}[=:])?\s*(\[*){_NUMBER}[,; \t]{_NUMBER}[,; \t]{_NUMBER}(\]*)[,;\s]*", re.I
)


def without_parameters(lines: list[Line], source: Source) -> list[Line]:
    """It is taken for that only where it cannot be a row, whole or damaged."""
    start = int(bool(re.fullmatch(_LETTERS + "[,;]*", lines[0][1], re.I)) and len(lines) > 1)
    top, rest = lines[start][1], lines[start + 1 :]
    if not rest or not (found := _PARAMETERS.fullmatch(top)) or len(found[1]) != len(found[5]):
        return lines
    n, k, d = map(int, found.group(2, 3, 4))
    widths = {len(re.findall(r"[^\s,;\[\]]+", glued(text))) for _, text in rest[:50] + rest[-1:]}
    is_named = bool(start or "=" in top or ":" in top)
    is_marked = bool(found[1]) != ("[" in rest[0][1]) or ("," in top) != ("," in rest[0][1])
    is_outside = bool(source.over and 0 < (source.over.order or 0) <= n)
    is_no_row = len(widths) == 1 and widths.isdisjoint((0, 3)) and (is_marked or is_outside)
    if not (is_named or is_no_row or is_paulis(rest, rest, source)):
        return lines
    if k > n or d > n or is_alist(lines, lines, source) or is_qc(lines, lines, source):
        return lines
    source.skip(lines[: start + 1], "parameters")
    source.parameters = n, k
    return rest


def check_parameters(shape: tuple[int, ...], source: Source) -> None:
    for (line, text), taken_for in source.skipped[::-1]:
        if taken_for == "parameters" and source.parameters:
            n, k = source.parameters
            if shape[1] not in (n, 2 * n) or shape[0] < min(k, n - k):
                refuse(
                    line,
                    f"{shown(text.strip())} is no row of the {shape[0]} x {shape[1]} matrix below "
                    "it, and does not fit it as n, k, d",
                )
