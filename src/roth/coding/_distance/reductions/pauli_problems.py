"""Chooses the codes that are searched for the distance of a Pauli group.

A group that splits into X and Z operators is two plain codes. One that is closed under X -> Z -> Y
is a linear code over GF(4). Any other is a code whose positions are pairs.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._api.over import ring_of
from ...._arithmetic.scalars import Array
from ...._errors import LimitError
from ...._linalg.pivoting import others
from ...._linalg.sparse.row_spaces import row_space
from ...._rings.base import Dense
from ...._rings.sparse import Sparse, Stored, compact, distinct, spread_rows
from ..._paulis.symplectic import PauliGroup, halves, twisted
from ..._proofs.steps import EMPTY, Step
from ..automorphisms import Automorphisms
from ..problem import SMALL_ENTRIES, Problem

MOST_DIRECTIONS = 2**22


class SearchedCodes(NamedTuple):
    codes: list[Problem]
    groups: list[Automorphisms]
    spelled: Callable[[int, Dense], Dense]  # a word of one of the codes, as an X and a Z part
    framed: Callable[[Step], Step] | None = None  # a proof for the codes, as one for the group


def _without_zero_rows(A: Stored) -> Stored:
    return compact((sparse := Sparse.of(A)).picked_rows(distinct(sparse.i)))


def is_css(paulis: PauliGroup) -> bool:
    X, Z = map(_without_zero_rows, halves(paulis.generators))
    is_given_so = X.shape[0] + Z.shape[0] == _without_zero_rows(paulis.generators).shape[0]
    return is_given_so or row_space(X).rank + row_space(Z).rank == paulis.space.rank


def _as_css(paulis: PauliGroup, checks: Stored, permutations: list[Array]) -> SearchedCodes:
    X, Z = map(_without_zero_rows, halves(checks))
    LX, LZ = (row_space(L).basis if paulis.k else None for L in halves(paulis.logicals))
    if paulis.k and paulis.centre is paulis:
        spaces = [row_space(X), row_space(Z)]
        codes = [Problem(Z, True, LZ, X, spaces[::-1]), Problem(X, True, LX, Z, spaces)]
        sides, groups = [0, 1], 2 * [Automorphisms(codes[0], permutations)]
    else:
        both = Problem(Z, True, LZ), Problem(X, True, LX)
        sides = [side for side, code in enumerate(both) if code.k]
        codes = [both[side] for side in sides]
        groups = [Automorphisms(code, permutations) for code in codes]

    def spelled(number: int, word: Dense) -> Dense:
        parts = [word, paulis.field.zeros(1, paulis.n)]
        return paulis.field.hstack(parts[:: -1 if sides[number] else 1])

    def framed(step: Step) -> Step:
        if step.rule not in ("both", "exchange"):
            parts = [step if side in sides else EMPTY for side in (0, 1)]
            step = Step("both", (), parts)
        return Step("types", (), [step])

    return SearchedCodes(codes, groups, spelled, framed)


def _is_linear(paulis: PauliGroup) -> bool:
    if paulis.field.order > 2 or np.prod(paulis.generators.shape) > 16 * SMALL_ENTRIES:
        return False
    X, Z = (half.dense() for half in halves(paulis.generators))
    return paulis.field.hstack([Z, X + Z]) in paulis.space


def _over_four(paulis: PauliGroup, checks: Stored, permutations: list[Array]) -> SearchedCodes:
    """(x, z) is x + a z, where a^2 = a + 1. The symplectic product is the trace of the Hermitian
    one, which it determines on a linear code."""

    def conjugates(A: Stored) -> Dense:
        x, z = (half.dense().entries(np.uint8) for half in halves(A))
        return ring_of(4).matrix((x ^ z) + 2 * z)

    def spelled(number: int, word: Dense) -> Dense:
        return paulis.field.matrix(np.hstack(np.divmod(word.entries(), 2)[::-1]))

    H = compact(conjugates(checks))
    L = row_space(row_space(H).remainders(conjugates(paulis.logicals))).basis
    code = Problem(H, True, L if paulis.k else None)
    code.stands_for_pairs = True
    return SearchedCodes([code], [Automorphisms(code, permutations)], spelled)


def in_pairs(paulis: PauliGroup, checks: Stored, permutations: list[Array]) -> SearchedCodes:
    order = np.arange(2 * paulis.n).reshape(2, -1).T.ravel()
    L = twisted(paulis.logicals).picked_columns(order).dense() if paulis.k else None
    code, back = (
        Problem(twisted(checks).picked_columns(order), True, L, symbol_width=2),
        np.argsort(order),
    )
    return SearchedCodes(
        [code], [Automorphisms(code, permutations)], lambda _, word: word[:, back.tolist()]
    )


def _on_idle_qudit(paulis: PauliGroup, qudit: int) -> SearchedCodes:
    """For a qudit that no generator acts on, X there is a logical operator of weight 1."""
    code = Problem(paulis.field.identity(1), False)
    word = spread_rows(paulis.field.identity(1), np.array([qudit]), 2 * paulis.n).T
    return SearchedCodes([code], [Automorphisms(code)], lambda *_: word)


def check_directions(paulis: PauliGroup) -> None:
    if (paulis.field.order + 1) * paulis.n > MOST_DIRECTIONS:
        raise LimitError(
            "weights by qudits need a code of q + 1 symbols for each, past the limit of 2^22 in all"
        )


def concatenated(paulis: PauliGroup) -> Problem:
    """A plain code in which a member of the group has q times its weight, and starts with itself.

    Of x and the q values z + a x, exactly one is zero unless both x and z are.
    """
    check_directions(paulis)
    field, q = paulis.field, paulis.field.order
    pairs = field.matrix(np.array([[1, *range(q)], [0, *[1] * q]]))
    return Problem(
        paulis.generators @ Sparse.of(pairs).kron(Sparse.identity(field, paulis.n)), False
    )


def codes_to_search(paulis: PauliGroup, is_bare: bool, permutations: list[Array]) -> SearchedCodes:
    idle = others(distinct(Sparse.of(paulis.generators).j % paulis.n), paulis.n)
    if len(idle) and not permutations:
        return _on_idle_qudit(paulis, idle[0])
    form = _as_css if is_css(paulis) else _over_four if _is_linear(paulis) else in_pairs
    found = form(paulis, paulis.checks(is_bare), permutations)
    for code in found.codes:  # The checker finds a basis of a centre in its own way.
        code.has_stated_checks = paulis.checks(is_bare) is paulis.generators
    return found
