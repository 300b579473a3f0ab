"""The class `roth.Matrix`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from math import prod
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Self, SupportsIndex, TypeAlias, overload

import numpy as np

from .._api.context import Context
from .._api.domains import Domain, domain_for
from .._api.element import as_element
from .._api.sparse_arguments import is_sparse
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, VectorLike
from .._arithmetic.scalars import Array, whole_number
from .._errors import InputError, InputTypeError
from .._kernels.calls.handle import Handle
from .._rings.base import Dense
from .._rings.catalogue import finite_field
from . import foreign, making, printing
from .indexing import check_fit, select
from .infix import OPERATORS, check_in_place

Shape: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
BitOrder: TypeAlias = Literal["big", "little"]


class Matrix(Handle):
    """A matrix that keeps its domain, and stays in the storage that the kernels work on.

    `@`, `+`, `-`, `**`, `*` by a scalar and `.T` are exact, and `==` gives one bool. Indexing and
    assignment are NumPy's, but a part is a copy, and a write that would be lost in one is refused.
    A row or a column is a `Matrix` with one axis, and an entry over GF(p^k) is an `Element`. Every
    function takes one without `over`, and then gives `Matrix` objects back.

    Args:
        data: Shape (m, n) or (n,), as anything that a function takes.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if the data carries it.

    Raises:
        InputError: If the data does not fit the domain, or has another number of axes.

    Examples:
        >>> A = roth.Matrix([[1, 2], [3, 4]], over=7)
        >>> A @ A - 2 * A
        Matrix([[5, 6],
                [2, 0]], over=GF(7))
        >>> A[1], A[1, 0], roth.rank(A)
        (Matrix([3, 4], over=GF(7)), 3, 2)
    """

    __slots__ = ()
    # Each of these makes one library's operators leave the work to ours.
    __array_ufunc__, __array_priority__, __pandas_priority__, _op_priority = None, 100, 5000, 100

    def __init__(self, data: MatrixLike | VectorLike, over: DomainLike | None = None) -> None:
        context = Context(over, data=data)
        values: Any = data if is_sparse(data) else context.shaped(data, "data")
        is_vector = len(values.shape) == 1
        A = context.matrix(values[None] if is_vector else values, "data")
        self._hold(A, is_vector, isinstance(data, Handle))

    @classmethod
    def _of(cls, A: Dense, is_vector: bool = False) -> Self:
        """Nothing else has that storage."""
        return cls.__new__(cls)._hold(A, is_vector, False)

    @classmethod
    def zeros(cls, shape: Shape, over: DomainLike) -> Self:
        """A matrix of zeros.

        Args:
            shape: The pair (m, n); as in NumPy, a single n gives a vector.
            over: The domain, such as 7, 256 or `roth.QQ`.

        Returns:
            The matrix.

        Raises:
            InputError: If the shape or the domain is none.
            LimitError: If it is past a size limit.

        Examples:
            >>> roth.Matrix.zeros((1, 3), over=2)
            Matrix([[0, 0, 0]], over=GF(2))
        """
        sides = making.read_shape(shape)
        return cls._of(Context(over).ring.zeros(*(1, *sides)[-2:]), len(sides) == 1)

    @classmethod
    def identity(cls, n: SupportsIndex, over: DomainLike) -> Self:
        """The identity matrix.

        Args:
            n: The number of its rows.
            over: The domain, such as 7, 256 or `roth.QQ`.

        Returns:
            Shape (n, n).

        Raises:
            InputError: If n is negative, or the domain is none.
            LimitError: If it is past a size limit.

        Examples:
            >>> print(roth.Matrix.identity(2, over=roth.QQ))
            [1 0]
            [0 1]
        """
        ring, size = Context(over).ring, whole_number(n, "n", 0, making.LONGEST_SIDE)
        ring.check_shape(size, size)
        return cls._of(ring.identity(size))

    @classmethod
    def random(
        cls,
        shape: Shape,
        over: DomainLike,
        seed: int | np.random.Generator | None = None,
        *,
        degree: SupportsIndex = 0,
    ) -> Self:
        """Uniform entries over a finite domain; over the others, integers from -9 to 9.

        Args:
            shape: The pair (m, n); as in NumPy, a single n gives a vector.
            over: The domain, such as 7, 256 or `roth.QQ`.
            seed: An integer or a NumPy generator. By default the matrix is new each time.
            degree: Over a `PolynomialRing`, the coefficients up to this degree are drawn so.

        Returns:
            The matrix.

        Raises:
            InputError: If the shape, the domain or the seed is none.
            LimitError: If it is past a size limit.

        Examples:
            >>> roth.rank(roth.Matrix.random((100, 1000), over=2, seed=1))
            100
        """
        height, width = (1, *(sides := making.read_shape(shape)))[-2:]
        A = making.random_matrix(Context(over).ring, height, width, seed, degree)
        return cls._of(A, len(sides) == 1)

    @classmethod
    def block(
        cls,
        rows: Sequence[Sequence[MatrixLike | Literal[0] | None]],
        over: DomainLike | None = None,
    ) -> Self:
        """One matrix from rows of blocks.

        Args:
            rows: Lists of matrices whose shapes fit together. 0 or None is a zero block.
            over: The domain; not needed if a block carries it.

        Returns:
            The matrix.

        Raises:
            InputError: If the blocks do not fit each other or the domain.

        Examples:
            >>> A = roth.Matrix([[2]], over=7)
            >>> print(roth.Matrix.block([[A, [[3, 4]]], [0, [[5, 6]]]]))
            [2 3 4]
            [0 5 6]
        """
        return cls._of(making.block_matrix(rows, over))

    @classmethod
    def from_coefficients(cls, stack: Matrices, over: DomainLike | None = None) -> Self:
        """The matrix of polynomials whose coefficient of x^k is `stack[k]`.

        Args:
            stack: Shape (degree + 1, m, n), or a list of matrices.
            over: A `PolynomialRing` or its field; not needed if the stack carries that.

        Returns:
            Shape (m, n).

        Raises:
            InputError: If the matrices do not fit each other or the field.

        Examples:
            >>> roth.Matrix.from_coefficients([[[1, 0]], [[1, 1]]], over="GF(2)[x]")
            Matrix([[x + 1, x]], over=GF(2)[x])
        """
        return cls._of(*making.from_coefficients(stack, over))

    def coefficients(self) -> Array:
        """The coefficients of a matrix of polynomials: the reverse of `from_coefficients`.

        Returns:
            An array over the field, of shape (degree + 1, m, n).

        Raises:
            InputError: If the domain is no `PolynomialRing`.

        Examples:
            >>> roth.Matrix([["x + 1", "x"]], over="GF(2)[x]").coefficients().tolist()
            [[[1, 0]], [[1, 1]]]
        """
        A = making.polynomials_of(self._peek(), "coefficients")
        A.ring.check_coefficients(self.size * (A.degree + 1))
        found = Context(A.ring.field).out(A.coefficient_rows().T)
        return found.reshape(A.degree + 1, *self.shape)

    def degrees(self) -> Array:
        """The degree of each entry of a matrix of polynomials, or -1 for zero.

        Returns:
            An array of the same shape.

        Raises:
            InputError: If the domain is no `PolynomialRing`.

        Examples:
            >>> roth.Matrix([["x^2 + 1", 0, 1]], over="GF(2)[x]").degrees().tolist()
            [[2, -1, 0]]
        """
        return making.polynomials_of(self._peek(), "degrees").degrees.reshape(self.shape)

    @classmethod
    def from_bits(
        cls, packed: MatrixLike | VectorLike, width: SupportsIndex, bitorder: BitOrder = "big"
    ) -> Self:
        """A matrix over GF(2), from rows as `numpy.packbits(A, axis=1)` makes them.

        Args:
            packed: Bytes, of shape (m, ceil(width / 8)); with one axis, a vector.
            width: The number of columns. Bits past it are ignored.
            bitorder: "big" if the first column is the highest bit of its byte, or "little".

        Returns:
            Shape (m, width).

        Raises:
            InputError: If the entries are no bytes, or the rows do not have that width.

        Examples:
            >>> roth.Matrix.from_bits([[0b10110000]], 5)
            Matrix([[1, 0, 1, 1, 0]], over=GF(2))
        """
        return cls._of(*making.from_bits(packed, width, bitorder))

    def to_bits(self, bitorder: BitOrder = "big") -> Array:
        """Over GF(2), the rows as `numpy.packbits(A, axis=1)` makes them.

        Args:
            bitorder: "big" if the first column is the highest bit of its byte, or "little".

        Returns:
            Bytes, of shape (m, ceil(n / 8)).

        Raises:
            InputError: If the domain is another.

        Examples:
            >>> roth.Matrix([[1, 0, 1, 1, 0]], over=2).to_bits().tolist()
            [[176]]
        """
        packed = making.to_bits(self._peek(), bitorder)
        return packed[0] if self._is_vector else packed

    def to_numpy(self, dtype: DTypeLike | None = None) -> Array:
        """The entries in a new array, which knows no domain.

        Args:
            dtype: Their type. By default int64, or object where that is too small.

        Returns:
            An array of the same shape.

        Raises:
            InputError: If the type cannot hold every element of the domain.

        Examples:
            >>> roth.Matrix([[-1, 9]], over=7).to_numpy(np.uint8)
            array([[6, 2]], dtype=uint8)
        """
        return self._peek().entries(Context(self._ring, dtype).output_dtype).reshape(self.shape)

    def tolist(self) -> list[Any]:
        """The entries in nested lists.

        Returns:
            A list of rows; for a vector, of entries.

        Examples:
            >>> roth.Matrix([[-1, 9]], over=7).tolist()
            [[6, 2]]
        """
        return self.to_numpy().tolist()

    def any(self) -> bool:
        """Whether an entry is not zero.

        Returns:
            False for a zero matrix.

        Examples:
            >>> roth.Matrix([[7, 14]], over=7).any()
            False
        """
        return not self._peek().is_zero()

    def copy(self) -> Self:
        """An equal matrix that can be assigned to. The entries are copied when one side changes.

        Returns:
            The copy.

        Examples:
            >>> A = roth.Matrix([[1, 2]], over=7)
            >>> B = A.copy()
            >>> B[0, 0] = 5
            >>> A.tolist(), B.tolist()
            ([[1, 2]], [[5, 2]])
        """
        return self.__new__(type(self))._hold(self._lend(), self._is_vector)

    @property
    def domain(self) -> Domain:
        """The domain of the entries."""
        return domain_for(self._ring)

    @property
    def ndim(self) -> int:
        """2, or 1 for a vector."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of entries."""
        return prod(self.shape)

    def _operate(self, symbol: str, left: Any, right: Any) -> Any:
        return OPERATORS[symbol](left, right)

    def _part(self, index: Any) -> Any:
        chosen = select(index, self.shape)
        part = chosen.taken_from(self._peek())
        if chosen.shape:
            return self._of(part, len(chosen.shape) == 1)
        return self._entry(part.scalars()[0])

    def _entry(self, value: Any) -> Any:
        return as_element(self._ring, value)

    def _refuse_lost_write(self) -> NoReturn:
        raise InputError(
            "this is a part of another matrix, which the write would not reach; write to that one "
            "with a single index, as in B[0, 1] = 5 or B[0] *= 2, or change a .copy() of the part"
        )

    def _check_writable(self) -> None:
        if self._is_frozen:
            raise InputError("this matrix is part of a result, and is read-only; change a .copy()")

    def _assign(self, index: Any, value: Any) -> None:
        self._check_writable()
        chosen, context = select(index, self.shape), Context(None, A=self, value=value)
        if context.ring is not self._ring:
            context = Context(self._ring)  # the entries of a wider domain must each fit this one
        values = value if is_sparse(value) else context.shaped(value, "the value")
        check_fit(values.shape, chosen.shape)
        missing = 2 - len(values.shape)
        block = context.matrix(values[(None,) * missing] if missing else values, "the value")
        chosen.put_into(self._own(), block)

    def _become(self, operation: Callable[[Any, Any], Any], other: Any) -> Self:
        self._check_writable()
        check_in_place(self, result := operation(self, other))
        return self._hold(result._peek(), self._is_vector)

    def __pos__(self) -> Self:
        return self.copy()

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: Any) -> Self:
        return self.copy()

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        if self._is_vector:
            return map(self._entry, self.tolist())
        return (self[i] for i in range(len(self)))

    def __contains__(self, value: Any) -> bool:
        if self._is_vector:
            return Matrix([value], self.domain)[0] in self.tolist()
        return any(row == value for row in self)

    def __bool__(self) -> bool:
        raise InputTypeError("a Matrix is neither true nor false; use .any(), or `is not None`")

    def __reduce__(self) -> tuple[Any, ...]:
        if self._ring is finite_field(2):
            return type(self).from_bits, (self.to_bits(), self.shape[-1])
        return type(self), (self._peek().entries().reshape(self.shape), self.domain)

    def __str__(self) -> str:
        return "\n".join(printing.text_lines(self._peek(), " ")) or "[]"

    def __repr__(self) -> str:
        A, over = self._peek(), f"over={self.domain!r}"
        if not self.size:
            return f"Matrix.zeros({self.shape}, {over})"
        rows = ",\n        ".join(printing.text_lines(A, ", "))
        shape = f"shape={self.shape}, " * printing.is_shortened(A)
        return f"Matrix({rows if self._is_vector else f'[{rows}]'}, {shape}{over})"

    def _repr_latex_(self) -> str:
        return f"${printing.latex(self._peek())}$"

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return foreign.numpy_function(function, arguments, options)

    # To a type checker a Matrix must match `MatrixLike[Out]` in one way only, for `Out` to be
    # found. The second overload lets it pass as a plain `MatrixLike` too.
    if TYPE_CHECKING:

        @overload
        def _gives(self) -> Matrix: ...
        @overload
        def _gives(self) -> Array: ...  # type: ignore[overload-cannot-match]
        def _gives(self) -> Any: ...

    else:

        def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
            if foreign.must_defer(caller := sys._getframe(1)):
                return np.empty((), object)
            if copy is False:
                raise InputError("a Matrix has its own storage, so an array is always a copy")
            is_exact = dtype is None or np.dtype(dtype).kind in "iuO"
            values = self.to_numpy(dtype) if is_exact else self.to_numpy().astype(dtype)
            return foreign.handed_over(values, caller)
