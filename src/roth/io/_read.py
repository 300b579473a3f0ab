"""Finds the format of a file, and reads its matrix."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, overload

import numpy as np

from .._api.arrays import exact_array
from .._api.context import Context, check_constants, naming, sparse_out
from .._api.over import domain_of
from .._api.types import DomainLike, DTypeLike
from .._arithmetic.scalars import Array, shown
from .._decoding import decode
from .._errors import InputError, LimitError
from .._matrix.matrix import Matrix
from .._rings.sparse import Sparse
from ._files import Readable, extension, file_name, read_bytes
from .formats import json_object, octave
from .formats.alist import is_alist, read_alist
from .formats.brackets import matrix_start, read_brackets
from .formats.cells import MOST_ENTRIES, STATED_SHAPE, Line, check_shape, check_sides, content_lines
from .formats.code_page import is_code_page, read_code_page
from .formats.delimited import read_plain, read_table
from .formats.digits import read_digits
from .formats.expression_rows import is_algebraic, read_algebraic
from .formats.gap import is_gap, read_gap
from .formats.mat_file import is_mat_file, read_mat_file
from .formats.matlab import is_matlab, read_matlab
from .formats.matrix_market import BANNER, read_matrix_market
from .formats.meataxe import is_meataxe, read_meataxe
from .formats.npy import NPY_MARK, ZIP_MARK, npz_names, read_npy, read_npz
from .formats.parameters import check_parameters, without_parameters
from .formats.paulis import is_paulis, read_pauli_lines
from .formats.positions import listed_rows, read_positions
from .formats.printouts import plain_brackets
from .formats.qc import check_no_base_matrix, is_qc, read_qc
from .formats.scipy_npz import is_scipy_archive, read_scipy_archive
from .formats.shifts import read_shifts
from .formats.smf import is_triples, read_triples
from .formats.sms import is_sms, read_sms
from .formats.source import HEAD_LENGTH, Source, count_titles, refuse_unused

Table: TypeAlias = Array | Sparse

# The formats of lines, in the order in which their signatures are looked for. A signature is given
# the lines, and those below the titles. Text that has one is read as that format, or refused.
_Signature: TypeAlias = Callable[[list[Line], list[Line], Source], bool]
_LINE_FORMATS: dict[str, tuple[_Signature, Callable[[list[Line], Source], Table]]] = {
    "code": (is_code_page, read_code_page),
    "paulis": (is_paulis, read_pauli_lines),
    "algebraic": (is_algebraic, read_algebraic),
    "gap": (is_gap, read_gap),
    "matlab": (is_matlab, read_matlab),
    "brackets": (lambda lines, *_: matrix_start(lines) is not None, read_brackets),
    "sms": (is_sms, read_sms),
    "meataxe": (is_meataxe, read_meataxe),
    "alist": (is_alist, read_alist),
    "qc": (is_qc, read_qc),
    "smf": (is_triples, read_triples),
    "digits": (lambda *_: False, read_digits),  # the table's reader knows them
    "shifts": (lambda *_: False, read_shifts),
    "positions": (lambda *_: False, lambda lines, s: read_positions(listed_rows(lines), s)),
}
FORMATS = ("text", "csv", *_LINE_FORMATS, "mtx", "octave", "json", "npy", "npz", "mat")
_SAVED = re.compile(r'\A\s*\{.*"format"\s*:\s*"roth-result"', re.S)
_BY_EXTENSION = {".alist": "alist", ".smf": "smf", ".qc": "qc"}


def _from_text(text: str, format: str | None, source: Source) -> Table:
    source.head = text[:HEAD_LENGTH]
    if source.key is None and _SAVED.search(text, 0, 10_000):
        source.saved = text
        raise InputError("it is a saved result or code, and no matrix; open it with load")
    if format == "mtx" or (format is None and BANNER.search(text, 0, 10_000)):
        source.format = "mtx"
        return read_matrix_market(text, source)
    if format == "octave" or (format is None and octave.SIGNATURE.search(text, 0, 10_000)):
        source.format = "octave"
        return octave.read_octave(text, source)
    is_json = format in (None, "positions", "paulis") and json_object.SIGNATURE.match(text)
    if format == "json" or is_json:
        source.format = "json"
        if format == "positions":
            return read_positions(json_object.json_rows(text, source), source)
        return json_object.read_json(text, source)
    source.text = text
    if stated := STATED_SHAPE.match(text):
        source.shape = int(stated[1]), int(stated[2])
    lines = content_lines(plain_brackets(text) if format in (None, "brackets") else text)
    if not lines:
        if not source.shape or 0 not in source.shape:
            raise InputError("it holds no matrix; for a 0 x 0 one write []")
        check_shape(1, *source.shape)
        source.format = "text"
        return np.zeros(source.shape, np.int64)
    if format in (None, "text", "csv", "digits", "paulis"):
        lines = without_parameters(lines, source)
    body = lines[count_titles(lines, source) :]
    for name, (has_signature, read) in _LINE_FORMATS.items():
        if format == name or (format is None and has_signature(lines, body, source)):
            source.format = name
            return read(lines, source)
    return read_table(lines, source, digits=format is None)


def _from_npz(data: bytes, source: Source) -> Table:
    names = npz_names(data)
    if source.key is None and is_scipy_archive(names):
        return read_scipy_archive(read_npz(data))
    name = source.choose(names)
    return read_npz(data, name)[name]


def _from_bytes(data: bytes, format: str | None, is_mat: bool, source: Source) -> Table:
    """`is_mat` says that the extension is .mat, which Octave gives to text too."""
    values: Table
    if format == "npy" or data.startswith(NPY_MARK):
        source.format, values = "npy", read_npy(data)
    elif format == "npz" or data.startswith(ZIP_MARK):
        source.format, values = "npz", _from_npz(data, source)
    elif format == "mat" or is_mat_file(data) or (is_mat and b"\0\0\0" in data[:20]):
        source.format, values = "mat", read_mat_file(data, source)
    else:
        return _from_text(decode(data), format, source)
    if format == "positions" and isinstance(values, np.ndarray) and values.ndim == 2:
        rows = exact_array(values).tolist()
        return read_positions([(k, list(map(str, x))) for k, x in enumerate(rows, 1)], source)
    if format not in (None, source.format):
        raise InputError(f"it is in the format {source.format}, and not {format}")
    return values


def _from_plain_file(path: Any, source: Source) -> Array | None:
    if hasattr(path, "read") or path == "-" or not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        return read_plain(file, source)


def read_source(
    path: Readable,
    source: Source,
    format: str | None,
    over: Any,
    dtype: Any = None,
) -> tuple[Context, Table]:
    """The exact numbers of a file, not yet in the domain. Its account is left in `source`."""
    name = file_name(path)
    if format is not None and format not in FORMATS:
        raise InputError(f"format is {shown(format)}; use one of {', '.join(FORMATS)}")
    with naming(name):
        known = format or _BY_EXTENSION.get(extension(name))
        values: Table | None = (
            None if known or source.header or source.index else _from_plain_file(path, source)
        )
        if values is None:
            values = _from_bytes(read_bytes(path), known, extension(name) == ".mat", source)
        source.state_modulus()
        if values.ndim not in (2, 2 + source.takes_sets):
            raise InputError(f"its array has shape {values.shape}; a matrix has rows and columns")
        (check_sides if isinstance(values, Sparse) else check_shape)(1, *values.shape[-2:])
        source.check_skipped(values.shape)
        check_parameters(values.shape, source)
        numbers = values.values if isinstance(values, Sparse) else values
        has_reader = over is not None and numbers.dtype.kind in "Oc"
        numbers = exact_array(numbers, Context(over).reader if has_reader else None)
        if over is None and not source.carried:
            raise InputError(
                "it names no domain, and over= is missing (--over); give one, such as 2 or QQ"
            )
        context = Context(over, dtype, **{"the file": sorted(source.carried, key=repr)})
        check_constants(context.ring, numbers)
        if isinstance(values, Sparse):
            return context, values.with_values(numbers)
        if context.ring.order == 2 and numbers.ndim == 2 and format is None:
            check_no_base_matrix(numbers, source.format)
    return context, numbers


def table_out(context: Context, values: Table, name: str, sparse: bool) -> Any:
    with naming(name):
        if sparse or isinstance(values, Sparse):
            if not sparse and context.gives_arrays and values.size > MOST_ENTRIES:
                raise LimitError(
                    f"as a dense array its {values.shape[0]} x {values.shape[1]} entries are past "
                    "the limit of 2^29; read it with sparse=True"
                )
            listed = values if isinstance(values, Sparse) else Sparse.of(values)
            return sparse_out(context, listed, sparse)
        if not context.gives_arrays:
            return context.out(context.ring.matrix(values))
        return context.dress(context.elements(values))


@overload
def read_matrix(
    path: Readable,
    over: DomainLike | None = ...,
    *,
    format: str | None = ...,
    header: bool | None = ...,
    index: bool | None = ...,
    key: str | None = ...,
    decimals: bool = ...,
    exponents: bool | None = ...,
    one_based: bool | None = ...,
    sparse: Literal[False] = ...,
    dtype: type[Matrix],
) -> Matrix: ...
@overload
def read_matrix(
    path: Readable,
    over: DomainLike | None = ...,
    *,
    format: str | None = ...,
    header: bool | None = ...,
    index: bool | None = ...,
    key: str | None = ...,
    decimals: bool = ...,
    exponents: bool | None = ...,
    one_based: bool | None = ...,
    sparse: Literal[False] = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
@overload
def read_matrix(
    path: Readable,
    over: DomainLike | None = ...,
    *,
    format: str | None = ...,
    header: bool | None = ...,
    index: bool | None = ...,
    key: str | None = ...,
    decimals: bool = ...,
    exponents: bool | None = ...,
    one_based: bool | None = ...,
    sparse: bool,
    dtype: DTypeLike | None = ...,
) -> Any: ...
def read_matrix(
    path: Readable,
    over: DomainLike | None = None,
    *,
    format: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    key: str | None = None,
    decimals: bool = False,
    exponents: bool | None = None,
    one_based: bool | None = None,
    sparse: bool = False,
    dtype: DTypeLike | None = None,
) -> Any:
    """Read a matrix from a file, in any of the formats on the page "Files". Nothing is evaluated.

    Args:
        path: A file name, an open file, or "-" for standard input. Gzip is undone.
        over: The domain. It may be left out if the file names one, as MeatAxe files do.
        format: One of those on that page, where the content leaves it open. "positions" and
            "shifts" must be asked for.
        header: Whether a first row such as 0, 1, 2 is a header, where that is unclear.
        index: The same for the first column.
        key: Which matrix of a file that has several: .npz, .mat, JSON, Octave's, or a script.
        decimals: Over QQ, read 0.25 as 1/4, and every other decimal as exactly what it says.
        exponents: Whether the values in an alist over GF(q) are exponents, or elements.
        one_based: Whether positions, or the qubits in "X1*Z5", count from 1. Needed if none is 0.
        sparse: Whether to give a `scipy.sparse.csr_array`. A sparse file is then never expanded.
        dtype: The type of the entries out. By default int64, or object where that is too small.
            With `roth.Matrix` the entries are packed as they are, and no such array is made.

    Returns:
        An array with two axes, dense unless `sparse`; or a `Matrix`.

    Raises:
        InputError: If the file is damaged or ambiguous, or an option means nothing for it. The
            message names the line and the cause.
        LimitError: If a dense matrix would have over 2^29 entries.
        OSError: If the file cannot be read.

    Examples:
        >>> from io import StringIO
        >>> roth.io.read_matrix(StringIO("A = [1, -1; 0, 9]"), over=7).tolist()
        [[1, 6], [0, 2]]
    """
    domain = None if over is None else domain_of(over)
    source = Source(domain, header, index, decimals, key, exponents, one_based)
    context, values = read_source(path, source, format, over, dtype)
    with naming(file_name(path)):  # a file that can have no header does have none
        unused = {name for name in source.unused_options() if getattr(source, name)}
        refuse_unused(unused, source.format)
    return table_out(context, values, file_name(path), sparse)
