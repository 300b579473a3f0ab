"""Threads and the instruction set."""

import operator
import os
import platform
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import flint
import numpy as np

from ._errors import InputError, InputTypeError
from ._kernels.runtime import field, work
from ._version import __version__

MOST_THREADS = 256


@cache
def instruction_set() -> str:
    """The best instruction set that the processor has and ROTH_ISA allows."""
    cap = os.environ.get("ROTH_ISA", "").strip().lower() or field.ISA_NAMES[-1]
    if cap not in field.ISA_NAMES:
        raise InputError(f"ROTH_ISA is {cap!r}; use one of {', '.join(field.ISA_NAMES)}")
    return field.available_isas(cap)[-1]


def _default_threads() -> int:
    for name in ("ROTH_NUM_THREADS", "OMP_NUM_THREADS"):
        text = os.environ.get(name, "").split(",")[0].strip()
        if text.isdecimal() and int(text) > 0:
            return int(text)
        if text and name == "ROTH_NUM_THREADS":
            raise InputError(f"{name} is {text!r}; use a whole number of 1 or more")
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def set_threads(k: int) -> None:
    """Use up to `k` threads from now on. Results do not depend on `k`.

    The default is `ROTH_NUM_THREADS`, else `OMP_NUM_THREADS`, else all cores.

    Args:
        k: 1 or more.

    Returns:
        Nothing.

    Raises:
        InputError: If `k` is no positive integer.

    Examples:
        >>> roth.set_threads(roth.get_threads())
    """
    try:
        count = operator.index(k)
    except TypeError:
        raise InputTypeError(f"k is {k!r}; the number of threads must be an integer") from None
    if count < 1:
        raise InputError(f"k is {count}; the number of threads must be 1 or more")
    work.set_thread_count(min(count, MOST_THREADS))


def get_threads() -> int:
    """The number of threads that a large problem or a batch may use.

    Returns:
        A number of 1 or more.

    Examples:
        >>> roth.get_threads() >= 1
        True
    """
    return work.thread_count()


@contextmanager
def alone(stop: threading.Event | None = None) -> Iterator[None]:
    """Keeps this thread's kernels off the other cores. They end once `stop` is set."""
    work.work_alone(True, stop)
    try:
        yield
    finally:
        work.work_alone(False)


def show_config() -> None:
    """Print the version, the instruction set and the number of threads in use.

    Returns:
        Nothing.

    Examples:
        >>> roth.show_config()
        roth ... on ...
        instruction set: ...
    """
    print(f"roth {__version__} on {platform.system()} {platform.machine()}")
    print(f"instruction set: {instruction_set()}")
    print(f"threads: {get_threads()}")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, ", end="")
    print(f"python-flint {flint.__version__}")


set_threads(_default_threads())
