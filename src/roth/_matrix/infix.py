"""The operators of a Matrix, for every operand that _kernels/calls/handle.pyx leaves over."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._api.carried import is_polynomial_object
from .._api.context import Context, one_square
from .._api.polynomial_arguments import polynomial_context
from .._api.sparse_arguments import is_sparse
from .._arithmetic.scalars import whole_number
from .._errors import InputError, InputTypeError
from .._forms.powers import power_of
from .._kernels.calls.handle import Handle
from .._linalg.entry_by_entry import add, subtract
from .._linalg.products import matmul
from .._structured.operator import Companion


def _shape(context: Context, value: Any, name: str) -> tuple[int, ...]:
    return value.shape if is_sparse(value) else context.shaped(value, name).shape


def _sum(function: Callable[..., Any], A: Any, B: Any) -> Any:
    context = Context(None, A=A, B=B)
    A, B = (
        context.out(context.matrix(x, name)) if is_sparse(x) else context.shaped(x, name)
        for x, name in ((A, "A"), (B, "B"))
    )
    for x in A, B:
        if not x.shape and x.astype(bool):  # 0 is the same to everyone, and starts Python's sum
            raise InputTypeError(
                "a Matrix plus a scalar c is ambiguous; use c * Matrix.identity(n, over=...), or "
                "roth.add for every entry"
            )
    return function(A, B, over=context.ring, dtype=context.dtype)


def _scaled(A: Handle, c: Any) -> Any:
    context = Context(None, A=A, c=c)
    if is_polynomial_object(c) and not context.ring.has_polynomials:
        context = polynomial_context(None, A=A, c=c)
    if _shape(context, c, "the scalar"):
        raise InputTypeError(
            "* is for a Matrix and a scalar; use @ for the product, or roth.multiply for the "
            "product entry by entry"
        )
    (scalar,) = context.scalars(context.array(c, "the scalar")[None], "the scalar")
    a = context.matrix(A[None] if A._is_vector else A, "A")
    return context.out(a.scaled(scalar), A._is_vector)


def _product(A: Any, B: Any) -> Any:
    return B.__rmatmul__(A) if isinstance(B, Companion) else matmul(A, B)


def _power(A: Handle, exponent: Any) -> Any:
    context, a = one_square(A, None)
    return context.out(power_of(a, whole_number(exponent, "the exponent")))


def _equal(A: Handle, B: Any) -> bool:
    """Like Python's own, it is False for what cannot be compared.

    A scalar is refused, as `A == 0` means one thing in NumPy and another in Sage.
    """
    try:
        context = Context(None, A=A, B=B)
        B = B if is_sparse(B) else context.shaped(B, "B")
        if A.shape == B.shape:
            first, second = (context.matrix(x[None] if A._is_vector else x, "B") for x in (A, B))
            return first == second
    except (InputError, InputTypeError):
        return False
    if not B.shape:
        raise InputTypeError(
            "== compares whole matrices; for each entry compare .to_numpy(), and to test for "
            "zero use .any()"
        )
    return False


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": lambda A, B: _sum(add, A, B),
    "-": lambda A, B: _sum(subtract, A, B),
    "@": _product,
    "*": _scaled,
    "**": _power,
    "==": _equal,
}


def check_in_place(old: Handle, new: Any) -> None:
    if getattr(new, "shape", ()) != old.shape or new._ring is not old._ring:
        raise InputError(
            "the result has another shape or domain, so it cannot take the place of the matrix; "
            "assign it to a name"
        )
