"""A noisy circuit as a code: its words are the sets of faults that flip no detector."""

from __future__ import annotations

import math
import os
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias, Unpack

import numpy as np

from ..._api.context import Context, freeze
from ..._api.result import Result, result
from ..._api.types import DTypeLike
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, InputTypeError
from ..._linalg.sparse.row_spaces import RowSpace, row_space
from ..._rings.sparse import Sparse, Stored, compact
from .._codes.code import Code
from .._distance.automorphisms import Automorphisms, lies_in
from .._distance.enumerators import weights_of, words_of
from .._distance.problem import Problem
from .._distance.report import DistanceJob
from .._distance.search import distance_up_to
from .._equivalence.symmetries import NO_EQUIVALENCES, effort_for
from .._running.keywords import ListOptions, SearchOptions, TimeOptions, takes
from .._running.options import Options, Resources
from .._symmetry.orbits import read_permutations
from .channels import Channels, first_conflict
from .circuit_search import CircuitDistance, circuit_job, problem_of
from .cycle_counts import count_cycles, graph_images
from .faults import Flips, distinct_effects, names_of, read_model, stim_module, true_probabilities

if TYPE_CHECKING:
    import scipy.sparse
    import stim

ModelLike: TypeAlias = (
    "stim.Circuit | stim.DetectorErrorModel | ErrorModel | str | os.PathLike[str]"
)


