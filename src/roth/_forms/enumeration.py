"""Lazy enumerations for the equation f(X) = A."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import comb
from typing import Any, TypeVar

from .._api.poly import Poly, from_scalars
from .._arithmetic.scalars import Scalar
from .._rings.base import Ring

_Item = TypeVar("_Item")


def lazy_product(makers: Sequence[Callable[[], Iterator[_Item]]]) -> Iterator[list[_Item]]:
    """Like itertools.product, which would run each iterator to its end first."""
    iterators = [make() for make in makers]
    current: list[Any] = [next(iterator, None) for iterator in iterators]
    while all(item is not None for item in current):
        yield list(current)
        for i, iterator in enumerate(iterators):
            current[i] = next(iterator, None)
            if current[i] is not None:
                break
            iterators[i] = makers[i]()
            current[i] = next(iterators[i])
        else:
            return


def unions_of_pieces(
    sizes: list[int], shapes: list[tuple[int, int]]
) -> Iterator[list[tuple[int, int]]]:
    """Each multiset of pieces (i, t) whose parts together are `sizes`.

    With shapes[i] = (k, m), the piece (i, t) is t split into k parts as equal as possible, m times
    over: for t = k (s - 1) + u, that is m u parts s and m (k - u) parts s - 1. The search goes down
    the sizes, and remembers its dead ends, so that it takes polynomial time for each answer.
    """
    have = Counter(sizes)
    kinds = [
        (i, u, k, m) for i, (k, m) in enumerate(shapes) for u in range(1, min(k, len(sizes)) + 1)
    ]
    dead, answers = set(), 0
    # A state is (size, kind to take next, parts of this size left, parts of the next size left).
    top = max(sizes)
    stack: list[Any] = [((top, 0, have[top], have[top - 1]), None, None)]
    while stack:
        state, chosen, answers_before = stack.pop()
        s, kind, left, below = state
        if answers_before is not None:  # everything under this state has been tried
            if answers == answers_before:
                dead.add(state)
        elif s == 0:
            answers += 1
            pieces = []
            while chosen:
                piece, chosen = chosen
                pieces.append(piece)
            yield pieces
        elif left == 0:
            stack.append(((s - 1, 0, below, have[s - 2]), chosen, None))
        elif kind < len(kinds) and state not in dead:
            i, u, k, m = kinds[kind]
            stack += [(state, None, answers), ((s, kind + 1, left, below), chosen, None)]
            spill = m * (k - u) if s > 1 else 0
            if m * u <= left and spill <= below:
                taken = (i, k * (s - 1) + u), chosen
                stack.append(((s, kind, left - m * u, below - spill), taken, None))


def count_unions(sizes: list[int], shapes: list[tuple[int, int]]) -> int:
    """How many `unions_of_pieces` gives, when (k, c) stands for c shapes (k, 1)."""
    have, roots = Counter(sizes), Counter[int]()
    for k, c in shapes:
        roots[k] += c
    ways = Counter({have[max(sizes)]: 1})  # by the parts of this size that are left
    for s in range(max(sizes), 0, -1):
        states = Counter({(left, have[s - 1]): count for left, count in ways.items()})
        for k, c in roots.items():
            for u in range(1, min(k, have[s]) + 1):
                spill = k - u if s > 1 else 0
                for (left, below), count in list(states.items()):
                    for j in range(1, min(left // u, below // spill if spill else left) + 1):
                        states[left - j * u, below - j * spill] += count * comb(c + j - 1, j)
        ways = Counter({below: count for (left, below), count in states.items() if not left})
    return ways[0]


def _partitions(n: int) -> Iterator[list[int]]:
    parts = [n]
    while True:
        yield list(parts)
        spare = 0
        while parts and parts[-1] == 1:
            spare += parts.pop()
        if not parts:
            return
        parts[-1] -= 1
        whole, rest = divmod(spare + 1, parts[-1])
        parts += [parts[-1]] * whole + [rest] * (rest > 0)


def similarity_classes(ring: Ring, n: int) -> Iterator[list[Poly]]:
    """The invariant factors of each class of n x n matrices.

    A class is a partition, for the degrees, and the coefficients of the quotients of neighbouring
    factors. Round r gives the classes that use the r-th element and none after it.
    """
    if not n:
        yield []
        return
    seen: list[Scalar] = []
    for newest in ring.elements():
        for degrees in _partitions(n):
            for first in range(degrees[0]):  # the first place of the newest element
                places = [seen] * first + [[newest]] + [[*seen, newest]] * (degrees[0] - first - 1)
                for coefficients in product(*places):
                    factors, at = [from_scalars(ring, [ring.scalar(1)])], 0
                    for degree in reversed(degrees):
                        quotient = from_scalars(ring, [*coefficients[at:degree], ring.scalar(1)])
                        factors.append(factors[-1] * quotient)
                        at = degree
                    yield factors[:0:-1]
        seen.append(newest)
