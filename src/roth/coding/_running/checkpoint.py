"""The folder in which a search keeps its state. docs/formats.md describes it."""

from __future__ import annotations

import hashlib
import json
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from ..._api.context import naming
from ..._api.documents import DamagedError, as_damage, check_version, expect, parse_json
from ..._arithmetic.scalars import Array, decimal
from ..._errors import InputError
from ..._rings.finite import FiniteField, finite_field_of
from ..._rings.sparse import Sparse, Stored
from ..._version import __version__
from ..._writing import PARTIAL, writing
from .journal import Journal
from .packing import bands, element_bytes

FORMAT, VERSION = "roth-search", 1
FILE, LOCK = "search.json", "search.lock"
_DIFFERENCES = {
    "field": "in another field",
    "subject": "in another kind of code",
    "matrices": "in another code",
    "family": "in another family",
    "k": "with another k",
    "at_least": "with another at_least",
}


def _nonzeros(A: Stored) -> Iterator[tuple[Array, Array]]:
    """Yields the places of the nonzero entries in the flattened matrix, and their values."""
    if isinstance(A, Sparse):
        yield A.i.astype(np.int64) * A.shape[1] + A.j, A.values.entries()[0]
        return
    before = 0
    for band in bands(A):
        places = np.flatnonzero(band)
        yield before + places, band.ravel()[places]
        before += band.size


def _fingerprint(field: FiniteField, A: Stored) -> dict[str, Any]:
    places, values = hashlib.sha256(), hashlib.sha256()
    for some, entries in _nonzeros(A):
        places.update(some.astype("<u8").tobytes())
        values.update(element_bytes(field, entries))
    return {"shape": list(A.shape), "places": places.hexdigest(), "values": values.hexdigest()}


def identity_of(question: str, subject: str, matrices: Sequence[Stored]) -> dict[str, Any]:
    """Describes a search in a code in the user's terms, so that every release knows it again."""
    field = finite_field_of(matrices[0].ring, "a checkpoint")
    modulus = list(map(decimal, field.modulus)) if field.degree > 1 and field.modulus else None
    return {
        "question": question,
        "field": {"characteristic": decimal(field.characteristic), "modulus": modulus},
        "subject": subject,
        "matrices": [_fingerprint(field, A) for A in matrices],
    }


def _text(document: dict[str, Any]) -> bytes:
    return json.dumps(document, sort_keys=True, separators=(",", ":")).encode()


def _read(file: Path, problem: dict[str, Any]) -> dict[str, Any]:
    document = parse_json(file.read_bytes())
    check_version(document if isinstance(document, dict) else {}, FORMAT, VERSION)
    if document.pop("sha256", None) != hashlib.sha256(_text(document)).hexdigest():
        raise DamagedError("it is damaged: its content does not match its digest")
    with as_damage():
        stored = expect(document.get("problem"), dict, "problem")
    if stored.get("question") != problem["question"]:
        raise InputError(f"it is a search for {stored.get('question')}; use another folder")
    for key, cause in _DIFFERENCES.items():
        if stored.get(key) != problem.get(key):
            raise InputError(f"it belongs to a search {cause}; use another folder")
    return document


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Locks the folder. The system lets go when the process ends, even by a kill."""
    from filelock import FileLock, Timeout

    try:
        held = FileLock(folder / LOCK).acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"{folder} is in use by another search that is still running; wait for it, or use "
            "another folder"
        ) from None
    with held:
        yield


@contextmanager
def _before_termination(action: Callable[[], None]) -> Iterator[None]:
    """Makes SIGTERM run the action first, and then do what it would have done."""
    before = signal.getsignal(signal.SIGTERM)
    if threading.current_thread() is not threading.main_thread() or before is None:
        yield
        return

    def handler(number: int, frame: FrameType | None) -> None:
        action()
        if callable(before):
            before(number, frame)
        elif before == signal.SIG_DFL:
            signal.signal(number, before)
            signal.raise_signal(number)

    signal.signal(signal.SIGTERM, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


class Checkpoint:
    """The saved state of a search. Later releases read its `bounds`, and not the rest."""

    def __init__(self, folder: Path, every: float, problem: dict[str, Any]) -> None:
        self.file, self._every, self._problem = folder / FILE, every, problem
        self.bounds: dict[str, Any] | None = None  # as they were read
        self.origins: dict[str, list[int]] = {}  # the bounds that each plan began with
        self.journal, self.lead = Journal(), 0.0  # the seconds that it took to reach new work
        self.describe: Callable[[], dict[str, Any] | None] = lambda: None  # the present bounds
        self.place: Any = None  # how far a search through a family had come, as it was read
        self.describe_place: Callable[[], Any] = lambda: None
        self._start = self._saved = time.monotonic()

    @contextmanager
    def opened(self) -> Iterator[None]:
        folder = self.file.parent
        if folder.exists() and not folder.is_dir():
            raise InputError(f"checkpoint is {folder}, which is a file; give the name of a folder")
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder):
            if os.path.lexists(self.file):
                with naming(str(self.file)):
                    self._take(_read(self.file, self._problem))
            for leftover in folder.glob(f".{FILE}.*{PARTIAL}"):
                with suppress(OSError):
                    leftover.unlink()
            yield

    def _take(self, document: dict[str, Any]) -> None:
        try:
            self.bounds, work = document["bounds"], document["work"]
            if document["written_by"] == __version__ and work is not None:
                self.journal, self.lead = Journal(work["journal"]), float(work["lead"])
                self.origins = {plan: [int(a), int(b)] for plan, (a, b) in work["origins"].items()}
                self.place = work.get("place")
        except (AttributeError, LookupError, TypeError, ValueError):
            raise DamagedError("it is damaged: a part of it has the wrong form") from None

    def _write(self) -> None:
        self._saved, bounds = time.monotonic(), self.describe()
        lead = round((self.journal.first_gain or self._saved) - self._start, 3)
        work = {"journal": self.journal.to_json(), "lead": lead, "origins": self.origins}
        work |= {"place": place} if (place := self.describe_place()) else {}
        document = {"format": FORMAT, "version": VERSION, "written_by": __version__}
        document |= {"problem": self._problem, "bounds": bounds}
        text = _text(document | {"work": None if bounds and bounds["finished"] else work})
        with writing(self.file) as file:
            file.write(text[:-1] + b',"sha256":"%s"}\n' % hashlib.sha256(text).hexdigest().encode())
        self._saved = time.monotonic()

    def save(self) -> None:
        """Saves the state. If the disk is full it only warns, so that the search goes on."""
        try:
            self._write()
        except OSError as error:
            message = f"{self.file} was not saved, and stays as it was: {error.strerror or error}"
            warnings.warn(message, stacklevel=1)

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved >= self._every:
            self.save()

    @contextmanager
    def kept(self) -> Iterator[None]:
        """Saves at once, so that a bad folder is refused before the work, and again at the end."""
        self._write()
        with _before_termination(self.save):
            try:
                yield
            finally:
                self.save()
