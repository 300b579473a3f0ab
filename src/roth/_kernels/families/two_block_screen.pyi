from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from .screens import Screen

class TwoBlockScreen(Screen):
    def __init__(
        self,
        like: Mat,
        settings: Sequence[Any],
        steps: NDArray[Any],
        terms: int,
        *tables: NDArray[Any],
    ) -> None: ...
