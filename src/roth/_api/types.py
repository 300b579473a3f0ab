"""The types of arguments. Other libraries' objects are known by their methods alone."""

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, SupportsInt, TypeAlias

import numpy as np
from numpy.typing import DTypeLike as _NumPyDTypeLike

from .._arithmetic.scalars import Array
from .._kernels.calls.handle import Handle
from .domains import Domain

# The type of a call's matrices out: `roth.Matrix` if an argument is one, and otherwise an array.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Out = TypeVar("Out", covariant=True, default=Array)
else:
    from typing import TypeVar

    Out = TypeVar("Out", covariant=True)

Own = TypeVar("Own", bound=Handle)  # `roth.Matrix`, where an overload must tell it from the rest


class Gives(Protocol[Out]):
    """Only `roth.Matrix` has this method, from which a type checker finds `Out`."""

    def _gives(self) -> Out: ...


class _Array(Protocol):
    """An array of NumPy, galois, pandas or Dask, or a `Companion`."""

    @property
    def shape(self) -> Any: ...
    def __array__(self) -> Any: ...


class _Listed(Protocol):
    """A matrix of python-flint or SymPy."""

    def tolist(self) -> Any: ...
    def transpose(self) -> Any: ...


class _DomainMatrix(Protocol):
    def to_Matrix(self) -> Any: ...


class _Sparse(Protocol):
    """A sparse matrix of SciPy."""

    def tocoo(self) -> Any: ...


class _Polynomial(Protocol):
    """A `Poly`, or one of galois, python-flint or SymPy."""

    @property
    def coeffs(self) -> Any: ...


class _Rational(Protocol):
    @property
    def numerator(self) -> Any: ...


ScalarLike: TypeAlias = SupportsInt | _Rational | complex
"""An integer of any library, a `Fraction`, an `Algebraic`, or a whole float or `complex`."""

VectorLike: TypeAlias = Sequence[ScalarLike] | _Array | Gives[Out]
"""A list of scalars, or an array or a `Matrix` with one axis."""

MatrixLike: TypeAlias = (
    Sequence[VectorLike[Out]] | _Array | Gives[Out] | _Listed | _DomainMatrix | _Sparse
)
"""A `Matrix`, a list of rows, an array, or a matrix of python-flint, SymPy or SciPy."""

Matrices: TypeAlias = Sequence[MatrixLike[Out]] | _Array

StackLike: TypeAlias = MatrixLike | Sequence["StackLike"] | str | PathLike[str]
"""Matrices along any leading axes: nested lists, a NumPy or Dask array, or a .npy file's path."""

AnyShape: TypeAlias = Sequence["AnyShape[Out]"] | MatrixLike[Out] | ScalarLike | str

PolyLike: TypeAlias = _Polynomial | str | VectorLike | ScalarLike
"""A `Poly` or another library's, text, coefficients from the constant term on, or a constant."""


class _ForeignDomain(Protocol):
    """A domain of SymPy, or python-flint's context of a field."""

    def characteristic(self) -> Any: ...


DomainLike: TypeAlias = Domain | _ForeignDomain | SupportsIndex | str | type[np.ndarray[Any, Any]]
"""A `Domain`, the order of a field, text such as "GF(2^8)", or another library's field."""

DTypeLike: TypeAlias = _NumPyDTypeLike
"""A NumPy integer type that holds every element, `object`, or `roth.Matrix`."""

# One element out. Only the domain tells whether it is an int, an Element, a Fraction, an
# Algebraic or a galois scalar.
Entry: TypeAlias = Any
