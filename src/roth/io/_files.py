"""Bytes from files, and to them."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from os import PathLike
from pathlib import Path
from typing import IO, Any, TypeAlias

from .._arithmetic.scalars import shown
from .._errors import InputError, InputTypeError, LimitError
from .._writing import check_no_state, writing

Readable: TypeAlias = str | PathLike[str] | IO[str] | IO[bytes]

MOST_BYTES = 2**31  # that a compressed file may expand to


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


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    is_zipped = file_name(path).lower().endswith(".gz")
    check_no_state(path)
    with writing(path) as file:
        file.write(gzip.compress(data, 6, mtime=0) if is_zipped else data)
