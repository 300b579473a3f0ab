"""Branch and bound for sparse binary checks, against exhaustive search and the plain clusters.

No search for light words runs here, since the word that it finds would hide a wrong lower bound.
"""

import numpy as np
import pytest
from codes import all_words, counted_words, sparse_matrix, weights
from test_checker import GROSS, LIGHTER, cause, check_is_sharp, claim
from test_circuits import planner_for
from test_distance_methods import bounds_below
from test_kernels import arithmetic, pack
from test_sparse_methods import with_logicals

import roth
from roth._kernels.codes.relaxed_clusters import RelaxedClusterSearch
from roth._kernels.runtime.field import available_isas
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.light_sums import with_light_sums
from roth.coding._distance.listing import Listing, can_list
from roth.coding._distance.lower import clusters as _clusters
from roth.coding._distance.lower import relaxed_clusters as _relaxed_clusters
from roth.coding._distance.lower.clusters import Clusters
from roth.coding._distance.lower.relaxed_clusters import RelaxedClusters
from roth.coding._distance.lower.roots import ranked_pairs
from roth.coding._distance.lower.shortening import find_shortening
from roth.coding._distance.method import Facts
from roth.coding._distance.reductions.directions import code_of_errors
from roth.coding._distance.reductions.pauli_problems import codes_to_search
from roth.coding._proofs.steps import Step
from roth.coding._running.jobs import _lowered
from roth.coding._running.options import Options
from roth.coding._running.runner import Runner

c = roth.coding


def relaxed(group, upper):
    bounds = bounds_below(group.code, upper)
    bounds.isometries = group.isometries
    bounds.prove(2, None)
    return RelaxedClusters(bounds, group.orbits, group.code.sparse_checks)


def settled(method):
    while not method.bounds.is_settled:
        method.step(method.bounds.heaviest)
    return method.bounds


def check_finds(group, d):
    """Also at exactly that weight, however the tasks are cut; and so does the checker."""
    code = group.code
    for upper in d, d + 1, d + 4:
        bounds = settled(method := relaxed(group, upper))
        assert bounds.upper == d and (bounds.word is None) == (upper == d)
    for effort in 1.0, 3e9:
        job = method._job(d, effort)
        assert job.search(range(job.built().task_count), d + 1, d, None).rank[0] == d
    H, word = code.sparse_checks.dense().entries(), bounds.word.entries()[0]
    given = [H] if code.logicals is None else [H, code.logicals.entries()]
    subject = "check matrix" + " and logicals" * (len(given) - 1)
    assert cause(claim(subject, given, 2, d, word, method.proof(d - 1))) is None
    if code.stabilizers:
        heavier = max(word ^ np.asarray(code.stabilizers.dense().entries()), key=sum)
        assert cause(claim(subject, given, 2, d + 1, heavier, method.proof(d))) == LIGHTER


@pytest.mark.parametrize("weight", [1, 2, 3, 5])
def test_against_all_the_words(weight):
    rng, count = np.random.default_rng(weight), 0
    for trial in range(25):
        H = sparse_matrix(rng, 2, 20, 30, max(2, weight))
        H[rng.integers(20, size=5), rng.integers(30, size=5)] ^= weight == 1
        L = rng.integers(0, 2, (1, 30)) * (rng.random(30) < 0.3) if trial % 2 else None
        if roth.rank(H, over=2) < 16 or not len(words := counted_words(H, L, 2)):
            continue
        if (d := int(weights(words).min())) > 1:
            check_finds(Automorphisms(with_logicals(H, L, 2)), d)
            count += 1
        trivial = counted_words(H if L is None else np.vstack([H, L]), None, 2)
        trivial = trivial[np.argsort(weights(trivial))[: 0 if L is None else 30]]
        step = Step("relaxation", [roth.GF(2)._ring.matrix(trivial)])
        given = ("check matrix", [H]) if L is None else ("check matrix and logicals", [H, L])
        check_is_sharp(*given, 2, words, lambda _, step=step: step)
    assert count > 5


