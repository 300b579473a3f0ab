"""The numbers in a text file, read exactly. Every refusal names its line."""

import csv
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NoReturn, TypeAlias

import numpy as np

from ..._arithmetic.scalars import MOST_EXPONENT, Array, Scalar, from_decimal, shown
from ..._errors import InputError, LimitError
from ..._kernels.runtime.scan import scan_lines

Line: TypeAlias = tuple[int, str]  # its number, and its text

Rows: TypeAlias = list[tuple[int, list[str]]]  # the same, with the text in cells

ASK_DECIMALS = ", or over QQ give decimals=True (--decimals)"
ASK_SHIFTS = ", or for a table of shifts give format='shifts' (--format)"
MOST_ENTRIES = 2**29
MOST_SIDE = 2**24

_INTEGER = re.compile(r"[+-]?[0-9]+")
_FRACTION = re.compile(r"([+-]?[0-9]+) ?/ ?([+-]?[0-9]+)")
_DECIMAL = re.compile(
    r"([+-]?)(?=[.,]?[0-9])([0-9]*+)(?:([.,])([0-9]*+))?(?:([eE])([+-]?[0-9]++))?"
)
_WORDS = {"true": 1, "false": 0}
STATED_SHAPE = re.compile(r"# (\d{1,18}) x (\d{1,18})(?:, no entries)?\s*?$", re.A | re.M)
MISSING = {"nan", "na", "n/a", "#n/a", "<na>", "null", "none", "inf", "-inf", "?", "-", "..."}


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


def check_sides(line: int, height: int, width: int) -> None:
    """For a sparse format, whose entries are counted by the lines that hold them."""
    if min(height, width) < 0 or max(height, width) > MOST_SIDE:
        check_shape(line, height, width)


def content_lines(text: str) -> list[Line]:
    """Without comments and blank lines."""
    lines: Iterable[Line] = enumerate(text.split("\n"), 1)
    if "#" in text or "%" in text or ("/" in text and "//" in text):
        comment = re.compile(r"#(?![A-Z/0]+[!?]|N/A|#+[,;])|(?<![0-9])(?:%|//)")
        lines = ((number, comment.split(line, 1)[0]) for number, line in lines)
    return [(number, line) for number, line in lines if line and not line.isspace()]


def is_number(word: str) -> bool:
    return bool(_DECIMAL.fullmatch(word) or _FRACTION.fullmatch(word)) or word.lower() in _WORDS


def _decimal(line: int, word: str, parts: re.Match[str], decimals: bool, shortest: bool) -> Scalar:
    """Unless `decimals`, it must be an integer with all its digits.

    With `shortest`, 1.2E8 is the shortest spelling of a float, as SciPy writes it, and is whole.
    """
    sign, whole, _, fraction, letter, power = parts.groups("")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return 0
    shift = from_decimal(power or "0")
    if abs(shift) > MOST_EXPONENT:
        refuse(line, f"the exponent of {shown(word)} is past the limit of {MOST_EXPONENT:,}")
    shift -= len(fraction)
    value = from_decimal(sign + digits) * Fraction(10) ** shift
    if value.denominator != 1 and not decimals:
        refuse(line, f"{shown(word)} is not an integer; write a fraction such as 3/2{ASK_DECIMALS}")
    # %g drops digits from a million on, and a spreadsheet's 1.23E+04 earlier.
    padded = shift > 0 and not (shortest and letter == "E" and power[0] != "+")
    cut = padded and (abs(value) >= 10**6 or (letter == "E" and fraction))
    if not decimals and (cut or abs(value) >= 2**53):
        refuse(
            line,
            f"{shown(word)} may have been rounded, by a spreadsheet or as a float; save the "
            f"integer with all its digits{ASK_DECIMALS}",
        )
    return value.numerator if value.denominator == 1 else value


def number(line: int, word: str, decimals: bool = False, shortest: bool = False) -> Scalar:
    if _INTEGER.fullmatch(word):
        return from_decimal(word)
    if parts := _FRACTION.fullmatch(word):
        if not from_decimal(parts[2]):
            refuse(line, f"{shown(word)} divides by zero")
        return Fraction(from_decimal(parts[1]), from_decimal(parts[2]))
    if parts := _DECIMAL.fullmatch(word):
        return _decimal(line, word, parts, decimals, shortest)
    if word.lower() in _WORDS:
        return _WORDS[word.lower()]
    if not word:
        refuse(line, f"a cell is empty; write 0 where that is meant{ASK_SHIFTS}")
    if word == "-":
        refuse(line, f"'-' is not a number; write 0 where that is meant{ASK_SHIFTS}")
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


def scan(lines: list[Line], delimiter: str) -> Array | None:
    """The matrix, if the lines hold nothing but equally many plain integers."""
    width = len(lines[0][1].split(delimiter or None))
    if min(len(text) for _, text in lines) < 2 * width - 1:
        return None
    values = np.empty((len(lines), width), np.int64)
    return values if scan_lines([text for _, text in lines], delimiter, values) else None


def digit_values(line: int, text: str) -> Array:
    """One entry for each character; a dot is 0, as GAP displays it."""
    compact = "".join(text.split()).replace(".", "0")
    if bad := re.search("[^0-9]", compact):
        refuse(line, f"{bad[0]!r} is not a digit")
    return np.frombuffer(compact.encode(), np.uint8) - ord("0")
