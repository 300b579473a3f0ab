"""Runs an operation over stacks: in chunks, on all cores, or lazily on Dask."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

import numpy as np

from .._api.arrays import exact_array, open_npy
from .._api.context import Context, naming
from .._arithmetic.scalars import Array
from .._config import alone, get_threads
from .._errors import InputError
from .._kernels.batch.stack import OutsideField, Stack
from .._kernels.batch.stack_loops import Kernel
from .._kernels.runtime.cutoffs import CHUNK_ENTRIES, SHARED_MEMBER_SIZE
from .._progress import counting
from .._rings.finite import finite_field_of
from .._rings.word_matrices import WordRing
from ._operations import DIMENSION, OPERATIONS, Loop, Operation, Options, Output
from ._searches import as_target
from ._threads import run_chunks


def is_lazy(value: Any) -> bool:
    dask = sys.modules.get("dask.array")
    return dask is not None and isinstance(value, dask.Array)


def read_stack(context: Context, value: Any, name: str, axes: int = 2) -> Any:
    """An array whose entries may still need converting; a file's are not read yet."""
    with naming(name):
        if isinstance(value, str | os.PathLike):
            value = open_npy(value)
        elif isinstance(value, np.ndarray) and not hasattr(value, "mask"):
            value = np.asarray(value)
        elif not is_lazy(value):
            value = exact_array(value, context.reader)
    if value.ndim < axes or any(math.isnan(size) for size in value.shape):
        member = "rows, columns" if axes == 2 else "entries"
        raise InputError(f"{name} has shape {value.shape}; a stack has shape (..., {member})")
    return value


def _members(stack: Array, lead: tuple[int, ...], chunk: range) -> tuple[Array, Array | None]:
    """The members that the problems of a chunk use, and which each one uses."""
    own, shape = stack.shape[:-2], stack.shape[-2:]
    count = math.prod(own)
    if count == 1:
        return stack.reshape(1, *shape), np.zeros(len(chunk), np.intp)
    if count == math.prod(lead) and (stack.ndim == 3 or stack.flags.c_contiguous):
        return stack.reshape(count, *shape)[chunk.start : chunk.stop], None
    places = np.unravel_index(np.arange(chunk.start, chunk.stop), lead)[-len(own) :]
    used, index = np.unique(np.ravel_multi_index(places, own, mode="clip"), return_inverse=True)
    return stack[np.unravel_index(used, own)], index.astype(np.intp)


