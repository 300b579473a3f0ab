"""The free distance of a convolutional code, as a shortest path through the states of an encoder.

The code is the span of G over the rational functions. A basis of its polynomial words of least
degrees is an encoder with the fewest states, and gives no word of finite weight for an endless
input. So the distance is the weight of the lightest path that leaves the zero state and comes back.
Dijkstra's search runs from both ends, and each end goes only to about half that weight.
"""

from __future__ import annotations

import re
from math import prod
from typing import Any, Unpack

import numpy as np

from ..._api.context import Context
from ..._api.poly import Poly, read_polynomial
from ..._api.types import DomainLike, MatrixLike
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, InputTypeError, LimitError
from ..._polymat.function_fields import FunctionField, RationalFunction
from ..._polymat.poly_ring_cache import polynomial_ring
from ..._polymat.poly_rings import PolyRing
from ..._rings.finite import FiniteField, finite_field_of
from ..._rings.text import GENERATOR_NAMES
from .._codes.code import binary_by_default
from .._running.keywords import TimeOptions, takes
from .._running.options import Options
from .._running.runner import Runner, TimeIsUpError
from .._running.search_progress import SearchProgress
from .circulants import is_list, letters_of

MOST_STATES = 2**24  # that one end has reached
MOST_BRANCHES = 2**16  # from one state
BAND_ENTRIES = 2**22  # of the outputs that are compared at one time
FAR = 2**30
_FRACTION = re.compile(r"((?:\([^()]*\)|[^()+/-])+)/\s*(\([^()]*\)(?:\^\d+)?|\w+(?:\^\d+)?)\s*")


def _digits(numbers: Array, q: int, count: int) -> Array:
    return numbers[:, None] // q ** np.arange(count) % q


