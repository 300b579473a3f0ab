"""Calderbank-Shor-Steane codes: two classical codes whose checks are orthogonal."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Generic

import numpy as np

from ..._api.context import Context
from ..._api.domains import Domain
from ..._api.pickling import State, from_state, to_state
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._arithmetic.scalars import shown
from ..._errors import HypothesisError, InputError
from ..._linalg.sparse.row_spaces import RowSpace, kernel_modulo, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored, compact
from .._distance.automorphisms import Automorphisms
from .._distance.problem import Problem
from .._distance.report import Distance, DistanceJob
from .._distance.search import Search
from .._running.options import Client, Folder, Goal, Options, Resources
from .._symmetry.orbits import read_permutations
from .codewords import read_up_to, words_of


class CSSCode(Generic[Out]):
    """A quantum code with X checks HX and Z checks HZ, over a finite field.

    An X operator is a vector x with HZ x = 0. It is logical unless it lies in the row space of HX.
    The same holds with X and Z exchanged.

    Args:
        HX: Shape (a, n). The rows of both matrices need not be independent.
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

    def __init__(
        self,
        HX: MatrixLike[Out],
        HZ: MatrixLike[Out],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        context = Context(over, dtype, HX=HX, HZ=HZ)
        finite_field_of(context.ring, "CSSCode")
        x, z = compact(context.any_matrix(HX, "HX")), compact(context.any_matrix(HZ, "HZ"))
        n = max(x.shape[1], z.shape[1])
        x, z = (context.ring.zeros(0, n) if H.shape == (0, 0) else H for H in (x, z))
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
        self._set(context, x, z, 1, False)

    def _set(self, context: Context, x: Stored, z: Stored, orbit: int, is_balanced: bool) -> None:
        self._context, self._x, self._z = context, compact(x), compact(z)
        self._orbit = orbit  # runs of so many positions are orbits
        self._is_balanced = is_balanced  # whether the two distances are known to be equal

    @property
    def domain(self) -> Domain:
        """The field."""
        return self._context.domain

    @property
    def n(self) -> int:
        """The number of physical qubits."""
        return self._x.shape[1]

    @cached_property
    def _spaces(self) -> list[RowSpace]:
        return [row_space(self._x), row_space(self._z)]

    @cached_property
    def k(self) -> int:
        """The number of logical qubits: n - rank HX - rank HZ."""
        return self.n - sum(space.rank for space in self._spaces)

    @cached_property
    def HX(self) -> Out:
        """The X checks, as they were given."""
        return self._context.frozen(self._x.dense())

    @cached_property
    def HZ(self) -> Out:
        """The Z checks."""
        return self._context.frozen(self._z.dense())

    @cached_property
    def _logicals(self) -> tuple[Dense, Dense]:
        return kernel_modulo(self._z, self._spaces[0]), kernel_modulo(self._x, self._spaces[1])

    @cached_property
    def logicals(self) -> tuple[Out, Out]:
        """LX and LZ, each of shape (k, n), with HZ LX^T = 0, HX LZ^T = 0 and LX LZ^T = I."""
        LX, LZ = self._logicals
        return self._context.frozen(LX), self._context.frozen((LZ @ LX.T).solve_consistent(LZ))

    def _side(self, side: Any) -> Problem:
        if not isinstance(side, str) or side not in ("X", "Z"):
            raise InputError(f"side is {shown(side)}; use 'X' or 'Z'")
        if side == "X":
            return Problem(self._z, True, self._logicals[1], self._x, self._spaces[::-1])
        return Problem(self._x, True, self._logicals[0], self._z, self._spaces)

    def _job(self, side: Any, automorphisms: Any, options: Options) -> DistanceJob:
        sides = [side] if side is not None else "X" if self._is_balanced else "XZ"
        codes = list(map(self._side, sides))
        if not self.k:
            raise InputError("k is 0: the code has no logical operator, so it has no distance")
        known = np.arange(self.n) // self._orbit * self._orbit
        group = Automorphisms(codes[0], read_permutations(automorphisms, self.n), known)
        subject, search = (
            f"CSS {side}" if side else "CSS",
            Search(codes, [group] * len(codes), options),
        )
        return DistanceJob(self._context, subject, (self._x, self._z), search)

    def distance(
        self,
        side: str | None = None,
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
        """The least weight of a logical operator.

        Args:
            side: "X" or "Z" for operators of that type, or None for both.
            automorphisms: Permutations that keep the row spaces of HX and of HZ, of shape
                (count, n) or (n,). They are checked.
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
            The bounds, and the lightest operator found, with its `side`.

        Raises:
            InputError: If k is 0, or `side` is something else.
            HypothesisError: If one of `automorphisms` does not keep the code.

        Examples:
            >>> code = roth.coding.CSSCode([[1, 1, 0], [0, 1, 1]], [], over=2)
            >>> code.distance("X").distance, code.distance("Z").distance
            (1, 3)
        """
        options = Options.read(goal, at_least, timeout, seed, checkpoint, checkpoint_every, client)
        return self._job(side, automorphisms, options).finish(progress)

    def low_weight_words(
        self,
        side: str,
        up_to: int | None = None,
        *,
        sparse: bool = False,
        progress: bool = False,
        checkpoint: Folder | None = None,
        checkpoint_every: float = 60,
        client: Client | None = None,
    ) -> Any:
        """Every logical operator of one type up to a weight, by default the least.

        Args:
            side: "X" or "Z".
            up_to: The greatest weight.
            sparse: Whether to give a `scipy.sparse.csr_array`.
            progress: Whether to show the time left, on standard error.
            checkpoint: A folder. The search keeps its state there, and goes on from it.
            checkpoint_every: The seconds between two saves.
            client: A Dask client, whose workers do the search.

        Returns:
            Shape (count, n), as `roth.coding.low_weight_words` gives them.

        Raises:
            InputError: If `side` is something else.
            LimitError: Once the operators have over 2^26 nonzero symbols.

        Examples:
            >>> toric = roth.coding.bivariate_bicycle("1 + x", "1 + y", (5, 5))
            >>> toric.low_weight_words("X").shape
            (10, 50)
        """
        code, last = self._side(side), read_up_to(up_to)
        resources = Resources.read(checkpoint, checkpoint_every, client)
        words = words_of(Automorphisms(code), last if self.k else 0, resources, progress)
        return self._context.any_out(words.matrix(), sparse)

    def __repr__(self) -> str:
        return f"<CSSCode over {self.domain!r}: [[{self.n}, {self.k}]]>"

    def __getstate__(self) -> State:
        return to_state(self._context, (self._x, self._z, self._orbit, self._is_balanced))

    def __setstate__(self, state: State) -> None:
        self._set(*from_state(state))


def built_code(
    context: Context, x: Stored, z: Stored, orbit: int = 1, is_balanced: bool = False
) -> CSSCode[Any]:
    """From checks that commute by their construction."""
    code = CSSCode.__new__(CSSCode)
    code._set(context, x, z, orbit, is_balanced)
    return code
