"""The distances of many codes, as the tasks of one job.

A family may have hundreds of classes that tie, each with a proof of a second or less. Such a proof
is too short to share out, so each thread or worker takes whole codes.
"""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from ..._config import alone, get_threads
from ..._rings.finite import finite_field_of
from .._codes.code import Code
from .._distance.report import Distance
from .._running.jobs import Job, Step
from .._running.options import Options
from .._running.runner import Runner
from .findings import Finding
from .recipe_text import rebuilt

LISTENING_SECONDS = 0.05


class TieProofs:
    """Acts like a `ParallelSearch` that lists. Each task proves the distance d, or refutes it."""

    rank = None

    def __init__(self, recipes: Sequence[str], d: int, seed: int) -> None:
        self._recipes, self._d, self._seed, self.task_count = recipes, d, seed, len(recipes)
        self.effort = self.listed = 0
        self._bounds: list[tuple[int, dict[str, Any]]] = []

    def _prove(self, task: int, stop: threading.Event) -> tuple[int, dict[str, Any]]:
        """Returns the effort, and the bounds as a checkpoint has them."""
        with alone(stop):
            code, runner = rebuilt(self._recipes[task]), Runner()
            distance = code._distance(Options(at_least=self._d, seed=self._seed, outer=runner))
            return int(runner.inner_effort), Finding(code._context, code, distance)._checkpointed

    def search(
        self, first: int, end: int, bound: int, stop_weight: None, listener: Callable[[float], None]
    ) -> None:
        """This thread only listens, so that the timeout and Ctrl-C are heard at once."""
        pool, stop = ThreadPoolExecutor(get_threads()), threading.Event()
        try:
            futures = [pool.submit(self._prove, task, stop) for task in range(first, end)]
            while waiting := wait(futures, LISTENING_SECONDS).not_done:
                listener((end - len(waiting)) / self.task_count)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
        efforts, bounds = zip(*(future.result() for future in futures), strict=True)
        self.effort, self.listed = sum(efforts), len(bounds)
        self._bounds = list(enumerate(bounds, first))

    def found(self) -> tuple[Any, ...]:
        """The runner carries only tables, so this is the bytes of a JSON text."""
        return (np.frombuffer(json.dumps(self._bounds).encode(), np.uint8),)


def tie_distances(
    codes: dict[str, Code[Any]], d: int, cost: float, seed: int, runner: Runner
) -> tuple[list[Distance[Any]], int]:
    """For codes by their recipes, each of about this cost. It returns their effort too."""
    field = finite_field_of(next(iter(codes.values()))._context.ring, "a search")
    texts = list[Any]()
    job = Job(TieProofs, field, [list(codes), d, seed], cost * len(codes))
    job.confirm(len(codes))
    outcome = runner.run(Step(job, range(len(codes)), 1, None, job.estimate), texts.append)
    stored = dict(pair for text in texts for pair in json.loads(text.astype(np.uint8).tobytes()))
    jobs = (code._job(Options()) for code in codes.values())
    return [job.restored(stored[task]) for task, job in enumerate(jobs)], outcome.effort
