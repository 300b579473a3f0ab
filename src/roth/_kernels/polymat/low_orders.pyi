from typing import Any

from numpy.typing import NDArray

from .ragged import Ragged

def low_order_basis(A: Ragged, order: int, shifts: NDArray[Any]) -> Ragged: ...
