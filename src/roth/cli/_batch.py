"""`roth batch`: computes the chunks that a folder still lacks, here or on a Dask cluster."""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .._api.context import Context
from .._arithmetic.scalars import Array
from .._config import get_threads
from .._errors import InputError
from .._progress import counting
from ..io._files import write_bytes
from ..io.saved.folder import Folder, open_stack
from ._batch_flags import read_flags
from ._census import summarise, summary_lines
from ._inputs import count_outside, report_reduced
from ._passing import deciding_output, passing, write_indices
from ._scheduler import connected
from ._targets import check_targets

Finished: TypeAlias = tuple[int, Array, list[Array]]  # a chunk's number, members and outputs


def _state(path: Path) -> tuple[int, int]:
    return path.stat().st_size, path.stat().st_mtime_ns


def _members(folder: Folder, source: Path, chunk: int) -> Array:
    """The file is mapped anew for each chunk, so that pages that were read are let go."""
    stack, span = open_stack(source, folder.task.operation), folder.span(chunk)
    if stack.flags.c_contiguous:
        return stack.reshape(folder.count, *stack.shape[-2:])[span.start : span.stop]
    return stack[np.unravel_index(np.arange(span.start, span.stop), stack.shape[:-2])]


def _here(folder: Folder, source: Path, chunks: list[int]) -> Iterator[Finished]:
    for chunk in chunks:
        members = _members(folder, source, chunk)
        yield chunk, members, folder.task.compute(folder.arguments(members), get_threads())


def _on_cluster(
    folder: Folder, source: Path, chunks: list[int], address: str
) -> Iterator[Finished]:
    """This process reads and writes, so the workers need no shared disk."""
    with connected(address) as client, warnings.catch_warnings():
        import distributed

        warnings.filterwarnings("ignore", "Sending large graph")
        if not client.nthreads():
            print("roth: the cluster has no workers yet; waiting for one", file=sys.stderr)
        waiting, running = iter(chunks), dict[Any, int]()
        while True:
            room = 2 * max(1, sum(client.nthreads().values())) - len(running)
            for chunk in islice(waiting, max(0, room)):
                members = np.array(_members(folder, source, chunk))
                running[client.submit(folder.task, *folder.arguments(members), pure=False)] = chunk
            if not running:
                return
            for future in next(distributed.as_completed(list(running), loop=client.loop).batches()):
                chunk, outputs = running.pop(future), future.result()
                single = len(folder.task.outputs) == 1
                yield chunk, _members(folder, source, chunk), [outputs] if single else list(outputs)


def _check_indices(options: Namespace, operation: str) -> None:
    """Before the work, and not after it."""
    if options.indices or options.at_least:
        deciding_output(operation, options.at_least)
    if options.at_least and not options.indices and operation != "minimum_distance":
        raise InputError(f"--at-least for {options.operation} only chooses what --indices writes")
    if options.indices:
        target, folder = Path(options.indices).resolve(), Path(options.output).resolve()
        if target in (folder / "summary.json", Path(options.stack).resolve()):
            raise InputError(
                f"{options.indices} would overwrite a file of this job; give another name"
            )
    check_targets([options.indices], [options.stack], options.output)


def run_batch(options: Namespace) -> int:
    source, (operation, stored, others) = Path(options.stack), read_flags(options)
    state, context = _state(source), Context(options.over)
    _check_indices(options, operation)
    folder = Folder.begin(
        Path(options.output), operation, context, source, options.chunk_size, stored
    )
    folder.task = replace(folder.task, options=folder.task.options | others)
    outside = (count_outside(context.ring, _members(folder, source, k)) for k in folder.chunks)
    report_reduced(options.stack, context.ring, sum(outside))
    chunks = folder.missing()
    done = folder.count - sum(len(folder.span(chunk)) for chunk in chunks)
    if done:
        print(f"roth: {done:,} of {folder.count:,} matrices are already done", file=sys.stderr)
    if options.scheduler and chunks:
        finished = _on_cluster(folder, source, chunks, options.scheduler)
    else:
        finished = _here(folder, source, chunks)
    with counting(folder.count, True, done) as advance:
        for chunk, members, outputs in finished:
            if _state(source) != state:
                raise InputError(
                    f"{source} was changed during the run; start again in a new folder"
                )
            folder.write(chunk, members, outputs)
            advance(len(members))
    summary = summarise(folder)
    text = json.dumps(summary, indent=1)
    write_bytes(folder.path / "summary.json", (text + "\n").encode())
    lines = summary_lines(folder, summary)
    if options.indices:
        write_indices(options.indices, found := passing(folder, options.at_least))
        lines.append(f"{len(found):,} pass. Their indices are in {options.indices}.")
    print(text if options.json else "\n".join(lines))
    return 0
