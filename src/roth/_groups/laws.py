"""The multiplication of a finite group whose elements are numbered, with 0 for the identity."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array
from .._errors import LimitError

MOST_ORDER = 2**23
MOST_LISTED = 2**27  # entries of all the permutations of a group that is listed


class Law(ABC):
    order: int
    generators: list[int]

    @abstractmethod
    def times(self, g: Any, h: Any) -> Any:
        """The product g h, of two numbers or of arrays that broadcast."""

    def power(self, g: Any, exponent: int) -> Any:
        result = 0 * g
        for bit in f"{exponent % self.order:b}":
            result = self.times(result, result)
            result = self.times(result, g) if bit == "1" else result
        return result

    def inverse(self, g: Any) -> Any:
        return self.power(g, -1)

    @property
    def is_abelian(self) -> bool:
        pairs = ((g, h) for g in self.generators for h in self.generators if g < h)
        return all(self.times(g, h) == self.times(h, g) for g, h in pairs)

    def central_generators(self) -> list[int]:
        """Elements that generate the centre."""
        if self.is_abelian:
            return [g for g in self.generators if g]
        centre = np.arange(self.order)
        for g in self.generators:
            centre = centre[self.times(centre, g) == self.times(g, centre)]
        found, members = [], np.zeros(1, np.intp)
        while len(members) < len(centre):
            found.append(g := int(np.setdiff1d(centre, members)[0]))
            while len(wider := np.union1d(members, self.times(members, g))) > len(members):
                members, g = wider, int(self.times(g, g))
        return found


def check_order(order: int) -> None:
    if order > MOST_ORDER:
        raise LimitError(f"a group of order {order:,} is past the limit of 2^23")


class Abelian(Law):
    """x^i y^j z^k has the digits i, j, k. With a twist t, x^l is y^-t for the first order l."""

    def __init__(self, orders: Sequence[int], twist: int = 0) -> None:
        check_order(order := prod(orders))
        self.orders, self.order, self._twist = tuple(orders), order, twist
        units = np.eye(len(orders), dtype=int).tolist()
        self.generators = [self.number(unit) for unit in units]

    def number(self, exponents: Sequence[Any]) -> Any:
        if self._twist:
            exponents = exponents[0], exponents[1] - exponents[0] // self.orders[0] * self._twist
        found: Any = 0
        for exponent, size in zip(exponents, self.orders, strict=True):
            found = found * size + exponent % size
        return found

    def _exponents(self, g: Any) -> list[Any]:
        found = []
        for size in reversed(self.orders):
            g, exponent = divmod(g, size)
            found.append(exponent)
        return found[::-1]

    def times(self, g: Any, h: Any) -> Any:
        pairs = zip(self._exponents(g), self._exponents(h), strict=True)
        return self.number([a + b for a, b in pairs])

    def power(self, g: Any, exponent: int) -> Any:
        return self.number([exponent % self.order * a for a in self._exponents(g)])


class Metacyclic(Law):
    """x^i y^j is numbered i n + j. Since y x = x^r y, moving y^j past x^k gives x^(k r^j)."""

    def __init__(self, m: int, n: int, r: int) -> None:
        check_order(m * n)
        self._m, self._n, self.order = m, n, m * n
        self.generators = [1 % m * n, 1 % n]
        self._twists = np.array([1 % m])
        while len(self._twists) < n:
            self._twists = np.append(self._twists, self._twists * pow(r, len(self._twists), m) % m)

    def times(self, g: Any, h: Any) -> Any:
        (i, j), (k, last) = divmod(g, self._n), divmod(h, self._n)
        return (i + k * self._twists[j]) % self._m * self._n + (j + last) % self._n


class Listed(Law):
    """The permutations that some generate, numbered as a breadth-first search meets them.

    In a product the left factor acts first. An element is looked up by its images of a base: some
    points on which no two elements agree.
    """

    def __init__(self, generators: Sequence[Array]) -> None:
        degree = len(generators[0])
        kind = np.min_scalar_type(degree)
        layers, steps = [np.arange(degree, dtype=kind)[None]], np.array(generators, kind)
        numbers = {layers[0].tobytes(): 0}
        while len(layers[-1]):
            products = np.ascontiguousarray(steps[:, layers[-1]].reshape(-1, degree))
            keys = products.view(f"V{degree * kind.itemsize}")[:, 0].tolist()
            fresh = {key: k for k, key in enumerate(keys) if key not in numbers}
            numbers.update((key, number) for number, key in enumerate(fresh, len(numbers)))
            layers.append(products[list(fresh.values())])
            if len(numbers) > min(MOST_ORDER // 8, MOST_LISTED // degree):
                raise LimitError("the group is past the limit of 2^20 elements, or 2^27 images")
        self._table, self.order = np.concatenate(layers), len(numbers)
        self.generators = [numbers[step.tobytes()] for step in steps]
        self._levels: list[tuple[int, Array]] = []  # a base point, and the sorted keys up to it
        rest, classes = self._table, np.zeros(self.order, np.int64)
        while len(rest) > 1:
            point = int((rest != np.arange(degree)).any(axis=0).argmax())
            known, classes = np.unique(
                classes * degree + self._table[:, point], return_inverse=True
            )
            self._levels.append((point, known))
            rest = rest[rest[:, point] == point]
        self._numbers = np.argsort(classes)

    def times(self, g: Any, h: Any) -> Any:
        table, found = self._table, np.zeros(np.broadcast(g, h).shape, np.int64)
        for point, known in self._levels:
            found = np.searchsorted(known, found * table.shape[1] + table[h, table[g, point]])
        return self._numbers[found]
