"""The results that have several arrays."""

from __future__ import annotations

import dataclasses
import sys
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, Self

import numpy as np

from .._api.poly import Poly
from .._api.result import Result, result
from .._arithmetic.scalars import Array, shown
from .._equations.roth import RothCheck
from .._equations.solver import LinearMap
from .._errors import InputError, InputTypeError, SingularError
from .._forms.cyclic import CyclicDecomposition
from .._forms.frobenius import Frobenius, factors_from
from .._linalg.elimination import linear_system, solution_out
from .._linalg.systems import Refutation
from .._rings.base import Dense
from ._engine import is_lazy, prepare
from ._operations import OPERATIONS
from ._snapshots import detached


@result
class BatchResult(Result):
    """Arrays with common leading axes. Indexing them all gives the result for one matrix, and
    indexing some gives a smaller batch.

    It refers to the arrays that it was computed from, and does not copy them. It does copy a file,
    which is then free to change.
    """

    _inputs: tuple[Any, ...] | None
    _operation: ClassVar[str]

    _is_confirmed: ClassVar[bool] = True  # that the inputs are those of the computation

    def __post_init__(self) -> None:
        if self._inputs:
            vars(self)["_inputs"] = tuple(map(detached, self._inputs))
        for values in self._arrays().values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False

    def _arrays(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.name[0] != "_"}

    @property
    def shape(self) -> tuple[int, ...]:
        """The leading axes."""
        first = OPERATIONS[self._operation].outputs[0]
        shape = getattr(self, first.name).shape
        return tuple(shape[: len(shape) - len(first.axes)])

    def __len__(self) -> int:
        if not self.shape:
            raise InputTypeError("a batch without leading axes has no length; index it with [()]")
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def compute(self, **options: Any) -> Self:
        """The same result with NumPy arrays in place of lazy ones, from one run of the graph.

        Args:
            options: Keywords for `dask.compute`, such as `scheduler=`.

        Returns:
            A result of the same class.

        Raises:
            InputError: If an entry of a lazy input is outside the domain.

        Examples:
            >>> roth.batch.inv([[[1]], [[0]]], over=2).compute().invertible.tolist()
            [True, False]
        """
        arrays = self._arrays()
        if not any(map(is_lazy, arrays.values())):
            return self
        return dataclasses.replace(self, **sys.modules["dask"].compute(arrays, **options)[0])

    def __getitem__(self, index: Any) -> Any:
        lead = self.shape
        key = index if isinstance(index, tuple) else (index,)
        np.broadcast_to(False, lead)[key]  # raises if the index is too long or out of range

        def part(values: Any, axes: int) -> Any:
            return values[(*key, *[slice(None)] * axes) if axes else key]

        inputs = self._inputs and tuple(
            part(np.broadcast_to(stack, lead + stack.shape[-2:]), 2) for stack in self._inputs
        )
        arrays = {name: part(v, v.ndim - len(lead)) for name, v in self._arrays().items()}
        chosen = dataclasses.replace(self, _inputs=inputs, **arrays)
        return chosen if chosen.shape else chosen.compute()._single()

    def _matrices(self) -> list[Dense]:
        """The inputs of a batch without leading axes."""
        assert self._inputs is not None
        return [self._context.matrix(np.asarray(stack), "an input") for stack in self._inputs]

    @abstractmethod
    def _single(self) -> Any: ...

    def _member_holds(self) -> bool:
        return bool(self._single().verify())

    def verify(self) -> bool:
        """Recheck every member against its input.

        Returns:
            True if every proof holds.

        Raises:
            InputError: If the input is no longer there.

        Examples:
            >>> roth.batch.inv([[[1]], [[0]]], over=2).verify()
            True
        """
        if self._inputs is None or not self._is_confirmed:
            raise InputError(
                "the input of this batch has moved or changed, so it cannot be checked"
            )
        return super().verify()

    def _holds(self) -> bool:
        whole, lead = self.compute(), self.shape
        arrays, inputs = whole._arrays(), self._inputs or ()
        named = {str(i): np.asarray(stack) for i, stack in enumerate(inputs)}
        if len(inputs) != len(OPERATIONS[self._operation].inputs) or any(
            stack.ndim < 2 for stack in inputs
        ):
            return False
        task = prepare(self._operation, self._context, named)
        if lead != np.broadcast_shapes(*(stack.shape[:-2] for stack in inputs)) or any(
            arrays[output.name].shape != lead + task.shape(output) for output in task.outputs
        ):
            return False
        stacks = [np.broadcast_to(stack, lead + stack.shape[-2:]) for stack in named.values()]
        return all(
            dataclasses.replace(
                whole,
                _inputs=tuple(stack[i] for stack in stacks),
                **{name: values[i] for name, values in arrays.items()},
            )._member_holds()
            for i in np.ndindex(lead)
        )

    def _stored(self) -> list[Any]:
        if self._inputs is None:
            raise InputError("the input of this batch has moved or changed, so it cannot be saved")
        stacks = [self._context.array(np.asarray(stack), "an input") for stack in self._inputs]
        return [stacks, *self.compute()._arrays().values()]

    def _summary(self) -> str:
        return f"leading axes {self.shape}, with {', '.join(self._arrays())}"

    def _latex(self) -> str:
        return rf"\text{{{type(self).__name__} of shape {self.shape}}}"


