"""The archives of scipy.sparse.save_npz, in each of its formats. SciPy is not needed."""

import numpy as np

from ..._api.arrays import exact_sparse
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError
from ..._rings.sparse import Sparse
from .cells import check_sides


def is_scipy_archive(names: list[str]) -> bool:
    return {"format", "shape", "data"} <= set(names)


def _integers(arrays: dict[str, Array], name: str, axes: int = 1) -> Array:
    values = arrays.get(name)
    if values is None or values.dtype.kind not in "iu" or values.ndim != axes:
        raise InputError(f"its sparse matrix has no proper array {name!r}")
    return values.astype(np.int64)


def _compressed(arrays: dict[str, Array], lines: int) -> tuple[Array, Array]:
    """The line of each entry, and its place in that line."""
    starts, indices = _integers(arrays, "indptr"), _integers(arrays, "indices")
    if (
        len(starts) != lines + 1
        or starts[0]
        or (np.diff(starts) < 0).any()
        or starts[-1] != len(indices)
    ):
        raise InputError("the array 'indptr' of its sparse matrix does not fit the others")
    return np.repeat(np.arange(lines), np.diff(starts)), indices


def _entries(
    kind: str, arrays: dict[str, Array], height: int, width: int
) -> tuple[Array, Array, Array]:
    data = arrays["data"]
    if data.ndim != {"dia": 2, "bsr": 3}.get(kind, 1):
        raise InputError("its sparse matrix has no proper array 'data'")
    if kind == "csr":
        return *_compressed(arrays, height), data
    if kind == "csc":
        j, i = _compressed(arrays, width)
        return i, j, data
    if kind == "coo" and "coords" in arrays and len(places := _integers(arrays, "coords", 2)) == 2:
        return places[0], places[1], data
    if kind == "coo":
        return _integers(arrays, "row"), _integers(arrays, "col"), data
    if kind == "dia" and len(offsets := _integers(arrays, "offsets")) == len(data):
        k, j = np.nonzero(data[:, :width])
        inside = (j >= offsets[k]) & (j - offsets[k] < height)  # the rest is padding
        return (j - offsets[k])[inside], j[inside], data[k, j][inside]
    if kind == "bsr" and min(data.shape[1:]):
        i, j = _compressed(arrays, height // data.shape[1])
        if len(i) == len(data):
            k, down, across = np.nonzero(data)
            return i[k] * data.shape[1] + down, j[k] * data.shape[2] + across, data[k, down, across]
    raise InputError(
        f"its sparse matrix of the format {shown(kind)} is damaged, or of an unknown kind"
    )


def read_scipy_archive(arrays: dict[str, Array]) -> Sparse:
    shape = _integers(arrays, "shape").tolist()
    if len(shape) != 2:
        raise InputError(f"its array has shape {tuple(shape)}; a matrix has rows and columns")
    check_sides(1, *shape)
    kind = arrays["format"].tolist()
    i, j, data = _entries(
        kind.decode("latin-1") if isinstance(kind, bytes) else str(kind), arrays, *shape
    )
    if (
        not len(i) == len(j) == len(data)
        or ((i < 0) | (i >= shape[0]) | (j < 0) | (j >= shape[1])).any()
    ):
        raise InputError("the positions in its sparse matrix do not fit its shape or its entries")
    return exact_sparse((shape[0], shape[1]), i, j, data)