class ErrorModel(Code[Any]):
    """The faults of a noisy circuit, as a binary code with a position for each.

    The words that count are the logical errors: the sets of faults that flip an observable and no
    detector. Where a circuit has outcomes that exclude each other, only those count whose faults
    can happen together. A circuit has one fault for each effect, however it is written. It needs
    the `stim` extra, which has SciPy for its matrices.

    Args:
        model: Whatever `circuit_distance` takes.
        dtype: The type of the entries out. By default int64.

    Raises:
        InputError: If stim cannot read or analyse the model.
        LimitError: If it is too large.
        ImportError: If stim is not installed.

    Examples:
        >>> import stim
        >>> text = "error(0.1) D0 L0\\nerror(0.2) D0"
        >>> model = roth.coding.ErrorModel(stim.DetectorErrorModel(text))
        >>> model.faults, model.probabilities.tolist(), model.low_weight_words().tolist()
        (('D0 L0', 'D0'), [0.1, 0.2], [[1, 1]])
    """

    _plain_name, _width = "error model", 0
    _stand_ins: Flips | None = None  # of a circuit, until its true probabilities are asked for

    def __init__(self, model: ModelLike, *, dtype: DTypeLike | None = None) -> None:
        self._read(model, dtype, merge=True)

    @classmethod
    def _as_listed(cls, model: ModelLike, dtype: DTypeLike | None = None) -> ErrorModel:
        """With every error that stim lists, since those are the faults of `circuit_distance`."""
        (listed := cls.__new__(cls))._read(model, dtype, merge=False)
        return listed

    def _read(self, model: ModelLike, dtype: DTypeLike | None, merge: bool) -> None:
        if isinstance(model, ErrorModel):
            context = model._context if dtype is None else Context(2, dtype)
            vars(self).update(vars(model._in_context(context)))
            return
        flips, channels = read_model((context := Context(2, dtype)).ring, model)
        flips = distinct_effects(flips) if merge and channels else flips
        self._set(context, *flips)
        self._channels, self._stand_ins = channels, flips if channels else None

    def _set(
        self, context: Context, H: Stored, L: Stored, probabilities: Any, circuit: str | None = None
    ) -> None:
        """The text of the circuit is kept only if its outcomes exclude each other."""
        self._begin(context, None, None)
        self._H, self._L, self._probabilities = Sparse.of(H), Sparse.of(L), probabilities
        if circuit is None:
            self._channels = None
        self._circuit = circuit

    def _stored(self) -> list[Any]:
        text = self._circuit or (self._exclusive and str(self._exclusive.given))
        return [self._H, self._L, self.probabilities, text]

    def _check_parts(self) -> None:
        p = self.probabilities
        if self.domain.order != 2 or p.shape != (self.n,) or not ((p >= 0) & (p <= 1)).all():
            raise InputError("a model is over GF(2), and has a probability for each fault")

    def _holds(self) -> bool:
        """A saved circuit is read again, and must have these faults."""
        return super()._holds() and (self._circuit is None or self._channels is not None)

    @cached_property
    def _channels(self) -> Channels | None:
        """Those of a saved circuit."""
        try:
            circuit = stim_module().Circuit(self._circuit)
        except (ValueError, IndexError) as error:
            raise InputError(f"stim cannot read the saved circuit: {error}") from None
        flips, channels = read_model(self._context.ring, circuit)
        if distinct_effects(flips)[:2] != (self._H, self._L):
            raise InputError("stim finds other faults in the saved circuit than those beside it")
        return channels

    @property
    def _exclusive(self) -> Channels | None:
        channels = self._channels
        return channels if channels and not channels.are_groups else None

    @property
    def n(self) -> int:
        """The number of faults."""
        return self._H.shape[1]

    @cached_property
    def _spaces(self) -> list[tuple[Stored, RowSpace]]:
        both = compact(self._H), compact(Sparse.stacked([self._H, self._L]))
        return [(A, row_space(A)) for A in both]

    @property
    def k(self) -> int:
        """The number of independent observables that faults can flip without a detector."""
        return self._spaces[1][1].rank - self._spaces[0][1].rank

    @property
    def check_matrix(self) -> scipy.sparse.csr_array:
        """A row for each detector, and a column for each fault."""
        return self._context.any_out(self._H, True)

    @property
    def observables(self) -> scipy.sparse.csr_array:
        """A row for each observable, and a column for each fault."""
        return self._context.any_out(self._L, True)

    @property
    def probabilities(self) -> Array:
        """Those of the faults, as independent events, which is how stim's error model has them."""
        if self._stand_ins and self._channels:
            self._probabilities = true_probabilities(self._stand_ins, self._channels)
            self._stand_ins = None
        freeze(self._probabilities)
        return self._probabilities

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """What each flips, such as "D3 D8 L0". They are the errors of the flattened model, in their
        order, except those of probability 0. Of a circuit's, each effect stands only once."""
        return names_of((self._H, self._L), np.arange(self.n))

    def _job(self, options: Options) -> DistanceJob:
        return circuit_job(self._context, self._H, self._L, self._channels, options)

    @cached_property
    def _problem(self) -> Problem:
        return problem_of(self._H, self._L)

    @property
    def _has_logical_error(self) -> bool:
        return self._L.count > 0 and self._problem.first_word() is not None

    def _group(self, options: Options) -> Automorphisms:
        return Automorphisms(self._problem, read_permutations(options.automorphisms, self.n))

    def _exact_distance(self, options: Options) -> CircuitDistance:
        found = self._distance(options.inside("distance"))
        if found.distance is None:
            raise options.out_of_time("the distance was found")
        assert isinstance(found, CircuitDistance)
        return found

    def _words(self, up_to: int | None, options: Options) -> Sparse:
        if not self._has_logical_error:
            return Sparse.of(self._context.ring.zeros(0, self.n))
        if not (channels := self._exclusive):
            return words_of(self._group(options), up_to, options).matrix()
        up_to = self._exact_distance(options).upper if up_to is None else up_to
        words, kept = words_of(self._group(options), up_to, options).matrix(), list[int]()
        with effort_for(options, "the words were checked", lambda: "matching channels") as effort:
            used, places = np.unique(words.j, return_inverse=True)
            causes = channels.causes(names_of((self._H, self._L), used))
            for i, word in enumerate(np.split(places, words.starts[1:])[:-1]):
                effort.listen()
                kept += [i] * (not first_conflict([causes[j] for j in word]))
        return words.picked_rows(np.array(kept, np.intp))

    def _counted_cycles(self, d: int, options: Options) -> tuple[int, float] | None:
        """The count and the probability of the lightest words, if the sectors are graphs."""
        what, alone = "the errors were counted", replace(options, resources=Resources())
        if d < 3 or self._exclusive:
            return None
        with effort_for(options, what, lambda: "looking for graphs") as effort:
            images = graph_images(self._problem, effort.listen)
        if not images or any(distance_up_to(Automorphisms(x.code), d, alone) < d for x in images):
            return None
        with effort_for(options, what, lambda: "counting the lightest errors") as effort:
            return count_cycles(self._problem, images, d, self.probabilities, effort.listen)

    def _lightest(self, d: int, options: Options) -> tuple[int, float]:
        if counted := self._counted_cycles(d, options):
            return counted
        words = self._words(d, options)
        return words.shape[0], float(self.probabilities[words.j].reshape(-1, d).prod(axis=1).sum())

    def _weights(self, up_to: int | None, options: Options) -> tuple[int, ...]:
        last = self.n if up_to is None else up_to
        if not self._has_logical_error:
            return (0,) * (last + 1)
        if up_to is None and not self._exclusive:  # The trivial words are taken off all the words.
            whole, trivial = (
                weights_of(Problem(A, True), None, options.inside(name))
                for (A, _), name in zip(self._spaces, ("words", "trivial"), strict=True)
            )
            return tuple(a - b for a, b in zip(whole, trivial, strict=True))
        alone = replace(options, resources=Resources())
        if (d := distance_up_to(self._group(options), min(last, self.n), alone)) > last:
            return (0,) * (last + 1)
        if d == last and (counted := self._counted_cycles(d, options)):
            return (0,) * d + (counted[0],)
        weights = np.diff(self._words(last, options).starts)
        return tuple(np.bincount(weights, minlength=last + 1).tolist())

    def _leading_order(self, options: Options) -> LeadingOrder:
        found = self._exact_distance(options)
        return LeadingOrder(self._context, self, found, *self._lightest(found.upper, options))

    @takes(ListOptions)
    def leading_order(self, **options: Unpack[ListOptions]) -> LeadingOrder:
        """How many lightest logical errors there are, and how likely they are together.

        Where the sectors are graphs they are counted as paths. Otherwise they are listed.

        Args:
            **options: Those of a list.

        Returns:
            The `distance`, the `count` and the `probability`.

        Raises:
            InputError: If the model has no logical error.
            LimitError: At the timeout, or if a list would have over 2^26 faults in all.

        Examples:
            >>> import stim
            >>> text = "error(0.1) D0 L0\\nerror(0.2) D0\\nerror(0.3) D0"
            >>> roth.coding.ErrorModel(stim.DetectorErrorModel(text)).leading_order()
            <LeadingOrder over GF(2): 2 errors of weight 2, probability 0.05>
        """
        return self._leading_order(Options.read(**options))

    def _is_kept_by(self, permutation: Array) -> bool:
        return all(lies_in(A.picked_columns(permutation), A, space) for A, space in self._spaces)

    def _system(self, maps: Any) -> NoReturn:
        raise InputTypeError(NO_EQUIVALENCES)

    def _moved(self, move: Any) -> NoReturn:
        raise InputTypeError(NO_EQUIVALENCES)

    @property
    def _parameters(self) -> str:
        return f"{self.n:,} faults and {self._H.shape[0]:,} detectors"

    def __str__(self) -> str:
        return f"model of {self._parameters}"

    def _latex(self) -> str:
        return rf"\text{{{self}}}"

    def __eq__(self, other: object) -> bool:
        """The probabilities make no difference."""
        if not isinstance(other, ErrorModel):
            return NotImplemented
        circuits = (x._exclusive and x._exclusive.circuit for x in (self, other))
        if self.n != other.n or next(circuits) != next(circuits):
            return False
        return (self._H, self._L) == (other._H, other._L) or all(
            own.rank == space.rank and lies_in(A, B, space)
            for (A, own), (B, space) in zip(self._spaces, other._spaces, strict=True)
        )

    def __hash__(self) -> int:
        return hash((self.n, self.k, self._spaces[0][1].rank))


