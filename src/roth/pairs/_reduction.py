"""Theorem 1.4: which pairs are simultaneously similar to companion matrices."""

from dataclasses import dataclass
from typing import Any

from .._api.context import Context
from .._api.poly import from_scalars
from .._forms.frobenius import Frobenius
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._structured.companions import symmetrizer_of

KINDS = ((1, 3), (1, 1), (2, 4), (2, 2), (3, 1), (3, 3), (4, 2), (4, 4))


def read_pair(A: Any, Z: Any, over: Any, dtype: Any, name: str) -> tuple[Context, Dense, Dense]:
    context = Context(over, dtype, A=A, Z=Z)
    context.ring.require_field(name)
    a = context.square(A, "A")
    return context, a, context.matrix(Z, "Z", a.shape)


def defect(A: Dense, Z: Dense, additive: bool) -> Dense:
    return A - Z if additive else A.ring.identity(A.shape[0]) - A @ Z


@dataclass(frozen=True)
class No:
    reason: str


def to_first_companion(A: Dense, Z: Dense, additive: bool, transposed: bool) -> Dense | No:
    """An S that makes A a first companion, and Z a first (additive) or a third one.

    The defect must be b c^T for a cyclic vector b of A. Then S is its chain times the symmetrizer.
    """
    ring, m, difference = A.ring, A.shape[0], defect(A, Z, additive)
    name = "A - Z" if additive else "I - Z A" if transposed else "I - A Z"
    pivots = difference.rref()[1]
    if len(pivots) > 1:
        return No(f"{name} has rank {len(pivots)}, and for companions it is at most 1")
    if not pivots:
        form = Frobenius(A)
        if len(form.factors) > 1:
            return No(f"A has {len(form.factors)} invariant factors, and a companion has one")
        return form.Q @ symmetrizer_of(form.minimal)
    b = difference[:, pivots]  # its last entry is made 1, so that companions get S = I
    b = b.scaled(ring.reciprocal(next(filter(None, b.scalars()[::-1]))) or 1)
    R, independent = (K := A.chains(b, m + 1)).rref()
    if len(independent) < m:
        side = "row" if transposed else "column"
        return No(
            f"the {side} of {name} is not cyclic: its chain has rank {len(independent)}, not {m}"
        )
    f = from_scalars(ring, (-R[:, m:]).scalars() + [ring.scalar(1)])
    return K[:, :m] @ symmetrizer_of(f)


def to_companions(A: Dense, Z: Dense, kinds: tuple[int, int]) -> Dense | No:
    transposed = kinds[0] % 2 == 0
    pair = (A.T, Z.T) if transposed else (A, Z)
    S = to_first_companion(*pair, kinds[0] == kinds[1], transposed)
    if isinstance(S, No):
        return S
    S = inverse_of(S).T if transposed else S
    return S[:, ::-1] if kinds[0] > 2 else S
