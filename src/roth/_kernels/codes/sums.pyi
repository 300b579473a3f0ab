from collections.abc import Sequence

from ..runtime.matrix import Mat
from .crew import Crew, Listener

class SumSearch(Crew):
    def __init__(
        self,
        rows: Mat,
        checks: int,
        split: tuple[int, int, int],
        bound: int,
        enough: int,
        effort: float,
    ) -> None: ...
    def search(
        self, blocks: Sequence[tuple[int, int, Sequence[int]]], words: int, listener: Listener
    ) -> None: ...
    def found(self) -> Mat | None: ...
