"""The closed forms for A X - X D = C in Hartwig's "Roth's Removal Rule Revisited"."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from .._api.context import Context
from .._api.poly import Poly, coefficient_rows, from_scalars, monomial, read_polynomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike
from .._errors import HypothesisError, InputError
from .._forms.frobenius import characteristic_polynomial, minimal_polynomial
from .._forms.spectral import is_squarefree
from .._linalg.elimination import inverse_of, try_inverse
from .._rings.base import Dense
from .._structured.companions import companion_polynomial, companion_sum, multiplication_matrix
from .._structured.matrices import corner_of, linked_companions, upper_block
from .removal import lower_sums, remove_lower, remove_upper


def _unless(hypothesis: str) -> HypothesisError:
    return HypothesisError(f"this closed form needs {hypothesis}; leave method out")


def _companion(A: Dense, D: Dense, C: Dense) -> Dense:
    f = companion_polynomial(A)
    if f is None:
        raise _unless("A to be a companion matrix L(f)")
    if not D.polyval(f.coeffs).is_zero() or (X := remove_upper(D, C)) is None:
        raise _unless("f(M) = 0, where f is the characteristic polynomial of A")
    return X


def _right_companion(A: Dense, D: Dense, C: Dense) -> Dense:
    f = companion_polynomial(D)
    if f is None:
        raise _unless("D to be a companion matrix L(f)")
    if not A.polyval(f.coeffs).is_zero() or (X := remove_lower(f, A, C)) is None:
        raise _unless("f(M) = 0, where f is the characteristic polynomial of D")
    return X


def _common_base(A: Dense, D: Dense) -> Poly:
    size = gcd(A.shape[0], D.shape[0])
    larger = max(A, D, key=lambda M: M.shape)
    for r in range(1, size + 1):
        p = companion_polynomial(larger[:r, :r]) if size % r == 0 else None
        if p and all(linked_companions(A.ring, [(p, M.shape[0] // r)], False) == M for M in (A, D)):
            return p
    raise _unless("A and D to be hypercompanion matrices of one polynomial")


def _hypercompanion(A: Dense, D: Dense, C: Dense) -> Dense | None:
    """(4.13), or None where (4.12) fails. The larger is Q^-1 L(p^l) Q, with columns x^i p^j."""
    p, ring = _common_base(A, D), A.ring
    n = max(A.shape[0], D.shape[0])
    columns = [monomial(ring, i % p.degree) * p ** (i // p.degree) for i in range(n)]
    Q = coefficient_rows(ring, columns, n).T
    if D.shape[0] == n:
        X = remove_lower(p ** (n // p.degree), A, C @ inverse_of(Q))
        return None if X is None else X @ Q
    X = remove_upper(D, Q @ C)
    return None if X is None else inverse_of(Q) @ X


def _semisimple(A: Dense, D: Dense, C: Dense) -> Dense:
    """(6.9). The sum of i A^(i-1) C f_i(D) is the far corner of f at three diagonal blocks."""
    ring, m = A.ring, A.shape[0]
    ring.require_field("the semisimple formula")
    f = minimal_polynomial(upper_block(A, C, D))
    if not is_squarefree(f):
        raise _unless("[[A, C], [0, D]] to be semisimple")
    doubled = upper_block(A, ring.identity(m), A)
    total = corner_of(f, doubled, ring.vstack([ring.zeros(*C.shape), C]), D)[:m, :]
    return inverse_of(A.polyval(f.derivative().coeffs)) @ total


def _coprime(A: Dense, D: Dense, C: Dense) -> Dense:
    """g(A) X - X g(D) is the corner of g(M), and the characteristic polynomial g kills D."""
    g = characteristic_polynomial(D)
    inverse = try_inverse(A.polyval(g.coeffs))
    if inverse is None:
        raise _unless("the characteristic polynomials of A and D to be coprime")
    return inverse @ corner_of(g, A, C, D)


_METHODS: dict[str, Callable[[Dense, Dense, Dense], Dense | None]] = {
    "companion": _companion,
    "right_companion": _right_companion,
    "hypercompanion": _hypercompanion,
    "semisimple": _semisimple,
    "coprime": _coprime,
}


def closed_form(method: str, A: Dense, D: Dense, C: Dense) -> Dense | None:
    """None if its theorem says that there is no solution."""
    if not isinstance(method, str) or method not in _METHODS:
        raise InputError(f"method is {method!r}; use None or one of {', '.join(_METHODS)}")
    return _METHODS[method](A, D, C)


def commutator_splitting(
    f: PolyLike,
    X: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> tuple[Out, Poly]:
    """(Z, p) with X = L Z - Z L - p(L), where L = L(f), over a field.

    This is section 6, Remark 2 of Hartwig's "Roth's Removal Rule Revisited".

    Args:
        f: A monic polynomial of degree n without a repeated factor.
        X: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Z of shape (n, n), and p of degree less than n.

    Raises:
        HypothesisError: If f has a repeated factor.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> Z, p = roth.commutator_splitting("x^2 + 1", [[1, 0], [0, 1]], over=7)
        >>> Z.tolist(), p
        ([[0, 0], [0, 0]], 6)
    """
    context = Context(over, dtype, f=f, X=X)
    ring = context.ring
    ring.require_field("commutator_splitting")
    polynomial = read_polynomial(context, f, "f", monic=True)
    L = companion_sum(ring, [polynomial])
    x = context.matrix(X, "X", L.shape)
    if not is_squarefree(polynomial):
        raise HypothesisError(f"the splitting needs gcd(f, f') = 1, but f is {polynomial!r}")
    s = from_scalars(ring, lower_sums(polynomial, L, x)[1].scalars())
    p = -s * pow(polynomial.derivative(), -1, polynomial) % polynomial
    return context.out(lower_sums(polynomial, L, x + multiplication_matrix(p, polynomial))[0]), p
