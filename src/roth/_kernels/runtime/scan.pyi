from typing import Any

from numpy.typing import NDArray

def scan_lines(lines: list[str], delimiter: str, out: NDArray[Any]) -> bool: ...