def two_blocks(rng, terms):
    a, b = rng.integers(3, 9, 2).tolist()
    f, g = (
        " + ".join(f"x^{e // b}*y^{e % b}" for e in rng.choice(a * b, terms, replace=False))
        for _ in "fg"
    )
    return c.bivariate_bicycle(f, g, (a, b))


@pytest.mark.parametrize("terms", [3, 4, 5])
def test_stabilizers_and_symmetries_lose_no_distance(terms):
    rng, count = np.random.default_rng(terms), 0
    while count < 12:
        if (code := two_blocks(rng, terms)).k and code.n < 330 // terms:
            side, count = code._side("X"), count + 1
            plain = Clusters(bounds_below(side, code.n + 1), np.arange(code.n), side.given)
            check_finds(code._group(side, Options()), settled(plain).upper)


def test_the_tolls_are_kept_by_isometries_that_the_starts_do_not_know():
    """The planner renews the orbits only for a large gain."""
    group = gross()
    (bounds := bounds_below(group.code, 13)).isometries = group.isometries
    bounds.prove(11, None)
    method = RelaxedClusters(bounds, np.arange(144), group.code.sparse_checks)
    assert len(set(method._tolls.tolist())) == 2 and settled(method).upper == 12


def test_the_errors_of_a_stabilizer_code():
    """It is Gottesman's [[8, 3, 3]] code."""
    code = c.StabilizerCode(["XXXXXXXX", "ZZZZZZZZ", "IXIXYZYZ", "IXZYIXZY", "IYXZXZIY"])
    check_finds(code_of_errors(codes_to_search(code._paulis, False, [])[1][0])[0], 3)


@pytest.mark.parametrize(("m", "degree", "weight"), [(70, 3, 9), (60, 6, 7), (44, 17, 4)])
def test_one_planted_word_is_found(m, degree, weight):
    """Its columns are random, so the other words are heavier."""
    for seed in range(4):
        rng = np.random.default_rng(seed)
        H = sparse_matrix(rng, 2, m, n := m + 8, degree)
        support = rng.choice(n, weight, replace=False)
        H[:, support[0]] = H[:, support[1:]].sum(1) % 2
        d = c.minimum_distance(check_matrix=H, over=2).distance
        assert d <= weight
        check_finds(Automorphisms(with_logicals(H, None, 2)), d)


def gross():
    code = c.bivariate_bicycle(*GROSS, (12, 6))
    return code._group(code._side("X"), Options())


def test_the_search_is_the_same_on_every_instruction_set(threads):
    """The effort counts the nodes, so it shows any difference in a bound."""
    arguments, outcomes = list(map(_lowered, relaxed(gross(), 13)._job(12, 1e9).arguments)), set()
    for count, isa in enumerate(available_isas()):
        threads(1 + count % 3)
        arguments[2] = pack(arithmetic(2, isa), gross().code.logical_columns.entries())
        search = RelaxedClusterSearch(*arguments)
        search.search(0, search.task_count, 12, 11, None)
        outcomes.add(search.effort)
    assert len(outcomes) == 1 and min(outcomes) > 1e6


def test_the_images_of_a_pair_get_the_first_root():
    ranks = ranked_pairs([(0, 1), (0, 4), (0, 2)], [[1, 2, 3, 4, 0]])
    assert (
        ranks == {(a, b): 0 if (a - b) % 5 in (1, 4) else 2 for a, b in ranks} and len(ranks) == 20
    )


def test_checks_that_do_not_fit_are_refused():
    method = relaxed(Automorphisms(with_logicals(np.ones((1, 65), int), None, 2)), 3)
    assert method._job(2, 1.0).kernel is RelaxedClusterSearch
    with pytest.raises(ValueError, match="does not fit"):
        method._job(2, 1.0).built()


