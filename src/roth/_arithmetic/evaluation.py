"""A polynomial at a matrix, by Paterson and Stockmeyer's rule.

Cut f into pieces of `step` coefficients: f = sum g_i(x) (x^step)^i. Each g_i(A) is a combination of
the same few powers, and Horner's rule in A^step joins them: about 2 sqrt(deg f) products in all.
"""

from collections.abc import Callable, Sequence
from math import isqrt
from typing import Any, TypeVar

from .scalars import Scalar

_Matrix = TypeVar("_Matrix")


def paterson_stockmeyer(
    coefficients: Sequence[Scalar],
    powers: list[_Matrix],
    product: Callable[[_Matrix, _Matrix], Any],
    combine: Callable[[list[list[Scalar]], list[_Matrix]], Sequence[_Matrix]],
) -> _Matrix:
    """f(A). `powers` starts as [I, A], and grows as needed, so that calls can share it.

    `combine` gives the combination of some matrices for each of some rows of weights.
    """
    step = max(1, isqrt(len(coefficients)))
    while len(powers) <= step:
        powers.append(product(powers[-1], powers[1]))
    padded = [*coefficients, *[0] * (-len(coefficients) % step)] or [0]
    pieces = [padded[first : first + step] for first in range(0, len(padded), step)]
    *lower, result = combine(pieces, powers[:step])
    for value in reversed(lower):
        result = product(result, powers[step]) + value
    return result
