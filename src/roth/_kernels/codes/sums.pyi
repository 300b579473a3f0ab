from collections.abc import Sequence

from ..runtime.mat import Mat
from .parallel_search import ParallelSearch

class SumSearch(ParallelSearch):
    def __init__(
        self,
        rows: Mat,
        checks: int,
        split: tuple[int, int, int],
        blocks: Sequence[tuple[int, int, Sequence[int]]],
        words: int,
        effort: float,
        free: int = 0,
        group: int = 1,
    ) -> None: ...
