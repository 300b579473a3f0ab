"""Matrices of algebraic numbers or of polynomials: rows of expressions, bare or in brackets.

Every line but a comment must belong to the matrix, so nothing is skipped unless `header` says so.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..._arithmetic.scalars import Array, object_array, shown
from ..._errors import InputError, RothError
from ..._numbers.expressions import read_number
from ..._polymat.poly_rings import PolyRing
from ..._rings.algebraic_rings import AlgebraicRing
from .cells import Line, Rows, number, refuse
from .source import Source

_SIGNS = r"sqrt\(|root\(|zeta\d|\^|\*\*|(?<![^\W\d])(?:[iIj]{})\b"
_OPENING = re.compile(r"\s*(?:\w+\s*:?=\s*)?(?:(?:\w+\.)?(?:[mM]atrix|array)\(\s*)?\[")
_ONE_ROW = re.compile(r"\s*\[[^\[\];]*\]\s*")
_ENDING = re.compile(r"(\s*,\s*dtype=[\w.]+)?\s*\)?\s*;?\s*")


def _ring(source: Source) -> AlgebraicRing | PolyRing | None:
    ring = source.over and source.over._ring
    return ring if isinstance(ring, AlgebraicRing | PolyRing) else None


def is_algebraic(lines: list[Line], body: list[Line], source: Source) -> bool:
    if not (ring := _ring(source)):
        return False
    if isinstance(ring, PolyRing):
        signs = re.compile(
            rf"(?<![^\W\d]){ring.variable}(?![^\W\d])(?!\s*:?=)|\^|\*\*|\b0[xob][0-9a-fA-F]"
        )
        return any(signs.search(text) for _, text in lines)
    signs = re.compile(_SIGNS.format(f"|{re.escape(ring.field.name or 'a')}" if ring.field else ""))
    return any(signs.search(text) for _, text in lines)


def _outside_brackets(text: str, marks: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth == 0 and character in marks:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def _cells(text: str) -> list[str]:
    if len(parts := _outside_brackets(text, ",;")) > 1:
        return [part.strip(" \t\n\"'") for part in parts]
    text = re.sub(r"\s+where a = ", "@", text)
    text = re.sub(r"\s+([-+*/^])\s+", r"\1", text)
    text = re.sub(r"(?<=[\d.])\s+(?=[-+]\d+\.\d*j)", "", text)  # NumPy pads inside an entry
    return [part.strip("\"'") for part in _outside_brackets(text, " \t\n") if part]


def _bracketed_rows(lines: list[Line], start: int) -> Rows:
    text = "\n".join(line for _, line in lines)
    end = text.rfind("]")
    if end < start or not _ENDING.fullmatch(text, end + 1):
        refuse(lines[-1][0], "the matrix does not end with its closing bracket")
    if "[" in (inner := text[start:end]):
        found, rest = (
            list(re.finditer(r"\[([^\[\]]*)\]", inner)),
            re.sub(r"\[[^\[\]]*\]", "", inner),
        )
    else:
        found, rest = list(re.finditer(r"([^;\n]*[^;\s][^;\n]*)", inner)), ""
    if rest.strip(", \t\n"):
        refuse(lines[0][0], f"{shown(rest.strip(', '))} stands outside the rows")
    return [(lines[text.count("\n", 0, start + row.start())][0], _cells(row[1])) for row in found]


def _polynomial(ring: PolyRing, cell: str, literal: Callable[[str], Any]) -> Any:
    """A decimal may have been rounded, so it is taken only as in any other file."""
    for word in re.findall(r"[0-9]*\.[0-9]*", cell):
        literal(word)
    return ring.read(cell)


def read_algebraic(lines: list[Line], source: Source) -> Array:
    if not (ring := _ring(source)):
        raise InputError(
            "this format needs a number field, QQbar or a ring of polynomials as the domain"
        )
    if source.header:
        source.skip(lines[:1], "header")
        lines = lines[1:]
    if not lines:
        raise InputError("it holds a header and no rows")
    if len(lines) > 1 and all(_ONE_ROW.fullmatch(text) for _, text in lines):  # as Sage prints
        lines = [(line, text.strip()[1:-1]) for line, text in lines]
    opening = _OPENING.match(lines[0][1])
    rows = _bracketed_rows(lines, opening.end()) if opening else [(n, _cells(x)) for n, x in lines]
    source.skipped_columns, entries = int(bool(source.index)), list[Any]()
    for line, row in rows:
        if len(row) != len(rows[0][1]):
            refuse(line, f"it has {len(row)} entries, and line {rows[0][0]} has {len(rows[0][1])}")
        literal = partial(number, line, decimals=source.decimals)
        for cell in row[source.skipped_columns :]:
            try:
                if isinstance(ring, PolyRing):
                    entries.append(_polynomial(ring, cell, literal))
                else:
                    entries.append(ring.scalar(read_number(cell, ring.field, literal)))  # type: ignore[arg-type]
            except RothError as error:
                cause = str(error).removeprefix(f"line {line}: ")
                raise type(error)(f"line {line}: {cause}") from None
    return object_array(entries, (len(rows), len(entries) // max(len(rows), 1)))
