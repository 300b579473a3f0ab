"""Copies of mapped inputs, since reading a page that its file has lost kills the process."""

import mmap
import tempfile
from typing import Any

import numpy as np

MOST_IN_MEMORY = 2**26  # bytes; a larger copy goes to a temporary file that has no name


class _OwnMap(mmap.mmap):
    """A memory map of a file that nothing else can reach."""


def _is_mapped(values: Any) -> bool:
    while isinstance(values, np.ndarray | memoryview):
        values = values.base if isinstance(values, np.ndarray) else values.obj
    return isinstance(values, mmap.mmap) and not isinstance(values, _OwnMap)


def detached(stack: Any) -> Any:
    if not _is_mapped(stack):
        return stack
    distinct = stack[(..., *(slice(None) if stride else slice(1) for stride in stack.strides))]
    if distinct.nbytes <= MOST_IN_MEMORY:
        return np.broadcast_to(np.array(distinct), stack.shape)
    with tempfile.TemporaryFile() as file:
        for block in np.nditer(
            distinct, ["external_loop", "buffered"], buffersize=2**20, order="C"
        ):
            file.write(np.asarray(block).tobytes())
        file.flush()
        pages = _OwnMap(file.fileno(), 0, access=mmap.ACCESS_READ)
    return np.broadcast_to(np.frombuffer(pages, stack.dtype).reshape(distinct.shape), stack.shape)
