"""Reads the matrices that a command names, and says on standard error what it read."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._api.context import naming
from .._api.over import domain_of
from .._api.triples import Triples
from .._errors import InputError
from .._progress import working
from .._rings.base import Ring
from ..io._files import file_name
from ..io._read import Table, read_source, table_out
from ..io.formats.positions import looks_like_positions
from ..io.formats.source import Source
from . import _plot


def _split_key(argument: str) -> tuple[str, str | None]:
    """FILE:KEY, unless a file has that whole name. Either part may have colons of its own."""
    if not os.path.exists(argument):
        for at in reversed([at for at, character in enumerate(argument) if character == ":"]):
            if argument[:at] == "-" or os.path.isfile(argument[:at]):
                return argument[:at], argument[at + 1 :]
    return argument, None


def check_targets(targets: Iterable[str | None], paths: list[str]) -> None:
    """Refuses now, and not after the work, what could not be written."""
    for target in filter(None, targets):
        if os.path.isdir(target) or not os.path.isdir(os.path.dirname(target) or "."):
            raise InputError(f"{target}: give the name of a file in a folder that exists")
        if os.path.exists(target) and any(
            os.path.exists(x) and os.path.samefile(x, target) for x in paths
        ):
            raise InputError(f"{target} is an input, and would be overwritten; give another name")


def read_matrices(
    options: Namespace,
    arguments: list[str] | None = None,
    are_different: bool = False,
    takes_sets: bool = False,
) -> list[Any]:
    """With `are_different`, one --key may not choose the same matrix for two of them.

    With `takes_sets`, an array with three axes gives a list of matrices.

    It leaves in `options` the domain, which a file may give, and the `source` of the last file.
    """
    options.over = None if options.over is None else domain_of(options.over)
    files = list(map(_split_key, arguments or [getattr(options, name) for name in options.names]))
    paths = [path for path, _ in files]
    if paths.count("-") > 1:
        raise InputError("only one matrix can come from standard input")
    if len(set(options.key)) > 1:
        raise InputError("--key is for all the files; to choose in each, write FILE:KEY")
    check_targets((options.output, options.plot, getattr(options, "words", None)), paths)
    if options.plot:
        _plot.require_matplotlib(options.plot)
        options.over._ring.require_field("--plot")
    unkeyed = [os.path.realpath(path) for path, key in files if key is None]
    return [
        _read_one(
            path,
            key,
            options,
            are_different and unkeyed.count(os.path.realpath(path)) > 1,
            takes_sets,
        )
        for path, key in files
    ]


def _reduction_note(ring: Ring, A: Table) -> str | None:
    """Over GF(p^k) such entries are refused, and not reduced."""
    values = A.values if isinstance(A, Triples) else A
    if not ring.order or ring.degree > 1 or not values.size:
        return None
    top = (
        min(ring.order - 1, np.iinfo(values.dtype).max)
        if values.dtype != object
        else ring.order - 1
    )
    if not (count := int(np.count_nonzero((values < 0) | (values > top)))):
        return None
    note = f"{count:,} {'entry' if count == 1 else 'entries'} outside {ring.name} "
    note += f"{'was' if count == 1 else 'were'} reduced modulo {ring.order}"
    if A is values and values.ndim == 2 and looks_like_positions(values, ring.order):
        note += "; if each row lists the columns of its ones, give --format positions"
    return note


def _read_one(
    path: str, key: str | None, options: Namespace, is_repeated: bool, takes_sets: bool
) -> Any:
    name, chosen = file_name(path), next(iter(options.key), None) if key is None else key
    given = options.header, options.index, options.decimals, chosen
    source = Source(options.over, *given, options.exponents, options.one_based, takes_sets)
    with working("reading"), warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        context, A = read_source(path, source, options.format, options.over)
    options.over, options.source = options.over or context.domain, source
    if key is not None and key not in source.names:
        raise InputError(f"{name}: it has no array {key!r}, as its one matrix is not called so")
    if is_repeated and len(source.names) > 1:
        raise InputError(
            f"--key chooses {chosen!r} both times; name each matrix, as in "
            f"{name}:{source.names[0]} {name}:{source.names[1]}"
        )
    print(f"roth: {name}: {source.report(A.shape)}", file=sys.stderr)
    for doubt in doubts:
        print(f"roth: warning: {doubt.message}", file=sys.stderr)
    if note := _reduction_note(context.ring, A):
        print(f"roth: warning: {name}: {note}", file=sys.stderr)
    if isinstance(A, Triples):  # each function expands it, or not, in its own storage
        with naming(name):
            return Triples(A.shape, A.i, A.j, context.elements(A.values[None])[0])
    if A.ndim == 3:
        return [table_out(context, M, name, False) for M in A]
    return table_out(context, A, name, False)
