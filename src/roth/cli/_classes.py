"""The commands that compare codes, and find their automorphisms."""

import json
import sys
from argparse import Namespace
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array, decimal, shown
from .._errors import InputError
from ..coding._codes.classification import classify
from ..coding._codes.code import Code
from ..coding._equivalence.isometry import Isometry
from ..coding._equivalence.symmetries import read_by
from ..io import save
from ..io.saved.result_files import to_document
from ._answers import list_lines
from ._code_files import read_given

LONGEST_LINE = 200
QUBIT_MAPS = {(0, 1, 1, 0): "X<->Z", (1, 1, 0, 1): "X<->Y", (1, 0, 1, 1): "Y<->Z"}
QUBIT_MAPS |= {(1, 1, 1, 0): "X->Y->Z", (0, 1, 1, 1): "X->Z->Y"}


def _read_codes(options: Namespace, count: int | None = None) -> list[tuple[str, Code[Any]]]:
    """Each code with the names of its files. With --css, those come in pairs."""
    each, files = 1 + (is_css := options.role == "css"), options.files
    if len(files) % each or (count and len(files) != count * each):
        wanted = f"{count * each} file{'s' * (count * each > 1)}" if count else "pairs of files"
        raise InputError(f"give {wanted}" + ", HX and HZ for each code" * is_css)
    if files.count("-") > 1:
        raise InputError("only one matrix can come from standard input")
    codes = []
    for names in zip(*[iter(files)] * each, strict=True):
        own = Namespace(
            **vars(options), G=None, css=None, stabilizers=None, side=None, logicals=None
        )
        setattr(own, options.role, list(names) if is_css else names[0])
        codes.append((" and ".join(names), read_given(own).code))
    return codes


def _limits(options: Namespace) -> dict[str, Any]:
    return {"timeout": options.timeout, "progress": sys.stderr.isatty()}


def _cycles(permutation: Array) -> str:
    images, text = dict(enumerate(permutation.tolist())), ""
    for first in np.flatnonzero(permutation != np.arange(len(permutation))).tolist():
        cycle = [first]
        while (image := images.pop(cycle[-1], first)) != first:
            cycle.append(image)
        text += f"({' '.join(map(str, cycle))})" * (len(cycle) > 1)
    return text or "()"


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_LINE else text[: LONGEST_LINE - 4] + " ..."


def _map_text(g: Isometry[Any]) -> str:
    """Its steps in their order, with the positions where it does nothing left out."""
    steps = [f"the power {g._context.ring.characteristic}^{g.frobenius}"] * bool(g.frobenius)
    is_qubit, places = g.source._width == 2 and g.domain.order == 2, dict[str, list[int]]()
    for i, entries in enumerate(map(tuple, g._local.entries().tolist())):
        if entries not in ((1,), (1, 0, 0, 1)):
            name = QUBIT_MAPS[entries] if is_qubit else f"times {','.join(map(shown, entries))}"
            places.setdefault(name, []).append(i)
    for name, chosen in places.items():
        where = "everywhere" if len(chosen) == g.source.n else f"at {' '.join(map(str, chosen))}"
        steps.append(f"{name} {where}")
    return _cut("; ".join([*steps, _cycles(g.permutation)]))


def _answer(options: Namespace, result: Any, lines: list[str]) -> None:
    if options.output:
        save(options.output, result)
        lines.append(f"Saved to {options.output}.")
    print(json.dumps(to_document(result), indent=1) if options.json else "\n".join(lines))


def equivalent(options: Namespace) -> int:
    (_, first), (_, second) = _read_codes(options, 2)
    by = read_by(first, options.by)
    if first._width != second._width:
        raise InputError("one code is classical and the other quantum")
    if by != read_by(second, options.by):
        raise InputError("one is a CSS code and the other is not; choose the maps with --by")
    if (found := first.equivalence(second, options.by, **_limits(options))) is not None:
        lines = [f"Equivalent, by this {by} map (positions from 0), which was checked:"]
        _answer(options, found, [*lines, f"  {_map_text(found)}"])
    elif options.json:
        print("null")
    else:
        codes = " and ".join(
            dict.fromkeys(f"{x._parameters} over {x.domain!r}" for x in (first, second))
        )
        print(
            f"Not equivalent by any {by} map: {codes}."
            + " Nothing was saved." * bool(options.output)
        )
    return int(found is None)


def automorphisms(options: Namespace) -> int:
    ((_, code),) = _read_codes(options, 1)
    group = code.automorphism_group(options.by, **_limits(options))
    lines = [f"The {code} has {decimal(group.order)} {group.by} automorphisms."]
    orbits = [_cut(" ".join(map(str, orbit))) for orbit in group.orbits]
    lines += list_lines("Orbits of the positions, from 0", orbits)
    lines += list_lines("Generators, each checked", list(map(_map_text, group.generators)))
    _answer(options, group, lines)
    return 0


def classes(options: Namespace) -> int:
    names, codes = zip(*_read_codes(options), strict=True)
    found = classify(codes, options.by, **_limits(options))
    if options.json:
        print(json.dumps([[names[i] for i in members] for members in found]))
        return 0
    print(
        f"{len(codes)} code{'s' * (len(codes) > 1)} in {len(found)} class{'es' * (len(found) > 1)}"
    )
    for number, members in enumerate(found, 1):
        code, files = codes[members[0]], ", ".join(names[i] for i in members)
        print(f"{number}. {code._parameters} over {code.domain!r}: {files}")
    return 0
