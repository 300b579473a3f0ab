"""The workers of a Dask cluster, as a pool for runner.py.

Each task is tied to one worker, which is first asked for its version, and is then sent each matrix
once. So this side knows who holds which range, and takes it back when that worker goes.
"""

from __future__ import annotations

import pickle
import queue
import sys
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from ..._api.over import domain_of
from ..._arithmetic.scalars import shown
from ..._errors import InputError, InputTypeError, LimitError
from ..._version import __version__
from . import dask_worker as _dask_worker
from .jobs import Job, Step
from .runner import USUAL_SPEED, Answer

WAIT_SECONDS = 0.1
CENSUS_SECONDS = 1.0  # between two looks at who is there
GREETING_SECONDS = 5.0  # that the first workers get to state their versions, before the work starts
LONELY_SECONDS = 10.0  # without a worker, before that is said
OVERDUE_SECONDS = 30.0  # after which an idle worker takes a range over, in case its worker hangs
SHORTEST_SECONDS = 0.02
RANGES_PER_SECOND = 50  # that one client hands out, at most
MOST_ARGUMENTS = 64  # matrices that a worker keeps
MOST_LOSSES = 10  # of busy workers in a row, with no answer between
GUESSED_SECONDS = 0.5  # that Dask expects of a task that has never run
TARGET_SECONDS = 5.0  # of waiting work, for which an adaptive cluster starts one more thread
MOST_DEMAND = 10_000  # tasks that only ask for workers


def check_client(client: Any) -> None:
    distributed = sys.modules.get("distributed")
    if distributed is None or not isinstance(client, distributed.Client):
        raise InputTypeError(f"client is {shown(client)}; give a dask.distributed.Client")
    if client.asynchronous or client.status != "running":
        raise InputError("client is closed or asynchronous; give a running client that blocks")


@dataclass(eq=False)
class _Worker:
    address: str
    threads: int
    is_first: bool  # whether it was there at the start
    is_accepted: bool | None = None  # once it has stated its version
    asked: str | None = None  # the job that it was last told to prepare
    ready: str | None = None
    sent: set[str] = field(default_factory=set)  # digests of arguments
    matrices: int = 0  # among those
    running: int = 0


@dataclass(eq=False)
class _Task:
    """A task on a worker. A greeting has no job, and a preparation has no range."""

    worker: _Worker
    job: Job | None
    tasks: range | None
    future: Any = None
    started: float = field(default_factory=time.monotonic)
    is_repeated: bool = False


