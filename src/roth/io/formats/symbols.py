"""Elements of GF(p^k) as polynomials in a letter, such as a^2 + 1.

The letter is the class of x, which is a root of the modulus of `over`.
"""

import re
from collections.abc import Sequence

from ..._api.domains import Domain
from ..._arithmetic.factoring import Effort
from ..._arithmetic.scalars import Array, Scalar, as_integer, from_decimal, object_array, shown
from ..._rings.catalogue import finite_field
from ..._rings.finite import FiniteField
from .cells import Rows, is_number, number, refuse

_LETTER = r"z\d++|alpha|[^\W\d_]"  # Sage calls the generator of GF(8) z3
_TERM = re.compile(rf"([+-]?)(?=\w)([0-9]*+)(?:\*?({_LETTER})(?:(?:\^|\*\*)([0-9]++))?)?(?=[+-]|$)")
_SPACED_SIGN = re.compile(r"(?<=\w) ([+-]) (?=\w)")
# galois writes powers of its primitive element so, even where that is not x.
_PRIMITIVE_LETTERS = ("\N{GREEK SMALL LETTER ALPHA}", "alpha")


def glued(text: str) -> str:
    """Without the blanks inside its sums, so that blanks part the entries."""
    return _SPACED_SIGN.sub(r"\1", text) if re.search(r"[^\W\d]", text) else text


def _terms(word: str) -> list[re.Match[str]] | None:
    word, terms, at = word.replace(" + ", "+").replace(" - ", "-"), [], 0
    while at < len(word):
        if not (term := _TERM.match(word, at)) or term.end() == at:
            return None
        terms.append(term)
        at = term.end()
    return terms


def symbol_of(word: str) -> str | None:
    """The letter, if the word is a polynomial in one."""
    letters = {term[3] for term in _terms(word) or () if term[3]}
    return letters.pop() if len(letters) == 1 and not is_number(word) else None


def are_elements(words: Sequence[str], over: Domain | None) -> bool:
    """Whether these may be entries. Over a prime field, a bare letter is a name."""
    letters = {symbol_of(word) for word in words if not is_number(word) and word != "."}
    if None in letters or len(letters) > 1 or not words:
        return False
    extended = over is not None and over._ring.degree > 1
    return not letters or extended or any("^" in word for word in words)


def _check_primitive(line: int, word: str, field: FiniteField) -> None:
    if not field.has_default_modulus:
        prime = finite_field(field.characteristic)
        if prime.order_of_root(prime.polynomial(field.modulus or ()), Effort()) < field.order - 1:
            refuse(
                line,
                f"{shown(word)} may be a power of a primitive element, and x is none in this "
                "field; save the entries as integers",
            )


def field_elements(rows: Rows, over: Domain | None, has_residues: bool) -> Array | None:
    """The matrix; None unless the domain is GF(p^k). Integers stand for their residues modulo p."""
    field = over and over._ring
    if not isinstance(field, FiniteField) or field.degree == 1:
        for line, word in ((line, word) for line, row in rows for word in row):
            if symbol_of(word):
                refuse(
                    line,
                    f"{shown(word)} is not a number; for an element of GF(p^k), give that field",
                )
        return None
    p, letters, known = field.characteristic, set[str](), dict[str, Scalar]()

    def value(line: int, word: str) -> Scalar:
        letter = symbol_of(word)
        if letter is None:
            plain = number(line, word)
            if not -p < plain < p and not has_residues:
                refuse(line, f"{shown(word)} stands beside polynomials; write it as one too")
            return as_integer(plain, field.name) % p
        letters.add(letter)
        if len(letters) > 1:
            refuse(
                line, f"{shown(word)} is not a number, and the entries before it use another letter"
            )
        total = field.element(0)
        for sign, coefficient, variable, power in (term.groups() for term in _terms(word) or ()):
            exponent = from_decimal(power or "1") if variable else 0
            if exponent >= field.degree or letter in _PRIMITIVE_LETTERS:
                _check_primitive(line, word, field)
            factor = from_decimal(sign + (coefficient or "1")) % p
            total += field.element(p) ** (exponent % (field.order - 1)) * field.element(factor)
        return field.encode(total)

    for line, row in rows:
        known.update((word, value(line, word)) for word in row if word not in known)
    return object_array(
        (known[word] for _, row in rows for word in row), (len(rows), len(rows[0][1]))
    )
