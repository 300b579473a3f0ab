"""Runs the kernels that go through one level of a systematic form, by a plan of plans.py."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.codes.spans import SpanSearch
from ..._kernels.codes.sums import SumSearch
from ..._rings.base import Dense
from ..._rings.sparse import distinct
from .._running.jobs import Job
from .costs import CALL_COST, WHOLE_COST, planes_of
from .listing import Listing
from .method import Slices, Worker
from .plans import Pass, Plan, Shape, key_changes
from .problem import Problem
from .systematic import Form

ENCODED_ENTRIES = 2**24  # of the words that are made at one time
TOLERANCE = 2  # work that is counted as no more than so many times its estimate confirms that


def shape_of(code: Problem) -> Shape:
    k, free = divmod(code.k, code.symbol_width)
    return Shape(code.field, k, code.n - k, free, code.symbol_width)


class Levels(Worker):
    """Goes through levels of systematic forms."""

    def search_level(self, form: Form, level: int, plan: Plan) -> Slices:
        code = self.bounds.code
        if level > self.bounds.heaviest or not plan.cost:
            return
        if not plan.passes:
            limits = form.width, level, plan.cost, form.free, form.symbol_width
            job = Job(SpanSearch, code.field, (form.rows, *limits), plan.cost)
            yield from self._run(job, partial(self._offer_spans, form))
        for one in plan.passes:
            if not self.bounds.is_settled:
                yield from self._run_pass(form, one)

    def _run_pass(self, form: Form, one: Pass) -> Slices:
        field, count = self.bounds.code.field, form.rows.shape[0]
        split = one.prefix, one.suffix, one.reach
        own = count - form.free  # a reversed pass leaves the free rows last
        order = [*range(own)[::-1], *range(own, count)] if one.is_reversed else slice(None)
        rows = form.rows[order, :]
        for first in range(0, len(one.blocks), one.tables):
            blocks = [
                (start, length, key_changes(planes_of(field) * form.symbol_width, length, errors))
                for start, length, errors in one.blocks[first : first + one.tables]
            ]
            limits = form.width, split, blocks, one.words, one.cost, form.free, form.symbol_width
            job = Job(SumSearch, field, (rows, *limits), one.cost * len(blocks) / len(one.blocks))
            yield from self._run(job, lambda found: self._offer(form, found[:, order]))
            if self.bounds.is_settled:
                return

    def _offer(self, form: Form, messages: Dense) -> None:
        at_once = max(1, ENCODED_ENTRIES // self.bounds.code.n)
        for first in range(0, messages.shape[0], at_once):
            self.bounds.offer(form.encoded(messages[first : first + at_once, :]))

    def _offer_spans(self, form: Form, found: Dense, sizes: Array) -> None:
        if not isinstance(self.bounds, Listing):
            return self._offer(form, found)
        self._offer(form, found.picked_rows(np.flatnonzero(sizes == 1)))
        for size in distinct(sizes[sizes > 1]).tolist():
            for rows in np.flatnonzero(sizes == size).reshape(-1, size):
                self.bounds.offer_span(form.encoded(found.picked_rows(rows)))

    def _charge(self, work: float, estimate: float) -> None:
        """Counts the work, and learns from a few tasks how far the step overruns its estimate."""
        self.spent += max(work, estimate)
        if max(work, estimate) > WHOLE_COST / 10:
            self.overrun = max(1.0, work / max(TOLERANCE * estimate, CALL_COST))