class DaskPool:
    threads = 1

    def __init__(self, client: Any) -> None:
        self._client, self._name = client, uuid.uuid4().hex
        self._workers: dict[str, _Worker] = {}
        self._open: set[_Task] = set()
        self._results: queue.SimpleQueue[tuple[_Task, Any]] = queue.SimpleQueue()
        self._counted = self._manned = time.monotonic()
        self._losses = self.slots = 0
        self._has_greeted = False
        self._demand: list[Any] = []
        self._work = 0.0  # the seconds that the present job would take one thread

    @property
    def shortest(self) -> float:
        return max(SHORTEST_SECONDS, self.slots / RANGES_PER_SECOND)

    def greet(self, listen: Callable[[], None]) -> None:
        if self._has_greeted:
            return
        self._manned, self._has_greeted = time.monotonic(), True
        until = self._manned + GREETING_SECONDS
        self._census(is_first=True)
        while self._open and time.monotonic() < until:
            self.answers()
            listen()

    def close(self) -> None:
        """Tells the workers to forget the search, without waiting for one that does not answer."""

        def forget(addresses: list[str]) -> None:
            with suppress(Exception):
                self._client.run(
                    _dask_worker.forget, self._name, workers=addresses, on_error="ignore"
                )

        for task in list(self._open):
            self._drop(task)
        self._demand.clear()
        if used := [worker.address for worker in self._workers.values() if worker.sent]:
            (thread := threading.Thread(target=forget, args=(used,), daemon=True)).start()
            thread.join(0.5)

    def _submit(self, task: _Task, function: Callable[..., Any], *message: Any) -> None:
        def fetch(future: Any) -> None:
            try:
                self._results.put((task, future.result()))
            except BaseException as error:
                self._results.put((task, error))

        data = [pickle.dumps((self._name, *message))] if message else []
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            task.future = self._client.submit(
                function, *data, workers=[task.worker.address], pure=False
            )
        self._open.add(task)
        task.worker.running += task.tasks is not None
        # Fetching blocks for as long as a worker that has just died is thought to be there.
        task.future.add_done_callback(
            lambda future: threading.Thread(target=fetch, args=(future,), daemon=True).start()
        )

    def _drop(self, task: _Task) -> None:
        self._open.remove(task)
        task.worker.running -= task.tasks is not None
        task.future.release()

    def _census(self, is_first: bool = False) -> list[Answer]:
        """Greets the new workers, and returns the ranges of those that have gone."""
        try:
            present = self._client.nthreads()
        except (OSError, RuntimeError, AttributeError, CancelledError) as error:
            raise ConnectionError(f"the Dask scheduler no longer answers ({error})") from None
        self._counted = time.monotonic()
        self._workers = {name: one for name, one in self._workers.items() if name in present}
        for address in present.keys() - self._workers.keys():
            self._workers[address] = worker = _Worker(address, present[address], is_first)
            # A lambda travels as code, so that it runs with any roth.
            self._submit(_Task(worker, None, None), lambda: __import__("roth").__version__)
        lost = [task for task in self._open if task.worker.address not in self._workers]
        self._losses += any(task.job for task in lost)
        for task in lost:
            self._drop(task)
        self._count_slots()
        if self._losses >= MOST_LOSSES:
            raise LimitError(
                "the Dask workers keep dying before they answer; each of their threads may need "
                "400 MiB"
            )
        self._show_demand()
        if self._workers:
            self._manned = self._counted
        elif self._counted > self._manned + LONELY_SECONDS:
            warnings.warn("the Dask cluster has no workers; waiting for one", stacklevel=1)
            self._manned = float("inf")
        return [Answer(task.tasks, None) for task in lost if task.tasks]

    def _show_demand(self) -> None:
        """An adaptive cluster grows with the work that waits, and ours waits outside it.

        So tasks that no worker can take stand for that work, up to twice the present threads.
        """
        seconds = min(self._work, 2 * TARGET_SECONDS * (self.slots + 1))
        count = min(MOST_DEMAND, ceil(seconds / GUESSED_SECONDS))
        del self._demand[count:]
        if missing := range(len(self._demand), count):
            wish = {"key": "roth-wants-workers", "resources": {"roth": 1}, "pure": False}
            self._demand += self._client.map(int, missing, **wish)

    def _count_slots(self) -> None:
        self.slots = sum(one.threads for one in self._workers.values() if one.is_accepted)

    def _judge(self, worker: _Worker, version: Any) -> None:
        """Accepts or rejects a worker by its version. A stray latecomer does not end the search."""
        worker.is_accepted = version == __version__
        self._count_slots()
        if not worker.is_accepted:
            has = f"roth version {version}" if isinstance(version, str) else f"no roth ({version})"
            message = f"the Dask worker {worker.address} has {has}, and needs version {__version__}"
            if worker.is_first or all(one.is_accepted is False for one in self._workers.values()):
                raise InputError(message)
            warnings.warn(f"{message}; it is left out", stacklevel=1)

    def _recipe(self, job: Job) -> tuple[Any, ...]:
        return job.kernel, domain_of(job.field), [name for name, _ in job.parts]

    def _prepare(self, worker: _Worker, job: Job) -> None:
        if is_fresh := worker.matrices > MOST_ARGUMENTS:
            worker.sent, worker.matrices = set(), 0
        parts = {name: part for name, part in job.parts if name not in worker.sent}
        worker.sent.update(parts)
        worker.matrices += sum(isinstance(part, dict) for part in parts.values())
        worker.asked, worker.ready = job.key, None
        task = _Task(worker, job, None)
        self._submit(task, _dask_worker.prepare, self._recipe(job), parts, is_fresh)

    def _free_worker(self, job: Job) -> _Worker | None:
        """A worker with room for a range. It holds one more than its threads, so as not to wait."""
        free = [x for x in self._workers.values() if x.ready == job.key and x.running <= x.threads]
        return min(free, key=lambda worker: worker.running / worker.threads, default=None)

    def has_room(self, job: Job) -> bool:
        self._work = job.estimate / USUAL_SPEED
        for worker in self._workers.values():
            if worker.is_accepted and worker.asked != job.key:
                self._prepare(worker, job)
        return self._free_worker(job) is not None

    def start(self, step: Step, tasks: range, bound: int) -> None:
        worker = self._free_worker(step.job)
        assert worker is not None
        message = self._recipe(step.job), tasks, bound, step.stop_weight
        self._submit(_Task(worker, step.job, tasks), _dask_worker.search_range, *message)

    def overdue(self) -> range | None:
        is_idle = any(x.ready and x.running < x.threads for x in self._workers.values())
        limit = time.monotonic() - max(OVERDUE_SECONDS, 10 * self.shortest)
        for task in self._open if is_idle else ():
            if task.tasks and not task.is_repeated and task.started < limit:
                task.is_repeated = True
                return task.tasks
        return None

    def _take(self, task: _Task, result: Any) -> Answer | None:
        worker, job = task.worker, task.job
        killed = sys.modules["distributed"].KilledWorker
        if isinstance(result, BaseException) and (
            isinstance(result, killed | CancelledError) or task.future.status == "cancelled"
        ):
            self._workers.pop(worker.address, None)  # the census greets it, if it is still there
            self._losses, result = self._losses + (worker.asked is not None), None
            worker.asked = None
        self._drop(task)
        if job is None:
            if result is not None:
                self._judge(worker, result)
        elif isinstance(result, BaseException):
            raise result
        elif result is None:  # it has lost what it was sent
            worker.asked, worker.ready, worker.sent = None, None, set()
            return Answer(task.tasks, None) if task.tasks else None
        elif task.tasks is None:
            job.confirm(result)
            worker.ready = job.key if worker.asked == job.key else worker.ready
        else:
            self._losses = 0
            return Answer(task.tasks, *result)
        return None

    def answers(self) -> list[Answer]:
        found, wait = [], WAIT_SECONDS
        with suppress(queue.Empty):
            while True:
                (task, result), wait = self._results.get(timeout=wait), 0
                if task in self._open and (answer := self._take(task, result)):
                    found.append(answer)
        is_due = time.monotonic() > self._counted + CENSUS_SECONDS
        return found + self._census() if is_due else found

    def abandon(self) -> None:
        self._work = 0.0
        self._demand.clear()
        for task in [task for task in self._open if task.tasks]:
            self._drop(task)
