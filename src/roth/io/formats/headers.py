"""What stands above and beside the entries of a table: titles, a header, an index."""

import re
from dataclasses import dataclass

from ..._arithmetic.scalars import Array
from .cells import MISSING, Line, is_number, refuse, split
from .source import Source
from .symbols import are_elements, symbol_of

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


def _is_title(words: list[str], width: int) -> bool:
    """Whether a line above the data is a title or a header, and not a damaged row."""
    words = [word for word in words if word]
    numbers = sum(is_number(word) or word.lower() in MISSING for word in words)
    if not numbers:
        return any(map(_is_label, words)) or bool(re.fullmatch(r"[-=_+*|:]{3,}", "".join(words)))
    return _is_label(words[0]) and (len(words) != width or 2 * numbers < width)


def _counts(words: list[str]) -> bool:
    return any(words == [str(first + i) for i in range(len(words))] for first in (0, 1))


@dataclass
class Margins:
    start: int  # the first line of entries
    names: int = 0  # how many cells of the header are filled; 0 for no header
    index: int = 0  # how many cells stand before the entries, in the last row
    is_printed: bool = False  # then a row may leave out the labels that it would repeat


def _ends(text: str) -> list[int]:
    return [word.end() for word in re.finditer(r"\S+", text)]


def printed_header(lines: list[Line], start: int) -> Margins | None:
    """A header whose names each end where their column does, with an index to the left of them."""
    ends, rest = _ends(lines[start][1]), lines[start + 1 :]
    # The names of the index have a line of their own.
    named = len(rest) > 1 and _ends(rest[0][1])[-1] < ends[0]
    rows = (_ends(text) for _, text in rest[named:])
    if all(len(row) > len(ends) and row[-len(ends) :] == ends for row in rows):
        return Margins(start + 1 + named, len(ends), len(_ends(rest[-1][1])) - len(ends), True)
    return None


def _indexed_header(
    lines: list[Line], start: int, delimiter: str, source: Source
) -> Margins | None:
    """pandas and R mark an index by a header with no cell, an empty one, or a name for it."""
    (line, text), words = lines[start], split(lines[start], delimiter)
    width, rest = len(split(lines[-1], delimiter)), lines[start + 1 :]
    firsts = [split(row, delimiter)[0] for row in rest]
    if len(words) == width and not are_elements(words, source.over):
        blank = next(i for i, word in enumerate([*words, "end"]) if word)
        names = words[max(blank, 1) :]
        if not names or not all(firsts) or not (all(map(_is_label, names)) or _counts(names)):
            return None
        known = words[0].lower() in _INDEX_NAMES
        numbered = _is_label(words[0]) and len(names) > 1 and names[0] == "0"
        if (
            blank
            or numbered
            or (known and (_counts(firsts) or _counts(names) or all(map(_is_label, firsts))))
        ):
            return Margins(start + 1, len(names), width - len(names))
        is_doubtful = known
    elif text[0] in ' \t"' and (all(map(_is_label, words)) or _counts(words)):
        if not delimiter and (margins := printed_header(lines, start)):
            return margins
        short = len(words) == width - 1
        marked = (
            text[0] == '"' or all(map(_is_label, firsts)) or (_counts(words) and _counts(firsts))
        )
        if short and marked and (len(rest) > 1 or _is_label(words[0]) or firsts[0].isdecimal()):
            return Margins(start + 1, len(words), 1)
        is_doubtful = short and (_counts(firsts) or (text[1:2] != " " and lines[-1][1][0] != " "))
    else:
        return None
    if is_doubtful and source.index is None:
        refuse(
            line,
            "the first column below may be data or an index; "
            "give index=True or False (--index, --no-index)",
        )
    return None


def _has_row_labels(lines: list[Line], delimiter: str, source: Source) -> bool:
    firsts = [split(line, delimiter)[0] for line in lines]
    return all(map(_is_label, firsts)) and not are_elements(firsts, source.over)


def find_margins(lines: list[Line], delimiter: str, source: Source) -> Margins:
    if re.fullmatch(r"\s*\(\d+, ?\d+\)\s+\S+\s*", lines[-1][1]):
        refuse(
            lines[-1][0], "this lists a sparse matrix without its shape; save it as Matrix Market"
        )
    last = split(lines[-1], delimiter)
    width, names = len(last), 0
    labelled = width > 1 and _is_label(last[0]) and len(lines) > 1
    for start, line in enumerate(lines):
        words = split(line, delimiter)
        is_row = len(words) == width and are_elements(words, source.over)
        if is_row and not (
            width == 1 and symbol_of(words[0]) == words[0] and start < len(lines) - 1
        ):
            break
        if (
            not names
            and start < len(lines) - 1
            and width > 1
            and (margins := _indexed_header(lines, start, delimiter, source))
        ):
            source.skip(lines[start : margins.start], "header")
            margins.index *= source.index is not False
            return margins
        if (labelled and len(words) == width and is_number(words[-1])) or not _is_title(
            words, width
        ):
            break
        if sum(map(bool, words)) == width > 1:
            names = width
        source.skip([line], "header" if source.header and start == 0 else "title")
    else:
        refuse(lines[-1][0], "there are no numbers, only text")
    if source.header and not names and not (width == 1 and start):
        source.skip(lines[start : start + 1], "header")
        start += 1
    labelled = labelled and start < len(lines) and _has_row_labels(lines[start:], delimiter, source)
    return Margins(start, names - labelled if names else 0, int(labelled or bool(source.index)))


def counts_from_zero(values: Array) -> bool:
    """Whether the first row may be pandas's numbering of the columns."""
    height, width = values.shape
    return height >= 2 and width >= 3 and values[0].tolist() == list(range(width))


def _is_numbering(values: Array, line: Line, source: Source, what: str, by_commas: bool) -> bool:
    """pandas writes commas or tabs, and never +0. A count that runs on in the next row is data."""
    height, width = values.shape
    if not counts_from_zero(values) or line[1].startswith("+0"):
        return False
    if height == width and (source.is_square or not by_commas):
        return False
    order = source.over.order if source.over else None
    outside = bool(order and order < width and 0 <= values[1:].min() <= values[1:].max() < order)
    if outside and by_commas and height != width:
        return True
    if outside or height == width + 1 or ((width > 4 or by_commas) and values[1, 0] != width):
        refuse(
            line[0],
            f"the first {'row' if what == 'header' else 'column'} is 0, 1, 2, ..., which may be "
            f"data or pandas's {what}; give {what}=True or False (--{what}, --no-{what})",
        )
    return False


def without_numbering(
    values: Array, line: Line, source: Source, margins: Margins, delimiter: str
) -> Array:
    """pandas numbers columns and rows 0, 1, 2, ..., which may as well be entries."""
    if source.shape == values.shape:
        return values
    if (
        not margins.names
        and source.header is None
        and _is_numbering(values, line, source, "header", bool(delimiter))
    ):
        source.skip([line], "header")
        values = values[1:]
    if (
        not margins.index
        and source.index is None
        and _is_numbering(values.T, line, source, "index", bool(delimiter))
    ):
        source.skipped_columns, values = 1, values[:, 1:]
    return values
