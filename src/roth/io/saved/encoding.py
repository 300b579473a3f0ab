"""The parts of a saved result, to and from JSON values. Every element is a string."""

import math
import re
from functools import partial
from typing import Any

import numpy as np

from ..._api.context import Context
from ..._api.documents import DamagedError, expect
from ..._api.domains import QQ, ZZ, Domain, Zmod
from ..._api.entries import read_rational_text
from ..._api.finite_fields import GF
from ..._api.number_fields import NumberField, QQbar, field_from_json
from ..._api.poly import Poly, from_scalars
from ..._api.polynomial_rings import PolynomialRing
from ..._arithmetic.remainders import narrowed
from ..._arithmetic.scalars import Array, decimal, from_decimal, object_array, shown
from ..._polymat.function_fields import FunctionField, RationalFunction
from ..._polymat.poly_rings import PolyRing
from ..._rings.algebraic_rings import AlgebraicRing
from ..._rings.base import Dense, Ring
from ..._rings.integers import INTEGERS
from ..._rings.sparse import MOST_EXPANDED, Sparse
from ..._rings.word_matrices import WordRing
from ..formats.cells import check_shape, check_sides
from ..formats.rows import lines_to_array
from ..formats.source import Source


def _integer(text: Any, what: str) -> int:
    if not re.fullmatch("[0-9]+", expect(text, str, what)):
        raise DamagedError(f"{what} is {shown(text)}; expected digits")
    return from_decimal(text)


def signed_from_json(text: Any) -> int:
    digits = expect(text, str, "an integer").removeprefix("-")
    return _integer(digits, "an integer") * (1 if digits == text else -1)


def domain_to_json(domain: Domain) -> dict[str, Any]:
    if isinstance(domain, GF):
        modulus = domain.modulus and poly_to_json(domain.modulus)
        return {"type": "GF", "characteristic": decimal(domain.characteristic), "modulus": modulus}
    if isinstance(domain, Zmod):
        return {"type": "Zmod", "characteristic": decimal(domain.characteristic)}
    if isinstance(domain, PolynomialRing):
        field = domain_to_json(domain.field)
        return {"type": "PolynomialRing", "field": field, "name": domain.name}
    if isinstance(domain, NumberField):
        return {
            "type": "NumberField",
            "modulus": poly_to_json(domain.modulus),
            "name": domain._ring.field.name,
            "embedding": list(domain._ring.field.approximation),
        }
    return {"type": repr(domain)}


def domain_from_json(value: Any) -> Domain:
    kind = expect(value, dict, "domain").get("type")
    if kind in ("QQ", "ZZ", "QQbar"):
        return {"QQ": QQ, "ZZ": ZZ, "QQbar": QQbar}[kind]
    if (
        kind == "PolynomialRing"
        and expect(value.get("field"), dict, "the field").get("type") != kind
    ):
        return PolynomialRing(
            domain_from_json(value["field"]), expect(value.get("name"), str, "the name")
        )
    if kind == "NumberField":
        modulus, point = (
            [expect(word, str, key) for word in expect(value.get(key), list, key)]
            for key in ("modulus", "embedding")
        )
        return field_from_json(modulus, expect(value.get("name"), str, "the name"), point)
    if kind not in ("GF", "Zmod"):
        raise DamagedError(f"the type of the domain is {shown(kind)}")
    m = _integer(value.get("characteristic"), "the characteristic")
    if kind == "Zmod":
        return Zmod(m)
    if GF(m).degree > 1:
        raise DamagedError("the characteristic of the field is not prime")
    if value.get("modulus") is None:
        return GF(m)
    f = poly_from_json(Context(m), value["modulus"])
    return GF(m ** min(f.degree, 8193), f)


def poly_to_json(f: Poly) -> list[str]:
    return list(map(f._ring.to_word, f.coeffs))


def poly_from_json(context: Context, value: Any) -> Poly:
    words = [expect(word, str, "a coefficient") for word in expect(value, list, "a polynomial")]
    values = array_from_json(
        {"shape": [len(words)], "rows": [" ".join(words)] * bool(words)}, context.ring
    )
    return Poly(values, context.domain)


def _from_word(ring: PolyRing | FunctionField, word: str) -> Any:
    """Coefficients between commas, the constant term first; or two such lists around a bar."""
    if isinstance(ring, FunctionField):
        if len(parts := [_from_word(ring.polynomials, x) for x in word.split("|")]) != 2:
            raise DamagedError(f"{shown(word)} is no fraction of polynomials")
        return RationalFunction(*parts)
    if not re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?(,-?[0-9]+(/0*[1-9][0-9]*)?)*", word):
        raise DamagedError(f"{shown(word)} is no list of coefficients")
    numbers = (read_rational_text(x) if "/" in x else from_decimal(x) for x in word.split(","))
    return from_scalars(ring.field, list(map(ring.field.scalar, numbers)))


