"""What consoles put around a bracketed matrix. Each change keeps the numbers of the lines."""

import re

from .constructors import RING

_PROMPT = re.compile(r"^(?:%\d+ *=|Out\[\d+\](?://\w+)?[=:])", re.M)  # like comments or rows
_TALL_BRACKETS = str.maketrans(
    dict.fromkeys("\u23a1\u23a2\u23a3", "[") | dict.fromkeys("\u23a4\u23a5\u23a6", "]")
)
_CONTINUED = (" \u21aa", " >")
_LIST = r"(?P<entries>\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\])"
_SPACE = rf"\( *(?P<ring>{RING}) *, *(?P<rows>\d+)(?: *, *(?P<columns>\d+))? *\)"
_COERCIONS = [
    re.compile(rf"\b(?:[KR]MatrixSpace|MatrixAlgebra|MatrixRing){_SPACE} *!(?P<gap>\s*){_LIST}"),
    re.compile(rf"\bMatrixSpace{_SPACE}\({_LIST}\)"),
    re.compile(
        rf"\b[GS]L\( *(?P<rows>\d+) *, *(?:(?P<order>[\d^]+)|(?P<ring>{RING})) *\)"
        rf" *!(?P<gap>\s*){_LIST}"
    ),
]
_CODE = re.compile(rf"\bLinearCode *< *(?P<ring>{RING}) *, *(?P<n>\d+) *\|(?P<rows>[^<>]++)>")


def _unwrapped(text: str) -> str:
    """SymPy cuts a wide matrix into blocks of lines, and marks both sides of each cut."""
    lines, waiting = text.split("\n"), list[int]()
    for place, line in enumerate(lines):
        target = place
        if waiting and line[:2][::-1] in _CONTINUED:
            target = waiting.pop(0)
            lines[target], lines[place] = lines[target][:-2] + line[2:], ""
        if line.endswith(_CONTINUED) and "[" in lines[target]:
            waiting.append(target)
    return "\n".join(lines)


def _as_constructors(text: str) -> str:
    """Magma's coercions and codes, and Sage's matrix spaces, as calls of matrix(...)."""

    def call(found: re.Match[str]) -> str:
        parts = found.groupdict()
        ring = parts["ring"] or f"GF({parts['order']})"
        sizes = f"{parts['rows']}, {parts.get('columns') or parts['rows']}"
        return f"matrix({ring}, {sizes}, {parts.get('gap', '')}{parts['entries']})"

    for pattern in _COERCIONS:
        text = pattern.sub(call, text)
    return _CODE.sub(lambda code: f"Matrix({code['ring']}, {code['n']}, [{code['rows']}])", text)


def plain_brackets(text: str) -> str:
    if any(mark in text for mark in ("!", "MatrixSpace", "LinearCode")):
        text = _as_constructors(text)
    if not text.isascii():
        text = text.translate(_TALL_BRACKETS)
    if "[" in text and any(mark + "\n" in text for mark in _CONTINUED):
        text = _unwrapped(text)
    if "%" in text[:4000] or "Out[" in text[:4000]:
        text = _PROMPT.sub("A =", text)
    if len(text) < 4000:  # PARI's spelling of a 1 x 1 matrix, and of one with no rows
        text = re.sub(r"\bMat\(([^\[\n]+)\)\s*$", r"Mat([\1])", text)
        text = re.sub(r"\bmatrix\((0, ?\d+)\)\s*$", r"matrix(\1, [])", text)
    return text
