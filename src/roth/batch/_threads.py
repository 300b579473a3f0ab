"""Shares a batch among threads. They live for one call, so a process may fork between calls."""

import threading
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress

from .._config import alone


def run_chunks(
    run: Callable[[range], None],
    chunks: Iterator[range],
    threads: int,
    advance: Callable[[int], object],
) -> None:
    """The calling thread works too, so it hears Ctrl-C, and does it all if no other can start.

    Of several errors, that of the first chunk is raised.
    """
    lock, stop, errors = threading.Lock(), threading.Event(), dict[int, BaseException]()

    def serve() -> None:
        chunk = range(0)
        while True:
            with lock:
                advance(len(chunk))
                chunk = range(0) if errors or stop.is_set() else next(chunks, range(0))
            if not chunk:
                return
            try:
                run(chunk)
            except Exception as error:
                errors[chunk.start] = error

    def help_out() -> None:
        with alone(stop), suppress(KeyboardInterrupt):
            serve()

    helpers: list[threading.Thread] = []
    try:
        with suppress(RuntimeError):  # the system allows no more
            while len(helpers) < threads - 1:
                (helper := threading.Thread(target=help_out, daemon=True)).start()
                helpers.append(helper)
        with alone() if helpers else nullcontext():
            serve()
        for helper in helpers:
            helper.join()
    finally:
        stop.set()
        for helper in helpers:
            helper.join()
    if errors:
        raise errors[min(errors)]
