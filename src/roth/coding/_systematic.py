"""A code in systematic form."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arithmetic.scalars import Array
from .._linalg.pivoting import others
from .._rings.base import Dense
from .._rings.sparse import as_indices, picked_rows
from ._code import SMALL_ENTRIES, Code
from ._costs import reduction_cost
from ._row_spaces import picked_columns


def _is_by_checks(code: Code) -> bool:
    is_high_rate = code.n - code.k < code.k and code.group == 1
    return is_high_rate and (code.is_check or code.k * code.n > 16 * SMALL_ENTRIES)


def has_forms(code: Code) -> bool:
    """Whether one fits the memory."""
    rows = code.n - code.k if _is_by_checks(code) else code.k
    return code.fits(rows) and code.fits(code.k, code.width - code.k)


def form_cost(code: Code) -> float:
    rows = code.n - code.k if _is_by_checks(code) else code.k
    return reduction_cost(code.field, rows, code.width)


class Form(NamedTuple):
    """What a level is searched in."""

    rows: Dense  # for each message symbol: further symbols, and the products with the logicals
    positions: Array  # of those further symbols
    free: int  # so many last rows do not count towards the level
    encoded: Callable[[Dense], Dense]
    group: int = 1  # the columns of a symbol, and the rows of a message symbol

    @property
    def width(self) -> int:
        return len(self.positions)

    def with_last(self, is_last: Array) -> Form:
        """The further symbols are reordered so that the marked ones come last."""
        order = np.argsort(is_last, kind="stable")
        own = (self.group * order[:, None] + np.arange(self.group)).ravel()
        columns = [*own.tolist(), *range(len(own), self.rows.shape[1])]
        return self._replace(rows=self.rows[:, columns], positions=self.positions[order])


class SystematicForm:
    """Its information set is the first that the positions give in this order.

    The check positions are in the opposite order, so those that nearly got in come last. They are
    the first basis of the checks' columns from that end, which is cheaper to find at a high rate.
    """

    def __init__(self, code: Code, order: Array) -> None:
        self.code = code
        if _is_by_checks(code):
            R, pivots = picked_columns(code.dual_generator, order[::-1]).rref()
            free = others(as_indices(pivots), code.n)[::-1]
            self.information, self.checks = order[::-1][free], order[::-1][pivots]
            self.redundancy = -picked_rows(R.T, free)
        else:
            R, pivots = picked_columns(code.generator, order).rref()
            rest = others(as_indices(pivots), code.n)[::-1]
            self.information, self.checks = order[pivots], order[rest]
            self.redundancy = picked_columns(R, rest)

    def first_positions(self, count: int) -> Array:
        """The positions of the information set, and then those that nearly got in."""
        return np.append(self.information, self.checks[::-1])[:count]

    def with_products(self, columns: Dense) -> Dense:
        """The check symbols of each row, and then its products with these columns."""
        if not columns.shape[1]:
            return self.redundancy
        products = picked_rows(columns, self.information)
        products += self.redundancy @ picked_rows(columns, self.checks)
        return self.code.field.hstack([self.redundancy, products])

    @cached_property
    def whole(self) -> Form:
        rows = self.with_products(self.code.logical_columns)
        return Form(rows, self.checks, 0, self.encoded)

    def with_free_rows(self, free: int) -> Form:
        """The information symbols of those rows are weighed as further check symbols."""
        rows, width, field = self.whole.rows, len(self.checks), self.code.field
        units = field.vstack([field.zeros(self.code.k - free, free), field.identity(free)])
        rows = field.hstack([rows[:, :width], units, rows[:, width:]])
        return Form(rows, np.append(self.checks, self.information[-free:]), free, self.encoded)

    def last_rows(self, count: int) -> Form:
        field, first = self.code.field, self.code.k - count

        def encoded(messages: Dense) -> Dense:
            return self.encoded(field.hstack([field.zeros(messages.shape[0], first), messages]))

        return Form(self.whole.rows[first:, :], self.checks, 0, encoded)

    @cached_property
    def _places(self) -> list[int]:
        return np.argsort(np.append(self.information, self.checks)).tolist()

    def unsorted(self, words: Dense) -> Dense:
        """From words that have their information symbols first."""
        return words[:, self._places]

    def encoded(self, messages: Dense) -> Dense:
        return self.unsorted(self.code.field.hstack([messages, messages @ self.redundancy]))
