"""Tables of text: blanks or CSV, with whatever titles, headers and indices people leave in them."""

import re
from typing import IO

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import InputError
from .cells import (
    MISSING,
    Line,
    Source,
    cells_to_array,
    content_lines,
    is_number,
    refuse,
    scan,
    split,
)
from .digits import are_digit_rows, read_digits

BLOCK_BYTES = 2**18
NARROWEST_PLAIN = 5  # the headers of the other formats have up to four numbers

_FILLED = re.compile(r'[^\s,;|"]')
_INDEX_NAMES = {"", "unnamed: 0", "index", "idx", "id", "row"}


def _is_label(word: str) -> bool:
    """Text, and neither a missing nor a mistyped number."""
    starts_well = re.match(r"[^\W\d]|[(\[<$*=]", word) is not None
    return (
        starts_well
        and not is_number(word)
        and word.lower() not in MISSING
        and not re.fullmatch(r"[OolI][0-9Oo]*", word)
    )


def _delimiter(text: str) -> str:
    text = re.sub(r'"[^"]*"', "0", text)
    marked = next((mark for mark in ";|\t," if mark in text.strip(" ")), "")
    if marked == "\t" and re.search(r"[0-9] +[-0-9]|,\t", text):
        return "," if "," in text else ""
    if marked in (";", "|") and re.search(r"[0-9](, *| +)[-0-9]+(, *| +)|[0-9] +[-0-9]", text):
        return ""  # a mark inside rows that are parted some other way
    return marked


def _is_title(words: list[str], width: int) -> bool:
    """Whether a line above the data is a title or a header, and not a damaged row."""
    words = [word for word in words if word]
    numbers = sum(is_number(word) or word.lower() in MISSING for word in words)
    if not numbers:
        return any(map(_is_label, words)) or bool(re.fullmatch(r"[-=_+*|:]{3,}", "".join(words)))
    return _is_label(words[0]) and (len(words) != width or 2 * numbers < width)


def _counts(words: list[str]) -> bool:
    return any(words == [str(first + i) for i in range(len(words))] for first in (0, 1))


def _preamble(lines: list[Line], delimiter: str, source: Source) -> tuple[int, bool, bool]:
    """How many lines precede the data, whether one is a header, and whether rows are labelled."""
    last = split(lines[-1], delimiter)
    width, labelled = len(last), len(last) > 1 and _is_label(last[0]) and len(lines) > 1
    header = False
    for start, line in enumerate(lines):
        words = split(line, delimiter)
        if not header and start < len(lines) - 1 and width > 1:
            names = words[len(words) - width + 1 :] if len(words) in (width, width - 1) else []
            # pandas indents a header that has no cell for the index, and R quotes it.
            short = len(words) == width - 1 and line[1][0] in ' \t"'
            unnamed = short or (len(words) == width and words[0].lower() in _INDEX_NAMES)
            first = split(lines[start + 1], delimiter)[0]
            indexed = labelled or (first.isdecimal() and last[0].isdecimal() and first in "01")
            if names and unnamed and indexed and (all(map(_is_label, names)) or _counts(names)):
                counted = [split(x, delimiter)[0] for x in lines[start + 1 :]]
                if labelled or _counts(counted):
                    return start + 1, True, source.index is not False
        if labelled and len(words) == width and is_number(words[-1]):
            break
        if not _is_title(words, width):
            break
        header = header or sum(map(bool, words)) == width > 1
    else:
        refuse(lines[-1][0], "there are no numbers, only text")
    if labelled and not all(_is_label(split(line, delimiter)[0]) for line in lines[start:]):
        labelled = False  # a damaged row, which will be named
    return start, header, labelled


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


def _has_numbered_header(values: Array, line: int, source: Source, what: str) -> bool:
    """pandas numbers columns 0, 1, 2, ..., which may as well be a row of the matrix."""
    height, width = values.shape
    if height < 2 or width < 3 or height == width or values[0].tolist() != list(range(width)):
        return False
    order = source.over.order if source.over else None
    if order and order < width and 0 <= values[1:].min() <= values[1:].max() < order:
        return True
    if height == width + 1 or (width > 4 and values[1, 0] != width):
        refuse(
            line,
            f"the first {'row' if what == 'header' else 'column'} is 0, 1, 2, ..., which may be "
            f"data or pandas's {what}; give {what}=True or False (--{what}, --no-{what})",
        )
    return False


def _without_numbering(values: Array, line: int, source: Source, top: bool, left: bool) -> Array:
    if top and source.header is None:
        values = values[_has_numbered_header(values, line, source, "header") :]
    if left and source.index is None:
        values = values[:, _has_numbered_header(values.T, line, source, "index") :]
    return values


def _states_shape(lines: list[Line], delimiter: str) -> bool:
    """Whether the first line is "rows columns" of the lines below."""
    width = len(split(lines[-1], delimiter))
    stated = split(lines[0], delimiter)
    return len(lines) > 1 and width != 2 and stated == [str(len(lines) - 1), str(width)]


def read_table(lines: list[Line], source: Source, digits: bool = True) -> Array:
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1], re.I)
    lines = [line for line in lines[bool(stated) :] if _FILLED.search(line[1])]
    if not lines:
        raise InputError("it holds no matrix")
    delimiter = stated[1] if stated and stated[1] in ",;|\t" else _delimiter(lines[-1][1])
    if not delimiter and re.search(r"[;|]", lines[-1][1]):  # [I | P], or rows that end in ;
        lines = [(number, text.replace("|", " ").rstrip("; \t")) for number, text in lines]
        delimiter = _delimiter(lines[-1][1])
    start, header, labelled = _preamble(lines, delimiter, source)
    named = sum(map(bool, split(lines[start - 1], delimiter))) if header else 0
    lines = lines[start + bool(source.header and not header) :]
    if not lines:
        raise InputError("it holds a header and no rows")
    if _states_shape(lines, delimiter):
        lines = lines[1:]
    if digits and not delimiter and not labelled and are_digit_rows(lines, source):
        return read_digits(lines, source)
    skip = bool(labelled or source.index)
    values = scan(lines, delimiter)
    if values is None:
        rows = [(line[0], split(line, delimiter)[skip:]) for line in lines]
        for line, row in rows:
            if not any(row):
                refuse(line, "this row has no entries")
        _trim(rows, named - skip)
        values = cells_to_array(rows, spreadsheet=bool(delimiter))
    else:
        values = values[:, skip:]
    return (
        _without_numbering(values, lines[0][0], source, not header, not skip)
        if delimiter
        else values
    )


def read_plain(file: IO[bytes], source: Source) -> Array | None:
    """A wide table of plain integers, block by block; None at the first sign of anything else.

    This gives what `read_table` would, without holding a large text in memory three times.
    """
    blocks: list[Array] = []
    delimiter, first = "", 0
    while data := file.read(BLOCK_BYTES) + file.readline():
        if not data.isascii():
            return None
        text = data.decode()
        lines = content_lines(text.replace("\r\n", "\n") if "\r" in text else text)
        if lines and not blocks:
            delimiter, first = _delimiter(lines[0][1]), lines[0][0]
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
    return _without_numbering(values, first, source, True, True) if delimiter else values
