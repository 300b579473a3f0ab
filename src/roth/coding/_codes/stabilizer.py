"""Stabilizer codes and subsystem codes, over any finite field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np

from ..._api.arrays import exact_array, sparse_numbers
from ..._api.context import Context, naming
from ..._api.extension import coordinates, field_of_degree
from ..._api.sparse_arguments import is_sparse
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out
from ..._arithmetic.scalars import Array, whole_number
from ..._errors import HypothesisError, InputError, InputTypeError
from ..._kernels.calls.handle import Handle
from ..._linalg.sparse.row_spaces import row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored
from .._distance.problem import Problem
from .._distance.reductions.pauli_problems import codes_to_search, is_css
from .._distance.report import Distance, DistanceJob
from .._distance.search import Search
from .._equivalence.maps import Map
from .._paulis.light_basis import Side, light_pairs
from .._paulis.strings import MOST_QUBITS, is_numbered, read_paulis, strings_in
from .._paulis.symplectic import (
    PauliGroup,
    first_clash,
    halves,
    paired,
    separated,
    symplectic_basis,
    twisted,
)
from .._running.keywords import ListOptions, SearchOptions, takes
from .._running.options import Options
from .code import Claims, Code, context_of, read_up_to
from .linear import LinearCode, check_matrix_or_code, read_code
from .quantum import QuantumCode


def check_not_letters(numbers: Array | Sparse, name: str) -> None:
    """For a matrix over GF(2), where stim's 2 for Y would be reduced to 0."""
    values = numbers.values if isinstance(numbers, Sparse) else numbers
    if values.dtype.kind in "iu" and values.min(initial=0) == 0 and values.max(initial=0) in (2, 3):
        raise InputError(
            f"{name} has entries from 0 to 3, which may stand for I, X, Y and Z as in stim; give "
            "Pauli strings, or an X part and a Z part of zeros and ones"
        )


def _read(
    name: str, value: Any, n: Any, interleaved: bool, one_based: Any, over: Any, dtype: Any
) -> tuple[Context, Stored]:
    n = None if n is None else whole_number(n, "n", 1, MOST_QUBITS)
    strings = strings_in(value)
    if one_based and not any(map(is_numbered, strings or ())):
        raise InputError(f"one_based is for strings such as X1*Z5, and {name} has none")
    if strings is not None:
        context = Context(2 if over is None else over, dtype)
        if context.ring.order != 2 or interleaved:
            raise InputError(
                "Pauli strings are over GF(2), and not interleaved; else give a matrix"
            )
        value = read_paulis(strings, n, [f"{name}[{i}]" for i in range(len(strings))], one_based)
    else:
        check_matrix_or_code(value, name, "a quantum code, its matrix, or Pauli strings")
        context = Context(over, dtype, **{name: value})
        if context.ring.order == 2 and not isinstance(value, Handle):
            with naming(name):
                value = sparse_numbers(value) if is_sparse(value) else exact_array(value)
            check_not_letters(value, name)
    finite_field_of(context.ring, "a quantum code")
    A = context.any_matrix(value, name)
    A = context.ring.zeros(0, 2 * n) if n and A.shape == (0, 0) else A
    if A.shape[1] % 2 or not A.shape[1] or (n and A.shape[1] != 2 * n):
        wanted = f"{2 * n}, as n is {n}" if n else "2 n"
        raise InputError(f"{name} has {A.shape[1]} columns; an X part and a Z part take {wanted}")
    return context, separated(A) if interleaved else A


def _light_by_types(paulis: PauliGroup, symmetries: list[Array], seed: int) -> Dense:
    """For a group that splits into X and Z operators, the lightest ones are of one type."""
    tests = [row_space(L).basis for L in halves(paulis.logicals)]
    codes = [Problem(H, True) for H in halves(paulis.generators)]
    sides = [Side(codes[i].generator, tests[i], lambda word: word, codes[i].given) for i in (1, 0)]
    return paulis.field.block_diagonal(light_pairs(sides, paired(*tests), 1, symmetries, seed))


