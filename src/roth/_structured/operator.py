"""Companion matrices, and their polynomials, as operators that store no matrix."""

from __future__ import annotations

from typing import Any, overload

import numpy as np

from .._api.context import Context
from .._api.display import brief
from .._api.domains import Domain
from .._api.pickling import State, from_state, to_state
from .._api.poly import Poly, coefficient_rows, from_scalars, monomial, read_polynomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike, VectorLike
from .._arithmetic.scalars import Array, whole_number
from .._errors import InputError, SingularError
from .._kernels.runtime.cutoffs import MOST_SHIFTS
from .._linalg.elimination import linear_system
from .._rings.base import Dense
from .companions import multiplication_matrix, shifts


class Companion:
    """The matrix L(f), stored as f alone.

    `op @ X` and `X @ op` take O(n) steps for each vector. Powers, the inverse, the transpose and
    polynomials are operators again, each stored as a polynomial modulo f. `op.matrix()` and
    `numpy.asarray(op)` form the matrix.

    Args:
        f: A monic polynomial of degree n.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> L = roth.Companion("x^4 + x + 1", over=2)
        >>> (L @ [0, 0, 0, 1]).tolist()
        [1, 1, 0, 0]
        >>> (L ** (15 * 10**30) @ [0, 1, 1, 0]).tolist()
        [0, 1, 1, 0]
    """

    __array_ufunc__ = None  # so that NumPy leaves `X @ op` to this class

    def __init__(
        self, f: PolyLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
    ) -> None:
        self._context = Context(over, dtype, f=f)
        self._f = read_polynomial(self._context, f, "f", monic=True)
        self._g = monomial(self._context.ring, 1) % self._f
        self._transposed = False

    def _with(self, g: Poly, flip: bool = False) -> Companion:
        other = object.__new__(Companion)
        other._context, other._f, other._g = self._context, self._f, g % self._f
        other._transposed = self._transposed != flip
        return other

    @property
    def domain(self) -> Domain:
        """The domain of the entries."""
        return self._f.domain

    @property
    def shape(self) -> tuple[int, int]:
        """(n, n), for f of degree n."""
        return self._f.degree, self._f.degree

    @property
    def T(self) -> Companion:
        """The transpose."""
        return self._with(self._g, flip=True)

    def transpose(self) -> Companion:
        """The transpose.

        Returns:
            An operator.

        Examples:
            >>> roth.Companion("x^2 + 2", over=7).transpose().matrix().tolist()
            [[0, 1], [5, 0]]
        """
        return self.T

    def matrix(self) -> Array:
        """The dense matrix.

        Returns:
            Shape (n, n).

        Examples:
            >>> roth.Companion("x^2 + 2", over=7).matrix().tolist()
            [[0, 5], [1, 0]]
        """
        self._context.ring.check_spread(self._g._flint, self._f.degree)
        M = multiplication_matrix(self._g, self._f)
        return self._context.out(M.T if self._transposed else M)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.asanyarray(self.matrix(), dtype)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Companion) and vars(self) == vars(other)

    def __getstate__(self) -> State:
        return to_state(self._context, (self._f, self._g, self._transposed))

    def __setstate__(self, state: State | dict[str, Any]) -> None:
        if isinstance(state, dict):  # version 0.1.0 pickled the attributes as they were
            vars(self).update(state)
        else:
            self._context, self._f, self._g, self._transposed = from_state(state)

    def __hash__(self) -> int:
        return hash((self._f, self._g))

    def __repr__(self) -> str:
        text = f"L({brief(self._f)})" + "^T" * self._transposed
        if self._g != monomial(self._context.ring, 1) % self._f:
            text = f"{brief(self._g)} at {text}"
        return f"<Companion over {self.domain!r}: {text}>"

    def polyval(self, g: PolyLike) -> Companion:
        """The operator g(self).

        Args:
            g: A polynomial.

        Returns:
            An operator.

        Raises:
            InputError: If g is no polynomial over the domain.

        Examples:
            >>> roth.Companion("x^2 + 2", over=7).polyval("x^2").matrix().tolist()
            [[5, 0], [0, 5]]
        """
        polynomial = read_polynomial(self._context.including(g=g), g, "g")
        if self._g == monomial(self._context.ring, 1):
            return self._with(polynomial)
        return self._with(polynomial._compose_modulo(self._g, self._f))

    def __pow__(self, exponent: int) -> Companion:
        e = whole_number(exponent, "the exponent")
        return self._with(pow((self.inverse() if e < 0 else self)._g, abs(e), self._f))

    def inverse(self) -> Companion:
        """The inverse operator. That of L(f) is -f_0(L) / f(0), for the adjoint polynomial f_0.

        Returns:
            An operator.

        Raises:
            SingularError: If there is none over the domain.

        Examples:
            >>> roth.Companion("x^2 + 2", over=7).inverse().matrix().tolist()
            [[0, 1], [3, 0]]
        """
        f, g, ring = self._f, self._g, self._context.ring
        inverse = None
        if ring.is_field:
            common, s, _ = g.xgcd(f)
            inverse = None if common.degree else s
        elif g == monomial(ring, 1):
            unit = ring.reciprocal(f.coeffs[0])
            inverse = None if unit is None else -(f // g) * unit
        else:
            one = coefficient_rows(ring, [g**0], f.degree).T
            column = linear_system(multiplication_matrix(g, f)).solve(one)
            inverse = from_scalars(ring, column.scalars()) if isinstance(column, Dense) else None
        if inverse is None:
            raise SingularError(f"{self!r} has no inverse; see group_inverse")
        return self._with(inverse)

    def group_inverse(self) -> Companion:
        """The X with L X L = L, X L X = X and L X = X L, over any domain.

        By section 10 of Hartwig's companion article it exists when f_0 r f_0 = f_0 for some r, and
        w = f_0 - (1 - f_0 r) f_1 is a unit.

        Returns:
            An operator.

        Raises:
            SingularError: If there is none.

        Examples:
            >>> roth.Companion("x^2 - x", over=7).group_inverse().matrix().tolist()
            [[0, 0], [1, 1]]
        """
        f, ring = self._f, self._context.ring
        x = monomial(ring, 1)
        if self._g != x % f:
            raise InputError(f"{self!r} is no companion matrix; use roth.group_inverse")
        if not f.degree:
            return self
        constant = ring.row(f.coeffs[:1])
        r = linear_system(constant @ constant).solve(constant)
        if isinstance(r, Dense):
            e = f % x * r.scalars()[0]  # the idempotent on which L is invertible
            w = ring.reciprocal((f % x - (1 - e) * f.coeffs[1])(0))
            if w is not None:
                return self._with((1 - e) * w * w * x * (f // x**2) ** 2 - e * w * (f // x))
        raise SingularError(f"{self!r} has no group inverse")

    def _shift(self, V: Dense, transposed: bool) -> Dense:
        if not transposed:
            return shifts(self._f, V, 2)[1::2, :]
        return V.ring.hstack([V[:, 1:], -(V @ V.ring.row(self._f.coeffs[:-1]).T)])

    def _multiply(self, v: list[Any], transposed: bool) -> Poly:
        f, g, ring = self._f, self._g, self._context.ring
        if not transposed:
            return from_scalars(ring, v) * g % f
        # L^T shifts a recurrent sequence, which is the expansion of some numerator over f.
        top = monomial(ring, f.degree)
        return (from_scalars(ring, v[::-1]) * f // top * g % f) * top // f

    def _apply(self, V: Dense, transposed: bool) -> Dense:
        """To each row of V."""
        V.ring.check_spread(self._g._flint, V.shape[0])
        if self._g.degree > MOST_SHIFTS:
            images = [self._multiply(v, transposed) for v in V.entries().tolist()]
            return coefficient_rows(V.ring, images, V.shape[1])[:, :: -1 if transposed else 1]
        total = V.ring.zeros(*V.shape)
        for power, c in enumerate(self._g.coeffs):
            V = self._shift(V, transposed) if power else V
            total = total + V.scaled(c) if c else total
        return total

    @overload
    def __matmul__(self, X: Companion) -> Companion | Array: ...
    @overload
    def __matmul__(self, X: MatrixLike[Out] | VectorLike[Out]) -> Out: ...
    def __matmul__(self, X: MatrixLike[Any] | VectorLike[Any]) -> Any:
        if isinstance(X, Companion) and (X._f, X._transposed) == (self._f, self._transposed):
            return self._with(self._g * X._g)
        context = self._context.including(X=X)
        V, is_vector = context.columns(X, "X", self._f.degree)
        return context.out(self._apply(V.T, self._transposed).T, is_vector)

    def __rmatmul__(self, X: MatrixLike[Out] | VectorLike[Out]) -> Out:
        context = self._context.including(X=X)
        V, is_vector = context.columns(context.shaped(X, "X").T, "X^T", self._f.degree)
        return context.out(self._apply(V.T, not self._transposed), is_vector)
