from typing import Any

from numpy.typing import NDArray

from .ragged import Ragged

def weak_popov(
    A: Ragged, shifts: NDArray[Any], transform: bool, normalize: bool = False
) -> tuple[Ragged, Ragged | None]: ...
