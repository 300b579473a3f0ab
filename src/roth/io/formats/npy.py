"""NumPy's .npy and .npz, read without unpickling and without trusting a header's size."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.lib import format as npy

from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, RothError
from .._files import read_limited

NPY_MARK, ZIP_MARK = b"\x93NUMPY", b"PK\x03\x04"


def read_header(stream: io.BytesIO) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether the order is Fortran's, and the type."""
    try:
        with warnings.catch_warnings(action="ignore"):
            old = npy.read_magic(stream) == (1, 0)
            return (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    except (
        ValueError,
        SyntaxError,
        TypeError,
        IndexError,
        RecursionError,
        MemoryError,
        tokenize.TokenError,
    ) as error:
        raise InputError(f"its .npy header is damaged ({shown(str(error))})") from None


def read_npy(data: bytes) -> Array:
    stream = io.BytesIO(data)
    shape, fortran, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError(
            "it holds pickled objects, which are never loaded; save the matrix as text"
        )
    size = math.prod(shape) * dtype.itemsize
    if min(shape, default=0) < 0 or size != len(data) - stream.tell() or not dtype.itemsize:
        raise InputError(
            f"its header promises {shown(size)} bytes, and {len(data) - stream.tell()} follow"
        )
    try:
        values = np.frombuffer(data, dtype, offset=stream.tell())
        return values.reshape(shape, order="F" if fortran else "C")
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"its header has the impossible shape {shown(shape)}") from None


@contextmanager
def _archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not all(name.endswith(".npy") for name in archive.namelist()):
                raise InputError("it is a spreadsheet or a zip archive; save the matrix as CSV")
            yield archive
    except RothError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise InputError(f"its zip data is damaged or cut short ({error})") from None


def npz_names(data: bytes) -> list[str]:
    with _archive(data) as archive:
        return [name.removesuffix(".npy") for name in archive.namelist()]


def read_npz(data: bytes, only: str | None = None) -> dict[str, Array]:
    with _archive(data) as archive:
        chosen = npz_names(data) if only is None else [only]
        return {name: read_npy(read_limited(archive.open(name + ".npy"))) for name in chosen}
