"""Checks a lower bound over a field that is too large for check.c, by plain linear algebra.

It knows the theorem on Reed-Solomon codes. For any other proof it goes through the supports itself.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..._arithmetic.scalars import from_decimal
from ..._linalg.sparse.row_spaces import dual_of
from ..._rings.base import Dense
from ..._rings.pointwise import power_rows
from ..._rings.sparse import nonzero_rows
from .statements import KINDS, Statement
from .steps import Proof


def _turned(A: Dense) -> Dense:
    n = A.shape[1] // 2
    return A.ring.hstack([-A[:, n:], A[:, :n]])


def _codes(statement: Statement) -> Sequence[tuple[Dense, Dense | None]]:
    """Generators, each with tests of which a word must fail one, as in `check_claim` of check.c."""
    kind, (A, *others) = KINDS[statement.subject][0], [M.dense() for M in statement.matrices]
    if kind in ("generators", "checks"):
        return [(A if kind == "generators" else dual_of(A), next(iter(others), None))]
    if kind.startswith("css"):
        X, Z = dual_of(others[0]), dual_of(A)
        return [(X, Z)] * (kind != "css-z") + [(Z, X)] * (kind != "css-x")
    commuting, centre = dual_of(_turned(A)), dual_of(_turned(A) @ A.T) @ A
    if commuting.rank() == centre.rank():
        return [(commuting, None)]
    return [(commuting if kind == "bare" else dual_of(_turned(centre)), _turned(commuting))]


def _is_reed_solomon(G: Dense, proof: Proof, lower: int) -> bool:
    """Any r columns of r rows of powers are independent, with (0, ..., 0, 1) for infinity too."""
    ring, n, is_check = G.ring, G.shape[1], proof["rule"] == "vandermonde"
    names = "multipliers", "points", "run" if is_check else "degree"
    v, x, height = ([from_decimal(word) for word in proof[name].split()] for name in names)
    q, r = ring.order or 0, sum(height) + (not is_check)
    if not len(v) == len(set(x)) == len(x) == n or 0 in v or max(v) >= q or max(x) > q:
        return False
    if not 0 < r <= n or lower > (r + 1 if is_check else n - r + 1):
        return False
    is_kept = np.ones((r, n), np.uint8)
    is_kept[:-1, [point == q for point in x]] = 0
    rows = power_rows(ring.row([1 if point == q else point for point in x]), r)
    rows = rows.entrywise(ring.matrix(is_kept)).entrywise(ring.ones(r, 1) @ ring.row(v))
    return (G @ (rows if is_check else dual_of(rows)).T).is_zero()


def cause_in_python(statement: Statement, listen: Callable[[int], None]) -> str | None:
    """At each position a word is zero, which leaves a subspace, or uses up one of its weight."""
    width, branches = 1 + (KINDS[statement.subject][0] in ("stabilizers", "gauge", "bare")), 0
    for G, tests in _codes(statement):
        n, proof = G.shape[1] // width, statement.proof
        is_theorem = width == 1 and proof["rule"] in ("vandermonde", "polynomials")
        if is_theorem and _is_reed_solomon(G, proof, statement.lower):
            continue
        stack = [(G, 0, statement.lower - 1)]
        while stack:
            (basis, j, left), branches = stack.pop(), branches + 1
            listen(branches)
            if not len(nonzero_rows(basis if tests is None else basis @ tests.T)):
                continue
            if n - j <= left:
                return "there is a lighter word"
            symbols = basis.picked_columns(j + n * np.arange(width))
            stack.append((symbols.left_null_space() @ basis, j + 1, left))
            stack += [(basis, j + 1, left - 1)] * (left > 0 and not symbols.is_zero())
    return None
