"""Arguments that are sets of matrices: lists of them, or arrays with three axes."""

from __future__ import annotations

from typing import Any

from .._api.context import Context, require_square
from .._api.polynomial_arguments import is_matrix
from .._errors import InputError
from .._rings.base import Dense


def is_set(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and (is_matrix(value[0]) or hasattr(value[0], "nrows"))
    return getattr(value, "ndim", 0) == 3


def are_sets(**arguments: Any) -> bool:
    """All of them must be, or none."""
    sets = [name for name, value in arguments.items() if is_set(value)]
    if sets and (single := next((name for name in arguments if name not in sets), None)):
        raise InputError(
            f"{sets[0]} is a set of matrices, and {single} is not; give as many matrices in each"
        )
    return bool(sets)


def squares(context: Context, what: str, **arguments: Any) -> list[tuple[Dense, ...]]:
    """Sets of square matrices over a field, with as many in each."""
    context.ring.require_field(f"{what} of a set of matrices")
    found = {name: tuple(context.matrices(value, name)) for name, value in arguments.items()}
    for name, matrices in found.items():
        require_square(f"{name}[0]", matrices[0].shape)
    require_equal_counts(**found)
    return list(found.values())


def require_equal_counts(**sets: tuple[Dense, ...]) -> None:
    (first, matrices), *rest = sets.items()
    for name, others in rest:
        if len(others) != len(matrices):
            raise InputError(
                f"{first} has {len(matrices)} matrices and {name} has {len(others)}; give as many "
                "in each"
            )
