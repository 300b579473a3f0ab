"""Sets of matrices that are many copies of small modules, against what was planted."""

import itertools

import numpy as np
import pytest
from scipy.linalg import block_diag
from support import Oracle
from test_sets import SHAPES, check_equations, conjugated, intertwines, kronecker, member

import roth
from roth._api.extension import embedding, restriction
from roth._sets import copies, homs, presentation

E = np.eye(3, dtype=int)
ONE_TOP = [np.outer(E[0], E[1]), np.outer(E[0], E[2])]
TWO_TOPS = [M.T for M in ONE_TOP]
CHAIN = [np.eye(4, k=1, dtype=int), np.diag([1, 0, 0], k=1)]
NO_BUDGET = 10**30


def pencil(q, degree):
    """An indecomposable module that splits only over the extension of this degree."""
    rng = np.random.default_rng(0)
    draws = (roth.Poly([*rng.integers(0, q, degree), 1], q) for _ in range(999))
    C = roth.companion(next(f for f in draws if f.is_irreducible()))
    return [np.kron([[0, 1], [0, 0]], M) for M in (np.eye(degree, dtype=int), np.array(C, int))]


def direct_sum(modules):
    return [block_diag(*blocks).astype(object) for blocks in zip(*modules, strict=True)]


def summands(o, modules, budget=NO_BUDGET):
    A = [o.domain._ring.matrix(np.array(M, object)) for M in conjugated(o, direct_sum(modules))]
    found = copies.small_summands(A, budget, np.random.default_rng(0))
    return [[M.entries(object) for M in module] for module in found]


@pytest.mark.parametrize("q", [2, 3, 4, 9, 251, 2**61 - 1])
def test_each_planted_summand_is_found(q):
    o, planted = Oracle(roth.GF(q)), [ONE_TOP, TWO_TOPS, CHAIN, pencil(q, 2), pencil(q, 3)]
    found = summands(o, [module for k, module in enumerate(planted) for _ in range(4 + k % 2)])
    is_like = [[roth.is_similar(A, B, over=q) for B in planted] for A in found]
    assert np.any(is_like, axis=0).all() and np.any(is_like, axis=1).all()


@pytest.mark.parametrize("shape", ["random", "nilpotent"])
def test_a_large_summand_does_not_hide_them(shape):
    o = Oracle(roth.GF(3))
    found = summands(o, [[member(o, shape, 30) for _ in range(2)], *[TWO_TOPS] * 8])
    assert any(roth.is_similar(A, TWO_TOPS, over=3) for A in found)


@pytest.mark.parametrize(
    "limit",
    ["MOST_CUTS", "MOST_BLOCKS", "MOST_SYSTEM_ENTRIES", "MOST_DEGREE", "MOST_PRIME_DEGREE", None],
)
def test_the_search_stops_at_its_limits(limit, monkeypatch):
    o, planted = Oracle(roth.GF(2)), [pencil(2, 2)] * 4
    assert summands(o, planted)
    if limit:
        monkeypatch.setattr(copies, limit, 1)
    assert summands(o, planted, NO_BUDGET if limit else 0) == []


@pytest.mark.parametrize("q", [2, 4, 251])
@pytest.mark.parametrize("name", ["two tops", "chain", "pencil"])
def test_many_copies_leave_few_unknowns(name, q, monkeypatch):
    """Seeds that mix the copies would leave thousands."""
    o, small = Oracle(roth.GF(q)), {"two tops": TWO_TOPS, "chain": CHAIN}.get(name) or pencil(q, 2)
    A = direct_sum([small] * 30)
    B = conjugated(o, A)
    monkeypatch.setattr(o.domain._ring, "kronecker_limit", 300)
    assert roth.is_similar(B, A, over=q)
    monkeypatch.setattr(homs, "without_scalars", lambda *_: None)  # so that they are all spun
    found = roth.is_similar(B, A, proof=True, over=q)
    assert found and found.verify()
    K = kronecker(o, small, small)
    assert roth.centralizer(B, over=q).dimension == 30**2 * (K.shape[1] - roth.rank(K, over=q))
    monkeypatch.setattr(presentation, "small_summands", lambda *_: [])
    with pytest.raises(roth.LimitError):
        roth.similarity(B, A, over=q)


@pytest.fixture
def always_searched(monkeypatch):
    """Each presentation seems cheaper than the last, and too dear to stop at."""
    costs = itertools.count(NO_BUDGET, -1)
    monkeypatch.setattr(presentation, "LEAST_TIED", 1)
    monkeypatch.setattr(presentation, "MOST_WORDS", 1)
    monkeypatch.setattr(presentation.Presentation, "cost", lambda *_: next(costs))
    monkeypatch.setattr(copies, "LEAST_COPIES", 1)


@pytest.mark.parametrize("q", [2, 3, 251])
@pytest.mark.slow
def test_against_the_kronecker_system(q, always_searched):
    o = Oracle(roth.GF(q), 3)
    for shape in SHAPES:
        A = direct_sum([[member(o, shape, 4) for _ in range(2)]] * 2 + [TWO_TOPS])
        check_equations(o, conjugated(o, A), A)


def test_a_proposal_that_is_no_summand_changes_no_answer(always_searched, monkeypatch):
    o = Oracle(roth.GF(2))
    wrong = [[o.domain._ring.matrix(M) for M in module] for module in (ONE_TOP, [E[:1, 1:2]] * 2)]
    monkeypatch.setattr(presentation, "small_summands", lambda *_: wrong)
    A = direct_sum([TWO_TOPS, TWO_TOPS, CHAIN])
    check_equations(o, conjugated(o, A), A)


def test_a_proposal_with_too_many_unknowns_is_passed_over(always_searched, monkeypatch):
    o = Oracle(roth.GF(251))
    B = conjugated(o, ONE_TOP)  # one seed, where its dual has two
    monkeypatch.setattr(o.domain._ring, "kronecker_limit", 2)
    assert intertwines(o, B, ONE_TOP, roth.similarity(B, ONE_TOP, over=251))


@pytest.mark.parametrize(("q", "degree"), [(2, 3), (4, 2), (8, 2), (9, 3), (251, 2)])
def test_restriction_of_scalars(q, degree):
    """It keeps products, and takes a matrix over the subfield to copies of that matrix."""
    small, large, rng = roth.GF(q)._ring, roth.GF(q**degree), np.random.default_rng(0)
    A, B = large._ring.random(rng, 2, 3), large._ring.random(rng, 3, 4)
    restricted = restriction(small, large)
    a, b, product = map(restricted, (A, B, A @ B))
    assert a @ b == product and a.rank() == degree * A.rank()
    C = small.random(rng, 2, 3)
    assert restricted(embedding(small, large)(C)) == C.kron(small.identity(degree))
