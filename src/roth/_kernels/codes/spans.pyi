from ..runtime.matrix import Mat
from .crew import Crew

class SpanSearch(Crew):
    def __init__(
        self, G: Mat, checks: int, level: int, effort: float, free: int = 0, group: int = 1
    ) -> None: ...