class _PauliCode(QuantumCode[Out]):
    def _set(
        self, context: Context, generators: Stored, name: str | None = None, claims: Claims = None
    ) -> None:
        self._begin(context, name, claims)
        self._paulis = PauliGroup(generators)

    def _stored(self) -> list[Any]:
        return [self._paulis.generators, self._name, self._claims]

    def _moved(self, move: Map) -> Self:
        return self._of(self._context, move.on_pairs(self._paulis.generators))

    def _take(self, name: str, value: Any, *reading: Any) -> None:
        """Reads the arguments of a constructor, of which the first may be a quantum code."""
        if isinstance(value, LinearCode):
            raise InputTypeError(
                f"{name} is a classical code; make a quantum one of it with CSSCode(C, C) or "
                "StabilizerCode.from_hermitian(C)"
            )
        if not isinstance(value, QuantumCode):
            return self._set(*_read(name, value, *reading))
        n, interleaved, one_based, over, dtype = reading
        if n not in (None, value.n) or interleaved or one_based:
            raise InputError(f"{name} is a code already; leave out n, interleaved and one_based")
        context = context_of(over, dtype, **{name: value})
        return self._set(context, value._paulis.generators, value._name, value._symmetry_claims)

    def _check_parts(self) -> None:
        if (width := self._paulis.generators.shape[1]) % 2:
            raise InputError(f"it has {width} columns; an X part and a Z part take 2 n")

    @property
    def n(self) -> int:
        """The number of physical qudits."""
        return self._paulis.n

    @property
    def k(self) -> int:
        """The number of logical qudits."""
        return self._paulis.k

    @cached_property
    def stabilizers(self) -> Out:
        """Rows of 2 n entries: the generators if they commute, and else a basis of the centre."""
        return self._checks_out(self._paulis.centre.generators, "the matrix of stabilizers")

    def checks(self, sparse: bool = True) -> Any:
        """The rows of `stabilizers`.

        Args:
            sparse: Whether to give a `scipy.sparse.csr_array`, with no dense matrix on the way.

        Returns:
            Shape (m, 2 n).

        Raises:
            LimitError: If a dense array is asked for, and would take over 2 GiB.

        Examples:
            >>> roth.coding.StabilizerCode(["XXXX", "ZZZZ"]).checks().nnz
            8
        """
        A = self._paulis.centre.generators
        return self._context.any_out(A, True) if sparse else self.stabilizers

    @cached_property
    def logicals(self) -> Out:
        """Shape (2 k, 2 n). They commute with every generator, and with each other, except that
        rows i and k + i have the symplectic product 1."""
        return self._context.frozen(self._logical_rows[:, :])

    @cached_property
    def _logical_rows(self) -> Dense:
        return symplectic_basis(self._paulis.logicals)

    def light_logicals(self, *, seed: int = 0) -> Out:
        """Logical operators that are paired as `logicals` are, and act on few qudits.

        They come from a random search, so lighter ones may exist.

        Args:
            seed: For its choices.

        Returns:
            Shape (2 k, 2 n).

        Raises:
            LimitError: If a dense basis of the operators would have over 2^31 bits.

        Examples:
            >>> code = roth.coding.StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"])
            >>> [5 - text.count("I") for text in code.to_paulis(code.light_logicals())]
            [3, 3]
        """
        paulis, seed = self._paulis, whole_number(seed, "seed", 0)
        if is_css(paulis):
            return self._context.out(_light_by_types(paulis, self._symmetries, seed))
        code, tests = Problem(twisted(paulis.generators), True), twisted(paulis.logicals).dense()
        side = Side(code.generator, tests, lambda word: twisted(word).dense(), code.given)
        L = self._logical_rows
        pair = light_pairs([side], (L[: self.k, :], L[self.k :, :]), 2, self._symmetries, seed)
        return self._context.out(paulis.field.vstack(pair))

    def _search(self, subject: str, options: Options) -> DistanceJob:
        paulis, permutations = self._paulis, self._permutations(options)
        if not self.k and not paulis.centre.space.rank:
            raise InputError("the code has no logical operator and no stabilizer, so no distance")
        codes, groups, back, framed = codes_to_search(
            paulis, subject == "gauge, bare", permutations
        )
        search = Search(codes, groups, options)
        return DistanceJob(self._context, subject, (paulis.generators,), search, back, framed)


