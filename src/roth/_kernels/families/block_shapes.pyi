from typing import Any

from numpy.typing import NDArray

from .group_tables import GroupTable

MOST_SETS: int

class Shapes:
    def __init__(self, group: GroupTable, terms: int, numbers: NDArray[Any]) -> None: ...

def shape_tables(
    group: GroupTable, terms: int, automorphisms: NDArray[Any]
) -> tuple[NDArray[Any], ...]: ...
