from typing import Any

from numpy.typing import NDArray

from ..runtime.field import Arithmetic
from .stack import Stack

def judge_polynomials(
    field: Arithmetic, polynomials: Stack, verdicts: Stack, factors: NDArray[Any] | None
) -> None: ...
def matrix_orders(
    field: Arithmetic, matrices: Stack, orders: Stack, is_left: Stack, factors: NDArray[Any]
) -> None: ...
