"""Linear matrix equations. `roth` loads them on first use."""

from .. import _core  # noqa: F401  what this gives back has its public name too
from .._publishing import publish
from .closed_forms import commutator_splitting
from .commuting import CommutingSylvester
from .complements import invariant_complement
from .equivalence import RothEquivalence, roth_equivalence
from .general import MatrixEquation
from .operators import LinearOperator
from .polynomial import PolynomialSylvester
from .realization import Realization
from .removal import removal_rule
from .roth import RothCheck, SetRothCheck, roth_check
from .shortcuts import centralizer, intertwiners, solve_stein, solve_sylvester
from .spaces import Generators, NoSolution, SolutionSpace
from .sylvester_system import SylvesterSystem
from .two_sided import Bivariate, Stein, Sylvester

__all__ = [
    "Bivariate",
    "CommutingSylvester",
    "Generators",
    "LinearOperator",
    "MatrixEquation",
    "NoSolution",
    "PolynomialSylvester",
    "Realization",
    "RothCheck",
    "RothEquivalence",
    "SetRothCheck",
    "SolutionSpace",
    "Stein",
    "Sylvester",
    "SylvesterSystem",
    "centralizer",
    "commutator_splitting",
    "intertwiners",
    "invariant_complement",
    "removal_rule",
    "roth_check",
    "roth_equivalence",
    "solve_stein",
    "solve_sylvester",
]

publish(globals(), "roth")
