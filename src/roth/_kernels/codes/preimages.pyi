from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from ..sparse.storage import Rows
from .parallel_search import ParallelSearch

class PreimageSearch(ParallelSearch):
    def __init__(
        self,
        checks: Rows,
        columns: Rows,
        labels: Mat,
        fibres: Rows,
        places: NDArray[Any],
        words: Rows,
        weight: int,
        effort: float,
    ) -> None: ...
