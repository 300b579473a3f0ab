from typing import Any

from numpy.typing import NDArray

from ..runtime.matrix import Mat
from ..sparse.storage import Rows
from .crew import Crew

MOST_POSITIONS: int

class ClusterSearch(Crew):
    def __init__(
        self,
        checks: Rows,
        columns: Rows,
        tests: Mat,
        heavy: int,
        starts: NDArray[Any],
        weight: int,
        lightest: int,
        effort: float,
    ) -> None: ...
