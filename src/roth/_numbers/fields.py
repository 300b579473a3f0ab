"""QQ[x] / f with one complex root of f. Here an element is a reduced `fmpq_poly`."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import count
from math import isqrt
from typing import Any
from weakref import WeakValueDictionary

import flint
import numpy as np

from .._arithmetic.lifting import Guess
from .._arithmetic.remainders import large_prime
from .._arithmetic.scalars import decimal, shown
from .._errors import DivisionByZeroError, LimitError
from .balls import Roots, precision, precisions, to_fraction
from .power_sums import from_power_sums, height, monic, padded, power_sums

MOST_DEGREE = 1000  # of any field
MOST_JOINT_DEGREE = 128  # of one that roth builds from several roots
EUCLID_DEGREE = 12  # above this, an inverse comes from modular images
X = flint.fmpq_poly([0, 1])

_FIELDS: WeakValueDictionary[Any, Field] = WeakValueDictionary()
_ROOTS: WeakValueDictionary[str, Roots] = WeakValueDictionary()
_LOCK = threading.RLock()


def modulo(f: Any, p: int) -> Any | None:
    """None if p divides the denominator."""
    denominator = int(f.denom() % p)
    return flint.nmod_poly(f.numer(), p) * pow(denominator, -1, p) if denominator else None


def _simple_roots(modulus: Any, p: int) -> list[int]:
    f, x = modulo(modulus, p), flint.nmod_poly([0, 1], p)
    if f is None or (split := f.gcd(x.pow_mod(p, f) - x)).is_one():
        return []
    return sorted(int(r) for r, _ in split.roots()) if f.gcd(f.derivative()).is_one() else []


class Field:
    """Made by `field_of`, so equal ones are one object. One without a name belongs to QQbar."""

    ring: Any = None  # kept here by _rings/number_rings.py

    def __init__(self, modulus: Any, roots: Roots, index: int, name: str | None) -> None:
        self.modulus, self.roots, self.index, self.name = modulus, roots, index, name
        self.degree = int(modulus.degree())
        self.plain: Field = field_of(modulus, index) if name else self
        # What has been learnt, under any name: the generators of subfields, and split polynomials.
        self.subfields: dict[Field, Any] = self.plain.subfields if name else {}
        self.known_roots: list[Any] = self.plain.known_roots if name else []
        self._places: dict[int, list[int]] = {}

    def named(self, name: str = "a") -> Field:
        return self if self.name else field_of(self.modulus, self.index, name)

    @cached_property
    def root_order(self) -> int:
        """n if the generator is e^(2 pi i / n), else 0."""
        is_first = self.index == 0 and self.modulus.denom() == 1
        return int(self.modulus.numer().is_cyclotomic()) if is_first else 0

    @cached_property
    def approximation(self) -> tuple[str, str]:
        """Decimals for the parts of the generator, far nearer to it than to another root."""
        gap = self.roots.separation(self.index)
        places = next(k for k in (4 << i for i in count()) if gap * 10**k > 10)
        z = self.roots.ball(self.index, 4 * places + self.roots.f.height_bits() + 16)

        def text(part: Any) -> str:
            scaled = round(to_fraction(part) * 10**places)
            digits = decimal(abs(scaled)).rjust(places + 1, "0")
            fraction = digits[-places:].rstrip("0")
            return "-" * (scaled < 0) + digits[:-places] + f".{fraction}" * bool(fraction)

        return text(z.real), text(z.imag)

    def ball(self, x: Any, bits: int) -> Any:
        bits += 8 * self.degree + x.numer().height_bits() * (x.degree() > 1)
        z = self.roots.ball(self.index, bits) if x.degree() > 0 else flint.acb(0)
        with precision(bits):
            return flint.acb(x.numer()(z)) / x.denom()

    def to_complex(self, x: Any) -> complex:
        """Each part is refined until it has 64 bits, or is too small for a float."""
        for bits in precisions():
            z = self.ball(x, 2 * bits)
            parts = z.real, z.imag
            if all(
                p.rel_accuracy_bits() > 64 or to_fraction(p.rad()) < Fraction(1, 2**1076)
                for p in parts
            ):
                break
        return complex(*(0 if part.contains(0) else float(to_fraction(part)) for part in parts))

    @cached_property
    def _traces(self) -> list[Any]:
        return power_sums(self.modulus, self.degree)

    def trace(self, x: Any) -> Any:
        return sum((c * t for c, t in zip(x.coeffs(), self._traces, strict=False)), flint.fmpq(0))

    def powers(self, x: Any, length: int) -> list[Any]:
        result = [X**0]
        while len(result) < length:
            result.append(result[-1] * x % self.modulus)
        return result

    def minpoly(self, x: Any) -> Any:
        if x.degree() < 2:
            return monic(self.modulus((X - x[0]) / x[1])) if x.degree() == 1 else X - x
        f = from_power_sums([self.trace(power) for power in self.powers(x, self.degree + 1)])
        return f // f.gcd(f.derivative())

    def own_field(self, x: Any) -> Field:
        """The one whose generator is x."""
        f = self.minpoly(x)
        return field_of(f, roots_for(f).index_of(partial(self.ball, x)))

    @cached_property
    def _over_slope(self) -> Any:
        return self.modulus.derivative().xgcd(self.modulus)[1]

    def inverse(self, x: Any) -> Any:
        if not x:
            raise DivisionByZeroError("division by zero")
        if self.degree <= EUCLID_DEGREE or x.degree() < 2:
            return x.xgcd(self.modulus)[1]
        # In a large field the coefficients of a modest number are huge, and Euclid's are their
        # powers. Those of y f' are modest again, so that is what the images find.
        slope, guess = self.modulus.derivative(), Guess()
        scaled = x * slope % self.modulus
        for p in map(large_prime, count()):
            f, u, s = (modulo(g, p) for g in (self.modulus, scaled, slope))
            if f is None or u is None or s is None or not (found := u.xgcd(f))[0].is_one():
                continue
            image = found[1] * s * s % f
            values = guess.add(np.array([int(image[t]) for t in range(self.degree)]), p)
            if (
                values
                and (w := flint.fmpq_poly(values[0].tolist(), values[1])) * scaled % self.modulus
                == slope**2 % self.modulus
            ):
                break
        return w * self._over_slope % self.modulus

    def places(self) -> Iterator[tuple[int, int]]:
        """Pairs of a prime and a root of the modulus there. Each maps the field onto GF(p)."""
        for p in map(large_prime, count()):
            if p not in self._places:
                self._places[p] = _simple_roots(self.modulus, p)
            yield from ((p, root) for root in self._places[p])

    def reductions(self, elements: Sequence[Any]) -> Iterator[tuple[int, list[int]]]:
        """Their images at each of those places where they have any."""
        for p, root in self.places():
            images = [modulo(x, p) for x in elements]
            if not any(image is None for image in images):
                yield p, [int(image(root)) for image in images]  # type: ignore[misc]

    def contains(self, other: Field) -> bool:
        """As far as is known."""
        return other.degree == 1 or other.plain is self.plain or other.plain in self.subfields

    def lift(self, x: Any, source: Field) -> Any:
        """From a known subfield."""
        if x.degree() < 1 or source.plain is self.plain:
            return x
        powers = _subfield_basis(self.plain, source.plain)
        return sum((power * c for c, power in zip(x.coeffs(), powers, strict=False)), X * 0)

    def include(self, subfield: Field, generator: Any) -> None:
        if not self.contains(subfield):
            self.subfields[subfield.plain] = generator
            for smaller, image in list(subfield.subfields.items()):
                if not self.contains(smaller):
                    self.subfields[smaller] = self.lift(image, subfield)

    def coordinates(self, x: Any, basis: Sequence[Any]) -> list[Any] | None:
        """In independent elements, if x lies in their span."""
        R, rank = flint.fmpq_mat([padded(y, self.degree) for y in (*basis, x)]).transpose().rref()
        return None if rank > len(basis) else [R[i, rank] for i in range(rank)]


@lru_cache(maxsize=256)
def _subfield_basis(field: Field, subfield: Field) -> list[Any]:
    return field.powers(field.subfields[subfield], subfield.degree)


def roots_for(modulus: Any) -> Roots:
    with _LOCK:
        return _ROOTS.setdefault(str(modulus), Roots(modulus.numer()))


def check_degree(degree: int, limit: int = MOST_DEGREE) -> None:
    if degree > limit:
        raise LimitError(
            f"this needs a number field of degree {shown(degree)} or more, and the limit is {limit}"
        )


@lru_cache(maxsize=512)
def _recent(field: Field) -> Field:
    """Keeps a field, and what is known of it, a while after its last element is gone."""
    return field


def field_of(modulus: Any, index: int = 0, name: str | None = None) -> Field:
    """For a monic irreducible modulus, and the place of the generator among its roots."""
    check_degree(modulus.degree())
    with _LOCK:
        key = (roots := roots_for(modulus)), index, name
        return _recent(
            _FIELDS.get(key) or _FIELDS.setdefault(key, Field(modulus, roots, index, name))
        )


RATIONAL = field_of(X)


def cyclotomic_field(n: int) -> Field:
    check_degree(isqrt(n // 2) if n > 2 * MOST_DEGREE**2 else int(flint.fmpz(n).euler_phi()))
    modulus = flint.fmpq_poly(flint.fmpz_poly.cyclotomic(n))
    return field_of(modulus, 0, "i" if n == 4 else f"zeta{n}")


def split_square(value: Any) -> tuple[Any, int]:
    """(k, D) with value = k^2 D and k > 0, where no small square divides the integer D."""
    k, D = flint.fmpq(1, value.q), int(value.p * value.q)
    factors = flint.fmpz(abs(D)).factor_smooth(16, 0) if height(X * value) < 10_000 else []
    for factor, exponent in factors:
        part = factor ** (exponent // 2) if not factor.is_square() else factor.isqrt() ** exponent
        k, D = k * part, D // int(part) ** 2
    return k, D


def square_root_field(D: int) -> Field:
    """For an integer that is no square."""
    return field_of(X**2 - D, 0, "i" if D == -1 else f"sqrt({decimal(D)})")
