from collections.abc import Callable
from typing import TypeAlias

Listener: TypeAlias = Callable[[float], object]

class Crew:
    @property
    def effort(self) -> float: ...
