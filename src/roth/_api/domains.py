"""The domains as users name them."""

from __future__ import annotations

from typing import Any, cast

from .._rings.base import Ring
from .._rings.catalogue import integers_modulo
from .._rings.integers import INTEGERS
from .._rings.rationals import RATIONALS
from .._rings.residues import ByModulus

_CLASSES: dict[type[Ring], type[Domain]] = {}
_DOMAINS: dict[Ring, Domain] = {}


class Domain:
    """What `over=` names: a `GF`, `QQ`, a `NumberField`, `QQbar`, `ZZ` or a `Zmod`.

    Equal domains are one object.
    """

    __slots__ = ("_ring",)
    _ring: Ring

    def __init_subclass__(cls, of: type[Ring] | None = None) -> None:
        if of is not None:
            _CLASSES[of] = cls

    @property
    def order(self) -> int | None:
        """The number of elements, or None for infinitely many."""
        return self._ring.order

    @property
    def characteristic(self) -> int:
        """The additive order of 1, or 0 if that is infinite."""
        return self._ring.characteristic

    @property
    def is_field(self) -> bool:
        """False for ZZ, and for `Zmod(m)` unless m is prime."""
        return self._ring.is_field

    def __repr__(self) -> str:
        return self._ring.name

    def __reduce__(self) -> str | tuple[Any, ...]:
        return self._ring.name  # that of the constant QQ, QQbar or ZZ


def domain_for(ring: Ring) -> Domain:
    """The public face of a ring."""
    if ring not in _DOMAINS:
        kind = next((_CLASSES[base] for base in type(ring).__mro__ if base in _CLASSES), Domain)
        domain = object.__new__(kind)
        domain._ring = ring
        _DOMAINS.setdefault(ring, domain)
    return _DOMAINS[ring]


class Zmod(Domain, of=ByModulus):
    """The ring of integers modulo `m`, for any m of 2 or more.

    Args:
        m: 2 or more.

    Raises:
        InputError: If `m` is no such integer.

    Examples:
        >>> roth.det([[2, 1], [1, 4]], over=roth.Zmod(6))
        1
    """

    __slots__ = ()

    def __new__(cls, m: int) -> Zmod:
        return cast(Zmod, domain_for(integers_modulo(m)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Zmod, (self.order,)


QQ: Domain = domain_for(RATIONALS)
ZZ: Domain = domain_for(INTEGERS)
