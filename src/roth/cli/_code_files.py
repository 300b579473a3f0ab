"""Reads the code that a command is given, as what its files say it is."""

import os
import sys
from argparse import Namespace
from typing import Any, NamedTuple

from .._api.context import naming
from .._api.documents import parse_json
from .._api.over import domain_of
from .._errors import InputError
from .._linalg.sparse.row_spaces import row_space
from .._progress import working
from .._rings.base import Dense
from .._rings.finite import finite_field_of
from .._rings.sparse import compact
from ..coding._circuits.error_models import ErrorModel
from ..coding._codes.code import Code
from ..coding._codes.codewords import read_words_that_count
from ..coding._codes.css import CSSCode
from ..coding._codes.stabilizer import StabilizerCode, SubsystemCode, check_not_letters
from ..coding._paulis.symplectic import first_clash, separated
from ..io._files import file_name
from ..io.formats.roles import role_of
from ..io.saved.result_files import from_document
from ._inputs import ASK_POSITIONS, MatrixFile, SavedFileError, check_outputs, read_files

_OF_MATRIX_FILES = "format header index exponents one_based key interleaved decimals"


class Given(NamedTuple):
    code: Code[Any]
    logicals: Dense | None = None  # With them, only the words c with L c != 0 count.
    is_saved: bool = False


def _refuse_flags(options: Namespace, names: str, what: str) -> None:
    for name in names.split():
        if getattr(options, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} means nothing for {what}")


def check_code_flags(options: Namespace) -> None:
    quantum = [options.stabilizers, options.gauge, options.circuit]
    given = [options.G, options.css, *quantum]
    has_role = options.check_matrix is not None
    if any(quantum) and (sum(map(bool, given)) > 1 or has_role or options.side or options.logicals):
        raise InputError("--stabilizers, --gauge and --circuit each give the whole code")
    if sum(map(bool, given)) != 1 or (options.css and has_role):
        others = ", --gauge" * (options.command == "distance") + " or --circuit"
        raise InputError(
            f"give one matrix, or --css with the files of HX and HZ; or --stabilizers{others}"
        )
    if options.logicals and options.css:
        raise InputError("--logicals goes with one matrix; a CSS code has its own")
    if options.circuit:
        _refuse_flags(options, f"{_OF_MATRIX_FILES} bare", "a circuit")


def _checked(file: MatrixFile, options: Namespace, is_plain: bool = True) -> Any:
    """Its matrix, unless that is likely to be another code's. A plain one has no X and Z parts."""
    A, source, order = file.numbers, file.source, file.context.ring.order
    with naming(file.name):
        if is_plain and source.role == "stabilizers":
            raise InputError("it holds Pauli operators; give it alone, or with --stabilizers")
        if not is_plain and order == 2:
            check_not_letters(A, "it")
        if order == 2 and options.format is None and file.may_be_positions:
            raise InputError(
                f"{ASK_POSITIONS}; to reduce its entries modulo 2, give --format {source.format}"
            )
    return file.matrix()


def _check_different(files: list[MatrixFile]) -> None:
    first, second = files
    if (
        first.source.name == second.source.name
        and len(names := first.source.names) > 1
        and (os.path.realpath(first.name) == os.path.realpath(second.name))
    ):
        raise InputError(
            f"--key chooses {first.source.name!r} both times; name each matrix, as in "
            f"{first.name}:{names[0]} {first.name}:{names[1]}"
        )


def _is_interleaved(options: Namespace, file: MatrixFile, A: Any, is_gauge: bool) -> bool:
    """QDistRnd interleaves the columns of an integer .mtx file, and other programs do not.

    Where just one of the two readings commutes, that is the one.
    """
    if file.source.role == "stabilizers":  # pairs and strings say which part is which
        if options.interleaved is not None:
            raise InputError("--interleaved does not fit: this file has its two parts apart")
        return False
    if options.interleaved is not None or file.source.format != "mtx" or A.shape[1] % 2:
        return bool(options.interleaved)
    plain = compact(file.context.any_matrix(A, "the file"))
    other = separated(plain)
    if other in row_space(plain):
        return False
    commute = [first_clash(reading) is None for reading in (plain, other)]
    if is_gauge or all(commute):
        raise InputError(
            "its columns may be x0, z0, x1, z1, ..., as QDistRnd has them, or the X part and then "
            "the Z part; give --interleaved or --no-interleaved"
        )
    if commute[1]:
        print("roth: its columns are x0, z0, x1, z1, ..., as only those commute", file=sys.stderr)
    return commute[1]


