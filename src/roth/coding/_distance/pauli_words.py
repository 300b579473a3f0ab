"""The logical operators of a Pauli group by the qudits that they act on, from plain codes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.sparse import Sparse
from .._paulis.symplectic import PauliGroup
from .._running.options import Options
from .enumerators import weights_of, words_of
from .listing import Words
from .reductions.directions import code_of_errors, directions, prefers_errors, spread_of
from .reductions.pauli_problems import check_directions, concatenated, in_pairs
from .weights import dual_weights

QUICK_MEMBERS = 2**28  # of a group whose weights are all counted even if few are wanted


def qudit_weights(words: Sparse) -> Array:
    """For rows of an X part and a Z part."""
    n = words.shape[1] // 2
    acted_on = np.unique(words.i * np.int64(n) + words.j % n, return_counts=True)[0]
    return np.bincount(acted_on // n, minlength=words.shape[0])


def logical_words(
    paulis: PauliGroup,
    is_bare: bool,
    up_to: int | None,
    permutations: Sequence[Array],
    options: Options,
) -> Sparse:
    """One for each set of multiples, as an X and a Z part, with the lightest first."""
    field, n, q = paulis.field, paulis.n, paulis.field.order
    found = Words(field, 2 * n)
    if paulis.k:
        (code,), (group,), _ = in_pairs(paulis, paulis.checks(is_bare), list(permutations))
        check_directions(paulis)
        apart = np.arange(2 * n).reshape(-1, 2).T.ravel()
        if prefers_errors(code):  # a word there may use two directions of a qudit for a third
            errors = words_of(code_of_errors(group)[0], up_to, options).matrix()
            words = (errors @ directions(code, q + 1).T).picked_columns(apart)
            words = words.picked_rows(
                np.flatnonzero(qudit_weights(words) == np.diff(errors.starts))
            )
        else:
            spread, back = spread_of(group, q + 1)
            words = (words_of(spread, up_to and q * up_to, options).matrix() @ back).picked_columns(
                apart
            )
        found.add(words)
    words = found.matrix()
    return words.picked_rows(np.argsort(qudit_weights(words), kind="stable"))


def member_weights(paulis: PauliGroup, up_to: int | None, options: Options) -> tuple[int, ...]:
    """How many members of the group act on each number of qudits."""
    q, last = paulis.field.order, paulis.n if up_to is None else up_to
    counts = weights_of(
        concatenated(paulis), None if up_to is None else q * min(last, paulis.n), options
    )
    return (counts[::q] + (0,) * last)[: last + 1]


def logical_weights(
    paulis: PauliGroup,
    is_bare: bool,
    up_to: int | None,
    permutations: Sequence[Array],
    options: Options,
) -> tuple[int, ...]:
    """They are the operators that commute with one group, less the members of another.

    MacWilliams's identity, for an alphabet of q^2, gives the first from that group's own weights.
    """
    q, last = paulis.field.order, paulis.n if up_to is None else up_to
    if not paulis.k:
        return (0,) * (last + 1)
    if up_to is not None and q ** min(paulis.space.rank, 64) > QUICK_MEMBERS:
        weights = qudit_weights(logical_words(paulis, is_bare, up_to, permutations, options))
        return tuple((q - 1) * count for count in np.bincount(weights, minlength=last + 1).tolist())
    whole = member_weights(paulis, None, options)
    central = (
        whole
        if paulis.centre is paulis
        else member_weights(paulis.centre, None, options.inside("centre"))
    )
    tested, trivial = (whole, central) if is_bare else (central, whole)
    pairs = zip(dual_weights(tested, q * q), trivial, strict=True)
    return (tuple(a - b for a, b in pairs) + (0,) * last)[: last + 1]
