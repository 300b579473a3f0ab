"""The integers modulo any m."""

from math import gcd

from .._arithmetic.scalars import Scalar
from .._errors import InputError
from .finite import Residues
from .prime_fields import PrimeField


class ByModulus(Residues):
    """What `Zmod` names."""


class PrimeResidues(ByModulus, PrimeField):
    """Zmod(p) is GF(p) under another name."""

    def __init__(self, p: int) -> None:
        super().__init__(p)
        self.name = f"Zmod({p})"


class IntegersModulo(ByModulus):
    """For m that is not prime. The kernels divide by nothing there but by Euclid's steps."""

    is_field = False

    def __init__(self, m: int) -> None:
        self.order = self.characteristic = m
        self.name = f"Zmod({m})"
        self.use_kernels()

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return pow(int(value), -1, self.order) if gcd(int(value), self.order) == 1 else None

    def normal_form(self, value: Scalar) -> Scalar:
        return self.gcd(value, 0)

    def gcd(self, a: Scalar, b: Scalar) -> Scalar:
        return gcd(int(a), int(b), self.order) % self.order

    def quotient(self, a: Scalar, b: Scalar) -> Scalar:
        return a // b

    def root_of_unity(self, n: int) -> Scalar | None:
        raise InputError(f"root is missing; over {self.name} give a root of unity of order {n}")
