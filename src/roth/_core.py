"""The public names of domains, matrices and forms, which are imported together on first use."""

from ._api.domains import QQ, ZZ, Domain, Zmod
from ._api.element import Element
from ._api.extension import embed, splitting_field
from ._api.finite_fields import GF
from ._api.number_fields import AlgebraicNumbers, CyclotomicField, NumberField, QQbar, to_sympy
from ._api.poly import Poly
from ._api.polynomial_rings import PolynomialRing, RationalFunctionField
from ._api.result import Result
from ._forms.chains import charpoly, krylov, maximal_vector, minpoly
from ._forms.cyclic import (
    CyclicDecomposition,
    Similarity,
    cyclic_decomposition,
    frobenius_form,
    invariant_factors,
)
from ._forms.eigenvalues import eigenvalues
from ._forms.integer_forms import HermiteForm, SmithForm, hermite_form, smith_form
from ._forms.order import multiplicative_order
from ._forms.popov import PopovForm, approximant_basis, popov_form
from ._forms.powers import matrix_power, polyval
from ._forms.primary import JordanForm, PrimaryForm, elementary_divisors, jordan_form, primary_form
from ._forms.rutherford import (
    count_solution_classes,
    jordan_form_of_polynomial,
    matrix_root,
    rutherford_matrix,
    solve_polynomial,
)
from ._forms.spectral import (
    drazin_inverse,
    group_inverse,
    is_cyclic,
    is_semisimple,
    jordan_chevalley,
)
from ._linalg.elimination import adjugate, det, inv, null_space, rank, rref, solve
from ._linalg.entry_by_entry import add, divide, multiply, negative, power, subtract
from ._linalg.linear_system import LinearSystem
from ._linalg.products import kron, matmul
from ._matrix.matrix import Matrix
from ._modules.block_forms import (
    CompositionFactor,
    CompositionSeries,
    ModuleDecomposition,
    composition_series,
    decompose,
)
from ._modules.irreducibility import Irreducibility, acts_irreducibly, submodule
from ._modules.subspace_lists import invariant_subspaces
from ._numbers.algebraic import Algebraic
from ._polymat.function_fields import RationalFunction
from ._publishing import publish
from ._sets.similarity import SetSimilarity, is_similar, similarity
from ._structured.adjoints import (
    adjoint_chain,
    adjugate_polynomial,
    companion_inner_inverse,
    companion_smith_form,
)
from ._structured.coefficient_matrices import block_companion
from ._structured.companions import companion
from ._structured.interpolation import dft, hermite_interpolate, idft, vandermonde
from ._structured.matrices import (
    adjoint_polynomials,
    bezoutian,
    circulant,
    corner,
    hypercompanion,
    resultant_matrix,
    shift_matrix,
    symmetrizer,
)
from ._structured.operator import Companion

__all__ = [
    "GF",
    "QQ",
    "ZZ",
    "Algebraic",
    "AlgebraicNumbers",
    "Companion",
    "CompositionFactor",
    "CompositionSeries",
    "CyclicDecomposition",
    "CyclotomicField",
    "Domain",
    "Element",
    "HermiteForm",
    "Irreducibility",
    "JordanForm",
    "LinearSystem",
    "Matrix",
    "ModuleDecomposition",
    "NumberField",
    "Poly",
    "PolynomialRing",
    "PopovForm",
    "PrimaryForm",
    "QQbar",
    "RationalFunction",
    "RationalFunctionField",
    "Result",
    "SetSimilarity",
    "Similarity",
    "SmithForm",
    "Zmod",
    "acts_irreducibly",
    "add",
    "adjoint_chain",
    "adjoint_polynomials",
    "adjugate",
    "adjugate_polynomial",
    "approximant_basis",
    "bezoutian",
    "block_companion",
    "charpoly",
    "circulant",
    "companion",
    "companion_inner_inverse",
    "companion_smith_form",
    "composition_series",
    "corner",
    "count_solution_classes",
    "cyclic_decomposition",
    "decompose",
    "det",
    "dft",
    "divide",
    "drazin_inverse",
    "eigenvalues",
    "elementary_divisors",
    "embed",
    "frobenius_form",
    "group_inverse",
    "hermite_form",
    "hermite_interpolate",
    "hypercompanion",
    "idft",
    "inv",
    "invariant_factors",
    "invariant_subspaces",
    "is_cyclic",
    "is_semisimple",
    "is_similar",
    "jordan_chevalley",
    "jordan_form",
    "jordan_form_of_polynomial",
    "kron",
    "krylov",
    "matmul",
    "matrix_power",
    "matrix_root",
    "maximal_vector",
    "minpoly",
    "multiplicative_order",
    "multiply",
    "negative",
    "null_space",
    "polyval",
    "popov_form",
    "power",
    "primary_form",
    "rank",
    "resultant_matrix",
    "rref",
    "rutherford_matrix",
    "shift_matrix",
    "similarity",
    "smith_form",
    "solve",
    "solve_polynomial",
    "splitting_field",
    "submodule",
    "subtract",
    "symmetrizer",
    "to_sympy",
    "vandermonde",
]

publish(globals(), "roth")
