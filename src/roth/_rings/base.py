"""Dense and Ring, which define each other: all that the mathematics may ask of a domain."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import isqrt
from typing import Any, TypeAlias

import flint
import numpy as np

from .._arithmetic.evaluation import paterson_stockmeyer
from .._arithmetic.factoring import Effort
from .._arithmetic.scalars import Array, Scalar, decimal
from .._errors import InputError
from .._kernels.frobenius import decomposition
from .._kernels.poly import shifted
from .._kernels.product import multiply

Index: TypeAlias = slice | Sequence[int]


class Dense(ABC):
    """A matrix in its ring's own storage. It is changed only while nothing else has it."""

    __slots__ = ("ring", "shape")
    ring: Ring
    shape: tuple[int, int]

    @abstractmethod
    def entries(self, dtype: Any = None) -> Array:
        """A new array of the users' scalars; by default in the narrowest type."""

    @abstractmethod
    def __getitem__(self, index: tuple[Index, Index]) -> Dense: ...

    @abstractmethod
    def paste(self, top: int, left: int, block: Dense) -> None: ...

    @abstractmethod
    def at(self, down: Sequence[int], across: Sequence[int]) -> Dense:
        """The row of the entries (down[k], across[k])."""

    @abstractmethod
    def put_at(self, down: Sequence[int], across: Sequence[int], values: Dense) -> None:
        """The reverse. A single value goes to every place."""

    @abstractmethod
    def put(self, down: Sequence[int], across: Sequence[int], block: Dense) -> None:
        """Overwrites where these rows and columns cross. A side of 1 in the block is repeated."""

    @property
    @abstractmethod
    def T(self) -> Dense: ...

    @abstractmethod
    def __add__(self, other: Dense) -> Dense: ...

    @abstractmethod
    def __sub__(self, other: Dense) -> Dense: ...

    @abstractmethod
    def __matmul__(self, other: Any) -> Dense:
        """Over a ring of the kernels, the other factor may be sparse."""

    @abstractmethod
    def entrywise(self, other: Dense) -> Dense:
        """The product entry by entry."""

    @abstractmethod
    def is_zero(self) -> bool: ...

    @abstractmethod
    def rref(self) -> tuple[Dense, list[int]]:
        """Over a field: the reduced row echelon form, and its pivot columns."""

    @abstractmethod
    def rank(self) -> int: ...

    @abstractmethod
    def det(self) -> Scalar: ...

    @abstractmethod
    def try_solve(self, B: Dense) -> Dense | None:
        """Over a field: one X with A X = B, or None if there is none."""

    def solve_consistent(self, B: Dense) -> Dense:
        """A solution as from `try_solve`, where there is known to be one."""
        X = self.try_solve(B)
        assert X is not None
        return X

    def inverse(self) -> Dense | None:
        """Over a field."""
        return self.try_solve(self.ring.identity(self.shape[0]))

    def __neg__(self) -> Dense:
        return self.ring.zeros(*self.shape) - self

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Dense)
            and (self.ring, self.shape) == (other.ring, other.shape)
            and (self - other).is_zero()
        )

    def dense(self) -> Dense:
        return self

    @property
    def count(self) -> int:
        """The number of nonzero entries."""
        return int(np.count_nonzero(self.entries()))

    def picked_rows(self, chosen: Array) -> Dense:
        return self[chosen.tolist(), :]

    def picked_columns(self, chosen: Array) -> Dense:
        return self[:, chosen.tolist()]

    def kron(self, other: Dense) -> Dense:
        return self.ring.kron(self, other)

    def scaled(self, c: Scalar) -> Dense:
        return self if c == 1 else self.ring.row([c]).kron(self)

    def reshaped(self, height: int, width: int) -> Dense:
        """The same entries, read row by row."""
        return self.ring.matrix(self.entries().reshape(height, width))

    def col(self) -> Dense:
        """The columns, stacked into one."""
        return self.T.reshaped(self.shape[0] * self.shape[1], 1)

    def uncol(self, height: int, width: int) -> Dense:
        return self.reshaped(width, height).T

    def scalars(self) -> list[Scalar]:
        return self.entries().ravel().tolist()

    def trace_with(self, other: Dense) -> Dense:
        """tr(A B), as a 1 x 1 matrix."""
        size = self.shape[0] * self.shape[1]
        left, right = self.entries().ravel(), other.entries().T.ravel()
        width = max(1, isqrt(size) // 8)  # a long dot product, folded so that rows are not tiny
        fold = [np.concatenate([x, np.zeros(-size % width, x.dtype)]) for x in (left, right)]
        a, b = (self.ring.matrix(x.reshape(width, -1) if size else x[None]) for x in fold)
        diagonal = self.ring.matrix(np.diagonal((a @ b.T).entries())[None])
        return diagonal @ self.ring.row([1] * diagonal.shape[1]).T

    def null_space(self) -> Dense:
        """Over a field: a basis of the kernel, as columns."""
        R, pivots = self.rref()
        free = sorted(set(range(self.shape[1])) - set(pivots))
        basis = self.ring.vstack([-R[: len(pivots), free], self.ring.identity(len(free))])
        return basis[np.argsort(pivots + free).tolist(), :]

    def left_null_space(self) -> Dense:
        """Over a field: a basis of the y with y A = 0, as rows."""
        return self.T.null_space().T

    def chains(self, V: Dense, length: int) -> Dense:
        """The columns v, A v, ..., A^(length - 1) v, for each column v of V in turn."""
        return self.ring.spin(shifted.dense_chains, self.T, V.T, length).T

    def power(self, exponent: int) -> Dense:
        """By repeated squaring, for an exponent of 0 or more."""
        result = self if exponent else self.ring.identity(self.shape[0])
        for bit in bin(exponent)[3:]:
            for factor in [result, self][: 1 + (bit == "1")]:
                self.ring.check_product(result, factor, is_power=True)
                result = result @ factor
        return result

    def polyval(self, coefficients: Sequence[Scalar]) -> Dense:
        ring = self.ring

        def combine(rows: list[list[Scalar]], powers: list[Dense]) -> list[Dense]:
            weights = ring.row([c for row in rows for c in row])
            return weights.reshaped(len(rows), len(powers)).combinations(powers)

        step = isqrt(len(coefficients))  # twice so many matrices are held
        ring.check_steps(self, step, 4 * self.shape[0] ** 2)

        def product(A: Dense, B: Dense) -> Dense:
            ring.check_product(A, B)
            return A @ B

        powers = [ring.identity(self.shape[0]), self]
        return paterson_stockmeyer(coefficients, powers, product, combine)

    def combinations(self, matrices: Sequence[Dense]) -> list[Dense]:
        """The sum of self[i][k] matrices[k], for each i, in one product."""
        m, n = matrices[0].shape
        sums = self @ self.ring.vstack([M.reshaped(1, m * n) for M in matrices])
        return [sums[i : i + 1, :].reshaped(m, n) for i in range(sums.shape[0])]


@dataclass(frozen=True)
class RawForm:
    """A cyclic decomposition as the kernels give it."""

    degrees: list[int]
    coefficients: list[Scalar]  # of each factor without its leading 1, end to end
    transform: Dense | None


class Ring(ABC):
    """Arithmetic for one domain. There is one instance for each, so `is` compares them.

    Scalars are the users' own: int or Fraction. `element` and `polynomial` give python-flint's.
    """

    name: str
    has_default_modulus = True  # whether the name alone tells which ring it is
    is_field: bool
    order: int | None  # None when infinite
    characteristic: int
    degree = 1  # over the prime field
    has_polynomials = False  # for its elements, or their fractions
    is_closed = False  # whether every polynomial splits
    kronecker_limit: int  # the most unknowns of a Kronecker system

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
    def matrix(self, values: Array) -> Dense:
        """From a 2-dimensional array of native integers, or of int and Fraction objects."""

    @abstractmethod
    def zeros(self, height: int, width: int) -> Dense: ...

    @abstractmethod
    def identity(self, n: int) -> Dense: ...

    @abstractmethod
    def call_kernel(self, function: Callable[..., Any], *matrices: Dense, **options: Any) -> Any:
        """Calls a function of _kernels. Matrices in its result, or result tuple, are converted."""

    @abstractmethod
    def elements(self) -> Iterator[Scalar]:
        """Every element once, lazily."""

    @abstractmethod
    def root_of_unity(self, n: int) -> Scalar | None:
        """The default primitive n-th root of unity, or None if there is none."""

    def is_primitive_root(self, value: Scalar, n: int) -> bool:
        """Whether value^n = 1, and value^k - 1 is a unit for each proper divisor k of n."""
        w, one = self.element(value), self.element(1)
        return w**n == one and all(
            self.reciprocal(self.encode(w ** (n // int(prime)) - one)) is not None
            for prime, _ in flint.fmpz(n).factor()
        )

    def order_of_root(self, p: Any, effort: Effort) -> int | float:
        """Over a field: that of a nonzero root of an irreducible polynomial; it may be infinite.

        The effort is for factoring the order of a group.
        """
        raise NotImplementedError

    def factor(self, f: Any) -> list[tuple[Any, int]]:
        return f.factor()[1]

    def is_irreducible(self, f: Any) -> bool:
        """Whether a polynomial of positive degree is irreducible."""
        return [e for _, e in self.factor(f)] == [1]

    def sort_key(self, coefficients: Sequence[Scalar]) -> Any:
        return coefficients

    def to_word(self, value: Scalar) -> str:
        """As the stored formats spell it."""
        return decimal(value)

    def compose(self, f: Any, g: Any) -> Any:
        return f.compose(g)

    def power_modulo(self, base: Any, exponent: int, modulus: Any | None) -> Any:
        """For an exponent of 0 or more, and a reduced base. The modulus is None or monic."""
        result = base**0
        for bit in bin(exponent)[2:]:
            for factor in [result, base][: 1 + (bit == "1")]:
                result = self.multiply(result, factor, is_power=True)
                result = result if modulus is None else self.divide(result, modulus)[1]
        return result

    def coefficients(self, polynomial: Any) -> tuple[Scalar, ...]:
        return tuple(map(self.encode, polynomial.coeffs()))

    def check_shape(self, height: int, width: int) -> None:  # noqa: B027
        """Raises LimitError for a matrix that python-flint might fail to allocate."""

    # In characteristic 0 the entries grow too (growth.py). Each of these raises LimitError before
    # a step whose result could be too large.

    def check_product(self, A: Dense, B: Dense, is_power: bool = False) -> None:  # noqa: B027
        """For A B."""

    def check_steps(self, A: Dense, steps: int, entries: int) -> None:  # noqa: B027
        """For a recurrence of so many products with A, each of which keeps so many entries."""

    def check_spread(self, f: Any, copies: int) -> None:  # noqa: B027
        """For a matrix that holds so many polynomials like f."""

    def kron(self, A: Dense, B: Dense) -> Dense:
        self.check_shape(A.shape[0] * B.shape[0], A.shape[1] * B.shape[1])
        return self.call_kernel(multiply.kronecker, A, B)

    def spin(self, function: Callable[..., Any], M: Dense, V: Dense, length: int) -> Dense:
        """The chains of the rows of V, by a function of poly/shifted.pyx and its map M."""
        self.check_shape(V.shape[0] * length, V.shape[1])
        return self.call_kernel(function, M, V, length=length)

    def multiply(self, f: Any, g: Any, is_power: bool = False) -> Any:
        return f * g

    def divide(self, f: Any, g: Any) -> tuple[Any, Any]:
        return divmod(f, g)

    def evaluate(self, f: Any, value: Scalar) -> Scalar:
        return self.encode(f(self.element(value)))

    def no_field(self, what: str) -> InputError:
        """It names no other domain, since the answer there could be another."""
        return InputError(f"{what} needs a field, and {self.name} is not one")

    def require_field(self, what: str) -> None:
        if not self.is_field:
            raise self.no_field(what)

    def negative(self, value: Scalar) -> Scalar:
        return self.encode(-self.element(value))

    def reciprocal(self, value: Scalar) -> Scalar | None:
        """None unless the value is a unit."""
        return self.encode(self.element(1) / self.element(value)) if value else None

    # Every ring here has Euclid's division. These are a field's; the others have their own.

    def normal_form(self, value: Scalar) -> Scalar:
        """The one of its multiples by units that stands in a Hermite or Smith form."""
        return self.scalar(int(value != 0))

    def gcd(self, a: Scalar, b: Scalar) -> Scalar:
        """In normal form."""
        return self.normal_form(a or b)

    def quotient(self, a: Scalar, b: Scalar) -> Scalar:
        """By a nonzero normal form. It is 0 just when a is a remainder."""
        return a

    def divides(self, a: Scalar, b: Scalar) -> bool:
        return self.gcd(a, b) == self.normal_form(a)

    def ones(self, height: int, width: int) -> Dense:
        return self.matrix(np.ones((height, width), np.uint8))

    def row(self, values: Sequence[Scalar]) -> Dense:
        narrow = self.order is not None and self.order <= 2**63
        return self.matrix(np.array([values], np.int64 if narrow else object))

    def hstack(self, blocks: Sequence[Dense]) -> Dense:
        return self._assemble(blocks, down=False, across=True)

    def vstack(self, blocks: Sequence[Dense]) -> Dense:
        return self._assemble(blocks, down=True, across=False)

    def block_diagonal(self, blocks: Sequence[Dense]) -> Dense:
        return self._assemble(blocks, down=True, across=True)

    def _assemble(self, blocks: Sequence[Dense], down: bool, across: bool) -> Dense:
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

    def random(self, rng: np.random.Generator, height: int, width: int) -> Dense:
        """Uniform over a finite ring; otherwise integers from -9 to 9."""
        if self.order is None:
            return self.matrix(rng.integers(-9, 10, (height, width)))
        if self.order <= 2**63:
            return self.matrix(rng.integers(0, self.order, (height, width)))
        size = self.order.bit_length() // 8 + 17
        values = [int.from_bytes(rng.bytes(size)) % self.order for _ in range(height * width)]
        return self.matrix(np.array(values, object).reshape(height, width))

    def small_multiples(self, A: Dense) -> Dense:
        """Nonzero multiples of the columns, with short entries where the ring can tell."""
        return A

    def minpoly(self, A: Dense) -> list[Scalar]:
        """Over a field."""
        form = self.frobenius(A, False)
        return [*form.coefficients[: sum(form.degrees[:1])], self.scalar(1)]

    def charpoly(self, A: Dense) -> list[Scalar]:
        return self.call_kernel(decomposition.charpoly, A).scalars()

    def frobenius(self, A: Dense, transform: bool) -> RawForm:
        """Over a field."""
        degrees, coefficients, Q = self.call_kernel(decomposition.frobenius, A, transform=transform)
        return RawForm(degrees, coefficients.scalars(), Q)

    @property
    def fractions(self) -> Ring:
        """The field of fractions where there is one, else the ring. Certificates are over it."""
        return self

    def to_fractions(self, A: Dense) -> Dense:
        """A, over `fractions`."""
        return A

    def is_null(self, A: Dense) -> bool:
        """Whether a matrix over `fractions` counts as zero in a certificate."""
        return A.is_zero()
