"""Each batch operation, defined once: its shapes, its kernel, and how to do one problem without.

The engine, the results, the stored folders and the command all read this table.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from .._api.poly import from_scalars
from .._arithmetic.scalars import Array, Irrational, Scalar, decimal
from .._equations.over_rings import difference_solver
from .._forms.chains import krylov_matrix
from .._forms.frobenius import factors_from, minimal_polynomial
from .._kernels.batch import operations as kernels
from .._linalg.elimination import try_inverse
from .._rings.base import Matrix, Ring

Sizes: TypeAlias = dict[str, int]


@dataclass(frozen=True)
class Output:
    name: str
    axes: str  # a letter for each; the task's sizes give their lengths
    kind: Literal["elements", "counts", "flags", "certificates"] = "elements"
    is_proof: bool = False  # it means something only beside its input, and no census counts it


@dataclass
class Loop:
    """What the problems of one chunk share, over a domain without kernels."""

    ring: Ring
    sizes: Sizes
    last: tuple[Any, Any] = (None, None)  # some arguments, and what was made of them

    def padded(self, values: Sequence[Scalar], axis: str) -> Array:
        return np.array(
            [*values, *[self.ring.scalar(0)] * (self.sizes[axis] - len(values))], object
        )


@dataclass(frozen=True)
class Operation:
    plain: Callable[..., list[Any]]  # from a Loop and matrices to the outputs; None is zeros
    inputs: Sequence[str]  # two letters for each argument; equal letters are equal sizes
    outputs: Sequence[Output]
    kernel: kernels.Kernel
    needs: Literal["ring", "fractions", "field"] = "ring"  # "fractions" is a field or ZZ
    divides: bool = False  # whether its kernel needs a field even so
    width: Callable[[Sizes], int] | None = None  # the size "w"
    # Spells an answer, given as its outputs end to end. `roth batch` offers those that have this.
    spell: Callable[[Ring, list[Scalar]], str] | None = None


OPERATIONS: dict[str, Operation] = {}


def _operation(*arguments: Any, **options: Any) -> Callable[[Callable[..., list[Any]]], None]:
    def register(plain: Callable[..., list[Any]]) -> None:
        OPERATIONS[plain.__name__.lstrip("_")] = Operation(plain, *arguments, **options)

    return register


def _spell_number(ring: Ring, row: list[Scalar]) -> str:
    return repr(row[0]) if isinstance(row[0], Irrational) else decimal(row[0])


def _spell_factors(ring: Ring, row: list[Scalar]) -> str:
    n = len(row) // 2
    return ", ".join(map(str, factors_from(ring, [int(d) for d in row[:n] if d], row[n:])))


_FACTORS = [Output("degrees", "n", "counts"), Output("coefficients", "n")]
_POLYNOMIAL = {
    "width": lambda sizes: sizes["n"] + 1,
    "spell": lambda ring, row: str(from_scalars(ring, row)),
}


@_operation(["nn"], _FACTORS, kernels.INVARIANT_FACTORS, "field", spell=_spell_factors)
def _invariant_factors(loop: Loop, A: Matrix) -> list[Any]:
    raw = loop.ring.frobenius(A, False)
    return [loop.padded(raw.degrees, "n"), raw.coefficients]


@_operation(
    ["nn"],
    [*_FACTORS, Output("transform", "nn", is_proof=True)],
    kernels.CYCLIC_DECOMPOSITION,
    "field",
    spell=_spell_factors,
)
def _cyclic_decomposition(loop: Loop, A: Matrix) -> list[Any]:
    raw = loop.ring.frobenius(A, True)
    return [
        loop.padded(raw.degrees, "n"),
        raw.coefficients,
        raw.transform and raw.transform.entries(),
    ]


@_operation(["nn"], [Output("coefficients", "w")], kernels.CHARPOLY, **_POLYNOMIAL)
def _charpoly(loop: Loop, A: Matrix) -> list[Any]:
    return [loop.ring.charpoly(A)]


@_operation(["nn"], [Output("coefficients", "w")], kernels.MINPOLY, "fractions", **_POLYNOMIAL)
def _minpoly(loop: Loop, A: Matrix) -> list[Any]:
    f = minimal_polynomial(loop.ring.to_fractions(A))
    return [loop.padded([loop.ring.scalar(c) for c in f.coeffs], "w")]


@_operation(["mn"], [Output("rank", "", "counts")], kernels.RANK, "fractions", spell=_spell_number)
def _rank(loop: Loop, A: Matrix) -> list[Any]:
    return [A.rank()]


@_operation(["nn"], [Output("det", "")], kernels.DET, spell=_spell_number)
def _det(loop: Loop, A: Matrix) -> list[Any]:
    return [A.det()]


@_operation(
    ["nn"],
    [Output("inverse", "nn", is_proof=True), Output("invertible", "", "flags")],
    kernels.INV,
    divides=True,
    spell=lambda ring, row: "invertible" if row[0] else "singular",
)
def _inv(loop: Loop, A: Matrix) -> list[Any]:
    X = try_inverse(A)
    return [X and X.entries(), X is not None]


@_operation(["mk", "kn"], [Output("product", "mn")], kernels.MATMUL)
def _matmul(loop: Loop, A: Matrix, B: Matrix) -> list[Any]:
    return [(A @ B).entries()]


@_operation(
    ["nn", "nk"],
    [Output("chains", "nw")],
    kernels.KRYLOV,
    width=lambda sizes: sizes.get("length", sizes["n"]) * sizes["k"],
)
def _krylov(loop: Loop, A: Matrix, V: Matrix) -> list[Any]:
    return [krylov_matrix(A, V, loop.sizes["w"] // max(1, V.shape[1])).entries()]


@_operation(
    ["mm", "nn", "mn"],
    [
        Output("removable", "", "flags"),
        Output("solution", "mn", is_proof=True),
        Output("certificate", "nm", "certificates", is_proof=True),
    ],
    kernels.ROTH_CHECK,
    divides=True,
)
def _roth_check(loop: Loop, A: Matrix, D: Matrix, C: Matrix) -> list[Any]:
    if loop.last[0] != (A, D):
        loop.last = (A, D), difference_solver(A, D)
    X = loop.last[1].solve(C)
    return [True, X.entries(), None] if isinstance(X, Matrix) else [False, None, X.Y.entries()]
