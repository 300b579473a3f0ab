"""What runs on a Dask worker. It keeps the arguments of a search's jobs, and the last tables."""

from __future__ import annotations

import pickle
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..._api.over import ring_of
from ..._config import alone
from ..._kernels.runtime.work import watch
from ..._rings.finite import finite_field_of
from .jobs import Job, Outcome
from .packing import unpacked

IDLE_SECONDS = 3600  # after which a search is taken to have lost its client


class _ForgottenError(Exception):
    """The search has ended, or this worker lacks one of its matrices."""


class _Search:
    def __init__(self) -> None:
        self.parts: dict[str, Any] = {}  # packed arguments, by their digests
        self.spare: list[tuple[Any, Job]] = []  # built jobs that no thread is using
        self.used, self.is_over = time.monotonic(), False

    def listen(self, share: float = 0.0) -> None:
        self.used = time.monotonic()
        if self.is_over:
            raise _ForgottenError


_searches: dict[str, _Search] = {}
_ended: deque[str] = deque(maxlen=1000)  # a task to prepare one may still be on its way
_lock = threading.Lock()


@contextmanager
def _job(search: _Search, recipe: Any) -> Iterator[Job]:
    """Lends a built job. It runs on one thread, since Dask has shared out the cores."""
    kernel, domain, names = recipe
    with _lock:
        search.spare[:] = [pair for pair in search.spare if pair[0] == recipe]
        job = search.spare.pop()[1] if search.spare else None
        if job is None and not search.parts.keys() >= set(names):
            raise _ForgottenError
        parts = [] if job else [search.parts[name] for name in names]
    before = watch(search.listen)
    try:
        with alone():
            field = finite_field_of(ring_of(domain), "a search")
            yield (job := job or Job(kernel, field, unpacked(field, parts), 0))
    finally:
        watch(before)
    with _lock:
        search.spare.append((recipe, job))


def prepare(message: bytes) -> int | None:
    """Takes the arguments that it lacks, and builds a job. Returns the number of its tasks."""
    name, recipe, parts, is_fresh = pickle.loads(message)
    with _lock:
        if name in _ended:
            return None
        for old in [
            x for x, one in _searches.items() if time.monotonic() > one.used + IDLE_SECONDS
        ]:
            del _searches[old]
        search = _searches.setdefault(name, _Search())
        search.parts = parts if is_fresh else search.parts | parts
    try:
        with _job(search, recipe) as job:
            return int(job.built().task_count)
    except _ForgottenError:
        return None


def search_range(message: bytes) -> tuple[Outcome, float] | None:
    """Returns a range's outcome and seconds, or None if the job must be prepared again."""
    name, recipe, tasks, bound, stop_weight = pickle.loads(message)
    search = _searches.get(name, _Search())
    try:
        with _job(search, recipe) as job:
            job.built()
            start, outcome = time.monotonic(), job.search(tasks, bound, stop_weight, search.listen)
            return outcome.stored(job.field), time.monotonic() - start
    except _ForgottenError:
        return None


def forget(name: str) -> None:
    """Frees the memory of a search, and ends its ranges."""
    with _lock:
        _ended.append(name)
        _searches.pop(name, _Search()).is_over = True