@pytest.mark.parametrize(
    ("width", "q", "trivial", "text"),
    [
        (2, 2, [1, 1, 0, 0], "not trivial"),
        (2, 2, [0, 0, 1, 0], "not trivial"),
        (2, 3, [0, 0, 0, 0], "not binary"),
        (65, 2, [0, 0, 0, 0], "too wide"),
    ],
)
def test_the_checker_tests_the_facts(width, q, trivial, text):
    H, L = np.repeat(np.eye(2, dtype=int), [2, width], 1), np.eye(1, 2 + width, dtype=int)
    word, trivial = (np.pad(x, (0, width - 2)) for x in ([1, q - 1, 0, 0], trivial))
    step = Step("relaxation", [roth.GF(q)._ring.matrix(trivial[None])])
    assert text in cause(claim("check matrix and logicals", [H, L], q, 2, word, step))


def test_the_light_sums_of_a_product_of_local_codes():
    """The [6, 3, 3] code has four words of weight 3, so its square has 16 of weight 9."""
    local = np.array([[1, 0, 0, 0, 1, 1], [0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 1, 0]])
    H = np.kron(local, local)
    found = with_light_sums(with_logicals(H, None, 2).sparse_checks).dense().entries()
    words = all_words(H, 2)
    assert (
        sorted(found.tolist()) == sorted(words[weights(words) == 9].tolist()) and len(found) == 16
    )
    check_finds(Automorphisms(with_logicals(H, None, 2)), 3)


def with_sums(rng, m, n, count):
    """Checks and a label, of which some columns are sums of two others, as a circuit's are."""
    A = np.vstack([sparse_matrix(rng, 2, m, n, 3), rng.random((1, n)) < 0.5]).astype(int)
    for _ in range(count):
        check = np.flatnonzero(A[rng.integers(m)])
        A = np.hstack(
            [
                A,
                A[:, rng.choice(check, 2, replace=len(check) < 2) if len(check) else []].sum(
                    1, keepdims=True
                )
                % 2,
            ]
        )
    return np.vsplit(np.unique(A[:, A.any(0)], axis=1), [m])


def test_the_shortest_trivial_words_lose_no_word():
    rng, sizes, spares = np.random.default_rng(0), set(), set()
    for _ in range(40):
        H, L = with_sums(rng, 14, 17, 10)
        if not len(words := counted_words(H, L, 2)) or (d := int(weights(words).min())) < 2:
            continue
        check_finds(group := Automorphisms(code := with_logicals(H, L, 2)), d)
        trivial = relaxed(group, d)._trivial.dense().entries()
        assert not (np.vstack([H, L]) @ trivial.T % 2).any()
        sizes |= set(weights(trivial).tolist())
        for up_to in range(d, d + 4):
            listing = Listing(code, d, up_to, Runner())
            assert can_list(listing) == (up_to - d < min(3, d))
            if can_list(listing):
                settled(RelaxedClusters(listing, group.orbits, code.sparse_checks))
                found = listing.words.matrix().dense().entries().tolist()
                assert sorted(found) == sorted(words[weights(words) <= up_to].tolist())
                spares.add(up_to - d)
    assert sizes == {3, 4} and spares == {0, 1, 2}


def test_a_list_with_symmetries_and_stabilizers_is_complete():
    code = c.bivariate_bicycle(*GROSS, (6, 6))
    group = code._group(side := code._side("X"), Options())
    lists = [Listing(side, 6, 8, Runner()) for _ in range(2)]
    lists[0].isometries = group.isometries
    settled(RelaxedClusters(lists[0], group.orbits, side.sparse_checks))
    settled(Clusters(lists[1], np.arange(72), side.sparse_checks))
    assert lists[0].words.matrix() == lists[1].words.matrix()
    assert lists[0].words.counts()[6] == 84


