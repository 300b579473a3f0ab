"""Checks a statement: by check.c on several threads, or over a very large field in Python."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from importlib.resources import files

from ..._config import get_threads
from ..._errors import LimitError
from ..._kernels.proofs.checker import Check
from ..._progress import StatusLine
from .large_fields import cause_in_python
from .statements import MOST_ORDER, Statement

WAIT_SECONDS = 0.05  # between looks at the clock. A check that is over by then has one thread.
FAILED = 1


def checker_source() -> bytes:
    return (files(__package__) / "check.c").read_bytes()


def _cause_in_c(claim: str, listen: Callable[[int], None]) -> str | None:
    check = Check(claim.encode())
    with ThreadPoolExecutor(threads := get_threads()) as pool:
        try:
            running = {pool.submit(check.run)}
            while running:
                done, running = wait(running, WAIT_SECONDS, FIRST_COMPLETED)
                for status, cause in (future.result() for future in done):
                    if status == FAILED:
                        return cause
                    if status:
                        raise LimitError(f"the proof could not be checked: {cause}")
                if running:
                    listen(check.tasks)
                while running and threads > 1 and check.tasks:
                    running, threads = running | {pool.submit(check.run)}, threads - 1
        finally:
            check.stop()
    return None


def cause_of_failure(statement: Statement, progress: bool, deadline: float) -> str | None:
    """Why the statement is not proved, or None if it is."""
    with StatusLine(progress) as line:

        def listen(tasks: int) -> None:
            if (now := time.monotonic()) >= deadline:
                raise LimitError("the timeout passed before the proof was checked")
            line.show(f"checking the lower bound: {tasks:,} branches, {now - line.start:.0f} s")

        if (statement.word.ring.order or 0) > MOST_ORDER:
            return cause_in_python(statement, listen)
        return _cause_in_c(statement.text(), listen)
