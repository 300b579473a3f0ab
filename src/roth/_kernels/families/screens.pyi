from ..codes.parallel_search import ParallelSearch

MOST_TASKS: int

class Screen(ParallelSearch): ...
