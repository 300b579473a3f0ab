from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from ..sparse.storage import Rows
from .parallel_search import ParallelSearch

WIDEST_CHECK: int
HEAVIEST_COLUMN: int

def node_cycles(entries: int) -> int: ...

class RelaxedClusterSearch(ParallelSearch):
    def __init__(
        self,
        checks: Rows,
        columns: Rows,
        labels: Mat,
        trivial: Rows,
        in_trivial: Rows,
        tolls: NDArray[Any],
        pairs: Rows,
        ranks: NDArray[Any],
        firsts: NDArray[Any],
        seconds: NDArray[Any],
        weight: int,
        effort: float,
    ) -> None: ...
