"""What the readers of roth's own JSON files share."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._arithmetic.scalars import shown
from .._errors import InputError, RothError


class DamagedError(InputError):
    """A file says that it is a saved result or a checkpoint, and is not a well-formed one."""

    __module__ = "roth.io"


def expect(value: Any, kind: type, what: str) -> Any:
    if type(value) is not kind:
        raise DamagedError(f"{what} is {shown(value)}; expected a {kind.__name__}")
    return value


def parse_json(text: str | bytes) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise ValueError("a key is given twice")  # other readers would take the other value
        return found

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise DamagedError(f"it is not valid JSON, or is cut short ({error})") from None


def check_version(document: dict[str, Any], format: str, newest: int) -> None:
    version = document.get("version")
    if document.get("format") != format or type(version) is not int or version < 1:
        raise DamagedError("it is damaged: the name or the version of its format is wrong")
    if version > newest:
        raise InputError(
            f"it has format version {shown(version)}, and this release reads {newest}; upgrade roth"
        )


@contextmanager
def as_damage() -> Iterator[None]:
    """For reading what claims to be ours, where any refusal means damage."""
    try:
        yield
    except RothError as error:
        raise DamagedError(f"it is damaged: {error}") from None
