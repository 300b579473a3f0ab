from ..runtime.matrix import Mat
from ..sparse.storage import Rows
from .crew import Crew

class CycleSearch(Crew):
    def __init__(self, columns: Rows, logicals: Mat, heaviest: int, effort: float) -> None: ...
