"""Each batch operation, defined once: its shapes, options and kernel, and its plain version.

The engine, the results, the stored folders and the command all read this table.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal, TypeAlias

import numpy as np

from .._api.context import Context
from .._api.domains import domain_for
from .._api.poly import from_scalars
from .._arithmetic.factoring import DEFAULT_SECONDS, Effort
from .._arithmetic.scalars import Array, Irrational, Scalar, decimal
from .._equations.over_rings import difference_solver
from .._errors import SingularError
from .._forms.chains import krylov_matrix
from .._forms.frobenius import factors_from, minimal_polynomial
from .._forms.order import order_of
from .._forms.powers import power_of
from .._kernels.batch import stack_loops as kernels
from .._kernels.batch.minors import is_mds
from .._kernels.batch.stack import Stack
from .._linalg.elimination import linear_system, try_inverse
from .._rings.base import Dense, Ring
from .._rings.word_matrices import WordMatrix, WordRing
from .._structured.matrices import circulant_of
from ..coding._codes.linear import SUBJECTS, LinearCode
from ..coding._distance.automorphisms import Automorphisms
from ..coding._distance.problem import Problem
from ..coding._distance.search import Search
from ..coding._running.options import Options as SearchOptions
from . import _searches

Sizes: TypeAlias = dict[str, int]
Options: TypeAlias = dict[str, Any]
# Fills the targets, and may return the problems that it has left to the plain function.
Runner: TypeAlias = Callable[[WordRing, list[Stack], list[Array], Options], Array | None]


@dataclass(frozen=True)
class Output:
    """Counts are at most a side of the member, and numbers have no such bound."""

    name: str
    axes: str  # a letter for each; the task's sizes give their lengths
    kind: Literal["elements", "counts", "numbers", "flags", "certificates"] = "elements"
    is_proof: bool = False  # it means something only beside its input, and no census counts it


@dataclass(frozen=True)
class Option:
    """What an operation takes beside its stacks. It is also a flag of `roth batch`."""

    name: str
    metavar: str
    help: str
    kind: Literal["integer", "positive", "seconds", "primes"] = "positive"
    is_needed: bool = False
    default: int | None = None  # of the flag
    changes_answers: bool = True  # and so a folder stores it

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


@dataclass
class Loop:
    """What the problems of one chunk share, over a domain without kernels."""

    ring: Ring
    sizes: Sizes
    options: Options
    last: tuple[Any, Any] = (None, None)  # some arguments, and what was made of them

    def padded(self, values: Sequence[Scalar], axis: str) -> Array:
        return np.array(
            [*values, *[self.ring.scalar(0)] * (self.sizes[axis] - len(values))], object
        )


@dataclass(frozen=True)
class Operation:
    plain: Callable[..., list[Any]]  # from a Loop and matrices to the outputs; None is zeros
    inputs: Sequence[str]  # two letters for each argument, equal for equal sizes; "o" is 1
    outputs: Sequence[Output]
    kernel: kernels.Kernel | Runner
    needs: Literal["ring", "fractions", "field", "finite"] = "ring"  # "fractions" is a field or ZZ
    divides: bool = False  # whether its kernel needs a field even so
    width: Callable[[Sizes], int] | None = None  # the size "w"
    # An answer as text, given as its outputs end to end. The census of `roth batch` needs it.
    describe: Callable[[Ring, list[Scalar]], str] | None = None
    is_stored: bool = True  # whether a folder may hold it
    options: Sequence[Option] = ()
    for_negative: str | None = None  # the operation that takes the size of a negative option

    @property
    def takes_vectors(self) -> bool:
        return self.inputs[0][0] == "o"


OPERATIONS: dict[str, Operation] = {}
# The command also takes this one with any answer that is a number, to say which members pass.
AT_LEAST = Option("at_least", "D", "the distance, rank or order that passes")
DIMENSION = Option("dimension", "K", "the rank that a member needs; by default its number of rows")


def _operation(*arguments: Any, **options: Any) -> Callable[[Callable[..., list[Any]]], None]:
    def register(plain: Callable[..., list[Any]]) -> None:
        OPERATIONS[plain.__name__.lstrip("_")] = Operation(plain, *arguments, **options)

    return register


def _number_text(ring: Ring, row: list[Scalar]) -> str:
    return repr(row[0]) if isinstance(row[0], Irrational | float) else decimal(row[0])


def _factors_text(ring: Ring, row: list[Scalar]) -> str:
    n = len(row) // 2
    return ", ".join(map(str, factors_from(ring, [int(d) for d in row[:n] if d], row[n:])))


def _yes_or_no(yes: str, no: str) -> Callable[[Ring, list[Scalar]], str]:
    return lambda ring, row: yes if row[0] else no


_FACTORS = [Output("degrees", "n", "counts"), Output("coefficients", "n")]
_POLYNOMIAL = {
    "width": lambda sizes: sizes["n"] + 1,
    "describe": lambda ring, row: str(from_scalars(ring, row)),
}


@_operation(["nn"], _FACTORS, kernels.INVARIANT_FACTORS, "field", describe=_factors_text)
def _invariant_factors(loop: Loop, A: Dense) -> list[Any]:
    raw = loop.ring.frobenius(A, False)
    return [loop.padded(raw.degrees, "n"), raw.coefficients]


@_operation(
    ["nn"],
    [*_FACTORS, Output("transform", "nn", is_proof=True)],
    kernels.CYCLIC_DECOMPOSITION,
    "field",
    describe=_factors_text,
)
def _cyclic_decomposition(loop: Loop, A: Dense) -> list[Any]:
    raw = loop.ring.frobenius(A, True)
    return [
        loop.padded(raw.degrees, "n"),
        raw.coefficients,
        raw.transform and raw.transform.entries(),
    ]


@_operation(["nn"], [Output("coefficients", "w")], kernels.CHARPOLY, **_POLYNOMIAL)
def _charpoly(loop: Loop, A: Dense) -> list[Any]:
    return [loop.ring.charpoly(A)]


@_operation(["nn"], [Output("coefficients", "w")], kernels.MINPOLY, "fractions", **_POLYNOMIAL)
def _minpoly(loop: Loop, A: Dense) -> list[Any]:
    f = minimal_polynomial(loop.ring.to_fractions(A))
    return [loop.padded([loop.ring.scalar(c) for c in f.coeffs], "w")]


@_operation(
    ["mn"], [Output("rank", "", "counts")], kernels.RANK, "fractions", describe=_number_text
)
def _rank(loop: Loop, A: Dense) -> list[Any]:
    return [A.rank()]


@_operation(["nn"], [Output("det", "")], kernels.DET, describe=_number_text)
def _det(loop: Loop, A: Dense) -> list[Any]:
    return [A.det()]


@_operation(
    ["nn"],
    [Output("inverse", "nn", is_proof=True), Output("invertible", "", "flags")],
    kernels.INV,
    divides=True,
    describe=_yes_or_no("invertible", "singular"),
)
def _inv(loop: Loop, A: Dense) -> list[Any]:
    X = try_inverse(A)
    return [X and X.entries(), X is not None]


@_operation(["mk", "kn"], [Output("product", "mn")], kernels.MATMUL, is_stored=False)
def _matmul(loop: Loop, A: Dense, B: Dense) -> list[Any]:
    return [(A @ B).entries()]


@_operation(
    ["nn", "nk"],
    [Output("chains", "nw")],
    kernels.KRYLOV,
    width=lambda sizes: sizes.get("length", sizes["n"]) * sizes["k"],
    is_stored=False,
)
def _krylov(loop: Loop, A: Dense, V: Dense) -> list[Any]:
    return [krylov_matrix(A, V, loop.sizes["w"] // max(1, V.shape[1])).entries()]


@_operation(
    ["mm", "nn", "mn"],
    [
        Output("removable", "", "flags"),
        Output("solution", "mn", is_proof=True),
        Output("certificate", "nm", "certificates", is_proof=True),
    ],
    kernels.ROTH_CHECK,
    is_stored=False,
    divides=True,
)
def _roth_check(loop: Loop, A: Dense, D: Dense, C: Dense) -> list[Any]:
    if loop.last[0] != (A, D):
        loop.last = (A, D), difference_solver(A, D)
    X = loop.last[1].solve(C)
    return [True, X.entries(), None] if isinstance(X, Dense) else [False, None, X.Y.entries()]


@_operation(["mn"], [Output("form", "mn")], kernels.RREF, "field")
def _rref(loop: Loop, A: Dense) -> list[Any]:
    return [A.rref()[0].entries()]


@_operation(
    ["mn", "mk"],
    [Output("solution", "nk", is_proof=True), Output("solvable", "", "flags")],
    kernels.SOLVE,
    divides=True,
    describe=_yes_or_no("solvable", "inconsistent"),
    options=[
        Option(
            "right_columns",
            "K",
            "a member is [A, B], and B has K columns",
            is_needed=True,
            default=1,
        )
    ],
)
def _solve(loop: Loop, A: Dense, B: Dense) -> list[Any]:
    X = linear_system(A).solve(B)
    return [X.entries(), True] if isinstance(X, Dense) else [None, False]


@_operation(
    ["nn"],
    [Output("power", "nn")],
    kernels.POWER,
    options=[Option("exponent", "E", "it may be negative", "integer", is_needed=True)],
    for_negative="inverse_power",
)
def _matrix_power(loop: Loop, A: Dense) -> list[Any]:
    return [power_of(A, loop.options["exponent"]).entries()]


@_operation(
    ["nn"],
    OPERATIONS["inv"].outputs,
    kernels.INVERSE_POWER,
    divides=True,
    describe=OPERATIONS["inv"].describe,
    options=OPERATIONS["matrix_power"].options,
)
def _inverse_power(loop: Loop, A: Dense) -> list[Any]:
    X = try_inverse(A)
    return [X and power_of(X, loop.options["exponent"]).entries(), X is not None]


@_operation(["on"], [Output("circulant", "nn")], kernels.CIRCULANT)
def _circulant(loop: Loop, c: Dense) -> list[Any]:
    return [circulant_of(c).entries()]


@_operation(
    ["on"],
    [Output("irreducible", "", "flags")],
    _searches.irreducible,
    "field",
    describe=_yes_or_no("irreducible", "not irreducible"),
)
def _is_irreducible(loop: Loop, f: Dense) -> list[Any]:
    return [from_scalars(loop.ring, f.scalars()).is_irreducible()]


_EFFORT = [
    Option("timeout", "S", "how long a factorisation may take", "seconds", changes_answers=False),
    Option("factors", "P", "primes that help a factorisation", "primes", changes_answers=False),
]


def _effort(loop: Loop) -> Effort:
    return Effort(loop.options.get("factors", ()), loop.options.get("timeout", DEFAULT_SECONDS))


@_operation(
    ["on"],
    [Output("primitive", "", "flags")],
    _searches.primitive,
    "finite",
    describe=_yes_or_no("primitive", "not primitive"),
    options=_EFFORT,
)
def _is_primitive(loop: Loop, f: Dense) -> list[Any]:
    effort = _effort(loop)
    return [from_scalars(loop.ring, f.scalars()).is_primitive(effort.hints, timeout=effort.seconds)]


@_operation(
    ["nn"],
    [Output("order", "", "numbers")],
    _searches.matrix_orders,
    divides=True,
    describe=_number_text,
    options=_EFFORT,
)
def _multiplicative_order(loop: Loop, A: Dense) -> list[Any]:
    try:
        return [order_of(A, _effort(loop))]
    except SingularError:
        return [0]


@_operation(
    ["mn"],
    [Output("mds", "", "flags")],
    kernels.IS_MDS,
    divides=True,
    describe=_yes_or_no("MDS", "not MDS"),
)
def _is_mds(loop: Loop, A: Dense) -> list[Any]:
    if isinstance(A, WordMatrix) and A.ring.is_field:
        return [is_mds(A.data)]
    minors = (
        A[list(rows), list(columns)].det()
        for size in range(1, min(A.shape) + 1)
        for rows in combinations(range(A.shape[0]), size)
        for columns in combinations(range(A.shape[1]), size)
    )
    return [all(loop.ring.reciprocal(minor) is not None for minor in minors)]


@_operation(
    ["kn"],
    [Output("distance", "", "counts")],
    _searches.distances,
    "finite",
    describe=_number_text,
    options=[AT_LEAST, DIMENSION],
)
def _minimum_distance(loop: Loop, G: Dense) -> list[Any]:
    if (code := Problem(G, False)).k < max(1, loop.options.get("dimension", 1)):
        return [0]
    search = Search(
        [code], [Automorphisms(code)], SearchOptions(at_least=loop.options.get("at_least"))
    )
    search.run(progress=False)
    return [search.upper]


@_operation(["kn"], [Output("form", "kn")], _searches.canonical_forms, "finite")
def _canonical_form(loop: Loop, G: Dense) -> list[Any]:
    code = LinearCode[Any]._of(Context(domain_for(loop.ring)), SUBJECTS[False], G)
    rows = code.canonical_form()._rows(False).dense().rref()[0]
    return [loop.ring.vstack([rows, loop.ring.zeros(*G.shape)])[: G.shape[0], :].entries()]
