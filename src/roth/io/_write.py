"""Writes a matrix."""

from __future__ import annotations

import io
from contextlib import suppress
from os import PathLike
from typing import Any

import numpy as np

from .._api.arrays import exact_array, sparse_numbers
from .._api.carried import carries_domain
from .._api.context import Context, naming
from .._api.sparse_arguments import is_sparse
from .._api.types import DomainLike, MatrixLike
from .._arithmetic.poly_text import format_for_programs, format_polynomial
from .._arithmetic.scalars import Array, Irrational, decimal, shown
from .._errors import InputError, InputTypeError
from .._polymat.poly_rings import PolyRing
from .._rings.algebraic_rings import AlgebraicRing
from .._rings.base import Ring
from .._rings.finite import FiniteField
from .._rings.sparse import Sparse
from ..coding._codes.code import Code
from ..coding._codes.linear import LinearCode
from ._files import extension, file_name, write_bytes
from ._scripts import BY_EXTENSION, script_lines
from .formats.alist import alist_lines
from .formats.exponents import to_exponents
from .formats.headers import counts_from_zero
from .formats.smf import looks_like_triples

_BY_EXTENSION = {
    ".csv": "csv",
    ".npy": "npy",
    ".mtx": "mtx",
    ".mm": "mtx",
    ".sms": "sms",
    ".alist": "alist",
    **BY_EXTENSION,
}
_LISTED = ("mtx", "sms", "alist")
_READ_ONLY = (".npz", ".qc", ".smf", ".xlsx", ".json")


def text_rows(values: Array, delimiter: str = " ") -> list[str]:
    spell = decimal if values.dtype == object else str
    return [delimiter.join(map(spell, row.tolist())) for row in np.asarray(values)]


def _triples(A: Sparse) -> list[str]:
    found = zip((A.i + 1).tolist(), (A.j + 1).tolist(), A.values.tolist(), strict=True)
    return [f"{row} {column} {decimal(value)}" for row, column, value in found]


def _could_be_misread(values: Array) -> bool:
    """As pandas's numbering, as counted triples, or as a MeatAxe file."""
    meataxe = values.shape[1] == 4 and values[0, 2:].tolist() == [len(values) - 1, 4]
    return (
        counts_from_zero(values)
        or counts_from_zero(values.T)
        or looks_like_triples(values)
        or meataxe
    )


def _listed_lines(A: Sparse, format: str, ring: Ring | None, exponents: bool) -> list[str]:
    """In the formats that can be sparse. A has no stored zero."""
    height, width = A.shape
    if exponents and (format != "mtx" or not isinstance(ring, FiniteField)):
        raise InputError("exponents=True is for Matrix Market, over a finite field")
    if format == "sms":
        return [f"{height} {width} M", *_triples(A), "0 0 0"]
    if format == "alist":
        if not A.size or (A.values != 1).any():
            raise InputError(
                "an alist holds a matrix of 0 and 1, with a row and a column; use .mtx"
            )
        return alist_lines(A)
    if A.values.dtype == object and any(x.denominator != 1 for x in A.values):
        raise InputError("A has fractions, and Matrix Market has none; use text, CSV or SMS")
    banner = "%%MatrixMarket matrix {} integer general"
    if ring and not isinstance(ring, FiniteField) and 3 * len(A.i) > A.size:
        return [banner.format("array"), f"{height} {width}", *text_rows(A.array().T, "\n")]
    comments, A = _market_comments(A, ring, exponents)
    return [banner.format("coordinate"), *comments, f"{height} {width} {len(A.i)}", *_triples(A)]


def _modulus_comment(field: FiniteField) -> str:
    modulus, p = format_polynomial(field.modulus or ()), decimal(field.characteristic)
    return f"The digits of a value are its coefficients, modulo {modulus}, over GF({p})."


def _market_comments(A: Sparse, ring: Ring | None, exponents: bool) -> tuple[list[str], Sparse]:
    """QDistRnd needs a comment after the field's line, where GF(p^k) means exponents."""
    if not isinstance(ring, FiniteField):
        return ["% The values are integers."], A
    if not ring.modulus:
        return [f"% Field: GF({decimal(ring.order)})", "% The values are residues."], A
    if not exponents:
        return [f"% {_modulus_comment(ring)}"], A
    spelled = format_for_programs(ring.modulus)
    comments = [f"% Field: {ring.name} PrimitiveP(x): {spelled}", "% The values are exponents."]
    return comments, A.with_values(to_exponents(ring, A.values))


def _write_lines(path: str | PathLike[str], lines: list[str]) -> None:
    write_bytes(path, "\n".join([*lines, ""]).encode())


def _write_sparse(
    path: str | PathLike[str], A: Any, format: str, over: Any, exponents: bool
) -> None:
    with naming("A"):
        found, context = sparse_numbers(A), None if over is None else Context(over)
        values = (
            found.values
            if context is None
            else exact_array(context.elements(found.values[None])[0])
        )
    kept = np.flatnonzero(values)
    found = Sparse(found.shape, found.i[kept], found.j[kept], values[kept])
    _write_lines(path, _listed_lines(found, format, context.ring if context else None, exponents))


