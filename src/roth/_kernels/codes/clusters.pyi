from collections.abc import Sequence

from ..runtime.matrix import Mat
from .crew import Crew, Listener

class ClusterSearch(Crew):
    def __init__(
        self, columns: Mat, checks: int, starts: Sequence[int], weight: int, effort: float
    ) -> None: ...
    def search(self, listener: Listener) -> None: ...
    def found(self) -> list[int] | None: ...
