"""MacKay's alist: sizes, weights, the list of each column, and then the list of each row.

It is read as a stream of numbers, since programs wrap its lines and pad its lists with zeros.
Every entry is listed twice, which is the check. Over GF(q) a value follows each position.
"""

import re

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse
from .cells import Line, check_sides, integers, refuse, scan
from .exponents import from_exponents
from .source import Source, without_titles
from .symbols import check_primitive

MOST_PADDED = 2**28  # numbers on one side of a file; past that its lists are not padded


class _Numbers:
    """The numbers of the lines up to the first that has anything else."""

    def __init__(self, lines: list[Line]) -> None:
        is_plain = re.compile(r"[\s\d]*", re.A).fullmatch
        count = next((k for k, (_, text) in enumerate(lines) if not is_plain(text)), len(lines))
        self.lines, self.at = lines, 0
        self._ends = np.cumsum([len(text.split()) for _, text in lines[:count]])
        found = scan([(0, " ".join(text for _, text in lines[:count]))], "") if count else None
        if found is None:
            refuse(lines[0][0], "expected the numbers of an alist, each below 2^63")
        self.values = found[0]

    def place(self, at: int) -> int:
        """The index of the line that has this number, or of the one that ends the numbers."""
        return int(np.searchsorted(self._ends, at, "right"))

    def line(self, at: int) -> int:
        return self.lines[min(self.place(at), len(self.lines) - 1)][0]

    def _end(self) -> None:
        refuse(self.line(len(self.values)), "the lists end too early; the file may be cut short")

    def take(self, count: int) -> Array:
        if self.at + count > len(self.values):
            self._end()
        self.at += count
        return self.values[self.at - count : self.at]

    def lists(self, weights: Array, size: int, step: int) -> tuple[Array, Array, Array]:
        """The list, the position and the value of each entry. Position 0 is padding."""
        if weights.max(initial=0) > size:
            refuse(self.line(self.at), f"a weight is over {size}")
        found = self.at + step * np.flatnonzero(self.values[self.at :: step])[: weights.sum()]
        if len(found) < weights.sum() or found.max(initial=0) + step > len(self.values):
            self._end()
        owners, places = np.repeat(np.arange(len(weights)), weights), self.values[found] - 1
        wrong = np.ones(len(found), bool)
        wrong[np.unique(owners * size + np.minimum(places, size - 1), return_index=True)[1]] = False
        if (wrong := wrong | (places >= size)).any():
            k = int(np.argmax(wrong))
            cause = (
                f"expected {shown(int(weights[owners[k]]))} different positions from 1 to {size}"
            )
            refuse(self.line(found[k]), cause)
        self.at = int(found[-1]) + step if len(found) else self.at
        return (
            owners,
            places,
            self.values[found + 1] if step == 2 else np.ones(len(found), np.uint8),
        )


def _skip_trailer(numbers: _Numbers, source: Source) -> None:
    """After the padding, a comment or a line of words may introduce something else."""
    more = np.flatnonzero(numbers.values[numbers.at :])
    last = numbers.place(numbers.at - 1)
    first = numbers.place(numbers.at + more[0] if len(more) else len(numbers.values))
    if first == len(numbers.lines):
        return
    between = source.text.split("\n")[numbers.lines[last][0] : numbers.lines[first][0]]
    rest = numbers.lines[first:]
    if first == last or not re.search(r"[#%]|[^\W\d]", "".join(between)):
        refuse(rest[0][0], "the lists of the rows do not match those of the columns")
    if is_alist(rest, rest, source):
        refuse(rest[0][0], "a second alist starts here; save one to a file")
    source.skip(rest, "trailer")


def _elements(values: Array, q: int, line: int, source: Source) -> Array:
    """An exponent is from 0 to q - 2, and a nonzero element from 1 to q - 1."""
    source.obeyed.add("exponents")
    source.state_order(q)
    assert source.over is not None
    if source.over.order != q or not values.size:  # a conflict comes out later
        return values
    field = finite_field_of(source.over._ring, "an alist with values")
    low, high, exponents = values.min(), values.max(), source.exponents
    if exponents is None:
        if low > 0 and high < q - 1 and field.degree > 1:
            refuse(
                line,
                f"its values may be elements of {field.name} or exponents; give exponents=True or "
                "False (--exponents, --no-exponents)",
            )
        exponents = low == 0
    if (
        high >= q
        or (not exponents and low == 0)
        or (source.exponents is None and high - low > q - 2)
    ):
        refuse(line, f"its values are neither all from 0 to {q - 2}, nor all from 1 to {q - 1}")
    source.remark = f"its values are {'exponents' if exponents else 'elements'}"
    if exponents:
        check_primitive(line, "a value", field)
    return from_exponents(field, values) if exponents else values


def read_alist(lines: list[Line], source: Source) -> Sparse:
    lines = without_titles(lines, source)
    line, header = lines[0][0], lines[0][1].split()
    step = 2 if len(header) == 3 else 1
    width, height, *q = integers(line, header, 1 + step, "columns and rows")
    check_sides(line, height, width)
    if len(lines) < 4:
        refuse(lines[-1][0], "an alist starts with four lines of sizes and weights")
    numbers = _Numbers(lines[1:])
    numbers.take(2)  # the largest weights
    column_weights, row_weights = numbers.take(width), numbers.take(height)
    j, i, values = numbers.lists(column_weights, height, step)
    A = Sparse.summed((height, width), i, j, values)
    B = Sparse.summed((height, width), *numbers.lists(row_weights, width, step))
    if not all(map(np.array_equal, (A.i, A.j, A.values), (B.i, B.j, B.values))):
        refuse(lines[-1][0], "the lists of the rows do not match those of the columns")
    _skip_trailer(numbers, source)
    return A.with_values(_elements(A.values, q[0], line, source)) if q else A


def alist_lines(A: Sparse) -> list[str]:
    """The alist of a matrix with no stored zero.

    The lists are padded with zeros, as most readers need.
    """
    sides = Sparse.summed(A.shape[::-1], A.j, A.i, A.values), A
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
    """The sizes, two more numbers, and two lists of those lengths, which no table has."""
    head = [text.split() for _, text in body[:4]]
    lengths = [str(len(words)) for words in head]
    if len(head) < 4 or lengths[0] not in "23" or lengths[1] != "2":
        return False
    if lengths[2:] == head[0][:2] and lengths != ["2"] * 4:
        return True
    if all(len(text.split()) == 2 for _, text in body[1:]):
        return False
    words = " ".join(text for _, text in body).split()  # its lines may be wrapped
    if not all(word.isdecimal() and len(word) < 10 for word in head[0] + head[1]):
        return False
    (width, height), start = map(int, head[0][:2]), len(head[0]) + 2
    weights = words[start : start + width + height]
    if len(weights) < width + height or not all(x.isdecimal() and len(x) < 10 for x in weights):
        return False
    return 0 < sum(map(int, weights[:width])) == sum(map(int, weights[width:]))
