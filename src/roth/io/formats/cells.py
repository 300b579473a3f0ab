"""The numbers in a text file, read exactly. Every refusal names its line."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NoReturn, TypeAlias

import numpy as np

from ..._api.arrays import exact_array
from ..._api.domains import Domain
from ..._arithmetic.scalars import Array, Scalar, from_decimal, object_array, shown
from ..._errors import InputError, LimitError
from ..._kernels.runtime.scan import scan_lines

Line: TypeAlias = tuple[int, str]  # its number, and its text

MOST_ENTRIES = 2**29
MOST_SIDE = 2**24

_INTEGER = re.compile(r"[+-]?[0-9]+")
_FRACTION = re.compile(r"([+-]?[0-9]+) ?/ ?([+-]?[0-9]+)")
_DECIMAL = re.compile(
    r"([+-]?)(?=[.,]?[0-9])([0-9]*+)(?:([.,])([0-9]*+))?(?:([eE])([+-]?[0-9]++))?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_WORDS = {"true": 1, "false": 0}
MISSING = {"nan", "na", "n/a", "#n/a", "<na>", "null", "none", "inf", "-inf", "?", "-", "..."}


@dataclass
class Source:
    """What is known about a file beside its text."""

    over: Domain | None
    header: bool | None = None
    index: bool | None = None
    carried: set[Domain] = field(default_factory=set)  # the domains that the file names


def refuse(line: int, cause: str) -> NoReturn:
    raise InputError(f"line {line}: {cause}")


def check_shape(line: int, height: int, width: int) -> None:
    if min(height, width) < 0:
        refuse(line, f"a matrix cannot be {shown(height)} x {shown(width)}")
    if height * width > MOST_ENTRIES or max(height, width) > MOST_SIDE:
        raise LimitError(
            f"line {line}: a {shown(height)} x {shown(width)} matrix is past the limit of 2^29 "
            "entries, or 2^24 rows or columns"
        )


def content_lines(text: str) -> list[Line]:
    """Without comments and blank lines."""
    lines: Iterable[Line] = enumerate(text.split("\n"), 1)
    if "#" in text or "%" in text or ("/" in text and "//" in text):
        comment = re.compile(r"#(?![A-Z/0]+[!?]|N/A|#+[,;])|(?<![0-9])%|//")
        lines = ((number, comment.split(line, 1)[0]) for number, line in lines)
    return [(number, line) for number, line in lines if line and not line.isspace()]


def is_number(word: str) -> bool:
    return bool(_DECIMAL.fullmatch(word) or _FRACTION.fullmatch(word)) or word.lower() in _WORDS


def _decimal(line: int, word: str, parts: re.Match[str]) -> int:
    """A number in floating-point notation, which must be an integer with all its digits."""
    sign, whole, _, fraction, letter, power = parts.groups("")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return 0
    shift = (
        (int(power) if len(power) < 9 else int(power[0].strip("0123456789") + "9" * 9))
        if power
        else 0
    )
    shift -= len(fraction)
    if shift < 0 and digits[shift:].strip("0"):
        refuse(line, f"{shown(word)} is not an integer; write a fraction such as 3/2, over QQ")
    size = len(digits) + shift
    value = int(digits[:size].ljust(size, "0")) if size < 17 else 2**53
    # %g drops digits from a million on, and a spreadsheet's 1.23E+04 earlier.
    if value >= 2**53 or (shift > 0 and (value >= 10**6 or (letter == "E" and fraction))):
        refuse(
            line,
            f"{shown(word)} may have been rounded, by a spreadsheet or as a float; save the "
            "integer with all its digits",
        )
    return -value if sign == "-" else value


def number(line: int, word: str) -> Scalar:
    if _INTEGER.fullmatch(word):
        return from_decimal(word)
    if parts := _FRACTION.fullmatch(word):
        if not from_decimal(parts[2]):
            refuse(line, f"{shown(word)} divides by zero")
        return Fraction(from_decimal(parts[1]), from_decimal(parts[2]))
    if parts := _DECIMAL.fullmatch(word):
        return _decimal(line, word, parts)
    if word.lower() in _WORDS:
        return _WORDS[word.lower()]
    if not word:
        refuse(line, "a cell is empty; write 0 where that is meant")
    if word in ("...", ".."):
        refuse(line, "'...' stands for omitted entries; save the whole matrix, as by numpy.savetxt")
    refuse(line, f"{shown(word)} is not a number; use integers, or fractions such as 3/2")


def integers(line: int, words: Sequence[str], count: int, what: str) -> list[int]:
    """The fields of a header."""
    if len(words) != count or not all(_INTEGER.fullmatch(word) for word in words):
        refuse(line, f"expected {what}, and found {shown(' '.join(words))}")
    return [from_decimal(word) for word in words]


def split(line: Line, delimiter: str) -> list[str]:
    """The cells, without quotes. An empty delimiter stands for blanks."""
    text = line[1]
    if '"' in text:
        try:
            plain = text if delimiter else text.strip().replace("\t", " ")
            cells = next(
                csv.reader([plain], delimiter=delimiter or " ", skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            refuse(line[0], f"a quoted cell is damaged ({error})")
    else:
        cells = text.split(delimiter or None)
    return [cell.strip().strip("'") for cell in cells]


def _check_grouping(rows: list[tuple[int, list[str]]]) -> None:
    """1.000 is one only where every number has three decimals."""
    suspects = [(line, word) for line, row in rows for word in row if _GROUPED.fullmatch(word)]
    if suspects and not all(word[-4:] in (".000", ",000") for _, row in rows for word in row):
        line, word = suspects[0]
        refuse(line, f"{word} may have decimals or grouped thousands; write plain integers")


def _check_truncation(rows: list[tuple[int, list[str]]]) -> None:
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


def cells_to_array(rows: list[tuple[int, list[str]]], spreadsheet: bool = False) -> Array:
    width = len(rows[0][1])
    for line, row in rows:
        if "..." in row:
            number(line, "...")
        if len(row) != width:
            refuse(
                line, f"this row has {len(row)} entries, and that on line {rows[0][0]} has {width}"
            )
    _check_grouping(rows)
    if spreadsheet:
        _check_truncation(rows)
    values = (number(line, word) for line, row in rows for word in row)
    return exact_array(object_array(values, (len(rows), width)))


def scan(lines: list[Line], delimiter: str) -> Array | None:
    """The matrix, if the lines hold nothing but equally many plain integers."""
    width = len(lines[0][1].split(delimiter or None))
    if min(len(text) for _, text in lines) < 2 * width - 1:
        return None
    values = np.empty((len(lines), width), np.int64)
    return values if scan_lines([text for _, text in lines], delimiter, values) else None


def lines_to_array(lines: list[Line], delimiter: str = "") -> Array:
    values = scan(lines, delimiter)
    return (
        cells_to_array([(x[0], split(x, delimiter)) for x in lines]) if values is None else values
    )


def digit_values(line: int, text: str) -> Array:
    """One entry for each character; a dot is 0, as GAP displays it."""
    compact = "".join(text.split()).replace(".", "0")
    if bad := re.search("[^0-9]", compact):
        refuse(line, f"{bad[0]!r} is not a digit")
    return np.frombuffer(compact.encode(), np.uint8) - ord("0")
