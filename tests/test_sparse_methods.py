"""The methods for graphs, few checks and sparse checks, each alone against exhaustive search.

No search for light words runs here, since the word that it finds would hide a wrong lower bound.
"""

import numpy as np
import pytest
from code_families import remainders
from codes import all_words, counted_words, random_word, sparse_matrix, weights
from test_distance_methods import bounds_below, code_of, settle

import roth
from roth._rings.sparse import Sparse
from roth.coding._distance.listing import Listing
from roth.coding._distance.lower.all_words import AllWords
from roth.coding._distance.lower.clusters import Clusters
from roth.coding._distance.lower.cycles import Cycles
from roth.coding._distance.lower.information_sets import InformationSets
from roth.coding._distance.lower.syndromes import Syndromes, sliding_order
from roth.coding._distance.plans import Plan
from roth.coding._distance.problem import Problem
from roth.coding._running.runner import Runner

pytestmark = pytest.mark.usefixtures("no_short_cut")


def with_logicals(H, L, q):
    ring = roth.GF(q)._ring
    return Problem(ring.matrix(H), True, None if L is None else ring.matrix(L))


def graph(rng, q, m, n):
    """With loops, edges to the boundary and repeated edges; and its rows and columns scaled."""
    minus_one, H = int(roth.negative([1], over=q)[0]), np.zeros((m + 1, n), int)
    for j, (u, v) in enumerate(rng.integers(0, m + 1, (n, 2))):
        H[[u, v], j] = (1, minus_one) if u != v else 0
    left, right = (np.diag(rng.integers(1, q, size)) for size in (m, n))
    return roth.matmul(roth.matmul(left, H[:m], over=q), right, over=q)


def light_checks(rng, q, m, n):
    return sparse_matrix(rng, q, m, n, rng.integers(2, 4))


def some_heavy_checks(rng, q, m, n):
    return np.vstack([sparse_matrix(rng, q, m - 2, n, 2), rng.integers(0, q, (2, n))])


def dense_checks(rng, q, m, n):
    return rng.integers(0, q, (m, n))


def _cycles(bounds, H):
    return Cycles(bounds, H)


def _clusters(bounds, H):
    return Clusters(bounds, np.arange(H.shape[1]), H)


def _light_clusters(bounds, H):
    return Clusters(bounds, np.arange(H.shape[1]), H, np.arange(H.shape[0] - 2))


def _syndromes(bounds, H):
    return Syndromes(bounds, np.arange(H.shape[1]))


def _sets(bounds, H):
    return InformationSets(bounds, np.arange(H.shape[1]), np.random.default_rng(0))


def _spans(bounds, H):
    method = _sets(bounds, H)
    method._plans = lambda j, level: [(method._forms[j].whole, level, Plan(1, ()))]
    return method


METHODS = [
    (_cycles, graph),
    (_clusters, light_checks),
    (_light_clusters, some_heavy_checks),
    (_syndromes, dense_checks),
    (_sets, dense_checks),
    (_spans, dense_checks),
]
SIZES = [(2, 14, 22), (3, 9, 14), (4, 7, 11), (7, 6, 9)]


def problems(make, q, m, n, count):
    rng = np.random.default_rng(q)
    for trial in range(count):
        H, L = make(rng, q, m, n), rng.integers(0, q, (trial % 3, n)) if trial % 3 else None
        if len(words := counted_words(H, L, q)):
            yield with_logicals(H, L, q), words


@pytest.mark.parametrize(("q", "m", "n"), SIZES)
@pytest.mark.parametrize(("method", "make"), METHODS)
def test_each_method_alone_finds_the_distance(method, make, q, m, n):
    for code, words in problems(make, q, m, n, 18):
        d = int(weights(words).min())
        for upper in (d, d + 1, n + 1):
            one = method(bounds := bounds_below(code, upper), code.sparse_checks)
            while not bounds.is_settled:
                one.step(bounds.heaviest)
            assert bounds.upper == d and (bounds.word is None) == (upper == d)
            assert upper == d or (words == bounds.word.entries()).all(axis=1).any()


@pytest.mark.parametrize(("q", "m", "n"), SIZES)
@pytest.mark.parametrize(("method", "make"), METHODS)
def test_each_method_alone_lists_every_word(method, make, q, m, n):
    for code, words in problems(make, q, m, n, 9):
        d = int(weights(words).min())
        up_to = d if method is _cycles else min(d + 2, n)
        one = method(listing := Listing(code, d, up_to, Runner()), code.sparse_checks)
        while not listing.is_settled:
            one.step(listing.heaviest)
        leads = words[np.arange(len(words)), (words != 0).argmax(axis=1)]
        expected = words[(weights(words) <= up_to) & (leads == 1)]
        assert sorted(listing.words.matrix().dense().entries().tolist()) == sorted(
            expected.tolist()
        )


