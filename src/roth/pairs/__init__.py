"""Simultaneous companion and triangular forms of pairs and sets, after Bart and Wimmer."""

from .. import _core  # noqa: F401  what this gives back has its public name too
from .._publishing import publish as _publish
from ._commuting_form import CommutingForm, commuting_triangular
from ._control import Equivalences, equivalences, is_controllable, pencils_are_coprime
from ._forms import PairForm, companion_forms, complementary_triangular, upper_triangular
from ._triangularize import Triangularization, triangularize

__all__ = [
    "CommutingForm",
    "Equivalences",
    "PairForm",
    "Triangularization",
    "commuting_triangular",
    "companion_forms",
    "complementary_triangular",
    "equivalences",
    "is_controllable",
    "pencils_are_coprime",
    "triangularize",
    "upper_triangular",
]

_publish(globals())
