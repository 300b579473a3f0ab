"""MATLAB's and Octave's display: a wide matrix in blocks of columns, and arrays over GF(2^m)."""

import re

import numpy as np

from ..._api.over import field_with_modulus
from ..._arithmetic.scalars import Array
from ..._errors import InputError
from .cells import Line, is_number, refuse
from .rows import lines_to_array
from .source import Source

_COLUMNS = re.compile(r"\s*Columns? (\d{1,18})(?: (?:through|and) (\d{1,18}))?:?\s*")
_FIELD = re.compile(
    r"\s*(?:\w+ = )?GF\(2(?:\^(\d{1,2}))?\) array\."
    r"(?: Primitive [Pp]olynomial = \S+ \((?:decimal )?(\d{1,18})(?: decimal)?\))?\s*"
)
_ELEMENTS = re.compile(r"\s*Array elements =\s*")


def is_matlab(lines: list[Line], body: list[Line], source: Source) -> bool:
    top = lines[: len(lines) - len(body)]
    if any(_FIELD.fullmatch(text) for _, text in top):
        return True
    # One heading alone is a column's name, since MATLAB prints none when one block is enough.
    return any(_COLUMNS.fullmatch(text) and re.search("through|and", text) for _, text in top) or (
        bool(top) and bool(_COLUMNS.fullmatch(top[-1][1])) and any("Column" in x for _, x in body)
    )


def read_matlab(lines: list[Line], source: Source) -> Array:
    blocks: list[tuple[int, int, int | None, list[Line]]] = []  # line, first and last column, rows
    for line, text in lines:
        if heading := _COLUMNS.fullmatch(text):
            blocks.append((line, int(heading[1]), int(heading[2] or heading[1]), []))
        elif blocks:
            blocks[-1][3].append((line, text))
        elif field := _FIELD.fullmatch(text):
            if field[1] and not field[2]:
                refuse(line, "the primitive polynomial is missing")
            source.state(field_with_modulus(2 ** int(field[1] or 1), field[2] and int(field[2])))
        elif is_number(text.split()[0]):
            blocks.append((line, 1, None, [(line, text)]))
        elif not _ELEMENTS.fullmatch(text):
            source.skip([(line, text)])
    parts: list[Array] = []
    for line, first, last, rows in blocks:
        if not rows or first != 1 + sum(part.shape[1] for part in parts):
            refuse(line, "some columns are missing here")
        parts.append(lines_to_array(rows, source))
        if len(parts[-1]) != len(parts[0]) or last not in (None, first + parts[-1].shape[1] - 1):
            refuse(line, "the entries below do not fit this heading, or the first block")
    if not parts:
        raise InputError("it holds no matrix")
    return np.hstack(parts)
