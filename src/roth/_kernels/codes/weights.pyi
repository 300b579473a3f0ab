from ..runtime.mat import Mat
from .parallel_search import ParallelSearch

class WordCount(ParallelSearch):
    def __init__(self, G: Mat, effort: float) -> None: ...

class FlatCount(ParallelSearch):
    def __init__(self, G: Mat, effort: float) -> None: ...
