"""The commands `similar` and `check`, for sets of matrices."""

from argparse import Namespace
from typing import Any

from .._equations.roth import roth_check
from .._errors import InputError
from .._progress import working
from .._sets.similarity import is_similar
from ._answers import matrix_lines
from ._inputs import read_matrices


def read_sides(options: Namespace) -> list[Any]:
    """A matrix for each name; or a list for each, from more files or from arrays with 3 axes."""
    arguments = [*(getattr(options, name) for name in options.names), *options.more]
    count, extra = divmod(len(arguments), len(options.names))
    if extra:
        raise InputError(
            f"{len(arguments)} files cannot be shared equally among {', '.join(options.names)}; "
            "name all the matrices of one set, and then as many of the next"
        )
    found = read_matrices(options, arguments, takes_sets=True)
    if count == 1 and not any(isinstance(M, list) for M in found):
        return found
    if options.plot:
        raise InputError("--plot draws the blocks of single matrices; for sets, leave it out")
    lists = [M if isinstance(M, list) else [M] for M in found]
    starts = range(0, len(lists), count)
    return [[M for part in lists[first : first + count] for M in part] for first in starts]


def similar_sets(options: Namespace, A: Any, B: Any) -> tuple[Any, list[str]]:
    with working("spinning"):
        found: Any = is_similar(A, B, proof=True, over=options.over)
    lines = [f"The sets A and B are {'' if found else 'not '}similar over {options.over!r}."]
    if found:
        return found, lines + matrix_lines("Q, with A[i] Q = Q B[i] for all i", found.transform)
    return found, [*lines, f"The reason: {found.reason}."]


def check_sets(options: Namespace, A: Any, D: Any, C: Any) -> tuple[Any, list[str]]:
    with working("spinning"):
        found: Any = roth_check(A, D, C, over=options.over)
    lines = [f"The C[i] are {'' if found else 'not '}removable together over {options.over!r}."]
    if found:
        return found, lines + matrix_lines(
            "Solution X, with A[i] X - X D[i] = C[i]", found.solution
        )
    lines.append(
        "Certificate: the sum of Y[i] A[i] - D[i] Y[i] is 0, and that of tr(Y[i] C[i]) is not."
    )
    for i, Y in enumerate(found.certificate):
        lines += matrix_lines(f"Y[{i}]", Y)
    return found, lines
