from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from ..sparse.storage import Rows
from .parallel_search import ParallelSearch

MOST_POSITIONS: int

class ClusterSearch(ParallelSearch):
    def __init__(
        self,
        checks: Rows,
        columns: Rows,
        tests: Mat,
        heavy: int,
        starts: NDArray[Any],
        roots: Rows,
        pairs: Rows,
        ranks: NDArray[Any],
        weight: int,
        lightest: int,
        effort: float,
    ) -> None: ...
