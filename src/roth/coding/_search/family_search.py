"""The function `roth.coding.search`."""

from __future__ import annotations

import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..._api.context import naming
from ..._arithmetic.scalars import shown, whole_number
from ..._errors import InputTypeError
from .._codes.code import Code
from .._running.checkpoint import Checkpoint
from .._running.options import Client, Folder, Options
from .._running.runner import Runner, TimeIsUpError
from .._running.search_progress import SearchProgress
from .family import Family
from .findings import Findings
from .fronts import Wanted
from .sources import FamilySource, IterableSource, Source


def read_wanted(k: Any, at_least: Any, stop_after: Any) -> Wanted:
    most = None if stop_after is None else whole_number(stop_after, "stop_after", 1)
    least = max(1, whole_number(k, "k", 0)), max(1, whole_number(at_least, "at_least", 0))
    return Wanted(*least, most)


class FamilySearch:
    """A search, with what it takes to report it. The command reports after Ctrl-C too."""

    def __init__(self, family: Any, wanted: Wanted, options: Options) -> None:
        self._source: Source
        if isinstance(family, Family):
            self._source = FamilySource(family, wanted, options)
        elif isinstance(family, Iterable) and not isinstance(family, Code | str | bytes):
            self._source = IterableSource(family, wanted, options)
        else:
            raise InputTypeError(
                f"family is {shown(family)}; give one such as families.Bicycles(144), or a list of "
                "codes"
            )
        self._wanted, self._options, self._runner, self._lead = wanted, options, Runner(), 0.0

    @property
    def _kept(self) -> int:
        return sum(len(kept) for front in self._source.fronts for kept in front.values())

    @property
    def _has_enough(self) -> bool:
        return self._wanted.stop_after is not None and self._kept >= self._wanted.stop_after

    def _problem(self) -> dict[str, Any]:
        k, at_least, _ = self._wanted
        return {"question": "codes", "family": self._source.name, "k": k, "at_least": at_least}

    def _resume(self, checkpoint: Checkpoint) -> None:
        if checkpoint.bounds is not None:
            with naming(str(checkpoint.file)):
                self._source.resume(checkpoint.bounds, checkpoint.place)
        checkpoint.describe, checkpoint.describe_place = self._source.stored, self._source.place
        self._lead = checkpoint.lead

    def _line(self, display: SearchProgress) -> str:
        source, runner, now = self._source, self._runner, time.monotonic()
        doing, done, left = source.outlook()
        points = [(k * d * d / x[0].code.n, x[0]) for f in source.fronts for (k, d), x in f.items()]
        parts = [f"{source.candidates:,} tried", f"{self._kept:,} kept"]
        parts += [f"best {max(points, key=lambda x: x[0])[1]._summary()}"] if points else []
        text, start = ", ".join(parts + [doing] * bool(doing)), self._options.start
        pace = (now - start) / max(1.0, runner.finished + runner.in_hand)
        if (to_deadline := runner.deadline - now) < left * pace:
            return text + display.said(now - start, to_deadline, to_deadline)
        left = max(0.0, left - runner.in_hand)
        return text + display.said(done + runner.in_hand, left, left * pace)

    def run(self) -> None:
        source, runner, options = self._source, self._runner, self._options
        with options.resources.used_by(runner, self._problem, self._resume):
            deadline = options.deadline(self._lead)
            timeout = deadline - options.start
            inner = Options(timeout=timeout, seed=options.seed, start=options.start, outer=runner)
            display = SearchProgress(runner, self._line)
            with suppress(TimeIsUpError), display.running(options.progress, deadline):
                while not (source.is_over or self._has_enough):
                    runner.listen()
                    source.advance(inner, runner)
                    if runner.journal is not None:
                        runner.journal.forget()

    def report(self) -> Findings:
        source, (k, at_least, most) = self._source, self._wanted
        found = [x for x in source.findings() if x.distance.distance or not self._has_enough]
        found.sort(key=lambda x: (-x.distance.lower, -x.distance.upper, -x.code.k, x.code.n))
        is_complete = source.is_over and not source.has_gaps and found[:most] == found
        answer = tuple(found[:most]), source.candidates, is_complete
        return Findings(source.context, source.name, k, at_least, *answer)


def search(
    family: Family | Iterable[Code[Any]],
    *,
    k: int = 1,
    at_least: int = 1,
    stop_after: int | None = None,
    timeout: float | None = None,
    seed: int = 0,
    checkpoint: Folder | None = None,
    checkpoint_every: float = 60,
    client: Client | None = None,
    progress: bool = False,
) -> Findings:
    """The best codes of a family, with one of each class and a proof of each distance.

    A code is dropped if another of its length has as large a dimension and as large a distance,
    and one of them larger. A family that is small enough is exhausted, and any other is sampled.

    Args:
        family: One of `roth.coding.families`, or any iterable of codes.
        k: The least dimension.
        at_least: The least distance.
        stop_after: Stop once so many codes are kept.
        timeout: Stop after about so many seconds. A code may then have only bounds.
        seed: For the order of the members, and for the random choices.
        checkpoint: A folder. The search keeps its state there, and goes on from it.
        checkpoint_every: The seconds between two saves.
        client: A Dask client, whose workers do the search.
        progress: Whether to show how far the search is, on standard error.

    Returns:
        A sequence, with the greatest distance first. Each item has `code`, `distance` and `recipe`.

    Raises:
        InputError: If the family must be sampled, and neither `timeout` nor `stop_after` is given.
        InputTypeError: If the family holds something that is no code.

    Examples:
        >>> found = roth.coding.search(roth.coding.families.Bicycles(144), k=12, at_least=12)
        >>> found[0], found.is_complete
        (<Finding over GF(2): [[144, 12, 12]]>, True)
    """
    options = Options.read(
        timeout=timeout,
        seed=seed,
        progress=progress,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        client=client,
    )
    (job := FamilySearch(family, read_wanted(k, at_least, stop_after), options)).run()
    return job.report()
