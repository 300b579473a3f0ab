"""Branch and bound for sparse binary checks, against exhaustive search and the plain clusters.

No search for light words runs here, since the word that it finds would hide a wrong lower bound.
"""

import numpy as np
import pytest
from codes import counted_words, sparse_matrix, weights
from test_checker import GROSS, LIGHTER, cause, check_is_sharp, claim
from test_distance_methods import bounds_below
from test_kernels import arithmetic, pack
from test_sparse_methods import with_logicals

import roth
from roth._kernels.codes.relaxed_clusters import RelaxedClusterSearch
from roth._kernels.runtime.field import available_isas
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.lower.clusters import Clusters
from roth.coding._distance.lower.relaxed_clusters import RelaxedClusters, ranked_pairs
from roth.coding._distance.reductions.directions import code_of_errors
from roth.coding._distance.reductions.pauli_problems import codes_to_search
from roth.coding._proofs.steps import Step
from roth.coding._running.jobs import _lowered
from roth.coding._running.options import Options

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


def test_a_long_search_takes_this_method():
    found = c.bivariate_bicycle("x^3 + y^2 + y^7", "y^3 + x + x^2", (12, 12)).distance()
    assert found.distance == 18 and "relaxation" in repr(found.proof) and found.verify()


@pytest.mark.slow
def test_the_bicycle_of_360_qubits():
    found = c.bivariate_bicycle("x^9 + y + y^2", "y^3 + x^25 + x^26", (30, 6)).distance()
    assert found.distance == 24 and found.verify()
