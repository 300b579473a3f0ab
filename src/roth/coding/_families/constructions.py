"""Codes that are made of circulants, and products of codes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal, overload

import numpy as np

from ..._api.arrays import exact_array
from ..._api.carried import carried
from ..._api.context import Context, naming, sparse_out
from ..._api.poly import read_polynomial
from ..._api.sparse_arguments import lifted
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._arithmetic.terms import Terms
from ..._errors import InputError, InputTypeError, LimitError
from ..._rings.base import Ring
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, check_nonzeros
from ..._rings.text import RingText
from ..._structured.matrices import polynomial_circulant
from .._codes.css import CSSCode, built_code

MOST_ENTRIES = 2**30  # of a dense matrix that is built here
MOST_LENGTH = 2**24  # of a CSS code


def _check_size(height: int, width: int, advice: str = "") -> None:
    if height * width > MOST_ENTRIES:
        raise LimitError(f"a {height} x {width} matrix is past the limit of 2^30 entries{advice}")


def _check_length(n: int) -> None:
    if n > MOST_LENGTH:
        raise LimitError(f"a code of length {n:,} is past the limit of 2^24")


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


def _two_level_circulant(context: Context, f: Any, name: str, rows: int, columns: int) -> Sparse:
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
    (down, across), size = np.nonzero(grid), rows * columns
    check_nonzeros(size * len(down))
    starts = np.repeat(np.arange(size), len(down)).reshape(size, -1 if len(down) else 0)
    ends = (starts // columns + down) % rows * columns + (starts + across) % columns
    return _listed(ring, (size, size), starts, ends, np.tile(grid[down, across], size))


def _listed(ring: Ring, shape: tuple[int, int], i: Array, j: Array, values: Array) -> Sparse:
    """From nonzero entries at different positions, in any order."""
    order = np.lexsort((j.ravel(), i.ravel()))
    return Sparse(shape, i.ravel()[order], j.ravel()[order], ring.matrix(values[order][None]))


def _beside(A: Sparse, B: Sparse) -> Sparse:
    return Sparse.stacked([A.T, B.T]).T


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
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> code = roth.coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6))
        >>> code.n, code.k, code.distance().distance
        (144, 12, 12)
    """
    tables = {name: f for name, f in (("a", a), ("b", b)) if _is_list(f)}
    has_domain = over is not None or any(list(carried(f)) for f in tables.values())
    context = Context(over if has_domain else 2, dtype, **tables)
    finite_field_of(context.ring, "bivariate_bicycle")
    if not _is_list(orders) or len(orders) != 2:
        raise InputTypeError(
            f"orders is {shown(orders)}; give the orders of x and y, as in (12, 6)"
        )
    rows, columns = (whole_number(size, "an order", 1) for size in orders)
    _check_length(2 * rows * columns)
    A = _two_level_circulant(context, a, "a", rows, columns)
    B = _two_level_circulant(context, b, "b", rows, columns)
    # Inverting x and y, and exchanging the halves, turns X operators into Z operators.
    return built_code(context, _beside(A, B), _beside(B.T, -A.T), rows * columns, True)


def hypergraph_product(
    H1: MatrixLike[Out],
    H2: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode[Out]:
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
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> ring = roth.circulant("1 + x", 4, over=2)
        >>> toric = roth.coding.hypergraph_product(ring, ring, over=2)
        >>> toric.n, toric.k, toric.distance().distance
        (32, 2, 4)
    """
    context = Context(over, dtype, H1=H1, H2=H2)
    ring = finite_field_of(context.ring, "hypergraph_product")
    A, B = (Sparse.of(context.any_matrix(H, name)) for H, name in ((H1, "H1"), (H2, "H2")))
    (m1, n1), (m2, n2), eye = A.shape, B.shape, partial(Sparse.identity, ring)
    _check_length(n1 * n2 + m1 * m2)
    x = _beside(A.kron(eye(n2)), eye(m1).kron(B.T))
    return built_code(context, x, _beside(eye(n1).kron(B), (-A.T).kron(eye(m2))))


def _read_base(base: Any, name: str) -> Array:
    with naming(name):
        shifts = exact_array(base)
    if shifts.ndim != 2 or shifts.dtype == object or shifts.min(initial=0) < -1:
        raise InputError(
            f"{name} must be a table of integers: shifts of 0 or more, and -1 for none"
        )
    return shifts


def lifted_product(
    A: MatrixLike,
    B: MatrixLike,
    size: int,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode:
    """Panteleev and Kalachev's CSS code: the hypergraph product over the circulants of one size.

    HX = [A (x) I, I (x) B*] and HZ = [I (x) B, -A* (x) I], each lifted as by `lift`. A* is the
    transpose of A with each shift reversed, so that its lift is the transposed lift.

    Args:
        A: A base matrix of shifts, with -1 for a zero block, of shape (m1, n1).
        B: Another, of shape (m2, n2).
        size: That of a block.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code with n = (n1 n2 + m1 m2) size, whose distance search uses the shift.

    Raises:
        InputError: If an entry is no integer, or is below -1; or the domain is no finite field.
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> A = [[0, 0, 0, 0, 0], [0, 2, 4, 7, 11], [0, 3, 10, 14, 15]]
        >>> code = roth.coding.lifted_product(A, A, 16)
        >>> code.n, code.k, code.distance().distance
        (544, 80, 12)
    """
    context, size = Context(2 if over is None else over, dtype), whole_number(size, "size", 1)
    ring, bases = (
        finite_field_of(context.ring, "lifted_product"),
        (_read_base(A, "A"), _read_base(B, "B")),
    )
    (m1, n1), (m2, n2) = (base.shape for base in bases)
    _check_length(max(1, n1 * n2 + m1 * m2) * size)

    def block(base: Array, before: int, after: int) -> Sparse:
        """The lift of I (x) base (x) I."""
        (i, j), shape = np.nonzero(base >= 0), np.multiply(base.shape, before * after * size)
        check_nonzeros(len(i) * before * after * size)
        shifts = (base[i, j].astype(np.uint64) % np.uint64(size)).astype(np.intp)
        copy, entry, lane, r = np.ix_(*map(np.arange, (before, len(i), after, size)))
        rows = ((copy * base.shape[0] + i[entry]) * after + lane) * size + r
        columns = ((copy * base.shape[1] + j[entry]) * after + lane) * size + (
            r + shifts[entry]
        ) % size
        return _listed(
            ring, (int(shape[0]), int(shape[1])), rows, columns, np.ones(rows.size, np.uint8)
        )

    x = _beside(block(bases[0], 1, n2), block(bases[1], m1, 1).T)
    return built_code(context, x, _beside(block(bases[1], n1, 1), -block(bases[0], 1, m2).T), size)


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
    shifts = _read_base(base, "base")
    if not sparse:
        _check_size(shifts.shape[0] * size, shifts.shape[1] * size, "; use sparse=True")
    return sparse_out(context, lifted(shifts, size), sparse)