class StabilizerCode(_PauliCode[Out]):
    """A quantum code, from generators that commute.

    Args:
        S: Shape (m, 2 n), with rows (X part, Z part) that need not be independent. Or Pauli
            strings such as "-XZ_Y" and "X1*Z5", as text or from stim. Or a `CSSCode`.
        n: The number of qudits, where sparse strings do not reach the last.
        interleaved: Whether the columns are x0, z0, x1, z1, ..., as in QDistRnd.
        one_based: Whether the qubits in "X1*Z5" count from 1. Needed if none is 0.
        over: A finite field, such as 2 or 3; not needed for strings, or if S carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        HypothesisError: If two generators do not commute, or their signs allow no state.
        InputError: If the width is odd, a string cannot be read, or the domain is no finite field.

    Examples:
        >>> code = roth.coding.StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"])
        >>> code.n, code.k, code.distance().distance
        (5, 1, 3)
    """

    _plain_name = "stabilizer code"

    def __init__(
        self,
        S: MatrixLike[Out] | str | Sequence[Any] | Code[Out],
        *,
        n: int | None = None,
        interleaved: bool = False,
        one_based: bool | None = None,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._take("S", S, n, interleaved, one_based, over, dtype)
        self._check_parts(may_be_interleaved=not interleaved and strings_in(S) is None)

    @classmethod
    def from_hermitian(
        cls,
        code: LinearCode[Any] | MatrixLike[Any],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> StabilizerCode[Any]:
        """The code over GF(q) whose stabilizers are the words of a linear code over GF(q^2).

        The symbol x + w z is the operator with X part x and Z part z, where w generates GF(q^2).
        This is the construction of Calderbank, Rains, Shor and Sloane, "Quantum error correction
        via codes over GF(4)".

        Args:
            code: An [n, r] code that lies in its Hermitian dual, or a generator matrix of one, of
                shape (r, n). For a code that contains its Hermitian dual, that dual is taken.
            over: The field GF(q^2) of a matrix that does not carry it.
            dtype: The type of the entries out. By default int64, or object where that is too small.

        Returns:
            An [[n, n - 2 r]] code.

        Raises:
            HypothesisError: If neither the code nor its Hermitian dual lies in the other.
            InputError: If the order of the field is no square.

        Examples:
            >>> roth.coding.StabilizerCode.from_hermitian(roth.coding.hamming(2, over=4)).distance()
            <Distance over GF(2): length 5, d = 3>
        """
        given = read_code("from_hermitian", code, None, over, name="code")
        larger, pair = given._context.ring, (given, given.dual(hermitian=True))
        inner, outer = sorted(pair, key=lambda one: one.k)
        if not inner <= outer:
            raise HypothesisError(
                "the code neither lies in its Hermitian dual nor contains it, so its words are "
                "operators that do not commute"
            )
        context = Context(field_of_degree(larger.characteristic, larger.degree // 2), dtype)
        G = inner._basis(False).dense()
        parts = coordinates(context.ring, larger.vstack([G, G.scaled(larger.characteristic)]))
        generators = context.ring.matrix(np.hstack([parts[..., 0], parts[..., 1]]))
        return cls._of(context, generators, "", given._symmetry_claims)

    def _check_parts(self, may_be_interleaved: bool = False) -> None:
        super()._check_parts()
        if self._paulis.centre is self._paulis:
            return
        generators = self._paulis.generators
        i, j = first_clash(generators) or (0, 0)
        message = f"generators {i} and {j} do not commute; gauge operators go to SubsystemCode"
        message += " (--gauge)"
        if may_be_interleaved and not first_clash(separated(generators)):
            message += ". They all do if the columns are x0, z0, x1, z1, ...: give interleaved=True"
        raise HypothesisError(message)

    def _job(self, options: Options) -> DistanceJob:
        return self._search("stabilizers", options)


class SubsystemCode(_PauliCode[Out]):
    """A quantum code with gauge qudits, from generators that need not commute.

    Args:
        gauge: Shape (m, 2 n), or Pauli strings, as for `StabilizerCode`. They generate the gauge
            group, whose centre is the stabilizers.
        n: The number of qudits, where sparse strings do not reach the last.
        interleaved: Whether the columns are x0, z0, x1, z1, ..., as in QDistRnd.
        one_based: Whether the qubits in "X1*Z5" count from 1. Needed if none is 0.
        over: A finite field, such as 2 or 3; not needed for strings, or if `gauge` carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        HypothesisError: If the signs of the strings allow no state.
        InputError: If the width is odd, a string cannot be read, or the domain is no finite field.

    Examples:
        >>> roth.coding.SubsystemCode(["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"])
        <SubsystemCode over GF(2): [[4, 1]], 1 gauge qudit>
    """

    _plain_name = "subsystem code"

    def __init__(
        self,
        gauge: MatrixLike[Out] | str | Sequence[Any] | Code[Out],
        *,
        n: int | None = None,
        interleaved: bool = False,
        one_based: bool | None = None,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._take("gauge", gauge, n, interleaved, one_based, over, dtype)

    @property
    def r(self) -> int:
        """The number of gauge qudits."""
        return self.n - self.k - self._paulis.centre.space.rank

    @cached_property
    def gauge(self) -> Out:
        """The generators, as rows of an X part and a Z part."""
        self._check_dense(self._paulis.generators.shape, "the gauge matrix", "to_paulis()")
        return self._context.frozen(self._paulis.generators.dense())

    def _job(self, options: Options, is_bare: bool = False) -> DistanceJob:
        return self._search("gauge, bare" if is_bare else "gauge", options)

    @takes(SearchOptions)
    def distance(self, bare: bool = False, **options: Unpack[SearchOptions]) -> Distance[Out]:
        """The dressed distance: the least weight of an operator outside the gauge group that
        commutes with the stabilizers. For k = 0, that of a stabilizer.

        Args:
            bare: Whether it must commute with all the gauge operators too.
            **options: Those of a search.

        Returns:
            The bounds, and the lightest operator found, with 2 n entries.

        Raises:
            InputError: If there is neither a logical operator nor a stabilizer.
            HypothesisError: If one of `automorphisms` does not keep the code.

        Examples:
            >>> code = roth.coding.SubsystemCode(["XXI", "IXX", "ZZZ", "ZII"])
            >>> code.k, code.r, code.distance().distance
            (0, 1, 2)
        """
        return self._job(Options.read(**options), bare).finish()

    @takes(ListOptions)
    def low_weight_words(
        self,
        up_to: int | None = None,
        *,
        bare: bool = False,
        sparse: bool = False,
        **options: Unpack[ListOptions],
    ) -> Any:
        """Every dressed logical operator up to a weight, by default the least.

        Args:
            up_to: The greatest number of qudits.
            bare: Whether they must commute with all the gauge operators too.
            sparse: Whether to give a `scipy.sparse.csr_array`.
            **options: Those of a list.

        Returns:
            Shape (count, 2 n), with a row for each set of multiples, and the lightest first.

        Raises:
            LimitError: At the timeout, or once the operators have over 2^26 nonzero symbols.

        Examples:
            >>> code = roth.coding.SubsystemCode(["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"])
            >>> code.to_paulis(code.low_weight_words(bare=True))
            ['XIXI', 'IXIX', 'ZZII', 'IIZZ']
        """
        found = self._words(read_up_to(up_to), Options.read(**options), bare)
        return self._context.any_out(found, sparse)

    @takes(ListOptions)
    def weight_distribution(
        self, up_to: int | None = None, *, bare: bool = False, **options: Unpack[ListOptions]
    ) -> tuple[int, ...]:
        """How many dressed logical operators act on each number of qudits.

        Args:
            up_to: The greatest weight that is wanted.
            bare: Whether they must commute with all the gauge operators too.
            **options: Those of a list.

        Returns:
            n + 1 integers, or `up_to` + 1, from weight 0 up.

        Raises:
            LimitError: At the timeout; or at once, if there are too many to count.

        Examples:
            >>> code = roth.coding.SubsystemCode(["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"])
            >>> code.weight_distribution(bare=True)
            (0, 0, 4, 4, 4)
        """
        return self._weights(read_up_to(up_to, self.n), Options.read(**options), bare)

    @property
    def _gauge_text(self) -> str:
        return f"{self.r} gauge qudit{'s' * (self.r != 1)}"

    def _summary(self) -> str:
        return f"{self._parameters}, {self._gauge_text}"

    def __str__(self) -> str:
        return f"{super().__str__()}, with {self._gauge_text}"
