from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic
from ..runtime.mat import Mat

def solution_digits(
    inverse: Mat, right: Mat, A: Mat, B: Mat, rest: Mat, factor: list[int], digits: NDArray[Any]
) -> tuple[int, bool]: ...
def sequences(
    field: Arithmetic,
    bands: NDArray[Any],
    start: NDArray[Any],
    primes: NDArray[Any],
    terms: NDArray[Any],
) -> None: ...

BAND_ROWS: int
MOST_LANES: int
