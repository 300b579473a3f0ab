"""The classical families: those of the textbooks, and Construction X."""

from __future__ import annotations

from typing import Any

import flint
import numpy as np

from ..._api.carried import carries_domain
from ..._api.context import Context
from ..._api.domains import domain_for
from ..._api.extension import is_subfield, over_subfield
from ..._api.over import ring_of
from ..._api.poly import read_polynomial
from ..._api.types import DomainLike, DTypeLike, MatrixLike, PolyLike, VectorLike
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._errors import HypothesisError, InputError
from ..._linalg.sparse.row_spaces import DenseRowSpace
from ..._rings.base import Dense
from ..._rings.catalogue import finite_field
from ..._rings.finite import FiniteField, finite_field_of
from ..._rings.pointwise import quotients, values_at
from ..._rings.sparse import one_above_another, side_by_side
from .._codes.code import Claim, automorphism_claims, binary_by_default, check_length
from .._codes.cyclic_codes import LONGEST_WITH_ZEROS, CyclicCode
from .._codes.linear import SUBJECTS, LinearCode, read_code
from .._codes.polynomial_values import reed_muller_dimension, reed_muller_rows, reed_solomon_rows
from .._distance.report import small_distance
from .._proofs.steps import ALL_WORDS, Known, Step
from .._zeros import successive_powers
from .circulants import check_size

LARGE_ENTRIES = 2**26  # of a generator matrix, past which a code of high rate keeps its checks
GOLAY = {2: [1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1], 3: [2, 0, 1, 2, 1, 1]}


def _field(what: str, over: Any, dtype: Any) -> tuple[Context, FiniteField]:
    context = binary_by_default(over, dtype)
    return context, finite_field_of(context.ring, what)


