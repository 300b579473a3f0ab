from typing import Any

from numpy.typing import NDArray

from ..runtime.mat import Mat
from .storage import Rows

class SparseMap:
    def __init__(
        self,
        loose: Rows,
        values: Mat,
        run_rows: NDArray[Any],
        run_columns: NDArray[Any],
        lengths: NDArray[Any],
    ) -> None: ...
    def chain(self, v: Mat, length: int) -> Mat: ...
    def projections(self, v: Mat, u: Mat, count: int) -> Mat: ...
    def polynomial_times(self, f: Mat, v: Mat) -> Mat: ...
