"""Gives a public function the options of a search, from their one definition in `Options.read`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from functools import wraps
from typing import Any, TypedDict, TypeVar, cast

from ..._api.types import MatrixLike, VectorLike
from ..._errors import InputTypeError
from .options import Client, Folder, Goal, Options

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PARAMETERS = inspect.signature(Options.read).parameters
_DESCRIBED = re.compile(r"^    (\w+): .+(?:\n {8}.+)*", re.M)


class TimeOptions(TypedDict, total=False):
    timeout: float | None
    progress: bool


class CountOptions(TimeOptions, total=False):
    checkpoint: Folder | None
    checkpoint_every: float
    client: Client | None


class ListOptions(CountOptions, total=False):
    automorphisms: MatrixLike[Any] | VectorLike[Any] | None


class SearchOptions(ListOptions, total=False):
    goal: Goal
    at_least: int | None
    seed: int


def takes(kind: type) -> Callable[[_Function], _Function]:
    """For a function with `**options`, whose signature and docstring then name those of a kind."""
    names = [name for name in _PARAMETERS if name in kind.__annotations__]
    found = _DESCRIBED.finditer(inspect.getdoc(Options.read) or "")
    described = "\n".join(entry[0] for entry in found if entry[1] in names)

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        parameters = [*list(signature.parameters.values())[:-1], *map(_PARAMETERS.get, names)]
        signature = signature.replace(parameters=cast(Any, parameters))
        known = set(signature.parameters)

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            if not known.issuperset(keywords):
                unknown = min(keywords.keys() - known)
                raise InputTypeError(f"{function.__qualname__}() has no option {unknown!r}")
            return function(*arguments, **keywords)

        text = inspect.getdoc(function) or ""
        checked.__doc__ = re.sub(r"    \*\*options: .*", lambda _: described, text)
        vars(checked)["__signature__"] = signature
        return cast(_Function, checked)

    return decorate
