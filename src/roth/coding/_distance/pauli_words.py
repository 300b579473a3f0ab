"""The logical operators of a Pauli group by the qudits that they act on, from plain codes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.base import Dense
from ..._rings.sparse import Sparse
from .._paulis.symplectic import PauliGroup, separated
from .._running.options import Options
from .automorphisms import Automorphisms
from .enumerators import weights_of, words_of
from .listing import Words, check_symbols
from .problem import Problem
from .reductions.directions import code_of_errors, directions, prefers_errors, spread_of
from .reductions.pauli_problems import (
    check_directions,
    codes_to_search,
    concatenated,
    in_pairs,
    is_css,
)
from .search import Search
from .weights import dual_weights

QUICK_MEMBERS = 2**28  # of a group whose weights are all counted even if few are wanted


def qudit_weights(words: Sparse) -> Array:
    """For rows of an X part and a Z part."""
    n = words.shape[1] // 2
    acted_on = np.unique(words.i * np.int64(n) + words.j % n, return_counts=True)[0]
    return np.bincount(acted_on // n, minlength=words.shape[0])


def _with_other_type(words: Sparse, other: Problem) -> Iterator[tuple[Dense, Array]]:
    """Yields each word beside every word of the other code that lies in its positions.

    Each is a row of the two parts at those positions, which come with it.
    """
    field, q = other.field, other.field.order
    for start, end in pairwise(words.starts.tolist()):
        basis = other.words_on(words.j[start:end], other.sparse_checks)
        check_symbols((end - start) * q ** min(rank := basis.shape[0], 64))
        choices = np.indices((q,) * rank).reshape(rank, q**rank).T
        own = words.values[:, start:end].picked_rows(np.zeros(len(choices), np.intp))
        yield field.hstack([own, field.matrix(choices) @ basis]), words.j[start:end]


def _lightest_by_types(
    paulis: PauliGroup, up_to: int | None, permutations: list[Array], options: Options
) -> Words | None:
    """The operators of a CSS code up to its distance; None if `up_to` is greater than that.

    The X or the Z part of a logical operator is itself logical. If nothing is lighter, that part
    has all the positions of the operator.
    """
    codes, groups, *_ = codes_to_search(paulis, False, permutations)
    if len(codes) < 2:
        return None
    if up_to is None:
        (search := Search(codes, groups, options)).run_to_end("the distance was found")
        up_to = search.upper
    lists = [words_of(Automorphisms(code, checked=permutations), up_to, options) for code in codes]
    if any(weight < up_to for words in lists for weight in words.counts()):
        return None
    found, n = Words(paulis.field, 2 * paulis.n), paulis.n
    for side, words in enumerate(lists):
        for rows, places in _with_other_type(words.matrix(), codes[1 - side]):
            columns, listed = np.append(places + n * side, places + n * (1 - side)), Sparse.of(rows)
            found.add(Sparse((rows.shape[0], 2 * n), listed.i, columns[listed.j], listed.values))
    return found


def words_of_pairs(group: Automorphisms, up_to: int | None, options: Options) -> Sparse:
    """The words of a code whose positions are pairs, with one of each set of multiples."""
    code, q = group.code, group.code.field.order
    if prefers_errors(code):  # A word there may use two directions of a qudit for a third.
        errors = words_of(code_of_errors(group)[0], up_to, options).matrix()
        words = Sparse.of(errors @ directions(code, q + 1).T)
        weights = qudit_weights(Sparse.of(separated(words)))
        return words.picked_rows(np.flatnonzero(weights == np.diff(errors.starts)))
    spread, back = spread_of(group, q + 1)
    return Sparse.of(words_of(spread, up_to and q * up_to, options).matrix() @ back)


def logical_words(
    paulis: PauliGroup,
    is_bare: bool,
    up_to: int | None,
    permutations: Sequence[Array],
    options: Options,
) -> Sparse:
    """One for each set of multiples, as an X and a Z part, with the lightest first."""
    found, known = None, list(permutations)
    splits = paulis.k and paulis.centre is paulis and is_css(paulis)
    if splits and not options.resources.are_lasting:  # A checkpoint holds only one search.
        found = _lightest_by_types(paulis, up_to, known, options)
    if found is None:
        found = Words(paulis.field, 2 * paulis.n)
        if paulis.k:
            _, (group,), *_ = in_pairs(paulis, paulis.checks(is_bare), known)
            check_directions(paulis)
            found.add(Sparse.of(separated(words_of_pairs(group, up_to, options))))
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
