"""What the mathematics may ask of a domain."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._kernels.frobenius import decomposition as frobenius
from .._linalg.systems import FieldSystem, System
from .matrix import Array, Matrix, Scalar

if TYPE_CHECKING:
    from .._api.domains import Domain


@dataclass(frozen=True)
class RawForm:
    """A cyclic decomposition as the kernels give it."""

    degrees: list[int]
    coefficients: list[Scalar]  # of each factor without its leading 1, end to end
    transform: Matrix | None


class Ring(ABC):
    """Arithmetic for one domain. There is one instance for each, so `is` compares them.

    Scalars are the users' own: int or Fraction. `element` and `polynomial` give python-flint's.
    """

    domain: Domain
    name: str
    is_field: bool
    order: int | None  # None when infinite
    characteristic: int
    degree = 1  # over the prime field
    kronecker_limit: int  # the most unknowns of a Kronecker system

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.domain, "_ring")

    @abstractmethod
    def scalar(self, value: Scalar) -> Scalar:
        """The normal form of a value. Raises InputError if it stands for no element."""

    @abstractmethod
    def element(self, value: Scalar) -> Any: ...

    @abstractmethod
    def encode(self, element: Any) -> Scalar: ...

    @abstractmethod
    def polynomial(self, coefficients: Sequence[Scalar]) -> Any: ...

    @abstractmethod
    def matrix(self, values: Array) -> Matrix:
        """From a 2-dimensional array of native integers, or of int and Fraction objects."""

    @abstractmethod
    def zeros(self, height: int, width: int) -> Matrix: ...

    @abstractmethod
    def identity(self, n: int) -> Matrix: ...

    @abstractmethod
    def kernel(self, function: Callable[..., Any], *matrices: Matrix, **options: Any) -> Any:
        """Calls a function of _kernels. Matrices in its result, or result tuple, are converted."""

    def coefficients(self, polynomial: Any) -> tuple[Scalar, ...]:
        return tuple(map(self.encode, polynomial.coeffs()))

    def check_shape(self, height: int, width: int) -> None:  # noqa: B027
        """Raises LimitError for a matrix that python-flint might fail to allocate."""

    def check_growth(self, value: Any) -> None:  # noqa: B027
        """Raises LimitError when squaring a Matrix or a flint polynomial would go too far."""

    def require_field(self, what: str) -> None:
        if not self.is_field:
            other = "over=roth.QQ" if self.order is None else "a prime field, such as over=7"
            raise InputError(f"{what} needs a field, and {self.name} is not one; use {other}")

    def negative(self, value: Scalar) -> Scalar:
        return self.encode(-self.element(value))

    def reciprocal(self, value: Scalar) -> Scalar | None:
        """None unless the value is a unit."""
        return self.encode(self.element(1) / self.element(value)) if value else None

    def row(self, values: Sequence[Scalar]) -> Matrix:
        narrow = self.order is not None and self.order <= 2**63
        return self.matrix(np.array([values], np.int64 if narrow else object))

    def hstack(self, blocks: Sequence[Matrix]) -> Matrix:
        return self._assemble(blocks, down=False, across=True)

    def vstack(self, blocks: Sequence[Matrix]) -> Matrix:
        return self._assemble(blocks, down=True, across=False)

    def block_diagonal(self, blocks: Sequence[Matrix]) -> Matrix:
        return self._assemble(blocks, down=True, across=True)

    def _assemble(self, blocks: Sequence[Matrix], down: bool, across: bool) -> Matrix:
        result = self.zeros(
            sum(block.shape[0] for block in blocks) if down else blocks[0].shape[0],
            sum(block.shape[1] for block in blocks) if across else blocks[0].shape[1],
        )
        top = left = 0
        for block in blocks:
            result.paste(top, left, block)
            top += down * block.shape[0]
            left += across * block.shape[1]
        return result

    def random(self, rng: np.random.Generator, height: int, width: int) -> Matrix:
        """Uniform over a finite ring; otherwise integers from -9 to 9."""
        if self.order is None:
            return self.matrix(rng.integers(-9, 10, (height, width)))
        if self.order <= 2**63:
            return self.matrix(rng.integers(0, self.order, (height, width)))
        size = self.order.bit_length() // 8 + 17
        values = [int.from_bytes(rng.bytes(size)) % self.order for _ in range(height * width)]
        return self.matrix(np.array(values, object).reshape(height, width))

    def charpoly(self, A: Matrix) -> list[Scalar]:
        return self.kernel(frobenius.charpoly, A).scalars()

    def frobenius(self, A: Matrix, transform: bool) -> RawForm:
        """Over a field."""
        degrees, coefficients, Q = self.kernel(frobenius.frobenius, A, transform=transform)
        return RawForm(degrees, coefficients.scalars(), Q)

    def has_power_kernel(self, degree: int) -> bool:
        """Whether _kernels.power beats python-flint for a modulus of this degree."""
        return False

    def system(self, A: Matrix) -> System:
        """The linear systems A X = B."""
        return FieldSystem(A)

    def invert(self, A: Matrix) -> Matrix | None:
        if self.is_field:
            return A.inverse()
        X = self.system(A).solve(self.identity(A.shape[0]))
        return X if isinstance(X, Matrix) else None

    @property
    def fractions(self) -> Ring:
        """The field of fractions where there is one, else the ring. Certificates are over it."""
        return self

    def extended(self, A: Matrix) -> Matrix:
        """A, over `fractions`."""
        return A

    def is_null(self, A: Matrix) -> bool:
        """Whether a matrix over `fractions` counts as zero in a certificate."""
        return A.is_zero()
