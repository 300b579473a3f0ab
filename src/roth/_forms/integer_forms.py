"""The Hermite and Smith forms, as results."""

from __future__ import annotations

from itertools import pairwise
from math import prod
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from .._api.arrays import sparse_numbers
from .._api.context import Context, naming
from .._api.display import latex_matrix, listed
from .._api.result import Result, result
from .._api.sparse_arguments import is_sparse, to_scipy
from .._api.types import DomainLike, DTypeLike, Entry, MatrixLike, Out
from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Scalar, shown
from .._errors import InputError
from .._linalg.hermite import hermite, is_echelon, is_howell_form_of
from .._linalg.smith import smith, smith_diagonal
from .._linalg.sparse.sparse_diagonals import invariant_factors_of
from .._linalg.sparse.sparse_inputs import for_elimination, if_mostly_zeros
from .._linalg.sparse.sparse_rings import UnitPivots, ring_det
from .._linalg.sparse.sparse_smith import modulo, sparse_smith
from .._rings.base import Dense, Ring
from .._rings.integers import INTEGERS
from .._rings.sparse import MOST_EXPANDED, Sparse, lists_numbers


def _are_invertible(transforms: list[Dense], A: Dense, diagonal: list[Scalar]) -> bool:
    """Given that they take A to a triangular matrix with this diagonal.

    With no zero divisors it is enough that they keep a nonzero determinant, which is far shorter.
    """
    ring = A.ring
    if ring.fractions is not ring and A.shape[0] == A.shape[1] and all(diagonal):
        product = prod(map(ring.element, diagonal), start=ring.element(1))
        return ring.normal_form(A.det()) == ring.encode(product)
    return all(A.ring.reciprocal(M.det()) is not None for M in transforms)


@result
class HermiteForm(Result, Generic[Out]):
    """The row form H = U A.

    Over ZZ its pivots are positive, and the entries above one are from 0 to less than it. Over F[x]
    they are monic, and the entries above have lower degrees. Over Zmod it is the Howell form: the
    pivots divide m too, and the rows from any one down span all the vectors of the row space that
    start there or later. Over a field it is `rref`.

    Attributes:
        matrix: H, with its zero rows last. It has the shape of A, except that over Zmod it has as
            many more rows as it needs.
        transform: U, or None if it was not asked for. Except over Zmod it is invertible.
            There it need not be, nor even square: H still spans the rows of A.
    """

    _A: Dense
    matrix: Out
    transform: Out | None

    def _holds(self) -> bool:
        A, read = self._A, self._context.matrix
        H = read(self.matrix, "matrix")
        if self.transform is None:
            found, U = hermite(A, True)
            if found != H or U is None:
                return False
        else:
            U = read(self.transform, "transform", (H.shape[0], A.shape[0]))
        pivots = is_echelon(H)
        if pivots is None or U @ A != H:
            return False
        if A.ring.order and not A.ring.is_field:
            return H.shape[0] == max(A.shape[0], len(pivots)) and is_howell_form_of(A, H, pivots)
        return H.shape == A.shape and _are_invertible([U], A, np.diagonal(H.entries()).tolist())

    def _summary(self) -> str:
        rows = int(np.asarray(self.matrix).astype(bool).any(axis=1).sum())
        return f"{self._A.shape[0]} x {self._A.shape[1]}, {rows} nonzero row{'s' * (rows != 1)}"

    def _latex(self) -> str:
        return f"U A = {latex_matrix(self.matrix)}"


def _diagonal_matrix(ring: Ring, diagonal: list[Scalar], shape: tuple[int, int]) -> Dense:
    if ring is INTEGERS:  # An array of words or of Python's integers needs no conversion.
        ring.check_shape(*shape)
        values = np.zeros(shape, (listed := narrowed(np.array(diagonal, object))).dtype)
        np.fill_diagonal(values, listed)
        return ring.matrix(values)
    S = ring.zeros(*shape)
    S.put_at(range(len(diagonal)), range(len(diagonal)), ring.row(diagonal))
    return S


def _is_chain(ring: Ring, diagonal: list[Scalar]) -> bool:
    is_normal = all(d == ring.normal_form(d) for d in diagonal)
    return is_normal and all(ring.divides(a, b) for a, b in pairwise(diagonal))


