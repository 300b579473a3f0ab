"""The outcomes of the steps that a search has taken, by which it goes on after an interruption.

The planner's choices follow from the outcomes alone. So a search that starts again asks for the
same steps, and gets the long ones from here. A step is known by a digest of all that its kernel is
given. Hence an entry is true whatever the planner does: at worst it is never asked for.
"""

from __future__ import annotations

import time
from typing import Any

from .jobs import Job, Outcome, Step

KEPT_COST = 1e7  # a cheaper step is taken again


def _name(step: Step) -> str:
    return f"{step.job.key} {step.tasks.start} {step.tasks.stop} {step.bound} {step.stop_weight}"


def _outcome(done: Any, effort: Any, rank: Any, found: Any, listed: Any) -> Outcome:
    ranges = tuple((int(first), int(end)) for first, end in done)
    return Outcome(ranges, int(effort), rank and (rank[0], rank[1]), tuple(found), int(listed))


class Journal:
    def __init__(self, stored: dict[str, Any] | None = None) -> None:
        """From what `to_json` gave."""
        stored = stored or {"tasks": {}, "steps": {}}
        self._counts: dict[str, int] = dict(stored["tasks"])
        self._steps = {name: _outcome(*entry) for name, entry in stored["steps"].items()}
        self.first_gain: float | None = None  # when something new was first noted

    def task_count(self, job: Job) -> int | None:
        return self._counts.get(job.key)

    def recall(self, step: Step) -> Outcome:
        return self._steps.get(_name(step), Outcome())

    def note(self, step: Step, outcome: Outcome) -> None:
        """Records the outcome of a step, whose findings must already be text."""
        if max(step.job.estimate, outcome.effort) >= KEPT_COST:
            assert step.job.task_count is not None
            self._counts[step.job.key] = step.job.task_count
            self._steps[_name(step)] = outcome
            self.first_gain = self.first_gain or time.monotonic()

    def forget(self) -> None:
        """For a search that has kept the result of all its steps in a state of its own."""
        self._steps, self._counts = {}, {}
        self.first_gain = self.first_gain or time.monotonic()

    def to_json(self) -> dict[str, Any]:
        return {"tasks": self._counts, "steps": self._steps}
