"""Writes a matrix as a few lines that Magma, GAP or Sage can load, which define A."""

from __future__ import annotations

from functools import cache

from .._api.domains import domain_for
from .._api.extension import embedding
from .._arithmetic.conway import is_known
from .._arithmetic.poly_text import format_for_programs
from .._arithmetic.scalars import Array, decimal, digits
from .._errors import InputError
from .._rings.base import Ring
from .._rings.catalogue import finite_field
from .._rings.finite import FiniteField
from .._rings.integers import INTEGERS
from .._rings.rationals import RATIONALS

BY_EXTENSION = {".g": "gap", ".gap": "gap", ".magma": "magma", ".mgm": "magma", ".sage": "sage"}


def _rows(values: Array, ring: Ring, letter: str) -> list[str]:
    """An element of GF(p^k) is written as a polynomial in the generator, which has this name."""

    @cache
    def spelled(value: int) -> str:
        if ring.degree == 1:
            return decimal(value)
        return format_for_programs(digits(value, ring.characteristic), letter)

    return [f"[{', '.join(map(spelled, row))}]" for row in values.tolist()]


def _gap(values: Array, ring: Ring) -> str:
    """GAP's fields have Conway polynomials, so any other is mapped to that one."""
    p, unit = ring.characteristic, ""
    if isinstance(ring, FiniteField):
        if ring.degree > 1 and not ring.has_default_modulus:
            if not is_known(p, ring.degree):
                raise InputError(
                    f"GAP needs the Conway polynomial of {ring.name}, which is unknown"
                )
            values = embedding(ring, domain_for(finite_field(ring.order)))(
                ring.matrix(values)
            ).entries()
        unit = f" * One(GF({decimal(ring.order)}))"
    elif p:
        unit = f" * One(Integers mod {decimal(p)})"
    rows = _rows(values, ring, f"Z({decimal(ring.order or 0)})")
    return "A := [\n" + ",\n".join(rows) + f"\n]{unit * bool(values.size)};"


def _ring_for(ring: Ring, is_magma: bool) -> tuple[list[str], str]:
    """The lines that define the ring, and its name."""
    if not ring.order:
        return [], [["ZZ", "QQ"], ["Integers()", "Rationals()"]][is_magma][ring is RATIONALS]
    if not isinstance(ring, FiniteField):
        return [], f"Integers({decimal(ring.order)})"
    prime = f"GF({decimal(ring.characteristic)})"
    if not ring.modulus:
        return [], prime
    if ring.has_default_modulus:
        field = f"GF({decimal(ring.order)})"
    elif is_magma:
        field = f"ext<{prime} | Polynomial({prime}, [{', '.join(map(decimal, ring.modulus))}])>"
    else:
        field = f"GF({decimal(ring.order)}, modulus={format_for_programs(ring.modulus)})"
    return [f"F<w> := {field};" if is_magma else f"F.<w> = {field}"], "F"


def script_lines(values: Array, format: str, ring: Ring | None) -> list[str]:
    """The values are integers or fractions. Without a ring, they decide between ZZ and QQ."""
    if ring is None or not ring.characteristic:
        has_fractions = values.dtype == object and any(x.denominator != 1 for x in values.flat)
        ring = RATIONALS if has_fractions or (ring and ring.is_field) else INTEGERS
    if format == "gap":
        return [_gap(values, ring)]
    (lines, name), rows = _ring_for(ring, format == "magma"), _rows(values, ring, "w")
    call = f"({name}, {values.shape[0]}, {values.shape[1]}, [\n"
    if format == "sage":
        return [*lines, f"A = matrix{call}" + ",\n".join(rows) + "\n])"]
    entries = ",\n".join(row[1:-1] for row in rows if values.size)
    return [*lines, f"A := Matrix{call}{entries}\n]);"]
