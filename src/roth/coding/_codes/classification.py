"""Sorts codes into their classes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any, Unpack

from ..._arithmetic.scalars import shown
from ..._errors import InputError, InputTypeError
from .._equivalence.symmetries import By, Symmetries, effort_for, read_by
from .._running.keywords import TimeOptions, takes
from .._running.options import Options
from .code import Code


@takes(TimeOptions)
def classify(
    codes: Iterable[Code[Any]], by: By | None = None, **options: Unpack[TimeOptions]
) -> list[list[int]]:
    """Sorts codes into classes of equivalent ones.

    Args:
        codes: Of any lengths and fields.
        by: The maps, as for `Code.equivalence`. By default those of the codes' class.
        **options: Those of any long work.

    Returns:
        For each class, the rising indices of its codes. The classes are in the order of their
        first codes.

    Raises:
        InputError: If `by` does not fit a code, or is left out where the codes' defaults differ.
        LimitError: At the timeout, or if a code is out of reach.

    Examples:
        >>> rows = [[1, 1, 0]], [[1, 1, 1]], [[0, 1, 1]]
        >>> roth.coding.classify(roth.coding.LinearCode(G, over=2) for G in rows)
        [[0, 2], [1]]
    """
    chosen = Options.read(**options)
    if isinstance(codes, Code) or not isinstance(codes, Iterable):
        raise InputTypeError(f"codes is {shown(codes)}; give a list of codes")
    listed = list(codes)
    for i, code in enumerate(listed):
        if not isinstance(code, Code):
            raise InputTypeError(
                f"codes[{i}] is {shown(code)}; give a code, such as LinearCode(G, over=2)"
            )
    kinds = [read_by(code, by) for code in listed]
    if len(quantum := {x for x, code in zip(kinds, listed, strict=True) if code._width == 2}) > 1:
        names = " and ".join(map(repr, sorted(quantum)))
        raise InputError(f"these quantum codes have the defaults {names}; choose one with by=")
    sizes = [(code._width, code._context, code.n, code.k) for code in listed]
    counts, classes, done = Counter(sizes), dict[Any, list[int]](), 0
    what = "the codes were classified"
    with effort_for(chosen, what, lambda: f"code {done + 1} of {len(listed)}") as effort:
        for done, (code, kind, size) in enumerate(zip(listed, kinds, sizes, strict=True)):
            effort.listen()
            form = counts[size] > 1 and code._moved(Symmetries(code, kind).canonical_map(effort))
            classes.setdefault((size, form), []).append(done)
    return list(classes.values())
