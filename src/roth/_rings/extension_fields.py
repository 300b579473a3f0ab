"""GF(p^k)."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import flint

from .._arithmetic.conway import conway_polynomial
from .._arithmetic.scalars import Scalar, as_integer, digits, shown
from .._errors import InputError
from .finite import FiniteField


class Extension(FiniteField):
    """GF(p)[x] / modulus. A scalar is the integer whose base-p digits are the coefficients."""

    def __init__(self, p: int, modulus: tuple[int, ...]) -> None:
        super().__init__(p, modulus)
        self.has_default_modulus = modulus == conway_polynomial(p, self.degree)

    @cached_property
    def context(self) -> Any:
        modulus = flint.fmpz_mod_poly_ctx(self.characteristic)(list(self.modulus or ()))
        return flint.fq_default_ctx(modulus=modulus)

    @cached_property
    def polynomials(self) -> Any:
        return flint.fq_default_poly_ctx(self.context)

    def scalar(self, value: Scalar) -> Scalar:
        number = as_integer(value, self.name)
        if not 0 <= number < self.order:
            raise InputError(
                f"{shown(number)} is not an element of {self.name}; write an element as the "
                f"integer from 0 to {shown(self.order - 1)} whose base-{self.characteristic} "
                "digits are its coefficients, and negate with roth.negative"
            )
        return number

    def element(self, value: Scalar) -> Any:
        return self.context(digits(int(value), self.characteristic))

    def encode(self, element: Any) -> Scalar:
        value = 0
        for digit in reversed(element.to_list()):
            value = value * self.characteristic + int(digit)
        return value

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return self.polynomials([self.element(value) for value in coefficients])


class SmallExtension(Extension):
    @cache  # noqa: B019 (rings live for ever, and this one has at most 2^16 elements)
    def element(self, value: Scalar) -> Any:
        return super().element(value)
