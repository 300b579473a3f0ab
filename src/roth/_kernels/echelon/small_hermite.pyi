from typing import Any

from numpy.typing import NDArray

def reduce_small_square(array: NDArray[Any]) -> bool: ...
