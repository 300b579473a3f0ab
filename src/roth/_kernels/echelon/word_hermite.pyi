from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic

def clear_unit_columns(field: Arithmetic, array: NDArray[Any], width: int) -> int: ...
def reduce_rows(field: Arithmetic, array: NDArray[Any], width: int) -> bool: ...
