"""Each shortcut of the distance search, with a word planted where it could be missed.

A search that is told of a word just heavier than the lightest has no slack: it must find that one,
and random trials do not help it here.
"""

import itertools
from functools import partial

import numpy as np
import pytest
from codes import all_words, combine, least_weight, random_word, sparse_matrix, tables, weights
from test_kernels import arithmetic, pack, unpack

import roth
from roth._kernels.codes.sums import SumSearch
from roth._kernels.codes.weights import WordCount
from roth._kernels.runtime.field import available_isas
from roth.coding._distance import weights as _weights
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.bounds import Bounds
from roth.coding._distance.congruence import congruence_of
from roth.coding._distance.costs import planes_of
from roth.coding._distance.levels import Levels, shape_of
from roth.coding._distance.lower import information_sets as _information_sets
from roth.coding._distance.lower.clusters import Clusters
from roth.coding._distance.lower.dual_weights import DualWeights
from roth.coding._distance.lower.information_sets import InformationSets
from roth.coding._distance.plans import Plan, key_changes
from roth.coding._distance.problem import Problem
from roth.coding._distance.systematic import SystematicForm
from roth.coding._running.runner import Runner
from roth.coding._symmetry.orbits import block_shift, orbits_with

pytestmark = pytest.mark.usefixtures("no_short_cut")


def code_of(A, q, is_check=False):
    return Problem(roth.GF(q)._ring.matrix(np.asarray(A)), is_check)


def bounds_below(code, upper):
    bounds = Bounds(code, 0, Runner())
    bounds.upper = upper
    return bounds


def settle(method):
    """The steps that it took to find a word, or to prove that there is none."""
    steps = 0
    while not method.bounds.is_settled and method.bounds.word is None:
        method.step(method.bounds.heaviest)
        steps += 1
    return steps


def planted(rng, q, k, r, rows, errors):
    """[I, P], with a word on these rows whose check symbols are nonzero at `errors` alone."""
    P, coefficients, checks = rng.integers(0, q, (k, r)), np.zeros(k, int), np.zeros(r, int)
    coefficients[rows[:-1]] = rng.integers(1, q, len(rows) - 1)
    checks[errors] = rng.integers(1, q, len(errors))
    plus, times = tables(q)
    minus_one = list(plus[1]).index(0)
    P[rows[-1]] = plus[checks, times[minus_one, combine(coefficients, P, q)]]
    return np.hstack([np.eye(k, dtype=int), P])


def hardest_errors(rng, blocks, spared, r, t):
    """One too many in every block but one."""
    errors = []
    for j, (first, length, allowed) in enumerate(blocks):
        errors += list(first + rng.choice(length, min(length, allowed + (j != spared)), False))
    return errors + [x for x in rng.permutation(r) if x not in errors][: t - len(errors)]


