"""The work that finds out more about a code: its sparse checks, symmetries and easier codes.

A preparation is a generator. It adds to the facts, and yields the cost of each piece of its work.
It yields 0 to wait until the search is known to be long enough to pay for the next piece.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._rings.sparse import Sparse
from .._proofs.steps import Known
from .automorphisms import Automorphisms
from .costs import CALL_COST, DEEP_STUDY_COST, FREE_COST, STUDY_COST
from .listing import can_list
from .lower.cauchy import cauchy_bound
from .lower.clusters import light_rows
from .lower.cycles import is_graph
from .lower.cyclic_bounds import zeros_of
from .method import Facts
from .reductions.directions import MOST_ERROR_ORDER, code_of_errors, prefers_errors
from .reductions.easier_problems import easier_problems
from .sparse_checks import find_sparse_checks
from .systematic import form_cost
from .upper.graphlike import offer_graphlike_word

MOST_THEOREM_ENTRIES = 2**24
ROOS_COST = 1e8  # of a search that is worth a longer look at the zeros of a cyclic code
IMAGE_COST = 1000  # of looking for easier problems, for each entry of the checks


def _note_checks(facts: Facts, H: Sparse) -> None:
    if facts.graph is None and is_graph(H):
        facts.graph = H
    if len(light_rows(H)):
        facts.sparse_checks = H


def glance(facts: Facts) -> None:
    """Notes what can be seen at no cost."""
    code = facts.bounds.code
    if code.factors and facts.bounds.stop_weight is not None:
        facts.parts = [(Automorphisms(factor), embed) for factor, embed in code.factors]
        facts.are_factors = True
    if code.symbol_width == 1 and code.is_check and code.given.count <= 2 * code.n:
        _note_checks(facts, code.sparse_checks)


def _find_images(facts: Facts) -> float:
    """Returns the cost."""
    code, bounds = facts.bounds.code, facts.bounds
    facts.images, facts.are_close = easier_problems(code, bounds.runner.listen)
    if not facts.are_close and code.is_wide and bounds.stop_weight is not None:
        offer_graphlike_word(bounds)
    return 10 * CALL_COST + IMAGE_COST * code.sparse_checks.count


def _try_theorems(facts: Facts) -> Iterator[float]:
    """Looks whether the matrix is that of a Reed-Solomon code, or of a cyclic one."""
    bounds, code = facts.bounds, facts.bounds.code
    if code.stands_for_pairs or code.is_wide or code.space.rank * code.n > MOST_THEOREM_ENTRIES:
        return
    known = cauchy_bound(code) if 2 <= code.k <= code.n - 2 < code.field.order else Known()
    if known.lower == 1 and (zeros := zeros_of(code)) is not None:
        known = zeros.roos_bound() if facts.left > ROOS_COST else zeros.bch_bound()
    bounds.prove(known.lower, lambda _: known.step)
    yield CALL_COST + code.space.rank * code.n


def _of_plain_code(facts: Facts) -> Iterator[float]:
    code, group = facts.bounds.code, facts.group
    has_checks = code.is_check or (code.is_small and code.fits((code.n - code.k) // 4))
    if has_checks and (code.n < 200 or 3 * code.checks.count < np.prod(code.checks.shape)):
        _note_checks(facts, code.sparse_checks)
    has_images = code.field.order == 2 and code.is_check and code.logicals is not None
    has_images = has_images and (facts.bounds.stop_weight is not None or can_list(facts.bounds))
    yield _find_images(facts) if has_images and code.is_wide else 1.0
    if facts.are_close and code.is_wide and facts.bounds.stop_weight is not None:
        offer_graphlike_word(facts.bounds)  # Their own words were of no use, or they would lead.
        yield IMAGE_COST * code.sparse_checks.count / 10
    yield from _try_theorems(facts)
    if group.claim("shifts"):
        yield from group.find_shifts(facts.rng)
    while facts.left < DEEP_STUDY_COST:
        yield 0
    if has_images and not code.is_wide:
        yield _find_images(facts)
    facts.is_long = True
    if facts.sparse_checks is None or not code.is_check:
        while 4 * form_cost(code) > FREE_COST + facts.spent:
            yield 0
        if (H := (yield from find_sparse_checks(code, facts.rng))) is not None:
            _note_checks(facts, H)
    if facts.sparse_checks is not None and group.claim("graph"):
        both = [facts.sparse_checks] + ([Sparse.of(code.stabilizers)] if code.stabilizers else [])
        if len(light_rows(both[-1])):
            yield from group.find_in_graph(both)
            if group.has_two_sides:
                yield from group.find_exchange(both)


def _add_errors(facts: Facts) -> float:
    """Makes the code of errors. Returns the cost."""
    code, facts.parts = facts.bounds.code, [code_of_errors(facts.group)]
    return 20 * CALL_COST + 2000 * code.field.order * code.n


def _of_pairs(facts: Facts) -> Iterator[float]:
    code = facts.bounds.code
    facts.are_parts_first = prefers_errors(code)
    yield _add_errors(facts) if facts.are_parts_first else 1.0
    while facts.left < STUDY_COST * code.n:
        yield 0
    if facts.group.claim("shifts"):
        yield from facts.group.find_shifts(facts.rng)
    while facts.left < 10 * DEEP_STUDY_COST:
        yield 0
    if code.field.order <= MOST_ERROR_ORDER and not facts.parts:
        yield _add_errors(facts)


def preparations(facts: Facts) -> Iterator[float]:
    return _of_plain_code(facts) if facts.bounds.code.symbol_width == 1 else _of_pairs(facts)
