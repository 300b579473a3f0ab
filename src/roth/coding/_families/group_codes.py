"""Quantum codes from products: of two matrices, and of two tables over a group algebra.

The first factor acts on the group from the left and the second from the right. So they commute even
where the group does not, and that makes the X and Z checks orthogonal.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import flint
import numpy as np

from ..._api.carried import is_polynomial_object
from ..._api.context import Context, naming
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike
from ..._arithmetic.scalars import Array, object_array, shown, whole_number
from ..._errors import InputError, InputTypeError
from ..._groups.group_sums import GroupText
from ..._groups.laws import Abelian, Law
from ..._groups.permutation_group import PermutationGroup
from ..._rings.base import Ring
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, check_nonzeros, picked
from .._codes.code import Claim, automorphism_claims, binary_by_default, check_length
from .._codes.css import CSSCode
from .._codes.linear import LinearCode, read_matrices
from .._codes.product_factors import beside, product_checks
from .circulants import is_list, is_number, read_base


class _Table(NamedTuple):
    """A matrix over a group algebra. Each term has its place, group element and coefficient."""

    shape: tuple[int, int]
    i: Array
    j: Array
    elements: Array
    coefficients: Array

    @classmethod
    def of(cls, shape: tuple[int, int], sums: Sequence[dict[int, int]]) -> _Table:
        """From the terms of its entries, row by row."""
        places = np.repeat(np.arange(len(sums)), list(map(len, sums)))
        elements = np.array([g for terms in sums for g in terms], np.intp)
        coefficients = np.array([c for terms in sums for c in terms.values()], object)
        return cls(shape, *np.divmod(places, max(1, shape[1])), elements, coefficients)


def _from_text(ring: Ring, law: Law, f: Any, name: str) -> dict[int, int]:
    if not (
        isinstance(f, str) or is_number(f) or is_polynomial_object(f) or hasattr(f, "free_symbols")
    ):
        raise InputTypeError(f"{name} is {shown(f)}; give text such as '1 + x + x^-2'")
    with naming(name):
        return {g: int(ring.encode(c)) for (g,), c in GroupText(ring, law).read(str(f)).items()}


def _from_coefficients(context: Context, law: Abelian, f: Any, name: str) -> dict[int, int]:
    ring, table, terms = context.ring, context.array(f, name), dict[int, Any]()
    if table.size and table.ndim != len(law.orders):
        raise InputError(f"{name} has shape {table.shape}; a table has an axis for each order")
    values = context.convert(table.reshape(1, -1), name).entries().reshape(table.shape)
    for powers in np.argwhere(values).tolist():
        g = law.number(powers)
        terms[g] = terms.get(g, ring.element(0)) + ring.element(int(values[tuple(powers)]))
    return {g: int(ring.encode(c)) for g, c in terms.items() if ring.encode(c)}


def _lifted(ring: Ring, law: Law, table: _Table, is_left: bool, before: int, after: int) -> Sparse:
    """The matrix of I (x) table (x) I, where row h of the block of g has a 1 at g h, or at h g."""
    size, (height, width), count = law.order, table.shape, len(table.i)
    check_nonzeros(count * before * after * size)
    copy, term, lane, h = np.ix_(*map(np.arange, (before, count, after, size)))
    images = law.times(*(table.elements[term], h)[:: 1 if is_left else -1])
    rows = ((copy * height + table.i[term]) * after + lane) * size + h
    columns = ((copy * width + table.j[term]) * after + lane) * size + images
    shape = before * height * after * size, before * width * after * size
    terms = Sparse.summed(
        shape, rows.ravel(), columns.ravel(), np.broadcast_to(term, rows.shape).ravel()
    )
    return terms.with_values(picked(ring.matrix(table.coefficients[None]), terms.values))


def _product(context: Context, law: Law, A: _Table, B: _Table, name: str) -> CSSCode[Any]:
    """The centre of the group commutes with both actions, and so moves the code onto itself."""
    ring, (m1, n1), (m2, n2), size = context.ring, A.shape, B.shape, law.order
    check_length(max(1, blocks := n1 * n2 + m1 * m2) * size)
    left, right = _lifted(ring, law, A, True, 1, n2), _lifted(ring, law, B, False, n1, 1)
    is_one_by_one = A.shape == B.shape == (1, 1)
    x = beside(left, (right if is_one_by_one else _lifted(ring, law, B, False, m1, 1)).T)
    z = beside(right, -(left if is_one_by_one else _lifted(ring, law, A, True, 1, m2)).T)
    starts, members = size * np.arange(blocks)[:, None], np.arange(size)
    shifts = [(starts + law.times(members, g)).ravel() for g in law.central_generators()]
    claims = automorphism_claims(shifts)
    if is_one_by_one and law.is_abelian:
        # Inverting the elements transposes each block. Then the halves change places, with a sign.
        mirror = (starts[::-1] + law.inverse(members)).ravel()
        claims.append(("exchange", mirror, np.repeat(np.arange(2, dtype=np.uint8), size)))
    return CSSCode._of(context, x, z, name, claims)


def _two_blocks(a: Any, b: Any, law: Law, name: str, over: Any, dtype: Any) -> CSSCode[Any]:
    """HX is [A, B], so the second factor of the product is B^T: the sum of the inverses."""
    context = binary_by_default(over, dtype, a=a, b=b)
    ring = finite_field_of(context.ring, "a quantum code")
    first, second = (
        _from_coefficients(context, law, f, letter)
        if is_list(f) and isinstance(law, Abelian)
        else _from_text(ring, law, f, letter)
        for letter, f in (("a", a), ("b", b))
    )
    inverses = {int(law.inverse(g)): c for g, c in second.items()}
    return _product(context, law, _Table.of((1, 1), [first]), _Table.of((1, 1), [inverses]), name)


def _law_of(group: Any, name: str) -> Law:
    if isinstance(group, PermutationGroup):
        return group._law
    if not is_number(group):
        raise InputTypeError(
            f"{name} is {shown(group)}; give a PermutationGroup, or the order of a cyclic group"
        )
    return Abelian([whole_number(group, name, 1)])


def two_block(
    a: PolyLike,
    b: PolyLike,
    group: PermutationGroup | int,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode:
    """The CSS code with HX = [A, B] and HZ = [B^T, -A^T], from two sums of group elements.

    A multiplies by a from the left, and B by b from the right. From Lin and Pryadko, "Quantum
    two-block group algebra codes".

    Args:
        a: Text in the generators x, y, z, ..., such as "1 + x*y^-1". Factors keep their order.
        b: The same.
        group: The group, or the order of a cyclic one.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code whose length is twice the order of the group.

    Raises:
        InputError: If a sum cannot be read.
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> dihedral = roth.coding.PermutationGroup.metacyclic(6, 2, -1)
        >>> code = roth.coding.two_block("1 + x^4", "1 + y*x^4 + x^3 + x^4 + y*x^2 + x", dihedral)
        >>> code.n, code.k, code.distance().distance
        (24, 8, 3)
    """
    return _two_blocks(a, b, _law_of(group, "group"), "two-block code", over, dtype)


def _torus(orders: Any) -> Abelian:
    """Two relations x^a y^b = 1 are brought to the form x^l y^t = 1 and y^m = 1."""
    orders = [orders] if is_number(orders) else orders
    if is_list(orders) and 0 < len(orders) <= 3 and not any(map(is_list, orders)):
        return Abelian([whole_number(size, "an order", 1) for size in orders])
    if not is_list(orders) or [is_list(row) and len(row) for row in orders] != [2, 2]:
        raise InputTypeError(
            f"orders is {shown(orders)}; give the orders of x and y, as in (12, 6), or one or "
            "three orders, or the two rows of a twisted torus, as in ((0, 12), (6, 6))"
        )
    rows = [[whole_number(entry, "an entry of orders") for entry in row] for row in orders]
    first, twist, _, second = map(int, flint.fmpz_mat(rows).hnf().entries())
    if not first * second:
        raise InputError(f"the rows of orders, {shown(rows)}, are dependent, and make no torus")
    return Abelian([first, second], twist)


def bivariate_bicycle(
    a: str | MatrixLike,
    b: str | MatrixLike,
    orders: int | Sequence[int] | Sequence[Sequence[int]],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode:
    """The CSS code with HX = [A, B] and HZ = [B^T, -A^T], where A = a(x, y) and B = b(x, y).

    x and y are commuting shifts of orders l and m, as in Bravyi, Cross, Gambetta, Maslov, Rall and
    Yoder, "High-threshold and low-overhead fault-tolerant quantum memory".

    Args:
        a: Text such as "x^3 + y + x^-1*y^2", or a table of any shape, with the coefficient of
            x^i y^j at (i, j).
        b: The same, of any shape.
        orders: (l, m); or the order of x alone; or those of x, y and z. Two rows (i, j) make the
            twisted torus on which x^i y^j = 1 for each.
        over: A finite field. By default GF(2), unless a table carries another.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code with n = 2 l m, whose distance search uses the shifts.

    Raises:
        InputError: If a polynomial cannot be read, or `orders` makes no torus.
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> code = roth.coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6))
        >>> code.n, code.k, code.distance().distance
        (144, 12, 12)
    """
    law = _torus(orders)
    kind = ("generalized", "bivariate", "trivariate")[len(law.orders) - 1]
    return _two_blocks(a, b, law, f"{kind} bicycle code", over, dtype)


def hypergraph_product(
    H1: MatrixLike[Out] | LinearCode[Out],
    H2: MatrixLike[Out] | LinearCode[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode[Out]:
    """Tillich and Zemor's CSS code, with HX = [H1 (x) I, I (x) H2^T], HZ = [I (x) H2, -H1^T (x) I].

    Args:
        H1: A check matrix of shape (m1, n1), or a code, for its checks.
        H2: Shape (m2, n2).
        over: A finite field, such as 2 or 3; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code with n = n1 n2 + m1 m2, whose distance comes from those of its factors.

    Raises:
        InputError: If a matrix does not fit the domain, or that is no finite field.
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> ring = roth.circulant("1 + x", 4, over=2)
        >>> toric = roth.coding.hypergraph_product(ring, ring, over=2)
        >>> toric.n, toric.k, toric.distance().distance
        (32, 2, 4)
    """
    context, checks = read_matrices("hypergraph_product", over, dtype, True, H1=H1, H2=H2)
    A, B = map(Sparse.of, checks)
    check_length(A.shape[1] * B.shape[1] + A.shape[0] * B.shape[0])
    claims: list[Claim] = [("factors", *A.shape, *B.shape)] * bool(A.size and B.size)
    return CSSCode._of(context, *product_checks(A, B), "hypergraph product code", claims)


def _entries(table: Any, name: str) -> Array | None:
    """The entries of a table that has text or polynomials; None for a table of shifts."""
    if isinstance(table, str) or is_polynomial_object(table):
        return object_array([table], (1, 1))
    if not is_list(table) or getattr(table, "dtype", np.dtype(object)).kind not in "OU":
        return None
    rows = [list(row) if is_list(row) else [row] for row in table]
    if all(is_number(entry) for row in rows for entry in row):
        return None
    if not all(map(is_list, table)) or len(set(map(len, rows))) > 1:
        raise InputError(f"{name} must be a list of rows of one length")
    return object_array((entry for row in rows for entry in row), (len(rows), len(rows[0])))


def _table_of_sums(ring: Ring, law: Law, entries: Array, name: str) -> _Table:
    sums = []
    for (i, j), entry in np.ndenumerate(entries):
        if is_number(entry) and entry not in (0, 1):
            raise InputError(
                f"{name}[{i}][{j}] is {shown(entry)}, which among text may be a shift or a "
                "coefficient; write it as text, and 0 for a zero block"
            )
        sums.append(_from_text(ring, law, entry, f"{name}[{i}][{j}]"))
    return _Table.of((entries.shape[0], entries.shape[1]), sums)


def _table_of_shifts(law: Law, base: Any, name: str, is_beside_text: bool) -> _Table:
    shifts = read_base(base, name)
    if is_beside_text and set(shifts.flat) == {0, 1}:
        raise InputError(
            f"the zeros and ones of {name} may be shifts or coefficients, as the other table has "
            "text; write them as text too: '0', '1' or 'x'"
        )
    i, j = np.nonzero(shifts >= 0)
    elements = [law.power(law.generators[0], shift) for shift in shifts[i, j].tolist()]
    shape = shifts.shape[0], shifts.shape[1]
    return _Table(shape, i, j, np.array(elements, np.intp), np.ones(len(i), np.uint8))


def lifted_product(
    A: MatrixLike | str,
    B: MatrixLike | str,
    size: int | PermutationGroup,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CSSCode:
    """Panteleev and Kalachev's CSS code: the hypergraph product over a group algebra.

    HX = [A (x) I, I (x) B*] and HZ = [I (x) B, -A* (x) I], with a block for each entry. A* is the
    transpose of A with each group element inverted, so that its lift is the transposed lift.

    Args:
        A: Shape (m1, n1). Its entries are text, as for `two_block`, with 0 for a zero block. Or all
            are integers, as for `lift`: s for x^s, and -1 for a zero block.
        B: Another, of shape (m2, n2).
        size: That of a circulant block, or a group.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code with n = (n1 n2 + m1 m2) size, whose distance search uses the shifts.

    Raises:
        InputError: If an entry cannot be read, or the domain is no finite field.
        LimitError: If n is over 2^24, or the checks have over 2^30 nonzero entries.

    Examples:
        >>> A = [[0, 0, 0, 0, 0], [0, 2, 4, 7, 11], [0, 3, 10, 14, 15]]
        >>> code = roth.coding.lifted_product(A, A, 16)
        >>> code.n, code.k, code.distance().distance
        (544, 80, 12)
    """
    law, given = _law_of(size, "size"), {"A": A, "B": B}
    entries = {name: _entries(table, name) for name, table in given.items()}
    sums = {name: found.ravel().tolist() for name, found in entries.items() if found is not None}
    context = binary_by_default(over, dtype, **sums)
    ring = finite_field_of(context.ring, "lifted_product")
    first, second = (
        _table_of_shifts(law, given[name], name, bool(sums))
        if found is None
        else _table_of_sums(ring, law, found, name)
        for name, found in entries.items()
    )
    return _product(context, law, first, second, "lifted product code")