def _role(options: Namespace, file: MatrixFile) -> tuple[str, bool]:
    """And whether the file decided that."""
    if options.stabilizers or options.gauge:
        return "gauge" if options.gauge else "stabilizers", False
    if options.check_matrix is not None:
        return "check" if options.check_matrix else "generator", False
    if any("0" in text for (_, text), what in file.source.skipped if what == "puncturing pattern"):
        raise InputError(
            "it ends in a puncturing pattern, which is not applied; for the code with all its "
            "positions give --check-matrix"
        )

    def rank() -> int:
        return row_space(compact(file.context.any_matrix(file.numbers, "the file"))).rank

    return role_of(file.source, file.name, file.numbers.shape[1], rank), True


def _check_size(file: MatrixFile, n: int, k: int, what: str) -> None:
    if (stated := file.source.parameters) not in (None, (n, k)):
        raise InputError(
            f"{file.name}: it states n, k = {stated}, and as {what} it gives {n, k}; mend it, or "
            "say what it is with --generator-matrix, --check-matrix or --stabilizers"
        )


def _quantum(options: Namespace, file: MatrixFile, is_gauge: bool) -> Given:
    if options.logicals:
        raise InputError("--logicals goes with one matrix; a quantum code has its own")
    A = _checked(file, options, is_plain=False)
    with naming(file.name):
        reading = {"interleaved": _is_interleaved(options, file, A, is_gauge), "over": options.over}
        code = (SubsystemCode if is_gauge else StabilizerCode)(A, **reading)
    _check_size(file, code.n, code.k, "Pauli operators")
    return Given(code)


def _saved(options: Namespace, text: str) -> Given:
    """A saved code says all about itself, so only the flags that choose its words are left."""
    with naming(file_name(options.G)):
        code = from_document(parse_json(text))
        if not isinstance(code, Code):
            raise InputError(f"it holds a {type(code).__name__}, and no code; see `roth verify`")
    _refuse_flags(options, f"{_OF_MATRIX_FILES} check_matrix logicals", "a saved code")
    if options.over not in (None, code.domain):
        raise InputError(f"the saved code is over {code.domain!r}; leave --over out")
    if options.bare and not isinstance(code, SubsystemCode):
        raise InputError("--bare goes with a subsystem code")
    options.over = code.domain
    return Given(code, is_saved=True)


def _circuit(options: Namespace) -> Given:
    if options.over is not None and domain_of(options.over).order != 2:
        raise InputError("a circuit is over GF(2); leave --over out")
    check_outputs(options, [options.circuit])
    with working("reading"):
        read = ErrorModel._as_listed if options.command == "distance" else ErrorModel
        model = read(options.circuit)
    options.over = model.domain
    return Given(model)


def read_given(options: Namespace) -> Given:
    if options.circuit:
        return _circuit(options)
    try:
        given = _from_matrices(options)
    except SavedFileError as saved:
        if not options.G:
            raise InputError(f"{saved}, or give it alone and with no flag before it") from None
        given = _saved(options, saved.text)
    if options.side and not isinstance(given.code, CSSCode):
        raise InputError("--side goes with --css, or with a saved CSS code")
    return given


def _from_matrices(options: Namespace) -> Given:
    main = options.G or options.stabilizers or options.gauge
    files = read_files(options, options.css or [main, *filter(None, [options.logicals])])
    finite_field_of(options.over._ring, f"roth {options.command}")
    if files[1:] and options.key is not None:
        _check_different(files)
    with working("preparing"):
        with naming(files[0].name):
            role, is_stated = ("css", False) if options.css else _role(options, files[0])
        if options.bare and role != "gauge":
            raise InputError("--bare goes with --gauge")
        if role in ("stabilizers", "gauge"):
            return _quantum(options, files[0], role == "gauge")
        if options.interleaved is not None:
            raise InputError("--interleaved goes with --stabilizers or --gauge")
        if options.css:
            return Given(CSSCode(*(_checked(file, options) for file in files), over=options.over))
        files[0].source.role = role  # which a flag may have overruled
        A, *logicals = (_checked(file, options) for file in files)
        G, H = (None, A) if role == "check" else (A, None)
        code, L = read_words_that_count("a code", G, H, next(iter(logicals), None), options.over)
    if is_stated:
        _check_size(files[0], code.n, code.k, f"a {role} matrix")
        print(f"roth: {files[0].name}: taken as a {role} matrix", file=sys.stderr)
    return Given(code, L)
