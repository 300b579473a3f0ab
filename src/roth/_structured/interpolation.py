"""Vandermonde matrices, Hermite interpolation, and the discrete Fourier transform."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from typing import Any

from .._api.context import Context
from .._api.poly import Poly, from_scalars, monomial
from .._api.types import DomainLike, DTypeLike, Out, ScalarLike, VectorLike
from .._arithmetic.scalars import Array, Scalar, shown, whole_number
from .._errors import InputError, SingularError
from .._linalg.elimination import linear_system
from .._rings.base import Dense, Ring
from .._rings.pointwise import power_rows
from .._rings.sparse import check_dense
from .matrices import LARGEST_SIZE, linked_companions


def _confluent(ring: Ring, nodes: list[Scalar], multiplicities: list[int], height: int) -> Dense:
    """A node's columns are the chain of e_1 under a lower Jordan block, transposed."""
    x, blocks = monomial(ring, 1), [ring.zeros(0, height)]
    for node, m in zip(nodes, multiplicities, strict=True):
        J = linked_companions(ring, [(x - node, m)], upper=False)
        blocks.append(J.chains(ring.identity(m)[:, :1], height) if m else blocks[0])
    return ring.vstack(blocks).T


def vandermonde(
    nodes: VectorLike[Out],
    multiplicities: VectorLike | None = None,
    *,
    rows: int | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The matrix with the column (1, a, a^2, ...) for each node a.

    A node of multiplicity m has m columns: that one and its Hasse derivatives, whose entry in row
    i is binomial(i, k) a^(i - k). These are right in every characteristic.

    Args:
        nodes: Shape (k,): elements of the domain.
        multiplicities: Shape (k,): one for each node; all 1 by default.
        rows: The number of rows; by default the matrix is square.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (rows, the sum of the multiplicities).

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.vandermonde([2, 3], [2, 1], over=roth.ZZ).tolist()
        [[1, 0, 1], [2, 1, 3], [4, 4, 9]]
    """
    context = Context(over, dtype, nodes=nodes)
    points = context.scalars(nodes, "nodes")
    counts = [1] * len(points)
    if multiplicities is not None:
        given = context.array(multiplicities, "multiplicities")
        if given.shape != (len(points),):
            raise InputError(f"multiplicities has shape {given.shape}; give one for each node")
        counts = [whole_number(m, "a multiplicity", 0, LARGEST_SIZE) for m in given.tolist()]
    height = sum(counts) if rows is None else whole_number(rows, "rows", 0, LARGEST_SIZE)
    if context.ring.order and set(counts) == {1}:
        check_dense((height, len(points)))
        return context.out(power_rows(context.ring.row(points), height))
    return context.out(_confluent(context.ring, points, counts, height))


def hermite_interpolate(
    nodes: VectorLike,
    values: Sequence[ScalarLike | VectorLike] | Array | Mapping[Any, ScalarLike | VectorLike],
    *,
    over: DomainLike | None = None,
) -> Poly:
    """The polynomial of least degree with given Hasse derivatives at distinct nodes.

    The k-th Hasse derivative at a is the coefficient of (x - a)^k; in characteristic 0 it is the
    k-th derivative divided by k!.

    Args:
        nodes: Shape (k,): distinct elements of the domain.
        values: For each node, its value or the list of its Hasse derivatives from order 0 on; so
            of shape (k,) or (k, m), or ragged. A dict has the nodes as its keys.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        A polynomial of degree less than the number of values.

    Raises:
        SingularError: If there is none, as may be over ZZ and Zmod.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.hermite_interpolate([0, 1], [[1, 0], [3]], over=roth.QQ)
        2x^2 + 1
    """
    given = [*values.keys(), *values.values()] if isinstance(values, Mapping) else values
    context = Context(over, nodes=nodes, values=given)
    ring, points = context.ring, context.scalars(nodes, "nodes")
    if len(set(points)) < len(points):
        raise InputError("nodes has a repeated element; give it once, with more derivatives")
    if isinstance(values, Mapping):
        by_node = dict(
            zip(context.scalars(list(values), "the keys of values"), values.values(), strict=True)
        )
        if len(values) != len(points) or by_node.keys() != set(points):
            raise InputError("values is a dict, so its keys must be the nodes")
        values = [by_node[point] for point in points]
    if (
        isinstance(values, Set | str)
        or not hasattr(values, "__len__")
        or len(values) != len(points)
    ):
        raise InputError(f"values must have one entry for each of the {len(points)} nodes")
    data = [context.scalars(context.array(v, "values").reshape(-1), "values") for v in values]
    right = ring.row([c for derivatives in data for c in derivatives]).T
    V = _confluent(ring, points, [len(derivatives) for derivatives in data], right.shape[0])
    coefficients = linear_system(V.T).solve(right)
    if not isinstance(coefficients, Dense):
        raise SingularError(f"no polynomial over {ring.name} has these values")
    return from_scalars(ring, coefficients.scalars())


def _root_of_unity(context: Context, root: Any, n: int) -> Any:
    """A python-flint element."""
    ring = context.ring
    if root is not None:
        (value,) = context.scalars([root], "root")
        if not ring.is_primitive_root(value, n):
            raise InputError(
                f"root is {shown(value)}, which is no primitive root of unity of order {n}"
            )
        return ring.element(value)
    if context.galois and not (units := context.galois.order - 1) % n:
        return ring.element(int(context.galois.primitive_element)) ** (units // n)
    if (default := ring.root_of_unity(n)) is None:
        larger = "a larger field, through embed" if ring.characteristic else "over=roth.QQbar"
        raise InputError(
            f"v has length {n}, and {ring.name} has no root of unity of that order; use {larger}"
        )
    return ring.element(default)


def _transform(ring: Ring, values: list[Scalar], w: Any) -> list[Any]:
    """Bluestein's way, as one polynomial product: i j = C(i + j, 2) - C(i, 2) - C(j, 2)."""
    n = len(values)
    powers = [ring.element(1)]
    while len(powers) < n:
        powers.append(powers[-1] * w)
    triangular = [k * (k - 1) // 2 % n for k in range(2 * n - 1)]
    scaled = [ring.element(c) * powers[-t] for c, t in zip(values, triangular, strict=False)]
    chirp = ring.polynomial([ring.encode(powers[t]) for t in triangular])
    product = chirp * ring.polynomial([ring.encode(c) for c in reversed(scaled)])
    return [product[n - 1 + j] * powers[-triangular[j]] for j in range(n)]


def _fourier(v: Any, root: Any, over: Any, dtype: Any, inverse: bool) -> Any:
    context = Context(over, dtype, v=v, root=root)
    ring, values = context.ring, context.scalars(v, "v")
    if n := len(values):
        w = _root_of_unity(context, root, n)
        values = [ring.encode(c) for c in _transform(ring, values, w ** (n - 1) if inverse else w)]
    length = n % ring.characteristic if ring.characteristic else n
    scale = ring.reciprocal(length) if inverse and n else 1
    if scale is None:
        raise SingularError(f"idft divides by the length {n}, which is no unit in {ring.name}")
    return context.out(ring.row(values).scaled(scale), vector=True)


def dft(
    v: VectorLike[Out],
    root: ScalarLike | None = None,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The discrete Fourier transform, unscaled: entry j is the sum of v[i] root^(i j).

    Args:
        v: Shape (n,).
        root: A primitive n-th root of unity. The default is galois's: the least primitive element
            to the power (q - 1) / n.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n,).

    Raises:
        InputError: If `v` is no vector over the domain, or there is no such root.

    Examples:
        >>> roth.dft([1, 2, 3, 4], over=5).tolist()
        [0, 4, 3, 2]
    """
    return _fourier(v, root, over, dtype, inverse=False)


def idft(
    v: VectorLike[Out],
    root: ScalarLike | None = None,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """The inverse of `dft` with the same root; it divides by the length.

    Args:
        v: Shape (n,).
        root: The root that `dft` was given.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n,).

    Raises:
        SingularError: If n is no unit.
        InputError: If `v` is no vector over the domain, or there is no such root.

    Examples:
        >>> roth.idft([0, 4, 3, 2], over=5).tolist()
        [1, 2, 3, 4]
    """
    return _fourier(v, root, over, dtype, inverse=True)