@pytest.mark.parametrize(
    ("q", "k", "r", "w", "t"),
    [
        (2, 20, 60, 6, 5), (2, 21, 100, 5, 8), (2, 18, 300, 4, 70), (3, 12, 40, 5, 4),
        (3, 9, 70, 4, 7), (4, 10, 30, 4, 5), (5, 8, 30, 4, 3), (7, 7, 66, 3, 4), (9, 6, 20, 3, 3),
        (243, 5, 12, 2, 2), (256, 5, 12, 2, 3), (251, 5, 12, 2, 0),
    ],
)  # fmt: skip
def test_every_plan_finds_a_word_at_its_edge(q, k, r, w, t):
    rng = np.random.default_rng(q)
    shape = shape_of(code_of(np.eye(k, k + r, dtype=int), q))
    for splits in shape.splits(w):
        a, cut = splits[0][1], splits[0][3]
        for blocks in shape.cuts(t, splits[0]):
            passes = tuple(shape.priced(t, split, blocks, 1)._replace(tables=2) for split in splits)
            starts = {0, k - w, min(cut - a, k - w), min(cut - a + 1, k - w)}
            places = [list(range(x, x + w)) for x in starts] + [sorted(rng.choice(k, w, False))]
            for rows, spared in zip(
                places, itertools.cycle([len(blocks) - 1, 0, len(blocks) // 2])
            ):
                errors = hardest_errors(rng, blocks, spared, r, t)
                code = code_of(planted(rng, q, k, r, rows, errors), q)
                for plan in [Plan(1, passes)] + [Plan(1, ())] * bool(k < 10 and rows[0] == 0):
                    bounds = bounds_below(code, w + t + 1)
                    form = SystematicForm(code, np.arange(k + r))
                    list(Levels(bounds).search_level(form.whole, w, plan))
                    assert bounds.upper == w + t, (splits, blocks, rows, plan)
                    assert bounds.word in code.space


@pytest.mark.parametrize("q", [2, 3, 4, 5, 16])
def test_every_instruction_set_gives_the_same(q):
    rng, planes = np.random.default_rng(q), planes_of(roth.GF(q)._ring)
    k = {2: 20, 3: 13, 4: 10, 5: 9, 16: 5}[q]
    for r in (1, 63, 64, 65, 128, 255, 256):
        P, found = rng.integers(0, q, (k, r)), []
        for isa in available_isas():
            rows = pack(arithmetic(q, isa), P)
            search = SumSearch(
                rows, r, (2, 2, k - 2), [(r - 1, 1, key_changes(planes, 1, 1))], 2, 0
            )
            search.search(0, search.task_count, r + 5, 0, None)
            (count := WordCount(rows, 0)).search(0, count.task_count, 0, None, None)
            found.append((unpack(*search.found()).tolist(), count.found()[0].tolist()))
        assert found[1:] == found[:-1] and sum(found[0][1]) == q ** (k - 1)


@pytest.mark.parametrize(("q", "n", "k", "d"), [(2, 60, 30, 5), (2, 70, 40, 4), (2, 90, 20, 13),
    (3, 40, 20, 5), (4, 30, 12, 7), (65521, 14, 7, 6), (2**89 - 1, 12, 7, 4)])  # fmt: skip
def test_information_sets_stop_no_level_early(q, n, k, d, monkeypatch):
    monkeypatch.setattr(_information_sets, "WINDOW_COST", 0)
    rng, steps = np.random.default_rng(n), []
    for _ in range(25):
        small = min(q, 2**62)
        G = np.vstack([rng.integers(0, small, (k - 1, n)), random_word(rng, small, n, d)])
        method = InformationSets(bounds_below(code_of(G, q), d + 1), np.arange(n), rng)
        for _ in range(n // k):
            method._add_set(1)
        method._cheapest = lambda weight, limit, levels=method.levels: (1, len(levels))
        steps.append(settle(method))
        assert method.bounds.upper <= d
    assert max(steps) > len(method.levels)


@pytest.mark.parametrize(
    ("q", "n", "k", "d"), [(2, 60, 22, 9), (2, 72, 20, 13), (3, 40, 14, 8), (4, 30, 11, 7)]
)
def test_even_sets_stop_no_level_early(q, n, k, d):
    rng = np.random.default_rng(n)
    for _ in range(40):
        G = np.vstack([rng.integers(0, q, (k - 1, n)), random_word(rng, q, n, d)])
        for count in (n // k, n // k + 1):  # wide, and narrow
            method = InformationSets(bounds_below(code_of(G, q), d + 1), np.arange(n), rng, count)
            for _ in range(count - 1):
                method._add_set(1)
            method._cheapest = lambda weight, limit, levels=method.levels: (1, len(levels))
            settle(method)
            assert method.bounds.upper <= d and method.bounds.word in method.bounds.code.space


def quasi_cyclic_code(rng, q, m, blocks, k):
    code = next(roth.coding.cyclic_codes(m, dimension=k, over=q))
    multiples = [
        code.generator_polynomial * roth.Poly(rng.integers(0, q, m), q) for _ in range(blocks)
    ]
    return roth.coding.quasi_cyclic(multiples, m)


@pytest.mark.parametrize(("q", "m", "blocks", "k"), [(2, 15, 2, 11), (2, 7, 5, 7), (3, 8, 2, 7)])
def test_the_bound_with_symmetry_holds_for_every_word(q, m, blocks, k):
    rng, is_sharp = np.random.default_rng(m), False
    for _ in range(6):
        G = quasi_cyclic_code(rng, q, m, blocks, k)
        G = np.hstack([G, G.sum(axis=1, keepdims=True) % q])  # an orbit of another size
        n, shift = G.shape[1], np.append(block_shift(m * blocks, m), m * blocks)
        group = Automorphisms(code := code_of(G, q))
        list(group.find_shifts(rng))
        assert np.array_equal(group.orbits, group.orbits[shift])
        orbits, words = orbits_with(np.arange(n), shift), all_words(G, q)[1:]
        method = InformationSets(bounds_below(code, n), orbits, rng)
        method._add_set(1)
        images = list(itertools.accumulate([shift] * m, lambda a, b: a[b]))
        least = [
            np.min([weights(words[:, image[form.information]]) for image in images], axis=0)
            for form in method._forms
        ]
        for cover, totals in zip(method._covers, itertools.accumulate(least), strict=True):
            bound = np.array([cover.least_weight(int(total)) for total in totals])
            assert (bound <= weights(words)).all()
            is_sharp |= (bound == weights(words)).any()
    assert is_sharp


@pytest.mark.parametrize(("q", "divisors"), [(2, {1, 2, 4}), (3, {1, 3}), (4, {1, 2})])
def test_divisibility_is_proved_and_not_read_off_the_rows(q, divisors):
    rng, seen = np.random.default_rng(q), set()
    for _ in range(150):
        G = np.array([random_word(rng, q, 9, rng.choice([3, 6] if q == 3 else [4, 4, 6]))
                      for _ in range(2)])  # fmt: skip
        G[0, 0] ^= q == 2 and rng.random() < 0.2
        code = code_of(G, q)
        modulus, residue = congruence_of(code)
        assert not (weights(all_words(G, q)) % modulus).any() and not residue
        seen.add(modulus)
        bounds = bounds_below(code, least_weight(G, q) + 1)
        settle(InformationSets(bounds, np.arange(9), rng))
        assert bounds.word is not None
    assert seen == divisors


@pytest.mark.parametrize(("q", "m", "n"), [(2, 20, 32), (3, 12, 19), (4, 10, 16), (16, 7, 10)])
def test_clusters_find_a_word_of_exactly_their_weight(q, m, n, threads):
    rng = np.random.default_rng(q)
    for trial in range(30):
        if trial % 2:
            H, orbits = sparse_matrix(rng, q, m, n, 2 + trial // 2 % 3), np.arange(n)
        else:
            size = (n - m) // 2 + 1
            blocks = [random_word(rng, q, size, rng.integers(1, 3)) for _ in range(6)]
            H = roth.coding.quasi_cyclic([blocks[:3], blocks[3:]], size, over=q)
            orbits = np.arange(3 * size) // size * size
        code = code_of(H, q, True)
        if q**code.k > 10**5:
            continue
        d = int(least_weight(code.generator.entries(), q))
        method = Clusters(bounds_below(code, code.n + 1), orbits, code.checks)
        method._cost = lambda weight: 1e9  # so that it is cut into many tasks
        settle(method)
        assert method.bounds.lower == method.bounds.upper == d
        assert (code.checks @ method.bounds.word.T).is_zero()


@pytest.mark.parametrize("q", [65521, 3**20, 2**127 - 1])
def test_clusters_against_spans_over_large_fields(q):
    rng = np.random.default_rng(0)
    for column_weight in (2, 2, 3, 3, 3):
        code = code_of(sparse_matrix(rng, 3, 9, 14, column_weight), q, True)
        sets = InformationSets(bounds_below(code, 15), np.arange(14), rng)
        while not sets.bounds.is_settled:
            sets.step(sets.bounds.heaviest)
        clusters = Clusters(bounds_below(code, 15), np.arange(14), code.checks)
        settle(clusters)
        assert clusters.bounds.lower == clusters.bounds.upper == sets.bounds.upper


@pytest.mark.parametrize("q", [2, 3, 4])
def test_both_methods_pass_over_stabilizers(q):
    rng = np.random.default_rng(q)
    for _ in range(8):
        n = {2: 18, 3: 13, 4: 11}[q]
        HX = sparse_matrix(rng, q, n, n // 2 - 1, 2 + rng.integers(2)).T
        dual = roth.coding.dual(HX, over=q)
        HZ = roth.matmul(rng.integers(0, q, (len(dual) - 1, len(dual))), dual, over=q)
        css = roth.coding.CSSCode(HX, HZ, over=q)
        trivial = set(map(bytes, all_words(HX, q)))
        words = all_words(roth.coding.dual(HZ, over=q), q)
        d = min(weights(word) for word in words if bytes(word) not in trivial)
        code, orbits = Problem(css._z, True, css._logicals[1], css._x), np.arange(n)
        for make in (partial(InformationSets, rng=rng), partial(Clusters, H=css._z)):
            for has_sums in (True, False):
                method = make(bounds_below(code, d + 1), orbits)
                if not has_sums:
                    method.plan = lambda level: Plan(1, ())
                settle(method)
                assert method.bounds.upper == d
                assert bytes(method.bounds.word.entries(np.int16)) not in trivial
        assert css.distance("X").distance == d


@pytest.mark.parametrize(
    ("q", "n", "k"), [(2, 14, 6), (3, 9, 5), (9, 8, 3), (257, 7, 2), (5, 70, 3)]
)
def test_the_ways_to_count_weights_agree(q, n, k):
    G = np.random.default_rng(q).integers(0, min(q, 3), (k, n))
    G[:, 0], G[:, 1] = 0, G[:, 2]
    code = code_of(G, q)
    expected = np.bincount(weights(all_words(G, q)), minlength=n + 1).tolist()
    for method in (_weights._by_words, _weights._by_positions):
        assert method(code.field, code.generator, 1e9, Runner()) == expected
    dual = code_of(G[:, 1:], q, True)
    method = DualWeights(bounds_below(dual, n))
    method.step(n)
    assert method.bounds.lower == roth.coding.minimum_distance(check_matrix=G[:, 1:], over=q).upper
