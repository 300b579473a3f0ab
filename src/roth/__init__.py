"""Exact linear algebra over finite fields, number fields and the integers, with proofs."""

import importlib as _importlib
import typing as _typing

from . import typing
from ._api.domains import QQ, ZZ, Domain, Zmod
from ._api.extension import embed, splitting_field
from ._api.finite_fields import GF
from ._api.number_fields import AlgebraicNumbers, CyclotomicField, NumberField, QQbar, to_sympy
from ._api.pickling import publish as _publish
from ._api.poly import Poly
from ._api.result import Result
from ._config import get_threads, set_threads, show_config
from ._errors import (
    DivisionByZeroError,
    HypothesisError,
    InconsistentError,
    InputError,
    InputTypeError,
    LimitError,
    NotSplitError,
    RothError,
    SingularError,
)
from ._forms.chains import charpoly, krylov, maximal_vector, minpoly
from ._forms.cyclic import (
    CyclicDecomposition,
    Similarity,
    cyclic_decomposition,
    frobenius_form,
    invariant_factors,
    is_similar,
    similarity,
)
from ._forms.integer_forms import HermiteForm, SmithForm, hermite_form, smith_form
from ._forms.order import multiplicative_order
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
from ._forms.subspaces import eigenvalues, invariant_subspaces
from ._legacy import serve_old_modules as _serve_old_modules
from ._linalg.elimination import det, inv, null_space, rank, rref, solve
from ._linalg.linear_system import LinearSystem
from ._linalg.products import add, kron, matmul, multiply, negative, subtract
from ._matrix.matrix import Matrix
from ._numbers.algebraic import Algebraic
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
    "Algebraic",
    "AlgebraicNumbers",
    "Bivariate",
    "CommutingSylvester",
    "Companion",
    "CyclicDecomposition",
    "CyclotomicField",
    "DivisionByZeroError",
    "Domain",
    "Generators",
    "HermiteForm",
    "HypothesisError",
    "InconsistentError",
    "InputError",
    "InputTypeError",
    "JordanForm",
    "LimitError",
    "LinearOperator",
    "LinearSystem",
    "Matrix",
    "MatrixEquation",
    "NoSolution",
    "NotSplitError",
    "NumberField",
    "Poly",
    "PolynomialSylvester",
    "PrimaryForm",
    "QQbar",
    "Realization",
    "Result",
    "RothCheck",
    "RothEquivalence",
    "RothError",
    "Similarity",
    "SingularError",
    "SmithForm",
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
    "count_solution_classes",
    "cyclic_decomposition",
    "det",
    "dft",
    "drazin_inverse",
    "eigenvalues",
    "elementary_divisors",
    "embed",
    "frobenius_form",
    "get_threads",
    "group_inverse",
    "hermite_form",
    "hermite_interpolate",
    "hypercompanion",
    "idft",
    "intertwiners",
    "inv",
    "invariant_complement",
    "invariant_factors",
    "invariant_subspaces",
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
    "multiply",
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
    "rutherford_matrix",
    "set_threads",
    "shift_matrix",
    "show_config",
    "similarity",
    "smith_form",
    "solve",
    "solve_polynomial",
    "solve_stein",
    "solve_sylvester",
    "splitting_field",
    "subtract",
    "symmetrizer",
    "to_sympy",
    "typing",
    "vandermonde",
]

_publish(globals())
_serve_old_modules()

# The equations and the subpackages take most of the time to import, so each waits until it is used.
if _typing.TYPE_CHECKING:
    from . import batch, coding, io, pairs
    from ._equations import (
        Bivariate,
        CommutingSylvester,
        Generators,
        LinearOperator,
        MatrixEquation,
        NoSolution,
        PolynomialSylvester,
        Realization,
        RothCheck,
        RothEquivalence,
        SolutionSpace,
        Stein,
        Sylvester,
        centralizer,
        commutator_splitting,
        intertwiners,
        invariant_complement,
        removal_rule,
        roth_check,
        roth_equivalence,
        solve_stein,
        solve_sylvester,
    )
else:

    def __getattr__(name: str) -> object:
        if name in ("batch", "coding", "io", "pairs"):
            return _importlib.import_module(f"roth.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'roth' has no attribute {name!r}")
        equations = _importlib.import_module("roth._equations")
        return globals().setdefault(name, getattr(equations, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
