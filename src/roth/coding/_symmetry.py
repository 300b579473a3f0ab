"""The orbits of a code's automorphisms on its positions, which is all that the searches use.

Orbits are an array that gives each position the least position in its orbit.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from .._api.arrays import exact_array
from .._api.context import naming
from .._arithmetic.scalars import Array
from .._errors import HypothesisError, InputError
from ._code import Code

SHIFTS_AT_ONCE = 64


def read_permutations(value: Any, n: int) -> list[Array]:
    """One permutation, or several."""
    with naming("automorphisms"):
        values = exact_array([] if value is None else value)
    if values.shape == (0,):
        return []
    rows = list(values[None] if values.ndim == 1 else values) if values.ndim in (1, 2) else [values]
    for i, row in enumerate(rows):
        if row.shape != (n,) or not np.array_equal(np.sort(row), np.arange(n)):
            raise InputError(f"automorphisms[{i}] is not a permutation of 0 to {n - 1}")
    return [row.astype(np.int64) for row in rows]


def joined(orbits: Array, permutation: Array) -> Array:
    """With one more generator. Each round hangs the larger of two linked roots on the smaller."""
    orbits = orbits.copy()
    while not np.array_equal(orbits, images := orbits[permutation]):
        np.minimum.at(orbits, np.maximum(orbits, images), np.minimum(orbits, images))
        while not np.array_equal(orbits, roots := orbits[orbits]):
            orbits = roots
    return orbits


def is_automorphism(code: Code, permutation: Array) -> bool:
    return all(space.basis[:, permutation.tolist()] in space for space in code.fixed_spaces)


def checked_orbits(code: Code, permutations: list[Array], orbits: Array | None = None) -> Array:
    orbits = np.arange(code.n) if orbits is None else orbits
    for i, permutation in enumerate(permutations):
        if not is_automorphism(code, permutation):
            raise HypothesisError(f"automorphisms[{i}] does not map the code onto itself")
        orbits = joined(orbits, permutation)
    return orbits


def block_shift(n: int, block: int, step: int = 1) -> Array:
    positions = np.arange(n)
    return positions - positions % block + (positions + step) % block


def _divisors(n: int) -> list[int]:
    return (np.flatnonzero(n % np.arange(1, n + 1) == 0) + 1).tolist()


def _shifts(n: int) -> Iterator[Array]:
    """Those of cyclic, quasi-cyclic and two-dimensional codes, and of their extensions."""
    for block in reversed(_divisors(n)[1:]):
        yield from (block_shift(n, block, step) for step in _divisors(block)[:-1])
        for first in (0, 1) if block > 2 else ():  # one position of each block stays
            table = np.arange(n).reshape(-1, block)
            moving = table[:, first : first + block - 1]
            moving[:] = np.roll(moving, 1, axis=1)
            yield table.ravel()
    for block in _divisors(n - 1)[1:-1]:
        yield np.append(block_shift(n - 1, block), n - 1)
        yield np.append(0, block_shift(n - 1, block) + 1)


def with_shifts(code: Code, orbits: Array, rng: np.random.Generator) -> Array:
    """Adds the shifts that are automorphisms. One random word rules out nearly all the others."""
    space = code.fixed_spaces[0]
    word = (code.field.random(rng, 1, len(space.pivots)) @ space.basis).entries()[0]
    shifts = _shifts(code.n)
    while orbits.any() and (some := list(islice(shifts, SHIFTS_AT_ONCE))):
        remainders = space.remainders(code.field.matrix(word[np.array(some)])).entries()
        for i in np.flatnonzero(~remainders.astype(bool).any(axis=1)):
            if not np.array_equal(orbits, orbits[some[i]]) and is_automorphism(code, some[i]):
                orbits = joined(orbits, some[i])
    return orbits
