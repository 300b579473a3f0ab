"""Exact linear algebra over finite fields, number fields and the integers, with proofs."""

# ruff: noqa: F405  the names in __all__ that come from _core

import importlib as _importlib
import typing as _typing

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
from ._legacy import serve_old_modules as _serve_old_modules
from ._publishing import publish as _publish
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
    "PolynomialRing",
    "PolynomialSylvester",
    "PopovForm",
    "PrimaryForm",
    "QQbar",
    "RationalFunction",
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
    "adjugate",
    "adjugate_polynomial",
    "approximant_basis",
    "batch",
    "bezoutian",
    "block_companion",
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
    "popov_form",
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

# The rest is imported when it is first used: the core, the equations, and each subpackage.
if _typing.TYPE_CHECKING:
    from . import batch, coding, io, pairs, typing
    from ._core import *  # noqa: F403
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
        if name in ("batch", "coding", "io", "pairs", "typing"):
            return _importlib.import_module(f"roth.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'roth' has no attribute {name!r}")
        part = _importlib.import_module("roth._core")
        if name not in part.__all__:
            part = _importlib.import_module("roth._equations")
        return globals().setdefault(name, getattr(part, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
