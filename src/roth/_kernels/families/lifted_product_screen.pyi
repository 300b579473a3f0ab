from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from .screens import Screen

class LiftedProductScreen(Screen):
    def __init__(
        self,
        like: Mat,
        settings: Sequence[Any],
        steps: NDArray[Any],
        height: int,
        width: int,
        *tables: NDArray[Any],
    ) -> None: ...
