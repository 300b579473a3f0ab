"""A JSON object, whose values are matrices as lists of rows."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError
from .cells import Rows, refuse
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


def json_rows(text: str, source: Source) -> Rows:
    """Numbers stay text, so that none is rounded."""
    try:
        top = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=tuple
        )
        members = list(_members(top)) if isinstance(top, tuple) else [("the list", top)]
    except json.JSONDecodeError as error:
        refuse(error.lineno, f"this is no JSON: {error.msg}")
    except RecursionError:
        raise InputError("its JSON is nested too deeply") from None
    name = source.choose(key for key, _ in members)
    rows = dict(members)[name]
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and all(isinstance(x, str | bool) for x in row) for row in rows
    ):
        raise InputError(f"the value of {shown(name)} is no list of rows of numbers")
    line = text.count("\n", 0, max(0, text.find(f'"{name.rpartition(".")[2]}"'))) + 1
    return [(line, list(map(str, row))) for row in rows]


def read_json(text: str, source: Source) -> Array:
    rows = json_rows(text, source)
    return cells_to_array(rows, source) if rows else np.zeros((0, 0), np.int64)