@pytest.mark.parametrize(("q", "k"), [(2, 1), (2, 9), (3, 6), (4, 5), (9, 3)])
def test_counting_finds_a_lightest_word(q, k):
    rng = np.random.default_rng(q)
    for n in 70, 71, 200:
        words = all_words(G := rng.integers(0, q, (k, n)), q)[1:]
        d = int(weights(words).min())
        for upper in d, n + 1:
            AllWords(bounds := bounds_below(code_of(G, q, False), upper)).step(bounds.heaviest)
            assert bounds.is_settled and bounds.upper == d
        assert (words == bounds.word.entries()).all(axis=1).any()


def test_a_long_code_of_low_rate_is_counted():
    code = roth.coding.LinearCode(np.random.default_rng(0).integers(0, 2, (18, 4000)), over=2)
    found = code.distance()
    assert found.distance == np.flatnonzero(code.weight_distribution())[1]
    assert found.proof["rule"] == "words" and found.verify()


def test_a_large_field_is_left_to_the_information_sets():
    """The points of the line are distinct but for three, so a word has at most three zeros."""
    G = [[1] * 1000, [0, 0, *range(998)]]
    found = roth.coding.minimum_distance(G, over=65521)
    assert found.distance == 997 and found.proof["rule"] == "sets"


def test_a_graph_whose_checks_cannot_be_scaled_is_left_to_other_methods():
    H = np.array([[1, 1, 0, 1], [1, 0, 1, 2], [0, 1, 1, 0]])  # its triangle is no word modulo 3
    code = code_of(H, 3, True)
    method = Cycles(bounds := bounds_below(code, 5), code.sparse_checks)
    method.step(4)
    assert bounds.lower == bounds.congruence.modulus and method.costs(4)[0] == np.inf
    d = weights(counted_words(H, None, 3)).min()
    assert roth.coding.minimum_distance(check_matrix=H, over=3).distance == d


@pytest.mark.parametrize("layout", ["rising", "falling", "check bits last"])
def test_a_crc_slides(layout):
    rng = np.random.default_rng(0)
    for f in rng.integers(2**10, 2**11, 12) * 2 + 1:
        H, n = remainders(int(f), 24), 24
        H = {"rising": H, "falling": H[:, ::-1]}.get(layout, np.roll(H, -11, axis=1))
        words, code = counted_words(H, None, 2), code_of(H, 2, True)
        d = int(weights(words).min())
        settle(method := Syndromes(bounds_below(code, d + 1), np.arange(n)))
        assert method.bounds.upper == d and (method._slides or layout == "check bits last")
        method = Syndromes(listing := Listing(code, d, d + 1, Runner()), np.arange(n))
        while not listing.is_settled:
            method.step(d + 1)
        assert sum(listing.words.counts().values()) == (weights(words) <= d + 1).sum()


def test_one_changed_column_stops_the_sliding():
    H = remainders(0x11021, 60)
    assert sliding_order(code_of(H, 2, True).dual_generator) is not None
    H[:, 58] = H[:, 50] ^ H[:, 55]
    code = code_of(H, 2, True)
    assert sliding_order(code.dual_generator) is None
    settle(method := Syndromes(bounds_below(code, 5), np.arange(60)))
    assert np.flatnonzero(method.bounds.word.entries()).tolist() == [50, 55, 58]


@pytest.mark.parametrize(("q", "checks"), [(2, 63), (2, 64), (2, 65), (2, 130), (3, 45), (16, 20)])
def test_more_checks_than_a_key_holds(q, checks):
    rng, n = np.random.default_rng(checks), checks + 20
    word = random_word(rng, q, n, 4)
    others = roth.coding.dual(word[None], over=q)
    H = roth.matmul(rng.integers(0, q, (checks, n - 1)), others, over=q)
    settle(method := Syndromes(bounds_below(code_of(H, q, True), 5), np.arange(n)))
    assert np.array_equal(method.bounds.word.entries()[0] != 0, word != 0)


def test_a_long_cycle_is_found_in_one_step():
    n, ring = 100_000, roth.GF(2)._ring
    ends = np.stack([np.arange(n), (np.arange(n) + 1) % n], axis=1)
    ones = ring.matrix(np.ones((1, 2 * n), np.uint8))
    H = Sparse((n, n), np.repeat(np.arange(n), 2), np.sort(ends).ravel(), ones)
    method = Cycles(bounds_below(Problem(H, True), n + 1), H)
    assert settle(method) == 1 and method.bounds.upper == n
