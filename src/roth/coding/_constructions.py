"""Codes that are made of circulants, and products of codes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np

from .._api.arrays import exact_array
from .._api.carried import carried
from .._api.context import Context, naming, triples_out
from .._api.poly import read_polynomial
from .._api.triples import lifted
from .._api.types import DomainLike, DTypeLike, MatrixLike, PolyLike
from .._arithmetic.scalars import Array, shown, whole_number
from .._arithmetic.terms import Terms
from .._errors import InputError, InputTypeError, LimitError
from .._rings.base import Matrix, Ring
from .._rings.finite import finite_field_of
from .._rings.text import RingText
from .._structured.matrices import polynomial_circulant
from ._css import CSSCode, built_code

MOST_ENTRIES = 2**30  # of a dense matrix that is built here


def _check_size(height: int, width: int, advice: str = "") -> None:
    if height * width > MOST_ENTRIES:
        raise LimitError(f"a {height} x {width} matrix is past the limit of 2^30 entries{advice}")


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) or getattr(value, "shape", None) == ()


def _block_rows(polynomials: Any) -> list[list[Any]]:
    """A list of numbers is one polynomial's coefficients, and any other list is a row of them."""
    if not _is_list(polynomials):
        return [[polynomials]]
    if all(map(_is_number, polynomials)):
        raise InputError(
            f"polynomials is {shown(polynomials)}; give a list of polynomials, each as text, "
            "a Poly or a list of coefficients"
        )
    if not any(_is_list(item) and not all(map(_is_number, item)) for item in polynomials):
        return [list(polynomials)]
    if not all(map(_is_list, polynomials)) or len(set(map(len, polynomials))) > 1:
        raise InputError("the rows of polynomials must be lists of one length")
    return [list(row) for row in polynomials]


