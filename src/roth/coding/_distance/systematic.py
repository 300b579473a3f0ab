"""A code in systematic form."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array
from ..._linalg.pivoting import others
from ..._rings.base import Dense
from ..._rings.sparse import as_indices
from .costs import reduction_cost
from .plans import Shape
from .problem import SMALL_ENTRIES, Problem

MOST_REORDERINGS = 4


def _is_by_checks(code: Problem) -> bool:
    is_high_rate = code.n - code.k < code.k and code.symbol_width == 1
    return is_high_rate and (code.is_check or code.k * code.n > 16 * SMALL_ENTRIES)


def has_forms(code: Problem) -> bool:
    """Whether a systematic form of the code fits the memory."""
    rows = code.n - code.k if _is_by_checks(code) else code.k
    return code.fits(rows) and code.fits(code.k, code.width - code.k)


def form_cost(code: Problem) -> float:
    rows = code.n - code.k if _is_by_checks(code) else code.k
    return reduction_cost(code.field, rows, code.width)


class Form(NamedTuple):
    """The rows that a level is searched in, and the way from their coefficients to a word."""

    rows: Dense  # for each message symbol: further symbols, and the products with the logicals
    positions: Array  # of those further symbols
    free: int  # so many last rows do not count towards the level
    encoded: Callable[[Dense], Dense]
    symbol_width: int = 1  # the columns of a symbol, and the rows of a message symbol

    @property
    def width(self) -> int:
        return len(self.positions)

    def with_last(self, is_last: Array) -> Form:
        """Reorders the further symbols so that the marked ones come last."""
        order = np.argsort(is_last, kind="stable")
        own = (self.symbol_width * order[:, None] + np.arange(self.symbol_width)).ravel()
        columns = [*own.tolist(), *range(len(own), self.rows.shape[1])]
        return self._replace(rows=self.rows[:, columns], positions=self.positions[order])


class SystematicForm:
    """A generator matrix whose information set is the first that an order of positions gives.

    The check positions are in the opposite order, so those that nearly got in come last. They are
    the first basis of the checks' columns from that end, which is cheaper to find at a high rate.
    """

    def __init__(self, code: Problem, order: Array) -> None:
        self.code = code
        if _is_by_checks(code):
            R, pivots = code.dual_generator.picked_columns(order[::-1]).rref()
            free = others(as_indices(pivots), code.n)[::-1]
            self.information, self.checks = order[::-1][free], order[::-1][pivots]
            self.redundancy = -R.T.picked_rows(free)
        else:
            R, pivots = code.generator.picked_columns(order).rref()
            rest = others(as_indices(pivots), code.n)[::-1]
            self.information, self.checks = order[pivots], order[rest]
            self.redundancy = R.picked_columns(rest)

    def first_positions(self, count: int) -> Array:
        """The positions of the information set, and then those that nearly got in."""
        return np.append(self.information, self.checks[::-1])[:count]

    def with_products(self, columns: Dense) -> Dense:
        """The check symbols of each row, and then its products with these columns."""
        if not columns.shape[1]:
            return self.redundancy
        products = columns.picked_rows(self.information)
        products += self.redundancy @ columns.picked_rows(self.checks)
        return self.code.field.hstack([self.redundancy, products])

    @cached_property
    def whole(self) -> Form:
        rows = self.with_products(self.code.logical_columns)
        return Form(rows, self.checks, 0, self.encoded)

    def with_free_rows(self, free: int) -> Form:
        """Makes the last rows free, and weighs their information symbols as check symbols."""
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
        """Puts words that have their information symbols first back in the code's order."""
        return words[:, self._places]

    def encoded(self, messages: Dense) -> Dense:
        return self.unsorted(self.code.field.hstack([messages, messages @ self.redundancy]))


class PairForm(SystematicForm):
    """A systematic form of a code whose positions are pairs of coordinates.

    Its set has the first positions of the order, up to `size`, that have both coordinates as
    pivots. The other rows are free: they are zero on the set.
    """

    def __init__(self, code: Problem, order: Array, size: int) -> None:
        for _ in range(MOST_REORDERINGS):  # a position with one pivot may block two of another
            columns = code.coordinates(taken := order)
            R, pivots = code.generator.picked_columns(columns).rref()
            counts = np.bincount(owners := as_indices(pivots) // 2, minlength=code.n)
            if np.count_nonzero(counts == 2) >= size:
                break
            order = order[np.argsort(counts == 1, kind="stable")]
        whole = np.flatnonzero(counts == 2)[:size]
        rows = np.argsort(~np.isin(owners, whole, kind="table"), kind="stable")
        self.code, self.information = code, taken[whole]
        self.checks = taken[others(whole, code.n)[::-1]]
        self._rows = R.picked_rows(rows).picked_columns(np.argsort(columns))
        free = code.k - 2 * len(whole)
        self.shape = Shape(code.field, len(whole), len(self.checks), free, 2)

    def first_positions(self, count: int) -> Array:
        return self.information[:count]

    @cached_property
    def whole(self) -> Form:
        code, rows = self.code, self._rows
        parts = [rows.picked_columns(code.coordinates(self.checks)), rows @ code.logical_columns]
        return Form(
            code.field.hstack(parts),
            self.checks,
            self.shape.free,
            lambda x: x @ rows,
            code.symbol_width,
        )
