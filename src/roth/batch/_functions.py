"""The public functions."""

from typing import Any

from .._api.context import Context
from .._arithmetic.scalars import whole_number
from ._engine import prepare, read_stack
from ._results import CyclicDecompositions, InvariantFactors, Inverses, RothChecks

RESULTS: dict[str, Any] = {
    "inv": Inverses,
    "invariant_factors": InvariantFactors,
    "cyclic_decomposition": CyclicDecompositions,
    "roth_check": RothChecks,
}


def _run(operation: str, over: Any, dtype: Any, progress: bool, **given: Any) -> Any:
    context = Context(over, dtype, **given)
    stacks = {name: read_stack(value, name) for name, value in given.items()}
    outputs = prepare(operation, context, stacks).run(list(stacks.values()), progress)
    if operation in RESULTS:
        return RESULTS[operation](context, tuple(stacks.values()), *outputs)
    return outputs[0]


def rank(A: Any, *, over: Any = None, progress: bool = False) -> Any:
    """The ranks of a stack (..., m, n), with shape (...).

    Examples:
        >>> roth.batch.rank([[[1, 1], [1, 1]], [[1, 1], [0, 1]]], over=2).tolist()
        [1, 2]
    """
    return _run("rank", over, None, progress, A=A)


def det(A: Any, *, over: Any = None, dtype: Any = None, progress: bool = False) -> Any:
    """The determinants of a stack (..., n, n), with shape (...)."""
    return _run("det", over, dtype, progress, A=A)


def matmul(A: Any, B: Any, *, over: Any = None, dtype: Any = None, progress: bool = False) -> Any:
    """The products of stacks (..., m, k) and (..., k, n)."""
    return _run("matmul", over, dtype, progress, A=A, B=B)


def krylov(
    A: Any,
    v: Any,
    length: int | None = None,
    *,
    over: Any = None,
    dtype: Any = None,
    progress: bool = False,
) -> Any:
    """The matrices [v, A v, ..., A^(length - 1) v], for a stack A of shape (..., n, n).

    Args:
        A: The stack.
        v: Vectors of shape (..., n), if it has one axis, or fewer than A; otherwise blocks of
            shape (..., n, k). For many vectors under one A, give shape (count, n, 1).
        length: The number of powers; n by default.
    """
    context = Context(over, dtype, A=A, v=v)
    a, V = read_stack(A, "A"), read_stack(v, "v", axes=1)
    stacks = {"A": a, "v": V[..., None] if V.ndim < a.ndim else V}
    task = prepare("krylov", context, stacks)
    steps = task.sizes["n"] if length is None else whole_number(length, "length", 0, 2**24)
    task.sizes["w"] = steps * task.sizes["k"]
    return task.run(list(stacks.values()), progress)[0]


def inv(A: Any, *, over: Any = None, dtype: Any = None, progress: bool = False) -> Inverses:
    """The inverses of a stack (..., n, n). A singular member is marked, and stops nothing."""
    return _run("inv", over, dtype, progress, A=A)


def charpoly(A: Any, *, over: Any = None, dtype: Any = None, progress: bool = False) -> Any:
    """The characteristic polynomials, with shape (..., n + 1), constant term first.

    Examples:
        >>> roth.batch.charpoly([[[0, 1], [1, 1]], [[1, 0], [0, 1]]], over=2).tolist()
        [[1, 1, 1], [1, 0, 1]]
    """
    return _run("charpoly", over, dtype, progress, A=A)


def minpoly(A: Any, *, over: Any = None, dtype: Any = None, progress: bool = False) -> Any:
    """The minimal polynomials, with shape (..., n + 1), constant term first, padded with zeros."""
    return _run("minpoly", over, dtype, progress, A=A)


def invariant_factors(
    A: Any, *, over: Any = None, dtype: Any = None, progress: bool = False
) -> InvariantFactors:
    """The invariant factors of a stack (..., n, n), over a field.

    Examples:
        >>> found = roth.batch.invariant_factors([[[0, 1], [1, 1]], [[1, 0], [0, 1]]], over=2)
        >>> found.degrees.tolist(), found[1]
        ([[2, 0], [1, 1]], (x + 1, x + 1))
    """
    return _run("invariant_factors", over, dtype, progress, A=A)


def cyclic_decomposition(
    A: Any, *, over: Any = None, dtype: Any = None, progress: bool = False
) -> CyclicDecompositions:
    """The invariant factors and transforms of a stack (..., n, n), over a field."""
    return _run("cyclic_decomposition", over, dtype, progress, A=A)


def roth_check(
    A: Any, D: Any, C: Any, *, over: Any = None, dtype: Any = None, progress: bool = False
) -> RothChecks:
    """Roth's check for stacks (..., m, m), (..., n, n) and (..., m, n).

    An A or D that stays the same from one problem to the next is not decomposed again.

    Examples:
        >>> roth.batch.roth_check([[1]], [[1]], [[[0]], [[1]]], over=2).removable.tolist()
        [True, False]
    """
    return _run("roth_check", over, dtype, progress, A=A, D=D, C=C)
