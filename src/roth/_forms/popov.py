"""The Popov form and approximant bases of a matrix of polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic, SupportsIndex

import numpy as np

from .._api.context import Context
from .._api.display import latex_matrix, listed
from .._api.polynomial_arguments import Shift, any_popov, polynomial_matrix, read_shift
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._arithmetic.poly_text import MOST_DEGREE
from .._arithmetic.scalars import Array, whole_number
from .._errors import InputError
from .._polymat.interface import PolyMatrix
from .._polymat.row_reduction import nonzero_rows, pivot_columns, row_degrees
from .._polymat.shapes import has_unit_determinant, is_popov


@result
class PopovForm(Result, Generic[Out]):
    """The row form P = U A of a matrix of polynomials, with U unimodular.

    A row's degree is the largest of its entries' degrees plus their columns' shifts, and its pivot
    is the last entry that has it. Pivots are monic, lie in rising columns, and have a higher degree
    than the rest of their columns. No basis of the same rows has lower degrees.

    Attributes:
        matrix: P, of the shape of A, with its zero rows last.
        transform: U, or None if it was not asked for.
    """

    _A: PolyMatrix
    _shift: tuple[int, ...]
    matrix: Out
    transform: Out | None

    @property
    def shift(self) -> tuple[int, ...]:
        """One integer for each column."""
        return self._shift

    def _top(self) -> tuple[Any, Array]:
        P: Any = self._context.matrix(self.matrix, "matrix", self._A.shape)
        return P.rows(nonzero_rows(P)), np.array(self._shift, np.int64)

    @property
    def pivots(self) -> tuple[int, ...]:
        """The pivot's column in each nonzero row. There are as many as the rank."""
        return tuple(pivot_columns(*self._top()).tolist())

    @property
    def row_degrees(self) -> tuple[int, ...]:
        """The degrees of the nonzero rows, with the shifts."""
        return tuple(row_degrees(*self._top()).tolist())

    def _holds(self) -> bool:
        A, read = self._A, self._context.matrix
        if not isinstance(A, PolyMatrix):
            return False
        shift = np.array(read_shift(self._shift, A.shape[1], "columns"), np.int64)
        P: Any = read(self.matrix, "matrix", A.shape)
        if self.transform is None:
            U = any_popov(A, self._shift, True)[1]
        else:
            U = read(self.transform, "transform", (A.shape[0], A.shape[0]))
        return (
            is_popov(P, shift)
            and U @ A == P
            and has_unit_determinant(U, A, P, np.array(self.pivots, np.intp))
        )

    def _summary(self) -> str:
        degrees = listed(list(map(str, self.row_degrees)))
        return f"{self._A.shape[0]} x {self._A.shape[1]}, row degrees ({degrees})"

    def _latex(self) -> str:
        return f"U A = {latex_matrix(self.matrix)}"


def popov_form(
    A: MatrixLike[Out],
    transform: bool = True,
    *,
    shift: Shift | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> PopovForm[Out]:
    """The Popov form of the rows of a matrix of polynomials: their basis of least degrees.

    Args:
        A: Shape (m, n), of any rank.
        transform: Whether to find U too. Without it, `verify()` has to.
        shift: An integer for each column, which is added to the degrees there.
        over: A `PolynomialRing`, such as "GF(2)[x]"; not needed if an argument carries it.
        dtype: `roth.Matrix`, to get those and not arrays of `Poly`.

    Returns:
        P and U, with U A = P.

    Raises:
        InputError: If an argument does not fit A or the domain.

    Examples:
        >>> form = roth.popov_form([["x^2 + 1", "x"], ["x^3", "x^2 + 1"]], over="GF(7)[x]")
        >>> form.matrix.tolist(), form.row_degrees
        ([[x, 6], [4, x]], (1, 1))
    """
    context = Context(over, dtype, A=A)
    a = polynomial_matrix(context, A, "A", "popov_form")
    P, U = any_popov(a, given := read_shift(shift, a.shape[1], "columns"), bool(transform))
    return PopovForm(context, a, given, context.frozen(P), U and context.frozen(U))


def approximant_basis(
    A: MatrixLike[Out],
    order: SupportsIndex | Sequence[SupportsIndex],
    *,
    shift: Shift | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The Popov basis of the rows v with v A = 0 modulo x^order.

    Padé and Hermite-Padé approximation, and the key equation of a decoder, are such problems.

    Args:
        A: Shape (m, n).
        order: 0 or more; or one such for each column.
        shift: An integer for each row of A, which is added to the degrees in that column of the
            basis.
        over: A `PolynomialRing`, such as "GF(2)[x]"; not needed if an argument carries it.
        dtype: `roth.Matrix`, to get that and not an array of `Poly`.

    Returns:
        Shape (m, m), with its pivots on the diagonal, as in `PopovForm`.

    Raises:
        InputError: If an argument does not fit A or the domain.
        LimitError: If the order is past 2^22.

    Examples:
        >>> series = "1 + x + 2x^2 + 3x^3 + 5x^4 + 8x^5"
        >>> roth.approximant_basis([[series], [-1]], 6, over="QQ[x]")[0].tolist()
        [x^2 + x - 1, -1]
    """
    context = Context(over, dtype, A=A)
    a = polynomial_matrix(context, A, "A", "approximant_basis")
    given: Any = order if np.ndim(order) else [order] * a.shape[1]  # type: ignore[arg-type]
    orders = np.array([whole_number(x, "order", 0, MOST_DEGREE) for x in given], np.intp)
    if len(orders) != a.shape[1]:
        raise InputError(f"order has {len(orders)} entries; A has {a.shape[1]} columns")
    highest = int(orders.max(initial=0))
    a.ring.check_coefficients(float(a.shape[0]) ** 2 * highest / 4)
    shifts = np.array(read_shift(shift, a.shape[0], "rows"), np.int64)
    return context.out(a.ring.approximants(a.shifted(highest - orders), highest, shifts))
