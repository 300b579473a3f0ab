"""What the finite rings share, and what the finite fields share."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from math import prod
from typing import Any

import flint
import numpy as np

from .._arithmetic.conway import conway_polynomial
from .._arithmetic.factoring import Effort, element_order, factor_power_less_one
from .._arithmetic.scalars import Scalar, as_integer
from .._errors import InputError, LimitError
from .._kernels.poly.power import power_modulo
from .._kernels.runtime.cutoffs import POWER_EXPONENT_BITS, POWER_LEAST_DEGREE, POWER_MOST_DEGREE
from .base import Ring
from .word_matrices import WordRing

PACKED_TEST_DEGREE = 256  # from here on, over GF(2), the kernels beat factoring by far


class FiniteRing(WordRing):
    order: int

    def elements(self) -> Iterator[Scalar]:
        return iter(range(self.order))


class Residues(FiniteRing):
    """The integers modulo m, in python-flint's types for any m."""

    @cached_property
    def context(self) -> Any:
        return flint.fmpz_mod_ctx(self.order)

    @cached_property
    def polynomials(self) -> Any:
        return flint.fmpz_mod_poly_ctx(self.context)

    def scalar(self, value: Scalar) -> Scalar:
        return as_integer(value, self.name) % self.order

    def element(self, value: Scalar) -> Any:
        return self.context(value)

    def encode(self, element: Any) -> Scalar:
        return int(element)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return self.polynomials(list(coefficients))

    def coefficients(self, polynomial: Any) -> tuple[Scalar, ...]:
        return tuple(map(int, polynomial.coeffs()))


class FiniteField(FiniteRing):
    is_field = True
    modulus: tuple[int, ...] | None  # constant term first; None for a prime field

    def __init__(self, p: int, modulus: tuple[int, ...] | None) -> None:
        self.characteristic, self.modulus = p, modulus
        self.degree = len(modulus) - 1 if modulus else 1
        self.order = p**self.degree
        self.name = f"GF({p}^{self.degree})" if modulus else f"GF({p})"
        self.use_kernels(modulus)

    @cached_property
    def primitive_element(self) -> int:
        """The least generator of the units. A root of a Conway polynomial is one by definition."""
        if self.degree > 1 and self.modulus == conway_polynomial(self.characteristic, self.degree):
            return self.characteristic
        units, found = self.order - 1, factor_power_less_one(self.characteristic, self.degree)
        if found.parts:
            raise LimitError(
                f"the order of the units of {self.name} is too hard to factor, so no primitive "
                "element is known; where a root of unity is wanted, give root="
            )
        return next(
            g
            for g in count(self.characteristic if self.degree > 1 else 1)
            if all(self.element(g) ** (units // p) != self.element(1) for p in found.primes)
        )

    def root_of_unity(self, n: int) -> Scalar | None:
        exponent, rest = divmod(self.order - 1, n)
        return None if rest else self.encode(self.element(self.primitive_element) ** exponent)

    def is_irreducible(self, f: Any) -> bool:
        if self.order != 2 or f.degree() < PACKED_TEST_DEGREE:
            return super().is_irreducible(f)
        from .._kernels.batch import orders, stack

        bits, verdict = np.array([[self.coefficients(f)]], np.uint8), np.zeros((1, 1, 1), bool)
        orders.judge_polynomials(
            self.arithmetic, stack.Stack(bits), stack.Stack(verdict, None, True), None
        )
        return bool(verdict)

    def order_of_root(self, p: Any, effort: Effort) -> int:
        """The root is x modulo p, and its order divides that of the units of its field."""
        x, exponent = self.polynomial([0, 1]) % p, self.degree * p.degree()

        def power(y: Any, e: int) -> Any:
            return self.power_modulo(y, e, p)

        for search in (False, True):  # a small order needs none of the large factors
            found = factor_power_less_one(self.characteristic, exponent, effort.hints, search)
            if not found.parts or power(x, prod(q**e for q, e in found.primes.items())).is_one():
                break
        else:
            found.require(f"{self.characteristic}^{exponent} - 1", effort)
        return element_order(x, list(found.primes.items()), power)

    def power_modulo(self, base: Any, exponent: int, modulus: Any | None) -> Any:
        if modulus is None or not exponent or base.degree() < 1:
            return super().power_modulo(base, exponent, modulus)
        n = modulus.degree()
        if base.degree() * exponent < n:
            return base**exponent
        if not (
            self.arithmetic.bits == 8
            and POWER_LEAST_DEGREE <= n <= POWER_MOST_DEGREE
            and exponent.bit_length() > POWER_EXPONENT_BITS
        ):
            return base.pow_mod(exponent, modulus)
        start, last = (self.row((self.coefficients(f) + (0,) * n)[:n]) for f in (base, modulus))
        power = self.call_kernel(power_modulo, start, -last, digits=f"{exponent:b}".encode())
        return self.polynomial(power.scalars())


def finite_field_of(ring: Ring, what: str) -> FiniteField:
    if not isinstance(ring, FiniteField):
        raise InputError(f"{what} needs a finite field, and {ring.name} is not one")
    return ring
