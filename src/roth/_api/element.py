"""The class `roth.Element`."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arithmetic.scalars import Scalar, shown, whole_number
from .._errors import DivisionByZeroError, InputError, InputTypeError
from .._kernels.calls.short_path import combine_elements
from .._rings.base import Ring
from .._rings.extension_fields import Extension
from .domains import Domain, domain_for
from .over import ring_of
from .types import DomainLike

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
# NumPy's functions that compute, by their names, with what does the same for elements.
_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "negative": operator.neg,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
}
MOST_KEPT = 2**16  # the order of a field whose elements are each made once
_KEPT: dict[tuple[Ring, int], Element] = {}


def _operator(symbol: str, is_reflected: bool = False) -> Callable[[Any, Any], Any]:
    def apply(self: Element, other: Any) -> Any:
        ring = self._ring
        if type(other) is not Element or other._ring is not ring:
            if not isinstance(other, numbers.Number):
                return NotImplemented  # a Matrix or a Poly does the work
            other = Element(other, ring)  # type: ignore[arg-type]
        a, b = (other, self) if is_reflected else (self, other)
        if symbol == "/" and not b:
            raise DivisionByZeroError(f"division by zero in {ring.name}")
        value: Any = combine_elements(ring.arithmetic, symbol, a, b)
        if value is None:
            value = ring.encode(_OPERATIONS[symbol](ring.element(int(a)), ring.element(int(b))))
        return as_element(ring, value)

    return apply


class Element(int):
    """An element of GF(p^k), for k > 1. Its `+`, `-`, `*`, `/` and `**` are the field's.

    An entry of a `Matrix` is one, and so is a scalar that is computed from a `Matrix`. It equals
    the integer whose base-p digits are its coefficients, hashes and prints as that, and serves as
    an index. A plain integer beside it stands for an element in the same way. `int(x)` leaves the
    field.

    Args:
        value: That integer.
        over: The field, such as 256.

    Raises:
        InputError: If the value is no element of the field, or the domain is no such field.

    Examples:
        >>> a = roth.Element(2, over=256)
        >>> a**8, a + 3, a * (1 / a), a.domain
        (29, 1, 1, GF(2^8))
    """

    _ring: Extension

    def __new__(cls, value: int, over: DomainLike) -> Element:
        if not isinstance(ring := ring_of(over), Extension):
            raise InputError(f"an Element is of a field GF(p^k) with k > 1, and not of {ring.name}")
        if isinstance(value, Element) and value._ring is not ring:
            raise InputError(
                f"{shown(value)} is an element of {value.domain!r}, and not of "
                f"{domain_for(ring)!r}; use roth.embed"
            )
        return as_element(ring, ring.scalar(whole_number(value, "the element")))

    @property
    def domain(self) -> Domain:
        """The field."""
        return domain_for(self._ring)

    __add__, __radd__ = _operator("+"), _operator("+", True)
    __sub__, __rsub__ = _operator("-"), _operator("-", True)
    __mul__, __rmul__ = _operator("*"), _operator("*", True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", True)

    def __neg__(self) -> Element:
        return 0 - self

    def __pos__(self) -> Element:
        return self

    def __pow__(self, exponent: int, modulus: None = None) -> Element:  # type: ignore[override]
        if modulus is not None:
            raise InputTypeError("pow() of an Element takes no modulus")
        ring, e = self._ring, whole_number(exponent, "the exponent")
        if not self:
            return 1 / self if e < 0 else as_element(ring, int(e == 0))
        return as_element(ring, ring.encode(ring.element(int(self)) ** (e % (ring.order - 1))))

    def __reduce__(self) -> tuple[Any, ...]:
        return Element, (int(self), self.domain)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy compares it as its integer, and would compute with that too."""
        if ufunc.__name__ not in _UFUNCS:
            plain = (int(x) if isinstance(x, Element) else x for x in inputs)
            return getattr(ufunc, method)(*plain, **options)
        if method != "__call__" or options or any(map(np.ndim, inputs)):
            raise InputTypeError(
                f"an array would compute in plain integers, and not in {self._ring.name}; make it "
                "a Matrix, or use roth.add, roth.multiply, roth.divide or roth.power"
            )
        scalars = (x if isinstance(x, Element) else np.asarray(x).item() for x in inputs)
        return _UFUNCS[ufunc.__name__](*scalars)


def as_element(ring: Ring, value: Scalar) -> Any:
    """A scalar in normal form: as an `Element` over GF(p^k), and elsewhere as it is."""
    if (found := _KEPT.get((ring, value))) is not None:  # type: ignore[arg-type]
        return found
    if not isinstance(ring, Extension):
        return value
    found = int.__new__(Element, value)
    found._ring = ring
    if ring.order <= MOST_KEPT:
        _KEPT[ring, int(value)] = found
    return found
