"""Turns entries such as Fraction(1, 2), Mod(3, 7) and Z(2^4)^3 into plain text."""

import re
from math import lcm

from ..._api.domains import domain_for
from ..._arithmetic.scalars import decimal, from_decimal
from ..._rings.base import Ring
from ..._rings.catalogue import finite_field, residue_ring
from ..._rings.finite import FiniteField
from ..._rings.text import coefficients_from_text
from .cells import refuse
from .source import Source

_GAP_FIELD = r"\bZ\(\s*+(?P<base>\d{1,40})(?:(?:\^|,\s*+)(?P<degree>\d{1,3}))?\s*+\)"
_CALL = re.compile(
    r"\b(?:Fraction|Rational)\((?P<top>-?\d++),\s*+(?P<bottom>\d++)\)"
    r"|\b(?:Mod|Zmod[np]ZObj)\(\s*+(?P<residue>-?\d++),\s*+(?P<m>\d++)\s*+\)"
    r"|\b(?:np\.\w++|Integer)\((?P<scalar>[-+.\w]*+)\)"
    rf"|(?P<zero>\b0\*)?{_GAP_FIELD}(?:\^(?P<power>\d{{1,400}}))?",
    re.A,
)
# PARI's polmods, once the residues in them are plain.
_POLMOD = re.compile(r"\bMod\((?P<value>[^(),]++),(?P<modulus>[^(),]++)\)")


def _gap_field(base: str, degree: str | None) -> FiniteField:
    return finite_field(int(base) ** int(degree or 1))


def state_gap_field(text: str, line: int, source: Source) -> None:
    """Z(q) generates the units of the subfield of order q, under Conway's modulus."""
    fields = {_gap_field(*found) for found in set(re.findall(_GAP_FIELD, text, re.A))}
    if not fields:
        return
    p, degree = min(f.characteristic for f in fields), lcm(*(f.degree for f in fields))
    ring = source.over._ring if source.over else finite_field(p ** min(degree, 8193))
    for field in fields:
        if (
            ring.order != field.characteristic**ring.degree
            or ring.degree % field.degree
            or (field.degree > 1 and not ring.has_default_modulus)
        ):
            refuse(
                line,
                f"Z({field.name[3:-1]}) is no element of {domain_for(ring)!r}; use its field, with "
                "Conway's modulus",
            )
    source.state(ring)
    source.has_residues = True


def _gap_element(call: re.Match[str], ring: Ring) -> str:
    field = _gap_field(call["base"], call["degree"])
    if call["zero"]:
        return "0"
    exponent = int(call["power"] or 1) % (field.order - 1)
    if field.degree == 1:
        return decimal(pow(field.primitive_element, exponent, field.order))
    return f"z^{decimal(exponent * (((ring.order or 0) - 1) // (field.order - 1)))}"


def _without_polmods(text: str, line: int, moduli: set[str], source: Source) -> str:
    polynomials = {" ".join(found["modulus"].split()) for found in _POLMOD.finditer(text)}
    if len(polynomials) > 1 or len(moduli) != 1:
        refuse(line, "Mod(f, g) is read only with one g, and coefficients modulo one prime")
    prime = finite_field(from_decimal(moduli.pop()))
    modulus = coefficients_from_text(prime, polynomials.pop())
    source.state(finite_field(prime.order ** min(len(modulus) - 1, 8193), modulus))
    source.has_residues = True
    return _POLMOD.sub(lambda found: found["value"] + "\n" * found["modulus"].count("\n"), text)


def plain_entries(text: str, line: int, source: Source) -> str:
    """The line breaks stay, so that the lines keep their numbers."""
    if "(" not in text:
        return text
    state_gap_field(text, line, source)
    known, moduli = dict[str, str](), set[str]()

    def plain(call: re.Match[str]) -> str:
        if call["base"] and call[0] not in known:
            assert source.over is not None
            known[call[0]] = _gap_element(call, source.over._ring)
        if call["m"]:
            moduli.add(call["m"])
        word = (
            known.get(call[0])
            or call["residue"]
            or call["scalar"]
            or f"{call['top']}/{call['bottom']}"
        )
        return word + "\n" * call[0].count("\n")

    text = _CALL.sub(plain, text)
    if _POLMOD.search(text):
        return _without_polmods(text, line, moduli, source)
    for m in moduli:
        source.state(residue_ring(from_decimal(m)))
    return text
