"""Counted triples, as in LinBox's .smf files: rows, columns and a count, and then the entries."""

from ..._arithmetic.scalars import Array, shown
from ..._rings.sparse import Sparse
from .cells import Line, check_sides, integers, refuse, scan
from .coordinates import entry_fields, listed_once, positions
from .source import Source, without_titles


def is_triples(lines: list[Line], body: list[Line], source: Source) -> bool:
    """Never by the content alone, since such lines are a table of three columns too."""
    head = body[0][1].split()
    if len(head) == 3 and head[2] == str(len(body) - 1) and source.shape is None:
        values = scan(body, "")
        if values is not None and looks_like_triples(values):
            refuse(
                body[0][0],
                "this may be a row, or the rows, columns and count of a sparse matrix; give "
                "format='text' or 'smf' (--format)",
            )
    return False


def looks_like_triples(values: Array) -> bool:
    if values.shape[1] != 3 or len(values) < 2 or values[0, 2] != len(values) - 1:
        return False
    places, sizes = values[1:, :2], values[0, :2]
    least = 1 if len(places) < 3 else min(1, places.min())  # some programs count from 0
    inside = least >= 0 and ((least <= places) & (places < sizes + least)).all()
    distinct = len(set(map(tuple, places.tolist()))) == len(places)
    return bool(inside and distinct and sizes.max() > 1 and (values[1:, 2] != 0).all())


def read_triples(lines: list[Line], source: Source) -> Sparse:
    (line, header), *lines = without_titles(lines, source)
    height, width, count = integers(
        line, header.split(), 3, "rows, columns and the number of entries"
    )
    check_sides(line, height, width)
    if len(lines) != count:
        refuse(line, f"this promises {shown(count)} entries, and {len(lines)} follow")
    entries = entry_fields(lines, 3, source)
    return listed_once(
        lines, (height, width), *positions(lines, entries, height, width), entries[:, 2]
    )