@result
class LeadingOrder(Result):
    """The lightest logical errors of a model.

    Attributes:
        count: How many sets of `distance` faults flip an observable and no detector.
        probability: The sum over those of the product of their faults' probabilities. At low noise
            that is the chance of a logical error that no detector sees. It is not the rate at which
            a decoder fails, which takes only half as many faults.
    """

    _model: ErrorModel
    _distance: CircuitDistance
    count: int
    probability: float

    @property
    def distance(self) -> int:
        """The fewest faults of a logical error."""
        return self._distance.upper

    @takes(TimeOptions)
    def verify(self, **options: Unpack[TimeOptions]) -> bool:
        """Check the proof of the distance, and count again. A count has no shorter proof.

        Args:
            **options: Those of any long work.

        Returns:
            True if all three figures hold.

        Raises:
            LimitError: At the timeout.

        Examples:
            >>> import stim
            >>> model = stim.DetectorErrorModel("error(0.1) D0 L0\\nerror(0.2) D0")
            >>> roth.coding.ErrorModel(model).leading_order().verify()
            True
        """
        chosen = Options.read(**options)
        if not super().verify() or self._distance._cause_of_failure(True, chosen):
            return False
        count, probability = self._model._lightest(self.distance, chosen)
        return count == self.count and math.isclose(probability, self.probability)

    def _holds(self) -> bool:
        model, found = self._model, self._distance
        if not (isinstance(model, ErrorModel) and isinstance(found, CircuitDistance)):
            return False
        matrices = tuple(map(Sparse.of, found._matrices[:2]))
        return found.distance is not None and matrices == (model._H, model._L) and model._holds()

    def _summary(self) -> str:
        errors = f"{shown(self.count)} error" + "s" * (self.count != 1)
        return f"{errors} of weight {self.distance}, probability {self.probability:.4g}"

    def _latex(self) -> str:
        return rf"\text{{{self._summary()}}}"


