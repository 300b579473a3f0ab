from ..runtime.mat import Mat
from .parallel_search import ParallelSearch

class WalkSearch(ParallelSearch):
    def __init__(
        self,
        rows: Mat,
        checks: int,
        seed: int,
        tasks: int,
        budget: float,
        patience: int,
    ) -> None: ...
