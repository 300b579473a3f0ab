from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic

def symmetric_charpolys(
    field: Arithmetic,
    starts: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    lengths: list[int],
    heads: NDArray[Any],
    primes: NDArray[Any],
    found: NDArray[Any],
) -> None: ...
