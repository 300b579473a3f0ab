from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from .parallel_search import ParallelSearch

def key_symbols(p: int, degree: int) -> int: ...

class SyndromeSearch(ParallelSearch):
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
