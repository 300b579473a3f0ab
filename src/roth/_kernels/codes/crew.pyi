from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Listener: TypeAlias = Callable[[float], object]

class Crew:
    @property
    def effort(self) -> float: ...
    @property
    def task_count(self) -> int: ...
    def search(
        self, first: int, end: int, bound: int, enough: int | None, listener: Listener | None
    ) -> None: ...
    def records(self) -> NDArray[Any]: ...
