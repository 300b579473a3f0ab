"""One question of many small matrices at once.

A stack has the shape (..., rows, columns): an array, nested lists, the path of a .npy file, which
is streamed, or a Dask array, which gives lazy Dask arrays. Leading axes broadcast. Every function
takes `over=` and `progress=True`, and `dtype=` where it returns elements.
"""

from .._api.pickling import publish as _publish
from ._functions import (
    charpoly,
    cyclic_decomposition,
    det,
    inv,
    invariant_factors,
    krylov,
    matmul,
    minpoly,
    rank,
    roth_check,
)
from ._results import BatchResult, CyclicDecompositions, InvariantFactors, Inverses, RothChecks

__all__ = [
    "BatchResult",
    "CyclicDecompositions",
    "InvariantFactors",
    "Inverses",
    "RothChecks",
    "charpoly",
    "cyclic_decomposition",
    "det",
    "inv",
    "invariant_factors",
    "krylov",
    "matmul",
    "minpoly",
    "rank",
    "roth_check",
]

_publish(globals())
