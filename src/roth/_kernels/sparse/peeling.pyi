from typing import Any, TypeAlias

from numpy.typing import NDArray

from ..runtime.matrix import Mat
from .storage import Rows

_Indices: TypeAlias = NDArray[Any]

def peel(A: Rows, T: Rows) -> tuple[_Indices, _Indices, _Indices]: ...
def sparse_complement(
    A: Rows, pivot_rows: _Indices, pivots: _Indices, aside: _Indices
) -> tuple[_Indices, _Indices, Mat] | None: ...
def strong_components(A: Rows) -> _Indices: ...
def is_odd(permutation: _Indices) -> bool: ...
