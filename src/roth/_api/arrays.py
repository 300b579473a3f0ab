"""Turns whatever holds the user's numbers into an exact NumPy array."""

from __future__ import annotations

import re
import sys
from math import prod
from os import PathLike, fspath
from tokenize import TokenError
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import Array, object_array, shown
from .._errors import InputError, InputTypeError
from .._kernels.calls.handle import Handle
from .._kernels.runtime.python_ints import holds_only_ints
from .._rings.sparse import Sparse, check_dense, check_empty, check_nonzeros
from .entries import Reader, exact, float_bound
from .sparse_arguments import is_sparse

FLINT_MATRICES = (flint.nmod_mat, flint.fmpz_mod_mat, flint.fmpz_mat, flint.fmpq_mat)


def _takes_complex(reader: Reader) -> bool:
    return reader is not None and reader(0j) is not None


def _exact_objects(values: Array, reader: Reader = None) -> Array:
    if values.dtype != object or not holds_only_ints(values.ravel()):
        values = object_array((exact(x, reader) for x in values.flat), values.shape)
        if not holds_only_ints(values.ravel()):
            return values
    try:
        values.ravel()[:64].astype(np.int64)  # fails early, if at all, for random wide entries
        return values.astype(np.int64)
    except OverflowError:
        return values


def _from_ndarray(values: Array, reader: Reader = None) -> Array:
    kind = values.dtype.kind
    if not values.size:
        check_empty(values.shape)
    if kind in "iu":
        return values if values.dtype.isnative else values.astype(values.dtype.newbyteorder("="))
    if kind == "b":
        return values.astype(np.uint8)
    if kind == "f":
        with np.errstate(invalid="ignore"):  # NumPy 1 cannot compare with an int of 2^64
            good = (values == np.rint(values)) & (abs(values) < float(float_bound(values.dtype)))
        if not good.all():
            exact(values[~good][0])  # raises
        return values.astype(np.int64) if values.itemsize <= 8 else _exact_objects(values)
    if kind == "O" or (kind == "U" and reader) or (kind == "c" and _takes_complex(reader)):
        return _exact_objects(values, reader)
    raise InputTypeError(
        f"its dtype is {values.dtype}; use integers, Fractions over QQ, or complex numbers over "
        "roth.QQbar"
    )


def is_domain_matrix(value: Any) -> bool:
    matrices = sys.modules.get("sympy.polys.matrices")
    return matrices is not None and isinstance(value, matrices.DomainMatrix)


def _has_axes(value: Any) -> bool:
    return isinstance(value, (list, tuple, range, *FLINT_MATRICES)) or bool(
        getattr(value, "shape", ())
    )


def _from_nested(value: Any, reader: Reader, depth: int = 0) -> Array:
    """Entry by entry, since NumPy would round a list of large or mixed numbers to floats."""
    if not _has_axes(value):
        return np.array(exact(value, reader), object)
    if not isinstance(value, list | tuple | range):
        return exact_array(value, reader).astype(object)
    if depth > 32:
        raise InputError("its lists are nested too deeply")
    if not any(type(x) is not int and _has_axes(x) for x in value):
        return object_array((exact(x, reader) for x in value), (len(value),))
    parts = [_from_nested(x, reader, depth + 1) for x in value]
    for i, part in enumerate(parts):
        if part.shape != parts[0].shape:
            raise InputError(
                f"row {i} has {part.size} entries and row 0 has {parts[0].size}; make the rows "
                "equally long"
            )
    return np.stack(parts)


def exact_sparse(
    shape: tuple[int, int], i: Array, j: Array, data: Array, reader: Reader = None
) -> Sparse:
    """Repeated entries are summed, as SciPy means them: exactly, or for booleans by their OR."""
    found = Sparse.summed(shape, i, j, data if data.dtype == bool else _from_ndarray(data, reader))
    return found.with_values(_from_ndarray(found.values, reader))


def sparse_numbers(value: Any, reader: Reader = None) -> Sparse:
    """The nonzero entries of a matrix that `is_sparse`."""
    if isinstance(value, Sparse):
        return value.numbers()
    check_nonzeros(max(value.shape))
    check_empty(value.shape)
    entries = value.tocoo(copy=False)
    return exact_sparse(value.shape, entries.row, entries.col, np.asarray(entries.data), reader)


def _from_sparse(value: Any, reader: Reader) -> Array:
    check_dense(value.shape)
    if is_sparse(value):
        return sparse_numbers(value, reader).array()
    entries = value.tocoo()
    flat = np.ravel_multi_index(entries.coords, value.shape) if entries.nnz else np.zeros(0, int)
    row = exact_sparse((1, prod(value.shape)), 0 * flat, flat, np.asarray(entries.data), reader)
    return row.array().reshape(value.shape)


def exact_array(value: Any, reader: Reader = None) -> Array:
    """Native integers, or int and Fraction objects, in any shape. It may share the input's data."""
    if isinstance(value, np.ndarray):
        if type(value) is not np.ndarray and hasattr(value, "mask") and np.ma.is_masked(value):
            raise InputError("it has masked entries; fill them first")
        return _from_ndarray(np.asarray(value), reader)
    if isinstance(value, list | tuple | range):
        try:
            guess = np.array(value)
            if guess.dtype.kind in "iub":
                return _from_ndarray(guess)
        except (ValueError, OverflowError, TypeError):
            pass  # the slow path names the cause
        return _exact_objects(_from_nested(value, reader), reader)
    if isinstance(value, Handle):
        return _from_ndarray(value._peek().entries().reshape(value.shape), reader)
    if isinstance(value, FLINT_MATRICES):
        read = exact if isinstance(value, flint.fmpq_mat) else int
        return _exact_objects(
            object_array(map(read, value.entries()), (value.nrows(), value.ncols()))
        )
    sparse, sympy = sys.modules.get("scipy.sparse"), sys.modules.get("sympy")
    if isinstance(value, Sparse) or (sparse and sparse.issparse(value)):
        return _from_sparse(value, reader)
    if is_domain_matrix(value):
        value = value.to_Matrix()
    if sympy and isinstance(value, sympy.MatrixBase):
        return _exact_objects(object_array(iter(value), value.shape), reader)
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        return _from_ndarray(np.asarray(value), reader)
    if (
        isinstance(value, str)
        and reader
        and (re.fullmatch(r"[-+./\d]+", value) or _takes_complex(reader))
    ):
        return np.array(exact(value, reader), object)
    if isinstance(value, str | bytes | dict | set) or value is None or hasattr(value, "__next__"):
        raise InputTypeError(f"it is {shown(value)}; use nested lists or an array")
    return np.array(exact(value, reader), object)


def open_npy(path: str | PathLike[str]) -> Array:
    """A .npy file, mapped into memory. Nothing is ever unpickled."""
    try:
        return np.asarray(np.lib.format.open_memmap(path, "r"))
    except (ValueError, OverflowError, SyntaxError, TokenError, TypeError) as error:
        raise InputError(
            f"{fspath(path)} is not a whole .npy file of numbers ({error}); write it with "
            "numpy.save, in an integer dtype"
        ) from None
