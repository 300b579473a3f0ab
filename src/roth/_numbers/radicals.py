"""An element of a number field as text or for SymPy: by radicals, where that is easy."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd
from typing import Any

import flint

from .._arithmetic.poly_text import format_polynomial
from .._arithmetic.scalars import decimal
from .balls import precision, precisions
from .fields import Field, X, split_square

SEARCHED_DEGREE = 24  # up to here, a number of a smaller field is written in that


def _is_positive(field: Field, root: Any, D: int) -> bool:
    """Whether a square root of D is the principal one."""
    for bits in precisions():
        with precision(bits):
            z = field.ball(root, bits)
            if not (part := z.real if D > 0 else z.imag).contains(0):
                break
    return bool(part > 0)


def _quadratic(field: Field, x: Any) -> dict[int, Any] | None:
    middle = field.trace(x) / field.degree
    square = (x - middle) ** 2 % field.modulus
    if square.degree() > 0:
        return None
    k, D = split_square(square[0])
    return {1: middle, D: k if _is_positive(field, x - middle, D) else -k}


def square_roots(field: Field, x: Any) -> dict[int, Any] | None:
    """x as the sum of c sqrt(D) over the items D: c, if the field is known to have enough."""
    if x.degree() < 1:
        return {1: x[0]}
    if (terms := _quadratic(field, x)) or field.root_order:
        return terms
    basis = {1: X**0}
    for generator in [image for sub, image in list(field.subfields.items()) if sub.degree == 2]:
        (_, middle), (D, c) = (_quadratic(field, generator) or {}).items()
        if field.coordinates(root := (generator - middle) / c, list(basis.values())) is None:
            for E, other in list(basis.items()):
                common = gcd(D, E) * (-1 if max(D, E) < 0 else 1)
                basis[D * E // common**2] = root * other % field.modulus / common
    coordinates = field.coordinates(x, list(basis.values())) if len(basis) > 2 else None
    return None if coordinates is None else dict(zip(basis, coordinates, strict=True))


def _sum_text(terms: Iterable[tuple[Any, str]]) -> str:
    pieces = []
    for c, symbol in terms:
        number = "" if symbol and abs(c.p) == 1 else decimal(abs(int(c.p)))
        term = number + "*" * bool(number and symbol not in ("", "i")) + symbol
        pieces += [("- " if c < 0 else "+ ") + term + f"/{decimal(int(c.q))}" * (c.q != 1)] * bool(
            c
        )
    text = " ".join(pieces) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _root_symbol(D: int) -> str:
    factors = [f"sqrt({decimal(abs(D))})"] * (abs(D) > 1) + ["i"] * (D < 0)
    return "*".join(factors)


def _radicand(field: Field) -> int | None:
    """c, if the generator is the positive root of x^n - c for an integer c."""
    c = -field.modulus[0]
    is_pure = field.index == 0 and c > 0 and c.q == 1 and field.modulus == X**field.degree - c
    return int(c.p) if is_pure else None


def point_text(field: Field) -> str:
    real, imaginary = field.approximation
    return real if imaginary == "0" else f"{real}{'+' * (imaginary[0] != '-')}{imaginary}i"


def modulus_text(field: Field) -> str:
    return format_polynomial([int(c) for c in field.modulus.numer().coeffs()])


def to_text(field: Field, x: Any) -> str:
    if terms := square_roots(field, x):
        return _sum_text(
            (terms[D], _root_symbol(D)) for D in sorted(terms, key=lambda D: (D < 0, abs(D)))
        )
    name = field.name or (field.root_order and f"zeta{field.root_order}")
    if not name and field.degree <= SEARCHED_DEGREE and not _radicand(field):
        own = field.own_field(x)
        if n := own.modulus.denom() == 1 and int(own.modulus.numer().is_cyclotomic()):
            turns = sorted((k for k in range(n) if gcd(k, n) == 1), key=lambda k: min(k, n - k))
            return f"zeta{n}" + f"^{turns[own.index]}" * (own.index > 0)
        if x.degree() > 1 and own.degree < field.degree:
            return to_text(own, X)
    if not name and (c := _radicand(field)):
        exponents = (flint.fmpq(k, field.degree) for k in range(1, field.degree))
        return _sum_text(
            zip(x.coeffs(), ["", *(f"{decimal(c)}^({e})" for e in exponents)], strict=False)
        )
    ending = ""
    if not name:
        name = f"root({modulus_text(field)}, {point_text(field)})"
        if x.degree() > 1:
            name, ending = "a", f" where a = {name}"
    symbols = ["", name, *(f"{name}^{k}" for k in range(2, field.degree))]
    return _sum_text(zip(x.coeffs(), symbols, strict=False)) + ending


def sympy_point(root: Any, gap: Any) -> tuple[Any, Any]:
    """Rational parts, within gap / 2 of SymPy's CRootOf."""
    import sympy

    step = sympy.Rational(gap.numerator, 4 * gap.denominator)
    parts = root.eval_rational(step, step).as_real_imag()
    return flint.fmpq(int(parts[0].p), int(parts[0].q)), flint.fmpq(
        int(parts[1].p), int(parts[1].q)
    )


def _sympy_generator(field: Field) -> Any:
    import sympy

    if field.root_order:
        return sympy.exp(2 * sympy.pi * sympy.I / field.root_order)
    if c := _radicand(field):
        return sympy.root(c, field.degree)
    roots, n = field.roots, field.degree
    f = sympy.Poly([int(c) for c in roots.f.coeffs()[::-1]], sympy.Symbol("x"))
    if roots.is_real(field.index):  # SymPy counts the real ones first, upward
        return sympy.CRootOf(f, sum(map(roots.is_real, range(field.index + 1, n))))
    gap = min(map(roots.separation, range(n)))
    for k in range(sum(map(roots.is_real, range(n))), n):
        scale, root = sympy.CRootOf(f, k).as_coeff_Mul()
        point = [
            part * flint.fmpq(scale.p, scale.q)
            for part in sympy_point(root, gap * scale.q / scale.p)
        ]
        if roots.nearest(lambda _, point=point: flint.acb(*point)) == field.index:  # type: ignore[misc]
            break
    return scale * root


def to_sympy(field: Field, x: Any) -> Any:
    try:
        import sympy
    except ImportError:
        raise ImportError("this needs SymPy: install roth with its 'sympy' extra") from None
    if terms := square_roots(field, x):
        pairs = [(c, sympy.sqrt(D)) for D, c in terms.items()]
    else:
        if "sympy" not in vars(field):
            vars(field)["sympy"] = _sympy_generator(field)
        pairs = [(c, vars(field)["sympy"] ** k) for k, c in enumerate(x.coeffs())]
    return sympy.Add(*(sympy.Rational(int(c.p), int(c.q)) * symbol for c, symbol in pairs))
