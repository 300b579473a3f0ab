"""One question of many small matrices at once.

A stack has the shape (..., rows, columns): an array, nested lists, the path of a .npy file, which
is streamed, or a Dask array, which gives lazy Dask arrays. Leading axes broadcast. Every function
takes `over=` and `progress=True`, and `dtype=` where it returns elements.
"""

from .. import _core  # noqa: F401  what this gives back has its public name too
from .._publishing import publish as _publish
from ._criteria import (
    canonical_form,
    is_irreducible,
    is_mds,
    is_primitive,
    minimum_distance,
    multiplicative_order,
)
from ._functions import (
    charpoly,
    circulant,
    cyclic_decomposition,
    det,
    inv,
    invariant_factors,
    krylov,
    matmul,
    matrix_power,
    minpoly,
    rank,
    roth_check,
    rref,
    solve,
)
from ._results import (
    BatchResult,
    CyclicDecompositions,
    InvariantFactors,
    Inverses,
    RothChecks,
    Solutions,
)

__all__ = [
    "BatchResult",
    "CyclicDecompositions",
    "InvariantFactors",
    "Inverses",
    "RothChecks",
    "Solutions",
    "canonical_form",
    "charpoly",
    "circulant",
    "cyclic_decomposition",
    "det",
    "inv",
    "invariant_factors",
    "is_irreducible",
    "is_mds",
    "is_primitive",
    "krylov",
    "matmul",
    "matrix_power",
    "minimum_distance",
    "minpoly",
    "multiplicative_order",
    "rank",
    "roth_check",
    "rref",
    "solve",
]

_publish(globals())
