"""Exact linear algebra over finite fields, the rationals and the integers, with proofs."""

from . import batch, coding, io, pairs
from ._api.domains import GF, QQ, ZZ, Domain, Zmod
from ._api.poly import Poly
from ._config import get_threads, set_threads, show_config
from ._equations.closed_forms import commutator_splitting
from ._equations.commuting import CommutingSylvester
from ._equations.complements import invariant_complement
from ._equations.equivalence import RothEquivalence, roth_equivalence
from ._equations.general import MatrixEquation
from ._equations.polynomial import PolynomialSylvester
from ._equations.realization import Realization
from ._equations.removal import removal_rule
from ._equations.roth import RothCheck, roth_check
from ._equations.shortcuts import centralizer, intertwiners, solve_stein, solve_sylvester
from ._equations.spaces import SolutionSpace
from ._equations.two_sided import Bivariate, Stein, Sylvester
from ._errors import (
    HypothesisError,
    InconsistentError,
    LimitError,
    NotSplitError,
    RothError,
    SingularError,
)
from ._forms.chains import charpoly, krylov, maximal_vector, minpoly
from ._forms.cyclic import (
    CyclicDecomposition,
    cyclic_decomposition,
    frobenius_form,
    invariant_factors,
    is_similar,
    similarity,
)
from ._forms.order import multiplicative_order
from ._forms.powers import matrix_power, polyval
from ._forms.primary import JordanForm, PrimaryForm, elementary_divisors, jordan_form, primary_form
from ._forms.rutherford import jordan_form_of_polynomial, matrix_root, solve_polynomial
from ._forms.spectral import (
    drazin_inverse,
    group_inverse,
    is_cyclic,
    is_semisimple,
    jordan_chevalley,
)
from ._linalg.elimination import (
    add,
    det,
    inv,
    kron,
    matmul,
    negative,
    null_space,
    rank,
    rref,
    solve,
    subtract,
)
from ._structured.adjoints import (
    adjoint_chain,
    adjugate_polynomial,
    companion_inner_inverse,
    companion_smith_form,
)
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
from ._version import __version__

__all__ = [
    "GF",
    "QQ",
    "ZZ",
    "Bivariate",
    "CommutingSylvester",
    "Companion",
    "CyclicDecomposition",
    "Domain",
    "HypothesisError",
    "InconsistentError",
    "JordanForm",
    "LimitError",
    "MatrixEquation",
    "NotSplitError",
    "Poly",
    "PolynomialSylvester",
    "PrimaryForm",
    "Realization",
    "RothCheck",
    "RothEquivalence",
    "RothError",
    "SingularError",
    "SolutionSpace",
    "Stein",
    "Sylvester",
    "Zmod",
    "__version__",
    "add",
    "adjoint_chain",
    "adjoint_polynomials",
    "adjugate_polynomial",
    "batch",
    "bezoutian",
    "centralizer",
    "charpoly",
    "circulant",
    "coding",
    "commutator_splitting",
    "companion",
    "companion_inner_inverse",
    "companion_smith_form",
    "corner",
    "cyclic_decomposition",
    "det",
    "dft",
    "drazin_inverse",
    "elementary_divisors",
    "frobenius_form",
    "get_threads",
    "group_inverse",
    "hermite_interpolate",
    "hypercompanion",
    "idft",
    "intertwiners",
    "inv",
    "invariant_complement",
    "invariant_factors",
    "io",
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
    "negative",
    "null_space",
    "pairs",
    "polyval",
    "primary_form",
    "rank",
    "removal_rule",
    "resultant_matrix",
    "roth_check",
    "roth_equivalence",
    "rref",
    "set_threads",
    "shift_matrix",
    "show_config",
    "similarity",
    "solve",
    "solve_polynomial",
    "solve_stein",
    "solve_sylvester",
    "subtract",
    "symmetrizer",
    "vandermonde",
]
