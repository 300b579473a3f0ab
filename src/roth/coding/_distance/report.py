"""A minimum distance as a result, and the search that gives one."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Generic, NamedTuple, Unpack

import numpy as np

from ..._api.context import Context, freeze, naming
from ..._api.documents import DamagedError, expect
from ..._api.pickling import State, from_state, to_state
from ..._api.result import Result, result
from ..._api.types import Out
from ..._arithmetic.scalars import Array, decimal, from_decimal
from ..._errors import InputError
from ..._kernels.codes.small_codes import go_through
from ..._linalg.sparse.row_spaces import dual_of, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored, compact
from .._paulis.symplectic import PauliGroup, first_clash
from .._proofs.checking import cause_of_failure
from .._proofs.statements import Statement
from .._proofs.steps import ALL_WORDS, Proof, Step
from .._running.checkpoint import Checkpoint, identity_of
from .._running.keywords import TimeOptions, takes
from .._running.options import Options
from .automorphisms import Automorphisms
from .proving import proof_afresh
from .search import Search

# What a distance is of: how many matrices give the code, and the sides that its word may be on.
SUBJECTS: dict[str, tuple[int, tuple[str | None, ...]]] = {
    "generator matrix": (1, (None,)),
    "check matrix": (1, (None,)),
    "generator matrix and logicals": (2, (None,)),
    "check matrix and logicals": (2, (None,)),
    "CSS": (2, ("X", "Z")),
    "CSS X": (2, ("X",)),
    "CSS Z": (2, ("Z",)),
}
LONGEST_SMALL_CODE, MOST_SMALL_BITS = 512, 18
PAULI_SUBJECTS = "stabilizers", "gauge", "gauge, bare"
SUBJECTS |= dict.fromkeys(PAULI_SUBJECTS, (1, (None,)))


@result
class Distance(Result, Generic[Out]):
    """Bounds on a minimum distance, and the lightest word that was found.

    The word proves `upper`, and `proof` proves `lower`. `verify()` checks both.

    Attributes:
        lower: No word is lighter.
        upper: The weight of `codeword`.
        codeword: Shape (n,). For a CSS code it is a logical operator. For a stabilizer or a
            subsystem code it has an X part and a Z part, and its weight counts qudits.
        side: For a CSS code "X" or "Z", the type of that operator; else None.
    """

    _subject: str
    _matrices: tuple[Stored, ...]
    lower: int
    upper: int
    codeword: Out
    side: str | None
    _proof: Step | Proof | None = None

    @cached_property
    def proof(self) -> Proof | None:
        """Why no word is lighter than `lower`: plain data, whose `str` is the argument in English.

        It is None only in a result that an earlier release has stored.
        """
        if isinstance(self._proof, Step):
            return Proof._of(self._proof, self._context.ring)
        return self._proof

    def _statement(self, options: Options) -> Statement | None:
        """For a word that holds. None if there was no proof, and a lighter word has turned up."""
        if (proof := self.proof) is None:
            if (step := proof_afresh(self._subject, self._matrices, self.lower, options)) is None:
                return None
            proof = Proof._of(step, self._context.ring)
        word = self._context.matrix(self._word[None], "codeword")
        claim = self._subject, self._matrices, self.lower, self.upper, word, self.side
        return Statement(*claim, Proof._read(proof))

    def _cause_of_failure(self, lower: bool, options: Options) -> str | None:
        if not super().verify():
            return "the word does not give the upper bound"
        if not lower or self.lower == 1:
            return None
        try:
            statement = self._statement(options)
        except DamagedError as error:
            return str(error)
        if statement is None:
            return "there is a lighter word"
        return cause_of_failure(statement, options.progress, options.deadline(0))

    @takes(TimeOptions)
    def verify(self, lower: bool = True, **options: Unpack[TimeOptions]) -> bool:
        """Check both bounds, with a program that shares no code with the search.

        It takes a few times as long as the search. A stored result with no proof is proved first.

        Args:
            lower: Whether to check the lower bound. If not, only the word is checked, at once.
            **options: Those of any long work.

        Returns:
            True if all that was checked holds.

        Raises:
            LimitError: At the timeout, or if the check needs more memory than there is.

        Examples:
            >>> roth.coding.golay(24).distance().verify()
            True
        """
        return self._cause_of_failure(lower, Options.read(**options)) is None

    def _stored(self) -> list[Any]:
        return [*super()._stored()[:-1], self.proof]

    def __eq__(self, other: object) -> bool:
        """Two proofs of the same claim make no difference."""
        return isinstance(other, Distance) and Result.__eq__(
            replace(self, _proof=None), replace(other, _proof=None)
        )

    __hash__ = Result.__hash__

    def __getstate__(self) -> State:
        return to_state(self._context, [*self._stored()[:-1], json.dumps(self.proof)])

    def __setstate__(self, state: Any) -> None:
        context, *parts = from_state(state)
        proof = json.loads(parts.pop()) if len(parts) == 7 else None  # Older pickles have none.
        parts.append(proof and Proof._read(proof))
        vars(self).update(vars(type(self)(context, *parts)))
        freeze(self.codeword)

    @property
    def distance(self) -> int | None:
        """The minimum distance, or None if the search stopped before the bounds met."""
        return self.upper if self.lower == self.upper else None

    @property
    def _word(self) -> Array:
        return np.asarray(self.codeword)

    @property
    def _parts(self) -> int:
        return 1 + (self._subject in PAULI_SUBJECTS)

    @property
    def _support(self) -> Array:
        return np.flatnonzero((self._word != 0).reshape(self._parts, -1).any(axis=0))

    def _holds(self) -> bool:
        count, sides = SUBJECTS.get(self._subject, (0, ()))
        if len(self._matrices) != count or self.side not in sides or self._word.ndim != 1:
            return False
        finite_field_of(self._context.ring, "a distance")
        A = self._matrices[0]
        word = self._context.matrix(self._word[None], "codeword", (1, A.shape[1]))
        if A.shape[1] % self._parts or not 1 <= self.lower <= self.upper == len(self._support):
            return False
        if self._parts == 2:
            paulis = PauliGroup(A)
            is_abelian = self._subject != "stabilizers" or first_clash(paulis.generators) is None
            return is_abelian and paulis.has_word(word, self._subject == "gauge, bare")
        A, *others = map(compact, self._matrices[:: -1 if self.side == "Z" else 1])
        if self.side is None:
            is_check = self._subject.startswith("check")
            is_word = (A @ word.T).is_zero() if is_check else word in row_space(A)
            return is_word and not any((L @ word.T).is_zero() for L in others)
        commute = (A @ others[0].T).is_zero() and (others[0] @ word.T).is_zero()
        return commute and word not in row_space(A)

    def _bounds(self, name: str, below: str) -> str:
        if self.distance is None:
            return f"{self.lower} {below} {name} {below} {self.upper}"
        return f"{name} = {self.upper}"

    @property
    def _name(self) -> str:
        return {"CSS X": "d_X", "CSS Z": "d_Z", "gauge, bare": "d_bare"}.get(self._subject, "d")

    def _summary(self) -> str:
        return f"length {self._word.size // self._parts}, {self._bounds(self._name, '<=')}"

    def _latex(self) -> str:
        return self._bounds(self._name.replace("bare", r"\mathrm{bare}"), r"\le")


class _Bracket(NamedTuple):
    lower: int
    upper: int
    word: Dense  # as the result has it
    side: str | None
    proof: Step | Proof | None


def stored_bounds(
    lower: int, upper: int, entries: Array, side: str | None, proof: Proof | None
) -> dict[str, Any]:
    """Bounds as a checkpoint holds them. `DistanceJob.restored` reads them again."""
    return {
        "lower": lower,
        "upper": upper,
        "positions": np.flatnonzero(entries).tolist(),
        "values": [decimal(int(x)) for x in entries[entries != 0]],
        "side": side,
        "proof": proof,
    }


@dataclass
class DistanceJob:
    """A search, with what it takes to report it. The command reports after Ctrl-C too."""

    context: Context
    subject: str
    matrices: tuple[Stored, ...]
    search: Search
    spelled: Callable[[int, Dense], Dense] | None = None  # from a word of one of the codes
    framed: Callable[[Step], Step] | None = None  # and from a proof for those
    kind: type[Distance] = Distance
    _earlier: _Bracket | None = None  # from a checkpoint
    _origin: int = 0  # the upper bound that the search began with
    _written: tuple[int, Proof | None] = (0, None)  # the last saved lower bound, and its proof

    def _bracket(self) -> _Bracket:
        (number, word), sides = self.search.lightest, SUBJECTS[self.subject][1]
        lower, upper, earlier = self.search.lower, self.search.weight(number, word), self._earlier
        proof: Step | Proof | None
        if earlier and earlier.lower >= lower:
            lower, proof = earlier.lower, earlier.proof
        else:
            proof = self.search.proof(lower)
            proof = self.framed(proof) if self.framed and lower > 1 else proof
        if earlier and (earlier.upper < upper or (earlier.upper == upper == self._origin)):
            return earlier._replace(lower=lower, proof=proof)
        word, side = (self.spelled(number, word), None) if self.spelled else (word, sides[number])
        return _Bracket(lower, upper, word, side, proof)

    def _result(self, bracket: _Bracket) -> Distance[Any]:
        lower, upper, word, side, proof = bracket
        claim = self.subject, self.matrices, lower, upper, self.context.frozen(word, vector=True)
        return self.kind(self.context, *claim, side, proof)

    def report(self) -> Distance[Any]:
        return self._result(self._bracket())

    def _stored(self, checkpoint: Checkpoint, plan: str) -> dict[str, Any]:
        """The bounds for the checkpoint. After a lighter word, other plans must start anew."""
        with self.search.runner.paused():
            lower, upper, word, side, proof = self._bracket()
            if self._written[0] != lower:
                self._written = (
                    lower,
                    Proof._of(proof, word.ring) if isinstance(proof, Step) else proof,
                )
            entries = word.entries()[0]
        if self._earlier and upper < self._earlier.upper:
            checkpoint.origins = {plan: checkpoint.origins[plan]}
        finished = {"finished": self.search.has_ended and lower == upper}
        return stored_bounds(lower, upper, entries, side, self._written[1]) | finished

    def _read(self, stored: Any) -> _Bracket:
        field, width = self.context.ring, self.matrices[0].shape[1]
        try:
            entries = np.zeros((1, width), object)
            positions, values = (expect(stored[key], list, key) for key in ("positions", "values"))
            entries[0, positions] = list(map(from_decimal, values))
            lower, upper = (expect(stored[key], int, key) for key in ("lower", "upper"))
            proof = stored.get("proof") and Proof._read(stored["proof"])
            bracket = _Bracket(lower, upper, field.matrix(entries), stored["side"], proof)
            if self._result(bracket).verify(lower=False):
                return bracket
        except (AttributeError, LookupError, TypeError, ValueError):
            pass
        raise DamagedError("it is damaged: its word does not prove its bound")

    def restored(self, stored: Any) -> Distance[Any]:
        return self._result(self._read(stored))

    def _resume(self, checkpoint: Checkpoint) -> None:
        """A search takes the same steps again only if it starts as it did before. So each plan
        keeps the bounds that it began with, and the better ones since then are only reported."""
        search, plan, origin = self.search, self.search.plan, [1, self.search.known[1] + 1]
        if checkpoint.bounds is not None:
            with naming(str(checkpoint.file)):
                self._earlier = self._read(checkpoint.bounds)
            origin[:] = search.known = self._earlier.lower, self._earlier.upper
        lower, self._origin = checkpoint.origins.setdefault(plan, origin)
        search.begin_with(lower, self._origin)
        search.lead, checkpoint.describe = checkpoint.lead, partial(self._stored, checkpoint, plan)

    def run(self, progress: bool) -> None:
        resources = self.search.options.resources
        if not resources.are_lasting:
            return self.search.run(progress)
        problem = partial(identity_of, "a distance", self.subject, self.matrices)
        with resources.used_by(self.search.runner, problem, self._resume):
            return self.search.run(progress)

    def finish(self) -> Distance[Any]:
        self.run(self.search.options.progress)
        return self.report()


def classical_job(context: Context, group: Automorphisms, options: Options) -> DistanceJob:
    code = group.code
    if not code.k:
        raise InputError("the code has only the zero word, so it has no minimum distance")
    subject = "check matrix" if code.is_check else "generator matrix"
    matrices: tuple[Stored, ...] = (code.given,)
    if code.logicals is not None:
        subject, matrices = f"{subject} and logicals", (code.given, compact(code.logicals))
        if code.first_word() is None:
            raise InputError("every word c of the code has L c = 0, so there is no distance")
    return DistanceJob(context, subject, matrices, Search([code], [group], options))


def _small_code(A: Stored, is_check: bool) -> tuple[int, list[int], Any] | None:
    """The distance, the weights and a lightest word, if the words are few enough to go through."""
    if isinstance(A, Sparse) or A.shape[1] > LONGEST_SMALL_CODE:
        return None
    if is_check and A.shape[1] - A.shape[0] > MOST_SMALL_BITS:
        return None
    return A.ring.call_kernel(go_through, dual_of(A) if is_check else A)


def small_weights(A: Stored, is_check: bool) -> tuple[int, ...] | None:
    """The weight distribution, if it takes less time than setting up a search."""
    found = _small_code(A, is_check)
    return None if found is None else tuple(found[1])


def small_distance(context: Context, A: Stored, is_check: bool) -> Distance[Any] | None:
    """The distance, if it takes less time than setting up a search."""
    if (found := _small_code(A, is_check)) is None or not found[0]:
        return None
    d, word = found[0], context.frozen(found[2], vector=True)
    subject = "check matrix" if is_check else "generator matrix"
    return Distance(context, subject, (A,), d, d, word, None, ALL_WORDS)
