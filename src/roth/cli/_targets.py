"""Refuses before the work, and not after it, what could not be written or would destroy data."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations

from .._errors import InputError
from .._writing import check_no_state, check_writable, is_state_of, is_stream

STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR = range(3)


def _identity(file: str | int) -> tuple[int, int] | str | None:
    """Equal for two names or descriptors of one file. None for a pipe or a terminal."""
    with suppress(OSError):
        found = os.stat(file)
        return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
    return os.path.realpath(file) if isinstance(file, str) else None


def _check_one(target: str, inputs: list[str], folder: str | None) -> None:
    parent = os.path.dirname(path := os.path.realpath(target))
    if folder and (is_state_of(folder, target) or os.path.realpath(folder) == path):
        raise InputError(f"{target} would overwrite a file of this job; give another name")
    will_exist = folder and parent == os.path.realpath(folder)
    if os.path.isdir(target) or not (is_stream(target) or os.path.isdir(parent) or will_exist):
        raise InputError(f"{target}: give the name of a file in a folder that exists")
    if (found := _identity(target)) is None:
        return
    if found in (_identity(STANDARD_INPUT if name == "-" else name) for name in inputs):
        raise InputError(f"{target} is an input, and would be overwritten; give another name")
    if not is_stream(target):
        if found in map(_identity, (STANDARD_OUTPUT, STANDARD_ERROR)):
            raise InputError(f"{target} also takes what is printed; give another name")
        check_writable(target)
        check_no_state(target)


def check_targets(targets: Iterable[str | None], inputs: list[str], folder: str | None) -> None:
    """`folder` is that of the job's checkpoint or chunks."""
    named = list(filter(None, targets))
    for target in named:
        _check_one(target, inputs, folder)
    for first, second in combinations(named, 2):
        if not is_stream(first) and _identity(first) == _identity(second):
            raise InputError(f"{first} is named for two outputs; give each its own name")
