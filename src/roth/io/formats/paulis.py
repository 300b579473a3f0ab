"""Pauli strings, as a matrix of an X part and a Z part."""

import re

from ..._api.triples import Triples
from ...coding._pauli_strings import read_paulis, split_strings
from .cells import Line
from .source import Source

_PAULI_LINE = re.compile(r"\W*+i?\W*+[IXYZ_][IXYZ_\d\W]*+")
_WRAPPING = re.compile(r"(stim\.)?PauliString|[\"'()\[\]]")


def _bare(text: str) -> str:
    """Without the brackets and quotes of a printed list."""
    return _WRAPPING.sub(" ", text)


def is_paulis(lines: list[Line], body: list[Line], source: Source) -> bool:
    """By the last line, since a table's header may be X, Y, Z. Z(2) is GAP's."""
    last = _bare(lines[-1][1]).strip() or _bare(lines[-min(2, len(lines))][1])
    is_binary = source.over is None or source.over.order == 2
    is_gap = any("Z(" in text for _, text in lines[-2:])
    return is_binary and not is_gap and bool(_PAULI_LINE.fullmatch(last))


def read_pauli_lines(lines: list[Line], source: Source) -> Triples:
    found = [(f"line {line}", x) for line, text in lines for x in split_strings(_bare(text))]
    source.state_order(2)
    source.remark = "the X parts, and then the Z parts"
    return read_paulis([x for _, x in found], None, [name for name, _ in found])
