"""The class `roth.coding.PermutationGroup`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._api.arrays import exact_array
from .._api.context import naming
from .._arithmetic.scalars import Array, shown, whole_number
from .._errors import InputError, InputTypeError
from .laws import Abelian, Law, Listed, Metacyclic

NAMES = "xyzuvst"  # w and a are left for the generator of a field


def _permutations(generators: Any) -> list[Array]:
    if not isinstance(generators, list | tuple | np.ndarray) or not len(generators):
        raise InputTypeError(f"generators is {shown(generators)}; give a list of permutations")
    found = []
    for i, given in enumerate(generators):
        with naming(f"generators[{i}]"):
            images = exact_array(getattr(given, "array_form", given))
        if images.ndim != 1 or not np.array_equal(np.sort(images), np.arange(max(1, len(images)))):
            raise InputError(
                f"generators[{i}] is {shown(given)}, which is not a permutation; list the images "
                "of 0, 1, 2, ..., each once"
            )
        found.append(images.astype(np.intp))
    degree = max(map(len, found))
    return [np.append(images, np.arange(len(images), degree)) for images in found]


class PermutationGroup:
    """A finite group, for codes that are built from one.

    Its generators are called x, y, z, and then u, v, s, t. In a product the left factor acts
    first, as in GAP and SymPy.

    Args:
        generators: Permutations, each as the images of 0, 1, 2, ..., or as SymPy's. One that is
            shorter than another fixes the further points.

    Raises:
        InputError: If one is not a permutation.

    Examples:
        >>> roth.coding.PermutationGroup([[1, 2, 3, 0], [1, 0]]).order
        24
    """

    _recipe: tuple[str, tuple[Any, ...]]  # the constructor that made it, and its arguments

    def __init__(self, generators: Sequence[Any] | Array) -> None:
        self._recipe = "", tuple(_permutations(generators))

    @classmethod
    def _of(cls, name: str, numbers: tuple[int, ...], law: Law) -> Self:
        group = cls.__new__(cls)
        group._recipe, vars(group)["_law"] = (name, numbers), law
        return group

    @classmethod
    def abelian(cls, *orders: int) -> Self:
        """The product of cyclic groups.

        Args:
            orders: Those of x, y, z, ...

        Returns:
            The group.

        Raises:
            InputError: If there is no order, or one is not a positive integer.
            LimitError: If it has over 2^23 elements.

        Examples:
            >>> roth.coding.PermutationGroup.abelian(12, 6)
            PermutationGroup.abelian(12, 6)
        """
        if not orders:
            raise InputError("give at least one order, as in abelian(12, 6)")
        sizes = tuple(whole_number(size, "an order", 1) for size in orders)
        return cls._of("abelian", sizes, Abelian(sizes))

    @classmethod
    def metacyclic(cls, m: int, n: int, r: int) -> Self:
        """The group of order m n with x^m = y^n = 1 and y x y^-1 = x^r.

        Args:
            m: The order of x.
            n: The order of y.
            r: An integer with r^n = 1 modulo m. With n = 2, -1 gives a dihedral group.

        Returns:
            The group.

        Raises:
            InputError: If r^n is not 1 modulo m.
            LimitError: If it has over 2^23 elements.

        Examples:
            >>> roth.coding.PermutationGroup.metacyclic(7, 3, 2).order
            21
        """
        m, n, r = whole_number(m, "m", 1), whole_number(n, "n", 1), whole_number(r, "r")
        if pow(r, n, m) != 1 % m:
            raise InputError(
                f"there is no such group: y^{n} = 1 needs r^{n} = 1 modulo {m}, and it is "
                f"{pow(r, n, m)}"
            )
        return cls._of("metacyclic", (m, n, r), Metacyclic(m, n, r))

    @cached_property
    def _law(self) -> Law:
        return Listed(self._recipe[1])

    @property
    def order(self) -> int:
        """The number of elements. For given permutations they are listed, up to 2^20."""
        return self._law.order

    @property
    def generators(self) -> tuple[Array, ...]:
        """As they were given; or else as they act on the group's own elements, from the right."""
        if not self._recipe[0]:
            return tuple(images.copy() for images in self._recipe[1])
        return tuple(self._law.times(np.arange(self.order), g) for g in self._law.generators)

    def __repr__(self) -> str:
        name, arguments = self._recipe
        if name:
            return f"PermutationGroup.{name}({', '.join(map(str, arguments))})"
        return f"PermutationGroup({shown([images.tolist() for images in arguments])})"

    def __reduce__(self) -> tuple[Any, ...]:
        name, arguments = self._recipe
        return (getattr(type(self), name), arguments) if name else (type(self), (arguments,))
