"""What each batch operation puts out, and how the domains without kernels do one problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._equations.over_rings import difference_solver
from .._forms.chains import krylov_matrix
from .._forms.frobenius import minimal_polynomial
from .._rings.base import Ring
from .._rings.matrix import Array, Matrix


@dataclass(frozen=True)
class Output:
    name: str
    axes: str  # a letter for each; the operation's sizes give their lengths
    kind: str = "elements"  # or "counts", "flags", "certificates"


# Two letters for the matrices of each argument; equal letters are equal sizes.
INPUTS = {
    "rank": ["mn"],
    "matmul": ["mk", "kn"],
    "krylov": ["nn", "nk"],
    "roth_check": ["mm", "nn", "mn"],
    **{name: ["nn"] for name in ("det", "inv", "charpoly", "minpoly")},
    **{name: ["nn"] for name in ("invariant_factors", "cyclic_decomposition")},
}
OUTPUTS = {
    "rank": [Output("rank", "", "counts")],
    "det": [Output("det", "")],
    "matmul": [Output("product", "mn")],
    "krylov": [Output("chains", "nw")],
    "inv": [Output("inverse", "nn"), Output("invertible", "", "flags")],
    "charpoly": [Output("coefficients", "w")],
    "minpoly": [Output("coefficients", "w")],
    "invariant_factors": [Output("degrees", "n", "counts"), Output("coefficients", "n")],
    "roth_check": [
        Output("removable", "", "flags"),
        Output("solution", "mn"),
        Output("certificate", "nm", "certificates"),
    ],
}
OUTPUTS["cyclic_decomposition"] = [*OUTPUTS["invariant_factors"], Output("transform", "nn")]


def plain(operation: str, ring: Ring, sizes: dict[str, int]) -> Callable[..., list[Any]]:
    """A function from one problem's matrices to its outputs, where None stands for zeros."""
    last: list[Any] = [None, None]

    def padded(values: Any, length: int) -> Array:
        return np.array([*values, *[ring.scalar(0)] * (length - len(values))], object)

    def inv(A: Matrix) -> list[Any]:
        X = ring.invert(A)
        return [X and X.entries(), X is not None]

    def minpoly(A: Matrix) -> list[Any]:
        f = minimal_polynomial(ring.extended(A))
        return [padded([ring.scalar(c) for c in f.coeffs], sizes["w"])]

    def decompose(A: Matrix) -> list[Any]:
        raw = ring.frobenius(A, operation == "cyclic_decomposition")
        transform = [raw.transform.entries()] if raw.transform else []
        return [padded(raw.degrees, sizes["n"]), raw.coefficients, *transform]

    def roth_check(A: Matrix, D: Matrix, C: Matrix) -> list[Any]:
        if last[0] != (A, D):
            last[:] = (A, D), difference_solver(A, D)
        X = last[1].solve(C)
        return [True, X.entries(), None] if isinstance(X, Matrix) else [False, None, X.Y.entries()]

    functions: dict[str, Callable[..., list[Any]]] = {
        "rank": lambda A: [A.rank()],
        "det": lambda A: [A.det()],
        "matmul": lambda A, B: [(A @ B).entries()],
        "krylov": lambda A, V: [krylov_matrix(A, V, sizes["w"] // max(1, V.shape[1])).entries()],
        "inv": inv,
        "charpoly": lambda A: [ring.charpoly(A)],
        "minpoly": minpoly,
        "invariant_factors": decompose,
        "cyclic_decomposition": decompose,
        "roth_check": roth_check,
    }
    return functions[operation]
