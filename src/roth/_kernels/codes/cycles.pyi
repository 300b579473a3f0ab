from ..runtime.mat import Mat
from ..sparse.storage import Rows
from .parallel_search import ParallelSearch

class CycleSearch(ParallelSearch):
    def __init__(self, columns: Rows, logicals: Mat, heaviest: int, effort: float) -> None: ...