def array_to_json(values: Array | Dense, ring: Ring) -> dict[str, Any]:
    """The last axis makes a row."""
    values = values.entries() if isinstance(values, Dense) else np.asarray(values)
    values = values.astype(np.uint8) if values.dtype == bool else values
    lines: Any = values.reshape(-1, values.shape[-1] if values.ndim else 1) if values.size else []
    spell = ring.to_word if values.dtype == object else str
    rows = [" ".join(map(spell, line.tolist())) for line in lines]
    return {"shape": list(values.shape), "rows": rows}


def array_from_json(value: Any, ring: Ring | None = None) -> Array:
    shape = expect(expect(value, dict, "a matrix").get("shape"), list, "a shape")
    if len(shape) > 32 or min((expect(size, int, "a size") for size in shape), default=0) < 0:
        raise DamagedError(f"{shown(shape)} is no shape")
    rows = [expect(row, str, "a row") for row in expect(value.get("rows"), list, "the rows")]
    width = shape[-1] if shape else 1
    if not math.prod(shape) and not rows:
        check_shape(1, math.prod(filter(None, shape)), 0)
        return np.zeros(shape, np.int64)
    if rows and isinstance(ring, AlgebraicRing | PolyRing | FunctionField):
        read = ring.from_word if isinstance(ring, AlgebraicRing) else partial(_from_word, ring)
        cells = [line for row in rows if len(line := row.split(" ")) == width]
        if len(cells) < len(rows):
            raise DamagedError(f"a row does not have the {shown(width)} entries of its shape")
        values = object_array((read(word) for line in cells for word in line), (len(cells), width))
    elif rows and all(re.fullmatch(r"[-0-9/ ]+", row) for row in rows):
        values = lines_to_array(list(enumerate(rows, 1)), Source(None))
    else:
        raise DamagedError("the rows of a matrix hold something other than numbers")
    if values.shape != (math.prod(shape[:-1]), width):
        raise DamagedError(f"the rows of a matrix do not have its shape {shown(shape)}")
    return values.reshape(shape)


def stored_to_json(A: Dense | Sparse, ring: Ring) -> dict[str, Any]:
    """A large sparse matrix lists its entries, each as its row, its column and its value."""
    if isinstance(A, Dense) or A.shape[0] * A.shape[1] <= MOST_EXPANDED:
        return array_to_json(A.dense(), ring)
    return numbers_to_json(A.with_values(A.values.entries(object)[0]))


def numbers_to_json(A: Sparse) -> dict[str, Any]:
    listed = zip(A.i.tolist(), A.j.tolist(), A.values.tolist(), strict=True)
    return {"shape": list(A.shape), "entries": [f"{i} {j} {decimal(x)}" for i, j, x in listed]}


def numbers_from_json(value: Any, context: Context) -> Sparse:
    """Over ZZ or a finite ring."""
    shape = [expect(size, int, "a size") for size in expect(value.get("shape"), list, "a shape")]
    entries = expect(value["entries"], list, "the entries")
    table = array_from_json({"shape": [len(entries), 3], "rows": entries})
    if len(shape) != 2 or not (context.ring.order or context.ring is INTEGERS) or "rows" in value:
        raise DamagedError("only a matrix over ZZ or a finite ring may list its entries")
    check_sides(1, *shape)
    places = table[:, :2]
    if ((places < 0) | (places >= shape) | (places % 1 != 0)).any():
        raise DamagedError("an entry lies outside its matrix")
    i, j = places.astype(np.int64).T
    if (np.diff(i * shape[1] + j) <= 0).any():
        raise DamagedError("the entries of a matrix are out of order")
    values = narrowed(context.convert(table[None, :, 2], "an entry").entries()[0])
    return Sparse((shape[0], shape[1]), i, j, values).only(np.flatnonzero(values))


def sparse_from_json(value: Any, context: Context) -> Sparse:
    if not isinstance(context.ring, WordRing):
        raise DamagedError("only a matrix over a finite ring may list its entries")
    A = numbers_from_json(value, context)
    return Sparse(A.shape, A.i, A.j, context.ring.matrix(A.values[None]))


def elements_out(context: Context, values: Array) -> Array:
    """An array of any shape, checked to lie in the domain, as a result holds it."""
    if not context.gives_arrays and values.ndim in (1, 2):
        return context.frozen(context.convert(np.atleast_2d(values), "an entry"), values.ndim == 1)
    flat = context.convert(values.reshape(1, -1), "an entry")
    context = context if context.gives_arrays else Context(context.ring)
    return context.frozen(flat).reshape(values.shape)
