"""Takes the faults of a circuit or a detector error model from stim, which does the reading."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._decoding import decode
from ..._errors import InputError, InputTypeError, LimitError
from ..._rings.base import Ring
from ..._rings.sparse import Sparse, Stored, ones_at, row_hashes
from .._distance.reductions.syndrome_maps import first_equals
from .channels import Channels

MOST_SIDE = 2**24  # faults, detectors or observables
MOST_TARGETS = 2**27  # of all the faults together, and faults
MOST_COPIES = 2**20  # of faults that a repeat block lists again unchanged
_TAG = re.compile(r"\[[^\]]*\]")
_BRACE = re.compile(r"([{}])")
_ERROR = re.compile(r"error\(([^)]*)\)")
_SHIFT = re.compile(r"shift_detectors(\(.*\))?")
_DECLARATION = re.compile(r"detector[( ].*|logical_observable .*")
_UNDERFLOWING = re.compile(r"(?<![\w.])(?=[0.]*[1-9])[\d.]+[eE]-0*([3-9]\d\d|[1-9]\d{3,})\b")


class Listed(NamedTuple):
    """Pairs of a fault and a target that it flips, in rising order, with a row for each part."""

    detectors: Array
    observables: Array
    probabilities: Array


def stim_module() -> Any:
    try:
        import stim
    except ImportError:
        raise ImportError("circuits need stim: install roth with its 'stim' extra") from None
    return stim


def _numbers(text: str) -> tuple[Array, Array, Array]:
    """The probabilities in stim's own text; and its other numbers, each with the code of its kind.

    Those are -1 for the start of an error, -2 for an observable, -3 for a shift, and else 0.
    """
    parts = _ERROR.split(text)
    text = _SHIFT.sub("-3", _DECLARATION.sub("", "-1 0".join(parts[::2])))
    text = text.replace("L", "-2 ").translate({ord("D"): None, ord("^"): None})
    numbers = np.fromstring("-4 " + text, np.int64, sep=" ")
    is_value, probabilities = numbers[1:] >= 0, np.array(list(map(float, parts[1::2])))
    return probabilities, numbers[1:][is_value], np.minimum(numbers[:-1][is_value], 0)


def _odd_pairs(faults: Array, targets: Array) -> Array:
    """A pair that stands twice cancels, as in a decomposed error whose parts share a detector."""
    shape = int(faults.max(initial=0)) + 1, int(targets.max(initial=0)) + 1
    counts = Sparse.summed(shape, faults, targets, np.ones(len(faults), np.int64))
    return np.stack([counts.i, counts.j])[:, counts.values % 2 == 1]


class Faults:
    """The errors of a model that can happen, in their order.

    They are counted before they are listed, and the body of a repeat block is read once. Asking
    stim for each target would take ten times as long as reading the text that it writes.
    """

    def __init__(self, pieces: Iterator[str]) -> None:
        """The pieces are texts with no braces, and between them the braces."""
        self.size = self.shift = self.targets = self.copies = 0
        self.last = -inf  # of the detectors. stim's own count may wrap around.
        # Each with its times, and the numbers of its first fault and detector.
        self._parts: list[tuple[Faults | Listed, int, int, int]] = []
        for text in pieces:
            text, _, times = text.partition("repeat")
            self._read(*_numbers(text))
            if next(pieces, "}") == "}":
                break
            self._repeat(Faults(pieces), int(times))

    @classmethod
    def of(cls, model: Any) -> Faults:
        return cls(iter(_BRACE.split(_TAG.sub("", str(model)))))

    def _read(self, probabilities: Array, values: Array, kinds: Array) -> None:
        owners, can_happen = np.cumsum(kinds == -1), np.append(False, probabilities > 0)
        faults = can_happen.cumsum()[owners] - 1
        shifts = np.cumsum(values * (kinds == -3), dtype=float)
        self.last = max(self.last, self.shift + (values + shifts)[kinds == 0].max(initial=-inf))
        detectors, observables = (
            _odd_pairs(faults[is_own], targets[is_own])
            for is_own, targets in (
                (can_happen[owners] & (kinds == 0), (values + shifts).clip(0, MOST_SIDE)),
                (can_happen[owners] & (kinds == -2), values),
            )
        )
        listed = Listed(detectors, observables, probabilities[probabilities > 0])
        self._parts.append((listed, 1, self.size, self.shift))
        self.size += len(listed.probabilities)
        self.shift = min(self.shift + int(shifts.max(initial=0)), MOST_SIDE)
        self.targets += detectors.shape[1] + observables.shape[1]

    def _repeat(self, body: Faults, times: int) -> None:
        if body.size and times:
            self.last = max(self.last, self.shift + (times - 1) * body.shift + body.last)
            self._parts.append((body, times, self.size, self.shift))
        self.size += times * body.size
        self.shift = min(self.shift + times * body.shift, MOST_SIDE)  # No detector may follow that.
        self.targets += times * body.targets
        self.copies += (
            times * body.copies if body.shift else max(0, times - 1) * body.size + body.copies
        )

    def check_size(self) -> None:
        if self.last >= MOST_SIDE:
            raise LimitError("the model is past the limit of 2^24 detectors")
        if self.size > MOST_SIDE or self.size + self.targets > MOST_TARGETS:
            raise LimitError("the model is past the limit of 2^24 faults, or of 2^27 targets")
        if self.copies > MOST_COPIES:
            raise LimitError(
                "the model's repeat blocks shift no detector, and so list the same faults again, "
                "past the limit of 2^20 copies; write each block once"
            )

    def listed(self) -> Listed:
        parts = []
        for part, times, first, shift in self._parts:
            D, L, probabilities = part.listed() if isinstance(part, Faults) else part
            turns, step = np.arange(times), part.shift if isinstance(part, Faults) else 0
            faults = first + turns * len(probabilities)
            offsets = [faults, shift + turns * step], [faults, 0 * turns]
            D, L = (
                (pairs[:, None] + np.array(own)[:, :, None]).reshape(2, -1)
                for pairs, own in zip((D, L), offsets, strict=True)
            )
            parts.append((D, L, np.tile(probabilities, times)))
        return Listed(*(np.concatenate(x, axis=-1) for x in zip(*parts, strict=True)))


class Flips(NamedTuple):
    """Both matrices have a column for each fault."""

    H: Sparse
    L: Sparse
    probabilities: Array


def flips_of(field: Ring, model: Any) -> Flips:
    """Of a stim.DetectorErrorModel."""
    (faults := Faults.of(model)).check_size()
    listed, heights = faults.listed(), (model.num_detectors, model.num_observables)
    H, L = (
        ones_at(field, (faults.size, height), *pairs).T
        for pairs, height in zip(listed[:2], heights, strict=True)
    )
    return Flips(H, L, listed.probabilities)


def distinct_effects(flips: Flips) -> Flips:
    """The first fault of each effect. `true_probabilities` gives it the chance of them all.

    stim merges a circuit's faults that have one effect, but not across the edge of a repeat block,
    nor if their tags differ. A count of errors would then depend on how the circuit is written.
    """
    H, L, probabilities = flips
    kept = np.flatnonzero(first_equals(Sparse.stacked([H, L]).T) == np.arange(len(probabilities)))
    return Flips(H.picked_columns(kept), L.picked_columns(kept), probabilities[kept])


def names_of(matrices: Sequence[Stored], chosen: Array) -> tuple[str, ...]:
    """What these faults flip, in the matrices of the detectors and of the observables."""
    names: list[list[str]] = [[] for _ in chosen]
    for letter, A in zip("DL", matrices[:2], strict=True):
        columns = Sparse.of(A).T.picked_rows(chosen)
        for fault, target in zip(columns.i.tolist(), columns.j.tolist(), strict=True):
            names[fault].append(f"{letter}{target}")
    return tuple(map(" ".join, names))


def _from_file(stim: Any, path: Path) -> Any:
    """stim would read a probability such as 1e-400 as 0."""
    kinds = {".stim": stim.Circuit, ".dem": stim.DetectorErrorModel}
    if path.suffix.lower() not in kinds:
        raise InputError(
            f"{shown(str(path))} ends in neither .stim nor .dem; text goes through stim.Circuit "
            "or stim.DetectorErrorModel"
        )
    data = path.read_bytes()
    try:
        text = decode(data)
        if re.search(r"[eE]-\d{3}", text):
            text = _UNDERFLOWING.sub("1e-300", text)
        return kinds[path.suffix.lower()](text)
    except (ValueError, IndexError) as error:
        raise InputError(f"{path}: stim cannot read it: {error}") from None


def _analysed(field: Ring, circuit: Any) -> Flips:
    try:
        model = circuit.detector_error_model(approximate_disjoint_errors=True)
    except (ValueError, IndexError) as error:
        raise InputError(f"stim finds no error model for the circuit: {error}") from None
    return flips_of(field, model)


def true_probabilities(flips: Flips, channels: Channels) -> Array:
    """Those of the circuit as it was given, for its `distinct_effects`.

    Independent faults with one effect combine by multiplying their values of 1 - 2 p.
    """
    true = _analysed(flips.H.ring, channels.given)
    if true[:2] == flips[:2]:
        return true.probabilities
    ours, theirs = (row_hashes(Sparse.stacked(x[:2]).T) for x in (flips, true))
    effects, places = np.unique(np.append(ours, theirs), return_inverse=True)
    ours, theirs, total = places[: len(ours)], places[len(ours) :], np.zeros(len(effects))
    for place, p in zip(theirs.tolist(), true.probabilities.tolist(), strict=True):
        total[place] += p * (1 - 2 * total[place])
    return total[ours]


def read_model(field: Ring, model: Any) -> tuple[Flips, Channels | None]:
    """A circuit has channels too, and its probabilities here only stand for the true ones."""
    stim = stim_module()
    if isinstance(model, str | os.PathLike):
        model = _from_file(stim, Path(model))
    if not isinstance(model, stim.Circuit | stim.DetectorErrorModel):
        raise InputTypeError(
            f"model is {shown(model)}; give a stim.Circuit, a stim.DetectorErrorModel, or the path "
            "of a .stim or .dem file"
        )
    if max(model.num_detectors, model.num_observables) > MOST_SIDE:
        raise LimitError("the model is past the limit of 2^24 detectors or observables")
    if isinstance(model, stim.DetectorErrorModel):
        return flips_of(field, model), None
    channels = Channels(stim, model)
    return _analysed(field, channels.circuit), channels
