"""Progress on standard error. tqdm draws it, and is imported only once there is some to show."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.2
LOG_SECONDS = 10  # between redraws, when standard error is no terminal


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _interval() -> float:
    return REDRAW_SECONDS if _is_terminal() else LOG_SECONDS


def _bar(**options: Any) -> Any:
    from tqdm import tqdm

    return tqdm(mininterval=_interval(), dynamic_ncols=True, **options)


class StatusLine:
    """A context manager for a line of text that is rewritten. Short work never shows it."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown and sys.stderr is not None  # pythonw.exe has none
        self._line: Any = None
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
        if self._line is None:
            self._line = _bar(desc=text, bar_format="{desc}", leave=False)
        else:
            self._line.set_description_str(text)
        self._due = time.monotonic() + _interval()

    def __exit__(self, *error: object) -> None:
        if self._line is not None:
            self._line.close()


def duration(seconds: float) -> str:
    """An estimate, in its largest unit."""
    if not seconds < 100 * 365 * 86400:
        return "over a century"
    units = ("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), ("s", 1))
    return f"about {max(1, round(seconds / size))} {name}"


@contextmanager
def counting(total: int, shown: bool, first: int = 0) -> Iterator[Callable[[int], object]]:
    """A bar for work of a known size, of which `first` is done. Gives a function to count more."""
    if not shown or sys.stderr is None:
        yield lambda count: None
        return
    with _bar(total=total, initial=first, unit=" matrices") as bar:
        yield bar.update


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
