"""Goals, logicals, the search for light words, and lists of them."""

import json
import pickle

import code_families as families
import numpy as np
import pytest
import scipy.sparse
from codes import counted_words, extended_qr, random_word, sparse_matrix, weights
from test_distance import GROSS, HAMMING, HOPELESS
from test_distance_methods import code_of
from test_kernels import arithmetic, pack, unpack

import roth
from roth._kernels.codes.walks import WalkSearch
from roth._kernels.runtime.field import available_isas
from roth.coding import (
    CSSCode,
    bivariate_bicycle,
    lifted_product,
    low_weight_words,
    minimum_distance,
    weight_distribution,
)
from roth.coding._distance import listing as _listing
from roth.coding._distance.automorphisms import Automorphisms, is_automorphism
from roth.coding._distance.sparse_checks import find_sparse_checks
from roth.coding._distance.upper import subcodes as _subcodes

pytestmark = pytest.mark.usefixtures("no_short_cut")


def returned(generator):
    while True:
        try:
            next(generator)
        except StopIteration as stop:
            return stop.value


@pytest.mark.parametrize(("q", "k"), [(2, 9), (3, 6), (4, 5), (9, 3), (257, 2)])
def test_lists_and_logicals_against_exhaustive_search(q, k):
    rng = np.random.default_rng(q)
    for trial, n in enumerate((k + 1, k + 3, 2 * k + 2, 3 * k + 4, k + 5, 2 * k + 5)):
        H = sparse_matrix(rng, q, n - k, n, 1 + (n > k + 1)) if trial % 2 else None
        H = rng.integers(0, q, (n - k, n)) if H is None else H
        L = rng.integers(0, q, (trial % 3, n)) if trial % 3 else None
        if q ** (n - roth.rank(H, over=q)) > 10**5 or not len(words := counted_words(H, L, q)):
            continue
        d = int(weights(words).min())
        counts = np.bincount(weights(words), minlength=n + 3)[: d + 2]
        leads = words[np.arange(len(words)), (words != 0).argmax(axis=1)]
        expected = sorted(
            words[(leads == 1) & (weights(words) <= d + 1)].tolist(),
            key=lambda word: (np.count_nonzero(word), np.flatnonzero(word).tolist(), word),
        )
        for given in ({"check_matrix": H}, {"G": roth.coding.dual(H, over=q)}):
            options = {**given, "logicals": L, "over": q}
            found = minimum_distance(**options)
            assert found.distance == d and found.verify()
            assert low_weight_words(**options, up_to=d + 1).tolist() == expected
            assert low_weight_words(**options).tolist() == expected[: counts[d] // (q - 1)]
            assert low_weight_words(**options, up_to=d - 1).shape == (0, n)
            assert weight_distribution(**options, up_to=d + 1) == (int(L is None), *counts[1:])


def test_known_counts():
    assert low_weight_words(extended_qr(2, 23), over=2).shape == (759, 24)
    assert low_weight_words(extended_qr(3, 11), over=3).shape == (132, 12)
    words = low_weight_words(G := extended_qr(2, 47), over=2, sparse=True)
    assert words.shape == (17296, 48) and not (words @ G.T % 2).any()
    H = families.bch(10, 1).matrices[0]
    assert weight_distribution(check_matrix=H, up_to=3, over=2) == (1, 0, 0, 1023 * 1022 // 6)
    H = families.bch(7, 2).matrices[0]  # its lightest words are counted by the dual too
    assert len(low_weight_words(check_matrix=H, over=2)) == 16002
    assert weight_distribution(check_matrix=H, over=2)[5] == 16002
    assert weight_distribution(HOPELESS, up_to=6, over=2) == (1, 0, 0, 0, 0, 0, 0)


@pytest.mark.parametrize(("size", "q"), [(3, 2), (4, 2), (9, 2), (30, 2), (5, 3), (6, 4)])
def test_a_side_of_the_toric_code_has_2L_lightest_words(size, q):
    code = bivariate_bicycle("1 - x", "1 - y", (size, size), over=q)
    for side in "XZ":
        assert weights(code.low_weight_words(side)).tolist() == [size] * 2 * size


def test_too_many_words_are_refused(monkeypatch):
    monkeypatch.setattr(_listing, "MOST_SYMBOLS", 5000)
    with pytest.raises(roth.LimitError, match="ask for fewer"):
        low_weight_words(extended_qr(2, 23), over=2)


@pytest.mark.parametrize(
    "case",
    [
        families.surface(15, 15), families.surface(4, 60), families.toric(21, 20),
        families.surface(9, 9, 5), families.shuffled(families.toric(12, 12)), families.colour(9),
        families.toric_colour(2, 2), families.crc(268, 6), families.crc(269, 5),
        families.crc(2975, 4), families.bch(8, 3), families.reed_muller(2, 7),
    ],
)  # fmt: skip
def test_families_with_known_distances(case):
    found = case.search()
    assert found.distance == case.distance and found.verify()


def test_a_lifted_product():
    A, B = [[0, 1, -1], [2, 0, 4]], [[1, 3]]
    for q in (2, 3):
        code = lifted_product(A, B, 5, over=q)
        assert code.n == (3 * 2 + 2 * 1) * 5 and not roth.matmul(code.HX, code.HZ.T, over=q).any()
        bare = CSSCode(code.HX, code.HZ, over=q)
        assert all(code.distance(side).upper == bare.distance(side).upper for side in "XZ")
    H = np.array([[1, 1, 0], [0, 1, 1]])
    plain = roth.coding.hypergraph_product(H, H, over=2)
    assert np.array_equal(lifted_product(H - 1, H - 1, 1).HX, plain.HX)


@pytest.mark.slow
def test_goals():
    G = extended_qr(2, 79)  # d = 16
    proved = minimum_distance(G, goal="decide", at_least=9, over=2)
    assert 9 <= proved.lower < 16 <= proved.upper and proved.verify()
    assert minimum_distance(G, goal="decide", at_least=17, over=2).upper == 16
    assert minimum_distance(HOPELESS, goal="decide", at_least=8, over=2).lower >= 8
    found = [
        minimum_distance(HOPELESS, goal="upper", at_least=41, seed=s, over=2) for s in (0, 0, 1)
    ]
    assert all(one.upper <= 40 and one.verify() for one in found)
    assert found[0] == found[1] != found[2]
    assert minimum_distance(HOPELESS, goal="upper", timeout=0.1, over=2).upper < 50


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"goal": "lower"}, "goal is 'lower'"),
        ({"goal": "upper"}, "needs timeout="),
        ({"goal": "decide"}, "needs at_least="),
        ({"seed": -1}, "seed"),
        ({"logicals": [[1, 0]]}, "logicals has 2"),
        ({"logicals": HAMMING}, "every word"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(roth.InputError, match=message):
        minimum_distance(check_matrix=HAMMING, over=2, **options)


@pytest.mark.parametrize(("q", "n", "w"), [(2, 400, 14), (3, 120, 10), (8, 80, 9), (65521, 40, 8)])
def test_a_planted_word_is_found(q, n, w, threads):
    rng, words = np.random.default_rng(q), []
    word = random_word(rng, q, n, w)
    G = np.vstack([rng.integers(0, q, (n // 2 - 1, n)), word])
    G = roth.rref(G, over=q)
    for count in (1, 3):
        threads(count)
        words.append(minimum_distance(G, goal="upper", at_least=w + 1, over=q).codeword)
    assert np.array_equal(*words) and np.array_equal(words[0] != 0, word != 0)


def test_light_operators_of_a_large_product():
    A = [[0, 0, 0, 0, 0], [0, 1, 5, 11, 29], [0, 17, 23, 41, 50]]
    found = lifted_product(A, A, 58).distance(goal="upper", at_least=25)
    assert found.codeword.size == 1972 and found.upper <= 24 and found.verify()


@pytest.mark.parametrize("patience", [0, 30])
@pytest.mark.parametrize("checks", [5, 64, 65, 256, 513, 700])
def test_walks_are_the_same_on_every_instruction_set(checks, patience):
    P, found = np.random.default_rng(checks).integers(0, 2, (70, checks + 3)), []
    for isa in available_isas():
        search = WalkSearch(pack(arithmetic(2, isa), P), checks, 7, 3, 1e6, patience)
        search.search(0, 3, checks + 71, 0, None)
        found.append(unpack(*search.found())[0].astype(int))
    assert all(np.array_equal(word, found[0]) for word in found)
    products = found[0][:70] @ P % 2
    assert np.array_equal(products[:checks], found[0][70:]) and products[checks:].any()


def test_subcodes_lie_in_the_code():
    css = lifted_product([[0, 1, 2], [0, 3, 1]], [[0, 1, 2], [0, 3, 1]], 6)
    code, rng = css._side("X"), np.random.default_rng(0)
    list((group := Automorphisms(code)).find_shifts(rng))
    parts = [_subcodes.shortened(code, rng)]
    for _ in range(12):
        parts.append(_subcodes.fixed(code, _subcodes.random_subgroup(group.generators, rng)))
        positions = _subcodes.crowded_orbits(code.sparse_checks, group.orbits, rng)
        if positions is not None:
            parts.append(_subcodes.supported(code, code.sparse_checks, positions))
    words = [part.embed(word).entries()[0] for part in parts if (word := part.code.first_word())]
    assert len(words) > 8 and min(part.code.n for part in parts) < code.n / 2
    for word in words:
        assert not (css.HZ @ word % 2).any() and (css.logicals[1] @ word % 2).any()


@pytest.mark.parametrize("q", [2, 3])
def test_sparse_checks_are_found_from_a_generator(q):
    rng = np.random.default_rng(q)
    H = roth.coding.lift(rng.integers(0, 40, (3, 6)), 40)
    code = code_of(G := roth.coding.dual(H, over=q), q)
    found = returned(find_sparse_checks(code, rng)).dense().entries()
    assert roth.rank(found, over=q) == 240 - len(G) and not roth.matmul(found, G.T, over=q).any()
    assert np.median(weights(found)) == 6
    assert returned(find_sparse_checks(code_of(rng.integers(0, q, (60, 120)), q), rng)) is None


def test_the_symmetry_of_a_shuffled_code_is_found_and_is_true():
    HX, HZ = families.shuffled(families.bicycle(12, 6)).matrices
    css = CSSCode(HX, HZ, over=2)
    group = Automorphisms(code := css._side("X"))
    checks = [code.sparse_checks, css._side("Z").sparse_checks]
    list(group.find_in_graph(checks))
    list(group.find_exchange(checks))
    assert len(set(group.orbits)) <= 2 and group.exchange
    assert all(is_automorphism(code, permutation) for permutation in group.generators)


def test_sides_of_different_distances_are_not_exchanged():
    css = CSSCode(*families.toric_colour(1, 2).matrices, over=2)
    uneven = roth.coding.hypergraph_product(families.path(3), families.path(4), over=2)
    for code, is_even in ((css, True), (uneven, False)):
        group = Automorphisms(code._side("X"))
        list(group.find_exchange([code._side(side).sparse_checks for side in "XZ"]))
        assert is_even or not group.exchange
        assert (code.distance("X").upper == code.distance("Z").upper) == is_even


def test_a_long_code_stays_sparse(tmp_path):
    found = families.dvb_s2(64800).search(timeout=0.5)
    assert found.lower < found.upper and found.verify()
    roth.io.save(tmp_path / "d.json", found)
    assert (tmp_path / "d.json").stat().st_size < 10**7 > len(stored := pickle.dumps(found))
    assert roth.io.load(tmp_path / "d.json") == found == pickle.loads(stored)


def test_a_word_that_is_not_logical_fails_its_check(tmp_path):
    found = minimum_distance(check_matrix=HAMMING, logicals=[1] * 7, over=2)
    roth.io.save(path := tmp_path / "d.json", found)
    saved = json.loads(path.read_text())
    saved["answer"] |= {"upper": 4, "codeword": {"shape": [7], "rows": ["1 0 1 0 1 0 1"]}}
    path.write_text(json.dumps(saved))
    assert found.distance == 3 and not roth.io.load(path).verify()


def test_the_commands(command):
    code = bivariate_bicycle(*GROSS, (6, 6))
    np.savez("code.npz", hx=code.HX, hz=code.HZ, lz=code.logicals[1])
    np.savetxt("H.txt", HAMMING, "%d")
    css, side = "--css code.npz:hx code.npz:hz --over 2", "code.npz:hz --logicals code.npz:lz"
    assert command(f"distance {css} --goal decide --at-least 6")[0] == 0
    assert command(f"distance {css} --goal decide --at-least 7 --seed 3")[0] == 1
    assert command(f"distance {css} --goal upper --timeout 0.2")[0] == 0
    assert "needs --timeout" in command(f"distance {css} --goal upper")[2]
    assert "d = 6" in command(f"distance {side} --check-matrix --over 2 -o d.json")[1]
    assert command("verify d.json")[0] == 0
    status, out, _ = command(f"weights {css} --side X --words w.mtx")
    words = roth.io.read_matrix("w.mtx", over=2)
    words = words.toarray() if scipy.sparse.issparse(words) else words
    assert status == 0 and out.split()[-2:] == ["6", str(len(words))]
    assert np.array_equal(words, code.low_weight_words("X"))
    out = command("weights H.txt --check-matrix --up-to 3 --over 2 --json")[1]
    assert json.loads(out)["weights"] == ["1", "0", "0", "7"]
    assert "--side" in command(f"weights {css}")[2]