def _lines(values: Array, format: str, ring: Ring | None, exponents: bool) -> list[str]:
    height, width = values.shape
    if format in _LISTED or exponents:
        return _listed_lines(Sparse.of(values), format, ring, exponents)
    if format in BY_EXTENSION.values():
        return script_lines(values, format, ring)
    if not values.size:
        return [f"# {height} x {width}, no entries"]
    if format == "csv":  # which has no comments; pandas does not start its numbering with +0
        first, *rest = text_rows(values, ",")
        return ["+" * (counts_from_zero(values) or counts_from_zero(values.T)) + first, *rest]
    comments = [f"# {height} x {width}"] * _could_be_misread(values)
    if isinstance(ring, FiniteField) and ring.modulus and not ring.has_default_modulus:
        comments.append(f"# {_modulus_comment(ring)}")
    return comments + text_rows(values)


def _npy(values: Array) -> bytes:
    if values.dtype == object:
        if not all(x.denominator == 1 and 0 <= x < 2**64 for x in values.flat):
            raise InputError("A has entries that .npy could only pickle; use text, CSV or SMS")
        values = values.astype(np.uint64)
    buffer = io.BytesIO()
    np.save(buffer, values, allow_pickle=False)
    return buffer.getvalue()


def _write_polynomials(path: str | PathLike[str], A: Any, format: str) -> None:
    if format not in ("text", "csv"):
        raise InputError(f"A has polynomials, and {format} has none; use text or CSV")
    if A.degree < 1:
        return _write_lines(path, _lines(A.coefficients_at(0).entries(), format, None, False))
    cells = ([str(f).replace(" ", "") for f in line] for line in A.entries().tolist())
    _write_lines(path, list(map((" " if format == "text" else ",").join, cells)))


def _of_code(code: Code[Any], format: str) -> Any:
    """The matrix that a reader of this format would take for the code."""
    if not isinstance(code, LinearCode):
        raise InputTypeError(
            "a quantum code or an error model is more than one plain matrix; save it as JSON, or "
            "write its checks"
        )
    rows = code._rows(True) if format == "alist" else code._basis(False)
    return rows.numbers() if isinstance(rows, Sparse) else rows.entries()


def write_matrix(
    path: str | PathLike[str],
    A: MatrixLike | LinearCode[Any],
    *,
    format: str | None = None,
    over: DomainLike | None = None,
    exponents: bool = False,
) -> None:
    """Write a matrix, whole or not at all. A name that ends in .gz is compressed.

    Args:
        path: The file.
        A: Shape (m, n). A linear code stands for its generator matrix; in an alist, for its checks.
        format: "text", "csv" or "npy"; "mtx" (Matrix Market), "sms" or "alist", which keep a sparse
            A sparse; or "magma", "gap" or "sage", for a script that defines A. By default the
            extension decides, and any other gives text.
        over: A domain to reduce the entries in first. Matrix Market then names a prime field.
        exponents: In Matrix Market over GF(p^k), name the field and write each entry as a power
            of x, as QDistRnd needs.

    Returns:
        Nothing.

    Raises:
        InputError: If A is no matrix, or the format cannot hold its entries.
        OSError: If the file cannot be written.

    Examples:
        >>> roth.io.write_matrix("A.mtx", [[1, 9]], over=7)
        >>> roth.io.read_matrix("A.mtx", over=7).tolist()
        [[1, 2]]
    """
    suffix = extension(file_name(path))
    if format is None and suffix in _READ_ONLY:
        raise InputError(
            f"{suffix} files are not written; use .txt, .csv, .npy, .mtx, .sms or .alist"
        )
    if format not in (None, "text", *_BY_EXTENSION.values()):
        raise InputError(
            f"format is {shown(format)}; use text, csv, npy, mtx, sms, alist, magma, gap or sage"
        )
    format = format or _BY_EXTENSION.get(suffix, "text")
    if isinstance(A, Code):
        A, over = _of_code(A, format), Context(over, A=A).domain
    if format in _LISTED and is_sparse(A) and getattr(A, "dtype", np.dtype(int)).kind != "c":
        return _write_sparse(path, A, format, over, exponents)
    ring = reader = None
    if over is not None or carries_domain(A):
        context = Context(over, A=A)
        ring, reader = context.ring, context.reader
        if isinstance(ring, PolyRing):
            return _write_polynomials(path, context.matrix(A, "A"), format)
        if over is not None or isinstance(ring, AlgebraicRing):
            A = context.matrix(A, "A").entries()
    with naming("A"):
        values = exact_array(A, reader if isinstance(ring, AlgebraicRing) else None)
        with suppress(InputError):  # rational entries suit every format
            values = exact_array(values)
    values = values.reshape(0, 0) if values.shape == (0,) else values
    if values.ndim != 2:
        raise InputError(f"A has shape {values.shape}; a matrix needs rows and columns")
    if values.dtype == object and any(isinstance(x, Irrational) for x in values.flat):
        if format not in ("text", "csv"):
            raise InputError(f"A has irrational entries, and {format} has none; use text or CSV")
        cells = ([decimal(x) for x in line] for line in values)
        quoted = ([f'"{x}"' if "," in x and format == "csv" else x for x in line] for line in cells)
        text = "".join((" " if format == "text" else ",").join(line) + "\n" for line in quoted)
        return write_bytes(path, text.encode())
    if format == "npy" and not exponents:
        return write_bytes(path, _npy(values))
    _write_lines(path, _lines(values, format, ring, exponents))
