"""Section 3 of Wimmer's paper: the solution from a realization of the inverse of D(x)."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from .._api.context import Context
from .._api.types import Out
from .._errors import HypothesisError, InputTypeError, SingularError
from .._forms.chains import invariant_span
from .._rings.base import Dense
from .pencils import linearisation
from .rational import block_solver


class Realization(NamedTuple, Generic[Out]):
    """D(x)^-1 = K (x I - F)^-1 M + S (I - N x)^-1 T, with N nilpotent."""

    K: Out
    F: Out
    M: Out
    S: Out
    N: Out
    T: Out


def _wong_limit(inner: Dense, outer: Dense, V: Dense) -> Dense:
    """The limit of V -> the preimage of inner V under outer."""
    while True:
        following = ((inner @ V).left_null_space() @ outer).null_space()
        if following.shape == V.shape:
            return V
        V = following


def build(D: Sequence[Dense]) -> list[Dense]:
    """From Weierstrass's form of the linearisation, whose two parts are Wong's limits."""
    E, G = linearisation(D)
    ring, size, q = E.ring, E.shape[0], D[0].shape[0]
    V, W = _wong_limit(E, G, ring.identity(size)), _wong_limit(G, E, ring.zeros(size, 0))
    images = ring.hstack([E @ V, G @ W])
    left = images.inverse() if images.shape == (size, size) else None
    if left is None:
        raise SingularError("det D(x) is 0, so D(x) has no inverse to realize")
    finite, infinite = left[: V.shape[1], :], left[V.shape[1] :, :]
    proper = [V[size - q :, :], -finite @ G @ V, finite[:, :q]]
    return [*proper, W[size - q :, :], -infinite @ E @ W, infinite[:, :q]]


def read(context: Context, realization: Any, D: Sequence[Dense]) -> list[Dense]:
    """The user's realization, checked against D(x) through its expansion at infinity."""
    if not isinstance(realization, tuple | list) or len(realization) != 6:
        raise InputTypeError("realization must be the six matrices (K, F, M, S, N, T)")
    ring, q, parts = context.ring, D[0].shape[0], []
    for names, (left, middle, right) in (("KFM", realization[:3]), ("SNT", realization[3:])):
        square = context.square(middle, names[1])
        size = square.shape[0]
        parts += [context.matrix(left, names[0], (q, size)), square]
        parts.append(context.matrix(right, names[2], (size, q)))
    K, F, M, S, N, T = parts
    if not N.power(N.shape[0]).is_zero():
        raise HypothesisError("the N of a realization must be nilpotent, and this one is not")
    tail, series = ring.zeros(*M.shape), {}
    for coefficient in reversed(D):
        tail = F @ tail + M @ coefficient
    for j in range(1, len(D)):
        series[-j], M = K @ M, F @ M
    for j in range(N.shape[0]):
        series[j], T = S @ T, N @ T
    good = (K @ invariant_span(F, tail)).is_zero()
    for t in range(N.shape[0] + len(D)):
        start = -ring.identity(q) if t == 0 else ring.zeros(q, q)
        terms = (series[t - i] @ D[i] for i in range(len(D)) if t - i in series)
        good = good and sum(terms, start).is_zero()
    if not good:
        raise HypothesisError("these six matrices do not realize the inverse of D(x)")
    return parts


def solution(A: Dense, C: Dense, parts: Sequence[Dense]) -> Dense:
    """Theorem 3.3."""
    K, F, M, S, N, T = parts
    proper = block_solver(A, F)
    if proper.size:
        raise HypothesisError("Theorem 3.3 needs A and F to have no common eigenvalue; use solve")
    X1, X2 = proper.solve(C @ K), block_solver(A, N, stein=True).solve(C @ S)
    assert isinstance(X1, Dense) and isinstance(X2, Dense)
    return X1 @ M + X2 @ T
