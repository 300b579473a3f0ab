"""Linear codes as objects: each operation against the set of all the words."""

import dataclasses
import pickle
import time
from itertools import product

import galois
import numpy as np
import pytest
import scipy.sparse
from codes import all_words, least_weight, sparse_matrix, tables, weights

import roth
from roth import coding
from roth.coding import CyclicCode, LinearCode

FIELDS = [2, 3, 4, 9]


def words(code):
    return set(map(tuple, all_words(code.generator_matrix, code.domain.order).tolist()))


def random_code(rng, q, n):
    """In either form, with dependent rows now and then, and the set of its words."""
    G = rng.integers(0, q, (rng.integers(0, 4), n)) * (rng.random(n) < 0.9)
    G = np.vstack([G, G[:1]]) if rng.random() < 0.3 else G
    as_checks = {"check_matrix": coding.dual(G, over=q)}
    code = LinearCode(G, over=q) if rng.random() < 0.5 else LinearCode(**as_checks, over=q)
    return code, set(map(tuple, all_words(G, q).tolist()))


def dot(u, v, q):
    plus, times = tables(q)
    total = 0
    for a, b in zip(u, v, strict=True):
        total = plus[total, times[a, b]]
    return total


@pytest.mark.parametrize("q", FIELDS)
def test_operations_against_all_the_words(q):
    rng, times, n = np.random.default_rng(q), tables(q)[1], 4 if q > 4 else 6
    for _ in range(25):
        (C, first), (D, second) = random_code(rng, q, n), random_code(rng, q, n)
        assert words(C) == first and len(first) == q**C.k == q**C.dimension and C.length == n
        assert roth.rank(C.check_matrix, over=q) == len(C.check_matrix) == n - C.k
        assert (C <= D, C >= D, C < D) == (first <= second, first >= second, first < second)
        assert (C == D) == (first == second) and words(C & D) == first & second
        both = np.vstack([C.generator_matrix, D.generator_matrix])
        assert words(C + D) == set(map(tuple, all_words(both, q).tolist()))
        assert C.dual().k == n - C.k and C.dual().dual() == C
        assert not any(dot(u, v, q) for u in C.dual().generator_matrix for v in first)
        hull = {u for u in first if not any(dot(u, v, q) for v in C.generator_matrix)}
        assert words(C.hull()) == hull
        gone = rng.choice(n, rng.integers(0, 3), replace=False)
        assert words(C.puncture(gone)) == {tuple(np.delete(u, gone)) for u in first}
        zero_there = (u for u in first if not np.array(u)[gone].any())
        assert words(C.shorten(gone)) == {tuple(np.delete(u, gone)) for u in zero_there}
        longer = words(C.extend())
        assert {u[:-1] for u in longer} == first and not any(
            dot(u, [1] * (n + 1), q) for u in longer
        )
        products = [times[u, v] for u in C.generator_matrix for v in D.generator_matrix]
        assert C.schur_product(D) == LinearCode(np.reshape(products, (-1, n)).astype(int), over=q)
        vector, messages = rng.integers(0, q, n), rng.integers(0, q, (3, C.k))
        assert (vector in C) == (tuple(vector) in first)
        assert np.array_equal(C.encode(messages), roth.matmul(messages, C.generator_matrix, over=q))
        assert C.encode(messages[0]) in C
        if q in (4, 9):
            p = C.domain.characteristic
            assert words(C.subfield_subcode(p)) == {u for u in first if max(u) < p}
            bars = roth.power(C.generator_matrix, p, over=q)
            assert C.dual(hermitian=True) == LinearCode(check_matrix=bars, over=q)
            assert words(C.hull(True)) == {u for u in first if not any(dot(u, v, q) for v in bars)}


@pytest.mark.parametrize("q", [2, 3, 4, 5])
def test_covering_radius_against_every_vector(q):
    rng, n = np.random.default_rng(q), {2: 11, 3: 7, 4: 5, 5: 5}[q]
    vectors = np.array(list(product(range(q), repeat=n)))
    for _ in range(15):
        code, members = random_code(rng, q, n)
        nearest = np.min([np.count_nonzero(vectors != u, axis=1) for u in members], axis=0)
        assert code.covering_radius() == nearest.max()


def test_covering_radii_of_the_literature():
    codes = [*map(coding.golay, (23, 24, 11, 12)), coding.bch(15, 7), coding.bch(255, 5)]
    codes += [
        coding.reed_muller(1, 5),
        coding.hamming(3, over=8),
        coding.reed_solomon(7, 3, over=8),
    ]
    assert [code.covering_radius() for code in codes] == [3, 4, 2, 3, 5, 3, 12, 1, 4]
    with pytest.raises(roth.LimitError, match="syndromes"):
        coding.reed_muller(1, 7).covering_radius()
    with pytest.raises(roth.LimitError, match="timeout"):
        coding.reed_muller(1, 5).covering_radius(timeout=0)


