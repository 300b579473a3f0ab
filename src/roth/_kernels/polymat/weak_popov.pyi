from typing import Any

from numpy.typing import NDArray

from .ragged import Ragged

def weak_popov(
    A: Ragged, shifts: NDArray[Any], transform: bool
) -> tuple[Ragged, Ragged | None]: ...
