"""Elements of GF(p^k) as polynomials in a letter, such as a^2 + 1.

The letter is the class of x, which is a root of the modulus of `over`.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ..._api.domains import Domain
from ..._arithmetic.factoring import Effort
from ..._arithmetic.grammar import SUPERSCRIPTS, Tree, UnreadableError, parse
from ..._arithmetic.scalars import Array, Scalar, as_integer, object_array, shown
from ..._rings.catalogue import finite_field
from ..._rings.finite import FiniteField
from ..._rings.text import RingText
from .cells import Rows, is_number, number, refuse

# Sage calls the generator of GF(8) z3. Magma calls it F.1, or $.1 if the field has no name.
_LETTER = re.compile(rf"(?:\$|[A-Za-z]\w*)\.1(?!\d)|z\d++|alpha|[^\W\d_{SUPERSCRIPTS}]")
_SPACED_SIGN = re.compile(r"(?<=\w) ([+-]) (?=[\w$])")
# galois writes powers of its primitive element so, even where that is not x.
_PRIMITIVE_LETTERS = ("\N{GREEK SMALL LETTER ALPHA}", "alpha")


def glued(text: str) -> str:
    """Without the blanks inside its sums, so that blanks part the entries."""
    return _SPACED_SIGN.sub(r"\1", text) if re.search(r"[^\W\d]|\$", text) else text


def _is_term(tree: Tree) -> bool:
    """Whether it is like 2, a, a^3 or 2*a^3."""
    kinds = [part.kind for part in tree.parts]
    if tree.kind == "product" and len(kinds) == 2:
        factor = tree.parts[0].parts[0] if kinds[0] == "minus" else tree.parts[0]
        return factor.kind == "number" and kinds[1] in ("name", "power") and _is_term(tree.parts[1])
    if tree.kind == "minus":
        return _is_term(tree.parts[0])
    return kinds == ["name", "number"] if tree.kind == "power" else tree.kind in ("number", "name")


@lru_cache(2**16)
def _polynomial(word: str) -> tuple[str, Tree] | None:
    """The letter, and the word as a polynomial in a. Only a plain sum is one, and not a title."""
    letters = set(_LETTER.findall(word))
    if len(letters) != 1 or is_number(word):
        return None
    plain = _LETTER.sub("a", word).replace(" + ", "+").replace(" - ", "-")
    if not re.fullmatch(rf"[-+*^0-9a{SUPERSCRIPTS}]+", plain) or re.search("aa|a[0-9]", plain):
        return None
    try:
        tree = parse(plain, "a")
    except UnreadableError:
        return None
    is_plain = all(map(_is_term, tree.parts if tree.kind == "sum" else [tree]))
    return (letters.pop(), tree) if is_plain else None


def symbol_of(word: str) -> str | None:
    """The letter, if the word is a polynomial in one."""
    found = _polynomial(word)
    return found[0] if found else None


class _Elements(RingText):
    """The letter is x modulo the field's modulus, and an integer is a multiple of 1."""

    def __init__(self, field: FiniteField) -> None:
        super().__init__(field, ())
        self.highest_power: Scalar = 0

    def coefficient(self, value: Scalar) -> Any:
        return self.ring.element(value % self.ring.characteristic)

    def named_constant(self, name: str) -> Any:
        return self.ring.element(self.ring.characteristic)

    def constant_power(self, base: Any, exponent: Scalar) -> Any:
        self.highest_power = max(self.highest_power, exponent)
        return super().constant_power(base, exponent)


def are_elements(words: Sequence[str], over: Domain | None) -> bool:
    """Whether these may be entries. Over a prime field, a bare letter is a name."""
    letters = {symbol_of(word) for word in words if not is_number(word) and word != "."}
    if None in letters or len(letters) > 1 or not words:
        return False
    extended = over is not None and over._ring.degree > 1
    return not letters or extended or any("^" in word for word in words)


def check_primitive(line: int, word: str, field: FiniteField) -> None:
    if not field.has_default_modulus:
        prime = finite_field(field.characteristic)
        if prime.order_of_root(prime.polynomial(field.modulus or ()), Effort()) < field.order - 1:
            refuse(
                line,
                f"{shown(word)} may be a power of a primitive element, and x is none in this "
                "field; save the entries as integers",
            )


def field_elements(
    rows: Rows, over: Domain | None, has_residues: bool, stated: str | None
) -> Array | None:
    """The matrix; None unless the domain is GF(p^k). Integers stand for their residues modulo p.

    `stated` is the letter, if the file has named one.
    """
    field = over and over._ring
    if not isinstance(field, FiniteField) or field.degree == 1:
        for line, word in ((line, word) for line, row in rows for word in row):
            if symbol_of(word):
                refuse(
                    line,
                    f"{shown(word)} is not a number; for an element of GF(p^k), give that field",
                )
        return None
    p, letters, known = field.characteristic, {stated} - {None}, dict[str, Scalar]()

    def value(line: int, word: str) -> Scalar:
        if (found := _polynomial(word)) is None:
            plain = number(line, word)
            if not -p < plain < p and not has_residues:
                refuse(line, f"{shown(word)} stands beside polynomials; write it as one too")
            return as_integer(plain, field.name) % p
        letter, tree = found
        letters.add(letter)
        if len(letters) > 1:
            refuse(
                line,
                f"{shown(word)} is not a number, and what stands before it uses another letter",
            )
        reader = _Elements(field)
        total = reader.number(reader.value(tree), word)
        if reader.highest_power >= field.degree or letter in _PRIMITIVE_LETTERS:
            check_primitive(line, word, field)
        return field.encode(total)

    for line, row in rows:
        known.update((word, value(line, word)) for word in row if word not in known)
    return object_array(
        (known[word] for _, row in rows for word in row), (len(rows), len(rows[0][1]))
    )
