"""Cyclic codes: the invariant subspaces of the shift, one for each divisor of x^n - 1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from math import gcd, prod
from numbers import Integral
from typing import Any, Self

import numpy as np

from ..._api.context import Context, naming
from ..._api.display import brief
from ..._api.poly import Poly, from_scalars, monomial, read_polynomial
from ..._api.types import DomainLike, DTypeLike, Entry, PolyLike, ScalarLike
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._errors import HypothesisError, InputError, InputTypeError
from ..._forms.enumeration import lazy_product
from ..._groups.group_sums import LaurentText
from ..._rings.base import Dense
from ..._rings.finite import FiniteField, finite_field_of
from ..._rings.sparse import DENSEST, SMALLEST, Sparse, Stored, check_dense, check_nonzeros, picked
from ..._structured.matrices import toeplitz_of
from .._distance.automorphisms import matrix_of
from .._distance.lower.cyclic_bounds import Zeros
from .._proofs.steps import Known
from .._zeros import LONGEST_FACTORED, with_zeros
from .code import MOST_LENGTH, Claim, Claims, automorphism_claims, binary_by_default
from .linear import LinearCode

LONGEST_WITH_ZEROS = 2**20


def is_descending(order: str) -> bool:
    if order not in ("asc", "desc"):
        raise InputError(f"order is {shown(order)}; use 'asc' or 'desc'")
    return order == "desc"


def read_constant(context: Context, constant: Any) -> Dense:
    """Over GF(p^k) it may be the negative of an element, or text such as "w^2"."""
    ring = context.ring
    if isinstance(constant, str) and ring.order:
        with naming("constant"):
            terms = LaurentText(ring, "x").read(constant)
        if terms.keys() - {(0,)}:
            raise InputError(f"constant is {shown(constant)}; give an element of {ring.name}")
        constant = ring.encode(terms[0,]) if terms else 0
    is_negative = isinstance(constant, Integral) and int(constant) < 0
    shift = ring.row(context.scalars([-constant if is_negative else constant], "constant"))
    if shift.is_zero():
        raise InputError("constant is 0; a constacyclic code needs a nonzero one")
    return -shift if is_negative else shift


def _shifts(f: Poly, count: int, n: int, is_reversed: bool) -> Stored:
    """The rows f, x f, x^2 f, ... With `is_reversed`, both axes run backwards."""
    ring = f._ring
    if isinstance(ring, FiniteField) and count * n >= SMALLEST:
        terms = Sparse.of(ring.row(f.coeffs[::-1] if is_reversed else f.coeffs))
        if terms.count < DENSEST * n:
            check_nonzeros(count * terms.count)
            i, places = np.divmod(np.arange(count * terms.count), terms.count)
            return Sparse((count, n), i, i + terms.j[places], picked(terms.values, places))
    check_dense((count, n))
    rows = toeplitz_of(f, n, count).T
    return rows[::-1, ::-1] if is_reversed else rows


class CyclicCode(LinearCode[Array]):
    """The multiples of a divisor g of x^n - constant. Position i is the coefficient of x^i.

    Its generator matrix has the shifts of g, and its check matrix those of h reversed.

    Args:
        g: The generator polynomial, as text, a Poly or a list of coefficients.
        n: The length.
        constant: A nonzero element, for a constacyclic code. -1 gives a negacyclic one.
        order: "desc" reverses the positions, as galois has them.
        over: A field. By default GF(2), unless an argument carries another.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        HypothesisError: If g does not divide x^n - constant.
        InputError: If g cannot be read, or `constant` is 0.

    Examples:
        >>> code = roth.coding.CyclicCode("x^3 + x + 1", 7)
        >>> code, code.check_polynomial
        (<CyclicCode over GF(2): [7, 4], g = x^3 + x + 1>, x^4 + x^2 + x + 1)
    """

    _is_check = False
    _shift: Dense  # the constant
    _order: str
    _n: int
    _g: Poly
    _h: Poly
    _own_claims: tuple[Claim, ...]  # beyond those that every cyclic code has

    def __init__(
        self,
        g: PolyLike,
        n: int,
        constant: ScalarLike = 1,
        *,
        order: str = "asc",
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        context = binary_by_default(over, dtype, g=g, constant=constant)
        context.ring.require_field("a cyclic code")
        is_descending(order)
        length, shift = whole_number(n, "n", 1, MOST_LENGTH), read_constant(context, constant)
        whole = monomial(context.ring, length) - shift.scalars()[0]
        f = read_polynomial(context, g, "g")
        h, rest = divmod(whole, f.monic()) if f else (f, whole)
        if rest:
            raise HypothesisError(
                f"g = {brief(f)} does not divide {brief(whole)} over {context.ring.name}, so it "
                f"generates no such code of length {length}"
            )
        self._set(context, shift, order, length, f.monic(), h)

    @classmethod
    def from_zeros(
        cls,
        n: int,
        exponents: Iterable[int],
        *,
        order: str = "asc",
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> Self:
        """The cyclic code whose words are zero at b^i for these i, and so at their conjugates.

        b is the primitive n-th root of unity that GUAVA, Sage and Magma take: a power of the root
        of a Conway polynomial. Where none is known, it is a root of one fixed factor of the
        cyclotomic polynomial.

        Args:
            n: The length, which is coprime to the order of the field.
            exponents: Integers, which count modulo n.
            order: "desc" reverses the positions, as galois has them.
            over: A finite field. By default GF(2).
            dtype: The type of the entries out. By default int64, or object where that is too small.

        Returns:
            The code.

        Raises:
            InputError: If n shares a factor with the order of the field.
            LimitError: If n is over 2^20; or over 2^16, where no Conway polynomial is known.

        Examples:
            >>> roth.coding.CyclicCode.from_zeros(15, [1, 3]).generator_polynomial
            x^8 + x^7 + x^6 + x^4 + 1
        """
        context = binary_by_default(over, dtype)
        field = finite_field_of(context.ring, "a code with given zeros")
        is_descending(order)
        if gcd(length := whole_number(n, "n", 1, LONGEST_WITH_ZEROS), field.order) > 1:
            raise InputError(
                f"there is no such code: n = {length} is a multiple of {field.characteristic}, so "
                f"no field around {field.name} has a primitive n-th root of unity"
            )
        if not isinstance(exponents, Iterable) or isinstance(exponents, str):
            raise InputTypeError(f"exponents is {shown(exponents)}; give a list of integers")
        g = with_zeros(field, length, [whole_number(i, "an exponent") for i in exponents])
        h = (monomial(field, length) - 1) // g
        return cls._of(context, field.identity(1), order, length, g, h)

    def _set(  # type: ignore[override]
        self,
        context: Context,
        shift: Dense,
        order: str,
        n: int,
        g: Poly,
        h: Poly,
        name: str | None = None,
        claims: Claims = None,
    ) -> None:
        vars(self).update(_context=context, _shift=shift, _order=order, _n=n, _g=g, _h=h)
        vars(self).update(_name=name or "", _own_claims=tuple(claims or ()))

    def _stored(self) -> list[Any]:
        return [self._shift, self._order, self._n, self._g, self._h, self._name, self._own_claims]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        return cls._of(context, *parts)

    def __setstate__(self, state: Any) -> None:
        if not isinstance(state, dict):
            return super().__setstate__(state)
        keys = "_context _shift _order length generator_polynomial check_polynomial"
        return self._set(*(state[key] for key in keys.split()))  # as version 0.1.0 pickled them

    def _named(self, name: str, claims: Iterable[Claim] = ()) -> Self:
        return self._of(self._context, *self._stored()[:5], name, claims)

    def _check_parts(self) -> None:
        ring, g, h = self._context.ring, self._g, self._h
        if not (
            self._shift.shape == (1, 1)
            and not self._shift.is_zero()
            and self._order in ("asc", "desc")
            and g._lead == 1
            and 0 < self._n == g.degree + h.degree
            and g * h == monomial(ring, self._n) - self._shift.scalars()[0]
        ):
            raise HypothesisError("the code is damaged: g h is not x^n - constant")

    @property
    def _is_plainly_cyclic(self) -> bool:
        return self._shift.scalars() == [1]

    @cached_property
    def _claims(self) -> tuple[Claim, ...]:  # type: ignore[override]
        """The shift keeps a cyclic code, and so does the map from x to x^q."""
        n, q, positions = self._n, self._context.ring.order or 1, np.arange(self._n)
        maps = [(positions + 1) % n, positions * (q % n) % n][: 1 + (gcd(n, q) == 1)]
        return *automorphism_claims(maps * self._is_plainly_cyclic), *self._own_claims

    @property
    def n(self) -> int:
        """The length."""
        return self._n

    @property
    def k(self) -> int:
        """The dimension, which is the degree of the check polynomial."""
        return self._h.degree

    @property
    def generator_polynomial(self) -> Poly:
        """The monic g."""
        return self._g

    @property
    def check_polynomial(self) -> Poly:
        """h = (x^n - constant) / g."""
        return self._h

    @property
    def constant(self) -> Entry:
        """What the last coordinate is multiplied by as it wraps round; 1 for a cyclic code."""
        return self._context.scalar_out(self._shift.scalars()[0])

    @property
    def _reverse(self) -> Poly:
        return from_scalars(self._context.ring, self._h.coeffs[::-1])

    @cached_property
    def _given(self) -> Stored:  # type: ignore[override]
        return _shifts(self._g, self.k, self._n, is_descending(self._order))

    @cached_property
    def _other(self) -> Stored:
        return _shifts(self._reverse, self._n - self.k, self._n, is_descending(self._order))

    def _basis(self, are_checks: bool) -> Stored:
        return self._rows(are_checks)

    def _has(self, words: Stored, in_dual: bool = False) -> bool:
        if not in_dual and 2 * self.k < self._n:
            return super()._has(words)
        return (self._rows(not in_dual) @ words.T).is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, CyclicCode) and other._order == self._order:
            return (self._context, self._n, self._g) == (other._context, other._n, other._g)
        return super().__eq__(other)

    __hash__ = LinearCode.__hash__

    def _plain_dual(self, name: str) -> LinearCode[Array]:
        """The dual is generated by h reversed, and has the inverse constant."""
        ring, g, shift = self._context.ring, self._reverse.monic(), self._shift.inverse()
        assert shift is not None
        h = (monomial(ring, self._n) - shift.scalars()[0]) // g
        return self._of(self._context, shift, self._order, self._n, g, h, name, self._own_claims)

    def _own_bound(self) -> Known:
        self._check_parts()
        if not isinstance(ring := self._context.ring, FiniteField):
            return Known()
        constant = int(self._shift.scalars()[0])
        return Zeros(ring, self._g, self._n, constant, is_descending(self._order)).bch_bound()

    def _shift_with_scalars(self) -> Sparse:
        """Multiplication by x, which takes the highest power to the constant."""
        ring, n = self._context.ring, self._n
        M = matrix_of((np.arange(n) - 1) % n, ring.hstack([self._shift, ring.ones(1, n - 1)]))
        backwards = np.arange(n)[:: -1 if is_descending(self._order) else 1]
        return M.picked_rows(backwards).picked_columns(backwards)

    @property
    def _plain_name(self) -> str:  # type: ignore[override]
        return "cyclic code" if self._is_plainly_cyclic else "constacyclic code"

    def _summary(self) -> str:
        return f"{super()._summary()}, g = {brief(self._g)}"

    def _latex(self) -> str:
        return rf"{super()._latex()}, \quad g = {brief(self._g, latex=True)}"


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
    ring, length = context.ring, whole_number(n, "n", 1, LONGEST_FACTORED)
    ring.require_field("cyclic_codes")
    is_descending(order)
    shift = read_constant(context, constant)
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
        return CyclicCode._of(context, shift, order, length, g, whole // g)

    return map(code, choices)
