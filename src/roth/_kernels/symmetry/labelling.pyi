from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic

def label_graph(
    binary: Arithmetic,
    colours: NDArray[Any],
    points: int,
    edges: tuple[NDArray[Any], NDArray[Any], NDArray[Any]],
    codes: Sequence[tuple[NDArray[Any], int]],
    refine: Callable[[NDArray[Any], bool], NDArray[Any]] | None,
    form: Callable[[NDArray[Any], int], int] | None,
    budget: float | None,
) -> tuple[NDArray[Any] | None, list[NDArray[Any]], list[int], float]: ...