@result
class Inverses(BatchResult):
    """Indexing gives the inverse, or raises `SingularError`.

    Attributes:
        inverse: Shape (..., n, n), with zeros for a singular member.
        invertible: Booleans of shape (...).
    """

    inverse: Array
    invertible: Array
    _operation = "inv"

    def _single(self) -> Array:
        if not self.invertible:
            raise SingularError("this member has no inverse; select members with .invertible")
        return self.inverse.copy()

    def _member_holds(self) -> bool:
        (A,) = self._matrices()
        X = self._context.matrix(self.inverse, "inverse", A.shape)
        if self.invertible:
            return A.ring.identity(A.shape[0]) == A @ X
        return X.is_zero() and A.ring.reciprocal(A.det()) is None


@result
class InvariantFactors(BatchResult):
    """Indexing gives a tuple of `Poly`.

    Attributes:
        degrees: Shape (..., n), largest first, padded with zeros.
        coefficients: Shape (..., n): those of each factor without its leading 1, end to end.
    """

    degrees: Array
    coefficients: Array
    _operation = "invariant_factors"

    def _factors(self) -> tuple[Poly, ...]:
        coefficients = self._context.scalars(self.coefficients, "coefficients")
        degrees = self.degrees.tolist()
        if sum(degrees) != len(degrees) or [*degrees, 0] != sorted([*degrees, 0], reverse=True):
            raise InputError(f"{shown(degrees)} are not the degrees of invariant factors")
        return factors_from(self._context.ring, [d for d in degrees if d], coefficients)

    def _single(self) -> Any:
        return self._factors()

    def _member_holds(self) -> bool:
        form = Frobenius(*self._matrices())
        return form.holds() and form.factors == self._factors()


@result
class CyclicDecompositions(InvariantFactors):
    """Indexing gives a `CyclicDecomposition`.

    Attributes:
        transform: Shape (..., n, n). `degrees` and `coefficients` are as in `InvariantFactors`.
    """

    transform: Array
    _operation = "cyclic_decomposition"

    def _single(self) -> CyclicDecomposition:
        (A,) = self._matrices()
        return CyclicDecomposition(self._context, A, self._factors(), self.transform)

    def _member_holds(self) -> bool:
        return self._single().verify()


@result
class RothChecks(BatchResult):
    """Indexing gives a `RothCheck`. It is truthy when every member is removable.

    Attributes:
        removable: Booleans of shape (...).
        solution: Shape (..., m, n), with zeros where there is none.
        certificate: Shape (..., n, m), with zeros where there is a solution.
    """

    removable: Array
    solution: Array
    certificate: Array
    _operation = "roth_check"

    def __bool__(self) -> bool:
        return bool(self.removable.all())

    def _member_holds(self) -> bool:
        unused = self.certificate if self.removable else self.solution
        return not np.asarray(unused).any() and super()._member_holds()

    def _single(self) -> RothCheck:
        A, D, C = self._matrices()
        proofs = (self.solution, None) if self.removable else (None, self.certificate)
        return RothCheck(self._context, A, D, C, *proofs)


@result
class Solutions(BatchResult):
    """Indexing gives the solution, or raises `InconsistentError` with a certificate.

    Attributes:
        solution: Shape (..., n, k), or (..., n) for vectors, with zeros where there is none.
        solvable: Booleans of shape (...).
    """

    solution: Array
    solvable: Array
    _operation = "solve"

    @property
    def shape(self) -> tuple[int, ...]:
        """The leading axes."""
        return tuple(self.solvable.shape)

    def _single(self) -> Array:
        if self.solvable:
            return self.solution.copy()
        A, B = self._matrices()
        return solution_out(self._context, linear_system(A).solve(B), self.solution.ndim == 1)

    def _holds(self) -> bool:
        if self.solution.ndim == self.solvable.ndim + 1:
            return dataclasses.replace(self, solution=self.solution[..., None])._holds()
        return super()._holds()

    def _member_holds(self) -> bool:
        A, B = self._matrices()
        X = self._context.matrix(self.solution, "solution", (A.shape[1], B.shape[1]))
        if self.solvable:
            return A @ X == B
        found = linear_system(A).solve(B)
        operator = LinearMap(A.ring, ((A, None),), X.shape, B.shape)
        return X.is_zero() and isinstance(found, Refutation) and operator.is_refuted(B, found.Y)


RESULTS: dict[str, Any] = {
    cls._operation: cls
    for cls in (Inverses, InvariantFactors, CyclicDecompositions, RothChecks, Solutions)
}
