from collections.abc import Sequence

from ..runtime.matrix import Mat
from .crew import Crew

class SumSearch(Crew):
    def __init__(
        self,
        rows: Mat,
        checks: int,
        split: tuple[int, int, int],
        effort: float,
        free: int = 0,
        group: int = 1,
    ) -> None: ...
    def sort_by(self, blocks: Sequence[tuple[int, int, Sequence[int]]], words: int) -> None: ...
    def found(self) -> Mat: ...
