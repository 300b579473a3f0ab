from typing import Any

from numpy.typing import NDArray

class OutsideField(ValueError): ...

class Stack:
    def __init__(
        self, values: NDArray[Any], index: NDArray[Any] | None = None, writable: bool = False
    ) -> None: ...
    @property
    def problems(self) -> int: ...
    @property
    def shape(self) -> tuple[int, int]: ...
