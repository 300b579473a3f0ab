"""Sparse matrices as they come in and go out: those of SciPy, and lifted tables of shifts."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import InputError
from .._rings.sparse import Sparse, check_nonzeros


def to_scipy(A: Sparse) -> Any:
    try:
        from scipy.sparse import csr_array
    except ImportError:
        raise ImportError("sparse=True needs SciPy: install roth with its 'sparse' extra") from None
    kept = np.flatnonzero(A.values)
    starts = np.append(0, np.bincount(A.i[kept], minlength=A.shape[0]).cumsum())
    index = np.int32 if max(*A.shape, len(kept)) < 2**31 else np.int64
    parts = _native(A.values[kept]), A.j[kept].astype(index), starts.astype(index)
    return csr_array(parts, A.shape)


def _native(values: Array) -> Array:
    """SciPy holds no Python objects."""
    if values.dtype != object:
        return values
    if all(getattr(x, "denominator", None) == 1 for x in values):
        whole = [int(x) for x in values]
        for kind in (np.int64, np.uint64):
            if (
                np.iinfo(kind).min
                <= min(whole, default=0)
                <= max(whole, default=0)
                <= np.iinfo(kind).max
            ):
                return np.array(whole, kind)
    raise InputError(
        "sparse=True needs entries that are integers of 64 bits, as SciPy has no others"
    )


def is_sparse(value: Any) -> bool:
    """Whether it is a sparse matrix. SciPy has sparse vectors and stacks too."""
    scipy = sys.modules.get("scipy.sparse")
    return type(value) is Sparse or bool(scipy and scipy.issparse(value) and value.ndim == 2)


def lifted(shifts: Array, size: int) -> Sparse:
    """Lifts a base matrix: -1 is a zero block, and s has 1 at (r, (r + s) mod size)."""
    (i, j), shape = np.nonzero(shifts >= 0), (shifts.shape[0] * size, shifts.shape[1] * size)
    check_nonzeros(max(len(i) * size, *shape))
    r = np.arange(size if len(i) else 0)
    moved = (shifts[i, j].astype(np.uint64) % np.uint64(size)).astype(np.intp)
    rows, columns = i[:, None] * size + r, j[:, None] * size + (moved[:, None] + r) % size
    return Sparse.summed(shape, rows.ravel(), columns.ravel(), np.ones(rows.size, np.uint8))
