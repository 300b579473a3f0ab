"""`roth batch --indices`: which members of a finished folder pass its test."""

import io
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import InputError
from ..batch._operations import OPERATIONS, Output
from ..io._files import extension, write_bytes
from ..io.saved.folder import Folder


def deciding_output(operation: str, at_least: int | None) -> Output:
    """A mask; or with `at_least`, a number."""
    kinds = ("flags",) if at_least is None else ("counts", "numbers")
    for output in OPERATIONS[operation].outputs:
        if output.kind in kinds and not output.axes:
            return output
    raise InputError(
        "members pass a test such as is-primitive, is-mds, inv or solve; or, with --at-least, "
        "rank, multiplicative-order or minimum-distance"
    )


def passing(folder: Folder, at_least: int | None) -> Array:
    """Their indices: of shape (count,), or (count, axes) if the stack has several leading axes."""
    name, lead = deciding_output(folder.task.operation, at_least).name, folder.shape[:-2]
    found: list[Any] = [np.zeros(0, np.int64)]
    for chunk in folder.chunks:
        values = folder.read(chunk)[name]
        passes = values if at_least is None else values.astype(object) >= at_least
        found.append(folder.span(chunk).start + np.flatnonzero(passes))
    flat = np.concatenate(found)
    if len(lead) == 1:
        return flat
    return (
        np.stack(np.unravel_index(flat, lead), axis=1) if flat.size else flat.reshape(0, len(lead))
    )


def write_indices(path: str, indices: Array) -> None:
    """As .npy, or as text with a line for each member."""
    buffer = io.BytesIO()
    if extension(path) == ".npy":
        np.save(buffer, indices)
    else:
        np.savetxt(buffer, indices, "%d")
    write_bytes(path, buffer.getvalue())
