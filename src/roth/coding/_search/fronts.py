"""The codes of one length that no other beats, with one of each class."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from .._codes.code import Code
from .._equivalence.symmetries import Symmetries, effort_for
from .._running.options import Options
from .._running.runner import TimeIsUpError
from .findings import Finding

Point: TypeAlias = tuple[int, int]  # a dimension and a distance


class Wanted(NamedTuple):
    k: int
    at_least: int
    stop_after: int | None

    def bars(self, n: int, points: Iterable[Point]) -> Array:
        """For each dimension, the least distance that none of the points beats; n + 1 for none."""
        bars = np.full(n + 1, min(self.at_least, n + 1), np.intp)
        bars[: self.k] = n + 1
        for k, d in points:
            np.maximum(bars[:k], d + 1, out=bars[:k])
            bars[k] = max(bars[k], d)
        return bars


Front: TypeAlias = dict[Point, tuple[Finding, ...]]  # It is never changed, only replaced.


def with_finding(front: Front, found: Finding) -> Front:
    """Adds a code with an exact distance that none there beats, and drops those that it beats."""
    point = k, d = found.code.k, found.distance.upper
    others = {(i, j): kept for (i, j), kept in front.items() if i > k or j > d}
    return others | {point: (*front.get(point, ()), found)}


def better_bounds(old: Finding | None, new: Finding) -> Finding:
    """Of two searches in one code, the lighter word and the higher lower bound."""
    if old is None:
        return new
    word = min(new.distance, old.distance, key=lambda distance: distance.upper)
    proved = max(new.distance, old.distance, key=lambda distance: distance.lower)
    return replace(new, distance=replace(word, lower=proved.lower, _proof=proved._proof))


def is_time_up(options: Options) -> bool:
    return time.monotonic() >= options.deadline(0)


class Classes:
    """Tells whether a code is equivalent to one that is kept. Only a tie needs canonical forms."""

    def __init__(self) -> None:
        self._forms: dict[Point, tuple[set[Any], int]] = {}  # of so many of the kept codes
        self._last: tuple[Code[Any] | None, Any] = None, None

    def _form(self, code: Code[Any], by: str, options: Options) -> Any:
        if not code._width:  # An error model has no equivalences.
            return code
        if self._last[0] is not code:
            with effort_for(options, "a canonical form was found") as effort:
                self._last = code, code._moved(Symmetries(code, by).canonical_map(effort))
        return self._last[1]

    def is_new(
        self,
        front: Front,
        point: Point,
        code: Code[Any],
        options: Options,
        others: set[Any] | None = None,
    ) -> bool | None:
        """None if a canonical form is out of reach. The maps are those of the first kept code.

        `others` has the forms of further codes that it must differ from, and gets this one's.
        """
        if not (kept := front.get(point)):
            return True
        self._forms = {x: forms for x, forms in self._forms.items() if x in front}
        forms, count = self._forms.get(point, (set(), 0))
        by = getattr(kept[0].code, "_default_by", "")
        try:
            forms.update(self._form(found.code, by, options) for found in kept[count:])
            self._forms[point] = forms, len(kept)
            form, others = self._form(code, by, options), set() if others is None else others
        except LimitError:
            if is_time_up(options):
                raise TimeIsUpError from None
            return None
        is_new = form not in forms and form not in others
        others.add(form)
        return is_new
