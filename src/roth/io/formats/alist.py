"""MacKay's alist, for binary matrices."""

import numpy as np

from ..._api.triples import Triples
from ..._arithmetic.scalars import Array, shown
from .cells import Line, check_sides, integers, refuse, scan
from .source import Source, without_titles

MOST_PADDED = 2**28  # numbers on one side of a file; past that its lists are not padded


def _check_list(line: Line, weight: int, size: int) -> list[int]:
    words = line[1].split()
    found = [x for x in integers(line[0], words, len(words), "integers") if x]
    if not len(set(found)) == len(found) == weight or not all(0 < x <= size for x in found):
        refuse(line[0], f"expected {shown(weight)} different positions from 1 to {size}")
    return found


def _alist_side(lines: list[Line], weights: list[int], size: int, last: int) -> tuple[Array, Array]:
    """Takes one side's lists off the end of `lines`. An empty list may have no line."""
    taken, owners = [], []
    for k, weight in enumerate(weights):
        if weight or (lines and not lines[-1][1].strip("0 \t")):
            if not lines:
                break
            taken.append(lines.pop())
            owners.append(k)
    is_cut = sum(weights[k] != 0 for k in owners) < len(weights) - weights.count(0)
    words = scan([(last, " ".join(text for _, text in taken))], "") if taken else None
    if words is not None and not is_cut and 0 <= words.min() <= words.max() <= size:
        lengths = [len(text.split()) for _, text in taken]
        owner, place = np.repeat(owners, lengths)[words[0] > 0], words[words > 0] - 1
        distinct = Triples.of((len(weights), size), owner, place, place)
        if (
            len(distinct.i) == len(owner)
            and np.bincount(owner, None, len(weights)).tolist() == weights
        ):
            return owner, place
    lists = [_check_list(line, weights[k], size) for line, k in zip(taken, owners, strict=True)]
    if is_cut:
        refuse(last, "the lists end too early; the file may be cut short")
    places = np.array([x - 1 for found in lists for x in found], int)
    return np.repeat(np.array(owners, int), list(map(len, lists))), places


def read_alist(lines: list[Line], source: Source) -> Triples:
    """MacKay's format: columns come first, and every entry is listed twice."""
    lines = without_titles(lines, source)
    if len(lines) < 4:
        refuse(lines[-1][0], "an alist starts with four lines of sizes and weights")
    (line, header), last = lines[0], lines[-1][0]
    if len(header.split()) == 3:
        refuse(line, "a non-binary alist may hold logarithms or elements; use Matrix Market")
    width, height = integers(line, header.split(), 2, "columns and rows")
    check_sides(line, height, width)
    weights = [
        integers(number, text.split(), size, f"{size} weights")
        for (number, text), size in zip(lines[2:4], (width, height), strict=True)
    ]
    rest = lines[:3:-1]
    sides = (
        _alist_side(rest, weights[0], height, last)[::-1],
        _alist_side(rest, weights[1], width, last),
    )
    A, B = (Triples.of((height, width), i, j, np.ones(len(i), np.uint8)) for i, j in sides)
    if rest or not (np.array_equal(A.i, B.i) and np.array_equal(A.j, B.j)):
        refuse(
            rest[-1][0] if rest else last, "the lists of the rows do not match those of the columns"
        )
    return A


def alist_lines(A: Triples) -> list[str]:
    """Of a matrix with no stored zero. The lists are padded with zeros, as most readers need."""
    sides = Triples.of(A.shape[::-1], A.j, A.i, A.values), A
    weights = [np.bincount(side.i, minlength=side.shape[0]) for side in sides]
    lines = [f"{A.shape[1]} {A.shape[0]}", " ".join(str(w.max()) for w in weights)]
    lines += [" ".join(map(str, w.tolist())) for w in weights]
    for side, counts in zip(sides, weights, strict=True):
        words, at, longest = list(map(str, (side.j + 1).tolist())), 0, max(1, int(counts.max()))
        is_padded = longest * len(counts) <= MOST_PADDED
        for count in counts.tolist():
            padding = longest - count if is_padded else not count
            lines.append(" ".join(words[at : at + count] + ["0"] * padding))
            at += count
    return lines


def is_alist(lines: list[Line], body: list[Line], source: Source) -> bool:
    """Two sizes, two more numbers, and two lines of those lengths, which no table has."""
    head = [text.split() for _, text in body[:4]]
    lengths = [str(len(words)) for words in head]
    return len(head) == 4 and lengths[:2] == ["2", "2"] and lengths[2:] == head[0] != ["2", "2"]
