"""Stabilizer codes and subsystem codes, over any finite field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Generic

import numpy as np

from ..._api.arrays import exact_array, sparse_numbers
from ..._api.context import Context, naming
from ..._api.domains import Domain
from ..._api.pickling import State, from_state, to_state
from ..._api.sparse_arguments import is_sparse
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._arithmetic.scalars import Array, whole_number
from ..._errors import HypothesisError, InputError
from ..._kernels.calls.handle import Handle
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored
from .._distance.reductions.pauli_problems import codes_to_search
from .._distance.report import Distance, DistanceJob
from .._distance.search import Search
from .._paulis.strings import MOST_QUBITS, is_numbered, read_paulis, strings_in
from .._paulis.symplectic import PauliGroup, first_clash, symplectic_basis
from .._running.options import Client, Folder, Goal, Options
from .._symmetry.orbits import read_permutations


def separated(A: Stored) -> Stored:
    """From columns x0, z0, x1, z1, ..."""
    return A.picked_columns(np.arange(A.shape[1]).reshape(-1, 2).T.ravel())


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


class _PauliCode(Generic[Out]):
    def _set(self, context: Context, generators: Stored) -> None:
        self._context, self._paulis = context, PauliGroup(generators)

    @property
    def domain(self) -> Domain:
        """The field."""
        return self._context.domain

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
        return self._context.frozen(self._paulis.centre.generators.dense())

    @cached_property
    def logicals(self) -> Out:
        """Shape (2 k, 2 n). They commute with every generator, and with each other, except that
        rows i and k + i have the symplectic product 1."""
        return self._context.frozen(symplectic_basis(self._paulis.logicals))

    def _job(self, subject: str, automorphisms: Any, options: Options) -> DistanceJob:
        paulis = self._paulis
        if not self.k and not paulis.centre.space.rank:
            raise InputError("the code has no logical operator and no stabilizer, so no distance")
        permutations = read_permutations(automorphisms, self.n)
        codes, groups, spelled = codes_to_search(paulis, subject == "gauge, bare", permutations)
        search = Search(codes, groups, options)
        return DistanceJob(self._context, subject, (paulis.generators,), search, spelled)

    def __getstate__(self) -> State:
        return to_state(self._context, (self._paulis.generators,))

    def __setstate__(self, state: State) -> None:
        self._set(*from_state(state))


class StabilizerCode(_PauliCode[Out]):
    """A quantum code, from generators that commute.

    Args:
        S: Shape (m, 2 n), with rows (X part, Z part) that need not be independent. Or Pauli
            strings such as "-XZ_Y" and "X1*Z5", as text or from stim.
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

    def __init__(
        self,
        S: MatrixLike[Out] | str | Sequence[Any],
        *,
        n: int | None = None,
        interleaved: bool = False,
        one_based: bool | None = None,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._set(*_read("S", S, n, interleaved, one_based, over, dtype))
        if self._paulis.centre is self._paulis:
            return
        generators = self._paulis.generators
        i, j = first_clash(generators) or (0, 0)
        message = f"generators {i} and {j} do not commute; gauge operators go to SubsystemCode"
        message += " (--gauge)"
        if not interleaved and strings_in(S) is None and not first_clash(separated(generators)):
            message += ". They all do if the columns are x0, z0, x1, z1, ...: give interleaved=True"
        raise HypothesisError(message)

    def distance(
        self,
        *,
        automorphisms: MatrixLike | VectorLike | None = None,
        goal: Goal = "exact",
        at_least: int | None = None,
        timeout: float | None = None,
        seed: int = 0,
        progress: bool = False,
        checkpoint: Folder | None = None,
        checkpoint_every: float = 60,
        client: Client | None = None,
    ) -> Distance[Out]:
        """The fewest qudits that a logical operator acts on. For k = 0, that a stabilizer does.

        Args:
            automorphisms: Permutations of the qudits that keep the code, of shape (count, n) or
                (n,). They are checked.
            goal: "exact"; "upper", to spend the time on light words, until `timeout` or
                `at_least` stops it; or "decide", to stop once `at_least` is proved or refuted.
            at_least: Stop at the first word that is lighter than this.
            timeout: Stop after about so many seconds, with the bounds proved by then.
            seed: For the random choices, which decide the time and which word is found.
            progress: Whether to show the bounds and the time left, on standard error.
            checkpoint: A folder. The search keeps its state there, and goes on from it.
            checkpoint_every: The seconds between two saves.
            client: A Dask client, whose workers do the search.

        Returns:
            The bounds, and the lightest operator found, with 2 n entries.

        Raises:
            InputError: If the goal lacks what it needs.
            HypothesisError: If one of `automorphisms` does not keep the code.

        Examples:
            >>> roth.coding.StabilizerCode(["XXXX", "ZZZZ", "XXII", "ZZII"]).distance()
            <Distance over GF(2): length 4, d = 2>
        """
        options = Options.read(goal, at_least, timeout, seed, checkpoint, checkpoint_every, client)
        return self._job("stabilizers", automorphisms, options).finish(progress)

    def __repr__(self) -> str:
        return f"<StabilizerCode over {self.domain!r}: [[{self.n}, {self.k}]]>"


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

    def __init__(
        self,
        gauge: MatrixLike[Out] | str | Sequence[Any],
        *,
        n: int | None = None,
        interleaved: bool = False,
        one_based: bool | None = None,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._set(*_read("gauge", gauge, n, interleaved, one_based, over, dtype))

    @property
    def r(self) -> int:
        """The number of gauge qudits."""
        return self.n - self.k - self._paulis.centre.space.rank

    @cached_property
    def gauge(self) -> Out:
        """The generators, as rows of an X part and a Z part."""
        return self._context.frozen(self._paulis.generators.dense())

    def distance(
        self,
        bare: bool = False,
        *,
        automorphisms: MatrixLike | VectorLike | None = None,
        goal: Goal = "exact",
        at_least: int | None = None,
        timeout: float | None = None,
        seed: int = 0,
        progress: bool = False,
        checkpoint: Folder | None = None,
        checkpoint_every: float = 60,
        client: Client | None = None,
    ) -> Distance[Out]:
        """The dressed distance: the least weight of an operator outside the gauge group that
        commutes with the stabilizers. For k = 0, that of a stabilizer.

        Args:
            bare: Whether it must commute with all the gauge operators too.
            automorphisms: Permutations of the qudits that keep the code, of shape (count, n) or
                (n,). They are checked.
            goal: "exact"; "upper", to spend the time on light words, until `timeout` or
                `at_least` stops it; or "decide", to stop once `at_least` is proved or refuted.
            at_least: Stop at the first word that is lighter than this.
            timeout: Stop after about so many seconds, with the bounds proved by then.
            seed: For the random choices, which decide the time and which word is found.
            progress: Whether to show the bounds and the time left, on standard error.
            checkpoint: A folder. The search keeps its state there, and goes on from it.
            checkpoint_every: The seconds between two saves.
            client: A Dask client, whose workers do the search.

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
        options = Options.read(goal, at_least, timeout, seed, checkpoint, checkpoint_every, client)
        subject = "gauge, bare" if bare else "gauge"
        return self._job(subject, automorphisms, options).finish(progress)

    @property
    def _gauge_text(self) -> str:
        return f"{self.r} gauge qudit{'s' * (self.r != 1)}"

    def __repr__(self) -> str:
        return f"<SubsystemCode over {self.domain!r}: [[{self.n}, {self.k}]], {self._gauge_text}>"
