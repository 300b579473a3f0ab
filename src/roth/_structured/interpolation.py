"""Vandermonde matrices, Hermite interpolation, and the discrete Fourier transform."""

from typing import Any

from .._api.context import Context
from .._api.poly import Poly, from_scalars, monomial
from .._arithmetic.factoring import factor_power_less_one, primitive_element
from .._arithmetic.scalars import shown, whole_number
from .._errors import InputError, SingularError
from .._rings.base import Ring
from .._rings.matrix import Array, Matrix, Scalar
from .matrices import LARGEST_SIZE, linked_companions


def _confluent(ring: Ring, nodes: list[Scalar], multiplicities: list[int], height: int) -> Matrix:
    """A node's columns are the chain of e_1 under a lower Jordan block, transposed."""
    x, blocks = monomial(ring, 1), [ring.zeros(0, height)]
    for node, m in zip(nodes, multiplicities, strict=True):
        J = linked_companions(ring, [(x - node, m)], upper=False)
        blocks.append(J.chains(ring.identity(m)[:, :1], height) if m else blocks[0])
    return ring.vstack(blocks).T


def vandermonde(
    nodes: Any,
    multiplicities: Any = None,
    *,
    rows: int | None = None,
    over: Any = None,
    dtype: Any = None,
) -> Array:
    """The matrix with the column (1, a, a^2, ...) for each node a.

    A node of multiplicity m has m columns: that one and its Hasse derivatives, whose entry in row
    i is binomial(i, k) a^(i - k). These are right in every characteristic.

    Args:
        nodes: Elements of the domain.
        multiplicities: One for each node; all 1 by default.
        rows: The number of rows; by default the matrix is square.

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
    return context.out(_confluent(context.ring, points, counts, height))


def hermite_interpolate(nodes: Any, values: Any, *, over: Any = None) -> Poly:
    """The polynomial of least degree with given Hasse derivatives at distinct nodes.

    The k-th Hasse derivative at a is the coefficient of (x - a)^k; in characteristic 0 it is the
    k-th derivative divided by k!.

    Args:
        nodes: Distinct elements of the domain.
        values: For each node, its value or the list of its Hasse derivatives from order 0 on.

    Examples:
        >>> roth.hermite_interpolate([0, 1], [[1, 0], [3]], over=roth.QQ)
        2x^2 + 1
    """
    context = Context(over, nodes=nodes, values=values)
    ring, points = context.ring, context.scalars(nodes, "nodes")
    if len(set(points)) < len(points):
        raise InputError("nodes has a repeated element; give it once, with more derivatives")
    if not hasattr(values, "__len__") or len(values) != len(points):
        raise InputError(f"values must have one entry for each of the {len(points)} nodes")
    data = [context.scalars(context.array(v, "values").reshape(-1), "values") for v in values]
    right = ring.row([c for derivatives in data for c in derivatives]).T
    V = _confluent(ring, points, [len(derivatives) for derivatives in data], right.shape[0])
    coefficients = ring.system(V.T).solve(right)
    if not isinstance(coefficients, Matrix):
        raise SingularError(f"no polynomial over {ring.name} has these values; use a field")
    return from_scalars(ring, coefficients.scalars())


def _root_of_unity(context: Context, root: Any, n: int) -> Any:
    """A python-flint element."""
    ring = context.ring
    if root is None:
        units = ring.order - 1 if ring.order else 2
        if ring.order and not ring.is_field:
            raise InputError(f"root is missing; over {ring.name} give a root of unity of order {n}")
        if units % n:
            raise InputError(
                f"v has length {n}, and {ring.name} has no root of unity of that order"
            )
        generator = context.galois.primitive_element if context.galois else primitive_element(ring)
        return ring.element(int(generator)) ** (units // n)
    (value,) = context.scalars([root], "root")
    w, one = ring.element(value), ring.element(1)
    primes = factor_power_less_one(n + 1, 1).primes
    if (
        (ring.order is None and value not in (1, -1))
        or w**n != one
        or any(ring.reciprocal(ring.encode(w ** (n // prime) - one)) is None for prime in primes)
    ):
        raise InputError(
            f"root is {shown(value)}, which is no primitive root of unity of order {n}"
        )
    return w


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


def _fourier(v: Any, root: Any, over: Any, dtype: Any, inverse: bool) -> Array:
    context = Context(over, dtype, v=v, root=root)
    ring, values = context.ring, context.scalars(v, "v")
    if n := len(values):
        w = _root_of_unity(context, root, n)
        values = [ring.encode(c) for c in _transform(ring, values, w ** (n - 1) if inverse else w)]
    scale = ring.reciprocal(n % ring.characteristic if ring.order else n) if inverse and n else 1
    if scale is None:
        raise SingularError(f"idft divides by the length {n}, which is no unit in {ring.name}")
    return context.out(ring.row(values).scaled(scale), vector=True)


def dft(v: Any, root: Any = None, *, over: Any = None, dtype: Any = None) -> Array:
    """The discrete Fourier transform, unscaled: entry j is the sum of v[i] root^(i j).

    Args:
        v: A vector of length n.
        root: A primitive n-th root of unity. The default is galois's: the least primitive element
            to the power (q - 1) / n.

    Examples:
        >>> roth.dft([1, 2, 3, 4], over=5).tolist()
        [0, 4, 3, 2]
    """
    return _fourier(v, root, over, dtype, inverse=False)


def idft(v: Any, root: Any = None, *, over: Any = None, dtype: Any = None) -> Array:
    """The inverse of `dft` with the same root; it divides by the length."""
    return _fourier(v, root, over, dtype, inverse=True)
