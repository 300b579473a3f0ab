from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from .screens import Screen

class QuasiCyclicScreen(Screen):
    def __init__(
        self, basis: Mat, settings: Sequence[Any], m: int, index: int, *tables: NDArray[Any]
    ) -> None: ...
