"""From rows of cells to an exact array."""

import re

from ..._api.arrays import exact_array
from ..._arithmetic.scalars import Array, object_array, shown
from .cells import ASK_DECIMALS, Line, Rows, number, refuse, scan, split
from .source import Source
from .symbols import field_elements, symbol_of

_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _check_grouping(rows: Rows, decimals: bool) -> None:
    """1.000 is one only where every number has three decimals."""
    suspects = [(line, word) for line, row in rows for word in row if _GROUPED.fullmatch(word)]
    suspects = [(line, word) for line, word in suspects if not decimals or "," in word]
    if suspects and not all(word[-4:] in (".000", ",000") for _, row in rows for word in row):
        line, word = suspects[0]
        refuse(
            line,
            f"{word} may have decimals or grouped thousands; write plain integers" + ASK_DECIMALS,
        )


def _check_truncation(rows: Rows) -> None:
    """A spreadsheet keeps 15 digits, and writes zeros for the rest."""
    long = [(line, word.lstrip("+-0")) for line, row in rows for word in row if len(word) > 15]
    long = [(line, digits) for line, digits in long if len(digits) > 15 and digits.isdecimal()]
    if sum(len(digits) - 15 for _, digits in long) < 3 or any(d[15:].strip("0") for _, d in long):
        return
    for line, digits in long:
        if len(digits.rstrip("0")) >= 13:
            refuse(
                line,
                f"{shown(digits)} has only zeros after 15 digits, as if a spreadsheet rounded it; "
                "save the cells as text, or write /1 after a number that is exact",
            )


def cells_to_array(rows: Rows, source: Source, spreadsheet: bool = False) -> Array:
    width = len(rows[0][1])
    for line, row in rows:
        if "..." in row:
            number(line, "...")
        if len(row) != width:
            are_lists = all(len(set(x)) == len(x) and all(map(str.isdecimal, x)) for _, x in rows)
            refuse(
                line,
                f"this row has {len(row)} entries, and that on line {rows[0][0]} has {width}"
                + "; for lists of positions give format='positions' (--format)" * are_lists,
            )
    words = (word for _, row in rows for word in row if not word.isdecimal())
    in_field = source.has_residues or any(map(symbol_of, words))
    if (
        in_field
        and (elements := field_elements(rows, source.over, source.has_residues, source.letter))
        is not None
    ):
        return elements
    _check_grouping(rows, source.decimals)
    if spreadsheet:
        _check_truncation(rows)
    values = (
        number(line, word, source.decimals, source.has_shortest_floats)
        for line, row in rows
        for word in row
    )
    return exact_array(object_array(values, (len(rows), width)))


def lines_to_array(lines: list[Line], source: Source) -> Array:
    values = scan(lines, "")
    return (
        cells_to_array([(x[0], split(x, "")) for x in lines], source) if values is None else values
    )
