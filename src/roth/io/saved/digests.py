"""The digest of the .npy file that an array came from, once the file is gone."""

import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.lib import format as npy

from ..._arithmetic.scalars import Array
from ..._errors import InputError
from ..formats.npy import read_header


def _usual_headers(shape: tuple[int, ...]) -> Iterator[bytes]:
    """The headers of numpy.save, for the folders of version 0.1.0, which did not record theirs."""
    for is_fortran in (False, True):
        for code in "qB?bHhIiQdfe":
            fields = {"descr": np.dtype(code).str, "fortran_order": is_fortran, "shape": shape}
            npy.write_array_header_1_0(stream := io.BytesIO(), fields)
            yield stream.getvalue()


def possible_digests(stack: Array, header: str | None) -> Iterator[str]:
    """Lazily: for this header, which is in hexadecimal, or else for each usual one."""
    if header is not None and not re.fullmatch("([0-9a-f]{2})+", header):
        return
    for start in _usual_headers(stack.shape) if header is None else [bytes.fromhex(header)]:
        with suppress(InputError, OverflowError), np.errstate(all="ignore"):
            shape, is_fortran, dtype = read_header(io.BytesIO(start))
            if shape == stack.shape and dtype.kind in "iubfc":
                values = (stack.T if is_fortran else stack).astype(dtype, order="C", copy=False)
                if np.array_equal(values.T if is_fortran else values, stack):
                    digest = hashlib.sha256(start)
                    digest.update(values.reshape(-1).view(np.uint8).data)
                    yield digest.hexdigest()
