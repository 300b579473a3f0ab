"""Progress on standard error. `StatusLine` draws it, and the functions here only word it."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import ClassVar

BAR_WIDTH = 30
QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.2
LOG_SECONDS = 10  # between lines, when standard error is no terminal


class StatusLine:
    """A context manager for a line that is rewritten. Short work never shows it.

    Long work may hold more long work, as a command holds a factorisation. A terminal then shows the
    line that began last, and the outer one comes back when that ends.
    """

    _on_screen: ClassVar[tuple[StatusLine, int] | None] = None  # and the width of its text

    def __init__(self, shown: bool) -> None:
        self._shown = shown and sys.stderr is not None  # pythonw.exe has none
        self._terminal = self._shown and _is_terminal()
        self.start = time.monotonic()
        self._due = self.start + QUIET_SECONDS

    @classmethod
    def on_terminal(cls) -> StatusLine:
        return cls(_is_terminal())

    def __enter__(self) -> StatusLine:
        return self

    @property
    def is_due(self) -> bool:
        return self._shown and time.monotonic() >= self._due

    def show(self, text: str) -> None:
        if not self.is_due:
            return
        self._due = time.monotonic() + (REDRAW_SECONDS if self._terminal else LOG_SECONDS)
        owner, width = StatusLine._on_screen or (self, 0)
        if not self._terminal:
            _write(text + "\n")
        elif owner.start <= self.start:
            StatusLine._on_screen = self, len(text)
            _write(f"\r{text:<{width}}")

    def end_with(self, text: str) -> None:
        """A last line that stays, however short the work was."""
        self.__exit__()
        if self._shown:
            _write(text + "\n")

    def __exit__(self, *error: object) -> None:
        owner, width = StatusLine._on_screen or (None, 0)
        if owner is self:
            StatusLine._on_screen = None
            _write(f"\r{'':<{width}}\r")


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    """An estimate, in its largest unit."""
    if not seconds < 100 * 365 * 86400:
        return "over a century"
    units = ("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), ("s", 1))
    return f"about {max(1, round(seconds / size))} {name}"


@contextmanager
def counting(total: int, shown: bool, first: int = 0) -> Iterator[Callable[[int], None]]:
    """A bar for work of a known size, of which `first` is done. Gives a function to count more."""
    line, done = StatusLine(shown), first

    def text() -> str:
        share = done / total if total else 1.0
        bar = f"[{'#' * int(BAR_WIDTH * share):-<{BAR_WIDTH}}] {share:4.0%} {done:,} of {total:,}"
        if not first < done < total:
            return bar
        pace = (time.monotonic() - line.start) / (done - first)
        return f"{bar}, {duration(pace * (total - done))} left"

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if line.is_due and done < total:
            line.show(text())

    try:
        yield advance
    finally:
        if shown:
            line.end_with(text())


@contextmanager
def working(what: str) -> Iterator[None]:
    """On a terminal, shows the time that has passed. The kernels release the GIL for it."""
    line, ended = StatusLine.on_terminal(), threading.Event()

    def tick() -> None:
        while not ended.wait(REDRAW_SECONDS):
            line.show(f"{what}, {time.monotonic() - line.start:.0f} s")

    thread = threading.Thread(target=tick, daemon=True)
    if _is_terminal():
        with suppress(RuntimeError):  # no thread to spare, so no sign of life
            thread.start()
    with line:
        try:
            yield
        finally:
            ended.set()
            if thread.ident:
                thread.join()
