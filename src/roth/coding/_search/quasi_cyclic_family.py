"""The family of quasi-cyclic and quasi-twisted codes with one generator."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from math import comb, gcd, inf, prod
from typing import Any

import numpy as np

from ..._api.poly import Poly, from_scalars, monomial
from ..._api.types import DomainLike, ScalarLike
from ..._arithmetic.scalars import Array, Scalar, whole_number
from ..._errors import InputError, LimitError
from ..._kernels.families.necklaces import necklaces
from ..._kernels.families.quasi_cyclic_screen import QuasiCyclicScreen
from ..._rings.base import Dense
from ..._rings.finite import FiniteField, finite_field_of
from .._codes.code import binary_by_default
from .._codes.cyclic_codes import read_constant
from .family import MOST_MEMBERS, Family, KernelPart, Member, Part, check_searched_length
from .recipe_text import call_text, field_text

MOST_FIELD_ORDER = 256
MOST_CHECK_POLYNOMIALS = 512  # that are listed, for one size of the circulants
MOST_NECKLACES = 2**21
MOST_TABLE_COST = 1e10
MOST_MOVED = 2**17  # coefficients of all the divisors, for the multipliers to be worth their time
MULTIPLIERS = 6  # The first few units nearly always generate them all, and fewer lose no code.


class _Modulus:
    """The polynomial x^m - c, and its divisors of degree k."""

    def __init__(self, field: FiniteField, m: int, constant: Scalar, k: int) -> None:
        self.field, self.m, self.constant, self.k = field, m, constant, k
        self.whole = monomial(field, m) - constant
        self._factors = [(p, most) for p, most in self.whole.factor() if p.degree <= k]
        # Entry [i][d] counts the divisors of degree d that have no factor before number i.
        self._counts = [[1] + [0] * k]
        for p, most in reversed(self._factors):
            later, step = self._counts[0], p.degree
            self._counts.insert(0, [sum(later[d::-step][: most + 1]) for d in range(k + 1)])
        self.count = self._counts[0][k]

    def divisor(self, rank: int) -> Poly:
        h, left = self.whole**0, self.k
        for (p, _), later in zip(self._factors, self._counts[1:], strict=True):
            while rank >= later[left]:
                h, rank, left = h * p, rank - later[left], left - p.degree
        return h

    def _image(self, h: Poly, t: int) -> Poly:
        """The check polynomial after x goes to x^t, which only moves and scales positions."""
        field, c = self.field, self.field.element(self.constant)
        terms: list[Scalar] = [0] * self.m
        for i, x in enumerate(h.coeffs):
            turns, place = divmod(i * t, self.m)
            terms[place] = field.encode(field.element(terms[place]) + field.element(x) * c**turns)
        return self.whole.gcd(from_scalars(field, terms))

    def representatives(self) -> Iterator[Poly]:
        """One divisor of each class under the multipliers t, which are units with c^t = c."""
        c, seen = self.field.element(self.constant), set[Poly]()
        units = range(2, self.m * self.field.order)
        fitting = (t for t in units if gcd(t, self.m) == 1 and c**t == c)
        multipliers = list(islice(fitting, MULTIPLIERS * (self.m * self.count <= MOST_MOVED)))
        for h in map(self.divisor, range(self.count)):
            if h not in seen:
                yield h
                waiting = {h}
                while waiting:
                    seen |= waiting
                    waiting = {self._image(f, t) for f in waiting for t in multipliers} - seen


class _Blocks(KernelPart):
    """The codes of one check polynomial."""

    kernel = QuasiCyclicScreen

    def __init__(self, modulus: _Modulus, h: Poly, n: int, over: str) -> None:
        self._modulus, self._h, self._index, self._over = modulus, h, n // modulus.m, over
        self.field, q, k = modulus.field, modulus.field.order, modulus.k
        # A walk need not go on for much longer than it would take to see every word.
        self.walk_budget = float(min(200 * q ** min(k, 20), 100 * n * k + 200_000))
        lines = q**k // (q - 1)
        classes, cost = lines // modulus.m + 1, lines * (40 if q == 2 else 60 * k)
        may_list = classes <= MOST_NECKLACES and cost <= MOST_TABLE_COST
        # Short orbits make more classes than that, which matters where there are many blocks.
        classes = min(lines + 1, 2 * classes) if self._index > 2 else classes
        may_list = may_list and comb(classes + self._index - 2, self._index - 1) <= MOST_MEMBERS
        self.table_cost = 0.0 if self._index == 1 else float(cost) if may_list else inf

    @cached_property
    def _g(self) -> Poly:
        return self._modulus.whole // self._h

    @cached_property
    def _factors(self) -> Sequence[tuple[Poly, int]]:
        return self._h.factor()

    def _row(self, f: Poly, width: int) -> Dense:
        return self.field.row([*f.coeffs, *[0] * (width - len(f.coeffs))])

    @cached_property
    def _sequences(self) -> Dense:
        """Term t of the sequence of x^j is the coefficient of x^(m - 1) in x^(t + j) g."""
        m, k, c = self._modulus.m, self._modulus.k, self._modulus.constant
        period = self._row(self._g, m)[:, ::-1]
        terms = self.field.hstack([period, period.scaled(c), period.scaled(c).scaled(c)])
        return self.field.vstack([terms[:, j : j + m + k - 1] for j in range(k)])

    @cached_property
    def _with_remainders(self) -> Dense:
        powers = [monomial(self.field, j) for j in range(self._modulus.k)]
        remainders = (
            self.field.vstack([self._row(f % p, p.degree) for f in powers])
            for p, _ in self._factors
        )
        return self.field.hstack([self._sequences, *remainders])

    def _arguments(self, settings: list[Any], is_listed: bool) -> list[Any]:
        has_remainders = is_listed and self._index > 1
        basis = self._with_remainders if has_remainders else self._sequences
        return [basis, settings, self._modulus.m, self._index]

    def _make_tables(self) -> Sequence[Array]:
        h, q, start = self._h, self.field.order, self._sequences.shape[1]
        if self._index == 1:  # The one member is the cyclic code itself.
            return np.ones(1, np.intp), np.zeros(1, np.intp), np.array([start], np.intp)
        powers = ([p**e for e in range(most + 1)] for p, most in self._factors)
        divisors = (prod(choice, start=h**0) % h for choice in product(*powers))
        numbers = [sum(int(x) * q**i for i, x in enumerate(f.coeffs)) for f in divisors]
        ends = np.cumsum([start, *(p.degree for p, _ in self._factors)])
        m, row = self._modulus.m, self._row(h, h.degree + 1)
        classes = self.field.call_kernel(necklaces, row, m=m)
        return np.array(numbers, np.intp), classes, ends.astype(np.intp)

    def recipe(self, member: Member) -> str:
        k, c = self._modulus.k, self._modulus.constant
        blocks = [
            from_scalars(self.field, member[i : i + k]) * self._g for i in range(0, len(member), k)
        ]
        texts = [
            f'"{f}"' if self.field.degree == 1 else str([int(x) for x in f.coeffs] or [0])
            for f in blocks
        ]
        options = [f"constant={c}"] * (c != 1) + [f"over={self._over}"]
        G = call_text("quasi_cyclic", f"[{', '.join(texts)}]", str(self._modulus.m), *options)
        return call_text("LinearCode", G, options[-1])


class _DrawnBlocks(Part):
    """Where the check polynomials are too many to list, each step draws one, and is short."""

    step_share = 1000

    def __init__(self, modulus: _Modulus, n: int, over: str, seed: int) -> None:
        self._modulus, self._n, self._over, self._seed = modulus, n, over, seed
        if modulus.m == n:  # The one member is the cyclic code itself.
            self.most_tasks = 1

    def screen_at(self, task: int) -> KernelPart:
        rank = random.Random(self._seed << 32 | task).randrange(self._modulus.count)
        return _Blocks(self._modulus, self._modulus.divisor(rank), self._n, self._over)


class QuasiCyclic(Family):
    """The [n, k] codes that one row of circulants generates, as `quasi_cyclic` builds them.

    The size m of the circulants is any divisor of n that is k or more. For m > k the codes are
    degenerate: their check polynomial is any divisor of x^m - constant of degree k. For m = n they
    are cyclic.

    Args:
        n: The length, up to 4,096.
        k: The dimension.
        constant: A nonzero element, for quasi-twisted codes.
        over: A field of at most 256 elements. By default GF(2), unless `constant` carries another.

    Raises:
        InputError: If no such code exists, or `constant` is 0.
        LimitError: If n is over 4,096, or the field has over 256 elements.

    Examples:
        >>> roth.coding.families.QuasiCyclic(20, 5, constant=-1, over=3)
        QuasiCyclic(n=20, k=5, constant=2, over=3)
    """

    def __init__(
        self, n: int, k: int, constant: ScalarLike = 1, over: DomainLike | None = None
    ) -> None:
        self._context = context = binary_by_default(over, None, constant=constant)
        field = finite_field_of(context.ring, "QuasiCyclic")
        if field.order > MOST_FIELD_ORDER:
            raise LimitError(f"{field.name} is past the limit of 256 elements for a family")
        check_searched_length(n := whole_number(n, "n", 1))
        k, c = whole_number(k, "k", 1), int(read_constant(context, constant).scalars()[0])
        self._lengths, self._given = [n], {"n": n, "k": k, "constant": c, "over": context.domain}
        moduli = (_Modulus(field, m, c, k) for m in range(k, n + 1) if n % m == 0)
        self._moduli = [modulus for modulus in moduli if modulus.count]
        if not self._moduli:
            raise InputError(
                f"there is no such code: for no divisor m of {n} has x^m - {c} a divisor of degree "
                f"{k} over {field.name}"
            )

    def _spelled(self, name: str) -> str:
        return field_text(self._given[name]) if name == "over" else super()._spelled(name)

    def _parts(self, n: int, seed: int) -> list[Part]:
        parts, over = list[Part](), self._spelled("over")
        for modulus in self._moduli:
            if modulus.count <= MOST_CHECK_POLYNOMIALS:
                parts += [_Blocks(modulus, h, n, over) for h in modulus.representatives()]
            else:
                parts.append(_DrawnBlocks(modulus, n, over, seed))
        return parts
