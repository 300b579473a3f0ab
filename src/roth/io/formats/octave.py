"""The text that Octave's `save` writes: variables, each with its name, type and size above it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._rings.sparse import Sparse
from .cells import Line, check_shape, check_sides, integers, refuse
from .coordinates import entry_fields, listed_once, positions
from .rows import lines_to_array
from .source import Source

SIGNATURE = re.compile(r"^[#%] name: \S+[ \t]*\n[#%] type: ", re.M)
_KEYWORD = re.compile(r"[#%] (\w+): (.*?)\s*")
_KINDS = re.compile(r"(?:global )?(?:float |bool |u?int\d\d? )?(.*)")


@dataclass
class _Variable:
    line: int
    keywords: dict[str, str]
    data: list[Line] = field(default_factory=list)

    def number(self, keyword: str) -> int:
        return integers(self.line, self.keywords.get(keyword, "").split(), 1, f"'# {keyword}:'")[0]

    def column(self, count: int, source: Source) -> Array:
        if len(self.data) != count:
            refuse(self.line, f"this promises {shown(count)} entries, and {len(self.data)} follow")
        return entry_fields(self.data, 1, source)[:, 0]


def _variables(text: str, source: Source) -> list[_Variable]:
    found: list[_Variable] = []
    for line, content in enumerate(text.split("\n"), 1):
        if keyword := _KEYWORD.fullmatch(content):
            if keyword[1] == "name":
                found.append(_Variable(line, {}))
            if found:
                found[-1].keywords.setdefault(keyword[1], keyword[2])
        elif content.strip() and content[0] not in "#%":
            if found:
                found[-1].data.append((line, content))
            else:
                source.skip([(line, content)])
    return found


def _dense(v: _Variable, source: Source) -> Array:
    if "ndims" in v.keywords:  # the sizes, and then the entries column by column
        line, sizes = v.data.pop(0) if v.data else (v.line, "")
        height, width = integers(line, sizes.split(), 2, "the rows and columns of a matrix")
        check_shape(line, height, width)
        return v.column(height * width, source).reshape(width, height).T
    check_shape(v.line, *(shape := (v.number("rows"), v.number("columns"))))
    values = lines_to_array(v.data, source) if v.data else np.zeros((0, 0), np.int64)
    if values.shape != shape and (values.size or min(shape)):
        refuse(v.line, f"this promises {shape[0]} x {shape[1]} entries, and others follow")
    return values.reshape(shape)


def _sparse(v: _Variable, source: Source) -> Sparse:
    check_sides(v.line, *(shape := (v.number("rows"), v.number("columns"))))
    if len(v.data) != (count := v.number("nnz")):
        refuse(v.line, f"this promises {shown(count)} entries, and {len(v.data)} follow")
    entries = entry_fields(v.data, 3, source)
    return listed_once(v.data, shape, *positions(v.data, entries, *shape), entries[:, 2])


def _diagonal(v: _Variable, source: Source) -> Sparse:
    check_sides(v.line, *(shape := (v.number("rows"), v.number("columns"))))
    return Sparse(shape, np.arange(min(shape)), np.arange(min(shape)), v.column(min(shape), source))


def _permutation(v: _Variable, source: Source) -> Sparse:
    check_sides(v.line, n := v.number("size"), n)
    images, orient = v.column(n, source), v.keywords.get("orient")
    if not np.array_equal(np.sort(images), np.arange(1, n + 1)) or orient not in ("c", "r"):
        refuse(v.line, "this is no permutation of rows or of columns")
    i, j = (images - 1, np.arange(n))[:: 1 if orient == "c" else -1]
    return Sparse.summed((n, n), i, j, np.ones(n, np.uint8))


def _scalar(v: _Variable, source: Source) -> Array:
    return v.column(1, source)[None]


_READERS: dict[str, Callable[[_Variable, Source], Array | Sparse]] = {
    "matrix": _dense,
    "null_matrix": _dense,
    "sparse matrix": _sparse,
    "sparse bool matrix": _sparse,
    "diagonal matrix": _diagonal,
    "permutation matrix": _permutation,
    "scalar": _scalar,
    "bool": _scalar,
}


def read_octave(text: str, source: Source) -> Array | Sparse:
    variables = _variables(text, source)
    name = source.choose(v.keywords["name"] for v in variables)
    variable = next(v for v in variables if v.keywords["name"] == name)
    kind = _KINDS.sub(r"\1", variable.keywords.get("type", ""), 1)
    if kind not in _READERS:
        refuse(variable.line, f"{name} has the type {shown(kind)}; save a real matrix")
    return _READERS[kind](variable, source)