@takes(SearchOptions)
def circuit_distance(
    model: ModelLike,
    *,
    dtype: DTypeLike | None = None,
    **options: Unpack[SearchOptions],
) -> CircuitDistance:
    """The fewest faults of a circuit that flip an observable and no detector.

    Every error of the model counts as one fault, whatever its probability, and a decomposed error
    counts as a whole. The faults of a circuit's word can happen together: no two of them need the
    same channel. It needs the `stim` extra.

    Args:
        model: A `stim.Circuit` with noise, a `stim.DetectorErrorModel`, the path of a .stim or
            .dem file, or an `ErrorModel`.
        dtype: The type of the word's entries. By default int64.
        **options: Those of a search.

    Returns:
        The bounds, and the faults of the lightest logical error that was found.

    Raises:
        InputError: If the model has no logical error, or stim cannot read or analyse it.
        LimitError: If it is too large, or too many light words have faults that exclude each other.
        ImportError: If stim is not installed.

    Examples:
        >>> import stim
        >>> circuit = stim.Circuit.generated(
        ...     "color_code:memory_xyz", distance=5, rounds=5, after_clifford_depolarization=0.001
        ... )
        >>> found = roth.coding.circuit_distance(circuit)
        >>> found.distance, len(found.word_faults), found.verify()
        (3, 3, True)
    """
    chosen = Options.read(**options)
    found = ErrorModel._as_listed(model, dtype)._distance(chosen)
    assert isinstance(found, CircuitDistance)
    return found
