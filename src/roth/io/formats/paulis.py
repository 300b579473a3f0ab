"""Pauli strings, as a matrix of an X part and a Z part."""

import re
from collections.abc import Sequence

from ..._arithmetic.scalars import shown
from ..._rings.sparse import Sparse
from ...coding._paulis.strings import is_numbered, is_pauli_string, read_paulis, split_strings
from .cells import Line, is_number, refuse
from .source import Source

_CAPITALS = re.compile(r"\W*+i?\W*+[IXYZ_][IXYZ_\d\W]*+")
_WRAPPING = re.compile(r"(stim\.)?PauliString|[\"'()\[\]]")
_SIGNS = {"": "", "+": "", "1": "", "+1": "", "1.0": "", "-": "-", "-1": "-", "-1.0": "-"}
_SIGN_HEADING = re.compile("sign|phase|coef|eigen", re.I)
_NO_GENERATOR = re.compile(r"logical|destab|observable|^L_?[XZ]|^[XZ]_?(L|bar)", re.I)


def _bare(text: str) -> str:
    """Without the brackets and quotes of a printed list."""
    return _WRAPPING.sub(" ", text)


def _is_filled(text: str) -> bool:
    return bool(_bare(text).strip(" ,;\t-=|"))


def _cells(text: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"[,;:=\t]", _bare(text))]


def is_paulis(lines: list[Line], body: list[Line], source: Source) -> bool:
    """By the last line, since a table's header may be X, Y, Z. Z(2) is GAP's."""
    last = next((_bare(text) for _, text in lines[:-4:-1] if _is_filled(text)), "").strip()
    if (source.over and source.over.order != 2) or any("Z(" in text for _, text in lines[-2:]):
        return False
    if not re.search("[IXYZ_]", last, re.I):
        return False
    cells = list(filter(None, _cells(last)))
    strings = list(filter(is_pauli_string, cells))
    letters = len(re.findall("[IXYZ_]", "".join(strings), re.I))
    numbers = list(filter(is_number, re.split(r"[\s,;:=|]+", last)))
    if numbers and (letters < 2 or len(numbers) > 2 or sum(x in "01" for x in numbers) > 1):
        return False  # the letters name a matrix or a row
    return bool(_CAPITALS.fullmatch(last)) or len(strings) == len(cells) or letters > 1


def _is_heading(text: str, below: str) -> bool:
    """Words or pandas's numbers, and not a Pauli string with a slip in it, nor a damaged row."""
    letters, cells = re.findall(r"[^\W\d]", _bare(text)), _cells(text)
    if any(len(cell) > 2 and is_pauli_string(cell) for cell in cells):
        return False
    name, next_name = (re.sub(r"\d+", "0", row[0]) for row in (cells, _cells(below)))
    is_row = "0" in name and name == next_name
    return not is_row and 2 * sum(x in "IXYZixyz_" for x in letters) < max(1, len(letters))


def _signs(column: Sequence[str], heading: str, line: int) -> list[str] | None:
    """None if the column has something else, such as names."""
    if _SIGNS.keys() >= set(column):
        return [_SIGNS[cell] for cell in column]
    if _SIGN_HEADING.search(heading) or any(re.fullmatch("-.*|[+]?1?[ij]", x) for x in column):
        refuse(line, "a column seems to hold signs, and each must then be +1 or -1")
    return None


def _from_table(lines: list[Line], headings: list[str], source: Source) -> list[Line] | None:
    """The strings of a table that has names, numbers or signs beside them; else None."""
    rows = [_cells(text) for _, text in lines]
    if len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return None
    columns = list(zip(*rows, strict=True))
    headings = ([""] * len(columns) + headings)[-len(columns) :]
    wanted = [j for j, column in enumerate(columns) if all(map(is_pauli_string, column))]
    wanted = wanted or [j for j, cell in enumerate(rows[-1]) if is_pauli_string(cell)]
    are_letters = all(len(cell) == 1 for j in wanted for cell in columns[j])
    if wanted == [0, 1] and not is_numbered(rows[0][1]) and is_numbered(rows[0][0]):
        wanted = [1]  # the others are names such as X1
    rest = [j for j in range(len(columns)) if j not in wanted and any(columns[j])]
    if not wanted or not (rest or any(headings)):
        return None
    if len(wanted) > 1 and not are_letters:
        refuse(lines[0][0], "it has several columns of Pauli strings; save one to a file")
    is_negative = [False] * len(rows)
    for j in rest:
        signs = _signs(columns[j], headings[j], lines[0][0])
        source.skipped_columns += signs is None
        for k, cell in enumerate(columns[j]):
            is_negative[k] ^= bool(signs and signs[k])
            if _NO_GENERATOR.search(cell):
                refuse(lines[k][0], f"{shown(cell)} is no generator; put # before this line")
    found = []
    for (line, _), row, negative in zip(lines, rows, is_negative, strict=True):
        text = "".join(row[j] for j in wanted)
        found.append((line, "-" * (negative != text.startswith("-")) + text.lstrip("+-")))
    return found


def from_strings(strings: list[str], names: list[str], n: int | None, source: Source) -> Sparse:
    source.state_order(2)
    source.format, source.remark = "paulis", "the X parts, and then the Z parts"
    source.role = "stabilizers"
    if any(map(is_numbered, strings)):
        source.obeyed.add("one_based")
    return read_paulis(strings, n, names, source.one_based)


def read_pauli_lines(lines: list[Line], source: Source) -> Sparse:
    """A title and a header may stand above them, of which the header has more cells."""
    lines, headings = [line for line in lines if _is_filled(line[1])] or lines, list[str]()
    while len(lines) > 1 and _is_heading(lines[0][1], lines[1][1]):
        if len(cells := _cells(lines[0][1])) <= sum(map(bool, headings)):
            break
        source.skip(lines[:1], "header")
        headings, lines = cells, lines[1:]
    found = _from_table(lines, headings, source) or [
        (line, string) for line, text in lines for string in split_strings(_bare(text))
    ]
    names, n = [f"line {line}" for line, _ in found], source.parameters and source.parameters[0]
    return from_strings([string for _, string in found], names, n, source)
