"""Tables of text: blanks or CSV, with whatever titles, headers and indices people leave in them."""

import re
from itertools import pairwise
from typing import IO

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import InputError
from .cells import STATED_SHAPE, Line, Rows, content_lines, refuse, scan, split
from .digits import are_digit_rows, read_digits
from .headers import Margins, find_margins, printed_header, without_numbering
from .rows import cells_to_array
from .source import HEAD_LENGTH, Source
from .symbols import glued

BLOCK_BYTES = 2**18
NARROWEST_PLAIN = 5  # the headers of the other formats have up to four numbers

_FILLED = re.compile(r'[^\s,;|"]')


def _delimiter(text: str) -> str:
    text = re.sub(r'"[^"]*"', "0", text)
    marked = next((mark for mark in ";|\t," if mark in text.strip(" ")), "")
    if marked == "\t" and re.search(r"[0-9] +[-0-9]|,\t", text):
        return "," if "," in text else ""
    if marked in (";", "|") and re.search(r"[0-9](, *| +)[-0-9]+(, *| +)|[0-9] +[-0-9]", text):
        return ""  # a mark inside rows that are parted some other way
    return marked


def _trim(rows: list[tuple[int, list[str]]], named: int) -> None:
    """Drops the empty columns that a spreadsheet leaves at either side.

    They stay, to be refused, if a header names them or if the matrix is square only with them.
    """
    indent = min(next(j for j, word in enumerate(row) if word) for _, row in rows)
    spare = min(next(j for j, word in enumerate(reversed(row)) if word) for _, row in rows)
    width = len(rows[0][1])
    if width != len(rows) and width - indent - spare >= named:
        for _, row in rows:
            row[:] = row[indent : len(row) - spare]


def _states_shape(lines: list[Line], delimiter: str) -> bool:
    """Whether the first line is "rows columns" of the lines below."""
    width = len(split(lines[-1], delimiter))
    stated = split(lines[0], delimiter)
    return len(lines) > 1 and width != 2 and stated == [str(len(lines) - 1), str(width)]


def _wrapped_blocks(lines: list[Line]) -> list[list[Line]]:
    """pandas prints a wide frame in blocks, and ends every header but the last with a backslash."""
    marked = [place for place, (_, text) in enumerate(lines) if text.endswith("  \\")]
    if not marked or (len(lines) - marked[0]) % (len(marked) + 1):
        return [lines]
    size, plain = (
        (len(lines) - marked[0]) // (len(marked) + 1),
        [(n, x.removesuffix("\\")) for n, x in lines],
    )
    starts = list(range(marked[0], len(lines), size))
    if starts[:-1] != marked:
        return [lines]
    return [plain[first:end] for first, end in pairwise([0, *starts[1:], len(lines)])]


def _cell_rows(lines: list[Line], delimiter: str, margins: Margins, source: Source) -> Rows:
    rows = [(line, split((line, text), delimiter)) for line, text in lines]
    cut = -margins.names if margins.index and margins.is_printed else margins.index
    rows = [(line, row[cut:]) for line, row in rows]
    for line, row in rows:
        if not any(row):
            refuse(line, "this row has no entries")
    _trim(rows, margins.names)
    return rows


def _read_blocks(blocks: list[list[Line]], source: Source) -> Array:
    source.format, parts = "text", list[Array]()
    for block in blocks:
        start = len(block) - len(blocks[-1])
        if not (margins := printed_header(block, start)):
            refuse(block[start][0], "this is no header of the columns below it")
        source.skipped_columns = margins.index
        source.skip(block[:start])
        source.skip(block[start : margins.start], "header")
        parts.append(
            cells_to_array(_cell_rows(block[margins.start :], "", margins, source), source)
        )
    if len({len(part) for part in parts}) > 1:
        refuse(blocks[0][0][0], "the blocks of columns differ in height")
    return np.hstack(parts)


def read_table(lines: list[Line], source: Source, digits: bool = False) -> Array:
    """With `digits`, rows such as 1011 are looked for too."""
    if len(blocks := _wrapped_blocks(lines)) > 1:
        return _read_blocks(blocks, source)
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1], re.I)
    lines = [line for line in lines[bool(stated) :] if _FILLED.search(line[1])]
    if not lines:
        raise InputError("it holds no matrix")
    delimiter = stated[1] if stated and stated[1] in ",;|\t" else _delimiter(lines[-1][1])
    if lines[0][1][0] == "\t" != lines[-1][1][0] and lines[0][1].count("\t") == lines[-1][1].count(
        "\t"
    ):
        delimiter = "\t"  # pandas's, whose index may have blanks in it
    if not delimiter and re.search(r"[;|]", lines[-1][1]):  # [I | P], or rows that end in ;
        lines = [(number, text.replace("|", " ").rstrip("; \t")) for number, text in lines]
        delimiter = _delimiter(lines[-1][1])
    source.format = "csv" if delimiter else "text"
    if not delimiter and any(" + " in text for _, text in lines):
        lines = [(number, glued(text)) for number, text in lines]
    margins = find_margins(lines, delimiter, source)
    lines, source.skipped_columns = lines[margins.start :], margins.index
    if not lines:
        raise InputError("it holds a header and no rows")
    if _states_shape(lines, delimiter):
        source.skip(lines[:1], "shape")
        lines, source.shape = lines[1:], (len(lines) - 1, len(split(lines[-1], delimiter)))
    if digits and not delimiter and not margins.index and are_digit_rows(lines, source):
        source.obeyed |= {"header", "index"}
        return read_digits(lines, source)
    values = scan(lines, delimiter)
    if values is None:
        values = cells_to_array(
            _cell_rows(lines, delimiter, margins, source), source, bool(delimiter)
        )
    else:
        values = values[:, margins.index :]
    return without_numbering(values, lines[0], source, margins, delimiter)


def read_plain(file: IO[bytes], source: Source) -> Array | None:
    """A wide table of plain integers, block by block; None at the first sign of anything else.

    This gives what `read_table` would, without holding a large text in memory three times.
    """
    blocks: list[Array] = []
    delimiter, first = "", (0, "")
    while data := file.read(BLOCK_BYTES) + file.readline():
        if not data.isascii():
            return None
        text = data.decode()
        if "%" in text or "# type: " in text or STATED_SHAPE.match(text):
            return None  # these may mean something
        lines = content_lines(text.replace("\r\n", "\n") if "\r" in text else text)
        if lines and not blocks:
            delimiter, first, source.head = _delimiter(lines[0][1]), lines[0], text[:HEAD_LENGTH]
            if not delimiter and are_digit_rows(lines, source):
                return None
        if lines:
            values = scan(lines, delimiter)
            if values is None or values.shape[1] < NARROWEST_PLAIN:
                return None
            blocks.append(
                values.astype(np.min_scalar_type(min(values.min(), -values.max() - 1, -1)))
            )
    if not blocks or len({block.shape[1] for block in blocks}) > 1:
        return None
    values = np.concatenate(blocks)
    source.format = "csv" if delimiter else "text"
    return without_numbering(values, first, source, Margins(0), delimiter)
