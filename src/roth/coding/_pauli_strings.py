"""Pauli strings, such as -XZ_Y or X1*Z5, as rows of an X part and a Z part."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._api.triples import Triples
from .._arithmetic.scalars import Array, shown
from .._errors import InputError, InputTypeError, LimitError

MOST_QUBITS = 2**24
_SIGN = re.compile(r"\s*[-+\N{MINUS SIGN}]?\s*(i(?=[\s*]*[IXYZ_])[\s*]*)?")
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
        return list(value.to_stabilizers())
    if isinstance(value, (_stim_type("Circuit"), _stim_type("DetectorErrorModel"))):
        raise InputTypeError("a circuit or an error model goes to circuit_distance")
    is_list = isinstance(value, list | tuple | set | frozenset) or (
        isinstance(value, np.ndarray) and value.ndim == 1
    )
    kinds = str, _stim_type("PauliString")
    if not is_list or not any(isinstance(item, kinds) for item in value):
        return None
    return sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)


def _factors(item: Any) -> tuple[Array, Array, int | None]:
    """The qubits, the letter of each, and the length if the text has a letter for every qubit."""
    if not isinstance(item, (str, _stim_type("PauliString"))):
        raise InputTypeError(f"{shown(item)} is no Pauli string")
    body = _SIGN.sub("", str(item), count=1).strip()
    pieces, factors = _GAPS.split(body), _FACTOR.findall(body)
    is_dense = bool(_DENSE.fullmatch(letters := "".join(pieces)))
    if not is_dense and (not factors or _FACTOR.sub("", letters) or _DETACHED.search(body)):
        raise InputError(f"{shown(str(item))} is no Pauli string, such as -XZ_Y or X1*Z5")
    if 1 < len(pieces) < (len(letters) if is_dense else len(factors)) or _MIXED.search(body):
        raise InputError(f"{shown(item)} may be one string or several; part those by commas")
    if is_dense:
        return np.arange(len(letters)), np.frombuffer(letters.encode(), np.uint8), len(letters)
    if any(len(index) > 9 or int(index) >= MOST_QUBITS for _, index in factors):
        raise LimitError(f"{shown(item)} names a qubit past the limit of 2^24")
    letters = "".join(letter for letter, _ in factors)
    return np.array([int(j) for _, j in factors]), np.frombuffer(letters.encode(), np.uint8), None


def read_paulis(items: Sequence[Any], n: int | None, names: Sequence[str]) -> Triples:
    """Signs are dropped. `names` say where each string stands, for the errors."""
    rows, stated = [], None if n is None else (n, f"n is {n}")
    for item, name in zip(items, names, strict=True):
        try:
            rows.append(row := _factors(item))
        except (InputError, InputTypeError) as error:
            raise type(error)(f"{name}: {error}") from None
        if row[2] is not None and isinstance(item, str):  # stim's own strings are padded
            stated = stated or (row[2], f"{name} has {row[2]}")
            if row[2] != stated[0]:
                raise InputError(f"{name} has {row[2]} qubits, and {stated[1]}")
    if not rows:
        raise InputError("there is no Pauli string")
    i = np.repeat(np.arange(len(rows)), [len(row[0]) for row in rows])
    j, letters = (np.concatenate([row[part] for row in rows]) for part in (0, 1))
    if stated and j.max() >= stated[0]:
        raise InputError(f"{names[i[j.argmax()]]} has qubit {j.max()}, from 0, and {stated[1]}")
    n = stated[0] if stated else int(j.max()) + 1
    if not stated and j.min():
        warnings.warn(
            "no string acts on qubit 0, so the distance is 1: qubits count from 0", stacklevel=4
        )
    x, z = (np.isin(letters, list(pair), kind="table") for pair in (b"XY", b"ZY"))
    i, j = np.append(i[x], i[z]), np.append(j[x], j[z] + n)
    summed = Triples.of((len(rows), 2 * n), i, j, np.ones(len(i), np.int64))
    return Triples(summed.shape, summed.i, summed.j, summed.values % 2)


def pauli_text(word: Array) -> str:
    """A binary word as a Pauli string, as stim reads it."""
    x, z = np.asarray(word, np.uint8).reshape(2, -1)
    return "*".join(f"{'IXZY'[x[j] + 2 * z[j]]}{j}" for j in np.flatnonzero(x | z))
