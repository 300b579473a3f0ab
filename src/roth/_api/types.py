"""The types of arguments. Other libraries' objects are known by their methods alone."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Protocol, SupportsIndex, SupportsInt, TypeAlias

import numpy as np
from numpy.typing import DTypeLike as _NumPyDTypeLike

from .domains import Domain


class _Array(Protocol):
    """Of NumPy, galois, pandas or Dask; a `Companion`."""

    @property
    def shape(self) -> Any: ...
    def __array__(self) -> Any: ...


class _Listed(Protocol):
    """Of python-flint or SymPy."""

    def tolist(self) -> Any: ...
    def transpose(self) -> Any: ...


class _DomainMatrix(Protocol):
    def to_Matrix(self) -> Any: ...


class _Sparse(Protocol):
    """Of SciPy."""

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

VectorLike: TypeAlias = Sequence[ScalarLike] | _Array
"""A list of scalars, or an array with one axis."""

MatrixLike: TypeAlias = Sequence[VectorLike] | _Array | _Listed | _DomainMatrix | _Sparse
"""A list of rows, an array with two axes, or a matrix of python-flint, SymPy or SciPy."""

Matrices: TypeAlias = Sequence[MatrixLike] | _Array

StackLike: TypeAlias = MatrixLike | Sequence["StackLike"] | str | PathLike[str]
"""Matrices along any leading axes: nested lists, a NumPy or Dask array, or a .npy file's path."""

PolyLike: TypeAlias = _Polynomial | str | VectorLike | ScalarLike
"""A `Poly` or another library's, text, coefficients from the constant term on, or a constant."""


class _ForeignDomain(Protocol):
    """Of SymPy, or python-flint's context of a field."""

    def characteristic(self) -> Any: ...


DomainLike: TypeAlias = Domain | _ForeignDomain | SupportsIndex | str | type[np.ndarray[Any, Any]]
"""A `Domain`, the order of a field, text such as "GF(2^8)", or another library's field."""

DTypeLike: TypeAlias = _NumPyDTypeLike
"""A NumPy integer type that holds every element, or `object`."""

# One element out. Only the domain tells whether it is an int, a Fraction, an Algebraic or
# a galois scalar.
Element: TypeAlias = Any
