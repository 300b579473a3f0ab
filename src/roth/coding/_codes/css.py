"""Calderbank-Shor-Steane codes: two classical codes whose checks are orthogonal."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Unpack

import numpy as np

from ..._api.context import Context
from ..._api.pickling import from_state
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._errors import HypothesisError, InputError
from ..._linalg.sparse.row_spaces import RowSpace, kernel_modulo, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored, compact
from .._distance.automorphisms import Automorphisms, lies_in, matrix_of
from .._distance.enumerators import weights_of, words_of
from .._distance.problem import Problem
from .._distance.report import Distance, DistanceJob
from .._distance.search import Search
from .._equivalence.code_systems import System
from .._equivalence.maps import Map
from .._paulis.light_basis import Side, light_pairs
from .._paulis.symplectic import PauliGroup, paired
from .._running.keywords import ListOptions, SearchOptions, takes
from .._running.options import Options
from .._symmetry.orbits import is_permutation, read_permutations
from .code import Claim, Claims, read_up_to
from .linear import LinearCode, read_matrices
from .product_factors import LEAST_GUESSED_PRODUCT, deciding_codes, factors_of, possible_sizes
from .quantum import QuantumCode, css_system
from .stabilizer import StabilizerCode


def _read_side(side: Any) -> str:
    if not isinstance(side, str) or side not in ("X", "Z"):
        advice = "; a weight is given as up_to=" * isinstance(side, int)
        raise InputError(f"side is {shown(side)}; use 'X' or 'Z'{advice}")
    return side


def _of_type(A: Stored, side: str) -> Sparse:
    """Operators of one type, as rows of an X part and a Z part."""
    S, n = Sparse.of(A), A.shape[1]
    return Sparse((S.shape[0], 2 * n), S.i, S.j + n * (side == "Z"), S.values)


class CSSCode(QuantumCode[Out]):
    """A quantum code with X checks HX and Z checks HZ, over a finite field.

    An X operator is a vector x with HZ x = 0. It is logical unless it lies in the row space of HX.
    The same holds with X and Z exchanged.

    Args:
        HX: Shape (a, n), with rows that need not be independent. A `LinearCode` gives its checks.
        HZ: Shape (b, n), with HX HZ^T = 0.
        over: A finite field, such as 2 or 3; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        HypothesisError: If two checks do not commute. It names their rows.
        InputError: If the widths differ, or the domain is no finite field.

    Examples:
        >>> H = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
        >>> steane = roth.coding.CSSCode(H, H, over=2)
        >>> steane.n, steane.k, steane.distance().distance
        (7, 1, 3)
    """

    _plain_name = "CSS code"
    _has_sides, _default_by = True, "permutation"

    def __init__(
        self,
        HX: MatrixLike[Out] | LinearCode[Out],
        HZ: MatrixLike[Out] | LinearCode[Out],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        context, checks = read_matrices("CSSCode", over, dtype, True, HX=HX, HZ=HZ)
        n = max(H.shape[1] for H in checks)
        x, z = (context.ring.zeros(0, n) if H.shape == (0, 0) else H for H in checks)
        self._set(context, x, z)
        self._check_parts()

    def _set(
        self, context: Context, x: Stored, z: Stored, name: str | None = None, claims: Claims = None
    ) -> None:
        self._begin(context, name, claims)
        self._x: Stored = compact(x)
        self._z: Stored = compact(z)

    def _stored(self) -> list[Any]:
        return [self._x, self._z, self._name, self._claims]

    def __setstate__(self, state: Any) -> None:
        context, *parts = from_state(state)
        # In place of a name and claims, older pickles have two hints, which a search finds again.
        self._set(context, *parts[: 4 if isinstance(parts[2], str) else 2])

    def _check_parts(self) -> None:
        x, z = self._x, self._z
        finite_field_of(self._context.ring, "CSSCode")
        if x.shape[1] != z.shape[1]:
            raise InputError(
                f"HX has {x.shape[1]} columns and HZ has {z.shape[1]}; they must agree"
            )
        if not (products := (x @ z.T)).is_zero():
            i, j = int(Sparse.of(products).i[0]), int(Sparse.of(products).j[0])
            raise HypothesisError(
                f"row {i} of HX and row {j} of HZ do not commute: their dot product is not 0. "
                "Gauge operators go to SubsystemCode, and other stabilizers to StabilizerCode"
            )

    @property
    def n(self) -> int:
        """The number of physical qudits."""
        return self._x.shape[1]

    @cached_property
    def _spaces(self) -> list[RowSpace]:
        return [row_space(self._x), row_space(self._z)]

    @cached_property
    def _paulis(self) -> PauliGroup:  # type: ignore[override]
        return PauliGroup(Sparse.stacked([_of_type(self._x, "X"), _of_type(self._z, "Z")]))

    @property
    def k(self) -> int:
        """The number of logical qudits: n - rank HX - rank HZ."""
        return self.n - sum(space.rank for space in self._spaces)

    @cached_property
    def HX(self) -> Out:
        """The X checks, as they were given, in a dense matrix of at most 2 GiB."""
        return self._checks_out(self._x, "HX")

    @cached_property
    def HZ(self) -> Out:
        """The Z checks."""
        return self._checks_out(self._z, "HZ")

    def checks(self, sparse: bool = True) -> tuple[Any, Any]:
        """HX and HZ.

        Args:
            sparse: Whether each is a `scipy.sparse.csr_array`, with no dense matrix on the way.

        Returns:
            The two matrices.

        Raises:
            LimitError: If dense arrays are asked for, and one would take over 2 GiB.

        Examples:
            >>> HX, HZ = roth.coding.toric_code(200).checks(sparse=True)
            >>> HX.shape, HX.nnz
            ((40000, 80000), 160000)
        """
        if not sparse:
            return self.HX, self.HZ
        return self._context.any_out(self._x, True), self._context.any_out(self._z, True)

    @cached_property
    def _logicals(self) -> tuple[Dense, Dense]:
        return kernel_modulo(self._z, self._spaces[0]), kernel_modulo(self._x, self._spaces[1])

    @cached_property
    def logicals(self) -> tuple[Out, Out]:
        """LX and LZ, each of shape (k, n), with HZ LX^T = 0, HX LZ^T = 0 and LX LZ^T = I."""
        LX, LZ = paired(*self._logicals)
        return self._context.frozen(LX), self._context.frozen(LZ)

    def light_logicals(self, *, seed: int = 0) -> tuple[Out, Out]:
        """Logical operators that are paired as `logicals` are, and light.

        They come from a random search, so lighter ones may exist.

        Args:
            seed: For its choices.

        Returns:
            LX and LZ.

        Raises:
            LimitError: If a dense basis of the operators would have over 2^31 bits.

        Examples:
            >>> LX, LZ = roth.coding.surface_code(7).light_logicals()
            >>> int(LX.sum()), int(LZ.sum())
            (7, 7)
        """
        pairs = zip(map(self._side, "XZ"), self._logicals[::-1], strict=True)
        sides = [
            Side(problem.generator, tests, lambda word: word, problem.given)
            for problem, tests in pairs
        ]
        LX, LZ = light_pairs(
            sides, paired(*self._logicals), 1, self._symmetries, whole_number(seed, "seed", 0)
        )
        return self._copy_out(LX), self._copy_out(LZ)

    @cached_property
    def _logical_rows(self) -> Dense:
        return self._context.ring.block_diagonal(paired(*self._logicals))

    def _system(self, maps: str) -> System:
        if maps == "clifford":
            return super()._system(maps)
        return css_system(self._x, self._z, maps, self._spaces)

    def _moved(self, move: Map) -> QuantumCode[Out]:
        """It is a `CSSCode` again if the map keeps X and Z apart."""
        A, sides = move.local, (self._x, self._z)
        if A is None or A[:, 1:3].is_zero():
            factors = [A and A[:, :1], A and A[:, 3:]]
        elif A[:, [0, 3]].is_zero():
            sides, factors = sides[::-1], [A[:, 2:3], A[:, 1:2]]
        else:
            return StabilizerCode._of(self._context, move.on_pairs(self._paulis.generators))
        return CSSCode._of(self._context, *map(move.on_plain, sides, factors))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CSSCode):
            return super().__eq__(other)
        if (self._context, self.n) != (other._context, other.n):
            return False
        sides = zip(
            (self._x, self._z), (other._x, other._z), other._spaces, self._spaces, strict=True
        )
        return all(space.rank == own.rank and lies_in(A, B, space) for A, B, space, own in sides)

    __hash__ = QuantumCode.__hash__

    def _takes_onto(self, move: Any, is_exchange: bool) -> bool:
        """Whether an invertible map keeps the two row spaces, or exchanges them."""
        pairs = list(zip((self._x, self._z), self._spaces, strict=True))
        targets = pairs[:: -1 if is_exchange else 1]
        return all(lies_in(move(A), *to) for (A, _), to in zip(pairs, targets, strict=True))

    def _is_kept_by(self, permutation: Array) -> bool:
        return self._takes_onto(lambda A: A.picked_columns(permutation), False)

    def _exchange(self, permutation: Array, negated: Array) -> Sparse:
        ring = self._context.ring
        signs = ring.row([1, ring.negative(1)]).picked_columns((negated != 0).astype(np.intp))
        return matrix_of(permutation, signs)

    def _is_exchanged_by(self, permutation: Array, negated: Array) -> bool:
        """A permutation with signs keeps weights and dot products, so the two sides are alike."""
        if not is_permutation(permutation, self.n) or negated.shape != (self.n,):
            return False
        M = self._exchange(permutation, negated)
        return self._takes_onto(lambda A: A @ M, True)

    @cached_property
    def _factors(self) -> dict[Claim, tuple[Sparse, Sparse] | None]:
        """For the shapes in each claim that it is a product, the two factors if that is so.

        A long code with no such claim is tried with all the shapes that fit.
        """
        shapes: list[Any] = [claim[1:] for claim in self._claims if claim[0] == "factors"]
        if not shapes and self.n >= LEAST_GUESSED_PRODUCT:
            shapes += possible_sizes(self._x, self._z)
        return {sizes: factors_of(self._x, self._z, *sizes) for sizes in shapes}

    def _is_true(self, claim: Claim) -> bool:
        if claim[0] == "exchange":
            return self._is_exchanged_by(*claim[1:])
        if claim[0] == "factors":
            return self._factors[claim[1:]] is not None
        return super()._is_true(claim)

    def _side(self, side: Any) -> Problem:
        if _read_side(side) == "X":
            problem = Problem(self._z, True, self._logicals[1], self._x, self._spaces[::-1])
        else:
            problem = Problem(self._x, True, self._logicals[0], self._z, self._spaces)
        for factors in filter(None, self._factors.values()):
            problem.factors, problem.factor_checks = deciding_codes(*factors, side), factors
        return problem

    def _group(self, problem: Problem, options: Options) -> Automorphisms:
        given = read_permutations(options.automorphisms, self.n)
        return Automorphisms(problem, given, checked=self._symmetries)

    def _job(self, options: Options, side: Any = None) -> DistanceJob:
        sides = [side] if side is not None else "X" if self._known("exchange") else "XZ"
        codes = list(map(self._side, sides))
        if not self.k:
            raise InputError("k is 0: the code has no logical operator, so it has no distance")
        group = self._group(codes[0], options)
        if side is None and len(codes) == 1:
            group.exchange = self._exchange(*self._known("exchange")[0])
        search = Search(codes, [group] * len(codes), options)
        subject = f"CSS {side}" if side else "CSS"
        return DistanceJob(self._context, subject, (self._x, self._z), search)

    @takes(SearchOptions)
    def distance(self, side: str | None = None, **options: Unpack[SearchOptions]) -> Distance[Out]:
        """The least weight of a logical operator.

        Args:
            side: "X" or "Z" for operators of that type, or None for both.
            **options: Those of a search.

        Returns:
            The bounds, and the lightest operator found, with its `side`.

        Raises:
            InputError: If k is 0, or `side` is something else.
            HypothesisError: If one of `automorphisms` does not keep the row spaces of HX and of HZ.

        Examples:
            >>> code = roth.coding.CSSCode([[1, 1, 0], [0, 1, 1]], [], over=2)
            >>> code.distance("X").distance, code.distance("Z").distance
            (1, 3)
        """
        return self._job(Options.read(**options), side).finish()

    def _words_of_type(self, side: Any, up_to: int | None, options: Options) -> Sparse:
        group = self._group(self._side(side), options)
        return words_of(group, up_to if self.k else 0, options).matrix()

    def _weights_of_type(self, side: Any, up_to: int | None, options: Options) -> tuple[int, ...]:
        """Where all are wanted, they are the words of one code less those of the stabilizers."""
        problem = self._side(side)
        if up_to is not None:
            return weights_of(problem, up_to, options, self._group(problem, options))
        assert problem.stabilizers is not None
        whole = weights_of(Problem(problem.given, True), None, options)
        trivial = weights_of(Problem(problem.stabilizers, False), None, options.inside("checks"))
        return tuple(a - b for a, b in zip(whole, trivial, strict=True))

    @takes(ListOptions)
    def low_weight_words(  # type: ignore[override]
        self,
        side: str | None = None,
        up_to: int | None = None,
        *,
        sparse: bool = False,
        **options: Unpack[ListOptions],
    ) -> Any:
        """Every logical operator of one type up to a weight, by default the least.

        Args:
            side: "X" or "Z"; or None for the operators of every type, mixed ones too.
            up_to: The greatest weight.
            sparse: Whether to give a `scipy.sparse.csr_array`.
            **options: Those of a list.

        Returns:
            Shape (count, n), as `roth.coding.low_weight_words` gives them. With no side, each row
            has an X part and a Z part.

        Raises:
            InputError: If `side` is something else.
            LimitError: At the timeout, or once the operators have over 2^26 nonzero symbols.

        Examples:
            >>> roth.coding.toric_code(5).low_weight_words("X").shape
            (10, 50)
        """
        last, chosen = read_up_to(up_to), Options.read(**options)
        found = (
            self._words(last, chosen) if side is None else self._words_of_type(side, last, chosen)
        )
        return self._context.any_out(found, sparse)

    @takes(ListOptions)
    def weight_distribution(  # type: ignore[override]
        self, side: str | None = None, up_to: int | None = None, **options: Unpack[ListOptions]
    ) -> tuple[int, ...]:
        """How many logical operators of one type there are of each weight.

        Args:
            side: "X" or "Z"; or None for the operators of every type, mixed ones too.
            up_to: The greatest weight that is wanted. The code may then be far too large to count.
            **options: Those of a list.

        Returns:
            n + 1 integers, or `up_to` + 1, from weight 0 up.

        Raises:
            InputError: If `side` is something else.
            LimitError: At the timeout; or at once, if there are too many to count.

        Examples:
            >>> roth.coding.color_code(3).weight_distribution("X")
            (0, 0, 0, 7, 0, 0, 0, 1)
        """
        last, chosen = read_up_to(up_to, self.n), Options.read(**options)
        if side is None:
            return self._weights(last, chosen)
        return self._weights_of_type(side, last, chosen)

    def to_paulis(
        self,
        words: MatrixLike[Any] | VectorLike[Any] | Distance[Any] | tuple[Any, Any] | None = None,
        side: str | None = None,
    ) -> list[str]:
        """Pauli strings that stim reads. Those of a long code name only the qubits in use.

        Args:
            words: Shape (count, 2 n), or (count, n) with `side`; one such row; a `Distance`; or a
                pair (LX, LZ). By default the X checks and then the Z checks.
            side: "X" or "Z", the type of the words. Alone, it chooses the checks of that type.

        Returns:
            One string for each.

        Raises:
            InputError: If the field is not GF(2), or the words have another length.

        Examples:
            >>> code = roth.coding.surface_code(2)
            >>> code.to_paulis(), len(code.to_paulis(code.logicals))
            (['XXXX', 'ZIZI', 'IZIZ'], 2)
        """
        if isinstance(words, Distance) and words.side:
            if side not in (None, words.side):
                raise InputError(f"side is {shown(side)}, and that word has the type {words.side}")
            side = words.side
        if side is not None:
            checks = self._x if _read_side(side) == "X" else self._z
            rows = checks if words is None else self._operators(words, self.n)
            return self._strings(_of_type(rows, side))
        pair: Any = words if isinstance(words, tuple) else ()
        if len(pair) == 2 and all(np.ndim(L) == 2 for L in pair):
            return [*self.to_paulis(pair[0], "X"), *self.to_paulis(pair[1], "Z")]
        return super().to_paulis(words)
