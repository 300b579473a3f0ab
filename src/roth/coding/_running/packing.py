"""Matrices and tables as plain data: for digests, for other machines, and for checkpoints."""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._arithmetic.scalars import Array, object_array
from ..._rings.base import Dense
from ..._rings.finite import FiniteField
from ..._rings.sparse import Sparse, as_indices

ENTRIES_AT_ONCE = 2**24  # of a matrix, so that a binary one never takes a byte for each


def bands(A: Dense) -> Iterator[Array]:
    """Yields the entries of a matrix, some rows at a time."""
    rows = max(1, ENTRIES_AT_ONCE // max(1, A.shape[1]))
    for first in range(0, A.shape[0], rows):
        yield (A if rows >= A.shape[0] else A[first : first + rows, :]).entries()


def element_size(field: FiniteField) -> int:
    """The bytes of a packed element: 1, 2, 4, 8, or a multiple of 8."""
    return field.words.itemsize if field.order > 2**64 else field.storage.itemsize


def element_bytes(field: FiniteField, entries: Array) -> bytes:
    """The elements as little-endian numbers, end to end."""
    if entries.dtype == object:
        return b"".join(int(x).to_bytes(element_size(field), "little") for x in entries.flat)
    return entries.astype(f"<u{element_size(field)}", copy=False).tobytes()


def _matrix(field: FiniteField, data: bytes, height: int, width: int) -> Dense:
    if not height or not width:
        return field.zeros(height, width)
    size, rows = element_size(field), max(1, ENTRIES_AT_ONCE // width)
    if field.order == 2:
        lines = np.frombuffer(data, np.uint8).reshape(height, -1)
        parts = (np.unpackbits(lines[i : i + rows], 1, width) for i in range(0, height, rows))
        return field.vstack(list(map(field.matrix, parts)))
    if field.order <= 2**64:
        entries = np.frombuffer(data, f"<u{size}").astype(field.storage)
        return field.matrix(entries.reshape(height, width))
    numbers = (int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size))
    return field.matrix(object_array(numbers, (height, width)))


def packed(field: FiniteField, value: Any) -> Any:
    """Turns a value into lists, numbers, and dictionaries whose "data" are bytes."""
    if isinstance(value, Sparse):
        parts = packed(field, (value.starts, value.j, value.values))
        return {"type": "sparse", "shape": list(value.shape), "parts": parts}
    if isinstance(value, Dense):
        data = b"".join(
            np.packbits(band, 1).tobytes() if field.order == 2 else element_bytes(field, band)
            for band in bands(value)
        )
        return {"type": "matrix", "shape": list(value.shape), "data": data}
    if isinstance(value, np.ndarray):
        largest = int(np.abs(value).max(initial=0))
        kind = np.min_scalar_type(-1 - largest).newbyteorder("<")
        return {"type": kind.str, "shape": list(value.shape), "data": value.astype(kind).tobytes()}
    if isinstance(value, list | tuple):
        return [packed(field, part) for part in value]
    return value.item() if isinstance(value, np.generic) else value


def as_text(part: dict[str, Any]) -> dict[str, Any]:
    """A packed matrix or table, for JSON."""
    return part | {"data": base64.b64encode(zlib.compress(part["data"], 1)).decode()}


def unpacked(field: FiniteField, value: Any) -> Any:
    """The reverse of `packed`. Lists become tuples, and what is not packed stays as it is."""
    if isinstance(value, list | tuple):
        return tuple(unpacked(field, part) for part in value)
    if not isinstance(value, dict):
        return value
    kind, shape = value["type"], value["shape"]
    if kind == "sparse":
        starts, j, values = unpacked(field, value["parts"])
        return Sparse(tuple(shape), np.repeat(np.arange(shape[0]), np.diff(starts)), j, values)
    data = value["data"]
    data = zlib.decompress(base64.b64decode(data)) if isinstance(data, str) else data
    if kind == "matrix":
        return _matrix(field, data, *shape)
    return as_indices(np.frombuffer(data, kind).astype(np.intp).reshape(shape))


def digest(value: Any) -> str:
    """The SHA-256 digest of packed data."""
    text = json.dumps(value, sort_keys=True, default=lambda data: hashlib.sha256(data).hexdigest())
    return hashlib.sha256(text.encode()).hexdigest()
