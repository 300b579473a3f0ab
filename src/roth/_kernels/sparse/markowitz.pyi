from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic
from ..runtime.mat import Mat

class Elimination:
    most_kept: float
    def __init__(
        self,
        shape: tuple[int, int],
        down: NDArray[Any],
        across: NDArray[Any],
        values: Mat | NDArray[Any],
        field: Arithmetic,
        height: int,
        width: int,
    ) -> None: ...
    @property
    def steps(self) -> float: ...
    @property
    def pivots(self) -> tuple[NDArray[Any], NDArray[Any]]: ...
    def run(self, most_steps: float, most_entries: float, dense_cost: float) -> bool: ...
    def run_with(self, down: NDArray[Any], across: NDArray[Any], most_entries: float) -> bool: ...
    def reduced(self) -> tuple[NDArray[Any], NDArray[Any], Any]: ...
    def multipliers(self) -> tuple[NDArray[Any], NDArray[Any], Any]: ...
