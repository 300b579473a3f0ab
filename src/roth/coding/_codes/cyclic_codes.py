"""Cyclic codes: the invariant subspaces of the shift, one for each divisor of x^n - 1."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import prod

import numpy as np

from ..._api.context import Context
from ..._api.display import brief
from ..._api.poly import Poly, from_scalars, monomial
from ..._api.result import Result, result
from ..._api.types import DomainLike, DTypeLike, Entry, ScalarLike
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._errors import InputError
from ..._forms.enumeration import lazy_product
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._structured.matrices import toeplitz_of
from .._distance.automorphisms import Automorphisms
from .._distance.problem import Problem
from .._distance.report import Distance, classical_job
from .._running.options import Client, Folder, Goal, Options

LONGEST = 2**16  # python-flint cannot be interrupted while it factors


def is_descending(order: str) -> bool:
    if order not in ("asc", "desc"):
        raise InputError(f"order is {shown(order)}; use 'asc' or 'desc'")
    return order == "desc"


@result
class CyclicCode(Result):
    """The multiples of a divisor g of x^n - constant.

    Attributes:
        length: n.
        generator_polynomial: The monic g.
        check_polynomial: h = (x^n - constant) / g, whose degree is the dimension.
    """

    _shift: Dense  # the constant
    _order: str
    length: int
    generator_polynomial: Poly
    check_polynomial: Poly

    @property
    def dimension(self) -> int:
        """k, the degree of the check polynomial."""
        return self.check_polynomial.degree

    @property
    def constant(self) -> Entry:
        """What the last coordinate is multiplied by as it wraps round; 1 for a cyclic code."""
        return self._context.scalar_out(self._shift.scalars()[0])

    def _rows(self, f: Poly, count: int) -> Dense:
        rows = toeplitz_of(f, self.length, count).T
        return rows[::-1, ::-1] if is_descending(self._order) else rows

    @property
    def generator_matrix(self) -> Array:
        """G, of shape (k, n), whose rows are the shifts of g."""
        return self._context.out(self._rows(self.generator_polynomial, self.dimension))

    @property
    def check_matrix(self) -> Array:
        """H, of shape (n - k, n), with G H^T = 0. Its rows are the shifts of h reversed."""
        reverse = from_scalars(self._context.ring, self.check_polynomial.coeffs[::-1])
        return self._context.out(self._rows(reverse, self.length - self.dimension))

    def minimum_distance(
        self,
        *,
        goal: Goal = "exact",
        at_least: int | None = None,
        timeout: float | None = None,
        seed: int = 0,
        progress: bool = False,
        checkpoint: Folder | None = None,
        checkpoint_every: float = 60,
        client: Client | None = None,
    ) -> Distance:
        """As `roth.coding.minimum_distance` of the generator matrix, using the shift.

        Args:
            goal: "exact"; "upper", to spend the time on light words, until `timeout` or
                `at_least` stops it; or "decide", to stop once `at_least` is proved or refuted.
            at_least: Stop at the first word that is lighter than this.
            timeout: Stop after about so many seconds, with the bounds proved by then.
            seed: For the random choices, which decide the time and which word is found.
            progress: Whether to show the bounds and the time left, on standard error.
            checkpoint: A folder. The search keeps its state there, and goes on from it.
            checkpoint_every: The seconds between two saves.
            client: A Dask client, whose workers do the search.

        Returns:
            The bounds, and the lightest word found.

        Raises:
            InputError: If the dimension is 0, or the field is not finite.

        Examples:
            >>> golay = next(roth.coding.cyclic_codes(23, dimension=12, over=2))
            >>> golay.minimum_distance().distance
            7
        """
        finite_field_of(self._context.ring, "minimum_distance")
        options = Options.read(goal, at_least, timeout, seed, checkpoint, checkpoint_every, client)
        code = Problem(self._rows(self.generator_polynomial, self.dimension), False)
        one_orbit = np.zeros(self.length, np.int64)  # a constacyclic shift keeps weights too
        return classical_job(self._context, Automorphisms(code, (), one_orbit), options).finish(
            progress
        )

    def _holds(self) -> bool:
        g, h, x = self.generator_polynomial, self.check_polynomial, monomial(self._context.ring, 1)
        return (
            self._shift.shape == (1, 1)
            and not self._shift.is_zero()
            and self._order in ("asc", "desc")
            and g._lead == 1
            and 0 < self.length == g.degree + h.degree
            and g * h == x**self.length - self._shift.scalars()[0]
        )

    def _summary(self) -> str:
        return f"[{self.length}, {self.dimension}], g = {brief(self.generator_polynomial)}"

    def _latex(self) -> str:
        g = brief(self.generator_polynomial, latex=True)
        return rf"[{self.length}, {self.dimension}], \quad g = {g}"


def _exponents(factors: list[tuple[Poly, int]], degree: int) -> Iterator[list[int]]:
    """The exponents of the divisors of one degree. Bit d of reach[i] says that the factors from i
    on can make up degree d, so that no search leads nowhere."""
    reach = [1]
    for p, most in reversed(factors):
        reach.append(0)
        for e in range(most + 1):
            reach[-1] |= reach[-2] << e * p.degree
    reach.reverse()
    stack: list[tuple[list[int], int]] = [([], degree)] if reach[0] >> degree & 1 else []
    while stack:
        chosen, left = stack.pop()
        if len(chosen) == len(factors):
            yield chosen
            continue
        p, most = factors[len(chosen)]
        for e in range(min(most, left // p.degree) + 1):
            if reach[len(chosen) + 1] >> left - e * p.degree & 1:
                stack.append(([*chosen, e], left - e * p.degree))


def cyclic_codes(
    n: int,
    *,
    dimension: int | None = None,
    constant: ScalarLike = 1,
    order: str = "asc",
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Iterator[CyclicCode]:
    """A lazy iterator of all cyclic codes of length n over a field, the two trivial ones included.

    Args:
        n: The length. The characteristic may divide it.
        dimension: Only the codes of this dimension.
        constant: A nonzero element, for the constacyclic codes modulo x^n - constant.
        order: "desc" reverses the coordinates in the matrices, as galois has them.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An iterator of codes.

    Raises:
        InputError: If `constant` is 0, or `order` is neither "asc" nor "desc".
        LimitError: If n is over 2^16.

    Examples:
        >>> [code.generator_polynomial for code in roth.coding.cyclic_codes(7, dimension=4, over=2)]
        [x^3 + x^2 + 1, x^3 + x + 1]
    """
    context = Context(over, dtype, constant=constant)
    ring, length = context.ring, whole_number(n, "n", 1, LONGEST)
    ring.require_field("cyclic_codes")
    is_descending(order)
    shift = ring.row(context.scalars([constant], "constant"))
    if shift.is_zero():
        raise InputError("constant is 0; a constacyclic code needs a nonzero one")
    whole = monomial(ring, length) - shift.scalars()[0]
    factors = whole.factor()
    if dimension is None:
        choices = lazy_product([partial(iter, range(most + 1)) for _, most in factors])
    else:
        k = whole_number(dimension, "dimension", 0)
        choices = _exponents(factors, length - k) if k <= length else iter(())

    def code(exponents: list[int]) -> CyclicCode:
        powers = (p**e for (p, _), e in zip(factors, exponents, strict=True) if e)
        g = prod(powers, start=whole**0)
        return CyclicCode(context, shift, order, length, g, whole // g)

    return map(code, choices)
