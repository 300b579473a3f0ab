"""Pauli strings, such as -XZ_Y or X1*Z5, as rows of an X part and a Z part."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, InputTypeError, LimitError
from ..._rings.sparse import Sparse
from .signs import check_signs, ordering_phases

MOST_QUBITS = 2**24
MOST_LETTERS = 2**24  # of strings that are written with a letter for every qubit
_SIGN = re.compile(r"\s*(?:\+|(?P<minus>[-\N{MINUS SIGN}]))?\s*(?P<i>i(?=[\s*]*[IXYZ_])[\s*]*)?")
_GAPS = re.compile(r"[\s*\N{CIRCLED TIMES}]+")
_DENSE = re.compile(r"[IXYZ_]+")
_FACTOR = re.compile(r"([IXYZ])_?([0-9]+)")
_DETACHED = re.compile(r"[^IXYZ_0-9][0-9]")
_MIXED = re.compile(r"^(?=.*\*).*\w\s+\w")  # some factors are parted by stars, and some by blanks


def _stim_type(name: str) -> Any:
    return getattr(sys.modules.get("stim"), name, ())


def split_strings(text: str) -> list[str]:
    """They stand on lines, or between commas. A line of single letters is one, from a table."""
    found: list[str] = []
    for line in text.splitlines():
        parts = [part for part in re.split("[,;]", line) if part.strip()]
        found += [" ".join(parts)] if parts and all(len(x.strip()) == 1 for x in parts) else parts
    return found


def strings_in(value: Any) -> list[Any] | None:
    """None if it is not made of Pauli strings."""
    if isinstance(value, str):
        return split_strings(value)
    if isinstance(value, _stim_type("PauliString")):
        return [value]
    if isinstance(value, _stim_type("Tableau")):
        raise InputTypeError(
            "a Tableau is a Clifford operation, and does not say which of its qubits are logical; "
            "give the stabilizers, such as [tableau.z_output(j) for j in range(n - k)]"
        )
    if isinstance(value, (_stim_type("Circuit"), _stim_type("DetectorErrorModel"))):
        raise InputTypeError("a circuit or an error model goes to circuit_distance")
    is_list = isinstance(value, list | tuple | set | frozenset) or (
        isinstance(value, np.ndarray) and value.ndim == 1
    )
    kinds = str, _stim_type("PauliString")
    if not is_list or not any(isinstance(item, kinds) for item in value):
        return None
    return sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)


class _String(NamedTuple):
    qubits: Array  # as they are written
    letters: Array
    length: int | None  # if the text has a letter for every qubit
    phase: int  # the power of i that stands before it


def _parsed(item: Any) -> _String:
    """In lowercase text a leading i is the identity, and beside capitals it is a phase."""
    if not isinstance(item, (str, _stim_type("PauliString"))):
        raise InputTypeError(f"{shown(item)} is no Pauli string")
    text = str(item).upper() if str(item).islower() else str(item)
    sign = _SIGN.match(text)
    assert sign is not None
    body, phase = text[sign.end() :].strip(), 2 * bool(sign["minus"]) + bool(sign["i"])
    pieces, factors = _GAPS.split(body), _FACTOR.findall(body)
    is_dense = bool(_DENSE.fullmatch(letters := "".join(pieces)))
    if not is_dense and (not factors or _FACTOR.sub("", letters) or _DETACHED.search(body)):
        raise InputError(f"{shown(str(item))} is no Pauli string, such as -XZ_Y or X1*Z5")
    if 1 < len(pieces) < (len(letters) if is_dense else len(factors)) or _MIXED.search(body):
        raise InputError(f"{shown(item)} may be one string or several; part those by commas")
    if is_dense:
        qubits, length = np.arange(len(letters)), len(letters)
    elif any(len(index) > 9 or int(index) >= MOST_QUBITS for _, index in factors):
        raise LimitError(f"{shown(item)} names a qubit past the limit of 2^24")
    else:
        qubits, length = np.array([int(j) for _, j in factors]), None
        letters = "".join(letter for letter, _ in factors)
    return _String(qubits, np.frombuffer(letters.encode(), np.uint8), length, phase)


def is_pauli_string(text: str) -> bool:
    try:
        return bool(_parsed(text))
    except InputError:
        return False


def is_numbered(item: Any) -> bool:
    """Whether a string names its qubits, as X1*Z5 does."""
    return bool(re.search("[A-Za-z]_?[0-9]", str(item)))


def _counted_from_zero(
    rows: list[_String], one_based: bool | None, names: Sequence[str]
) -> list[Array]:
    for row, name in zip(rows, names, strict=True):
        if one_based and row.length is None and not row.qubits.all():
            raise InputError(f"{name} has qubit 0, so the qubits do not count from 1")
    return [row.qubits - bool(one_based and row.length is None) for row in rows]


def read_paulis(
    items: Sequence[Any], n: int | None, names: Sequence[str], one_based: bool | None = None
) -> Sparse:
    """The signs are checked, and then dropped. `names` say where each string stands."""
    if n is not None and n > MOST_QUBITS:
        raise LimitError(f"n is {n}, past the limit of 2^24 qubits")
    rows, stated = [], None if n is None else (n, f"n is {n}")
    for item, name in zip(items, names, strict=True):
        try:
            rows.append(row := _parsed(item))
        except (InputError, InputTypeError) as error:
            raise type(error)(f"{name}: {error}") from None
        if row.length is not None and isinstance(item, str):  # stim's own strings are padded
            stated = stated or (row.length, f"{name} has {row.length}")
            if row.length != stated[0]:
                raise InputError(f"{name} has {row.length} qubits, and {stated[1]}")
    if not rows:
        raise InputError("there is no Pauli string")
    i = np.repeat(np.arange(len(rows)), [len(row.qubits) for row in rows])
    j = np.concatenate(_counted_from_zero(rows, one_based, names))
    may_be_shifted = one_based is None and j.min() > 0
    if stated and j.max() >= stated[0]:
        qubit = f"qubit {j.max() + 1}, from 1" if one_based else f"qubit {j.max()}, from 0"
        advice = "; if they count from 1, give one_based=True (--one-based)" * bool(may_be_shifted)
        raise InputError(f"{names[i[j.argmax()]]} has {qubit}, and {stated[1]}{advice}")
    if may_be_shifted and not stated:
        raise InputError(
            "no string acts on qubit 0, so the qubits may count from 1; give one_based=True or "
            "False (--one-based, --no-one-based)"
        )
    letters = np.concatenate([row.letters for row in rows])
    x, z = (np.isin(letters, list(pair), kind="table") for pair in (b"XY", b"ZY"))
    n, phases = stated[0] if stated else int(j.max()) + 1, np.array([row.phase for row in rows])
    down, across = np.append(i[x], i[z]), np.append(j[x], j[z] + n)
    summed = Sparse.summed((len(rows), 2 * n), down, across, np.ones(len(down), np.int64))
    found = summed.with_values(summed.values % 2)
    check_signs(found, phases + ordering_phases(i, j, x, z), names)
    return found


def pauli_strings(A: Sparse) -> list[str]:
    """The binary rows of an X part and a Z part as text. Long ones name only the qubits in use."""
    n = A.shape[1] // 2
    marks = Sparse.summed((A.shape[0], n), A.i, A.j % n, 1 + A.j // n)
    if marks.size <= MOST_LETTERS:
        letters = np.frombuffer(b"IXZY", np.uint8)[marks.array()]
        found = [row.tobytes().decode() for row in letters]
    else:  # the first and the last qubit are always named, so that the length is known
        pairs = list(zip(marks.values.tolist(), marks.j.tolist(), strict=True))
        rows = (
            dict.fromkeys((0, n - 1), 0) | {j: v for v, j in pairs[a:b]}
            for a, b in pairwise(marks.starts)
        )
        found = ["*".join(f"{'IXZY'[row[j]]}{j}" for j in sorted(row)) for row in rows]
    return found


def pauli_text(word: Array) -> str:
    """A binary word as a Pauli string, as stim reads it."""
    x, z = np.asarray(word, np.uint8).reshape(2, -1)
    return "*".join(f"{'IXZY'[x[j] + 2 * z[j]]}{j}" for j in np.flatnonzero(x | z))
