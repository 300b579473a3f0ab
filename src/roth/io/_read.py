"""Finds the format of a file, and reads its matrix."""

from __future__ import annotations

import os
import re
from typing import Any

import numpy as np

from .._api.arrays import exact_array
from .._api.context import Context, naming
from .._api.over import domain_of
from .._api.types import DomainLike, DTypeLike
from .._arithmetic.scalars import Array, from_decimal, shown
from .._errors import InputError
from ._files import Readable, decode, extension, file_name, read_bytes
from .formats.alist import looks_like_alist, read_alist
from .formats.brackets import START, read_brackets
from .formats.cells import Source, check_shape, content_lines, is_number, refuse
from .formats.digits import read_digits
from .formats.matrix_market import read_matrix_market
from .formats.meataxe import is_meataxe, read_meataxe
from .formats.npy import NPY_MARK, ZIP_MARK, read_npy, read_npz
from .formats.sms import SMS_HEADER, read_sms
from .formats.table import read_plain, read_table

FORMATS = ("text", "csv", "digits", "brackets", "mtx", "sms", "alist", "meataxe", "npy", "npz")
_LINE_READERS = {
    "digits": read_digits,
    "sms": read_sms,
    "alist": read_alist,
    "meataxe": read_meataxe,
}
_PROMPT = re.compile(
    r"^(?:%\d+ *=|Out\[\d+\](?://\w+)?[=:])", re.M
)  # these look like comments or rows
TITLE_LINES = 20  # that may stand above a bracketed matrix


def _bracketed(text: str, source: Source) -> Array | None:
    if not any(bracket in text for bracket in "[{("):
        return None
    kept = dict(content_lines(_PROMPT.sub("A =", text)))
    for number in list(kept)[:TITLE_LINES]:
        if START.match(kept[number]):
            body = "\n".join(
                kept.get(i, "") if i >= number else "" for i in range(1, max(kept) + 1)
            )
            start = START.search(body)
            assert start is not None
            return read_brackets(body, start, source)
        if any(map(is_number, re.split(r"[\s,;]+", kept[number].strip())[:1])):
            break
    return None


def _from_text(text: str, format: str | None, source: Source) -> Array:
    if format == "mtx" or (format is None and text.lstrip()[:14].lower() == "%%matrixmarket"):
        return read_matrix_market(text, source)
    if format in (None, "brackets") and (values := _bracketed(text, source)) is not None:
        return values
    lines = content_lines(text)
    if not lines:
        empty = re.fullmatch(r"# (\d+) x (\d+), no entries\s*", text, re.A)
        if not empty or 0 not in (shape := tuple(map(from_decimal, empty.groups()))):
            raise InputError("it holds no matrix; for a 0 x 0 one write []")
        check_shape(1, *shape)
        return np.zeros(shape, np.int64)
    if format == "brackets":
        refuse(lines[0][0], "no bracketed matrix starts here")
    if format is None:
        if SMS_HEADER.fullmatch(lines[0][1]):
            format = "sms"
        elif is_meataxe(lines, source):
            format = "meataxe"
        elif looks_like_alist(lines):
            format = "alist"
    if format in _LINE_READERS:
        return _LINE_READERS[format](lines, source)
    return read_table(lines, source, digits=format is None)


def _from_bytes(data: bytes, format: str | None, key: str | None, source: Source) -> Array:
    if format == "npy" or data.startswith(NPY_MARK):
        return read_npy(data)
    if format == "npz" or data.startswith(ZIP_MARK):
        arrays = read_npz(data, key)
        if len(arrays) != 1:
            raise InputError(
                f"it has the arrays {shown(list(arrays))}; choose one with key= (--key)"
            )
        return arrays.popitem()[1]
    return _from_text(decode(data), format, source)


def _from_plain_file(path: Any, source: Source) -> Array | None:
    if hasattr(path, "read") or path == "-" or not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        return read_plain(file, source)


def read_matrix(
    path: Readable,
    over: DomainLike | None = None,
    *,
    format: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    key: str | None = None,
    dtype: DTypeLike | None = None,
) -> Array:
    """Read a matrix from a file, in any of the formats on the page "Files". Nothing is evaluated.

    Args:
        path: A file name, an open file, or "-" for standard input. Gzip is undone.
        over: The domain. It may be left out if the file names one, as MeatAxe files do.
        format: "text", "csv", "digits", "brackets", "mtx", "sms", "alist", "meataxe", "npy" or
            "npz", where the content leaves it open.
        header: Whether a first row such as 0, 1, 2 is a header, where that is unclear.
        index: The same for the first column.
        key: Which array of a .npz file.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An array with two axes.

    Raises:
        InputError: If the file is damaged or ambiguous. The message names the line and the cause.
        LimitError: If it claims more than 2^29 entries.
        OSError: If the file cannot be read.

    Examples:
        >>> from io import StringIO
        >>> roth.io.read_matrix(StringIO("A = [1, -1; 0, 9]"), over=7).tolist()
        [[1, 6], [0, 2]]
    """
    name = file_name(path)
    if format is not None and format not in FORMATS:
        raise InputError(f"format is {shown(format)}; use one of {', '.join(FORMATS)}")
    source = Source(None if over is None else domain_of(over), header, index)
    with naming(name):
        format = format or {".alist": "alist"}.get(extension(name))
        values = None if format or header or index else _from_plain_file(path, source)
        if values is None:
            values = _from_bytes(read_bytes(path), format, key, source)
        if values.ndim != 2:
            raise InputError(f"its array has shape {values.shape}; a matrix has rows and columns")
        check_shape(1, *values.shape)
        values = exact_array(values)
        context = Context(over, dtype, **{"the file": sorted(source.carried, key=repr)})
        return context.out(context.ring.matrix(values))
