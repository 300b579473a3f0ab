"""The types of roth's arguments, for annotating code that calls it."""

from ._api.types import (
    DomainLike,
    DTypeLike,
    MatrixLike,
    PolyLike,
    ScalarLike,
    StackLike,
    VectorLike,
)

__all__ = [
    "DTypeLike",
    "DomainLike",
    "MatrixLike",
    "PolyLike",
    "ScalarLike",
    "StackLike",
    "VectorLike",
]