class _End:
    """The states that one end of the search has reached, sorted, and the least weight of each.

    A state is a number whose digits are the last inputs of each row. Going back in time is going
    forward with each row reversed, where the digits of a row are in the opposite order.
    """

    def __init__(self, field: FiniteField, rows: list[Array], is_backward: bool) -> None:
        """Each row is a table of its coefficients, by the power of D and then by the output."""
        self._field, q, step = field, field.order, -1 if is_backward else 1
        rows, ends = [row[::step] for row in rows], np.cumsum([len(row) - 1 for row in rows])
        self._taps = np.zeros((ends[-1], rows[0].shape[1]), rows[0].dtype)
        self._moved, entering = np.zeros(ends[-1], np.int64), np.zeros(len(rows), np.int64)
        for r, (row, end) in enumerate(zip(rows, ends.tolist(), strict=True)):
            if len(places := np.arange(end - len(row) + 1, end)[::step]):
                self._taps[places], self._moved[places[:-1]] = row[1:], q ** places[1:]
                entering[r] = q ** places[0]
        inputs = _digits(np.arange(q ** len(rows)), q, len(rows))
        self._entering = inputs @ entering
        self._cancelled = (
            -field.matrix(inputs) @ field.matrix(np.array([row[0] for row in rows]))
        ).entries()
        self.states, self.weights = np.zeros(1, np.int64), np.full(1, FAR)
        self._is_open = np.zeros(1, bool)
        states, weights = self._following(self.states, 0)
        self._reach(states[1:], weights[1:])  # The first input is not zero.

    def _following(self, states: Array, weight: int) -> tuple[Array, Array]:
        field, digits = self._field, _digits(states, self._field.order, len(self._moved))
        outputs = (field.matrix(digits) @ field.matrix(self._taps)).entries()
        weights = weight + (outputs[:, None] != self._cancelled).sum(axis=2)
        return ((digits @ self._moved)[:, None] + self._entering).ravel(), weights.ravel()

    def _reach(self, states: Array, weights: Array) -> None:
        """The zero state is the goal, and no path goes on from it."""
        order = np.lexsort((weights, states))
        order = order[np.diff(states[order], prepend=-1) != 0]
        states, weights = states[order], weights[order]
        places, is_known = self.find(states)
        is_better = is_known & (weights < self.weights[places - (places == len(self.states))])
        self.weights[places[is_better]] = weights[is_better]
        self._is_open[places[is_better]] = states[is_better] > 0
        at = places[~is_known]
        self.states = np.insert(self.states, at, states[~is_known])
        self.weights = np.insert(self.weights, at, weights[~is_known])
        self._is_open = np.insert(self._is_open, at, True)
        if len(self.states) > MOST_STATES:
            raise LimitError("the search for the free distance is past the limit of 2^24 states")

    def find(self, states: Array) -> tuple[Array, Array]:
        """Where these belong in the list, and whether they are there."""
        places = np.searchsorted(self.states, states)
        return places, self.states[places - (places == len(self.states))] == states

    @property
    def least_open(self) -> int:
        return int(self.weights[self._is_open].min(initial=FAR))

    def advance(self) -> tuple[Array, Array]:
        """Goes on from the lightest open states, and returns what that reached."""
        weight, most = self.least_open, max(1, BAND_ENTRIES // self._cancelled.size)
        chosen = np.flatnonzero(self._is_open & (self.weights == weight))[:most]
        self._is_open[chosen] = False
        self._reach(*(found := self._following(self.states[chosen], weight)))
        return found


def _lightest_path(field: FiniteField, rows: list[Array], options: Options) -> int:
    """A lighter path than the two open weights together has a state that both ends have reached."""
    ends = [_End(field, rows, False), _End(field, rows, True)]
    best = min(int(np.count_nonzero(row)) for row in rows)

    def meet(other: _End, states: Array, weights: Array) -> int:
        places, is_known = other.find(states)
        rest = np.where(states[is_known] > 0, other.weights[places[is_known]], 0)
        return int((weights[is_known] + rest).min(initial=best))

    best = meet(ends[1], ends[0].states, ends[0].weights)
    lower, runner = 0, Runner()
    display = SearchProgress(runner, lambda _: f"{lower} <= free distance <= {best}")
    try:
        with display.running(options.progress, options.deadline(0)):
            while (lower := sum(end.least_open for end in ends)) < best:
                runner.listen()
                ends.sort(key=lambda end: len(end.states))
                best = meet(ends[1], *ends[0].advance())
    except TimeIsUpError:
        raise options.out_of_time(
            f"more was known than {lower} <= free distance <= {best}"
        ) from None
    return best


def _with_variable(context: Context, part: Any) -> Any:
    """Text such as "w^2" over GF(p^k) is a constant, and needs a D for w not to be its variable."""
    letters = letters_of(part)
    is_constant = context.ring.degree > 1 and letters and letters <= set(GENERATOR_NAMES)
    return f"({part})*D^0" if is_constant else part


def _fraction(context: Context, entry: Any, name: str) -> list[Poly]:
    """The numerator and the denominator."""
    parts: Any = entry._parts() if isinstance(entry, RationalFunction) else (entry, 1)
    if isinstance(entry, str) and (found := _FRACTION.fullmatch(entry)):
        parts = found.groups()
    pair = [read_polynomial(context, _with_variable(context, part), name) for part in parts]
    if not pair[1]:
        raise InputError(f"{name} divides by zero")
    return pair


def _polynomial_rows(G: Any, over: Any) -> tuple[FiniteField, list[list[Poly]]]:
    """Each row is multiplied by its denominators, which leaves the code as it is."""
    table = G.tolist() if hasattr(G, "tolist") else G
    if not is_list(table) or not len(table):
        raise InputTypeError(f"G is {shown(G)}; give rows of polynomials, as in [['1 + D', '1']]")
    table = table if all(map(is_list, table)) else [table]
    if len(set(map(len, table))) > 1:
        raise InputError("the rows of G must be lists of one length")
    ring = binary_by_default(None, None, G=G).ring if over is None else Context(over).ring
    ring = ring.polynomials if isinstance(ring, FunctionField) else ring
    field = finite_field_of(ring.field if isinstance(ring, PolyRing) else ring, "free_distance")
    rows = []
    for i, row in enumerate(table):
        names = [f"G[{i}][{j}]" for j in range(len(row))]
        parts = {
            name: x.numerator if isinstance(x, RationalFunction) else x
            for name, x in zip(names, row, strict=True)
        }
        context = Context(field, **parts)
        pairs = [_fraction(context, entry, name) for name, entry in zip(names, row, strict=True)]
        common = prod({denominator for _, denominator in pairs}, start=Poly([1], context.domain))
        rows.append([numerator * (common // denominator) for numerator, denominator in pairs])
    return field, rows


@takes(TimeOptions)
def free_distance(
    G: MatrixLike[Any], *, over: DomainLike | None = None, **options: Unpack[TimeOptions]
) -> int:
    """The least weight of a nonzero word of a convolutional code.

    It is the code's, whatever the encoder: G may be recursive or catastrophic, or have dependent
    rows.

    Args:
        G: Shape (k, n), or one row. An entry is a polynomial or a rational function in D, or text
            such as "1 + D^2", "(1 + D^2)/(1 + D + D^2)" and "0o171".
        over: A finite field. By default GF(2), unless G carries another.
        **options: Those of any long work.

    Returns:
        The free distance.

    Raises:
        InputError: If an entry cannot be read, or G is zero.
        LimitError: At the timeout; if a minimal encoder has over 2^62 states, or over 2^16 inputs;
            or once the search has met 2^24 states from one end.

    Examples:
        >>> roth.coding.free_distance([["0o171", "0o133"]])
        10
    """
    chosen, (field, rows) = Options.read(**options), _polynomial_rows(G, over)
    ring = polynomial_ring(field, "D")
    A = Context(ring).matrix(rows, "G")
    if A.is_zero():
        raise InputError("G is zero, so the code has no word, and no free distance")
    minimal: Any = ring.left_kernel(ring.left_kernel(A.T).T)
    (k, n), degrees = minimal.shape, minimal.degrees.max(axis=1).tolist()
    if k == n:
        return 1
    if field.order**k > MOST_BRANCHES or field.order ** sum(degrees) > 2**62:
        raise LimitError(
            f"a minimal encoder has {shown(field.order)}^{k} inputs and {shown(field.order)}^"
            f"{sum(degrees)} states, past the limits of 2^16 and 2^62"
        )
    layers = np.array([minimal.coefficients_at(t).entries() for t in range(max(degrees) + 1)])
    return _lightest_path(field, [layers[: top + 1, r] for r, top in enumerate(degrees)], chosen)
