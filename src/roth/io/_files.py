"""Bytes and text from files, and to them."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from os import PathLike
from pathlib import Path
from typing import IO, Any, TypeAlias

from .._arithmetic.scalars import shown
from .._errors import InputError, InputTypeError, LimitError
from .._writing import writing

Readable: TypeAlias = str | PathLike[str] | IO[str] | IO[bytes]

MOST_BYTES = 2**31  # that a compressed file may expand to

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_MINUSES = "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"
_NARROW_SPACES = "\u00a0\u2007\u2009\u202f"
_PLAIN = str.maketrans(
    dict.fromkeys(_MINUSES, "-")
    | dict.fromkeys(_NARROW_SPACES + "\u2002\u2003\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f")
    | dict.fromkeys("\u2028\u0085", "\n")
    | dict.fromkeys("\u201c\u201d", '"')
    | {"\u2026": "...", "\uff0c": ","}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)


def file_name(path: Any) -> str:
    if hasattr(path, "read"):
        return str(getattr(path, "name", "the stream"))
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(f"path is {shown(path)}; give the name of a file")
    return "standard input" if path == "-" else os.fsdecode(path)


def extension(name: str) -> str:
    return Path(name.lower().removesuffix(".gz")).suffix


def read_limited(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    buffer = io.BytesIO()
    while block := stream.read(2**24):
        if buffer.write(block) and buffer.tell() > MOST_BYTES:
            raise LimitError("it expands past the limit of 2 GiB; decompress it first")
    return buffer.getvalue()


def read_bytes(path: Any) -> bytes:
    """The bytes of a file, an open stream, or standard input for "-". Gzip is undone."""
    if hasattr(path, "read") or path == "-":
        stream = sys.stdin if path == "-" else path
        data = getattr(stream, "buffer", stream).read()
        data = data.encode(errors="replace") if isinstance(data, str) else data
    else:
        data = Path(path).read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            return read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"its gzip data is damaged or cut short ({error})") from None
    return data


def decode(data: bytes) -> str:
    """Text with plain line ends, spaces and minus signs."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"its {encoding} text is damaged at byte {error.start}") from None
        text = data.decode("cp1252", "replace")  # code pages agree on all that a number needs
    if "\0" in text:
        raise InputError("it is not a text file; save the matrix as CSV, text or .npy")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        if found := re.search(rf"\d[{_NARROW_SPACES}]\d{{3}}\b", text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"line {line}: a no-break space between digits may part two entries or group "
                "thousands; use plain spaces between entries, and none in a number"
            )
        text = text.translate(_PLAIN)
    if "\x1b" in text or "`" in text:  # a terminal's colours, and Markdown's fences
        text = re.sub(r"\x1b\[[0-9;]*m|^```\w* *$", "", text, flags=re.M)
    return text.removesuffix("\x1a")


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    is_zipped = file_name(path).lower().endswith(".gz")
    with writing(path) as file:
        file.write(gzip.compress(data, 6, mtime=0) if is_zipped else data)
