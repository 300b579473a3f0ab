"""Linear codes, and the operations on them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, Self, Unpack

import numpy as np

from ..._api.arrays import FLINT_MATRICES, exact_array
from ..._api.context import Context, naming
from ..._api.extension import is_subfield, over_subfield
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, InputTypeError
from ..._linalg.pivoting import others
from ..._linalg.sparse.row_spaces import DenseRowSpace, RowSpace, independent_rows, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import (
    Sparse,
    Stored,
    check_dense,
    compact,
    distinct,
    one_above_another,
    side_by_side,
)
from .._distance.automorphisms import Automorphisms, lies_in, matrix_of
from .._distance.covering_radius import covering_radius
from .._distance.enumerators import weights_of, words_of
from .._distance.problem import Problem
from .._distance.report import Distance, DistanceJob, classical_job, small_distance, small_weights
from .._equivalence.code_spaces import Subspace
from .._equivalence.code_systems import System
from .._equivalence.maps import Map
from .._proofs.steps import Known, best_of
from .._row_operations import combinations_with_zero, conjugate, reciprocals, schur_span
from .._running.keywords import SearchOptions, TimeOptions, takes
from .._running.options import Options
from .._symmetry.orbits import is_permutation, read_permutations
from .code import MOST_HASHED, Claim, Claims, Code, context_of, digest_of
from .known_bounds import bound_by, bound_inside, bound_on_subfield

SUBJECTS = "generator matrix", "check matrix"
LONGEST_CHAIN = 16


def check_matrix_or_code(
    value: Any, name: str, wanted: str = "a linear code, or a matrix of one"
) -> None:
    if type(value) is np.ndarray:
        return
    is_listed = isinstance(value, list | tuple) and not (value and isinstance(value[0], Code))
    if is_listed or hasattr(value, "shape") or isinstance(value, (LinearCode, *FLINT_MATRICES)):
        return
    if not hasattr(value, "__array__"):
        raise InputTypeError(f"{name} is {shown(value)}; give {wanted}")


def rows_of(context: Context, value: Any, name: str, are_checks: bool) -> Stored:
    """Reads a matrix. A code stands for its checks, or for its generators."""
    if isinstance(value, LinearCode):
        return value._rows(are_checks)
    return context.any_matrix(value, name)


def read_matrices(
    what: str, over: Any, dtype: Any, are_checks: bool, **arguments: Any
) -> tuple[Context, list[Stored]]:
    for name, value in arguments.items():
        check_matrix_or_code(value, name)
    context = context_of(over, dtype, **arguments)
    finite_field_of(context.ring, what)
    return context, [rows_of(context, x, name, are_checks) for name, x in arguments.items()]


def read_code(
    what: str, G: Any, check_matrix: Any, over: Any, dtype: Any = None, name: str = "G", **more: Any
) -> LinearCode[Any]:
    """Reads a code or one of its matrices. The `more` arguments may carry the domain."""
    if (G is None) == (check_matrix is None):
        raise InputError("give either a generator matrix G or check_matrix=, and not both")
    name, value = ("check_matrix", check_matrix) if G is None else (name, G)
    check_matrix_or_code(value, name)
    context = context_of(over, dtype, **{name: value}, **more)
    finite_field_of(context.ring, what)
    if type(value) is not np.ndarray and isinstance(value, LinearCode):
        return value._in_context(context)
    return LinearCode._of(context, SUBJECTS[G is None], context.any_matrix(value, name))


class LinearCode(Code[Out]):
    """A subspace of the rows of length n over a finite field.

    `C + D` is the sum of two codes and `C & D` their intersection. `C <= D` says whether C is a
    subcode, and `word in C` whether a vector is a codeword. A sparse matrix stays sparse inside.

    Args:
        G: Shape (k, n). Its rows span the code, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If not exactly one matrix is given, or the domain is no finite field.

    Examples:
        >>> code = roth.coding.LinearCode([[1, 0, 1, 1], [0, 1, 1, 2]], over=3)
        >>> code, code == code.dual(), [1, 1, 2, 0] in code
        (<LinearCode over GF(3): [4, 2]>, True, True)
    """

    _plain_name = "linear code"
    _width, _default_by = 1, "monomial"
    _is_check: bool
    _given: Stored
    # Gives a lower bound on the distance from the codes that this one was made of. It is not saved.
    _inherited: Callable[[], Known] | None = None
    _depth = 0  # of the chain of codes that this needs

    def __init__(
        self,
        G: MatrixLike[Out] | LinearCode[Out] | None = None,
        *,
        check_matrix: MatrixLike[Out] | LinearCode[Out] | None = None,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        code = read_code("LinearCode", G, check_matrix, over, dtype)
        self._set(code._context, SUBJECTS[code._is_check], code._given, code._name, code._claims)
        if isinstance(check_matrix if G is None else G, Code):
            self._inheriting(lambda: code._bound, code)

    def _set(
        self,
        context: Context,
        subject: str,
        given: Stored,
        name: str | None = None,
        claims: Claims = None,
    ) -> None:
        self._begin(context, name, claims)
        vars(self).update(_is_check=bool(SUBJECTS.index(subject)), _given=compact(given))

    def _stored(self) -> list[Any]:
        return [SUBJECTS[self._is_check], self._given, self._name, self._claims]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        if parts[0] not in SUBJECTS:
            raise InputError(f"no code is given by a {shown(parts[0])}")
        return super()._loaded(context, *parts)

    def _check_parts(self) -> None:
        self._context.ring.require_field("a linear code")

    def _made(
        self,
        rows: Stored,
        are_checks: bool,
        name: str = "",
        claims: Sequence[Claim] = (),
        inherited: Callable[[], Known] | None = None,
        *parents: LinearCode[Any],
    ) -> LinearCode[Out]:
        """Another code over the same field."""
        code: LinearCode[Any] = LinearCode._of(
            self._context, SUBJECTS[are_checks], rows, name, claims
        )
        return code if inherited is None else code._inheriting(inherited, self, *parents)

    def _inheriting(self, bound: Callable[[], Known], *parents: LinearCode[Any]) -> Self:
        """A long chain of codes is cut by working the bound out, which lets the earlier ones go."""
        self._inherited, self._depth = bound, 1 + max((x._depth for x in parents), default=0)
        if self._depth > LONGEST_CHAIN:
            self._inherited, self._depth = partial(Known, *bound()), 0
        return self

    def _called(self, adjective: str) -> str:
        """The name of a code that is made of this one. A long chain of steps is not spelt out."""
        return f"{adjective} {self._name}" if 0 < len(self._name) < 50 else ""

    @cached_property
    def _space(self) -> RowSpace:
        return row_space(self._given)

    @cached_property
    def _other(self) -> Stored:
        check_dense((len(self._space.free), self.n))
        return self._space.dual_basis()

    def _rows(self, are_checks: bool) -> Stored:
        """Rows that span the dual, or else the code."""
        return self._given if are_checks == self._is_check else self._other

    def _basis(self, are_checks: bool) -> Stored:
        return self._independent if are_checks == self._is_check else self._other

    @cached_property
    def _independent(self) -> Stored:
        return independent_rows(self._given, self._space)

    def _has(self, words: Stored, in_dual: bool = False) -> bool:
        """Whether all these rows are in the code, or else in its dual."""
        if in_dual == self._is_check:
            return lies_in(words, self._given, self._space)
        return (self._given @ words.T).is_zero()

    @property
    def n(self) -> int:
        """The length."""
        return self._given.shape[1]

    @property
    def k(self) -> int:
        """The dimension."""
        return self.n - self._space.rank if self._is_check else self._space.rank

    @property
    def length(self) -> int:
        """n."""
        return self.n

    @property
    def dimension(self) -> int:
        """k."""
        return self.k

    @property
    def generator_matrix(self) -> Out:
        """A basis of the code, of shape (k, n). It is the G that was given, if that is one."""
        self._check_dense((self.k, self.n), "the generator matrix", "encode()")
        return self._copy_out(self._basis(False).dense())

    @property
    def check_matrix(self) -> Out:
        """A basis of the dual, of shape (n - k, n). It is the H that was given, if that is one."""
        self._check_dense((self.n - self.k, self.n), "the check matrix", "checks(sparse=True)")
        return self._copy_out(self._basis(True).dense())

    def checks(self, sparse: bool = True) -> Any:
        """All the checks that were given, even dependent ones; or else a basis of them.

        Args:
            sparse: Whether to give a `scipy.sparse.csr_array`, with no dense matrix on the way.

        Returns:
            Shape (m, n).

        Raises:
            LimitError: If a dense array is asked for, and would take over 2 GiB.

        Examples:
            >>> roth.coding.hamming(10).checks().shape
            (10, 1023)
        """
        H = self._rows(True)
        return self._context.any_out(H, True) if sparse else self._checks_out(H, "it")

    def _read_rows(self, value: Any, name: str, width: int) -> tuple[Dense, bool]:
        """Reads a vector or a matrix, and says whether it was a vector."""
        if isinstance(value, Code):
            raise InputTypeError(f"{name} is a code; give a vector, or compare two codes with <=")
        columns, is_vector = self._context.including(**{name: value}).columns(value, name)
        rows = columns.T if is_vector else columns
        if rows.shape[1] != width:
            raise InputError(f"{name} has {rows.shape[1]} entries, and this code needs {width}")
        return rows, is_vector

    def encode(self, message: VectorLike[Any] | MatrixLike[Any]) -> Out:
        """The message times the generator matrix. A code of sparse checks never makes that matrix.

        Args:
            message: Shape (k,), or (count, k) for many.

        Returns:
            Shape (n,), or (count, n).

        Raises:
            InputError: If the message does not have k entries of the field.

        Examples:
            >>> roth.coding.LinearCode([[1, 0, 1], [0, 1, 1]], over=2).encode([1, 1]).tolist()
            [1, 1, 0]
        """
        rows, is_vector = self._read_rows(message, "message", self.k)
        words = self._space.orthogonal(rows) if self._is_check else rows @ self._basis(False)
        return self._context.out(words, is_vector)

    def __contains__(self, word: VectorLike[Any] | MatrixLike[Any]) -> bool:
        return self._has(self._read_rows(word, "the word", self.n)[0])

    def _partner(self, other: Any) -> LinearCode[Any]:
        if not isinstance(other, LinearCode):
            raise InputTypeError(f"the other is {shown(other)}; give a LinearCode")
        if other._context != self._context or other.n != self.n:
            raise InputError(
                f"one code has length {self.n} over {self.domain!r}, and the other has length "
                f"{other.n} over {other.domain!r}; they must agree"
            )
        return other

    def __le__(self, other: LinearCode[Any]) -> bool:
        if self.k > self._partner(other).k:
            return False
        if self._is_check and other._is_check:
            return self._has(other._given, in_dual=True)
        return other._has(self._rows(False))

    def __lt__(self, other: LinearCode[Any]) -> bool:
        return self <= other and self.k < other.k

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LinearCode):
            return NotImplemented
        is_alike = (self._context, self.n, self.k) == (other._context, other.n, other.k)
        return is_alike and self._has(other._given, in_dual=other._is_check)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        n, k = self.n, self.k
        is_small = min(k, n - k) * n <= MOST_HASHED
        return hash((self.domain, n, k, is_small and digest_of(self._basis(2 * k > n))))

    def __add__(self, other: LinearCode[Any]) -> LinearCode[Out]:
        rows = [self._rows(False), self._partner(other)._rows(False)]
        return self._made(one_above_another(rows), False)

    def __and__(self, other: LinearCode[Any]) -> LinearCode[Out]:
        checks = one_above_another([self._rows(True), self._partner(other)._rows(True)])
        return self._made(checks, True, "", (), lambda: best_of(self._bound, other._bound), other)

    def _claims_of_dual(self) -> list[Claim]:
        found, q = self._symmetry_claims, self._context.ring.order or 0
        for kind, *data in self._claims:
            if kind == "reed_muller":
                found.append((kind, data[1] * (q - 1) - data[0] - 1, data[1]))
            elif kind == "reed_solomon" and data[0] is self.domain:
                found.append((kind, *data[:-1], 1 - data[-1]))
        return found

    def dual(self, hermitian: bool = False) -> LinearCode[Out]:
        """The code of all the words that are orthogonal to this one's.

        Args:
            hermitian: Whether the product over GF(q^2) is the sum of the u v^q.

        Returns:
            A code of dimension n - k.

        Raises:
            InputError: If `hermitian` is asked for, and the order of the field is no square.

        Examples:
            >>> roth.coding.hamming(3).dual()
            <LinearCode over GF(2): [7, 3], dual Hamming code>
        """
        if hermitian:
            rows, name = conjugate(self._given), self._called("Hermitian dual")
            return self._made(rows, not self._is_check, name, self._symmetry_claims)
        is_dual = self._name.startswith("dual ")
        name = self._name.removeprefix("dual ") if is_dual else self._called("dual")
        return self._plain_dual(name)

    def _plain_dual(self, name: str) -> LinearCode[Out]:
        return self._made(self._given, not self._is_check, name, self._claims_of_dual())

    def hull(self, hermitian: bool = False) -> LinearCode[Out]:
        """The intersection of the code and its dual.

        Args:
            hermitian: Whether that is the Hermitian dual.

        Returns:
            The code. It has dimension 0 just for a code with a complementary dual.

        Raises:
            InputError: If `hermitian` is asked for, and the order of the field is no square.

        Examples:
            >>> roth.coding.golay(23).hull().k
            11
        """
        A = self._basis(self._is_check)
        pair = A, conjugate(A) if hermitian else A
        # A code and its dual have the same hull, and conjugate checks span the Hermitian dual.
        rows, tests = pair[:: -1 if self._is_check else 1]
        found = combinations_with_zero(rows, rows @ tests.T)
        return self._made(found, False, "", self._symmetry_claims, lambda: self._bound)

    def _without(self, positions: Any, is_shortened: bool) -> LinearCode[Out]:
        """Shortening a code is puncturing its dual."""
        listed = list(positions) if isinstance(positions, set | frozenset | Iterator) else positions
        with naming("positions"):
            places = np.atleast_1d(exact_array(listed))
        if (
            np.asarray(listed).dtype == bool
            or places.ndim > 1
            or any(x % 1 for x in places.tolist())
        ):
            raise InputTypeError(f"positions is {shown(positions)}; list their numbers, from 0")
        if outside := [x for x in places.tolist() if not 0 <= x < self.n]:
            raise InputError(f"there is no position {outside[0]}; they are 0 to {self.n - 1}")
        if len(gone := distinct(places.astype(np.intp))) < len(places):
            raise InputError("positions has one of them twice")
        A, kept = self._given, others(gone, self.n)
        if is_shortened != self._is_check:
            A = combinations_with_zero(A, A.picked_columns(gone))
        claims = [
            (kind, np.searchsorted(kept, images[kept]))
            for kind, images in self._symmetry_claims
            if is_permutation(images, self.n) and np.array_equal(np.sort(images[gone]), gone)
        ]
        name = self._called("shortened" if is_shortened else "punctured")

        def bound() -> Known:
            placing = Sparse.identity(self._context.ring, self.n).picked_rows(kept)
            return bound_inside(self, placing, gone[: 0 if is_shortened else None])

        return self._made(A.picked_columns(kept), self._is_check, name, claims, bound)

    def puncture(self, positions: int | Iterable[int]) -> LinearCode[Out]:
        """The code of the words with these positions deleted.

        Args:
            positions: One or several, from 0.

        Returns:
            The shorter code.

        Raises:
            InputError: If a position is outside the code, or is given twice.

        Examples:
            >>> roth.coding.golay(24).puncture(23) == roth.coding.golay(23)
            True
        """
        return self._without(positions, False)

    def shorten(self, positions: int | Iterable[int]) -> LinearCode[Out]:
        """The code of the words that are zero at these positions, with those deleted.

        Args:
            positions: One or several, from 0.

        Returns:
            The shorter code.

        Raises:
            InputError: If a position is outside the code, or is given twice.

        Examples:
            >>> roth.coding.golay(24).shorten([0, 1])
            <LinearCode over GF(2): [22, 10], shortened extended Golay code>
        """
        return self._without(positions, True)

    def extend(self) -> LinearCode[Out]:
        """The code with one more position at the end, which makes the sum of each word zero.

        Returns:
            A code of length n + 1.

        Examples:
            >>> roth.coding.hamming(3).extend().weight_distribution()
            (1, 0, 0, 0, 14, 0, 0, 0, 1)
        """
        ring, A = self._context.ring, self._given
        ones = ring.ones(1, self.n + 1)
        if self._is_check:
            A = one_above_another([side_by_side([A, ring.zeros(A.shape[0], 1)]), ones])
        else:
            A = side_by_side([A, -(A @ ones[:, 1:].T)])
        claims = [(kind, np.append(images, self.n)) for kind, images in self._symmetry_claims]

        def bound() -> Known:
            placing = Sparse.stacked([Sparse.identity(ring, self.n), ring.zeros(1, self.n)])
            return bound_inside(self, placing, np.arange(0))

        return self._made(A, self._is_check, self._called("extended"), claims, bound)

    def schur_product(self, other: LinearCode[Any]) -> LinearCode[Out]:
        """The span of the products, entry by entry, of a word of each code.

        Args:
            other: A code of the same length and field.

        Returns:
            The code.

        Raises:
            InputError: If the lengths or the fields differ.

        Examples:
            >>> first = roth.coding.reed_muller(1, 5)
            >>> first.schur_product(first) == roth.coding.reed_muller(2, 5)
            True
        """
        A, B = self._basis(False).dense(), self._partner(other)._basis(False).dense()
        return self._made(schur_span(A, B), False)

    def subfield_subcode(self, field: DomainLike) -> LinearCode[Any]:
        """The code of the words whose entries all lie in a subfield.

        Args:
            field: The subfield, such as 2.

        Returns:
            A code over it. The subfield lies in the field as `roth.embed` has it.

        Raises:
            InputError: If it is no subfield.

        Examples:
            >>> code = roth.coding.reed_solomon(15, 11, over=16)
            >>> code.subfield_subcode(2) == roth.coding.bch(15, 5)
            True
        """
        own = self._context
        context = Context(field, None if own.galois else own.dtype)
        if not is_subfield(context.ring, own.ring):
            raise InputError(f"{context.ring.name} is no subfield of {own.ring.name}")
        if isinstance(H := self._rows(True), Sparse):
            parts = over_subfield(context.ring, H.values)
            planes = (parts[i : i + 1, :] for i in range(parts.shape[0]))
            H = Sparse.stacked([Sparse.without_zeros(H.shape, H.i, H.j, x) for x in planes])
        else:
            H = over_subfield(context.ring, H)
        code = LinearCode._of(context, SUBJECTS[True], H, "", self._symmetry_claims)
        return code._inheriting(lambda: bound_on_subfield(self, context.ring), self)

    @takes(TimeOptions)
    def covering_radius(self, **options: Unpack[TimeOptions]) -> int:
        """The greatest distance from a vector to the nearest codeword.

        Args:
            **options: Those of any long work.

        Returns:
            The radius.

        Raises:
            LimitError: At the timeout; or at once, if there are over about 2^32 syndromes.

        Examples:
            >>> roth.coding.golay(23).covering_radius()
            3
        """
        return covering_radius(Problem(self._rows(True), True), Options.read(**options))

    def _system(self, maps: str) -> System:
        space = Subspace(self._given, self._is_check, maps == "monomial", self._space)
        return System([space], False)

    def _moved(self, move: Map) -> LinearCode[Out]:
        scalars = move.local and (reciprocals(move.local) if self._is_check else move.local)

        def bound() -> Known:
            ring = self._context.ring
            back = reciprocals(move.local.T) if move.local else ring.ones(1, self.n)
            placing = matrix_of(move.permutation, back)
            return Known() if move.frobenius else bound_inside(self, placing, np.arange(0))

        return self._made(move.on_plain(self._given, scalars), self._is_check, "", (), bound)

    def _tidied(self) -> LinearCode[Out]:
        """Equal codes get equal matrices, unless sparse ones would be lost."""
        if isinstance(self._given, Sparse):
            return self
        are_checks = self._is_check and self.k * self.n > MOST_HASHED
        rows = DenseRowSpace(self._rows(are_checks).dense()).basis
        return self._made(rows, are_checks, "", (), lambda: self._bound)

    def _is_true(self, claim: Claim) -> bool:
        return super()._is_true(claim) or bound_by(self, claim) is not None

    def _is_kept_by(self, permutation: Array) -> bool:
        return self._has(self._given.picked_columns(permutation), self._is_check)

    @cached_property
    def _symmetries(self) -> list[Array]:
        return [claim[1] for claim in self._symmetry_claims if Code._is_true(self, claim)]

    def _own_bound(self) -> Known:
        return best_of(*filter(None, (bound_by(self, claim) for claim in self._claims)))

    @cached_property
    def _bound(self) -> Known:
        """No nonzero word is lighter, by what the construction knows."""
        return best_of(self._own_bound(), self._inherited() if self._inherited else Known())

    def _problem(self, logicals: Dense | None = None) -> Problem:
        problem = Problem(self._given, self._is_check, logicals, spaces=[self._space])
        problem.known = self._bound._replace(lower=min(self._bound.lower, max(1, self.n)))
        return problem

    def _shift_with_scalars(self) -> Sparse | None:
        """An isometry that is no plain permutation, and has one orbit."""
        return None

    def _group(self, options: Options, logicals: Dense | None = None) -> Automorphisms:
        given, problem = read_permutations(options.automorphisms, self.n), self._problem(logicals)
        if logicals is not None:
            return Automorphisms(problem, given)
        return Automorphisms(problem, given, self._shift_with_scalars(), self._symmetries)

    def _job(self, options: Options, logicals: Dense | None = None) -> DistanceJob:
        return classical_job(self._context, self._group(options, logicals), options)

    def _distance(self, options: Options) -> Distance[Out]:
        finite_field_of(self._context.ring, "a distance")
        found = options.are_plain and small_distance(self._context, self._given, self._is_check)
        return found or self._job(options).finish()

    def _words(self, up_to: int | None, options: Options, logicals: Dense | None = None) -> Sparse:
        return words_of(self._group(options, logicals), up_to, options).matrix()

    def _weights(
        self, up_to: int | None, options: Options, logicals: Dense | None = None
    ) -> tuple[int, ...]:
        finite_field_of(self._context.ring, "a weight distribution")
        is_plain = logicals is None and options.are_plain
        if is_plain and (counts := small_weights(self._given, self._is_check)):
            return counts if up_to is None else (counts + (0,) * up_to)[: up_to + 1]
        group = self._group(options, logicals)
        return weights_of(group.code, up_to, options, group)

    @takes(SearchOptions)
    def minimum_distance(self, **options: Unpack[SearchOptions]) -> Distance[Out]:
        """`distance()`, under the name that it has in Sage, GUAVA and Magma.

        Args:
            **options: Those of a search.

        Returns:
            The bounds, and the lightest word found.

        Raises:
            InputError: If the dimension is 0, or the goal lacks what it needs.

        Examples:
            >>> roth.coding.golay(23).minimum_distance().distance
            7
        """
        return self._distance(Options.read(**options))

    @property
    def _parameters(self) -> str:
        return f"[{self.n}, {self.k}]"

    def _summary(self) -> str:
        return self._parameters + f", {self._name}" * bool(self._name)
