"""The distance of a circuit: the fewest faults that flip an observable and no detector."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from ..._api.context import Context
from ..._api.result import result
from ..._api.types import DTypeLike
from ..._arithmetic.scalars import Array
from ..._errors import InputError
from ..._linalg.pivoting import others
from ..._rings.sparse import Sparse, Stored, compact, distinct
from .._distance.automorphisms import Automorphisms
from .._distance.problem import Problem
from .._distance.report import Distance, DistanceJob
from .._distance.search import Search
from .._running.keywords import SearchOptions, takes
from .._running.options import Options
from .._running.packing import digest
from .._symmetry.orbits import read_permutations
from .channels import Channels
from .error_models import MOST_STEPS, Faults, error_model, sites_of, stim_module
from .exclusions import Branch, Exclusions

if TYPE_CHECKING:
    import stim


SUBJECT, WITH_EXCLUDED = "check matrix and logicals", "check matrix, logicals and excluded faults"


def _names(matrices: Sequence[Stored], chosen: Array) -> tuple[str, ...]:
    names: list[list[str]] = [[] for _ in chosen]
    for letter, A in zip("DL", matrices[:2], strict=True):
        columns = Sparse.of(A).T.picked_rows(chosen)
        for fault, target in zip(columns.i.tolist(), columns.j.tolist(), strict=True):
            names[fault].append(f"{letter}{target}")
    return tuple(map(" ".join, names))


@result
class CircuitDistance(Distance):
    """A `Distance` whose word has one entry for each of `faults`, and is 1 at those that happen.

    `verify()` checks in the whole model that they flip an observable and no detector, and that no
    fewer faults do.
    """

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """What each flips, such as "D3 D8 L0". They are the errors of the flattened model, in their
        order, except those of probability 0."""
        return _names(self._matrices, np.arange(self.codeword.size))

    @property
    def word_faults(self) -> tuple[str, ...]:
        """The faults that make up the word."""
        return _names(self._matrices, np.flatnonzero(self.codeword))

    def to_stim(self) -> Any:
        """The word's faults, as the filter of stim's `explain_detector_error_model_errors`.

        Returns:
            A `stim.DetectorErrorModel`, in which they have the probability 1.

        Raises:
            ImportError: If stim is not installed.

        Examples:
            >>> import stim
            >>> model = stim.DetectorErrorModel("error(0.1) D0 L0\\nerror(0.1) D0")
            >>> print(roth.coding.circuit_distance(model).to_stim())
            error(1) D0 L0
            error(1) D0
        """
        lines = (f"error(1) {fault}" for fault in self.word_faults)
        return stim_module().DetectorErrorModel("\n".join(lines))

    def _holds(self) -> bool:
        if self._subject == WITH_EXCLUDED and len(self._matrices) == 3:
            *matrices, excluded = self._matrices
            plain = replace(self, _subject=SUBJECT, _matrices=tuple(matrices))
            is_row = excluded.shape == (1, self._word.size)
            return is_row and plain._holds() and not self._word[Sparse.of(excluded).j].any()
        return self._subject == SUBJECT and self.domain.order == 2 and super()._holds()

    def _summary(self) -> str:
        excluded = f" without {self._matrices[2].count} of them" if self._matrices[2:] else ""
        return f"{self.codeword.size} faults, {self._bounds('d', '<=')}{excluded}"


def _flips(context: Context, pairs: Array, shape: tuple[int, int]) -> Sparse:
    listed = Sparse.summed(shape, pairs[:, 1], pairs[:, 0], np.ones(len(pairs), np.int64))
    values = context.ring.matrix(listed.values[None] % 2)
    return Sparse.without_zeros(shape, listed.i, listed.j, values)


def _no_logical_error(cause: str) -> InputError:
    return InputError(f"the model has no logical error, so no distance: {cause}")


@dataclass
class _Model:
    context: Context
    H: Sparse
    L: Sparse
    sites: Array | None  # for each detector that some fault flips

    def job(self, kept: Array | None, options: Options) -> DistanceJob | None:
        """For all the faults, or only those. None if they make no logical error."""
        H, L = (A if kept is None else A.T.picked_rows(kept).T for A in (self.H, self.L))
        detectors = distinct(H.i)
        code = Problem(H.picked_rows(detectors), True, L.picked_rows(distinct(L.i)).dense())
        if not L.count or code.first_word() is None:
            return None
        code.has_stated_labels = True
        if self.sites is not None:
            code.sites = self.sites[np.searchsorted(distinct(self.H.i), detectors)]
        search = Search(
            [code], [Automorphisms(code, read_permutations(options.automorphisms, code.n))], options
        )
        matrices = compact(H), compact(L)
        return DistanceJob(self.context, SUBJECT, matrices, search, kind=CircuitDistance)


class _ExclusiveJob(DistanceJob):
    """For a circuit with channels that have several outcomes."""

    def __init__(self, whole: DistanceJob, model: _Model, channels: Channels) -> None:
        super().__init__(whole.context, whole.subject, whole.matrices, whole.search)
        self._whole, self._model, self._options = whole, model, whole.search.options
        effects = Sparse.stacked([model.H, model.L]).T
        self._state = Exclusions(channels, effects, partial(_names, (model.H, model.L)))

    def _without(self, excluded: frozenset[int], kept: Array) -> DistanceJob | None:
        """Such a search has a checkpoint of its own, inside that of the whole."""
        if not excluded:
            return self._whole
        options = self._options.inside(f"without-{digest([str(sorted(excluded))])[:16]}")
        return self._model.job(kept, replace(options, automorphisms=None))

    def run(self, progress: bool) -> None:
        state = self._state
        state.branches = [Branch(state.heralded(self._model.H), 1)]
        while branch := state.next_branch(self._options):
            kept = others(np.array(sorted(branch.excluded), np.intp), self._model.H.shape[1])
            if (job := self._without(branch.excluded, kept)) is None:
                branch.is_open, branch.is_split = False, True
                continue
            try:
                job.run(progress)
            except KeyboardInterrupt:
                state.take(branch, job, kept)
                raise
            state.take(branch, job, kept)
        if state.word is None:
            raise _no_logical_error(
                "whatever faults flip an observable and no detector include two outcomes of one "
                "channel, which exclude each other"
            )

    def report(self) -> Distance[Any]:
        state, n = self._state, self._model.H.shape[1]
        witness, faults = state.witness(), state.word or []
        excluded = sorted(witness.excluded)
        word, mask = (
            self.context.ring.matrix(np.bincount(x, minlength=n)[None])
            for x in (faults, np.array(excluded, np.intp))
        )
        subject, matrices = (
            (WITH_EXCLUDED, (*self.matrices, compact(mask)))
            if excluded
            else (SUBJECT, self.matrices)
        )
        codeword = self.context.frozen(word, vector=True)
        return CircuitDistance(
            self.context, subject, matrices, state.lower, len(faults), codeword, None, witness.proof
        )


def circuit_job(model: Any, options: Options, dtype: Any) -> DistanceJob:
    context, (model, channels) = Context(2, dtype), error_model(model)
    (faults := Faults(model)).check_size()
    heights = model.num_detectors, model.num_observables
    H, L = (
        _flips(context, pairs, (m, faults.size))
        for pairs, m in zip(faults.listed(), heights, strict=True)
    )
    if not L.count:
        cause = "no fault flips an observable" if faults.size else "it has no noise"
        raise _no_logical_error(cause if model.num_observables else "it has no observable")
    is_short = faults.steps <= MOST_STEPS + 4 * (faults.size + heights[0])  # stim would take each
    whole = _Model(context, H, L, sites_of(model, distinct(H.i)) if is_short else None)
    if (job := whole.job(None, options)) is None:
        raise _no_logical_error("whatever faults flip an observable flip a detector too")
    return _ExclusiveJob(job, whole, channels) if channels and channels.have_choices else job


@takes(SearchOptions)
def circuit_distance(
    model: stim.Circuit | stim.DetectorErrorModel | str | os.PathLike[str],
    *,
    dtype: DTypeLike | None = None,
    **options: Unpack[SearchOptions],
) -> CircuitDistance:
    """The fewest faults of a circuit that flip an observable and no detector.

    Every error of the model counts as one fault, whatever its probability, and a decomposed error
    counts as a whole. The faults of a circuit's word can happen together: no two of them need the
    same channel. It needs the `stim` extra.

    Args:
        model: A `stim.Circuit` with noise, a `stim.DetectorErrorModel`, or the path of a .stim or
            .dem file.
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
    found = circuit_job(model, Options.read(**options), dtype).finish()
    assert isinstance(found, CircuitDistance)
    return found
