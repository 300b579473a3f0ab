"""Matrix Market, with the field line of the GAP package QDistRnd."""

import re

import numpy as np

from ..._api.finite_fields import GF
from ..._api.over import field_with_modulus, order_from_text
from ..._arithmetic.scalars import Array, object_array, shown
from ..._numbers.expressions import root_of_unity
from ..._rings.algebraic_rings import AlgebraicRing
from ..._rings.catalogue import prime_power
from ..._rings.sparse import Sparse
from .cells import Line, check_shape, check_sides, content_lines, integers, refuse
from .coordinates import entry_fields, listed_once, positions, refuse_first
from .exponents import from_exponents
from .source import Source

BANNER = re.compile("%MatrixMarket", re.I)
_FIELD_LINE = re.compile(r"^[ \t]*%+[ \t]*Field:(.*)", re.M | re.I)
_FIELD = re.compile(
    r"\s*GF\((?P<order>[\d^]+)\)(?:\s+PrimitiveP\(x\):\s*(?P<modulus>[-+*^ \dx]+?))?"
    r"(?:\s+Format:\s*(?P<format>PowerInt|VectorInt|AdditiveInt))?(?:\s+(?!Prim|Format)[^-+*^\dx\s].*)?\s*"
)


def _in_stated_field(
    text: str, lines: list[Line], values: Array, is_pattern: bool, source: Source
) -> Array:
    """Over GF(p^k) a value is an exponent of a root of the modulus, and -1 is zero."""
    stated = [found for found in _FIELD_LINE.finditer(text) if re.search(r"GF|\d", found[1])]
    if not stated:
        return values
    line, parts = text.count("\n", 0, stated[-1].start()) + 1, _FIELD.fullmatch(stated[0][1])
    if parts is None or len(stated) > 1:
        refuse(line, "expected one line such as '% Field: GF(2^2) PrimitiveP(x): x^2+x+1'")
    p, k = prime_power(order_from_text(parts["order"]))
    field = field_with_modulus(p**k, parts["modulus"] if k > 1 else None)
    source.state(field)
    if is_pattern or not values.size:
        return values
    form = parts["format"] or ("PowerInt" if k > 1 else "AdditiveInt")
    refuse_first(lines, values % 1 != 0, f"this is no integer, as {field.name} needs")
    if form != "PowerInt":
        return np.where((values < 0) | (form == "AdditiveInt"), values.astype(object) % p, values)
    refuse_first(lines, values < -1, "an exponent is 0 or more, or -1 for zero")
    return from_exponents(field, values)


def _complex(real: Array, imaginary: Array) -> Array:
    if not imaginary.any():
        return real
    i = root_of_unity(4)
    pairs = zip(real.tolist(), imaginary.tolist(), strict=True)
    return object_array((a + b * i for a, b in pairs), real.shape)


def _negated(values: Array, source: Source) -> Array:
    if isinstance(source.over, GF) and source.over.degree > 1:
        return (-source.over._ring.matrix(values[None])).entries(object)[0]
    return -values.astype(object) if values.min(initial=0) == -(2**63) else -values


def read_matrix_market(text: str, source: Source) -> Array | Sparse:
    found = BANNER.search(text)
    at = text.rfind("\n", 0, found.start() if found else 0) + 1
    source.skip(content_lines(text[:at]))
    source.has_shortest_floats = True
    text = "\n" * text.count("\n", 0, at) + text[at:]
    first, banner = (
        text.count("\n", 0, len(text) - len(text.lstrip())) + 1,
        text.lstrip().split("\n", 1)[0].lower().split(),
    )
    if len(banner) != 5 or banner[:2] != ["%%matrixmarket", "matrix"]:
        refuse(first, "expected '%%MatrixMarket matrix', and then the format, field and symmetry")
    layout, kind, symmetry = banner[2:]
    for word, allowed in (
        (layout, ["array", "coordinate"]),
        (
            kind,
            ["integer", "unsigned-integer", "real", "double", "rational", "complex"]
            + ["pattern"] * (layout != "array"),
        ),
        (symmetry, ["general", "symmetric", "skew-symmetric", "hermitian"]),
    ):
        if word not in allowed:
            refuse(first, f"{shown(word)} cannot be read here; use one of {', '.join(allowed)}")
    (line, sizes), *lines = content_lines(text) or [(1, "")]
    what = "rows and columns" if layout == "array" else "rows, columns and the number of entries"
    height, width, *stated = integers(line, sizes.split(), 2 + (layout != "array"), what)
    (check_shape if layout == "array" else check_sides)(line, height, width)
    skew, general = symmetry == "skew-symmetric", symmetry == "general"
    if not general and height != width:
        refuse(line, f"a {symmetry} matrix must be square")
    count = (
        stated[0]
        if stated
        else height * width
        if general
        else height * (height + 1 - 2 * skew) // 2
    )
    if len(lines) != count:
        refuse(line, f"this promises {shown(count)} entries, and {len(lines)} follow")
    parts = {"pattern": 0, "complex": 2}.get(kind, 1)
    entries = entry_fields(lines, 2 * (layout != "array") + parts, source)
    values = entries[:, -parts] if parts else np.ones(count, np.int64)
    values = _in_stated_field(text, lines, values, kind == "pattern", source)
    if layout != "array":
        i, j = positions(lines, entries, height, width)
    elif not general:
        j, i = np.triu_indices(height, skew)
    elif kind == "complex":
        j, i = np.divmod(np.arange(count), max(1, height))
    else:
        return values.reshape(width, height).T
    if kind == "complex":
        second = _in_stated_field(text, lines, entries[:, -1], False, source)
        if source.over and source.over.order:
            if not general:
                refuse(first, "over a finite field, a complex matrix must be general")
            source.remark = "the first parts of its pairs, and then the second parts"
            source.role = "stabilizers"
            both = np.tile(i, 2), np.append(j, j + width), np.append(values, second)
            return listed_once(lines + lines, (height, 2 * width), *both)
        if not source.over or not isinstance(source.over._ring, AlgebraicRing):
            cause = "this entry is complex; use a number field, or a finite field for pairs"
            refuse_first(lines, second != 0, cause)
        values = _complex(values, second)
    if not general:
        refuse_first(
            lines, (i == j) & (values != 0) & skew, "a skew-symmetric matrix has a zero diagonal"
        )
        off = np.flatnonzero(i != j)
        mirrored = _negated(values[off], source) if skew else values[off]
        if symmetry == "hermitian" and kind == "complex":
            mirrored = np.array([x.conjugate() for x in mirrored.tolist()], mirrored.dtype)
        lines = lines + [lines[k] for k in off]
        i, j, values = np.append(i, j[off]), np.append(j, i[off]), np.append(values, mirrored)
    return listed_once(lines, (height, width), i, j, values)
