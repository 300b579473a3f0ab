"""GAP's Display of a matrix over a finite field or a ring of residues."""

import re
from functools import cache

from ..._arithmetic.scalars import Array, from_decimal, shown
from ..._errors import InputError
from ..._rings.catalogue import residue_ring
from .brackets import TITLE_LINES, read_brackets
from .calls import plain_entries, state_gap_field
from .cells import Line, refuse
from .rows import cells_to_array
from .source import Source, count_titles

_GENERATOR = re.compile(r"\s*z = (?P<name>Z\([\d^, ]+\))(?P<short>; z2 = z\^2, etc\.)?\s*")
_RESIDUES = re.compile(r"\s*(?:matrix over Integers mod (\d+):|ZmodnZ matrix:)\s*")
_MODULO = re.compile(r"\s*modulo (\d+)\s*")
_DOTTED = re.compile(r"(?:\s*+(?:\.|\d++)(?!\S))++\s*+")


def _heading(lines: list[Line]) -> int | None:
    top = enumerate(lines[:TITLE_LINES])
    return next((i for i, (_, x) in top if _GENERATOR.fullmatch(x) or _RESIDUES.fullmatch(x)), None)


def is_gap(lines: list[Line], body: list[Line], source: Source) -> bool:
    """By a heading, by wrapped lines, or by dots for zeros."""
    if _heading(lines) is not None:
        return True
    texts = [text.removesuffix("\\") for _, text in body]
    has_gaps = body[-1][0] - body[0][0] >= len(body)  # as between the blocks that pandas wraps
    is_wrapped = not has_gaps and any(text.endswith("\\") for _, text in body)
    has_dots = source.over and source.over.order and any("." in text for text in texts)
    return bool(is_wrapped or has_dots) and all(map(_DOTTED.fullmatch, texts))


def _joined(lines: list[Line]) -> list[Line]:
    """After a backslash a line goes on in the next, which is missing here if it was blank."""
    rows: list[Line] = []
    continues_at = 0
    for line, text in lines:
        first, before = rows.pop() if line == continues_at else (line, "")
        rows.append((first, before + text.removesuffix("\\")))
        continues_at = line + 1 if text.endswith("\\") else 0
    return rows


def _over_residues(lines: list[Line], source: Source) -> Array:
    (line, heading), *lines = lines
    m = re.findall(r"\d+", heading)
    if not m and lines and (closing := _MODULO.fullmatch(lines[-1][1])):
        m, lines = [closing[1]], lines[:-1]
    if not m or not lines:
        refuse(line, "the matrix or its modulus is missing; the text may be cut short")
    source.state(residue_ring(from_decimal(m[0])))
    return read_brackets(lines, source)


def read_gap(lines: list[Line], source: Source) -> Array:
    lines = _joined(lines)
    place = _heading(lines)
    start = count_titles(lines, source) if place is None else place
    source.skip(lines[:start])
    lines = lines[start:]
    generator = None if place is None else _GENERATOR.fullmatch(lines[0][1])
    if place is not None and generator is None:
        return _over_residues(lines, source)
    rows = [
        (line, ["0" if word == "." else word for word in text.split()])
        for line, text in lines[bool(generator) :]
    ]
    if not rows:
        raise InputError("it holds no matrix")
    if generator:
        power = r"z\^?(\d+)" if generator["short"] else r"z\^(\d+)"
        state_gap_field(generator["name"], lines[0][0], source)

        @cache
        def spelled(word: str) -> str:
            word = re.sub(rf"{power}|z", lambda z: f" {generator['name']}^{z[1] or 1}", word)
            return plain_entries(word, lines[0][0], source).replace(" ", "")

        rows = [(line, list(map(spelled, row))) for line, row in rows]
    elif source.over and source.over.order:
        p = source.over.characteristic
        for line, row in rows:
            if large := [word for word in row if word.isdecimal() and from_decimal(word) >= p]:
                refuse(
                    line, f"{shown(large[0])} is not how GAP shows an element of {source.over!r}"
                )
    return cells_to_array(rows, source)
