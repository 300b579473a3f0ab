from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat

def necklaces(h: Mat, m: int) -> NDArray[Any]: ...
