from typing import Any

from numpy.typing import NDArray

from ..runtime.matrix import Mat
from ..sparse.storage import Rows
from .crew import Crew

class LiftSearch(Crew):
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
