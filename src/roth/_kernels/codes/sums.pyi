from collections.abc import Sequence

from ..runtime.matrix import Mat
from .crew import Crew

class SumSearch(Crew):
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
