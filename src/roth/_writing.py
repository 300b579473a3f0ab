"""Files that are written whole or not at all."""

import errno
import os
import re
import secrets
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ._errors import InputError

PARTIAL = ".partial"
_STATE = re.compile(r"search\.(json|lock)|manifest\.json|chunk-\d+\.npz", re.I)
MOST_LINKS = 40
# Windows cannot replace a file while any program has it open, as a virus scanner does for a moment.
REPLACE_SECONDS = 2.0 if sys.platform == "win32" else 0.0


def _replace(partial: Path, target: Path) -> None:
    deadline = time.monotonic() + REPLACE_SECONDS
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            return os.replace(partial, target)
        time.sleep(0.01)
    os.replace(partial, target)


def _descriptor(path: str | os.PathLike[str]) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for, through any links."""
    name = os.path.abspath(path)
    for _ in range(MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether it is written where it is: a pipe, a terminal, or a file that the shell opened."""
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def check_writable(path: str | os.PathLike[str]) -> None:
    """The system would let a read-only file be replaced, as that only changes its folder."""
    if os.path.isfile(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is read-only", os.fspath(path))


def is_state_of(folder: str | os.PathLike[str], path: str | os.PathLike[str]) -> bool:
    """Whether a search or a batch in this folder keeps, or would keep, its work in that file."""
    target = Path(os.path.realpath(path))
    return target.parent == Path(os.path.realpath(folder)) and bool(_STATE.fullmatch(target.name))


def check_no_state(path: str | os.PathLike[str]) -> None:
    """For a name that the user chose. Days of work may be in the file that has it."""
    folder = Path(os.path.realpath(path)).parent
    is_ours = (folder / "search.lock").exists() or (folder / "chunk-0000000.npz").exists()
    if is_ours and is_state_of(folder, path):
        raise InputError(
            f"{os.fspath(path)} holds the work of a search or a batch; give another name"
        )


def _create(partial: Path, target: Path) -> IO[bytes]:
    """At no moment may it be read by someone who could not read the file that it replaces."""
    if sys.platform == "win32" or not target.exists():
        return open(partial, "xb")
    old = target.stat()
    descriptor = os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    for owner in (-1, old.st_gid), (old.st_uid, -1):
        with suppress(OSError):  # only some users may give a file away
            os.fchown(descriptor, *owner)
    withheld = 0 if os.fstat(descriptor).st_gid == old.st_gid else stat.S_IRWXG
    with suppress(OSError):  # some file systems have no modes
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode) & ~withheld)
    return open(descriptor, "wb")


def _sync_folder(folder: Path) -> None:
    """A new name lasts through a power cut only after this. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    check_writable(path)
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}{PARTIAL}")
    try:
        with _create(partial, target) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(partial, target)
        _sync_folder(target.parent)
    finally:
        with suppress(OSError):
            partial.unlink()


def _stream(path: str | os.PathLike[str]) -> IO[bytes]:
    """An open file is written through its own descriptor, so that what it holds stays."""
    if (descriptor := _descriptor(path)) is None:
        return open(path, "wb")
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    return open(descriptor, "wb", closefd=False)


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete and on the disk."""
    try:
        with _stream(path) if is_stream(path) else _replacing(path) as file:
            yield file
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
