"""Matrices as Python, NumPy, galois, SymPy, Sage, GAP, PARI, MATLAB and Mathematica print them.

The text is matched against patterns, and never evaluated.
"""

import re

import numpy as np

from ..._api.over import order_from_text
from ..._arithmetic.scalars import Array, from_decimal, shown
from ..._errors import LimitError
from .calls import plain_entries
from .cells import Line, check_shape, is_number, refuse, scan
from .constructors import (
    RING,
    check_calls,
    lone_size_counts_columns,
    state_ring,
    without_definitions,
)
from .rows import cells_to_array
from .source import Source, has_open_bracket
from .symbols import glued

TITLE_LINES = 20  # that may stand above the matrix

_ARGUMENTS = rf"(?:(?P<ring>{RING})\s*+,\s*+)?(?P<sizes>(?:\d{{1,18}}\s*+,\s*+){{0,2}})"
_CALLS = r"(?P<calls>(?:[A-Za-z_][\w.]*+[(\[]\s*+){0,3})"
_OPENING = rf"{_CALLS}(?:(?<=[(\s]){_ARGUMENTS})?(?=[\[{{]|\(\s*+\()"
_VARIABLE = r"\w++(?:\.\w++|\[\d++\]|\(\d++\)|\{\d++\})*+"  # such as H, code.hx or gens[1]
_ASSIGNED = re.compile(rf"\s*+(?:(?P<variable>{_VARIABLE})[ \t]*+(?::?=|:)\s*+)?{_OPENING}")
# A label is words, and ends in neither a number nor an operator, which could act on the matrix.
_LABELLED = re.compile(
    rf"\s*+(?P<label>(?:[^\W\d]|>>>)[^\[\]{{}}\n]{{0,200}}?)(?<=[\w=:>])(?<![\s=]\d)(?<!\d\d)"
    rf"(?:\s++|(?<=[=:>])){_OPENING}"
)
_NESTED = re.compile(r"[\[{]\s*+[\[{]|\[[^\]]*;")
# A factor Mod(1, 7) or Z(7)^0 has become 1 by the time this is matched.
_END = re.compile(
    r"(?:\s*+,\s*+(?:dtype=[\w.']++|order=(?P<order>[\d^]++)|shape=\((?P<shape>\d++, ?\d++)\)))*+"
    r"(?P<closing>(?:\s*+[)\]])*+)(?:\s*+\*\s*+(?:1|z\^0|One\(GF\((?P<one>[\d^]++)\)\)))?[\s;]*+"
)
_CLOSING = {"[": "]", "{": "}", "(": ")"}


def _groups(text: str, line: int) -> tuple[list[Line], bool, int, int]:
    """The text of each innermost bracket, whether they are nested, and where and on which line
    the matrix ends."""
    groups: list[Line] = []
    expected: list[str] = []
    at, nested = 0, False
    for bracket in re.finditer(r"[\[\]{}()]", text):
        between, mark = text[at : bracket.start()], bracket[0]
        is_row = mark not in _CLOSING and text[at - 1 : at] in _CLOSING
        if mark not in _CLOSING and (not expected or expected.pop() != mark):
            if groups and not expected:
                break  # it closes a call around the matrix
            refuse(line + between.count("\n"), f"{mark!r} closes no bracket")
        if is_row:
            if nested and not expected:
                refuse(line, "a matrix cannot mix entries and rows")
            groups.append((line, between))
        elif junk := between.strip(", \t\n"):
            if not expected and mark in _CLOSING:
                break
            cause = (
                "stands for omitted rows; save the whole matrix"
                if "..." in junk
                else "is outside any row"
            )
            refuse(line + between[: between.index(junk)].count("\n"), f"{shown(junk)} {cause}")
        line, at = line + between.count("\n"), bracket.end()
        if mark in _CLOSING:
            expected.append(_CLOSING[mark])
            nested = nested or len(expected) == 2
            if len(expected) > 2:
                raise LimitError(
                    f"line {line}: brackets are nested more than 2 deep; a matrix has 2"
                )
        elif not expected and nested:
            return groups, True, at, line
    if expected:
        refuse(line, f"the {expected[-1]!r} is missing; the text may be cut short")
    return groups, False, at, line


def _matlab_rows(line: int, text: str) -> list[Line]:
    """In one pair of brackets, a semicolon or a line break ends a row."""
    rows: list[Line] = []
    pieces: list[str] = []
    for offset, physical in enumerate(text.split("\n")):
        continued = physical.rstrip().endswith(("...", ","))
        *complete, rest = physical.rstrip().removesuffix("...").split(";")
        for piece in complete if continued else [*complete, rest]:
            rows.append((line + offset, " ".join([*pieces, piece])))
            pieces = []
        pieces += [rest] * continued
    return [row for row in [*rows, (line, " ".join(pieces))] if row[1].strip()]


def _cells(text: str) -> list[str]:
    """MATLAB may mix blanks with commas, but beside commas a line break is a cut in an entry."""
    if "," not in text:
        return glued(text).split()
    parts = [part.strip() for part in text.strip().removesuffix(",").split(",")]
    parts = [re.sub(r"\s*([+*])\s+", r"\1", part) if "+" in part else part for part in parts]
    return [
        x for part in parts for x in (glued(part).split() if part and "\n" not in part else [part])
    ]


