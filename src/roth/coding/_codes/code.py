"""What every code has, classical or quantum."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import FrozenInstanceError
from functools import cached_property
from typing import Any, Generic, Self, TypeAlias, Unpack

import numpy as np

from ..._api.carried import carries_domain
from ..._api.context import Context
from ..._api.display import latex_text
from ..._api.pickling import State, from_state, to_state
from ..._api.result import Result
from ..._api.types import Out
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._errors import InputTypeError, LimitError
from ..._linalg.sparse.row_spaces import DenseRowSpace
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, Stored
from .._distance.report import Distance, DistanceJob
from .._equivalence.code_systems import System
from .._equivalence.isometry import AutomorphismGroup, Isometry, checked_isometry, group_of
from .._equivalence.maps import Map
from .._equivalence.symmetries import By, Symmetries, effort_for, read_by
from .._running.keywords import ListOptions, SearchOptions, TimeOptions, takes
from .._running.options import Options
from .._symmetry.orbits import is_permutation

# Something that a construction knows about its code: a kind, and plain data. It may come from a
# file, so it is checked before it is used. docs/formats.md says what each kind means.
Claim: TypeAlias = tuple[Any, ...]
Claims: TypeAlias = Sequence[Claim] | None
MOST_LENGTH = 2**24
MOST_BYTES = 2**31  # of a dense array that a code hands out
MOST_HASHED = 2**24  # entries of a basis that goes into a hash


def check_length(n: int) -> None:
    if n > MOST_LENGTH:
        raise LimitError(f"a code of length {n:,} is past the limit of 2^24")


def context_of(over: Any, dtype: Any, **arguments: Any) -> Context:
    """The context of a call. A code among the arguments lends it the type of its arrays."""
    for value in arguments.values() if over is None else ():
        if isinstance(value, Code):
            own = value._context
            return Context(own.galois, own.dtype if dtype is None else dtype, **arguments)
    return Context(over, dtype, **arguments)


def binary_by_default(over: Any, dtype: Any, **arguments: Any) -> Context:
    is_unknown = over is None and not any(map(carries_domain, arguments.values()))
    return context_of(2 if is_unknown else over, dtype, **arguments)


def read_up_to(up_to: Any, n: int | None = None) -> int | None:
    """With the length n, it is for a count, which has an entry for each weight."""
    most = None if n is None else max(n, 2**20)
    return None if up_to is None else whole_number(up_to, "up_to", 0, most)


def digest_of(rows: Stored) -> int:
    """A hash of the row space."""
    entries = DenseRowSpace(rows.dense()).basis.entries()
    return hash(tuple(entries.flat) if entries.dtype == object else entries.tobytes())


class Code(Result, Generic[Out]):
    """A classical or a quantum code over a finite field.

    Two codes are equal when they are the same spaces, in whatever bases. A code can be hashed,
    pickled and saved. It remembers what its construction knows, such as its symmetries, and checks
    that before a search uses it. `verify()` checks all of it.
    """

    _name: str
    _claims: tuple[Claim, ...]
    _plain_name: str  # of a code of this class that has no name
    _width: int  # the coordinates of a position, or 0 where there are no equivalences
    _default_by: str  # the maps under which codes of this class are equivalent

    @abstractmethod
    def _set(self, *parts: Any, **named: Any) -> None:
        """Takes the context, and the parts that `_stored` gives."""

    def _begin(self, context: Context, name: str | None, claims: Claims) -> None:
        vars(self).update(_context=context, _name=name or "", _claims=tuple(claims or ()))

    @classmethod
    def _of(cls, context: Context, *parts: Any) -> Self:
        """Makes a code of parts that are right by their construction."""
        code = cls.__new__(cls)
        code._set(context, *parts)
        return code

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        (code := cls._of(context, *parts))._check_parts()
        return code

    def _in_context(self, context: Context) -> Self:
        """The same code, with another type of arrays. It keeps the work that is done."""
        own = self._context
        if context.galois is own.galois and context.dtype is own.dtype:
            return self
        code = object.__new__(type(self))
        kept = {name: value for name, value in vars(self).items() if name.startswith("_")}
        vars(code).update(kept, _context=context)
        return code

    @abstractmethod
    def _check_parts(self) -> None:
        """Raises an error if its matrices make no code."""

    @property
    @abstractmethod
    def n(self) -> int:
        """The length: the number of positions, or of physical qudits."""

    @property
    @abstractmethod
    def k(self) -> int:
        """The dimension, or the number of logical qudits."""

    @abstractmethod
    def _is_kept_by(self, permutation: Array) -> bool: ...

    def _is_true(self, claim: Claim) -> bool:
        kind, permutation, *_ = claim
        is_plain = kind == "automorphism" and is_permutation(permutation, self.n)
        return is_plain and self._is_kept_by(permutation)

    @cached_property
    def _true_claims(self) -> list[Claim]:
        return list(filter(self._is_true, self._claims))

    def _known(self, kind: str) -> list[Claim]:
        """The data of the true claims of one kind."""
        return [claim[1:] for claim in self._true_claims if claim[0] == kind]

    @property
    def _symmetries(self) -> list[Array]:
        return [permutation for (permutation,) in self._known("automorphism")]

    @property
    def _symmetry_claims(self) -> list[Claim]:
        """For a code that is made of this one, and has the same automorphisms."""
        return [claim for claim in self._claims if claim[0] == "automorphism"]

    def _holds(self) -> bool:
        self._check_parts()
        return len(self._true_claims) == len(self._claims)

    @abstractmethod
    def _job(self, options: Options) -> DistanceJob: ...

    @abstractmethod
    def _words(self, up_to: int | None, options: Options) -> Sparse: ...

    @abstractmethod
    def _weights(self, up_to: int | None, options: Options) -> tuple[int, ...]: ...

    def _distance(self, options: Options) -> Distance[Out]:
        return self._job(options).finish()

    @takes(SearchOptions)
    def distance(self, **options: Unpack[SearchOptions]) -> Distance[Out]:
        """The minimum distance, with a lightest word.

        For a quantum code that is the fewest qudits that a logical operator acts on. For a
        stabilizer code with k = 0, it is the fewest that a stabilizer acts on.

        Args:
            **options: Those of a search.

        Returns:
            The bounds and the word. Its `distance` is None if the search stopped early.

        Raises:
            InputError: If the code has no word that counts, or the goal lacks what it needs.
            HypothesisError: If one of `automorphisms` does not keep the code.

        Examples:
            >>> roth.coding.golay(24).distance()
            <Distance over GF(2): length 24, d = 8>
        """
        return self._distance(Options.read(**options))

    @takes(ListOptions)
    def low_weight_words(
        self, up_to: int | None = None, *, sparse: bool = False, **options: Unpack[ListOptions]
    ) -> Any:
        """Every nonzero word up to a weight; for a quantum code, every logical operator.

        Args:
            up_to: The greatest weight. By default it is the distance.
            sparse: Whether to give a `scipy.sparse.csr_array`.
            **options: Those of a list.

        Returns:
            A row for each set of multiples, with the lightest first. An operator has an X part and
            a Z part, and its weight counts qudits.

        Raises:
            LimitError: At the timeout, or once the words have over 2^26 nonzero symbols.

        Examples:
            >>> roth.coding.golay(24).low_weight_words().shape
            (759, 24)
        """
        found = self._words(read_up_to(up_to), Options.read(**options))
        return self._context.any_out(found, sparse)

    @takes(ListOptions)
    def weight_distribution(
        self, up_to: int | None = None, **options: Unpack[ListOptions]
    ) -> tuple[int, ...]:
        """How many words there are of each weight; for a quantum code, logical operators.

        Args:
            up_to: The greatest weight that is wanted. The code may then be far too large to count.
            **options: Those of a list.

        Returns:
            n + 1 integers, or `up_to` + 1, from weight 0 up.

        Raises:
            LimitError: At the timeout; or at once, if there are too many words to count.

        Examples:
            >>> roth.coding.hamming(3).weight_distribution()
            (1, 0, 0, 7, 7, 0, 0, 1)
        """
        return self._weights(read_up_to(up_to, self.n), Options.read(**options))

    @abstractmethod
    def _system(self, maps: str) -> System: ...

    @abstractmethod
    def _moved(self, move: Map) -> Code[Out]: ...

    def _tidied(self) -> Code[Out]:
        """The same code, with the matrices that a canonical form has."""
        return self

    @cached_property
    def _labelled(self) -> dict[str, Symmetries]:
        return {}

    def _symmetries_by(self, by: str) -> Symmetries:
        if by not in self._labelled:
            self._labelled[by] = Symmetries(self, by)
        return self._labelled[by]

    @takes(TimeOptions)
    def automorphism_group(
        self, by: By | None = None, **options: Unpack[TimeOptions]
    ) -> AutomorphismGroup[Out]:
        """All the maps that take the code to itself.

        Args:
            by: The maps, as for `equivalence`.
            **options: Those of any long work.

        Returns:
            The whole group, with its `order`, `generators` and `orbits`.

        Raises:
            InputError: If `by` does not fit the code.
            LimitError: At the timeout, or if the code is out of reach.

        Examples:
            >>> roth.coding.golay(24).automorphism_group().order
            244823040
        """
        chosen = Options.read(**options)
        return group_of(self, self._symmetries_by(read_by(self, by)), chosen)

    @takes(TimeOptions)
    def canonical_form(self, by: By | None = None, **options: Unpack[TimeOptions]) -> Any:
        """One code of this one's class, which is the same for every code of the class.

        Args:
            by: The maps, as for `equivalence`.
            **options: Those of any long work.

        Returns:
            An equivalent code. A `CSSCode` gives a `StabilizerCode` under "clifford", unless X and
            Z happen to stay apart. Compare two with `==`, or keep them in a set. Another version of
            roth may choose another code.

        Raises:
            InputError: If `by` does not fit the code.
            LimitError: At the timeout, or if the code is out of reach.

        Examples:
            >>> first, second = roth.coding.hamming(3), roth.coding.bch(7, 3)
            >>> first == second, first.canonical_form() == second.canonical_form()
            (False, True)
        """
        with effort_for(Options.read(**options), "the canonical form was found") as effort:
            return self._moved(
                self._symmetries_by(read_by(self, by)).canonical_map(effort)
            )._tidied()

    @takes(TimeOptions)
    def equivalence(
        self, other: Code[Any], by: By | None = None, **options: Unpack[TimeOptions]
    ) -> Isometry[Out] | None:
        """A map that takes this code to another, if there is one.

        Args:
            other: A classical code if this is one, and else a quantum code.
            by: The maps. "permutation" only moves the positions, and is the default for a
                `CSSCode`. "monomial" also multiplies each by a scalar, and is the default for a
                `LinearCode`. "semilinear" adds an automorphism of the field. For quantum codes,
                "exchange" is a permutation with or without one exchange of all X and Z. And
                "clifford" adds any symplectic map at each qudit, and is the default for the rest.
            **options: Those of any long work.

        Returns:
            The map, which has been checked; or None if there is none.

        Raises:
            InputError: If `by` or `other` does not fit the code.
            LimitError: At the timeout, or if a code is out of reach.

        Examples:
            >>> first, second = roth.coding.hamming(3), roth.coding.bch(7, 3)
            >>> first.equivalence(second)(first) == second
            True
        """
        chosen, kind = Options.read(**options), read_by(self, by)
        if not isinstance(other, Code) or other._width != self._width:
            wanted = "a LinearCode" if self._width == 1 else "a quantum code"
            raise InputTypeError(f"other is {shown(other)}; give {wanted}")
        if (self._context, self.n, self.k) != (other._context, other.n, other.k):
            return None
        if self == other:
            return checked_isometry(self, Map(np.arange(self.n)), other)
        with effort_for(chosen, "the two codes were compared") as effort:
            move = self._symmetries_by(kind).map_onto(other._symmetries_by(kind), effort)
            found = Isometry[Out](self._context, self, other, move)
            return found if found._holds() else None

    def _check_dense(self, shape: tuple[int, int], what: str, advice: str) -> None:
        size = shape[0] * shape[1] * self._context.output_dtype.itemsize
        if self._context.gives_arrays and size > MOST_BYTES:
            raise LimitError(
                f"{what} is {shape[0]} x {shape[1]}, and as a dense array that is past the limit "
                f"of 2 GiB; use {advice}, or build the code with dtype=roth.Matrix"
            )

    def _copy_out(self, A: Dense) -> Out:
        """A matrix that the user may write to. A `Matrix` would share the code's own storage."""
        return self._context.out(A if self._context.gives_arrays else A[:, :])

    def _checks_out(self, A: Stored, what: str) -> Out:
        self._check_dense(A.shape, what, "checks(sparse=True)")
        return self._context.frozen(A.dense())

    @property
    @abstractmethod
    def _parameters(self) -> str: ...

    @property
    def _title(self) -> str:
        return self._name or self._plain_name

    def _summary(self) -> str:
        return self._parameters

    def __str__(self) -> str:
        return f"{self._parameters} {self._title} over {self.domain!r}"

    def _latex(self) -> str:
        order = self.domain.order
        subscript = f"_{{{order}}}" if order and 2 < order < 10**9 else ""
        return rf"{self._parameters}{subscript} \ {latex_text(self._title)}"

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise FrozenInstanceError(f"cannot assign to {name!r}: a code does not change")
        vars(self)[name] = value

    def __getstate__(self) -> State:
        return to_state(self._context, self._stored())

    def __setstate__(self, state: Any) -> None:
        self._set(*from_state(state))


def automorphism_claims(permutations: Sequence[Array]) -> list[Claim]:
    """Leaves out the identity."""
    return [("automorphism", p) for p in permutations if (p != np.arange(len(p))).any()]
