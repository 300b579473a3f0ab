"""Matrices that are made of circulants."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np

from ..._api.arrays import exact_array
from ..._api.context import Context, naming, sparse_out
from ..._api.poly import Poly, from_scalars, monomial, read_polynomial
from ..._api.sparse_arguments import lifted
from ..._api.types import DomainLike, DTypeLike, MatrixLike, PolyLike, ScalarLike
from ..._arithmetic.scalars import Array, Scalar, shown, whole_number
from ..._errors import InputError, LimitError
from ..._groups.group_sums import LaurentText
from ..._rings.base import Dense
from ..._rings.finite import FiniteField
from ..._rings.text import GENERATOR_NAMES, variable_beside_generator
from ..._structured.matrices import polynomial_circulant, toeplitz_of
from .._codes.cyclic_codes import read_constant

MOST_ENTRIES = 2**30  # of a dense matrix that a family builds
_DIVIDES = re.compile(r"/|(\^|\*\*)[\s({]*[-\N{MINUS SIGN}]")


def check_size(height: int, width: int, advice: str = "") -> None:
    if height * width > MOST_ENTRIES:
        raise LimitError(f"a {height} x {width} matrix is past the limit of 2^30 entries{advice}")


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def is_number(value: Any) -> bool:
    is_scalar = getattr(value, "shape", None) == () and not isinstance(value, str)
    return isinstance(value, int | float | np.number) or is_scalar


def _block_rows(polynomials: Any) -> list[list[Any]]:
    """A list of numbers is one polynomial's coefficients, and any other list is a row of them."""
    if not is_list(polynomials):
        return [[polynomials]]
    if all(map(is_number, polynomials)):
        raise InputError(
            f"polynomials is {shown(polynomials)}; give a list of polynomials, each as text, "
            "a Poly or a list of coefficients"
        )
    if not any(is_list(item) and not all(map(is_number, item)) for item in polynomials):
        return [list(polynomials)]
    if not all(map(is_list, polynomials)) or len(set(map(len, polynomials))) > 1:
        raise InputError("the rows of polynomials must be lists of one length")
    return [list(row) for row in polynomials]


def letters_of(value: Any) -> set[str]:
    is_text = isinstance(value, str) and not re.match(r"\s*0[xob]", value, re.I)
    return set(filter(str.isalpha, value)) if is_text else set()


def _read_block(context: Context, f: Any, name: str, size: int, constant: Scalar) -> Poly:
    """Over a finite field, text may have negative powers, since x^-1 is x^(m - 1) / constant."""
    ring, letters = context.ring, letters_of(f)
    names_generator = ring.degree > 1 and letters & set(GENERATOR_NAMES)
    if not (isinstance(ring, FiniteField) and letters and (names_generator or _DIVIDES.search(f))):
        return read_polynomial(context, f, name)
    variable = variable_beside_generator(ring, f) or "x" if names_generator else min(letters)
    with naming(name):
        terms = LaurentText(ring, variable).read(f)
    found, wrap = [ring.element(0)] * size, ring.element(constant)
    for (power,), c in terms.items():
        found[power % size] += c * wrap ** (power // size % (ring.order - 1))
    return from_scalars(ring, list(map(ring.encode, found)))


def _twisted_circulant(f: Poly, size: int, constant: Scalar) -> Dense:
    """Row r holds x^r f modulo x^size - constant."""
    if constant == f._ring.scalar(1):
        return polynomial_circulant(f, size).T
    rows = toeplitz_of(f % (monomial(f._ring, size) - constant), 2 * size, size).T
    return rows[:, :size] + rows[:, size:].scaled(constant)


def quasi_cyclic(
    polynomials: Sequence[PolyLike] | Sequence[Sequence[PolyLike]] | Array,
    m: int,
    *,
    constant: ScalarLike = 1,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Array:
    """The block matrix of m x m circulants whose first rows are the polynomials.

    Args:
        polynomials: A row of b polynomials, or a list of a such rows. Each is text, a Poly or a
            list of coefficients, and is taken modulo x^m - constant. Over a finite field, text may
            have negative powers, and w or a stands for the generator of GF(p^k).
        m: The size of a circulant.
        constant: A nonzero element, for a quasi-twisted code.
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
    check_size(len(rows) * size, len(rows[0]) * size)
    named = [
        {
            f"polynomials[{i}][{j}]" if rows[1:] else f"polynomials[{j}]": f
            for j, f in enumerate(row)
        }
        for i, row in enumerate(rows)
    ]
    given = {name: f for row in named for name, f in row.items()}
    context = Context(over, dtype, constant=constant, **given)
    c, letters = (
        read_constant(context, constant).scalars()[0],
        set().union(*map(letters_of, given.values())),
    )
    if (
        context.ring.order
        and context.ring.degree > 1
        and letters
        and letters <= set(GENERATOR_NAMES)
    ):
        raise InputError(
            f"{min(letters)} may be the variable, or the generator of {context.ring.name}; call "
            f"the variable x, and if nothing has it, write a constant as '{min(letters)}*x^0'"
        )
    blocks = [
        [
            _twisted_circulant(_read_block(context, f, name, size, c), size, c)
            for name, f in row.items()
        ]
        for row in named
    ]
    return context.out(context.ring.vstack(list(map(context.ring.hstack, blocks))))


def read_base(base: Any, name: str) -> Array:
    with naming(name):
        shifts = exact_array(base)
    if shifts.ndim != 2 or shifts.dtype == object or shifts.min(initial=0) < -1:
        raise InputError(
            f"{name} must be a table of integers: shifts of 0 or more, and -1 for none"
        )
    return shifts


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
    shifts = read_base(base, "base")
    if not sparse:
        check_size(shifts.shape[0] * size, shifts.shape[1] * size, "; use sparse=True")
    return sparse_out(context, lifted(shifts, size), sparse)
