"""Finds sparse checks for a code that came without them.

A dual word of weight w is a row of a systematic check matrix when just one of its positions is a
check position. At the rate 1/2 that has the chance w / 2^w, so some dozens of random forms show
nearly all the checks of an LDPC code. In a dense code a row has half the information positions.
"""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from ..._linalg.sparse.row_spaces import DenseRowSpace, row_space
from ..._rings.sparse import Sparse, compact, distinct
from .listing import Words
from .lower.clusters import HEAVIEST_ROW
from .problem import Problem
from .systematic import SystematicForm, form_cost, has_forms

FORMS_AT_ONCE = 8
MOST_FORMS = 4000


def _lightest_classes(words: Sparse) -> tuple[Sparse, int]:
    """The words up to the least weight at which they span all that they can, and their rank.

    Sums of light checks are light too, and would only widen the search.
    """
    weights, rank = np.diff(words.starts), row_space(compact(words)).rank
    classes = (words.picked_rows(np.flatnonzero(weights <= w)) for w in distinct(weights))
    return next(kept for kept in classes if row_space(compact(kept)).rank == rank), rank


def find_sparse_checks(
    code: Problem, rng: np.random.Generator
) -> Generator[float, None, Sparse | None]:
    """Yields its costs, and returns checks of which most are light, or else None.

    It ends when it has looked in vain for as long as it had looked before.
    """
    checks, field = code.n - code.k, code.field
    if (
        not checks
        or not code.fits(checks)
        or not has_forms(dual := Problem(code.dual_generator, False))
    ):
        return None
    heaviest = min(HEAVIEST_ROW, int((1 - 1 / field.order) * code.k / 4) + 2)  # no accident
    words, light, best, last_gain = Words(field, code.n), None, (0, 0, 0), 0
    for forms in range(FORMS_AT_ONCE, MOST_FORMS, FORMS_AT_ONCE):
        for _ in range(FORMS_AT_ONCE):
            form = SystematicForm(dual, rng.permutation(code.n))
            rows = np.flatnonzero(np.count_nonzero(form.redundancy.entries(), axis=1) < heaviest)
            if len(rows):
                words.add(Sparse.of(form.encoded(field.identity(checks).picked_rows(rows))))
            yield form_cost(dual) + 2 * code.k * checks
        if (found := words.matrix()).count:
            light, rank = _lightest_classes(found)
            weight = int(np.diff(light.starts).max())
            if (rank, -weight, light.shape[0]) > best:
                best, last_gain = (rank, -weight, light.shape[0]), forms
            heaviest = weight if rank == checks else heaviest
            yield 3 * form_cost(dual) + 500 * found.count
        if forms >= 2 * last_gain + FORMS_AT_ONCE:
            break
    if light is None or 2 * best[0] <= checks:
        return None
    rest = DenseRowSpace(row_space(compact(light)).remainders(dual.generator)).basis
    return Sparse.stacked([light, Sparse.of(rest)])
