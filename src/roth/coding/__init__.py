"""Linear and quantum codes: their families, operations, distances and weights; linear generators.

As in coding theory, codewords are rows, and coordinate i is the coefficient of x^i. With
`order="desc"` the coordinates are reversed, which is galois's order. galois encodes and decodes.
"""

from .. import _core  # noqa: F401  what this gives back has its public name too
from .._groups.permutation_group import PermutationGroup
from .._publishing import publish as _publish
from . import families
from ._circuits.circuit_search import CircuitDistance
from ._circuits.error_models import ErrorModel, LeadingOrder, circuit_distance
from ._codes.classification import classify
from ._codes.code import Code
from ._codes.codewords import dual, low_weight_words, minimum_distance, weight_distribution
from ._codes.css import CSSCode
from ._codes.cyclic_codes import CyclicCode, cyclic_codes
from ._codes.linear import LinearCode
from ._codes.stabilizer import StabilizerCode, SubsystemCode
from ._codes.structure import CodeStructure, code_structure
from ._distance.report import Distance
from ._equivalence.isometry import AutomorphismGroup, Isometry
from ._families.circulants import lift, quasi_cyclic
from ._families.convolutional import free_distance
from ._families.group_codes import bivariate_bicycle, hypergraph_product, lifted_product, two_block
from ._families.invariant import invariant_codes
from ._families.sequences import berlekamp_massey, jump_polynomial
from ._families.textbook import (
    bch,
    construction_x,
    golay,
    goppa,
    hamming,
    quadratic_residue,
    reed_muller,
    reed_solomon,
)
from ._families.topological import color_code, surface_code, toric_code
from ._search.family_search import search
from ._search.findings import Finding, Findings

__all__ = [
    "AutomorphismGroup",
    "CSSCode",
    "CircuitDistance",
    "Code",
    "CodeStructure",
    "CyclicCode",
    "Distance",
    "ErrorModel",
    "Finding",
    "Findings",
    "Isometry",
    "LeadingOrder",
    "LinearCode",
    "PermutationGroup",
    "StabilizerCode",
    "SubsystemCode",
    "bch",
    "berlekamp_massey",
    "bivariate_bicycle",
    "circuit_distance",
    "classify",
    "code_structure",
    "color_code",
    "construction_x",
    "cyclic_codes",
    "dual",
    "families",
    "free_distance",
    "golay",
    "goppa",
    "hamming",
    "hypergraph_product",
    "invariant_codes",
    "jump_polynomial",
    "lift",
    "lifted_product",
    "low_weight_words",
    "minimum_distance",
    "quadratic_residue",
    "quasi_cyclic",
    "reed_muller",
    "reed_solomon",
    "search",
    "surface_code",
    "toric_code",
    "two_block",
    "weight_distribution",
]

_publish(globals())
