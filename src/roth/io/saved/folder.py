"""The output folder of `roth batch`. docs/formats.md describes it."""

from __future__ import annotations

import hashlib
import io
import json
import math
import os
import re
import zipfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._api.arrays import exact_array, open_npy
from ..._api.context import Context, naming
from ..._api.documents import DamagedError, as_damage, check_version, expect, parse_json
from ..._arithmetic.scalars import Array, decimal, from_decimal, shown
from ..._config import get_threads
from ..._errors import InputError
from ..._rings.algebraic_rings import AlgebraicRing
from ..._writing import PARTIAL, writing
from ...batch._engine import Task, prepare
from ...batch._operations import OPERATIONS, Options, Output
from ...batch._results import RESULTS, Inverses
from .._files import write_bytes
from ..formats.cells import number
from ..formats.npy import read_npz
from .digests import possible_digests
from .encoding import (
    domain_from_json,
    domain_to_json,
)

FORMAT, VERSION = "roth-batch", 1
STORED_OPERATIONS = tuple(name for name, operation in OPERATIONS.items() if operation.is_stored)
CHUNK_BYTES = 2**23


def _digest(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _header(path: Path, stack: Array) -> str | None:
    """What the file has before its entries, unless it has something after them too."""
    with open(path, "rb") as file:
        header = file.read(min(path.stat().st_size - stack.nbytes, 2**16))
    return header.hex() if header.endswith(b"\n") else None


def open_stack(path: Path, operation: str) -> Array:
    """A vector becomes a matrix of one row."""
    stack = open_npy(path)
    return stack[..., None, :] if OPERATIONS[operation].takes_vectors and stack.ndim else stack


def _whole(word: Any) -> int:
    if not re.fullmatch("[0-9]+", expect(word, str, "a number")):
        raise InputError(f"{shown(word)} is no whole number")
    return from_decimal(word)


def _options_from_json(value: Any) -> Options:
    return {name: _whole(word) for name, word in expect(value, dict, "options").items()}


def _arguments(members: Array, options: Options) -> list[Array]:
    """The last columns may be the right-hand sides."""
    width = members.shape[-1] - options.get("right_columns", 0)
    return [members[..., :width], members[..., width:]] if "right_columns" in options else [members]


def _implied_options(operation: str, shape: tuple[int, ...]) -> Options:
    """A manifest that states no dimension has the distances of matrices of any rank."""
    return {"dimension": int(0 not in shape[-2:-1])} if operation == "minimum_distance" else {}


def _task(operation: str, context: Context, shape: tuple[int, ...], options: Options) -> Task:
    if operation not in STORED_OPERATIONS or len(shape) < 3:
        raise InputError(
            f"cannot run {shown(operation)} on shape {shape}; a stack has 3 axes or more, or 2 for "
            "polynomials and circulants"
        )
    stored = [option for option in OPERATIONS[operation].options if option.changes_answers]
    needed, allowed = {x.name for x in stored if x.is_needed}, {x.name for x in stored}
    if not needed <= options.keys() <= allowed or options.get("right_columns", 0) > shape[-1]:
        raise InputError(f"the options {shown(options)} do not fit {operation} on shape {shape}")
    stacks = _arguments(np.broadcast_to(0, shape), options)
    return prepare(
        operation,
        context,
        dict(zip(("the input", "its last columns"), stacks, strict=False)),
        options,
    )


class Folder:
    """A manifest, and one file for each finished chunk."""

    def __init__(self, path: Path, manifest: dict[str, Any]) -> None:
        self.path, self.manifest = path, manifest
        self.context = Context(domain_from_json(manifest.get("domain")))
        self.shape = tuple(
            expect(x, int, "a size") for x in expect(manifest.get("shape"), list, "shape")
        )
        self.step = expect(manifest.get("chunk_size"), int, "chunk_size")
        if self.step < 1 or min(self.shape, default=0) < 0 or math.prod(self.shape) >= 2**60:
            raise InputError("its manifest.json has an impossible shape or chunk size")
        self.options = _options_from_json(manifest.get("options", {}))
        operation = expect(manifest.get("operation"), str, "operation")
        implied = _implied_options(operation, self.shape)
        self.task = _task(operation, self.context, self.shape, implied | self.options)
        self.keeps_input = any(output.is_proof for output in self.task.outputs)
        self._numbers = {output.name for output in self.task.outputs if output.kind == "numbers"}
        self.count = math.prod(self.shape[:-2])
        self.chunks = range(-(-self.count // self.step))

    @classmethod
    def open(cls, path: Path) -> Folder:
        file = path / "manifest.json"
        manifest = parse_json(file.read_bytes()) if file.is_file() else None
        if manifest is None and (path / "search.json").is_file():
            raise InputError(
                "it is a checkpoint, and no result; run its search again, and save that"
            )
        if not isinstance(manifest, dict) or not (
            manifest.get("format") == FORMAT or "input_sha256" in manifest
        ):
            raise InputError("it has no manifest.json from `roth batch`; use another folder")
        check_version(manifest, FORMAT, VERSION)
        with as_damage():
            return cls(path, manifest)

    @classmethod
    def begin(
        cls,
        path: Path,
        operation: str,
        context: Context,
        source: Path,
        step: int | None,
        options: Options,
    ) -> Folder:
        """A new folder, or the existing one if it was made from the same input and options."""
        stack = open_stack(source, operation)
        options = _task(operation, context, stack.shape, options).options
        size = max(64, stack.itemsize * math.prod(stack.shape[-2:]))
        manifest = {
            "format": FORMAT,
            "version": VERSION,
            "operation": operation,
            "domain": domain_to_json(context.domain),
            "shape": list(stack.shape),
            "input_sha256": _digest(source),
            "input_path": str(source.resolve()),
            "input_header": _header(source, stack),
            "chunk_size": step or max(1, CHUNK_BYTES // size),
        }
        if options:
            manifest["options"] = {name: decimal(value) for name, value in options.items()}
        path.mkdir(parents=True, exist_ok=True)
        leftovers = list(path.glob(f".*{PARTIAL}"))
        if all(entry in leftovers for entry in path.iterdir()):
            write_bytes(path / "manifest.json", (json.dumps(manifest, indent=1) + "\n").encode())
        with naming(str(path)):
            folder = cls.open(path)
        compared = {"input_sha256": "input", "operation": "operation", "domain": "domain"}
        for key, word in (compared | {"chunk_size": "chunk size"} if step else compared).items():
            if folder.manifest.get(key) != manifest.get(key):
                raise InputError(f"the {word} has changed since {path} was begun; use a new folder")
        folder._check_options(options, stack)
        for leftover in leftovers:
            leftover.unlink(missing_ok=True)
        return folder

    def _check_options(self, options: Options, stack: Array) -> None:
        """Two dimensions give the same answers unless some member has a rank between them."""
        own = self.task.options
        if own | {"dimension": 0} != options | {"dimension": 0}:
            raise InputError(
                f"the choice of options has changed since {self.path} was begun; use a new folder"
            )
        if own != options:
            low, high = sorted(x["dimension"] for x in (own, options))
            task = prepare("rank", self.context, {"the input": stack})
            (ranks,) = task.compute([stack], get_threads())
            if ((low <= ranks) & (ranks < high)).any():
                raise InputError(
                    f"some members have lost rank, and {self.path} was begun with --dimension "
                    f"{own['dimension']}; give that, or use a new folder"
                )

    def arguments(self, members: Array) -> list[Array]:
        return _arguments(members, self.options)

    def _file(self, chunk: int) -> Path:
        return self.path / f"chunk-{chunk:07d}.npz"

    def _stamp(self, chunk: int) -> bytes:
        """Ties a chunk to its place and its job."""
        job = [self.manifest.get(key) for key in ("operation", "domain", "input_sha256")]
        job += [self.manifest["options"]] if self.options else []
        digest = hashlib.sha256(json.dumps(job, sort_keys=True).encode()).hexdigest()
        return f"{self.span(chunk).start} {digest}".encode()

    def span(self, chunk: int) -> range:
        return range(chunk * self.step, min((chunk + 1) * self.step, self.count))

    def missing(self) -> list[int]:
        return [chunk for chunk in self.chunks if not self._file(chunk).exists()]

    def write(self, chunk: int, members: Array, outputs: list[Array]) -> None:
        arrays = {
            output.name: values for output, values in zip(self.task.outputs, outputs, strict=True)
        }
        if self.keeps_input:
            arrays["input"] = members
        stored: dict[str, Any] = {}
        for name, values in arrays.items():
            if name in self._numbers and values.dtype == object:
                words = ["inf" if x == math.inf else decimal(x) for x in values.flat]
                values = np.array(words, "S").reshape(values.shape)
            elif values.dtype.kind in "OU" and isinstance(ring := self.context.ring, AlgebraicRing):
                words = list(map(ring.to_word, self.context.array(values, name).flat))
                values = np.array(words, "S").reshape(values.shape)
            elif values.dtype == object:
                values = np.array([decimal(x) for x in values.flat], "S").reshape(values.shape)
            elif values.dtype.kind in "iu" and values.min(initial=0) >= 0:
                values = values.astype(np.min_scalar_type(values.max(initial=0)))
            stored[name] = values
        # What savez writes. That of NumPy 1 leaves its archive open after a failed write.
        with writing(self._file(chunk)) as file, zipfile.ZipFile(file, "w") as archive:
            archive.comment = self._stamp(chunk)
            for name, values in stored.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, values, allow_pickle=False)

    def read(self, chunk: int) -> dict[str, Array]:
        file, size = self._file(chunk), len(self.span(chunk))
        shapes = {output.name: self.task.shape(output) for output in self.task.outputs}
        if self.keeps_input:
            shapes["input"] = self.shape[-2:]
        with naming(f"{file.name} (delete it, and run `roth batch` again)"), as_damage():
            arrays = read_npz(data := file.read_bytes())
            if zipfile.ZipFile(io.BytesIO(data)).comment not in (b"", self._stamp(chunk)):
                raise InputError("it belongs to another place or another job")
            if {name: x.shape for name, x in arrays.items()} != {
                k: (size, *v) for k, v in shapes.items()
            }:
                raise InputError("its arrays do not fit the manifest")
            for name, values in arrays.items():
                if values.dtype.kind == "S" and name in self._numbers:
                    words = (word.decode("latin-1") for word in values.flat)
                    numbers = [math.inf if word == "inf" else _whole(word) for word in words]
                    arrays[name] = np.array(numbers, object).reshape(values.shape)
                elif values.dtype.kind == "S":
                    ring = self.context.ring
                    read = ring.from_word if isinstance(ring, AlgebraicRing) else partial(number, 1)
                    exact = [ring.scalar(read(word.decode("latin-1"))) for word in values.flat]
                    arrays[name] = np.array(exact, object).reshape(values.shape)
            for output in self.task.outputs:
                self._check_range(output, arrays[output.name])
        return arrays

    def _check_range(self, output: Output, values: Array) -> None:
        bound = {"flags": 2, "counts": max(self.shape[-2:]) + 1, "numbers": None}.get(
            output.kind, self.context.ring.order
        )
        if values.dtype.kind not in "iubO" or (
            bound and values.size and not 0 <= int(values.min()) <= int(values.max()) < bound
        ):
            raise InputError(f"its array {output.name!r} has an impossible entry")

    def source(self) -> Array | None:
        """The input, if it is still where it was, or beside the folder, and unchanged."""
        recorded = Path(expect(self.manifest.get("input_path"), str, "input_path"))
        for path in (recorded, self.path.resolve().parent / recorded.name):
            if path.is_file() and _digest(path) == self.manifest.get("input_sha256"):
                return open_npy(path)
        return None


def load_folder(path: str | os.PathLike[str]) -> Any:
    """What the function of roth.batch would have returned."""
    folder = Folder.open(Path(path))
    if folder.chunks.stop > sum(1 for _ in folder.path.iterdir()) or folder.missing():
        raise InputError("some chunks are missing; run the same `roth batch` again to finish it")
    task, lead, inputs = folder.task, folder.shape[:-2], []
    arrays = {x.name: np.zeros((folder.count, *task.shape(x)), task.dtype(x)) for x in task.outputs}
    for chunk in folder.chunks:
        stored, span = folder.read(chunk), folder.span(chunk)
        inputs += [stored.pop("input")] if "input" in stored else []
        for name, values in stored.items():
            arrays[name][span.start : span.stop] = values
    outputs = [values.reshape(lead + values.shape[1:]) for values in arrays.values()]
    if not folder.keeps_input and task.operation not in RESULTS:
        return outputs[0]
    if len({part.dtype.kind for part in inputs}) > 1:  # NumPy would join int64 and uint64 as floats
        inputs = [part.astype(object) for part in inputs]
    stack = np.concatenate(inputs).reshape(folder.shape) if inputs else folder.source()
    given = None if stack is None else tuple(folder.arguments(stack))
    if given and task.operation == "inverse_power":  # which are the inverses of the powers
        power = prepare("matrix_power", folder.context, {"the input": stack}, folder.options)
        given = tuple(power.compute(list(given), get_threads()))
    result = RESULTS.get(task.operation, Inverses)(folder.context, given, *outputs)
    if inputs and stack is not None:
        vars(result)["_is_confirmed"] = _is_the_input(folder, stack)
    return result


def _is_the_input(folder: Folder, stack: Array) -> bool:
    """Whether the inputs in the chunks make up the manifest's file; False if that is unknown."""
    header, digest = folder.manifest.get("input_header"), folder.manifest.get("input_sha256")
    if str(digest) in possible_digests(
        stack, None if header is None else expect(header, str, "input_header")
    ):
        return True
    original = folder.source()
    read = partial(exact_array, reader=folder.context.reader)
    if original is not None and np.array_equal(read(original), read(stack)):
        return True
    if header is not None or original is not None:
        raise DamagedError(
            "it is damaged: its chunks do not hold the input that its manifest names"
        )
    return False
