"""All the weights of a code, by counting it or its dual."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import comb, inf

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._kernels.codes.parallel_search import ParallelSearch
from ..._kernels.codes.weights import FlatCount, WordCount
from ..._rings.base import Dense
from ..._rings.finite import FiniteField
from .._running.jobs import Job, Step
from .._running.runner import Runner
from .costs import CALL_COST, ENDLESS, elimination_cost, planes_of
from .problem import Problem

MOST_COST = 2**46  # some ten hours of one core
MOST_LASTING_COST = 2**60  # with a checkpoint or a cluster
MOST_PLANE_ORDER = 2**16
MOST_DUAL_BITS = 2**33  # of the n + 1 counts that MacWilliams's identity gives


def counting_costs(field: FiniteField, n: int, k: int) -> tuple[float, float]:
    """The costs of going through the words, up to a factor, and through the sets of positions."""
    q = field.order
    words = (q ** min(k, 80) - 1) // (q - 1) if q <= MOST_PLANE_ORDER else ENDLESS
    sets = ENDLESS if k > 80 else sum(comb(n, j) for j in range(min(k, 80)))
    each = (0.7 + 0.3 * planes_of(field)) * -(-n // 64)
    return (
        CALL_COST * k + words * each if words < ENDLESS else inf,
        CALL_COST + sets * 2 * elimination_cost(field, n) if sets < ENDLESS else inf,
    )


def counted(
    kernel: type[ParallelSearch], field: FiniteField, G: Dense, cost: float, runner: Runner
) -> Array:
    job, found = Job(kernel, field, (G, cost), cost), list[Array]()
    runner.run(Step(job, range(runner.task_count(job)), 0, None, cost), found.append)
    return found[0]


def _by_words(field: FiniteField, G: Dense, cost: float, runner: Runner) -> list[int]:
    """Counts the words whose last nonzero coefficient is 1, and then their multiples."""
    (k, n), q = G.shape, field.order
    counts = [1] + [0] * n
    for last in range(k):
        share = (q - 1) * q**last / q**k
        found = counted(WordCount, field, G[: last + 1, :], cost * share, runner).tolist()
        counts = [old + (q - 1) * new for old, new in zip(counts, found, strict=True)]
    return counts


def _by_positions(field: FiniteField, G: Dense, cost: float, runner: Runner) -> list[int]:
    """Greene's identity. A set of positions of rank r has q^(k - r) - 1 nonzero words that vanish
    on it, and a word of weight w vanishes on the subsets of n - w positions. With y - 1 marking
    each position of a set, the sum of A_w y^(n - w) over w > 0 is that of
    (q^(k - r) - 1) (y - 1)^r y^f over the walks that take r positions and have f free ones."""
    (k, n), q = G.shape, field.order
    counts = [1] + [0] * n
    table = counted(FlatCount, field, G, cost, runner).reshape(k, n + 1)
    for r, walks in enumerate(table.tolist()):
        for f, count in enumerate(walks):
            for i in range(r + 1 if count else 0):
                counts[n - f - i] += count * (q ** (k - r) - 1) * comb(r, i) * (-1) ** (r - i)
    return counts


def count_weights(field: FiniteField, G: Dense, runner: Runner) -> list[int]:
    k, n = G.shape
    words, sets = counting_costs(field, n, k)
    method = _by_words if words <= sets or not k else _by_positions
    return method(field, G, min(words, sets), runner)


def dual_weights(counts: Sequence[int], q: int) -> Iterator[int]:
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


def _mds_weights(n: int, k: int, q: int, runner: Runner) -> Iterator[int]:
    """With d = n - k + 1, the words of weight w >= d are C(n, w) (q - 1) S_w, where S_w is the
    sum over j <= w - d of (-1)^j C(w - 1, j) q^(w - d - j). Pascal's rule gives the recurrence."""
    d, total = n - k + 1, 0
    yield from [1] + [0] * (d - 1)
    for w in range(d, n + 1):
        total = (q - 1) * total + (-1) ** (w - d) * comb(w - 2, w - d) if w > d else 1
        runner.listen()
        yield comb(n, w) * (q - 1) * total


def counting_cost(code: Problem) -> float:
    return min(counting_costs(code.field, code.n, min(code.k, code.n - code.k)))


def all_weights(code: Problem, up_to: int, most_cost: int, runner: Runner) -> tuple[int, ...]:
    """The counts up to that weight, from those of the smaller of the code and its dual."""
    field, n, k = code.field, code.n, code.k
    if counting_cost(code) > most_cost and not code.is_known_mds:
        more = ", and checkpoint= or client= raises the limit" * (most_cost < MOST_LASTING_COST)
        raise LimitError(
            f"the smaller of this [{n}, {k}] code and its dual has {field.order}^{min(k, n - k)} "
            f"words, which is past the limit of about 2^{most_cost.bit_length() - 1} steps; up_to= "
            f"counts the light ones{more}"
        )
    if up_to * min(k, up_to * n.bit_length()) * field.order.bit_length() > MOST_DUAL_BITS:
        raise LimitError(f"the counts of this [{n}, {k}] code are past the limit of 2^33 bits")
    if code.is_known_mds:
        return tuple(islice(_mds_weights(n, k, field.order, runner), up_to + 1))
    counts = count_weights(field, code.generator if k <= n - k else code.dual_generator, runner)
    return tuple(islice(counts if k <= n - k else dual_weights(counts, field.order), up_to + 1))