@dataclass(frozen=True)
class Task:
    """An operation with its sizes. It can be pickled, and called on a Dask worker."""

    operation: str
    context: Context
    names: tuple[str, ...]  # of the arguments
    sizes: dict[str, int]
    options: Options = field(default_factory=dict)

    @property
    def definition(self) -> Operation:
        return OPERATIONS[self.operation]

    @property
    def outputs(self) -> Sequence[Output]:
        return self.definition.outputs

    @property
    def kernel_ring(self) -> WordRing | None:
        """The ring, if the compiled loop serves it: stacks hold machine integers."""
        ring = self.context.ring
        fits = isinstance(ring, WordRing) and ring.order <= 2**64
        return (
            cast(WordRing, ring)
            if fits and (ring.is_field or not self.definition.divides)
            else None
        )

    def dtype(self, output: Output) -> np.dtype[Any]:
        if output.kind in ("elements", "certificates"):
            return self.context.output_dtype
        order = self.context.ring.order
        if output.kind == "numbers" and (not order or order ** min(self.sizes["n"], 64) > 2**63):
            return np.dtype(object)
        return np.dtype(bool if output.kind == "flags" else np.int64)

    def shape(self, output: Output) -> tuple[int, ...]:
        return tuple(self.sizes[axis] for axis in output.axes)

    def _allocate(self, output: Output, count: int) -> Array:
        ring, dtype, shape = self.context.ring, self.dtype(output), (count, *self.shape(output))
        if output.kind == "numbers":
            return np.zeros(shape, dtype)
        if words := self.kernel_ring:
            return np.empty(shape, dtype if dtype.kind != "O" and dtype.isnative else words.storage)
        zero = (ring.fractions if output.kind == "certificates" else ring).scalar(0)
        return np.full(shape, zero if dtype.kind == "O" else 0, dtype)

    def _run_chunk(
        self, stacks: list[Array], lead: tuple[int, ...], results: list[Array], chunk: range
    ) -> None:
        ring, inputs = self.kernel_ring, []
        for name, stack in zip(self.names, stacks, strict=True):
            members, index = _members(stack, lead, chunk)
            with naming(name):
                members = exact_array(members, self.context.reader)
                if ring:
                    members = np.require(ring.native(members), requirements=["C", "A"])
            inputs.append((members, index))
        targets = [result[chunk.start : chunk.stop] for result in results]
        left = self._run_kernel(ring, inputs, targets) if ring else range(len(chunk))
        function = partial(self.definition.plain, Loop(self.context.ring, self.sizes, self.options))
        for i in left:
            matrices = (
                self.context.convert(members[i if index is None else index[i]], name)
                for name, (members, index) in zip(self.names, inputs, strict=True)
            )
            for target, value in zip(targets, function(*matrices), strict=True):
                if value is not None:
                    target[i] = value

    def _run_kernel(self, ring: WordRing, inputs: list[Any], targets: list[Array]) -> Iterable[int]:
        """Returns the problems that it has left."""
        kernel, stacks = self.definition.kernel, [Stack(*pair) for pair in inputs]
        try:
            if not isinstance(kernel, Kernel):
                left = kernel(ring, stacks, targets, self.options)
                return () if left is None else left.tolist()
            kernel.run(
                ring.arithmetic,
                stacks,
                list(map(as_target, targets)),
                self.options.get("exponent", 0),
            )
            return ()
        except OutsideField:
            for name, (members, _) in zip(self.names, inputs, strict=True):
                with naming(name):
                    ring.refuse(members)
            raise

    def _chunking(self, count: int, threads: int) -> tuple[int, int]:
        """The problems in a chunk, and the threads that share the chunks."""
        size, ring, kernel = max(1, *self.sizes.values()), self.kernel_ring, self.definition.kernel
        if self.definition.takes_vectors and not self.outputs[0].axes:
            size = math.isqrt(8 * size)  # a polynomial is far less work than a matrix
        step = CHUNK_ENTRIES // max(size, 8) ** 2
        if size >= SHARED_MEMBER_SIZE or not ring:
            return max(64, step // 64) if size < SHARED_MEMBER_SIZE else 64, 1
        if threads > 1:  # several chunks each, so that they end together
            least = step // 32 if isinstance(kernel, Kernel) else step // 512
            step = max(1, min(step, max(least, -(-count // (4 * threads)))))
        sides = [self.sizes[letter] for letters in self.definition.inputs for letter in letters]
        lanes = kernel.lanes(ring.arithmetic, max(sides)) if isinstance(kernel, Kernel) else 1
        return -(-step // lanes) * lanes, threads

    def compute(self, stacks: list[Array], threads: int, progress: bool = False) -> list[Array]:
        lead = np.broadcast_shapes(*(stack.shape[:-2] for stack in stacks))
        count = math.prod(lead)
        results = [self._allocate(output, count) for output in self.outputs]
        step, threads = self._chunking(count, threads)
        chunks = (range(first, min(first + step, count)) for first in range(0, count, step))
        with counting(count, progress) as advance:
            run = partial(self._run_chunk, stacks, lead, results)
            run_chunks(run, chunks, min(threads, -(-count // step)), advance)
        return [
            result.reshape(lead + self.shape(output)).astype(self.dtype(output), copy=False)
            for result, output in zip(results, self.outputs, strict=True)
        ]

    def __call__(self, *stacks: Array) -> Any:
        """In one thread, since a Dask worker has already shared out its cores."""
        with alone():
            results = self.compute(list(stacks), 1)
        return results[0] if len(results) == 1 else tuple(results)

    def lazily(self, stacks: list[Any]) -> list[Any]:
        dask = sys.modules["dask.array"]
        sides = self.definition.inputs, [output.axes for output in self.outputs]
        signature = "->".join(",".join(f"({','.join(x)})" for x in side) for side in sides)
        metas = tuple(np.empty(0, self.dtype(output)) for output in self.outputs)
        results = dask.apply_gufunc(
            self,
            signature,
            *(dask.asarray(stack).rechunk({-2: -1, -1: -1}) for stack in stacks),
            output_sizes=self.sizes,
            meta=metas if len(metas) > 1 else metas[0],
            allow_rechunk=True,
        )
        return list(results) if len(metas) > 1 else [results]

    def run(self, stacks: list[Any], progress: bool) -> list[Any]:
        """The outputs as the user gets them."""
        if any(map(is_lazy, stacks)):
            return self.lazily(stacks)
        results = self.compute(stacks, get_threads(), progress)
        return [
            self.context.dress(result) if output.kind in ("elements", "certificates") else result
            for result, output in zip(results, self.outputs, strict=True)
        ]


def prepare(
    operation: str,
    context: Context,
    stacks: dict[str, Any],
    options: Options | None = None,
    **given: int,
) -> Task:
    """Checks the shapes and the domain."""
    definition, sizes = OPERATIONS[operation], dict(given)
    for (name, stack), letters in zip(stacks.items(), definition.inputs, strict=True):
        for letter, size in zip(letters, stack.shape[-2:], strict=True):
            if sizes.setdefault(letter, size) != size:
                fit = "be square" if letters[0] == letters[1] else "fit the other arguments"
                raise InputError(f"{name} has shape {stack.shape}; its matrices must {fit}")
    try:
        np.broadcast_shapes(*(stack.shape[:-2] for stack in stacks.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {stack.shape[:-2]}" for name, stack in stacks.items())
        raise InputError(f"the leading axes do not broadcast: {shapes}") from None
    if definition.needs == "finite":
        finite_field_of(context.ring, operation)
    elif definition.needs != "ring":
        ring = context.ring
        (ring if definition.needs == "field" else ring.fractions).require_field(operation)
    if definition.width:
        sizes["w"] = definition.width(sizes)
    options = options or {}
    if DIMENSION in definition.options:
        options = {"dimension": sizes["k"], **options}
        if options["dimension"] > sizes["k"]:
            raise InputError(f"dimension is {options['dimension']}, with only {sizes['k']} rows")
    return Task(operation, context, tuple(stacks), sizes, options)
