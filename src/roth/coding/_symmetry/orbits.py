"""Permutations and their orbits.

A permutation is an array that takes position i to `permutation[i]`. Orbits, and other classes, are
an array that gives each position the least position of its class.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._api.arrays import exact_array
from ..._api.context import naming
from ..._arithmetic.scalars import Array
from ..._errors import InputError


def is_permutation(values: Array, n: int) -> bool:
    return values.shape == (n,) and np.array_equal(np.sort(values), np.arange(n))


def read_permutations(value: Any, n: int) -> list[Array]:
    """Reads one permutation or several, as the argument `automorphisms`."""
    with naming("automorphisms"):
        values = exact_array([] if value is None else value)
    if values.shape == (0,):
        return []
    rows = list(values[None] if values.ndim == 1 else values) if values.ndim in (1, 2) else [values]
    for i, row in enumerate(rows):
        if not is_permutation(row, n):
            raise InputError(f"automorphisms[{i}] is not a permutation of 0 to {n - 1}")
    return [row.astype(np.int64) for row in rows]


def inverse_of(permutation: Array) -> Array:
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


def images_of(moves: Array, n: int) -> Array:
    """The permutation that has a row here for each position that it moves, with its image."""
    images = np.arange(n)
    images[moves[:, 0]] = moves[:, 1]
    return images


def merge_classes(classes: Array, first: Array, second: Array) -> Array:
    """Each member of `first` joins the class of its partner. A class goes by its least member.

    Each round hangs the larger of two linked roots on the smaller.
    """
    classes = classes.copy()
    while not np.array_equal(a := classes[first], b := classes[second]):
        np.minimum.at(classes, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(classes, roots := classes[classes]):
            classes = roots
    return classes


def orbits_with(orbits: Array, permutation: Array) -> Array:
    """The orbits once one more permutation has joined the generators."""
    return merge_classes(orbits, np.arange(len(orbits)), permutation)


def block_shift(n: int, block: int, step: int = 1) -> Array:
    positions = np.arange(n)
    return positions - positions % block + (positions + step) % block


def divisors_of(n: int) -> list[int]:
    return (np.flatnonzero(n % np.arange(1, n + 1) == 0) + 1).tolist()


def likely_shifts(n: int) -> Iterator[Array]:
    """The shifts of cyclic, quasi-cyclic and two-dimensional codes, and of their extensions."""
    for block in reversed(divisors_of(n)[1:]):
        yield from (block_shift(n, block, step) for step in divisors_of(block)[:-1])
        for first in (0, 1) if block > 2 else ():  # one position of each block stays
            table = np.arange(n).reshape(-1, block)
            moving = table[:, first : first + block - 1]
            moving[:] = np.roll(moving, 1, axis=1)
            yield table.ravel()
    for block in divisors_of(n - 1)[1:-1]:
        yield np.append(block_shift(n - 1, block), n - 1)
        yield np.append(0, block_shift(n - 1, block) + 1)
