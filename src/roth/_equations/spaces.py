"""The set of all solutions of a linear matrix equation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Generic, Protocol, overload

import numpy as np

from .._api.context import Context
from .._api.display import latex_matrix
from .._api.result import Result, result
from .._api.types import MatrixLike, Out
from .._errors import InputError, InputTypeError
from .._rings.base import Dense
from .solver import LinearMap, Solver


class Equation(Protocol):
    """What a result needs of the operator that made it."""

    _formula: str
    _latex: str

    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def _solver(self) -> Solver: ...
    @property
    def _map(self) -> LinearMap: ...
    def _apply(self, X: Dense) -> Dense: ...


def free_rank(context: Context, size: int, name: str) -> int:
    if not context.ring.fractions.is_field:
        raise InputError(
            f"a kernel over {context.ring.name} need not be free, so there is no {name}; use the "
            ".generators and .count of a solution space"
        )
    return size


class Generators(Sequence[Out]):
    """A lazy sequence of matrices: each is computed when it is asked for."""

    def __init__(self, space: SolutionSpace[Any], numbers: range) -> None:
        self._space, self._numbers = space, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> Out: ...
    @overload
    def __getitem__(self, index: slice) -> Generators[Out]: ...
    def __getitem__(self, index: int | slice) -> Out | Generators[Out]:
        chosen = self._numbers[index]
        if isinstance(chosen, range):
            return Generators(self._space, chosen)
        context, solver = self._space._context, self._space._operator._solver
        unit = context.ring.zeros(1, solver.size)
        unit.paste(0, chosen, context.ring.identity(1))
        return context.out(solver.kernel_element(unit))

    def __repr__(self) -> str:
        m, n = self._space._operator.shape
        return f"<lazy sequence of {len(self)} matrices, each {m} x {n}>"


@result
class SolutionSpace(Result, Generic[Out]):
    """All X with op(X) = C: `particular` plus the kernel. `X in space` tests a matrix.

    Attributes:
        particular: One solution.
    """

    _operator: Equation
    _C: Dense
    particular: Out
    _size: int

    @property
    def dimension(self) -> int:
        """The dimension of the kernel; over ZZ, the rank of that lattice. Over Zmod it raises."""
        return free_rank(self._context, self._size, "dimension")

    @property
    def basis(self) -> Generators[Out]:
        """A basis of the kernel, as a lazy sequence of matrices. Over Zmod it raises."""
        return Generators(self, range(free_rank(self._context, self._size, "basis")))

    @property
    def generators(self) -> Generators[Out]:
        """Matrices whose multiples sum directly to the kernel; the basis, where there is one."""
        return Generators(self, range(self._size))

    @property
    def count(self) -> int | float:
        """The number of solutions, which may be `math.inf`."""
        ring = self._context.ring
        if ring.order is None:
            return math.inf if self._size else 1
        orders = self._operator._solver.orders
        return ring.order**self._size if orders is None else math.prod(orders)

    def sample(self, rng: np.random.Generator | int | None = None) -> Out:
        """A random solution: uniform over a finite domain, else with coordinates from -9 to 9.

        Args:
            rng: A NumPy generator or a seed.

        Returns:
            A matrix of the shape of `particular`.

        Raises:
            InputTypeError: If `rng` is neither.

        Examples:
            >>> space = roth.centralizer([[1, 1], [0, 1]], over=7)
            >>> space.sample(0) in space
            True
        """
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise InputTypeError(f"rng is {rng!r}; use a NumPy generator or a seed") from None
        context, solver = self._context, self._operator._solver
        offset = solver.kernel_element(context.ring.random(generator, 1, solver.size))
        return context.out(context.matrix(self.particular, "particular", offset.shape) + offset)

    def __contains__(self, X: MatrixLike) -> bool:
        x = self._context.including(X=X).matrix(X, "X")
        return x.shape == self._operator.shape and self._operator._apply(x) == self._C

    def _holds(self) -> bool:
        solver = self._operator._solver
        particular: Any = self.particular
        return particular in self and solver.holds() and self._size == solver.size

    def _summary(self) -> str:
        word = "dimension" if self._context.ring.fractions.is_field else "generators:"
        m, n = self._operator.shape
        return f"{self._operator._formula} = C, X {m} x {n}, {word} {self._size}"

    def _latex(self) -> str:
        kernel = rf" + \langle {self._size} \text{{ generators}} \rangle" if self._size else ""
        return rf"X \in {latex_matrix(self.particular)}{kernel}"


@result
class NoSolution(Result, Generic[Out]):
    """That op(X) = C has no solution, as `roth.io.load` gives it from `roth solve`.

    It is falsy.

    Attributes:
        certificate: As in `InconsistentError`.
    """

    _operator: Equation
    _C: Dense
    certificate: Out

    def __bool__(self) -> bool:
        return False

    def _holds(self) -> bool:
        Y = self._context.over_fractions().matrix(self.certificate, "certificate")
        return self._operator._map.is_refuted(self._C, Y)

    def _summary(self) -> str:
        return f"{self._operator._formula} = C has no solution"

    def _latex(self) -> str:
        return rf"\nexists X: {self._operator._latex} = C"