def matrix_start(lines: list[Line]) -> int | None:
    """The line that has this format's signature. Titles may have closed brackets of their own."""
    for place, (_, text) in enumerate(lines[:TITLE_LINES]):
        if re.search(r"[(\[{]", text) and (
            _ASSIGNED.match(text)
            or has_open_bracket(text)
            or _NESTED.search(text)
            or (place == len(lines) - 1 and _LABELLED.match(text))
        ):
            return place
        if is_number(re.split(r"[\s,;]+", text.strip(), maxsplit=1)[0]):
            break
    return None


def _reshaped(
    values: Array, sizes: list[int], is_flat: bool, counts_columns: bool | None, line: int
) -> Array:
    """By the sizes in a call such as matrix(QQ, 2, 2, [1, 2, 3, 4])."""
    if len(sizes) == 1:
        sizes = [sizes[0], values.size // max(sizes[0], 1)]
        if counts_columns is None and is_flat and sizes[0] != sizes[1]:
            refuse(line, "a lone size counts columns in Magma, and rows in Sage; give both sizes")
        if counts_columns or (counts_columns is None and values.shape[1] == sizes[0]):
            sizes.reverse()
    height, width = sizes
    check_shape(line, height, width)
    if values.shape != (height, width) and not (is_flat and values.size == height * width):
        refuse(line, f"this promises {height} x {width} entries, and others follow")
    return values.reshape(height, width)


def _chosen_statement(lines: list[Line], source: Source) -> list[Line]:
    """The titles and the wanted statement, in a script that assigns several matrices."""
    heads = ((place, _ASSIGNED.match(text)) for place, (_, text) in enumerate(lines) if "=" in text)
    starts = [(place, head["variable"]) for place, head in heads if head and head["variable"]]
    if len(starts) < 2:
        source.names = [name for _, name in starts]
        source.name = next(iter(source.names), None)
        return lines
    name = source.choose(name for _, name in starts)
    first = next(place for place, other in starts if other == name)
    end = next((place for place, _ in starts if place > first), len(lines))
    for line, text in lines[end:]:
        if re.search(rf"(?<![\w.]){re.escape(name)}(?!\w)", text):
            refuse(line, f"this uses {name} again, and may change it")
    return lines[: starts[0][0]] + lines[first:end]


def _entries(groups: list[Line], nested: bool, source: Source) -> Array:
    if not nested and len(groups) == 1:
        rows = _matlab_rows(*groups[0])
    else:  # Sage draws the lines of a block matrix, and SymPy leaves a blank row between two
        rows = [(n, row.replace("|", " ")) for n, row in groups]
        rows = [row for row in rows if not re.fullmatch(r"-[-+]+", row[1])]
        if (
            not nested
            and all(row.isspace() for _, row in rows[1::2])
            and rows
            and rows[0][1].strip()
        ):
            rows = rows[::2] if len(rows) % 2 else rows
    if not rows:
        return np.zeros((0, 0), np.int64)
    is_plain = rows[0][1].strip() and not source.has_residues
    values = (
        scan([(n, row.replace("\n", " ")) for n, row in rows], "," if "," in rows[0][1] else "")
        if is_plain
        else None
    )
    return (
        cells_to_array([(n, _cells(row)) for n, row in rows], source) if values is None else values
    )


def read_brackets(lines: list[Line], source: Source) -> Array:
    place = matrix_start(lines)
    if place is None:
        refuse(lines[0][0], "no bracketed matrix starts here")
    source.skip(without_definitions(lines[:place], source))
    lines = _chosen_statement(lines[place:], source)
    first, kept = lines[0][0], dict(lines)
    text = "\n".join(kept.get(number, "") for number in range(first, lines[-1][0] + 1))
    start = _ASSIGNED.match(text) or _LABELLED.match(text)
    if start is None:
        refuse(
            first,
            f"{shown(kept[first].strip())} has brackets, and what stands before them is no label",
        )
    check_calls(start["calls"], bool(start["ring"] or start["sizes"]), first, source)
    if label := start.groupdict().get("label"):
        source.skip([(first, label)])
    if start["ring"]:
        state_ring(start["ring"], first, source)
    first += text.count("\n", 0, start.end())
    body = plain_entries(text[start.end() :].replace("\\\n", ""), first, source)
    groups, nested, end, line = _groups(body, first)
    ending = _END.fullmatch(body, end)
    if ending is None:
        rest = body[end:].lstrip()
        refuse(
            line + body[end : -len(rest)].count("\n"), f"{shown(rest.strip())} follows the matrix"
        )
    needed = "".join(_CLOSING[mark] for mark in reversed(start["calls"]) if mark in _CLOSING)
    if "".join(ending["closing"].split()) != needed:
        refuse(line, "the brackets do not balance; a part of the text may be missing")
    if ending["order"]:
        source.state_order(order_from_text(ending["order"]))
    if ending["one"]:
        state_ring(f"GF({ending['one']})", line, source)
    values = _entries(groups, nested, source)
    sizes = re.findall(r"\d+", start["sizes"] or ending["shape"] or "")
    is_flat = not nested and len(values) <= 1
    if not sizes:
        return values
    counts_columns = lone_size_counts_columns(start[0], ";" in ending[0])
    return _reshaped(values, list(map(from_decimal, sizes)), is_flat, counts_columns, first)