@pytest.mark.parametrize("q", [2, 3, 4, 7, 256])
def test_small_codes_agree_with_the_search_and_with_all_the_words(q, monkeypatch):
    rng, cases = np.random.default_rng(q), []
    for n in [1, 2, 16, 63, 64, 65, 130, 512]:
        G = rng.integers(0, q, (rng.integers(1, {2: 10, 256: 2}.get(q, 5)), n))
        G = np.vstack([G, G[0]]) * (rng.random(n) < 0.8) + np.eye(1, n, dtype=int) * (q > 300)
        G[0, 0] = 1
        counts = tuple(np.bincount(weights(all_words(G, q)), minlength=n + 1).tolist())
        cases.append((G, counts, least_weight(G, q)))
    for longest in (512, -1):
        monkeypatch.setattr("roth.coding._distance.report.LONGEST_SMALL_CODE", longest)
        for G, counts, d in cases:
            for code in (LinearCode(G, over=q), LinearCode(G, over=q).dual().dual()):
                found = code.distance()
                assert (found.distance, found.verify()) == (d, True)
                assert code.weight_distribution() == counts
                assert code.weight_distribution(3) == (*counts, 0, 0)[:4]


def test_equal_codes_are_one_key():
    rng, G = np.random.default_rng(0), coding.golay(23).generator_matrix
    mixed = roth.matmul(np.tril(np.ones((12, 12), int)), G, over=2)
    same = [
        coding.golay(23),
        LinearCode(np.vstack([mixed, mixed]), over=2, dtype=np.uint8),
        LinearCode(check_matrix=scipy.sparse.csr_array(coding.dual(G, over=2)), over=2),
        LinearCode(galois.GF2(G)),
        LinearCode(roth.Matrix(G, 2)),
        pickle.loads(pickle.dumps(coding.golay(24).puncture(23))),
        CyclicCode(coding.golay(23).generator_polynomial.coeffs[::-1], 23, order="desc"),
    ]
    assert len(set(same)) == 1 and all(C == D for C in same for D in same)
    others = [LinearCode(G[:, rng.permutation(23)], over=2) for _ in range(50)]
    assert len(set(map(hash, others))) == 50 and same[0] not in others
    assert same[0] != LinearCode(G, over=4) and same[0] != 7 and same[0] != coding.color_code(3)
    with pytest.raises(dataclasses.FrozenInstanceError):
        same[1].k = 3


@pytest.mark.parametrize("q", [2, 4, 7])
def test_sparse_checks_stay_sparse(q):
    rng = np.random.default_rng(q)
    H = sparse_matrix(rng, q, 300, 600, 3)
    code = LinearCode(check_matrix=scipy.sparse.csr_array(H), over=q)
    dense = LinearCode(coding.dual(H, over=q), over=q)
    steps = [
        lambda C: C.puncture([0, 17, 599]),
        lambda C: C.shorten(j for j in range(40)),
        lambda C: C.extend(),
        lambda C: C & C,
        lambda C: C.subfield_subcode(C.domain.characteristic),
    ]
    for step in steps:
        assert step(code) == step(dense) and step(code).checks().nnz < 3 * np.count_nonzero(H)
    assert code.hull() == dense.hull() and code.dual() == dense.dual()
    message = rng.integers(0, q, code.k)
    assert np.array_equal(
        code.encode(message), roth.matmul([message], code.generator_matrix, over=q)[0]
    )


def test_a_long_sparse_code_is_never_expanded():
    H = coding.lift([[3, 41, 0, -1], [17, 8, 0, 0]], 50_000, sparse=True)
    code = LinearCode(check_matrix=H, over=2).puncture([5]).shorten([9]).extend()
    assert (code.n, code.k) == (199_999, 99_999) and code.encode(np.ones(code.k, int)) in code
    for name in ("generator_matrix", "check_matrix"):
        with pytest.raises(roth.LimitError, match="2 GiB"):
            getattr(code, name)


def test_schur_squares_of_large_codes():
    RS = coding.reed_solomon
    assert RS(255, 60, over=256).schur_product(RS(255, 70, over=256)) == RS(255, 129, over=256)
    code = coding.reed_muller(2, 9)
    assert code.schur_product(code) == coding.reed_muller(4, 9)


def test_a_product_that_the_random_words_miss_is_found(monkeypatch):
    code, ring = coding.reed_muller(2, 6), roth.GF(2)._ring
    monkeypatch.setattr(type(ring), "random", lambda self, rng, *shape: self.zeros(*shape))
    assert code.schur_product(code) == coding.reed_muller(4, 6)


