"""Keeps the time of a search, and shows how far it is."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from ..._kernels.runtime.work import watch
from ..._progress import StatusLine, duration
from .runner import Runner


class SearchProgress:
    def __init__(self, runner: Runner, text: Callable[[SearchProgress], str]) -> None:
        self._runner, self._text = runner, text
        self._mark = runner.recalled, time.monotonic(), 0.0

    @contextmanager
    def running(self, is_shown: bool, deadline: float = inf) -> Iterator[None]:
        """Meanwhile every kernel of this thread reports to the runner some times a second."""
        runner, line = self._runner, StatusLine(is_shown)

        def show() -> None:
            if line.is_due:
                line.show(self._text(self))

        runner.listeners.append(show)
        runner.deadline, before = deadline, watch(runner.listen)
        try:
            with line:
                yield
        finally:
            watch(before)
            runner.deadline = inf
            runner.listeners.remove(show)

    def outlook(self, done: float, left: float) -> str:
        """The share done and the time left, from the cycles before and after this step's start.

        What came from a checkpoint took no time, so the pace is measured from the last such step.
        """
        runner, now = self._runner, time.monotonic()
        done, left = done + runner.in_hand, max(0.0, left - runner.in_hand)
        if self._mark[0] != runner.recalled:
            self._mark = runner.recalled, now, done
        _, then, before = self._mark
        return self.said(
            done, left, left * (now - then) / (done - before) if done > before else None
        )

    def said(self, done: float, left: float, seconds: float | None) -> str:
        parts = [f"{int(1000 * done / (done + left)) / 10}% done"] if 0 < done + left < inf else []
        if parts and seconds is not None:
            parts.append(f"{duration(seconds)} left")
        if (cluster := self._runner.cluster) is not None:
            parts.append(f"on {cluster.slots} cores" if cluster.slots else "waiting for workers")
        return "".join(f", {part}" for part in parts)
