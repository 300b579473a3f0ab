"""The integers modulo any m."""

from math import gcd

from .._arithmetic.scalars import Scalar
from .._errors import InputError
from .base import Matrix
from .finite import Residues
from .integers import INTEGERS
from .objects import ObjectMatrix, ObjectRing


class IntegersModulo(Residues, ObjectRing):
    is_field = False

    def __init__(self, m: int) -> None:
        self.order = self.characteristic = m
        self.name = f"Zmod({m})"

    def reciprocal(self, value: Scalar) -> Scalar | None:
        return pow(int(value), -1, self.order) if gcd(int(value), self.order) == 1 else None

    def det(self, A: ObjectMatrix) -> Scalar:
        return INTEGERS.matrix(A.entries()).det() % self.order

    def charpoly(self, A: Matrix) -> list[Scalar]:
        return [c % self.order for c in INTEGERS.charpoly(INTEGERS.matrix(A.entries()))]

    def root_of_unity(self, n: int) -> Scalar | None:
        raise InputError(f"root is missing; over {self.name} give a root of unity of order {n}")
