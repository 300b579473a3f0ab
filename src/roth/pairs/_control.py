"""Theorem 4.2, and the controllability test of section 5."""

from __future__ import annotations

from typing import NamedTuple

from .._api.context import Context
from .._api.types import DomainLike, MatrixLike, VectorLike
from .._equations.pencils import has_left_inverse
from .._errors import HypothesisError
from .._forms.chains import invariant_span
from .._forms.frobenius import characteristic_polynomial
from .._rings.base import Dense
from ._reduction import No, defect, read_pair, to_companions
from ._triangular import partner


def _controls(A: Dense, B: Dense) -> bool:
    return invariant_span(A, B).shape[1] == A.shape[0]


def is_controllable(
    A: MatrixLike, B: MatrixLike | VectorLike, *, over: DomainLike | None = None
) -> bool:
    """Whether [B, A B, A^2 B, ...] has rank m, for shapes (m, m) and (m, k) or (m,), over a field.

    Args:
        A: Shape (m, m).
        B: Shape (m, k) or (m,).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        True if the chains of B span the space.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.pairs.is_controllable([[0, 1], [0, 0]], [0, 1], over=2)
        True
    """
    context = Context(over, A=A, B=B)
    context.ring.require_field("is_controllable")
    a = context.square(A, "A")
    return _controls(a, context.columns(B, "B", a.shape[0])[0])


def pencils_are_coprime(
    A: MatrixLike, Z: MatrixLike, *, additive: bool = False, over: DomainLike | None = None
) -> bool:
    """Whether [x I - A, x Z - I] has rank m at every x of the algebraic closure.

    By section 5 that is so when (A, I - A Z) is controllable. With `additive` the second pencil is
    x I - Z, and the pair is (A, A - Z).

    Args:
        A: Shape (m, m).
        Z: Shape (m, m).
        additive: Take x I - Z for the second pencil.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        True if the rank never falls.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.pairs.pencils_are_coprime([[2]], [[4]], over=7)
        False
    """
    _, a, z = read_pair(A, Z, over, None, "pencils_are_coprime")
    return _controls(a, defect(a, z, additive))


class Equivalences(NamedTuple):
    """The four statements of Theorem 4.2. It is truthy when all hold.

    Attributes:
        companion_forms: The pair has both the (1, 3) and the (2, 4) companion forms.
        cyclic_vectors: I - A Z = b c^T, with b cyclic for A and c for Z^T.
        coprime_pencils: x I - A and x Z - I are left and right coprime.
        separate_eigenvalues: No eigenvalue of A times one of Z is 1.
    """

    companion_forms: bool
    cyclic_vectors: bool
    coprime_pencils: bool
    separate_eigenvalues: bool

    def __bool__(self) -> bool:
        return all(self)


def equivalences(
    A: MatrixLike, Z: MatrixLike, *, additive: bool = False, over: DomainLike | None = None
) -> Equivalences:
    """The four equivalent statements of Theorem 4.2, each computed on its own.

    With `additive` they are the analogues for A - Z: the (1, 1) and (2, 2) forms, the pencil
    x I - Z, and no common eigenvalue.

    Args:
        A: Shape (m, m).
        Z: Shape (m, m).
        additive: Take A - Z in place of I - A Z.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        Four booleans, which agree.

    Raises:
        HypothesisError: If I - A Z (or A - Z) does not have rank 1.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> tuple(roth.pairs.equivalences([[2]], [[3]], over=7))
        (True, True, True, True)
    """
    _, a, z = read_pair(A, Z, over, None, "equivalences")
    ring, difference, identity = a.ring, defect(a, z, additive), a.ring.identity(a.shape[0])
    if (rank := difference.rank()) != 1:
        name = "A - Z" if additive else "I - A Z"
        raise HypothesisError(f"Theorem 4.2 needs {name} to have rank 1, and it has rank {rank}")

    def coprime(a: Dense, z: Dense) -> bool:
        constant, linear = (z, identity) if additive else (identity, z)
        return has_left_inverse([-ring.vstack([a, constant]), ring.vstack([identity, linear])])

    kinds = ((1, 1), (2, 2)) if additive else ((1, 3), (2, 4))
    f, g = characteristic_polynomial(a), characteristic_polynomial(z)
    return Equivalences(
        not any(isinstance(to_companions(a, z, kind), No) for kind in kinds),
        _controls(a, difference) and _controls(z.T, difference.T),
        coprime(a, z) and coprime(a.T, z.T),
        f.gcd(partner(g, additive)).degree == 0,
    )
