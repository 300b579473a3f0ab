"""The noise channels of a circuit, and which of them can cause a fault.

An error model lists faults as if they were independent. But a channel has one outcome at a time,
so a set of faults can happen only if each of them can be given a channel of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ..._errors import LimitError

# stim loses a small probability in sums such as 1 - 4 p / 3, and two large ones may cancel. A
# distance depends only on which are 0, so this one stands for all the others.
PROBABILITY = "0.001"
MOST_STEPS = 2**26  # of a flattened circuit that stim is asked to go through

_NOT_NOISE = {"DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS"}
_ELSE = "ELSE_CORRELATED_ERROR"


class Channel(NamedTuple):
    """One use of a channel. All the instructions of an ELSE chain are one channel."""

    place: tuple[int, ...]  # offsets and iterations of the blocks around it, and its first target
    instruction: str


def _is_group(probabilities: Sequence[float]) -> bool:
    """Whether the product of two outcomes of a Pauli channel is always an outcome too.

    In stim's order I, X, Y, Z, the number of a product is the exclusive or of the two numbers.
    """
    outcomes = {k for k, p in enumerate(probabilities, 1) if p}
    return all(a ^ b in outcomes for a, b in combinations(outcomes, 2))


class Channels:
    """`circuit` is the given one with the same probability for all that can happen.

    While `are_groups`, two outcomes of one channel have the effect of a single outcome, and so a
    lightest logical error has no such pair.
    """

    def __init__(self, stim: Any, circuit: Any) -> None:
        self.have_choices, self.are_groups, self.have_heralds = False, True, False
        self.given, self._stim, self._steps = circuit, stim, 0
        self.circuit = stim.Circuit("\n".join(self._lines(circuit, 1)))
        self._blocks: dict[tuple[int, ...], Any] = {(): self.circuit}
        self._heads: dict[tuple[int, ...], int] = {}
        self._known: dict[frozenset[str], set[Channel]] = {}

    def _note(self, name: str, probabilities: list[float]) -> None:
        is_heralded, is_pauli = name.startswith("HERALDED"), name.startswith("PAULI_CHANNEL")
        self.have_heralds |= is_heralded
        self.have_choices |= is_heralded or is_pauli or name.startswith(("DEPOLARIZE", "ELSE"))
        if is_heralded or name == _ELSE or (is_pauli and not _is_group(probabilities)):
            self.are_groups = False

    def _lines(self, circuit: Any, times: int) -> Iterator[str]:
        is_decided = False  # whether an earlier link of an ELSE chain always happens
        self._steps += times * len(circuit)
        for instruction in circuit:
            if (name := instruction.name) == "REPEAT":
                yield f"REPEAT {instruction.repeat_count} {{"
                yield from self._lines(instruction.body_copy(), times * instruction.repeat_count)
                yield "}"
            elif name in _NOT_NOISE or not (given := instruction.gate_args_copy()):
                yield str(instruction)
            elif name not in ("I_ERROR", "II_ERROR"):
                is_decided &= name == _ELSE
                probabilities, is_decided = (
                    [0.0] if is_decided else given,
                    is_decided or given == [1],
                )
                if any(probabilities):
                    self._note(name, probabilities)
                arguments = ",".join(PROBABILITY if p else "0" for p in probabilities)
                yield f"{name}({arguments}){str(instruction).rpartition(')')[2]}"

    def _block(self, offsets: tuple[int, ...]) -> Any:
        if offsets not in self._blocks:
            self._blocks[offsets] = self._block(offsets[:-1])[offsets[-1]].body_copy()
        return self._blocks[offsets]

    def _head(self, offsets: tuple[int, ...]) -> int:
        """The offset of the instruction that starts the ELSE chain of this one."""
        outer, last = offsets[:-1], offsets[-1]
        head = last
        while (*outer, head) not in self._heads and self._block(outer)[head].name == _ELSE:
            head -= 1
        head = self._heads.get((*outer, head), head)
        self._heads[offsets] = head
        return head

    def _channel(self, location: Any) -> Channel:
        frames, targets = location.stack_frames, location.instruction_targets
        offsets = tuple(frame.instruction_offset for frame in frames)
        turns, name, first = [x.iteration_index for x in frames], targets.gate, 0
        if name in ("E", _ELSE):
            offsets, name = (*offsets[:-1], self._head(offsets)), _ELSE
        else:
            first = targets.target_range_start
        return Channel((*offsets, *turns, first), name)

    def causes(self, faults: Sequence[str]) -> list[set[Channel]]:
        """For each fault, such as "D3 D8 L0", the channels that have it as an outcome."""
        keys = [frozenset(fault.split()) for fault in faults]
        if asked := [" ".join(key) for key in dict.fromkeys(keys) if key not in self._known]:
            if self._steps > MOST_STEPS:
                raise LimitError(
                    "the flattened circuit is past the limit of 2^26 instructions, so it cannot be "
                    "checked that the faults of a logical error can happen together"
                )
            wanted = self._stim.DetectorErrorModel("".join(f"error(1) {x}\n" for x in asked))
            for error in self.circuit.explain_detector_error_model_errors(dem_filter=wanted):
                key = frozenset(str(term.dem_target) for term in error.dem_error_terms)
                self._known[key] = {
                    self._channel(location)
                    for location in error.circuit_error_locations
                    if any(location.instruction_targets.args)
                }
        return [self._known[key] for key in keys]


def first_conflict(causes: Sequence[set[Channel]]) -> list[int]:
    """Some of the faults that have fewer channels among them than they need; or none.

    Each fault in turn gets a channel by an augmenting path. If there is none, the faults that the
    search has reached violate Hall's condition.
    """
    owners: dict[Channel, int] = {}
    held: dict[int, Channel] = {}
    for start in range(len(causes)):
        reached, asked_by, free = [start], dict[Channel, int](), None
        for fault in reached:
            for channel in sorted(causes[fault] - asked_by.keys()):
                asked_by[channel] = fault
                if channel not in owners:
                    free = channel
                    break
                reached.append(owners[channel])
            if free:
                break
        if free is None:
            return reached
        while free:
            owners[free] = fault = asked_by[free]
            held[fault], free = free, held.get(fault)
    return []
