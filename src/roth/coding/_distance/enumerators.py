"""The light words of a code, and how many words it has of each weight: by a list or by a count."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import comb, log2

from ..._errors import LimitError
from .._running.checkpoint import identity_of
from .._running.options import Options, Resources
from .._running.runner import Runner, TimeIsUpError
from .._running.search_progress import SearchProgress
from .automorphisms import Automorphisms
from .listing import Words
from .problem import Problem
from .search import list_words
from .weights import MOST_COST, MOST_LASTING_COST, all_weights, counting_cost

QUICK_COUNT_COST = 1e9  # below this, all the weights are counted even if few are wanted
LISTED_WORD_BITS = 13  # a listed word costs about 2^this cycles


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


def words_of(group: Automorphisms, up_to: int | None, options: Options) -> Words:
    with _runner(group.code, options.resources) as runner:
        return list_words(group, up_to, runner, options)


def _listing_is_cheaper(code: Problem, up_to: int, most_cost: int) -> bool:
    """Judges by the number of words that a random code would have."""
    q, cost, w = code.field.order, counting_cost(code), min(up_to, code.n // 2)
    if cost < QUICK_COUNT_COST or code.is_known_mds:
        return False
    words = log2(comb(code.n, min(w, 1000))) + w * log2(q - 1) - (code.n - code.k) * log2(q)
    return cost > most_cost or words + LISTED_WORD_BITS < log2(cost)


def listed_counts(code: Problem, words: Words, up_to: int) -> tuple[int, ...]:
    found, units = words.counts(), code.field.order - 1
    return int(code.logicals is None), *(units * found.get(w, 0) for w in range(1, up_to + 1))


def weights_of(
    code: Problem, up_to: int | None, options: Options, group: Automorphisms | None = None
) -> tuple[int, ...]:
    """The counts from weight 0 on. A list uses the symmetries in `group`."""
    resources = options.resources
    last, is_classical = code.n if up_to is None else up_to, code.logicals is None
    cost, most = counting_cost(code), MOST_LASTING_COST if resources.are_lasting else MOST_COST
    with _runner(code, resources) as runner:
        if not is_classical or (up_to is not None and _listing_is_cheaper(code, up_to, most)):
            try:
                return listed_counts(
                    code, list_words(group or Automorphisms(code), last, runner, options), last
                )
            except LimitError:
                if not is_classical or cost > most:
                    raise
        runner.finished = runner.in_hand = 0

        def text(display: SearchProgress) -> str:
            return "counting weights" + display.outlook(runner.finished, cost - runner.finished)

        try:
            with SearchProgress(runner, text).running(options.progress, options.deadline(0)):
                counts = all_weights(code, min(last, code.n), most, runner)
        except TimeIsUpError:
            raise options.out_of_time("the weights were counted") from None
    return counts + (0,) * (last - code.n)
