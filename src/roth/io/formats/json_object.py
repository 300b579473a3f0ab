"""A JSON object, whose values are matrices as lists of rows, or lists of Pauli strings."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError
from ..._rings.sparse import Sparse
from ...coding._paulis.strings import is_pauli_string
from .cells import Rows, refuse
from .paulis import from_strings
from .rows import cells_to_array
from .source import Source

SIGNATURE = re.compile(r'\s*\{\s*"[^"\n]*"\s*:')


def _members(pairs: tuple[tuple[str, Any], ...], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """An inner object's keys are joined to the outer one by a dot."""
    for key, value in pairs:
        if isinstance(value, tuple):
            yield from _members(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


class _Number(str):
    """It stays text, so that it is not rounded."""


def _has_paulis(value: Any) -> bool:
    return isinstance(value, list) and any(type(x) is str and is_pauli_string(x) for x in value)


def _chosen(text: str, source: Source) -> tuple[str, dict[str, Any]]:
    """The name of the list that is wanted, and all the members."""
    numbers: Any = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), _Number)
    try:
        top = json.loads(text, object_pairs_hook=tuple, **numbers)
        members = list(_members(top)) if isinstance(top, tuple) else [("the list", top)]
    except json.JSONDecodeError as error:
        refuse(error.lineno, f"this is no JSON: {error.msg}")
    except RecursionError:
        raise InputError("its JSON is nested too deeply") from None
    lists = [(key, value) for key, value in members if isinstance(value, list)]
    is_plain = source.key is None and len(lists) == 1 and _has_paulis(lists[0][1])
    return source.choose(key for key, _ in (lists if is_plain else members)), dict(members)


def _rows(text: str, name: str, rows: Any) -> Rows:
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and all(isinstance(x, str | bool) for x in row) for row in rows
    ):
        raise InputError(f"the value of {shown(name)} is no list of rows of numbers")
    line = text.count("\n", 0, max(0, text.find(f'"{name.rpartition(".")[2]}"'))) + 1
    return [(line, list(map(str, row))) for row in rows]


def json_rows(text: str, source: Source) -> Rows:
    name, members = _chosen(text, source)
    return _rows(text, name, members[name])


def read_json(text: str, source: Source) -> Array | Sparse:
    """A member "n" or "num_qubits" beside a list of Pauli strings gives their length."""
    name, members = _chosen(text, source)
    value, prefix = members[name], "".join(name.rpartition(".")[:2])
    if _has_paulis(value):
        n = members.get(prefix + "n", members.get(prefix + "num_qubits"))
        length = int(n) if isinstance(n, _Number) and n.isdecimal() and len(n) < 10 else None
        return from_strings(value, [f"{name}[{i}]" for i in range(len(value))], length, source)
    rows = _rows(text, name, value)
    return cells_to_array(rows, source) if rows else np.zeros((0, 0), np.int64)
