"""Finite fields: prime or not, in words or in python-flint's objects."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import as_integer, shown
from .._config import instruction_set
from .._errors import InputError
from .._kernels.runtime.field import Arithmetic
from .base import Ring
from .matrix import Array, Scalar
from .objects import ObjectMatrix, ObjectRing
from .words import WordRing


class Residues(Ring):
    """The integers modulo m, in python-flint's types for any m."""

    order: int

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

    def flint_matrix(self, values: Array) -> Any:
        return flint.fmpz_mod_mat(*values.shape, values.ravel().tolist(), self.context)


class FiniteField(Ring):
    is_field = True
    order: int
    modulus: tuple[int, ...] | None  # constant term first; None for a prime field

    def __init__(self, p: int, modulus: tuple[int, ...] | None) -> None:
        self.characteristic, self.modulus = p, modulus
        self.degree = len(modulus) - 1 if modulus else 1
        self.order = p**self.degree
        self.name = f"GF({p}^{self.degree})" if modulus else f"GF({p})"


class WordField(FiniteField, WordRing):
    def __init__(self, p: int, modulus: tuple[int, ...] | None) -> None:
        super().__init__(p, modulus)
        self.arithmetic = Arithmetic(p, instruction_set(), modulus)
        self.storage = np.min_scalar_type(self.order - 1)


class WordPrimeField(Residues, WordField):
    def element(self, value: Scalar) -> Any:
        return flint.nmod(value, self.order)

    def polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return flint.nmod_poly(list(coefficients), self.order)


class LargePrimeField(Residues, FiniteField, ObjectRing):
    def det(self, A: ObjectMatrix) -> Scalar:
        return int(self.flint_matrix(A.values).det()) if A.values.size else 1


class Extension(FiniteField):
    """GF(p)[x] / modulus. A scalar is the integer whose base-p digits are the coefficients."""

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


class WordExtension(Extension, WordField):
    @cache  # noqa: B019 (rings live for ever, and this one has at most 2^16 elements)
    def element(self, value: Scalar) -> Any:
        return super().element(value)


class LargeExtension(Extension, ObjectRing):
    kronecker_limit = 400


def digits(value: int, base: int) -> list[int]:
    result = []
    while value:
        value, digit = divmod(value, base)
        result.append(digit)
    return result


def new_field(p: int, modulus: tuple[int, ...] | None) -> FiniteField:
    if modulus is None:
        return WordPrimeField(p, None) if p < 2**63 else LargePrimeField(p, None)
    small = p ** (len(modulus) - 1) <= 2**16
    return WordExtension(p, modulus) if small else LargeExtension(p, modulus)
