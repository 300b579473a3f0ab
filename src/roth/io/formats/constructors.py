"""The calls that make a matrix of a list and leave it as it is, and the rings that they name.

Any other call around a list might change it, as a transpose does, so it is refused.
"""

import re

from ..._api.over import field_with_modulus, order_from_text, ring_of
from ..._arithmetic.scalars import shown
from .cells import Line, refuse
from .source import Source

# A variable, or a call whose arguments have no bracket.
RING = r"[A-Za-z_]\w*+(?:\([^()\[\]\n]*+\))?"

_SIZED = re.compile(
    r"(?:(?:sympy|sp|sym|sy|sage\.all|flint)\.)?"
    r"(?:matrix|(?:Immutable|Mutable)?(?:Dense|Sparse)?Matrix|fmp[zq]_mat)"
)
_PLAIN = re.compile(
    r"(?:(?:np|numpy|jnp|cp|cupy|da|torch|pd|pandas|galois)\.)?"
    r"(?:array|asarray|matrix|asmatrix|mat|tensor|DataFrame)"
    r"|(?:(?:scipy\.)?(?:sparse|sp|sps)\.)?(?:cs[rc]|coo|lil|dok)_(?:matrix|array)"
    r"|Mat|MatrixForm|SparseArray|TableForm|sparse|full|sym|double|list|tuple|LinearCode"
    r"|print|Print|Display|disp|return|(?:galois\.)?(?:GF|gf)(?P<order>\d{0,18})"
)
_FIELD = re.compile(
    r"(?:GF|FiniteField|GaloisField)\((?P<order>[\d^*]+)(?:,(?P<degree>\d{1,4}))?"
    r"""(?:,(?:names?=)?['"](?P<letter>\w+)['"])?(?:,modulus=(?P<modulus>[^,=]+))?\)"""
)
_OTHER_RINGS = {
    "QQ": r"QQ|Rationals(\(\))?|RationalField\(\)",
    "ZZ": r"ZZ|Integers(\(\))?|IntegerRing\(\)",
}
# Magma's F<w> := GF(4); and Sage's F.<w> = GF(4).
_DEFINITION = re.compile(
    rf"\s*(?P<name>\w+)(?:\.?<(?P<letter>\w+)>)?\s*:?=\s*(?P<ring>{RING})[\s;]*"
)


def state_ring(name: str, line: int, source: Source) -> None:
    """In Sage, Magma and GAP, an integer in a matrix over a field is a multiple of 1."""
    name, source.has_residues = "".join(name.split()), True
    if field := _FIELD.fullmatch(name):
        order = order_from_text(field["order"] + f"^{field['degree']}" * bool(field["degree"]))
        source.state(field_with_modulus(order, field["modulus"]))
        source.letter = field["letter"] or source.letter
    elif residues := re.fullmatch(r"(?:Zmod|Integers|Integer(?:Mod)?Ring)\(([\d^*]+)\)", name):
        source.state(ring_of(f"Zmod({residues[1]})"))
    elif known := [ring for ring, text in _OTHER_RINGS.items() if re.fullmatch(text, name)]:
        source.state(ring_of(known[0]))
    elif name not in source.rings:
        refuse(line, f"{shown(name)} is no ring that is known here; write one such as GF(4)")


def without_definitions(lines: list[Line], source: Source) -> list[Line]:
    """The titles, less those that define a field. These state it."""
    titles = []
    for line, text in lines:
        found = _DEFINITION.fullmatch(text)
        if found and re.match(r"(GF|FiniteField|GaloisField|Zmod|Integers)\(", found["ring"]):
            had_residues = source.has_residues
            state_ring(found["ring"], line, source)
            source.has_residues, source.letter = had_residues, found["letter"] or source.letter
            source.rings.add(found["name"])
        else:
            titles.append((line, text))
    return titles


def check_calls(calls: str, has_arguments: bool, line: int, source: Source) -> None:
    """`calls` is like "np.array(". Only the last may have a ring or sizes before the list."""
    names = re.findall(r"[\w.]+", calls)
    for name in names:
        plain = _PLAIN.fullmatch(name)
        if not plain and not _SIZED.fullmatch(name):
            refuse(
                line,
                f"{shown(name)} is no label and no known constructor, so it may change the matrix; "
                "save the matrix that it gives",
            )
        if plain and plain["order"]:
            source.state_order(int(plain["order"]))
    if has_arguments and not (names and _SIZED.fullmatch(names[-1])):
        refuse(line, "only a call such as matrix(...) has a ring or sizes before its entries")


def lone_size_counts_columns(before: str, ends_in_semicolon: bool) -> bool | None:
    """Magma's does, and Sage's counts rows. None if the text could be either's."""
    if re.search(r"\bmatrix\(|(?<!:)=|\b(QQ|ZZ)\b|['\"]", before):
        return False
    return True if ":=" in before or ends_in_semicolon else None
