"""Linear generators."""

from __future__ import annotations

from ..._api.context import Context, one_square
from ..._api.poly import Poly, from_scalars, monomial
from ..._api.types import DomainLike, MatrixLike, VectorLike
from ..._arithmetic.scalars import shown, whole_number
from ..._errors import InputError, SingularError
from ..._forms.frobenius import minimal_polynomial
from ..._kernels.poly.arithmetic import recurrence
from ..._rings.base import Ring


def _digits(text: str, ring: Ring) -> list[int]:
    compact = "".join(text.split())
    if (ring.order or 11) > 10 or not set(compact) <= set("0123456789"[: ring.order]):
        raise InputError(f"sequence is {shown(text)}, which is no text of digits of {ring.name}")
    return list(map(int, compact))


def berlekamp_massey(sequence: VectorLike | str, *, over: DomainLike | None = None) -> Poly:
    """The monic f of least degree with f_0 s[t] + f_1 s[t + 1] + ... = 0 for every t that fits.

    This is the characteristic polynomial of the shortest LFSR, over a field. It is unique when the
    sequence has at least 2 deg f terms. Its reverse is the connection polynomial.

    Args:
        sequence: Shape (n,); or text such as "1011", over a field of at most 10 elements.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        A monic polynomial.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.coding.berlekamp_massey([0, 1, 1, 2, 3, 5, 8], over=roth.QQ)
        x^2 - x - 1
    """
    context = Context(over, sequence=sequence)
    ring = context.ring
    ring.require_field("berlekamp_massey")
    if isinstance(sequence, str):
        sequence = _digits(sequence, ring)
    terms = ring.row(context.scalars(sequence, "sequence")[::-1])
    return from_scalars(ring, ring.call_kernel(recurrence, terms).scalars())


def jump_polynomial(A: MatrixLike, steps: int, *, over: DomainLike | None = None) -> Poly:
    """x^steps modulo the minimal polynomial of A: the f of least degree with f(A) = A^steps.

    Args:
        A: Shape (n, n).
        steps: Any integer.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        A polynomial of degree less than n.

    Raises:
        SingularError: If `steps` is negative and A is singular.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.coding.jump_polynomial([[0, 1], [1, 1]], 10**20, over=2)
        x
    """
    _, a = one_square(A, over, field="jump_polynomial")
    exponent, f = whole_number(steps, "steps"), minimal_polynomial(a)
    if exponent < 0 and not f.coeffs[0]:
        raise SingularError("A is singular, so it cannot step back; give steps of 0 or more")
    return pow(monomial(a.ring, 1), exponent, f)
