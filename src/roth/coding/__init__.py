"""Linear and quantum codes: their distances, weights and structure; and linear generators.

As in coding theory, codewords are rows, and coordinate i is the coefficient of x^i. With
`order="desc"` the coordinates are reversed, which is galois's order. galois encodes and decodes.
"""

from .. import _core  # noqa: F401  what this gives back has its public name too
from .._publishing import publish as _publish
from ._circuits.circuit_search import CircuitDistance, circuit_distance
from ._codes.codewords import dual, low_weight_words, weight_distribution
from ._codes.css import CSSCode
from ._codes.cyclic_codes import CyclicCode, cyclic_codes
from ._codes.stabilizer import StabilizerCode, SubsystemCode
from ._codes.structure import CodeStructure, code_structure
from ._distance.report import Distance, minimum_distance
from ._families.constructions import (
    bivariate_bicycle,
    hypergraph_product,
    lift,
    lifted_product,
    quasi_cyclic,
)
from ._families.sequences import berlekamp_massey, jump_polynomial

__all__ = [
    "CSSCode",
    "CircuitDistance",
    "CodeStructure",
    "CyclicCode",
    "Distance",
    "StabilizerCode",
    "SubsystemCode",
    "berlekamp_massey",
    "bivariate_bicycle",
    "circuit_distance",
    "code_structure",
    "cyclic_codes",
    "dual",
    "hypergraph_product",
    "jump_polynomial",
    "lift",
    "lifted_product",
    "low_weight_words",
    "minimum_distance",
    "quasi_cyclic",
    "weight_distribution",
]

_publish(globals())
