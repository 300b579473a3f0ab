"""The Jordan form over the complex numbers, with no splitting field.

A block (p, e) of the primary form over K is the space K[x] / p^e. For a root a of p, the
polynomials p^e / (x - a)^j, for j from 1 to e, are a Jordan chain in it. Their coefficients lie in
K(a), and are the same polynomials in a for every root.
"""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Any

from .._api.poly import Poly, from_flint
from .._arithmetic.scalars import object_array
from .._numbers.algebraic import element
from .._numbers.poly_factors import roots_of_irreducible
from .._numbers.polynomials import linear
from .._rings.base import Dense
from .._rings.closure import CLOSURE
from .._rings.number_rings import number_ring
from .._rings.objects import ObjectMatrix
from .._structured.companions import companion_sum
from .._structured.matrices import linked_companions


def linear_factors(p: Poly) -> list[Poly]:
    """Over QQbar, of a polynomial that is irreducible over its number field."""
    roots = roots_of_irreducible(p._ring.field, p._flint)  # type: ignore[attr-defined]
    return [from_flint(CLOSURE, linear(root)) for root in roots]


def _chain(p: Poly, e: int, factor: Poly, basis: Dense, jordan: bool) -> Any:
    constant = factor._flint[0]
    ring = number_ring(constant._field) if p.degree > 1 else basis.ring
    step, rest = ring.polynomial([constant, 1]), ring.polynomial((p**e).coeffs)
    chain = [rest := rest // step for _ in range(e)]
    if not jordan:  # the chain of the last under x
        chain = [rest * ring.polynomial([0] * k + [1]) for k in range(e)]
    columns = ring.row([f[k] for f in chain for k in range(basis.shape[1])])
    return ring.holding(basis) @ columns.reshaped(e, basis.shape[1]).T  # type: ignore[attr-defined]


def split_blocks(
    blocks: Sequence[tuple[Poly, int]], Q: Dense, jordan: bool
) -> tuple[list[tuple[Poly, int]], Dense]:
    """From the primary form over a number field, a form over QQbar and its transform."""
    starts = accumulate((p.degree * e for p, e in blocks), initial=0)
    factors = {p: linear_factors(p) for p in dict.fromkeys(p for p, _ in blocks)}
    found, columns = [], [CLOSURE.zeros(Q.shape[0], 0)]
    for (p, e), start in zip(blocks, starts, strict=False):
        basis, known = Q[:, start : start + p.degree * e], dict[Any, Any]()
        for factor in factors[p]:
            constant = factor._flint[0]
            if (key := (constant._field.roots, str(constant._poly))) not in known:
                known[key] = _chain(p, e, factor, basis, jordan)
            chain = known[key]
            field = constant._field if p.degree > 1 else chain.ring.field
            entries = (CLOSURE.scalar(element(field, x._poly)) for x in chain.values.flat)
            columns.append(ObjectMatrix(CLOSURE, object_array(entries, chain.shape)))
            found.append((factor, e))
    return found, CLOSURE.hstack(columns)


def chains_hold(A: Dense, Q: Dense, blocks: Sequence[tuple[Poly, int]], jordan: bool) -> bool:
    """The columns of each eigenvalue are checked in their own field. Those of distinct eigenvalues
    are always independent."""
    runs = [(p, list(run)) for p, run in groupby(blocks, lambda block: block[0])]
    if Q.shape != A.shape or len(dict(runs)) < len(runs) or any(p.degree > 1 for p, _ in runs):
        return False
    start = 0
    for p, run in runs:
        if jordan:
            F = linked_companions(CLOSURE, run, upper=True)
        else:
            F = companion_sum(CLOSURE, [p**e for _, e in run])
        part = Q[:, start : (start := start + F.shape[0])]
        if A @ part != part @ F or part.rank() < F.shape[0]:
            return False
    return True
