from ..runtime.field import Arithmetic
from .stack import Stack

def run(field: Arithmetic, operation: str, inputs: list[Stack], outputs: list[Stack]) -> None: ...
