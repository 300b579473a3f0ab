"""The distance of a circuit: the fewest faults that flip an observable and no detector."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._api.context import Context
from ..._api.result import result
from ..._arithmetic.scalars import Array
from ..._errors import InputError
from ..._linalg.pivoting import others
from ..._rings.sparse import Sparse, compact
from .._distance.automorphisms import Automorphisms
from .._distance.problem import Problem
from .._distance.report import Distance, DistanceJob
from .._distance.search import Search
from .._running.options import Options
from .._running.packing import digest
from .._symmetry.orbits import read_permutations
from .channels import Channels
from .exclusions import Branch, Exclusions
from .faults import names_of, stim_module

SUBJECT, WITH_EXCLUDED = "check matrix and logicals", "check matrix, logicals and excluded faults"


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
        return names_of(self._matrices, np.arange(self.codeword.size))

    @property
    def word_faults(self) -> tuple[str, ...]:
        """The faults that make up the word."""
        return names_of(self._matrices, np.flatnonzero(self.codeword))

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


def _no_logical_error(cause: str) -> InputError:
    return InputError(f"the model has no logical error, so no distance: {cause}")


def problem_of(H: Sparse, L: Sparse) -> Problem:
    """Without the detectors and observables that no fault flips, as the checker has it."""

    def used(A: Sparse) -> Sparse:
        rows = np.flatnonzero(np.diff(A.starts))
        return A if len(rows) == A.shape[0] else A.picked_rows(rows)

    code = Problem(used(H), True, used(L).dense())
    code.has_stated_labels = True
    return code


@dataclass
class _Model:
    context: Context
    H: Sparse
    L: Sparse

    def job(self, kept: Array | None, options: Options) -> DistanceJob | None:
        """For all the faults, or only those. None if they make no logical error."""
        H, L = (A if kept is None else A.picked_columns(kept) for A in (self.H, self.L))
        if not L.count or (code := problem_of(H, L)).first_word() is None:
            return None
        search = Search(
            [code], [Automorphisms(code, read_permutations(options.automorphisms, code.n))], options
        )
        matrices = compact(H), compact(L)
        return DistanceJob(self.context, SUBJECT, matrices, search, kind=CircuitDistance)


class _ExclusiveJob(DistanceJob):
    """For a circuit with channels that have several outcomes."""

    def __init__(self, whole: DistanceJob, model: _Model, channels: Channels) -> None:
        super().__init__(
            whole.context, whole.subject, whole.matrices, whole.search, kind=whole.kind
        )
        self._whole, self._model, self._options = whole, model, whole.search.options
        self._state = Exclusions(channels, model.H, model.L)

    def _without(self, excluded: frozenset[int], kept: Array) -> DistanceJob | None:
        """Such a search has a checkpoint of its own, inside that of the whole."""
        if not excluded:
            return self._whole
        options = self._options.inside(f"without-{digest([str(sorted(excluded))])[:16]}")
        return self._model.job(kept, replace(options, automorphisms=None))

    def run(self, progress: bool) -> None:
        state = self._state
        state.branches = [Branch(state.heralded(), 1)]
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


def circuit_job(
    context: Context, H: Sparse, L: Sparse, channels: Channels | None, options: Options
) -> DistanceJob:
    if not L.count:
        cause = "no fault flips an observable" if L.shape[1] else "it has no noise"
        raise _no_logical_error(cause if L.shape[0] else "it has no observable")
    if (job := (whole := _Model(context, H, L)).job(None, options)) is None:
        raise _no_logical_error("whatever faults flip an observable flip a detector too")
    return _ExclusiveJob(job, whole, channels) if channels and channels.have_choices else job
