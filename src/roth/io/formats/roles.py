"""What a file says that its matrix is: a generator matrix, a check matrix, or Pauli operators."""

import os
import re
from collections.abc import Callable

from ..._errors import InputError
from .source import Source

FLAGS = {
    "generator": "--generator-matrix",
    "check": "--check-matrix",
    "stabilizers": "--stabilizers",
    "gauge": "--gauge",
}
# The first that fits the name of a variable or a key counts.
_NAMES = {
    "gauge": r".*gauge.*",
    "check": r"h_?(mat(rix)?|[xz]|\d+)?|.*(parity|check|pcm).*|[xz]_?stab.*|stab.*_[xz]",
    "stabilizers": r"stabs?|.*stabili[sz]er.*",
    "generator": r"g_?(mat(rix)?|\d+)?|gen|.*gen(erator|erating)?_?mat.*|generators?",
}
_TITLES = {
    "gauge": r"gauge[-_ ](matrix|gen|op|group)",
    "check": r"parity[-_ ]?check(?![-_ ]?code)|(check|parity)[-_ ]?mat|\bpcm\b|^\W*checks\W*$"
    r"|^\W*(?-i:H)_?[xz]?\s*(:|=|matrix|$)",
    "stabilizers": r"stabili[sz]er[-_ ](mat|gen)|^\W*stabili[sz]ers?\W*$",
    "generator": r"generat(or|ing)[-_ ]?mat|^\W*(?-i:G)\s*(:|=|matrix|$)",
}
# These speak of a code whose matrix is seldom a generator matrix, and do not say what it is.
_SPARSE_CODE = re.compile(r"\bLDPC\b|parity[- ]check code", re.I)
_QUANTUM_CODE = re.compile(r"qu[bd]it|qutrit|quantum|stabili[sz]er|symplectic", re.I)
_FORMATS_OF_CHECKS = "alist", "qc"


def _of_name(name: str) -> str | None:
    last = re.sub(r"[- ]", "_", name.rpartition(".")[2])
    return next((role for role, form in _NAMES.items() if re.fullmatch(form, last, re.I)), None)


def _doubt(cause: str, roles: list[str]) -> InputError:
    flags = " or ".join(FLAGS[role] for role in roles)
    return InputError(f"{cause}; say what the matrix is, with {flags}")


def _of_titles(source: Source, width: int) -> str | None:
    text = source.head if len(source.names) < 2 else ""
    found = [role for role, form in _TITLES.items() if re.search(form, text, re.I | re.M)]
    if len(found) > 1:
        raise _doubt(f"its text speaks both of {found[0]} and of {found[1]} matrices", found)
    is_settled = found in (["stabilizers"], ["gauge"]) or (found and width % 2)
    if (word := _QUANTUM_CODE.search(text)) and not is_settled:
        raise _doubt(f"its text has the word {word[0]!r}", ["stabilizers", "check", "generator"])
    if (
        (word := _SPARSE_CODE.search(text))
        and not found
        and source.format not in _FORMATS_OF_CHECKS
    ):
        raise _doubt(f"its text has the words {word[0]!r}", ["check", "generator"])
    return next(iter(found), None)


def _of_parameters(source: Source, width: int, rank: Callable[[], int]) -> str | None:
    if source.parameters is None:
        return None
    n, k = source.parameters
    return "stabilizers" if width == 2 * n else "check" if k != n - k == rank() else None


def role_of(source: Source, path: str, width: int, rank: Callable[[], int]) -> str:
    """One of FLAGS. A file that says nothing holds a generator matrix, unless its format is one of
    check matrices."""
    named = _of_name(source.name or "")
    if source.role:
        return "gauge" if named == "gauge" else source.role
    if role := named or _of_titles(source, width) or _of_parameters(source, width, rank):
        return role
    if source.format not in _FORMATS_OF_CHECKS:
        return "generator"
    if re.search(r"(^|[-_.])(G|[Gg]en(erator)?)[-_.]", os.path.basename(path)):
        cause = f"its name is that of a generator matrix, and {source.format} files hold checks"
        raise _doubt(cause, ["generator", "check"])
    return "check"
