"""Matrices as Python, NumPy, galois, SymPy, Sage, GAP, PARI, MATLAB and Mathematica print them.

The text is matched against patterns, and never evaluated.
"""

import re

import numpy as np

from ..._api.domains import domain_for
from ..._api.finite_fields import GF
from ..._api.over import domain_of, ring_of
from ..._arithmetic.scalars import Array, from_decimal, shown
from ..._errors import LimitError
from ..._rings.catalogue import finite_field, residue_ring
from .cells import Line, Source, cells_to_array, check_shape, refuse, scan

_NAME = r"(?:\w++[ \t]*+(?::?=|:)\s*+)?"
_CALL = r"(?:[A-Za-z_][\w.]*+[(\[]\s*+(?:(?P<ring>QQ|ZZ|\w++\([\d^*]++\))\s*+,\s*+)?)?"
START = re.compile(rf"^[ \t]*+{_NAME}{_CALL}(?=[\[{{]|\(\s*+\()", re.M)
# A factor Mod(1, 7) or Z(7)^0 has become 1 by the time this is matched.
_END = re.compile(
    r"(?:\s*+,\s*+(?:dtype=[\w.']++|order=(?P<order>[\d^]++)|shape=\((?P<shape>\d++, ?\d++)\)))*+"
    r"\s*+[)\]]?(?:\s*+\*\s*+"
    r"(?:1|One\(GF\((?P<one>\d++)\)\)))?"
    r"[\s;]*+"
)
_ENTRY = re.compile(
    r"Fraction\((?P<top>-?\d++),\s*+(?P<bottom>\d++)\)|Mod\((?P<residue>-?\d++),\s*+(?P<m>\d++)\)"
    r"|np\.\w++\((?P<scalar>[^()]*+)\)"
    r"|(?P<zero>0\*)?Z\((?P<q>\d{1,20}(?:\^\d{1,3})?)\)(?:\^(?P<power>\d{1,40}))?",
    re.A,
)
_CLOSING = {"[": "]", "{": "}", "(": ")"}


def _gap_element(entry: re.Match[str], line: int, source: Source) -> str:
    """Z(q) generates the units of the subfield of order q, under Conway's modulus."""
    subfield = finite_field(ring_of(entry["q"]).order)
    over = source.over or domain_for(subfield)
    ring, units = over._ring, (subfield.order or 0) - 1
    if (
        not isinstance(over, GF)
        or ring.characteristic != subfield.characteristic
        or (ring.degree % subfield.degree or (subfield.degree > 1 and not ring.has_default_modulus))
    ):
        refuse(line, f"{entry[0]} is no element of {over!r}; use its field, with Conway's modulus")
    source.carried.add(over)
    if entry["zero"]:
        return "0"
    home = subfield if subfield.degree == 1 else over._ring
    exponent = int(entry["power"] or 1) % units * (((home.order or 0) - 1) // units)
    return str(home.encode(home.element(home.primitive_element) ** exponent))


def _plain_entries(text: str, line: int, source: Source) -> str:
    """Rewrites calls such as Fraction(1, 2), keeping the line breaks."""
    known: dict[str, str] = {}

    def plain(entry: re.Match[str]) -> str:
        if entry["q"]:
            if entry[0] not in known:
                known[entry[0]] = _gap_element(entry, line, source)
            return known[entry[0]]
        if entry["m"] and entry["m"] not in known:
            known[entry["m"]] = ""
            source.carried.add(domain_for(residue_ring(from_decimal(entry["m"]))))
        word = entry["residue"] or entry["scalar"] or f"{entry['top']}/{entry['bottom']}"
        return word + "\n" * entry[0].count("\n")

    return _ENTRY.sub(plain, text) if "(" in text else text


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
    parts = [part.split() or [""] for part in text.strip().removesuffix(",").split(",")]
    return [word for part in parts for word in part] if text.strip() else []


def read_brackets(text: str, start: re.Match[str], source: Source) -> Array:
    first = text.count("\n", 0, start.end()) + 1
    body = _plain_entries(text[start.end() :].replace("\\\n", ""), first, source)
    groups, nested, end, line = _groups(body, first)
    ending = _END.fullmatch(body, end)
    if ending is None:
        rest = body[end:].lstrip()
        refuse(
            line + body[end : -len(rest)].count("\n"), f"{shown(rest.strip())} follows the matrix"
        )
    for name in (start["ring"], ending["order"], ending["one"]):
        source.carried.update([domain_of(name)] if name else [])
    if not nested and len(groups) == 1:
        rows = _matlab_rows(*groups[0])
    else:  # Sage draws the lines of a block matrix
        rows = [(n, row.replace("\n", " ").replace("|", " ")) for n, row in groups]
        rows = [row for row in rows if not re.fullmatch(r"-[-+]+", row[1])]
    if not rows:
        shape = [from_decimal(size.strip()) for size in (ending["shape"] or "0,0").split(",")]
        check_shape(line, *shape)
        return np.zeros(shape if 0 in shape else (0, 0), np.int64)
    values = scan(rows, "," if "," in rows[0][1] else "") if rows[0][1].strip() else None
    return cells_to_array([(n, _cells(row)) for n, row in rows]) if values is None else values
