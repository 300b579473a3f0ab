"""The kernels that end a search, and the factors that they are given."""

import threading
from functools import lru_cache
from typing import Any

import numpy as np

from .._arithmetic.factoring import factor_power_less_one
from .._arithmetic.scalars import Array
from .._kernels.batch import orders, stack_loops
from .._kernels.batch.stack import Stack
from .._kernels.runtime.python_ints import from_words
from .._rings.word_matrices import WordRing

SEARCHED_BITS = 320  # of a q^d - 1 that is factored before some member is known to need it
UNKNOWN = 2
_FACTORING = threading.Lock()  # so that the threads of a batch do not each make the table


def _words(ring: WordRing, degree: int) -> int:
    return -(-(ring.order ** max(1, degree) - 1).bit_length() // 64)


@lru_cache(16)
def factor_table(ring: WordRing, degrees: range, hints: tuple[int, ...]) -> Array:
    """As _kernels/batch/orders.pyx describes it, with the degrees that factor quickly.

    A member that needs another goes to the function for one, which remembers what it finds.
    """
    size, numbers, rows = 8 * _words(ring, degrees.stop - 1), dict[int, int](), list[bytes]()
    for d in degrees:
        units = ring.order**d - 1
        if len(degrees) > 1 and units.bit_length() > 4 * SEARCHED_BITS:
            break
        search = len(degrees) == 1 or units.bit_length() <= SEARCHED_BITS
        found = factor_power_less_one(ring.characteristic, ring.degree * d, hints, search)
        for prime, power in [] if found.parts else [(1, 0), *sorted(found.primes.items())]:
            head = np.array([d, numbers.setdefault(prime, len(numbers)), power], np.uint64)
            parts = (x.to_bytes(size, "little") for x in (prime, units // prime**power))
            rows.append(head.tobytes() + b"".join(parts))
    return np.frombuffer(b"".join(rows), np.uint64).reshape(len(rows), 3 + size // 4)


def as_target(values: Array) -> Stack:
    """With the three axes that the kernels want."""
    return Stack(values.reshape(len(values), *(1, 1, *values.shape[1:])[-2:]), None, True)


def irreducible(ring: WordRing, inputs: list[Stack], targets: list[Array], _: Any) -> None:
    orders.judge_polynomials(ring.arithmetic, inputs[0], as_target(targets[0]), None)


def primitive(ring: WordRing, inputs: list[Stack], targets: list[Array], options: Any) -> Array:
    """A long q^n - 1 is factored only once some member has turned out irreducible."""
    degree = inputs[0].shape[1] - 1
    verdicts = np.full(len(targets[0]), UNKNOWN, np.uint8)
    is_long = degree * (ring.order - 1).bit_length() > SEARCHED_BITS
    for degrees in [range(1, 1)] * is_long + [range(max(1, degree), degree + 1)]:
        if UNKNOWN in verdicts:
            with _FACTORING:
                table = factor_table(ring, degrees, options.get("factors", ()))
            orders.judge_polynomials(ring.arithmetic, inputs[0], as_target(verdicts), table)
    targets[0][:] = verdicts
    return np.flatnonzero(verdicts == UNKNOWN)


def matrix_orders(ring: WordRing, inputs: list[Stack], targets: list[Array], options: Any) -> Array:
    n, count = inputs[0].shape[0], len(targets[0])
    words, is_left = np.zeros((count, _words(ring, n)), np.uint64), np.zeros(count, bool)
    with _FACTORING:
        table = factor_table(ring, range(1, n + 1), options.get("factors", ()))
    orders.matrix_orders(ring.arithmetic, inputs[0], as_target(words), as_target(is_left), table)
    if targets[0].dtype == object:
        from_words(words.view(f"V{words.shape[1] * 8}")[:, 0], targets[0])
    else:
        targets[0][:] = words[:, 0]
    return np.flatnonzero(is_left)


def distances(ring: WordRing, inputs: list[Stack], targets: list[Array], options: Any) -> Array:
    least = min(options.get("at_least", 0), inputs[0].shape[1] + 1)
    both = least | options.get("dimension", 1) << 32
    stack_loops.DISTANCE.run(ring.arithmetic, inputs, [as_target(targets[0])], both)
    return np.flatnonzero(targets[0] < 0)


def canonical_forms(ring: WordRing, inputs: list[Stack], targets: list[Array], _: Any) -> Array:
    is_left = np.zeros(len(targets[0]), bool)
    outputs = [as_target(targets[0]), as_target(is_left)]
    stack_loops.CANONICAL_FORM.run(ring.arithmetic, inputs, outputs)
    return np.flatnonzero(is_left)
