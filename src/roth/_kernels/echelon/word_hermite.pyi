from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic

def reduce_rows(field: Arithmetic, array: NDArray[Any], width: int) -> bool: ...
