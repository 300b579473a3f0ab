"""The integers modulo any m."""

from math import gcd

from .._arithmetic.scalars import Scalar
from .._errors import InputError
from .base import Matrix
from .finite import Residues, WordField
from .integers import INTEGERS
from .objects import ObjectMatrix, ObjectRing
from .prime_fields import LargePrimeField


class ByModulus(Residues):
    """What `Zmod` names."""

    def __init__(self, m: int) -> None:
        if self.is_field:
            super().__init__(m, None)  # type: ignore[call-arg]
        self.order = self.characteristic = m
        self.name = f"Zmod({m})"


class WordPrimeResidues(ByModulus, WordField):
    """Zmod(p) is GF(p) under another name."""


class LargePrimeResidues(ByModulus, LargePrimeField):
    """The same, for p past a word."""


class IntegersModulo(ByModulus, ObjectRing):
    """For m that is not prime."""

    is_field = False

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return pow(int(value), -1, self.order) if gcd(int(value), self.order) == 1 else None

    def det(self, A: ObjectMatrix) -> Scalar:
        return INTEGERS.matrix(A.entries()).det() % self.order

    def charpoly(self, A: Matrix) -> list[Scalar]:
        return [c % self.order for c in INTEGERS.charpoly(INTEGERS.matrix(A.entries()))]

    def root_of_unity(self, n: int) -> Scalar | None:
        raise InputError(f"root is missing; over {self.name} give a root of unity of order {n}")
