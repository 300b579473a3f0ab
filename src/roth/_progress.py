"""Progress on standard error: a bar, or a line of text."""

import sys
import time

WIDTH = 30
QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.2
LOG_SECONDS = 10  # between lines, when standard error is no terminal


class Progress:
    """A context manager. It draws nothing unless `shown`."""

    def __init__(self, total: int, shown: bool, done: int = 0) -> None:
        self.total, self.shown, self.done, self._first = total, shown, done, done
        self._start = self._drawn = time.monotonic()
        self._terminal = shown and sys.stderr.isatty()

    def __enter__(self) -> "Progress":
        return self

    def advance(self, count: int) -> None:
        self.done += count
        if time.monotonic() - self._drawn > (REDRAW_SECONDS if self._terminal else LOG_SECONDS):
            self._draw("" if self._terminal else "\n")

    def __exit__(self, *error: object) -> None:
        self._draw("\n")

    def _draw(self, end: str) -> None:
        self._drawn = time.monotonic()
        if not self.shown:
            return
        share = self.done / self.total if self.total else 1.0
        rate = (self.done - self._first) / max(self._drawn - self._start, 1e-9)
        left = f", {(self.total - self.done) / rate:.0f} s left" if rate and share < 1 else ""
        bar = f"[{'#' * int(WIDTH * share):-<{WIDTH}}] {share:4.0%}"
        line = f"{bar} {self.done:,} of {self.total:,}{left}"
        print(f"\r{line:<79}" if self._terminal else line, end=end, file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    """An estimate, in its largest unit."""
    if not seconds < 100 * 365 * 86400:
        return "over a century"
    units = ("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), ("s", 1))
    return f"about {max(1, round(seconds / size))} {name}"


class StatusLine:
    """A context manager for a line that is rewritten. Short work never shows it."""

    def __init__(self, shown: bool) -> None:
        self._shown, self._terminal = shown, shown and sys.stderr.isatty()
        self._due, self._width = time.monotonic() + QUIET_SECONDS, 0

    @classmethod
    def on_terminal(cls) -> "StatusLine":
        return cls(sys.stderr is not None and sys.stderr.isatty())

    def __enter__(self) -> "StatusLine":
        return self

    @property
    def is_due(self) -> bool:
        return self._shown and time.monotonic() >= self._due

    def show(self, text: str) -> None:
        if self.is_due:
            self._due = time.monotonic() + (REDRAW_SECONDS if self._terminal else LOG_SECONDS)
            self._width = max(self._width, len(text))
            line = f"\r{text:<{self._width}}" if self._terminal else text + "\n"
            print(line, end="", file=sys.stderr, flush=True)

    def __exit__(self, *error: object) -> None:
        if self._terminal and self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