def bch(
    n: int,
    designed_distance: int,
    *,
    first: int = 1,
    order: str = "asc",
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CyclicCode:
    """The cyclic code that is zero at `designed_distance` - 1 successive powers of a root of unity.

    Args:
        n: The length, which is coprime to the order of the field.
        designed_distance: From 1 to n. The true distance is at least that.
        first: The first of the exponents. 1 gives the narrow sense.
        order: "desc" reverses the positions, as galois has them.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The code, on the root of `CyclicCode.from_zeros`.

    Raises:
        InputError: If there is no such code. It says why.

    Examples:
        >>> print(roth.coding.bch(255, 17))
        [255, 191] BCH code over GF(2)
    """
    length, first = whole_number(n, "n", 1), whole_number(first, "first")
    if (wanted := whole_number(designed_distance, "designed_distance", 1)) > length:
        raise InputError(f"there is no BCH code of length {n} and designed distance {wanted}")
    zeros = range(first, first + wanted - 1)
    code = CyclicCode.from_zeros(length, zeros, order=order, over=over, dtype=dtype)
    if not code.k:
        raise InputError(
            f"there is no such BCH code: the conjugates of its {len(zeros)} zeros are all the "
            f"{length} roots of unity, so it has only the zero word"
        )
    return code._named("BCH code")


def quadratic_residue(
    p: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> CyclicCode:
    """The cyclic code of prime length whose zeros have the nonzero squares for their exponents.

    Args:
        p: An odd prime, modulo which the order of the field is a nonzero square.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code of dimension (p + 1) / 2.

    Raises:
        InputError: If p is not such a prime.

    Examples:
        >>> roth.coding.quadratic_residue(47).distance().distance
        11
    """
    field, p = (
        _field("quadratic_residue", over, dtype)[1],
        whole_number(p, "p", 3, LONGEST_WITH_ZEROS),
    )
    if not flint.fmpz(p).is_prime():
        raise InputError(f"p is {p}, which is no prime; a quadratic residue code has prime length")
    if pow(field.order, p // 2, p) != 1:
        raise InputError(
            f"there is no such code over {field.name}, as {shown(field.order)} is no nonzero "
            f"square modulo {p}"
        )
    code = CyclicCode.from_zeros(p, {i * i % p for i in range(1, p)}, over=over, dtype=dtype)
    times_squares = np.arange(p) * (finite_field(p).primitive_element ** 2 % p) % p
    return code._named("quadratic residue code", automorphism_claims([times_squares]))


def hamming(
    r: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> LinearCode[Array]:
    """The code of distance 3 with r checks, whose columns are the numbers that begin with 1.

    Args:
        r: The number of checks, and of digits in base q; 2 or more.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code of length (q^r - 1) / (q - 1).

    Raises:
        InputError: If r is less than 2.
        LimitError: If the length is over 2^24.

    Examples:
        >>> roth.coding.hamming(2, over=3).check_matrix.tolist()
        [[0, 1, 1, 1], [1, 0, 1, 2]]
    """
    (context, field), r = _field("hamming", over, dtype), whole_number(r, "r", 2, 24)
    check_length(((q := field.order) ** r - 1) // (q - 1))
    numbers = np.concatenate([np.arange(q**i, 2 * q**i, dtype=np.uint32) for i in range(r)])
    rows = [field.matrix((numbers // q**i % q)[None]) for i in reversed(range(r))]
    code = LinearCode._of(context, SUBJECTS[True], field.vstack(rows), "Hamming code", ())
    return code._inheriting(
        lambda: Known(3, Step("syndromes", [0]))
    )  # No column is a multiple of another.


def golay(
    n: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> LinearCode[Array]:
    """One of Golay's four codes.

    Args:
        n: 23 or 24 for the binary codes, and 11 or 12 for the ternary ones.
        over: A field of that characteristic. By default GF(2) or GF(3).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A `CyclicCode` for odd n, and its extension for even n.

    Raises:
        InputError: If n is another number, or the field has another characteristic.

    Examples:
        >>> roth.coding.golay(12).weight_distribution()
        (1, 0, 0, 0, 0, 0, 264, 0, 0, 440, 0, 0, 24)
    """
    if (n := whole_number(n, "n")) not in (11, 12, 23, 24):
        raise InputError(f"n is {shown(n)}; Golay's codes have the lengths 11, 12, 23 and 24")
    p = 2 if n > 12 else 3
    context, field = _field("golay", p if over is None else over, dtype)
    if field.characteristic != p:
        raise InputError(f"Golay's code of length {n} is over GF({p}), and not {field.name}")
    code = CyclicCode(GOLAY[p], (n - 1) | 1, over=context.galois or context.domain, dtype=dtype)
    return code._named("Golay code") if n % 2 else code._named("Golay code").extend()


def _affine_maps(field: FiniteField, m: int) -> list[Array]:
    """Permutations of the points that generate many affine maps, and reach every point."""
    q, points = field.order, np.arange(field.order**m)
    rest, lowest = np.divmod(points, q)
    first, second = (field.matrix(digits[None]) for digits in (lowest, rest % q))
    ones = field.ones(1, len(points))
    moved = [first + ones, first.scaled(field.primitive_element), first + second]
    return [rest + lowest * q ** (m - 1), *(rest * q + row.entries(np.int64)[0] for row in moved)]


def reed_muller(
    r: int, m: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> LinearCode[Array]:
    """The values of the polynomials of degree at most r in m variables.

    Args:
        r: From 0 to m (q - 1).
        m: The number of variables. Position j is the point with the digits of j in base q.
        over: A finite field. By default GF(2).
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        A code of length q^m.

    Raises:
        InputError: If r is out of its range.
        LimitError: If the length is over 2^24, or both its matrices have over 2^30 entries.

    Examples:
        >>> code = roth.coding.reed_muller(2, 6)
        >>> code.n, code.k, code.distance().distance
        (64, 22, 16)
    """
    context, field = _field("reed_muller", over, dtype)
    r, m, q = whole_number(r, "r", 0), whole_number(m, "m", 0, 24), field.order
    check_length(n := q**m)
    if r > (top := m * (q - 1)):
        raise InputError(f"r is {shown(r)}; with m = {m} over {field.name} it can be {top} at most")
    k = reed_muller_dimension(q, r, m)
    check_size(min(k, n - k), n)
    is_check = 2 * k > n and k * n > LARGE_ENTRIES
    rows = reed_muller_rows(field, top - r - 1 if is_check else r, m)
    claims = [("reed_muller", r, m), *automorphism_claims(_affine_maps(field, m) if m else [])]
    return LinearCode._of(
        context, SUBJECTS[is_check], rows, f"Reed-Muller code RM({r}, {m})", claims
    )


def _row(context: Context, values: Any, name: str) -> Dense:
    column, is_vector = context.columns(values, name)
    if not is_vector:
        raise InputError(f"{name} is a matrix; give a list of elements")
    return column.T


def _points(context: Context, values: Any) -> Dense:
    row, first = _row(context, values, "points"), dict[Any, int]()
    for j, point in enumerate(row.scalars()):
        if first.setdefault(point, j) != j:
            raise InputError(
                f"points[{first[point]}] and points[{j}] are both {point} in {context.ring.name}; "
                "the points must differ"
            )
    return row


def _usual_points(field: FiniteField, n: int) -> Dense:
    """Where there are q + 1 positions, the last is infinity, and has no entry here."""
    q = field.order
    if n > q + 1:
        raise InputError(
            f"n is {n}, and a Reed-Solomon code over {field.name} has {q + 1} positions at most"
        )
    root = field.root_of_unity(n) or field.primitive_element
    row = successive_powers(field, int(root), min(n, q - 1))
    return row if n < q else field.hstack([row, field.zeros(1, 1)])


def _claim(points: Dense, multipliers: Dense, height: int, are_checks: bool) -> Claim:
    vectors = (row.entries()[0] for row in (points, multipliers))
    return "reed_solomon", domain_for(points.ring), *vectors, height, int(are_checks)


def reed_solomon(
    n: int,
    k: int,
    points: VectorLike[Any] | None = None,
    multipliers: VectorLike[Any] | None = None,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> LinearCode[Any]:
    """The values of the polynomials of degree below k, each position times its multiplier.

    A message is the list of coefficients. The distance is n - k + 1.

    Args:
        n: The length.
        k: The dimension, from 1 to n.
        points: Shape (n,), all different. By default the powers of a primitive n-th root of unity,
            which make the code cyclic. If there is none, those of the primitive element, and then
            0 and infinity.
        multipliers: Shape (n,), with no 0. By default all are 1.
        over: A finite field, such as 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The code.

    Raises:
        InputError: If points repeat, a multiplier is 0, or n or k is out of its range.

    Examples:
        >>> roth.coding.reed_solomon(255, 223, over=256).distance().distance
        33
    """
    context = Context(over, dtype, points=points, multipliers=multipliers)
    field = finite_field_of(context.ring, "reed_solomon")
    n, k = whole_number(n, "n", 1), whole_number(k, "k", 1)
    if k > n:
        raise InputError(f"k is {shown(k)}, and a code of length {n} has dimension {n} at most")
    check_size(k, n)
    a = _usual_points(field, n) if points is None else _points(context, points)
    v = field.ones(1, n)
    v = v if multipliers is None else _row(context, multipliers, "multipliers")
    for name, given, row in (("points", points, a), ("multipliers", multipliers, v)):
        if given is not None and row.shape[1] != n:
            raise InputError(f"{name} has {row.shape[1]} entries, and n is {n}")
    if v.count < n:
        raise InputError(f"multipliers[{v.scalars().index(0)}] is 0; none may be")
    is_cyclic = points is None and multipliers is None and not (field.order - 1) % n
    claims = [_claim(a, v, k, False), *automorphism_claims([np.roll(np.arange(n), 1)] * is_cyclic)]
    rows = reed_solomon_rows(a, v, k)
    return LinearCode._of(context, SUBJECTS[False], rows, "Reed-Solomon code", claims)


def _goppa_fields(g: Any, points: Any, over: Any, dtype: Any) -> tuple[Context, Context]:
    """The contexts of the points, and of the code."""
    is_carried = carries_domain(g) or carries_domain(points)
    larger = Context(None if is_carried else over, g=g, points=points)
    field = finite_field_of(larger.ring, "goppa")
    dtype = larger.dtype if dtype is None else dtype
    if over is None or ring_of(over) is field:
        return larger, Context(field.characteristic, dtype)
    if not is_subfield(ring_of(over), field):
        raise InputError(f"g and the points are over {field.name}, and over is no subfield of it")
    return larger, Context(over, dtype)


def goppa(
    g: PolyLike,
    points: VectorLike[Any],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> LinearCode[Any]:
    """The words c over a subfield for which the sum of the c_j / (x - points[j]) is 0 modulo g.

    The distance is over deg g; for a binary code whose g has no repeated factor, over 2 deg g.

    Args:
        g: A polynomial over the field of the points.
        points: Shape (n,): different elements, none of which is a root of g.
        over: The field of g and the points, if they do not carry it; the code is then over its
            prime field. If they do carry it, a smaller field for the code.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The code.

    Raises:
        InputError: If points repeat, one is a root of g, or g is constant.

    Examples:
        >>> code = roth.coding.goppa("x^2 + x + 1", range(8), over=8)
        >>> code, code.distance().distance
        (<LinearCode over GF(2): [8, 2], Goppa code>, 5)
    """
    larger, context = _goppa_fields(g, points, over, dtype)
    f, a = read_polynomial(larger, g, "g"), _points(larger, points)
    if f.degree < 1:
        raise InputError(f"g is the constant {f!r}; a Goppa polynomial has degree 1 or more")
    if (values := values_at(f.coeffs, a)).count < (n := a.shape[1]):
        raise InputError(f"points[{values.scalars().index(0)}] is a root of g; leave it out")
    t = min(f.degree, n)
    check_size(t * larger.ring.degree, n)
    v = quotients(larger.ring.ones(1, n), values)
    H = over_subfield(context.ring, reed_solomon_rows(a, v, t))
    # For a binary word the sum is a derivative, which is a square. So g^2 divides it too.
    is_doubled = context.ring.order == 2 and not f.gcd(f.derivative()).degree
    claim = _claim(a, v.entrywise(v), min(2 * t, n), True) if is_doubled else _claim(a, v, t, True)
    return LinearCode._of(context, SUBJECTS[True], H, "Goppa code", [claim])


def construction_x(
    code: LinearCode[Any] | MatrixLike[Any],
    subcode: LinearCode[Any] | MatrixLike[Any],
    auxiliary: LinearCode[Any] | MatrixLike[Any],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> LinearCode[Any]:
    """Appends to each word of a code a word of a short one, which is zero just on a subcode.

    From Sloane, Reddy and Chen, "New binary codes".

    Args:
        code: An [n, k, d] code, or a generator matrix of shape (k, n).
        subcode: An [n, k - j, e] code inside it, or a matrix of shape (k - j, n).
        auxiliary: An [a, j, f] code, or a matrix of shape (j, a).
        over: A finite field. By default GF(2), unless an argument carries another.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An [n + a, k] code whose distance is at least the smaller of e and d + f.

    Raises:
        HypothesisError: If the subcode does not lie in the code.
        InputError: If the dimension of the auxiliary code is not j.

    Examples:
        >>> larger, smaller = roth.coding.bch(31, 5), roth.coding.bch(31, 7)
        >>> even = roth.coding.LinearCode(check_matrix=[[1] * 6], over=2)
        >>> found = roth.coding.construction_x(larger, smaller, even)
        >>> found.n, found.k, found.distance().distance
        (37, 21, 7)
    """
    given = {"code": code, "subcode": subcode, "auxiliary": auxiliary}
    context = binary_by_default(over, dtype, **given)
    whole, inner, tail = (
        read_code("construction_x", value, None, context.galois or context.ring, name=name)
        for name, value in given.items()
    )
    if not inner <= whole:
        raise HypothesisError("subcode does not lie in code")
    if tail.k != whole.k - inner.k:
        raise InputError(
            f"auxiliary has dimension {tail.k}, and needs {whole.k - inner.k}: that of the code "
            "less that of the subcode"
        )
    kept, ring = inner._basis(False).dense(), context.ring
    rest = DenseRowSpace(DenseRowSpace(kept).remainders(whole._basis(False).dense())).basis
    right = one_above_another([ring.zeros(inner.k, tail.n), tail._basis(False)])
    rows = side_by_side([ring.vstack([kept, rest]), right])
    found = LinearCode._of(context, SUBJECTS[False], rows, "code by Construction X", ())

    def bound() -> Known:
        small = small_distance(context, tail._given, tail._is_check)
        last = Known(small.lower, ALL_WORDS) if small else tail._bound
        first, head = inner._bound, whole._bound
        step = Step("tail", (tail.n, head.lower), (first.step, head.step, last.step))
        return Known(min(first.lower, head.lower + last.lower), step)

    return found._inheriting(bound, whole, inner, tail)
