"""The text of a file, without what editors, terminals and typesetting have added to it."""

import re
from math import inf

from ._errors import InputError

# Code pages agree on all that a number needs, so the last two stand for every other.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "utf_16_le", "utf_16_be", "cp1252", "latin_1"]
_MINUSES = "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"
_NARROW_SPACES = "\u00a0\u2007\u2009\u202f"
_PLAIN = str.maketrans(
    dict.fromkeys(_MINUSES, "-")
    | dict.fromkeys(_NARROW_SPACES + "\u2002\u2003\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f")
    | dict.fromkeys("\u2028\u0085", "\n")
    | dict.fromkeys("\u201c\u201d", '"')
    | {"\u2026": "...", "\uff0c": ","}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)


def _ascii_share(text: str) -> float:
    """The library ranks its readings as prose, by which "+1 +2" is Chinese. Ours are numbers."""
    return (len(text.encode("ascii", "ignore")) - text.count("\0")) / max(1, len(text))


def decode(data: bytes) -> str:
    """Text with plain line ends, spaces and minus signs."""
    from charset_normalizer import from_bytes

    readings = from_bytes(data, steps=1, threshold=inf, cp_isolation=_ENCODINGS)
    text = max(map(str, readings), key=_ascii_share)
    if "\0" in text:
        raise InputError("it is not a text file; save a matrix as CSV, text or .npy")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        if found := re.search(rf"\d[{_NARROW_SPACES}]\d{{3}}\b", text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"line {line}: a no-break space between digits may part two entries or group "
                "thousands; use plain spaces between entries, and none in a number"
            )
        text = text.translate(_PLAIN)
    if "\x1b" in text or "`" in text:  # a terminal's colours, and Markdown's fences
        text = re.sub(r"\x1b\[[0-9;]*m|^```\w* *$", "", text, flags=re.M)
    return text.removesuffix("\x1a")
