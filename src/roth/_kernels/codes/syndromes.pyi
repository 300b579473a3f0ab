from typing import Any

from numpy.typing import NDArray

from ..runtime.matrix import Mat
from .crew import Crew

def key_symbols(p: int, degree: int) -> int: ...

class SyndromeSearch(Crew):
    def __init__(
        self,
        columns: Mat,
        keys: Mat,
        checks: int,
        starts: NDArray[Any],
        split: tuple[int, int],
        entry_count: int,
        effort: float,
    ) -> None: ...
