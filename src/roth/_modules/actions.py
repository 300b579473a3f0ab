"""The argument `As`: matrices that act on columns, or a group of permutations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .._api.context import Context, naming, require_square
from .._api.types import Matrices, MatrixLike, Out
from .._errors import InputError
from .._groups.permutation_group import PermutationGroup
from .._rings.base import Ring
from .._rings.sparse import Sparse, check_dense, ones_at
from .._sets.arguments import is_set
from .._sets.spinning import Action

ModuleLike: TypeAlias = Matrices[Out] | MatrixLike[Out] | PermutationGroup

LEAST_PERMUTED = 64  # Below this size a permutation is faster as a dense matrix.


def require_finite_field(ring: Ring, what: str) -> None:
    if not (ring.is_field and ring.order):
        raise InputError(f"{what} works over finite fields only, and {ring.name} is not one")


def _is_permutation(A: Sparse) -> bool:
    n = A.shape[0]
    is_monomial = np.array_equal(A.i, np.arange(n)) and np.array_equal(np.sort(A.j), A.i)
    return is_monomial and A.values == A.ring.ones(1, n)


def as_action(A: Action) -> Action:
    """A large permutation matrix becomes sparse, and any other matrix dense."""
    ring, n = A.ring, A.shape[0]
    check_dense(A.shape)
    if n < LEAST_PERMUTED:
        return A.dense()
    if isinstance(A, Sparse) or (
        A[[0, n // 2, n - 1], :].count == 3 and A @ ring.ones(n, 1) == ring.ones(n, 1)
    ):
        return listed if _is_permutation(listed := Sparse.of(A)) else A.dense()
    return A


def row_actions(matrices: Sequence[Action]) -> list[Action]:
    """The algorithms work on rows, so they take the transposes."""
    return [as_action(A).T for A in matrices]


def context_for(As: Any, over: Any, dtype: Any = None, **others: Any) -> Context:
    return Context(over, dtype, As=() if isinstance(As, PermutationGroup) else As, **others)


def read_module(context: Context, As: Any, what: str) -> tuple[Action, ...]:
    """The matrices as they act on columns. A permutation g takes unit vector i to g(i)."""
    ring = context.ring
    require_finite_field(ring, what)
    matrices: list[Action]
    if isinstance(As, PermutationGroup):
        n = len((generators := As.generators)[0])
        matrices = [ones_at(ring, (n, n), np.arange(n), np.argsort(g)) for g in generators]
    elif isinstance(As, list | tuple) and not As:
        raise InputError("As is empty; give at least one matrix")
    elif isinstance(As, list | tuple) and is_set(As):
        matrices = [context.any_matrix(A, f"As[{i}]") for i, A in enumerate(As)]
    else:
        matrices = [*context.matrices(As, "As")] if is_set(As) else [context.any_matrix(As, "As")]
    shape = matrices[0].shape
    require_square("As[0]" if len(matrices) > 1 else "As", shape)
    for i, A in enumerate(matrices):
        if A.shape != shape:
            raise InputError(
                f"As[{i}] is {A.shape[0]} x {A.shape[1]}, and As[0] is {shape[0]} x {shape[1]}; "
                "give matrices of one size"
            )
    with naming("As"):
        return tuple(map(as_action, matrices))


def is_module(matrices: Sequence[Action], ring: Ring) -> bool:
    """Whether stored matrices are what `read_module` could have given."""
    require_finite_field(ring, "a module")
    return bool(matrices) and all(A.shape == (matrices[0].shape[0],) * 2 for A in matrices)
