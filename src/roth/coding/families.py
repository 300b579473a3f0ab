"""Families of codes, for `roth.coding.search`."""

from .._publishing import publish as _publish
from ._search.group_families import Bicycles, LiftedProducts, TwoBlock
from ._search.quasi_cyclic_family import QuasiCyclic

__all__ = ["Bicycles", "LiftedProducts", "QuasiCyclic", "TwoBlock"]

_publish(globals())
