from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat

def cross_ratio_sums(G: Mat) -> NDArray[Any]: ...
