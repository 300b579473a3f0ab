"""The public functions on the words of a code: their weights, the light ones, and the dual."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import comb, log2
from typing import Any, Literal, overload

from ..._api.context import Context
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._arithmetic.scalars import whole_number
from ..._errors import LimitError
from ..._linalg.sparse.row_spaces import dual_of
from ..._rings.finite import finite_field_of
from .._distance.automorphisms import Automorphisms
from .._distance.listing import Words
from .._distance.problem import Problem, read_code
from .._distance.search import list_words
from .._distance.weights import MOST_COST, MOST_LASTING_COST, all_weights, counting_cost
from .._running.checkpoint import identity_of
from .._running.options import Client, Folder, Resources
from .._running.runner import Runner
from .._running.search_progress import SearchProgress
from .._symmetry.orbits import read_permutations

QUICK_COUNT_COST = 1e9  # below this, all the weights are counted even if few are wanted
LISTED_WORD_BITS = 13  # a listed word costs about 2^this cycles


def read_up_to(up_to: Any) -> int | None:
    return None if up_to is None else whole_number(up_to, "up_to", 0)


@contextmanager
def _runner(code: Problem, resources: Resources) -> Iterator[Runner]:
    """Lists and counts of one code may share a checkpoint."""
    second = code.stabilizers or code.logicals
    subject = "check matrix" if code.is_check else "generator matrix"
    subject += " and stabilizers" if code.stabilizers else " and logicals" * bool(second)
    problem = partial(
        identity_of, "words", subject, [code.given, second] if second else [code.given]
    )
    with resources.used_by(runner := Runner(), problem):
        yield runner


def words_of(
    group: Automorphisms, up_to: int | None, resources: Resources, progress: bool
) -> Words:
    with _runner(group.code, resources) as runner:
        return list_words(group, up_to, runner, progress)


def _listing_is_cheaper(code: Problem, up_to: int, most_cost: int) -> bool:
    """By the number of words that a random code would have."""
    q, cost, w = code.field.order, counting_cost(code), min(up_to, code.n // 2)
    if cost < QUICK_COUNT_COST:
        return False
    words = log2(comb(code.n, min(w, 1000))) + w * log2(q - 1) - (code.n - code.k) * log2(q)
    return cost > most_cost or words + LISTED_WORD_BITS < log2(cost)


def listed_counts(code: Problem, words: Words, up_to: int) -> tuple[int, ...]:
    found, units = words.counts(), code.field.order - 1
    return int(code.logicals is None), *(units * found.get(w, 0) for w in range(1, up_to + 1))


def weights_of(
    code: Problem, up_to: int | None, resources: Resources, progress: bool
) -> tuple[int, ...]:
    last, is_classical = code.n if up_to is None else up_to, code.logicals is None
    cost, most = counting_cost(code), MOST_LASTING_COST if resources.are_lasting else MOST_COST
    with _runner(code, resources) as runner:
        if not is_classical or (up_to is not None and _listing_is_cheaper(code, up_to, most)):
            try:
                return listed_counts(
                    code, list_words(Automorphisms(code), last, runner, progress), last
                )
            except LimitError:
                if not is_classical or cost > most:
                    raise
        runner.finished = runner.in_hand = 0

        def text(display: SearchProgress) -> str:
            return "counting weights" + display.outlook(runner.finished, cost - runner.finished)

        with SearchProgress(runner, text).running(progress):
            counts = all_weights(code, min(last, code.n), most, runner)
    return counts + (0,) * (last - code.n)


def weight_distribution(
    G: MatrixLike | None = None,
    *,
    check_matrix: MatrixLike | None = None,
    logicals: MatrixLike | VectorLike | None = None,
    up_to: int | None = None,
    progress: bool = False,
    checkpoint: Folder | None = None,
    checkpoint_every: float = 60,
    client: Client | None = None,
    over: DomainLike | None = None,
) -> tuple[int, ...]:
    """How many codewords there are of each weight, over a finite field.

    It counts the smaller of the code and its dual, or with `up_to` it may list the light words.

    Args:
        G: Shape (k, n). Its rows span the code, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        logicals: Shape (l, n). Only the words with L c != 0 are counted. They are listed for that.
        up_to: The greatest weight that is wanted. The code may then be far too large to count.
        progress: Whether to show the time left, on standard error.
        checkpoint: A folder. The search keeps its state there, and goes on from it.
        checkpoint_every: The seconds between two saves.
        client: A Dask client, whose workers do the search.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.

    Returns:
        n + 1 integers, or `up_to` + 1, from weight 0 up.

    Raises:
        InputError: If not exactly one matrix is given, or the domain is no finite field.
        LimitError: At once, if counting all the words would take more than about 2^46 steps, or
            2^60 with a checkpoint or a client; or once those that are listed have over 2^26
            nonzero symbols.

    Examples:
        >>> H = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
        >>> roth.coding.weight_distribution(check_matrix=H, over=2)
        (1, 0, 0, 7, 7, 0, 0, 1)
        >>> roth.coding.weight_distribution(check_matrix=H, up_to=3, over=2)
        (1, 0, 0, 7)
    """
    _, code = read_code("weight_distribution", G, check_matrix, logicals, over)
    last = None if up_to is None else whole_number(up_to, "up_to", 0, max(code.n, 2**20))
    return weights_of(code, last, Resources.read(checkpoint, checkpoint_every, client), progress)


@overload
def low_weight_words(
    G: MatrixLike[Out] | None = ...,
    *,
    check_matrix: MatrixLike[Out] | None = ...,
    logicals: MatrixLike[Out] | VectorLike[Out] | None = ...,
    up_to: int | None = ...,
    automorphisms: MatrixLike | VectorLike | None = ...,
    sparse: Literal[False] = ...,
    progress: bool = ...,
    checkpoint: Folder | None = ...,
    checkpoint_every: float = ...,
    client: Client | None = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Out: ...
@overload
def low_weight_words(
    G: MatrixLike | None = ...,
    *,
    check_matrix: MatrixLike | None = ...,
    logicals: MatrixLike | VectorLike | None = ...,
    up_to: int | None = ...,
    automorphisms: MatrixLike | VectorLike | None = ...,
    sparse: bool,
    progress: bool = ...,
    checkpoint: Folder | None = ...,
    checkpoint_every: float = ...,
    client: Client | None = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
) -> Any: ...
def low_weight_words(
    G: MatrixLike[Any] | None = None,
    *,
    check_matrix: MatrixLike[Any] | None = None,
    logicals: MatrixLike[Any] | VectorLike[Any] | None = None,
    up_to: int | None = None,
    automorphisms: MatrixLike[Any] | VectorLike[Any] | None = None,
    sparse: bool = False,
    progress: bool = False,
    checkpoint: Folder | None = None,
    checkpoint_every: float = 60,
    client: Client | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """Every nonzero word of a linear code up to a weight, by default its minimum distance.

    Args:
        G: Shape (k, n). Its rows span the code, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        logicals: Shape (l, n). Only the words with L c != 0 count.
        up_to: The greatest weight.
        automorphisms: Permutations that keep the code, of shape (count, n) or (n,).
        sparse: Whether to give a `scipy.sparse.csr_array`.
        progress: Whether to show the time left, on standard error.
        checkpoint: A folder. The search keeps its state there, and goes on from it.
        checkpoint_every: The seconds between two saves.
        client: A Dask client, whose workers do the search.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (count, n), with a row for each set of multiples: the one whose first nonzero symbol
        is 1. They are in order of weight, then of their positions, and then of their symbols.

    Raises:
        InputError: If not exactly one matrix is given, or the domain is no finite field.
        HypothesisError: If one of `automorphisms` does not keep the code.
        LimitError: Once the words have over 2^26 nonzero symbols.

    Examples:
        >>> roth.coding.low_weight_words([[1, 1, 1, 0], [0, 0, 1, 1]], up_to=3, over=2).tolist()
        [[0, 0, 1, 1], [1, 1, 1, 0], [1, 1, 0, 1]]
    """
    context, code = read_code("low_weight_words", G, check_matrix, logicals, over, dtype)
    group = Automorphisms(code, read_permutations(automorphisms, code.n))
    resources = Resources.read(checkpoint, checkpoint_every, client)
    return context.any_out(words_of(group, read_up_to(up_to), resources, progress).matrix(), sparse)


def dual(
    G: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out:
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