def with_cyclic_part(rng, has_trivial_word):
    """Its light columns make a quasi-cyclic code, and its heavy ones have no symmetry."""
    blocks = [
        sum(np.roll(np.eye(9, dtype=int), k, 1) for k in rng.choice(9, 2, replace=False))
        for _ in "ab"
    ]
    light = np.vstack([np.hstack(blocks), np.hstack([np.eye(9, dtype=int)] * 2)])
    H = np.hstack([light, sparse_matrix(rng, 2, 18, 10, 5)])
    L = rng.integers(0, 2, (2, 28))
    L[:, :18] *= not has_trivial_word
    return H, L


@pytest.mark.parametrize("has_trivial_word", [False, True])
def test_the_light_columns_are_searched_apart(has_trivial_word, monkeypatch):
    monkeypatch.setattr(_relaxed_clusters, "SHORTENING_COST", 0)
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(25):
        H, L = with_cyclic_part(rng, has_trivial_word)
        words, group = counted_words(H, L, 2), Automorphisms(code := with_logicals(H, L, 2))
        if not len(words) or (d := int(weights(words).min())) < 3:
            continue
        for upper in d, d + 1:
            (bounds := bounds_below(code, upper)).prove(2, None)
            facts = Facts(bounds, group, group.orbits, rng, planner_for)
            facts.sparse_checks = code.sparse_checks
            had_part = find_shortening(facts, code.sparse_checks)[0] is not None
            method = RelaxedClusters.set_up(facts, None)
            assert settled(method).upper == d and (bounds.word is None) == (upper == d)
        given = claim("check matrix and logicals", [H, L], 2, d, words[0], method.proof(d - 1))
        assert cause(given) is None
        outcomes.add((had_part, "shortened" in repr(given.proof)))
    assert (True, not has_trivial_word) in outcomes


@pytest.mark.parametrize("q", [2, 3, 4])
def test_plain_clusters_leave_out_the_images_of_their_roots(q, monkeypatch):
    monkeypatch.setattr(_clusters, "PAIR_COST", 0)
    rng, count = np.random.default_rng(q), 0
    while count < 10:
        a, b = rng.integers(3, 6, 2).tolist()
        f, g = (
            " + ".join(f"x^{e // b}*y^{e % b}" for e in rng.choice(a * b, 3, replace=False))
            for _ in "fg"
        )
        if (code := c.bivariate_bicycle(f, g, (a, b), over=q)).k:
            group, count = code._group(side := code._side("X"), Options()), count + 1
            d = settled(Clusters(bounds_below(side, 99), np.arange(code.n), side.given)).upper
            for upper in d + 1, 99:
                (bounds := bounds_below(side, upper)).isometries = group.isometries
                assert settled(method := Clusters(bounds, group.orbits, side.given)).upper == d
                assert method._roots.images.count > 2 * method._roots.pairs.count > 0


def test_automorphisms_that_join_no_orbits_still_join_pairs():
    """The Fano plane's group has the order 168, and one orbit on the pairs of its points."""
    H = np.array([np.roll([1, 1, 0, 1, 0, 0, 0], k) for k in range(7)])
    group = Automorphisms(code := with_logicals(H, None, 2), [np.roll(range(7), 1)])
    list(group.find_in_graph([code.sparse_checks]))
    counts = [
        len(set(ranked_pairs([(0, 1), (0, 2), (0, 3)], [M.j.tolist() for M in maps]).values()))
        for maps in (group.isometries(), group.isometries(True))
    ]
    assert counts == [3, 1]
    check_finds(group, 4)


def test_a_long_search_takes_this_method():
    found = c.bivariate_bicycle("x^3 + y^2 + y^7", "y^3 + x + x^2", (12, 12)).distance()
    assert found.distance == 18 and "relaxation" in repr(found.proof) and found.verify()


@pytest.mark.slow
def test_the_bicycle_of_360_qubits():
    found = c.bivariate_bicycle("x^9 + y + y^2", "y^3 + x^25 + x^26", (30, 6)).distance()
    assert found.distance == 24 and found.verify()
