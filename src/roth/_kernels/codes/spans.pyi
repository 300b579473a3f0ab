from ..runtime.mat import Mat
from .parallel_search import ParallelSearch

class SpanSearch(ParallelSearch):
    def __init__(
        self, G: Mat, checks: int, level: int, effort: float, free: int = 0, group: int = 1
    ) -> None: ...
