"""The state of the scan of one length, and how a checkpoint holds it."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from ..._kernels.families.screens import MOST_TASKS
from .family import Member
from .findings import Finding
from .fronts import Front


class Survivor(NamedTuple):
    upper: int
    part: int
    task: int  # the first of the step that found it
    member: Member
    budget: int = 0  # the greatest that its proof has used up
    bounds: Finding | None = None


class Cursor(NamedTuple):
    """How far the screen of one part has come."""

    effort: int = 0
    drawn: int = 0  # tasks of random members
    done: int = 0  # tasks of the list
    total: int = MOST_TASKS  # of those, once it is known
    most: int = 1  # tasks of the next step


Waiting: TypeAlias = dict[int, tuple[Survivor, ...]]  # by dimension, with the most hopeful first


class State(NamedTuple):
    cursors: tuple[Cursor, ...]
    front: Front
    waiting: Waiting
    used: tuple[int, ...]  # the highest bar of each dimension so far
    costs: tuple[int, ...]  # for each dimension, the effort of its last proof
    candidates: int = 0
    proving: int = 0  # the effort for leaders
    tying: int = 0
    is_second_pass: bool = False
    has_gaps: bool = False  # whether a code was dropped whose class was out of reach


def stored_finding(found: Finding) -> dict[str, Any]:
    return {"recipe": found.recipe} | found._checkpointed


def restored_finding(stored: dict[str, Any]) -> Finding:
    return Finding._restored(stored["recipe"], stored)


def stored_state(state: State) -> dict[str, Any]:
    """It leaves out the front, which is stored where later releases read it."""
    waiting = {
        str(k): [(*row[:5], row.bounds and stored_finding(row.bounds)) for row in rows]
        for k, rows in state.waiting.items()
    }
    return state._replace(front={})._asdict() | {"waiting": waiting}


def restored_state(stored: dict[str, Any], front: Front) -> State:
    waiting = {
        int(k): tuple(
            Survivor(upper, part, task, tuple(member), budget, bounds and restored_finding(bounds))
            for upper, part, task, member, budget, bounds in rows
        )
        for k, rows in stored["waiting"].items()
    }
    cursors = tuple(Cursor(*x) for x in stored["cursors"])
    state = State(**stored)._replace(cursors=cursors, front=front, waiting=waiting)
    return state._replace(used=tuple(state.used), costs=tuple(state.costs))