def test_released_functions_take_codes(tmp_path):
    code = coding.golay(11)
    G = code.generator_matrix
    assert (
        coding.minimum_distance(code).distance
        == 5
        == coding.minimum_distance(check_matrix=code).upper
    )
    assert coding.weight_distribution(code) == coding.weight_distribution(G, over=3)
    assert np.array_equal(coding.low_weight_words(code), coding.low_weight_words(G, over=3))
    assert LinearCode(coding.dual(code), over=3) == code.dual()
    assert coding.code_structure(code, np.roll(np.arange(11), -1)).dimension == 6
    L = np.eye(1, 11, dtype=int)
    assert coding.weight_distribution(code, logicals=L, up_to=5)[5] == 132 * 5 // 11
    assert roth.batch.minimum_distance([code, coding.golay(12), code.dual()]).tolist() == [5, 6, 6]
    assert roth.batch.minimum_distance(code) == 5
    assert coding.minimum_distance(coding.toric_code(3)).distance == 3
    assert type(coding.minimum_distance(coding.golay(23, over=galois.GF2)).codeword) is galois.GF2
    with pytest.raises(roth.InputError, match="domains disagree"):
        coding.minimum_distance(code, over=2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda C: LinearCode("101"), "give a linear code"),
        (lambda C: LinearCode(roth.Poly("x", 2)), "give a linear code"),
        (lambda C: LinearCode(coding.toric_code(2)), "give a linear code"),
        (lambda C: coding.minimum_distance([C, C]), "give a linear code"),
        (lambda C: coding.minimum_distance(C.distance()), "give a linear code"),
        (lambda C: coding.minimum_distance(coding.toric_code(2), logicals=[1]), "give it alone"),
        (lambda C: roth.rank(C), "is a code"),
        (lambda C: roth.batch.minimum_distance([C, [[1]]]), "only classical codes"),
        (lambda C: LinearCode(), "either a generator"),
        (lambda C: LinearCode([[1]], over=roth.QQ), "finite field"),
        (lambda C: C + C.generator_matrix, "give a LinearCode"),
        (lambda C: C & C.extend(), "length 7 .* length 8"),
        (lambda C: coding.hamming(2, over=3) >= C, "must agree"),
        (lambda C: C in C, "compare two codes"),
        (lambda C: [1, 0] in C, "2 entries, and this code needs 7"),
        (lambda C: C.encode([1] * 7), "needs 4"),
        (lambda C: C.puncture(7), "no position 7"),
        (lambda C: C.puncture([-1]), "no position -1"),
        (lambda C: C.shorten([1, 1]), "twice"),
        (lambda C: C.shorten(np.ones(7, bool)), "list their numbers"),
        (lambda C: C.dual(hermitian=True), "order is a square"),
        (lambda C: C.subfield_subcode(4), "no subfield"),
        (lambda C: C.distance(timout=3), "no option 'timout'"),
    ],
)
def test_errors_speak_of_codes(call, message):
    with pytest.raises(roth.RothError, match=message):
        call(coding.hamming(3))


def test_lists_and_counts_keep_their_timeout():
    code = LinearCode(np.random.default_rng(0).integers(0, 2, (42, 200)), over=2)
    quantum = coding.bivariate_bicycle("x^9 + y + y^2", "y^3 + x^25 + x^26", (30, 6))
    for call in (
        code.weight_distribution,
        code.low_weight_words,
        lambda timeout: quantum.low_weight_words("X", timeout=timeout),
        lambda timeout: quantum.weight_distribution(up_to=24, timeout=timeout),
    ):
        start = time.monotonic()
        with pytest.raises(roth.LimitError, match="timeout of 0.05 s"):
            call(timeout=0.05)
        assert time.monotonic() - start < 30  # and not the hours that the whole would take


def test_a_thousand_steps_in_a_row():
    code = coding.reed_solomon(30, 10, over=31)
    for _ in range(1000):
        code = LinearCode(code).shorten([])
    assert code._bound.lower == 21 == code.distance().distance


@pytest.mark.parametrize("dtype", [None, np.uint8, roth.Matrix])
def test_writing_to_a_matrix_leaves_its_code_alone(dtype):
    G = roth.Matrix([[1, 1, 0], [0, 1, 1]], 2)
    code, quantum = LinearCode(G, dtype=dtype), coding.surface_code(3, dtype=dtype)
    for A in (G, code.generator_matrix, code.check_matrix, *quantum.light_logicals()):
        A[0] = 0
    assert code.weight_distribution() == (1, 0, 3, 0) and [1, 0, 0] not in code.dual().dual()
    assert code.check_matrix.tolist() == [[1, 1, 1]] and quantum.distance().distance == 3


def test_cyclic_codes_over_the_rationals_have_the_operations_too():
    code = CyclicCode("x + 1", 4, over=roth.QQ)
    assert (code.dual().k, code.shorten(0).extend().k, [1, 2, 1, 0] in code) == (1, 2, True)
    assert len({code, pickle.loads(pickle.dumps(code))}) == 1 and code.hull().verify()
    with pytest.raises(roth.InputError, match="finite field"):
        code.distance()


def test_how_a_code_prints():
    code = coding.golay(12)
    assert str(code) == "[12, 6] extended Golay code over GF(3)"
    assert repr(code) == "<LinearCode over GF(3): [12, 6], extended Golay code>"
    assert code._repr_latex_() == r"$[12, 6]_{3} \ \text{extended Golay code}$"
    assert str(code + code) == "[12, 6] linear code over GF(3)"
    code._name = r"}$<script>\href{x}"
    assert code._repr_latex_().endswith(r"\text{???script??href?x?}$")
