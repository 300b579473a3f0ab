"""Takes the faults of a circuit or a detector error model from stim, which does the reading."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.scalars import Array, shown
from .._errors import InputError, InputTypeError, LimitError

MOST_TARGETS = 2**27  # of all the faults together, and detectors


def stim_module() -> Any:
    try:
        import stim
    except ImportError:
        raise ImportError("circuits need stim: install roth with its 'stim' extra") from None
    return stim


class Faults(NamedTuple):
    """A row of `detectors` is a fault and a detector that it flips; likewise for `observables`.

    A row that stands twice cancels, as in a decomposed error whose parts share a detector.
    """

    size: int
    detectors: Array
    observables: Array
    shift: int  # of the detectors' numbers, for what follows

    def repeated(self, times: int) -> Faults:
        if times * (self.size + len(self.detectors) + len(self.observables)) > MOST_TARGETS:
            raise LimitError("with its repeats, the model has over 2^27 targets, the limit")
        turns = np.arange(times if self.size else 0)[:, None, None]
        detectors = (self.detectors + turns * [self.size, self.shift]).reshape(-1, 2)
        observables = (self.observables + turns * [self.size, 0]).reshape(-1, 2)
        return Faults(times * self.size, detectors, observables, times * self.shift)


def faults_of(model: Any) -> Faults:
    """The errors that can happen, in their order. The body of a repeat block is read once."""
    count = shift = 0
    detectors, observables, blocks = list[int](), list[int](), list[tuple[Array, Array]]()
    for instruction in model:
        kind = instruction.type
        if kind == "error" and instruction.args_copy()[0] > 0:
            for target in instruction.targets_copy():
                if target.is_relative_detector_id():
                    detectors += count, target.val + shift
                elif target.is_logical_observable_id():
                    observables += count, target.val
            count += 1
        elif kind == "shift_detectors":
            shift += instruction.targets_copy()[0]
        elif kind == "repeat":
            block = faults_of(instruction.body_copy()).repeated(instruction.repeat_count)
            blocks.append((block.detectors + [count, shift], block.observables + [count, 0]))
            count, shift = count + block.size, shift + block.shift
    own = (np.array(pairs, np.int64).reshape(-1, 2) for pairs in (detectors, observables))
    first, second = (np.concatenate(parts) for parts in zip(own, *blocks, strict=True))
    return Faults(count, first, second, shift).repeated(1)


def _from_file(stim: Any, path: Path) -> Any:
    kinds = {".stim": stim.Circuit, ".dem": stim.DetectorErrorModel}
    if path.suffix.lower() not in kinds:
        raise InputError(
            f"{shown(str(path))} ends in neither .stim nor .dem; text goes through stim.Circuit "
            "or stim.DetectorErrorModel"
        )
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        if "\0" in text:
            raise ValueError("it is not text")
        return kinds[path.suffix.lower()](text)
    except (ValueError, IndexError) as error:
        raise InputError(f"{path}: stim cannot read it: {error}") from None


def error_model(model: Any) -> Any:
    """As a stim.DetectorErrorModel."""
    stim = stim_module()
    if isinstance(model, str | os.PathLike):
        model = _from_file(stim, Path(model))
    if not isinstance(model, stim.Circuit | stim.DetectorErrorModel):
        raise InputTypeError(
            f"model is {shown(model)}; give a stim.Circuit, a stim.DetectorErrorModel, or the path "
            "of a .stim or .dem file"
        )
    if max(model.num_detectors, model.num_observables) > MOST_TARGETS:
        raise LimitError("the model has over 2^27 detectors or observables, the limit")
    if isinstance(model, stim.DetectorErrorModel):
        return model
    try:
        return model.detector_error_model(approximate_disjoint_errors=True)
    except (ValueError, IndexError) as error:
        raise InputError(f"stim finds no error model for the circuit: {error}") from None


def sites_of(model: Any, detectors: Array) -> Array | None:
    """Numbers that are equal where the coordinates of these detectors are, but for the time.

    The time is taken to be the coordinate that rises with their order most steadily.
    """
    listed = list(model.get_detector_coordinates(detectors.tolist()).values())
    if (axes := min(map(len, listed), default=0)) < 2:
        return None
    table = np.nan_to_num(np.array([coordinates[:axes] for coordinates in listed]))
    steps = np.sign(np.diff(table, axis=0))
    rises, falls = (steps > 0).sum(axis=0), (steps < 0).sum(axis=0)
    places = np.delete(table, np.argmax(rises / (1 + falls) ** 2), axis=1)
    return np.unique(places, axis=0, return_inverse=True)[1].ravel()
