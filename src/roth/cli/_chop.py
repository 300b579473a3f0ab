"""The command `chop`: the composition factors or the summands of a set of matrices."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from .._errors import InputError
from .._modules.block_forms import composition_series, decompose
from ._answers import LARGEST_SIDE, list_lines, matrix_lines
from ._commands import report
from ._inputs import read_files

MOST_CLASSES = 40


def add_arguments(sub: ArgumentParser) -> None:
    about = "a matrix or a permutation for each generator, or a 3-D array"
    sub.add_argument("files", nargs="+", metavar="FILE", help=about)
    sub.add_argument("--summands", action="store_true", help="the indecomposable summands instead")
    about = "whether the matrices act on rows; by default only those in the MeatAxe's format do"
    sub.add_argument("--rows", action=BooleanOptionalAction, help=about)


def _read(options: Namespace) -> list[Any]:
    """The matrices as they act on columns."""
    files = read_files(options, options.files, takes_sets=True, is_square=True)
    conventions = {file.source.format == "meataxe" for file in files}
    if options.rows is None and len(conventions) > 1:
        raise InputError(
            "the MeatAxe's files act on rows, and the others on columns; give --rows or --no-rows "
            "to say how all of these act"
        )
    found = [M if isinstance(M := file.matrix(), list) else [M] for file in files]
    if not (conventions.pop() if options.rows is None else options.rows):
        return [M for part in found for M in part]
    print("roth: the matrices act on rows, so A below is each one's transpose", file=sys.stderr)
    return [M.T for part in found for M in part]


def chop(options: Namespace) -> int:
    matrices = _read(options)
    found: Any = (decompose if options.summands else composition_series)(
        matrices, over=options.over
    )
    count = f"{len(matrices)} {'matrix' if len(matrices) == 1 else 'matrices'}"
    lines = [f"A module of dimension {found.dimension} over {options.over!r}, given by {count}"]
    if options.summands:
        lines += list_lines("Dimensions of the summands", list(map(str, found.dimensions)))
    else:
        classes = [
            f"  dimension {x.dimension}, multiplicity {x.multiplicity}" for x in found.factors
        ]
        lines += [f"Classes of composition factors ({len(classes)}):", *classes[:MOST_CLASSES]]
        lines += [f"  ... {len(classes) - MOST_CLASSES} more"] * (len(classes) > MOST_CLASSES)
    shape = "diagonal" if options.summands else "upper triangular"
    title = f"Transform Q, with each Q^-1 A Q block {shape}"
    if (n := found.dimension) > LARGEST_SIDE:  # As an array, a large one could fill the memory.
        return report(options, found, [*lines, f"{title}: {n} x {n}, in full with --json or -o"])
    return report(options, found, lines + matrix_lines(title, found.transform))