class _MadeOnUse:
    """A field of a Smith form that may be held as a list of its entries."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, form: SmithForm[Any] | None, owner: type) -> Any:
        if form is None:
            raise AttributeError(self._name)  # which tells a dataclass that there is no default
        state, context = vars(form), form._context
        if not lists_numbers(held := state[self._name]):
            return held
        if form._is_sparse:
            return to_scipy(held)
        if "_expanded" not in state:
            state["_expanded"] = context.frozen(context.matrix(held, "the Smith form"))
        return state["_expanded"]

    def __set__(self, form: SmithForm[Any], value: Any) -> None:
        vars(form)[self._name] = sparse_numbers(value) if is_sparse(value) else value


def _listed(context: Context, value: Any, name: str) -> Sparse:
    """The nonzero entries of an argument, as integers or residues."""
    if is_sparse(value):
        with naming(name):
            A = sparse_numbers(value)
        values = context.convert(A.values[None], name).entries()[0]
        return modulo(A.with_values(values), None)
    return modulo(Sparse.of(context.matrix(value, name).entries()), None)


def _listed_diagonal(factors: list[int], shape: tuple[int, int]) -> Sparse:
    places = np.arange(len(factors))
    return Sparse(shape, places, places, narrowed(np.array(factors, object)))


@result
class SmithForm(Result, Generic[Out]):
    """The diagonal S = U A V, with U and V invertible, in which each entry divides the next.

    Over ZZ the entries are 0 or more, over F[x] monic or 0, over Zmod they divide m or are 0, and
    over a field they are 1 or 0.

    Attributes:
        matrix: S, of the shape of A. For a large sparse A it is made when it is first used.
        left: U, or None if it was not asked for.
        right: V, likewise.
    """

    _A: Dense | Sparse
    matrix: Out
    left: Out | None
    right: Out | None
    if not TYPE_CHECKING:
        matrix, left, right = _MadeOnUse(), _MadeOnUse(), _MadeOnUse()

    @property
    def diagonal(self) -> tuple[Entry, ...]:
        """The invariant factors, and then zeros, as many as the shorter side of A."""
        if lists_numbers(S := vars(self)["matrix"]):
            diagonal = np.zeros(min(S.shape), object)
            diagonal[S.i[S.i == S.j]] = S.values[S.i == S.j]
        else:
            diagonal = np.diagonal(np.asarray(S))
        is_plain = self._context.gives_arrays
        return tuple(
            diagonal.tolist() if is_plain else map(self._context.scalar_out, diagonal.tolist())
        )

    @property
    def _is_sparse(self) -> bool:
        return lists_numbers(vars(self)["left"])

    def _listed_holds(self, A: Sparse) -> bool:
        """Without transforms, it checks a sparse factoring, and redoes what that leaves."""
        context, ring, (m, n) = self._context, self._context.ring, A.shape
        _, S, *sides = self._stored()
        S = _listed(context, S, "matrix")
        if sides[0] is None and sides[1] is None:
            pivots = UnitPivots(A, ring)
            expected = _listed_diagonal(invariant_factors_of(pivots), A.shape)
            return S.shape == A.shape and not (S - expected).values.any() and pivots.holds()
        U, V = (_listed(context, side, "a transform") for side in sides)
        return (
            (S.shape, U.shape, V.shape) == ((m, n), (m, m), (n, n))
            and np.array_equal([S.i, S.j], [np.arange(S.count)] * 2)
            and _is_chain(ring, S.values.tolist())
            and not modulo(modulo(U @ A, ring.order) @ V - S, ring.order).count
            and all(ring.reciprocal(ring_det(T, ring)) is not None for T in (U, V))
        )

    def _holds(self) -> bool:
        if isinstance(self._A, Sparse):
            return self._listed_holds(self._A)
        A, read, (m, n) = self._A, self._context.matrix, self._A.shape
        S = read(self.matrix, "matrix", (m, n))
        if self.left is None and self.right is None:
            _, U, V = smith(A)
        else:
            U, V = read(self.left, "left", (m, m)), read(self.right, "right", (n, n))
        diagonal = np.diagonal(S.entries()).tolist()
        return (
            _is_chain(A.ring, diagonal)
            and S == _diagonal_matrix(A.ring, diagonal, (m, n)) == U @ A @ V
            and _are_invertible([U, V], A, diagonal)
        )

    def _entries(self, dots: str) -> str:
        return listed(list(map(shown, self.diagonal)), dots=dots)

    def _summary(self) -> str:
        return f"{self._A.shape[0]} x {self._A.shape[1]}, diagonal ({self._entries('...')})"

    def _latex(self) -> str:
        entries = self._entries(r"\dots")
        return rf"U A V = \operatorname{{diag}}({entries})"


def hermite_form(
    A: MatrixLike[Out],
    transform: bool = True,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> HermiteForm[Out]:
    """The Hermite form of the rows over ZZ or F[x], and the Howell form over Zmod.

    Args:
        A: Shape (m, n), of any rank.
        transform: Whether to find U too. Without it, `verify()` has to.
        over: Such as `roth.ZZ`, `roth.Zmod(m)` or "GF(2)[x]"; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        H and U, with U A = H.

    Raises:
        InputError: If A does not fit the domain.

    Examples:
        >>> roth.hermite_form([[2, 3], [4, 1]], over=roth.ZZ).matrix.tolist()
        [[2, 3], [0, 5]]
        >>> roth.hermite_form([[4, 1]], over=roth.Zmod(12)).matrix.tolist()
        [[4, 1], [0, 3]]
    """
    context = Context(over, dtype, A=A)
    H, U = hermite(a := context.matrix(A, "A"), bool(transform))
    return HermiteForm(context, a, context.frozen(H), None if U is None else context.frozen(U))


def _with_sparse_transforms(context: Context, A: Any, transform: bool) -> SmithForm[Any]:
    ring = context.ring
    if not transform:
        raise InputError("sparse=True is for the transforms; without them, leave it out")
    if ring is not INTEGERS and not ring.order == ring.characteristic <= 2**63:
        raise InputError(f"sparse=True needs ZZ, or residues below 2^63, and not {ring.name}")
    factors, *sides = sparse_smith(listed := _listed(context, A, "A"), ring)
    parts: list[Any] = [_listed_diagonal(factors, listed.shape), *sides]
    for part in parts:
        to_scipy(part)  # which refuses entries that SciPy cannot hold
    return SmithForm(context, listed, *parts)


def smith_form(
    A: MatrixLike[Out],
    transform: bool = True,
    *,
    sparse: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> SmithForm[Out]:
    """The Smith form over ZZ, Zmod or F[x].

    Args:
        A: Shape (m, n), of any rank.
        transform: Whether to find U and V too, which is slower. Without them, `verify()` has to,
            and a sparse matrix stays sparse.
        sparse: Whether to give S, U and V as `scipy.sparse.csr_array`, over ZZ, Zmod or GF(p).
        over: Such as `roth.ZZ`, `roth.Zmod(m)` or "GF(2)[x]"; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        S, U and V, with U A V = S.

    Raises:
        InputError: If A does not fit the domain.

    Examples:
        >>> roth.smith_form([[2, 4, 4], [-6, 6, 12], [10, -4, -16]], over=roth.ZZ).diagonal
        (2, 6, 12)
    """
    context = Context(over, dtype, A=A)
    ring = context.ring
    if sparse:
        return _with_sparse_transforms(context, A, transform)
    if transform or ring.is_field:
        a = context.matrix(A, "A")
        diagonal, *sides = smith(a) if transform else (smith_diagonal(a),)
    else:
        given, sides = for_elimination(context, A, "A"), []
        if lists_numbers(listed := if_mostly_zeros(given)):
            factors = invariant_factors_of(UnitPivots(listed, ring))
            if listed is given and listed.size > MOST_EXPANDED:
                S: Any = _listed_diagonal(factors, listed.shape)
                return SmithForm(context, listed, S, None, None)
            a = given if isinstance(given, Dense) else context.matrix(given, "A")
            diagonal = [*factors, *[0] * (min(a.shape) - len(factors))]
        else:
            assert isinstance(listed, Dense)
            a, diagonal = listed, smith_diagonal(listed)
    left, right = map(context.frozen, sides) if sides else (None, None)
    S = context.frozen(_diagonal_matrix(ring, diagonal, a.shape))
    return SmithForm(context, a, S, left, right)
