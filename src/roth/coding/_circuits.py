"""The distance of a circuit: the fewest faults that flip an observable and no detector."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.context import Context
from .._api.result import result
from .._api.triples import Triples
from .._api.types import DTypeLike, MatrixLike, VectorLike
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._rings.sparse import Sparse
from ._code import Code
from ._distance import Distance, DistanceJob
from ._error_models import error_model, faults_of, sites_of, stim_module
from ._options import Client, Folder, Goal, Options
from ._row_spaces import as_dense, as_sparse, compact, distinct
from ._search import Search
from ._symmetry import Group, read_permutations

if TYPE_CHECKING:
    import stim


@result
class CircuitDistance(Distance):
    """A `Distance` whose word has one entry for each of `faults`, and is 1 at those that happen.

    `verify()` checks in the whole model that they flip an observable and no detector.
    """

    def _named(self, chosen: Array) -> tuple[str, ...]:
        names: list[list[str]] = [[] for _ in chosen]
        for letter, A in zip("DL", self._matrices, strict=True):
            columns = as_sparse(A).T.picked_rows(chosen)
            for fault, target in zip(columns.i.tolist(), columns.j.tolist(), strict=True):
                names[fault].append(f"{letter}{target}")
        return tuple(map(" ".join, names))

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """What each flips, such as "D3 D8 L0". They are the errors of the flattened model, in their
        order, except those of probability 0."""
        return self._named(np.arange(self.codeword.size))

    @property
    def word_faults(self) -> tuple[str, ...]:
        """The faults that make up the word."""
        return self._named(np.flatnonzero(self.codeword))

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
        is_circuit = self._subject == "check matrix and logicals" and self.domain.order == 2
        return is_circuit and super()._holds()

    def _summary(self) -> str:
        return f"{self.codeword.size} faults, {self._bounds('d', '<=')}"


def _flips(context: Context, pairs: Array, shape: tuple[int, int]) -> Sparse:
    listed = Triples.of(shape, pairs[:, 1], pairs[:, 0], np.ones(len(pairs), np.int64))
    values = context.ring.matrix(listed.values[None] % 2)
    return Sparse.without_zeros(shape, listed.i, listed.j, values)


def circuit_job(model: Any, automorphisms: Any, options: Options, dtype: Any) -> DistanceJob:
    context, model = Context(2, dtype), error_model(model)
    faults = faults_of(model)
    H = _flips(context, faults.detectors, (model.num_detectors, faults.size))
    L = _flips(context, faults.observables, (model.num_observables, faults.size))
    if not L.count:
        cause = "no fault flips an observable" if faults.size else "it has no noise"
        cause = cause if model.num_observables else "it has no observable"
        raise InputError(f"the model has no logical error, so no distance: {cause}")
    detectors = distinct(H.i)
    code = Code(H.picked_rows(detectors), True, as_dense(L.picked_rows(distinct(L.i))))
    if code.first_word() is None:
        raise InputError(
            "the model has no logical error, so no distance: whatever faults flip an observable "
            "flip a detector too"
        )
    code.sites = sites_of(model, detectors)
    search = Search([code], [Group(code, read_permutations(automorphisms, code.n))], options)
    subject, matrices = "check matrix and logicals", (compact(H), compact(L))
    return DistanceJob(context, subject, matrices, search, kind=CircuitDistance)


def circuit_distance(
    model: stim.Circuit | stim.DetectorErrorModel | str | os.PathLike[str],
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
    dtype: DTypeLike | None = None,
) -> CircuitDistance:
    """The fewest faults of a circuit that flip an observable and no detector.

    Every error of the model counts as one fault, whatever its probability, and a decomposed error
    counts as a whole. It needs the `stim` extra.

    Args:
        model: A `stim.Circuit` with noise, a `stim.DetectorErrorModel`, or the path of a .stim or
            .dem file.
        automorphisms: Permutations of the faults that keep the model, of shape (count, n) or (n,).
            They are checked.
        goal: "exact"; "upper", to spend the time on light words, until `timeout` or `at_least`
            stops it; or "decide", to stop as soon as `at_least` is proved or refuted.
        at_least: Stop at the first word that is lighter than this.
        timeout: Stop after about so many seconds, with the bounds proved by then. Reading the
            model counts, but is not cut short.
        seed: For the random choices, which decide the time and which word is found.
        progress: Whether to show the bounds and the time left, on standard error.
        checkpoint: A folder. The search keeps its state there, and goes on from it.
        checkpoint_every: The seconds between two saves.
        client: A Dask client, whose workers do the search.
        dtype: The type of the word's entries. By default int64.

    Returns:
        The bounds, and the faults of the lightest logical error that was found.

    Raises:
        InputError: If the model has no logical error, or stim cannot read or analyse it.
        LimitError: If its faults have over 2^27 targets.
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
    options = Options.read(goal, at_least, timeout, seed, checkpoint, checkpoint_every, client)
    found = circuit_job(model, automorphisms, options, dtype).finish(progress)
    assert isinstance(found, CircuitDistance)
    return found
