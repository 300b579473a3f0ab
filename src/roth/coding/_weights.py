"""Weight distributions, and the dual code."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import comb, inf

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, MatrixLike
from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._kernels.codes.weights import FlatCount, WordCount
from .._progress import StatusLine, duration
from .._rings.base import Matrix
from .._rings.finite import FiniteField, finite_field_of
from ._bounds import Bounds, Method, Pace
from ._code import Code, dual_of, read_code
from ._plans import CALL_COST, ENDLESS, elimination_cost, planes_of

MOST_COST = 2**46  # some ten hours of one core
MOST_PLANE_ORDER = 2**16
MOST_DUAL_BITS = 2**33  # of the n + 1 counts that MacWilliams's identity gives

Listener = Callable[[float], None]


def _costs(field: FiniteField, n: int, k: int) -> tuple[float, float]:
    """Of going through the words, up to a factor, and through the sets of positions."""
    q = field.order
    words = (q ** min(k, 80) - 1) // (q - 1) if q <= MOST_PLANE_ORDER else ENDLESS
    sets = sum(comb(n, j) for j in range(min(k, 80)))
    each = (0.7 + 0.3 * planes_of(field)) * -(-n // 64)
    return (
        CALL_COST * k + words * each if words < ENDLESS else inf,
        CALL_COST + sets * 2 * elimination_cost(field, n) if sets < ENDLESS else inf,
    )


def _by_words(field: FiniteField, G: Matrix, cost: float, listener: Listener) -> list[int]:
    """A nonzero word is a multiple of one whose last nonzero coefficient is 1."""
    (k, n), q = G.shape, field.order
    counts = [1] + [0] * n
    for last in range(k):
        share = (q - 1) * q**last / q**k
        coset = field.call_kernel(WordCount, G[: last + 1, :], effort=cost * share)
        found = coset.count(lambda part, share=share: listener(share * (1 / (q - 1) + part)))
        counts = [old + (q - 1) * new for old, new in zip(counts, found, strict=True)]
    return counts


def _by_positions(field: FiniteField, G: Matrix, cost: float, listener: Listener) -> list[int]:
    """Greene's identity. A set of positions of rank r has q^(k - r) - 1 nonzero words that vanish
    on it, and a word of weight w vanishes on the subsets of n - w positions. With y - 1 marking
    each position of a set, the sum of A_w y^(n - w) over w > 0 is that of
    (q^(k - r) - 1) (y - 1)^r y^f over the walks that take r positions and have f free ones."""
    (k, n), q = G.shape, field.order
    counts = [1] + [0] * n
    for r, walks in enumerate(field.call_kernel(FlatCount, G, effort=cost).count(listener)):
        for f, count in enumerate(walks):
            for i in range(r + 1 if count else 0):
                counts[n - f - i] += count * (q ** (k - r) - 1) * comb(r, i) * (-1) ** (r - i)
    return counts


def _weights_of(field: FiniteField, G: Matrix, listener: Listener) -> list[int]:
    k, n = G.shape
    words, sets = _costs(field, n, k)
    method = _by_words if words <= sets or not k else _by_positions
    return method(field, G, min(words, sets), listener)


def _dual_weights(counts: Sequence[int], q: int) -> Iterator[int]:
    """MacWilliams's identity, by the recurrence of the Krawtchouk polynomials."""
    n, size = len(counts) - 1, sum(counts)
    terms = {i: (0, count) for i, count in enumerate(counts) if count}  # A_i K_(j-1)(i), A_i K_j(i)
    for j in range(n + 1):
        yield sum(now for _, now in terms.values()) // size
        middle, back = (q - 1) * (n - j) + j, (q - 1) * (n - j + 1)
        terms = {
            i: (now, ((middle - q * i) * now - back * before) // (j + 1))
            for i, (before, now) in terms.items()
        }


class DualWeights(Method):
    """For a code of high rate, the weights of its dual give the distance in one step."""

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        code = bounds.code
        self._cost = min(_costs(code.field, code.n, code.n - code.k)) + 3000 * code.n

    def costs(self, weight: int) -> tuple[float, float]:
        return self._cost, self._cost

    def step(self, weight: int) -> None:
        code, self._cost = self.bounds.code, inf
        counts = _weights_of(code.field, code.dual_generator, self.bounds.listener)
        weights = enumerate(_dual_weights(counts, code.field.order))
        self.bounds.prove(next(w for w, count in weights if w and count))


def _show(line: StatusLine, pace: Pace, share: float) -> None:
    if share:
        line.show(f"counting weights: {share:.0%}, {duration(pace.seconds * (1 / share - 1))} left")


def weight_distribution(
    G: MatrixLike | None = None,
    *,
    check_matrix: MatrixLike | None = None,
    progress: bool = False,
    over: DomainLike | None = None,
) -> tuple[int, ...]:
    """How many codewords there are of each weight, over a finite field.

    It counts the smaller of the code and its dual.

    Args:
        G: Shape (k, n). Its rows span the code, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        progress: Whether to show the time left, on standard error.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.

    Returns:
        n + 1 integers, from weight 0 up.

    Raises:
        InputError: If not exactly one matrix is given, or the domain is no finite field.
        LimitError: At once, if the count would take more than about 2^46 steps.

    Examples:
        >>> H = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
        >>> roth.coding.weight_distribution(check_matrix=H, over=2)
        (1, 0, 0, 7, 7, 0, 0, 1)
    """
    _, A, is_check = read_code("weight_distribution", G, check_matrix, over)
    code = Code(A, is_check)
    field, n, k = code.field, code.n, code.k
    if min(_costs(field, n, min(k, n - k))) > MOST_COST:
        raise LimitError(
            f"the smaller of this [{n}, {k}] code and its dual has {field.order}^{min(k, n - k)} "
            "words, which is past the limit of about 2^46 steps; minimum_distance needs far fewer"
        )
    if n * k * field.order.bit_length() > MOST_DUAL_BITS:
        raise LimitError(f"the counts of this [{n}, {k}] code are past the limit of 2^33 bits")
    with StatusLine(progress) as line:
        basis = code.generator if k <= n - k else code.dual_generator
        counts = _weights_of(field, basis, partial(_show, line, Pace()))
    return tuple(counts if k <= n - k else _dual_weights(counts, field.order))


def dual(G: MatrixLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None) -> Array:
    """A generator matrix of the dual code, which is a check matrix of the code.

    Args:
        G: Shape (m, n). Its rows span a code of some dimension k.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        H, of shape (n - k, n), with independent rows and G H^T = 0.

    Raises:
        InputError: If G does not fit the domain, or that is no finite field.

    Examples:
        >>> roth.coding.dual([[1, 1, 1]], over=3).tolist()
        [[2, 1, 0], [2, 0, 1]]
    """
    context = Context(over, dtype, G=G)
    finite_field_of(context.ring, "dual")
    return context.out(dual_of(context.matrix(G, "G")))
