from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat

SHORT_RANK: int

def short_order(G: Mat) -> NDArray[Any]: ...
