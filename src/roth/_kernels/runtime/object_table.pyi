from collections.abc import Callable
from typing import Any, TypeAlias

from .field import Arithmetic
from .mat import Mat

_Rows: TypeAlias = list[list[Any]]

class ObjectArithmetic(Arithmetic):
    def __init__(self, samples: list[Any], product: Callable[[_Rows, _Rows], _Rows]) -> None: ...
    def lower(self, entries: _Rows, width: int) -> Mat: ...
    def lift(self, A: Mat) -> _Rows: ...