def quasi_cyclic(
    polynomials: Sequence[PolyLike] | Sequence[Sequence[PolyLike]] | Array,
    m: int,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Array:
    """The block matrix of m x m circulants whose first rows are the polynomials.

    Args:
        polynomials: A row of b polynomials, or a list of a such rows. Each is text, a Poly or a
            list of coefficients, and is taken modulo x^m - 1.
        m: The size of a circulant.
        over: The domain, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (a m, b m). Row r of a block holds x^r f.

    Raises:
        InputError: If the rows differ in length, or a polynomial does not fit the domain.
        LimitError: If the matrix has over 2^30 entries.

    Examples:
        >>> roth.coding.quasi_cyclic(["1", "1 + x"], 3, over=2).tolist()
        [[1, 0, 0, 1, 1, 0], [0, 1, 0, 0, 1, 1], [0, 0, 1, 1, 0, 1]]
    """
    rows, size = _block_rows(polynomials), whole_number(m, "m", 1)
    _check_size(len(rows) * size, len(rows[0]) * size)
    named = [
        {
            f"polynomials[{i}][{j}]" if rows[1:] else f"polynomials[{j}]": f
            for j, f in enumerate(row)
        }
        for i, row in enumerate(rows)
    ]
    context = Context(over, dtype, **{name: f for row in named for name, f in row.items()})
    blocks = [
        [polynomial_circulant(read_polynomial(context, f, name), size).T for name, f in row.items()]
        for row in named
    ]
    return context.out(context.ring.vstack(list(map(context.ring.hstack, blocks))))


class _Shifts(RingText):
    """Polynomials in x and y, whose powers count modulo their orders."""

    advice = "write a polynomial in x and y, such as 'x^3 + x*y^2 + 1'"

    def __init__(self, ring: Ring, orders: tuple[int, int]) -> None:
        super().__init__(ring, "xy")
        self._orders = orders

    def monomial(self, powers: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(power % order for power, order in zip(powers, self._orders, strict=True))


def _two_level_circulant(context: Context, f: Any, name: str, rows: int, columns: int) -> Matrix:
    """x and y shift the two axes of a rows x columns grid of positions."""
    ring = context.ring
    if _is_list(f):
        table = context.matrix(f, name).entries()
        terms: Terms = {
            (i, j): ring.element(int(table[i, j])) for i, j in np.argwhere(table).tolist()
        }
    else:
        with naming(name):
            terms = _Shifts(ring, (rows, columns)).read(str(f))
    grid = np.zeros((rows, columns), object)
    for (i, j), value in terms.items():
        place = i % rows, j % columns
        grid[place] = ring.encode(ring.element(grid[place]) + value)
    down, across = (np.arange(size) - np.arange(size)[:, None] for size in (rows, columns))
    values = ring.matrix(grid).entries()[down[:, None, :, None], across[None, :, None, :]]
    return ring.matrix(values.reshape(rows * columns, -1))


def bivariate_bicycle(
    a: str | MatrixLike,
    b: str | MatrixLike,
    orders: Sequence[int],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode:
    """The CSS code with HX = [A, B] and HZ = [B^T, -A^T], where A = a(x, y) and B = b(x, y).

    x and y are commuting shifts of orders l and m, as in Bravyi, Cross, Gambetta, Maslov, Rall and
    Yoder, "High-threshold and low-overhead fault-tolerant quantum memory".

    Args:
        a: Text in x and y, or a table of any shape, with the coefficient of x^i y^j at (i, j).
        b: The same, of any shape.
        orders: (l, m).
        over: A finite field. By default GF(2), unless a table carries another.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code with n = 2 l m, whose distance search uses the shifts.

    Raises:
        InputError: If a polynomial cannot be read, or `orders` is not two positive integers.
        LimitError: If a check matrix has over 2^30 entries.

    Examples:
        >>> code = roth.coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6))
        >>> code.n, code.k, code.distance().distance
        (144, 12, 12)
    """
    tables = {name: f for name, f in (("a", a), ("b", b)) if _is_list(f)}
    has_domain = over is not None or any(list(carried(f)) for f in tables.values())
    context = Context(over if has_domain else 2, dtype, **tables)
    ring = finite_field_of(context.ring, "bivariate_bicycle")
    if not _is_list(orders) or len(orders) != 2:
        raise InputTypeError(
            f"orders is {shown(orders)}; give the orders of x and y, as in (12, 6)"
        )
    rows, columns = (whole_number(size, "an order", 1) for size in orders)
    _check_size(rows * columns, 2 * rows * columns)
    A = _two_level_circulant(context, a, "a", rows, columns)
    B = _two_level_circulant(context, b, "b", rows, columns)
    # Inverting x and y, and exchanging the halves, turns X operators into Z operators.
    return built_code(context, ring.hstack([A, B]), ring.hstack([B.T, -A.T]), rows * columns, True)


def hypergraph_product(
    H1: MatrixLike,
    H2: MatrixLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode:
    """Tillich and Zemor's CSS code, with HX = [H1 (x) I, I (x) H2^T], HZ = [I (x) H2, -H1^T (x) I].

    Args:
        H1: A check matrix of shape (m1, n1).
        H2: Shape (m2, n2).
        over: A finite field, such as 2 or 3; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code with n = n1 n2 + m1 m2.

    Raises:
        InputError: If a matrix does not fit the domain, or that is no finite field.
        LimitError: If a check matrix has over 2^30 entries.

    Examples:
        >>> ring = roth.circulant("1 + x", 4, over=2)
        >>> toric = roth.coding.hypergraph_product(ring, ring, over=2)
        >>> toric.n, toric.k, toric.distance().distance
        (32, 2, 4)
    """
    context = Context(over, dtype, H1=H1, H2=H2)
    ring = finite_field_of(context.ring, "hypergraph_product")
    A, B, eye = context.matrix(H1, "H1"), context.matrix(H2, "H2"), ring.identity
    (m1, n1), (m2, n2) = A.shape, B.shape
    _check_size(max(m1 * n2, n1 * m2), n1 * n2 + m1 * m2)
    x = ring.hstack([A.kron(eye(n2)), eye(m1).kron(B.T)])
    return built_code(context, x, ring.hstack([eye(n1).kron(B), (-A.T).kron(eye(m2))]))


@overload
def lift(
    base: MatrixLike,
    size: int,
    sparse: Literal[False] = ...,
    *,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Array: ...
@overload
def lift(
    base: MatrixLike,
    size: int,
    sparse: bool,
    *,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Any: ...
def lift(
    base: MatrixLike,
    size: int,
    sparse: bool = False,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """The quasi-cyclic LDPC matrix of a base matrix of shifts.

    An entry of -1 is a zero block. An entry s has a 1 in column (r + s) mod size of row r.

    Args:
        base: Integers of shape (a, b), each -1 or more.
        size: That of a block.
        sparse: Whether to give a `scipy.sparse.csr_array`.
        over: A domain, for the type of the result alone; its entries are 0 and 1.
        dtype: The type of the entries out. By default int64.

    Returns:
        Shape (a size, b size).

    Raises:
        InputError: If an entry of `base` is no integer, or is below -1.
        LimitError: If the matrix has over 2^30 entries; when sparse, nonzero ones.

    Examples:
        >>> roth.coding.lift([[1, -1, 0]], 2).tolist()
        [[0, 1, 0, 0, 1, 0], [1, 0, 0, 0, 0, 1]]
    """
    context, size = (
        Context(2 if over is None else over, dtype),
        whole_number(size, "size", 1, 2**30),
    )
    with naming("base"):
        shifts = exact_array(base)
    if shifts.ndim != 2 or shifts.dtype == object or shifts.min(initial=0) < -1:
        raise InputError("base must be a table of integers: shifts of 0 or more, and -1 for none")
    if not sparse:
        _check_size(shifts.shape[0] * size, shifts.shape[1] * size, "; use sparse=True")
    return triples_out(context, lifted(shifts, size), sparse)
