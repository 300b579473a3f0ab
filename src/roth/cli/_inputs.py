"""Reads the matrices that a command names, and says on standard error what it read."""

import os
import sys
from argparse import Namespace
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._api.context import Context, naming
from .._api.over import domain_of
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._figures import require_matplotlib
from .._progress import working
from .._rings.base import Ring
from .._rings.sparse import Sparse
from ..io._files import file_name
from ..io._read import Table, read_source, table_out
from ..io.formats.positions import looks_like_positions
from ..io.formats.source import Source, refuse_unused
from ._targets import check_targets

ASK_POSITIONS = "if each row lists the columns of its ones, give --format positions"


class SavedFileError(Exception):
    """A file holds what roth saved, and no matrix. A command that takes a code may still use it."""

    def __init__(self, message: str, text: str) -> None:
        super().__init__(message)
        self.text = text


def count_outside(ring: Ring, values: Array) -> int:
    """The entries that are reduced. Over GF(p^k) such entries are refused."""
    if not ring.order or ring.degree > 1 or values.dtype.kind not in "iufO":
        return 0
    is_narrow = values.dtype.kind in "iu" and np.iinfo(values.dtype).max < ring.order
    top = np.iinfo(values.dtype).max if is_narrow else ring.order - 1
    if not values.size or 0 <= values.min() <= values.max() <= top:
        return 0
    return int(np.count_nonzero((values < 0) | (values > top)))


def report_reduced(name: str, ring: Ring, count: int, advice: str = "") -> None:
    if count:
        entries, verb = ("entry", "was") if count == 1 else ("entries", "were")
        note = f"{count:,} {entries} outside {ring.name} {verb} reduced modulo {ring.order}"
        print(f"roth: warning: {name}: {note}{advice}", file=sys.stderr)


@dataclass
class MatrixFile:
    name: str
    source: Source
    context: Context
    numbers: Table  # as the file has them

    @property
    def may_be_positions(self) -> bool:
        A, order = self.numbers, self.context.ring.order or 0
        return isinstance(A, np.ndarray) and A.ndim == 2 and looks_like_positions(A, order)

    def matrix(self) -> Any:
        """In the domain; or a list of matrices, from an array with three axes."""
        context, A = self.context, self.numbers
        values = A.values if isinstance(A, Sparse) else A
        count = count_outside(context.ring, values)
        advice = f"; {ASK_POSITIONS}" * bool(count and self.may_be_positions)
        report_reduced(self.name, context.ring, count, advice)
        if isinstance(A, Sparse):  # each function expands it, or not, in its own storage
            with naming(self.name):
                return A.with_values(context.elements(A.values[None])[0])
        if A.ndim == 3:
            return [table_out(context, M, self.name, False) for M in A]
        return table_out(context, A, self.name, False)


def _split_key(argument: str) -> tuple[str, str | None]:
    """FILE:KEY, unless a file has that whole name. Either part may have colons of its own."""
    if not os.path.exists(argument):
        for at in reversed([at for at, character in enumerate(argument) if character == ":"]):
            if argument[:at] == "-" or os.path.isfile(argument[:at]):
                return argument[:at], argument[at + 1 :]
    return argument, None


def check_outputs(options: Namespace, paths: list[str]) -> None:
    check_targets((options.output, options.plot, options.words), paths, options.checkpoint)
    if options.plot:
        require_matplotlib(options.plot)


def _read_file(path: str, key: str | None, options: Namespace, **wanted: Any) -> MatrixFile:
    name, chosen = file_name(path), options.key if key is None else key
    given = options.header, options.index, bool(options.decimals), chosen
    source = Source(options.over, *given, options.exponents, options.one_based, **wanted)
    with working("reading"):
        try:
            context, A = read_source(path, source, options.format, options.over)
        except InputError as error:
            raise (SavedFileError(str(error), source.saved) if source.saved else error) from None
    options.over = options.over or context.domain
    if key is not None and key not in source.names:
        raise InputError(f"{name}: it has no array {key!r}, as its one matrix is not called so")
    print(f"roth: {name}: {source.report(A.shape)}", file=sys.stderr)
    return MatrixFile(name, source, context, A)


def read_files(options: Namespace, arguments: list[str], **wanted: bool) -> list[MatrixFile]:
    """It leaves in `options` the domain, which a file may give. `wanted` is for `Source`."""
    options.over = None if options.over is None else domain_of(options.over)
    files = list(map(_split_key, arguments))
    paths = [path for path, _ in files]
    if paths.count("-") > 1:
        raise InputError("only one matrix can come from standard input")
    if options.key is not None and all(key is not None for _, key in files):
        raise InputError("--key means nothing where each file is written FILE:KEY; leave it out")
    check_outputs(options, paths)
    found = [_read_file(path, key, options, **wanted) for path, key in files]
    if options.plot:
        options.over._ring.require_field("--plot")
    with naming(found[0].name):
        unused = set.intersection(*(file.source.unused_options() for file in found))
        refuse_unused(unused, found[0].source.format)
    return found


def read_matrices(
    options: Namespace, arguments: list[str] | None = None, takes_sets: bool = False
) -> list[Any]:
    """With `takes_sets`, an array with three axes gives a list of matrices."""
    arguments = arguments or [getattr(options, name) for name in options.names]
    is_square = options.command != "rank" and options.kind not in ("hermite", "smith", "popov")
    files = read_files(options, arguments, takes_sets=takes_sets, is_square=is_square)
    return [file.matrix() for file in files]
