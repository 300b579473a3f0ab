"""Takes the faults of a circuit or a detector error model from stim, which does the reading."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..._arithmetic.scalars import Array, shown
from ..._decoding import decode
from ..._errors import InputError, InputTypeError, LimitError
from .channels import Channels

MOST_SIDE = 2**24  # faults, detectors or observables
MOST_TARGETS = 2**27  # of all the faults together, and faults
MOST_COPIES = 2**20  # of faults that a repeat block lists again unchanged
MOST_STEPS = 2**22  # of a flattened model, beside those for its faults and detectors
_UNDERFLOWING = re.compile(r"(?<![\w.])(?=[0.]*[1-9])[\d.]+[eE]-0*([3-9]\d\d|[1-9]\d{3,})\b")


def stim_module() -> Any:
    try:
        import stim
    except ImportError:
        raise ImportError("circuits need stim: install roth with its 'stim' extra") from None
    return stim


class Faults:
    """The errors of a model that can happen, in their order.

    They are counted before they are listed, and the body of a repeat block is read once.
    """

    def __init__(self, model: Any) -> None:
        self.size = self.shift = self.targets = self.copies = self.steps = 0
        self._detectors, self._observables = list[int](), list[int]()
        self._blocks: list[tuple[Faults, int, int, int]] = []  # with its times, and where it starts
        for instruction in model:
            if (kind := instruction.type) == "error" and instruction.args_copy()[0] > 0:
                for target in instruction.targets_copy():
                    if target.is_relative_detector_id():
                        self._detectors += self.size, target.val + self.shift
                    elif target.is_logical_observable_id():
                        self._observables += self.size, target.val
                self.size += 1
            elif kind == "shift_detectors":
                self.shift += instruction.targets_copy()[0]
            elif kind == "repeat":
                self._repeat(Faults(instruction.body_copy()), instruction.repeat_count)
        self.steps += len(model)
        self.targets += (len(self._detectors) + len(self._observables)) // 2

    def _repeat(self, body: Faults, times: int) -> None:
        if body.size and times:
            self._blocks.append((body, times, self.size, self.shift))
        self.size, self.shift = self.size + times * body.size, self.shift + times * body.shift
        self.targets += times * body.targets
        self.steps += times * (body.steps + 1)
        self.copies += (
            times * body.copies if body.shift else max(0, times - 1) * body.size + body.copies
        )

    def check_size(self) -> None:
        if self.size > MOST_SIDE or self.size + self.targets > MOST_TARGETS:
            raise LimitError("the model is past the limit of 2^24 faults, or of 2^27 targets")
        if self.copies > MOST_COPIES:
            raise LimitError(
                "the model's repeat blocks shift no detector, and so list the same faults again, "
                "past the limit of 2^20 copies; write each block once"
            )

    def listed(self) -> tuple[Array, Array]:
        """Rows of a fault and a detector that it flips, and the same for observables.

        A row that stands twice cancels, as in a decomposed error whose parts share a detector.
        """
        detectors: list[Array] = [np.array(self._detectors, np.int64).reshape(-1, 2)]
        observables: list[Array] = [np.array(self._observables, np.int64).reshape(-1, 2)]
        for body, times, first, shift in self._blocks:
            turns, (D, L) = np.arange(times)[:, None, None], body.listed()
            if len(D):
                detectors.append(
                    (D + turns * [body.size, body.shift] + [first, shift]).reshape(-1, 2)
                )
            observables.append((L + turns * [body.size, 0] + [first, 0]).reshape(-1, 2))
        return np.concatenate(detectors), np.concatenate(observables)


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


def error_model(model: Any) -> tuple[Any, Channels | None]:
    """As a stim.DetectorErrorModel, with the channels of the circuit if it is one."""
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
        return model, None
    channels = Channels(stim, model)
    try:
        return channels.circuit.detector_error_model(approximate_disjoint_errors=True), channels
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
