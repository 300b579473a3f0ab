"""MATLAB's binary .mat files, up to version 7. SciPy reads them."""

import io
import struct
import warnings
import zlib
from inspect import signature
from typing import Any

import numpy as np

from ..._api.arrays import sparse_numbers
from ..._api.sparse_arguments import is_sparse
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, LimitError, RothError
from ..._rings.sparse import Sparse
from .._files import MOST_BYTES
from .cells import check_shape, check_sides
from .source import Source

HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_CLASSES = {"double", "single", "logical", "sparse"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def is_mat_file(data: bytes) -> bool:
    return data.startswith(b"MATLAB ") and data[126:HEADER_BYTES] in (b"IM", b"MI")


def _elements(data: memoryview, order: str, is_padded: bool) -> list[tuple[int, memoryview]]:
    """The type and the content of each."""
    found, at = [], 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        is_small = kind >> 16  # then its size shares four bytes with its type
        start, size = (at + 4, kind >> 16) if is_small else (at + 8, size)
        if start + size > len(data):
            raise ValueError("an element is cut short")
        found.append((kind & 0xFFFF, data[start : start + size]))
        at = at + 8 if is_small else start + size + (-size % 8 if is_padded else 0)
    return found


def _check_layout(data: bytes, place: int) -> None:
    """Checks one variable. SciPy trusts its types and column starts, and crashes on bad ones."""
    order = "<" if data[126:HEADER_BYTES] == b"IM" else ">"
    kind, content = _elements(memoryview(data)[HEADER_BYTES:], order, False)[place]
    if kind == _COMPRESSED:
        stream = zlib.decompressobj()
        expanded = stream.decompress(content, MOST_BYTES)
        if stream.unconsumed_tail:
            raise LimitError("it expands past the limit of 2 GiB")
        kind, content = _elements(memoryview(expanded), order, True)[0]
    (_, flags), _, _, *parts = _elements(content, order, True)
    (word,) = struct.unpack_from(order + "I", flags)
    count = (3 if word & 0xFF == 5 else 1) + bool(word & 0x800)  # sparse, and complex
    is_numeric = kind == _MATRIX and 5 <= word & 0xFF <= 15 and len(flags) == 8
    if is_numeric and word & 0x200 and count == 1 and len(parts) == 3:  # SciPy would misread it
        raise InputError("Octave saves a sparse logical matrix wrongly; save double(H), or as text")
    if not is_numeric or len(parts) != count or any(kind not in _NUMBERS for kind, _ in parts):
        raise ValueError("a variable has parts of unknown types")
    if word & 0xFF == 5:
        rows, starts = (np.frombuffer(part, order + _NUMBERS[kind]) for kind, part in parts[:2])
        if not (starts[0] == 0 and (starts[:-1] <= starts[1:]).all() and starts[-1] <= len(rows)):
            raise ValueError("the columns of a sparse matrix overlap")


def _load(data: bytes, source: Source, scipy_io: Any) -> Any:
    variables = scipy_io.whosmat(io.BytesIO(data))
    name = source.choose(name for name, _, _ in variables)
    _, shape, kind = variables[place := source.names.index(name)]
    if kind not in _CLASSES or len(shape) != 2:
        raise InputError(f"{name} is of class {kind} and shape {shape}; save a numeric matrix")
    (check_sides if kind in ("sparse", "logical") else check_shape)(1, *shape)
    if is_mat_file(data):
        _check_layout(data, place)
    # Either sparse class will do, but a SciPy that offers the choice warns unless it is made.
    choice = {"spmatrix": False} if "spmatrix" in signature(scipy_io.loadmat).parameters else {}
    value = scipy_io.loadmat(io.BytesIO(data), variable_names=[name], **choice)[name]
    if hasattr(value, "check_format"):
        value.check_format(True)
    return value


def read_mat_file(data: bytes, source: Source) -> Array | Sparse:
    if data.startswith((b"MATLAB 7.3", b"Octave-1-")):
        raise InputError("this kind of binary file is not read; save it with the option -v7")
    try:
        import scipy.io
    except ImportError:
        raise ImportError("a .mat file needs SciPy: install roth with its 'sparse' extra") from None
    try:
        with warnings.catch_warnings(action="error", category=UserWarning):
            value = _load(data, source, scipy.io)
    except (RothError, MemoryError):
        raise
    except Exception as error:  # SciPy raises a dozen kinds for a damaged file
        raise InputError(f"its .mat data is damaged or cut short ({shown(str(error))})") from None
    if is_sparse(value) and value.dtype.kind == "c":
        return value.toarray()
    return sparse_numbers(value) if is_sparse(value) else np.asarray(value)
