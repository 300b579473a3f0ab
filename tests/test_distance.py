"""Distances, weights and CSS codes, as a user calls them."""

import json
import os
import pickle
import signal
import sys
import threading
from math import comb

import galois
import numpy as np
import pytest
import scipy.sparse
from codes import all_words, extended_qr, least_weight, weights

import roth
from roth import _progress
from roth.coding import (
    CSSCode,
    bivariate_bicycle,
    dual,
    hypergraph_product,
    lift,
    minimum_distance,
    quasi_cyclic,
    weight_distribution,
)
from roth.coding._distance import planner as _planner
from roth.coding._distance import preparations
from roth.coding._distance import search as _search
from roth.coding._distance.lower import information_sets

pytestmark = pytest.mark.usefixtures("no_short_cut")

HAMMING = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
GROSS = "x^3 + y + y^2", "y^3 + x + x^2"
HOPELESS = np.random.default_rng(0).integers(0, 2, (150, 300))


@pytest.mark.parametrize("is_studied", [False, True])
@pytest.mark.parametrize(
    ("q", "most"), [(2, 10), (3, 6), (4, 5), (7, 4), (8, 3), (25, 2), (257, 1)]
)
def test_against_exhaustive_search(q, most, is_studied, monkeypatch):
    rng = np.random.default_rng(q)
    if is_studied:
        monkeypatch.setattr(information_sets, "STUDY_COST", 0)
        monkeypatch.setattr(_planner, "DEEP_STUDY_COST", 0)
        monkeypatch.setattr(preparations, "DEEP_STUDY_COST", 0)
    for n in (1, most, most + 1, most + 2, 2 * most + 1, 3 * most + 5, 70, 260):
        G = rng.integers(0, q, (min(most, n), n)) * (rng.random(n) < 0.85)
        G[0, 0] = 1
        G = np.vstack([G, G[:1], 0 * G[:1]])
        counts = tuple(np.bincount(weights(all_words(G, q)), minlength=n + 1).tolist())
        H = dual(G, over=q)
        for given in ({"G": G}, {"check_matrix": scipy.sparse.csr_array(H)}):
            found = minimum_distance(**given, over=q)
            assert found.distance == least_weight(G, q) == weights(found.codeword)
            assert found.verify() and weight_distribution(**given, over=q) == counts


@pytest.mark.parametrize(
    ("q", "p", "d"), [(2, 47, 12), (2, 71, 12), (2, 79, 16), (2, 103, 20), (3, 23, 9), (3, 47, 15)]
)
def test_extended_quadratic_residue_codes(q, p, d):
    found = minimum_distance(extended_qr(q, p), over=q)
    assert found.distance == d and found.verify()


@pytest.mark.parametrize("q", [16, 257, 2**20, 3**13, 2**61 - 1, 2**127 - 1])
def test_reed_solomon_codes(q):
    n, k = 11, 5
    G = np.array([[roth.Poly([0] * i + [1], q)(x) for x in range(n)] for i in range(k)], object)
    d = n - k + 1
    assert minimum_distance(G, over=q).distance == d
    assert weight_distribution(G, over=q)[1:] == tuple(
        comb(n, w)
        * sum((-1) ** j * comb(w, j) * (q ** (w - d + 1 - j) - 1) for j in range(w - d + 1))
        for w in range(1, n + 1)
    )


def test_known_weights():
    golay = weight_distribution(extended_qr(2, 23), over=2)
    assert {w: c for w, c in enumerate(golay) if c} == {0: 1, 8: 759, 12: 2576, 16: 759, 24: 1}
    assert weight_distribution(extended_qr(2, 47), over=2)[12:21:4] == (17296, 535095, 3995376)
    H = np.arange(1, 512) >> np.arange(9)[:, None] & 1
    hamming = weight_distribution(check_matrix=H, over=2)
    assert hamming[:4] == (1, 0, 0, 511 * 510 // 6) and sum(hamming) == 2**502
    assert minimum_distance(check_matrix=H, over=2).distance == 3
    assert weight_distribution(np.zeros((2, 3), int), over=5) == (1, 0, 0, 0)
    with pytest.raises(roth.LimitError, match=r"2\^150 words"):
        weight_distribution(HOPELESS, over=2)


@pytest.mark.parametrize(("q", "n", "constant"), [(2, 21, 1), (3, 10, 2), (4, 9, 2)])
def test_cyclic_codes(q, n, constant):
    for code in roth.coding.cyclic_codes(n, constant=constant, order="desc", over=q):
        if code.dimension > 0 and q**code.dimension < 10**4:
            found = code.minimum_distance()
            assert found.distance == least_weight(code.generator_matrix, q) and found.verify()


@pytest.mark.parametrize(
    ("a", "b", "orders", "size"),
    [
        ("x^9 + y + y^2", "1 + x^2 + x^7", (15, 3), (90, 8, 10)),
        (*GROSS, (9, 6), (108, 8, 10)),
        ("x³ + y + y²", [[0, 0, 0, 1], [1, 0, 0, 0], [1, 0, 0, 0]], (12, 6), (144, 12, 12)),
    ],
)
def test_bivariate_bicycle_codes(a, b, orders, size):
    code = bivariate_bicycle(a, b, orders)
    order = np.random.default_rng(0).permutation(code.n)
    shuffled = CSSCode(code.HX[:, order], code.HZ[:, order], over=2)
    for one, side in ((code, None), (pickle.loads(pickle.dumps(code)), "Z"), (shuffled, None)):
        found = one.distance(side)
        assert (one.n, one.k, found.distance) == size and found.verify()


@pytest.mark.parametrize("q", [2, 3, 4, 65521])
def test_products_and_logicals(q):
    minus_one = int(roth.negative([1], over=q)[0])
    path3, path5 = (
        np.eye(n - 1, n, dtype=int) + minus_one * np.eye(n - 1, n, 1, int) for n in (3, 5)
    )
    surface = hypergraph_product(path3, path5, over=q)
    toric = bivariate_bicycle("1 - x", "1 - y^-1", (4, 4), over=q)
    assert [surface.distance(side).distance for side in ("X", "Z", None)] == [5, 3, 3]
    assert [toric.distance(side).distance for side in ("X", "Z", None)] == [4, 4, 4]
    assert surface.distance().side == "Z"
    for code, n, k in ((surface, 23, 1), (toric, 32, 2)):
        LX, LZ = code.logicals
        assert (code.n, code.k) == (n, k)
        for A, B in ((code.HX, code.HZ), (code.HZ, LX), (code.HX, LZ)):
            assert not roth.matmul(A, B.T, over=q).any()
        assert np.array_equal(roth.matmul(LX, LZ.T, over=q), np.eye(k))


def test_the_same_word_on_any_threads(threads):
    rng, found = np.random.default_rng(1), []
    G, wide = rng.integers(0, 2, (55, 110)), rng.integers(0, 2**31 - 1, (9, 19))
    code = bivariate_bicycle(*GROSS, (12, 6))
    for count in (1, 2, 5):
        threads(count)
        dense = [minimum_distance(G, over=2), minimum_distance(wide, over=2**31 - 1)]
        found.append((*dense, code.distance(), weight_distribution(G[:23, :60], over=2)))
    assert found[0] == found[1] == found[2]


def test_a_search_that_stops_early_gives_bounds(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    for options in ({"timeout": 0}, {"timeout": 0.3, "progress": True}, {"at_least": 50}):
        found = minimum_distance(HOPELESS, over=2, **options)
        assert found.distance is None and found.lower < 30 < found.upper and found.verify()
        assert f"{found.lower} <= d <= {found.upper}" in repr(found)
    assert found.upper < 50 and " <= d <= " in capsys.readouterr().err
    assert minimum_distance(extended_qr(2, 47), at_least=12, over=2).distance == 12


def test_automorphisms_are_checked():
    G, shift = quasi_cyclic(["1", "1 + x + x^3"], 7, over=2), np.arange(14).reshape(2, 7)
    shift = np.roll(shift, 1, axis=1).ravel()
    assert minimum_distance(G, automorphisms=shift, over=2).distance == 4
    with pytest.raises(roth.HypothesisError, match=r"automorphisms\[1\]"):
        minimum_distance(G, automorphisms=[shift, np.roll(np.arange(14), 1)], over=2)
    with pytest.raises(roth.InputError, match="not a permutation of 0 to 13"):
        minimum_distance(G, automorphisms=[[0] * 14], over=2)
    code = CSSCode([[1, 1, 0, 0]], [[1, 1, 1, 1]], over=2)
    for side in "XZ":
        with pytest.raises(roth.HypothesisError):
            code.distance(side, automorphisms=[[1, 2, 3, 0]])


def test_constructors():
    x = roth.Poly("x", over=3)
    G = quasi_cyclic([[x**4, [2, 1]], [0, "1"]], 3)
    assert G[[0, 1, 3]].tolist() == [[0, 1, 0, 2, 1, 0], [0, 0, 1, 0, 2, 1], [0, 0, 0, 1, 0, 0]]
    assert np.array_equal(roth.circulant(x + 2, 3).T, G[:3, 3:])
    assert np.array_equal(roth.circulant(x + 2), [[2, 1], [1, 2]])
    H = lift([[4, -1], [0, 2]], 3)
    assert np.array_equal(H, quasi_cyclic([["x", "0"], ["1", "x^2"]], 3, over=2))
    assert np.array_equal(lift([[4, -1], [0, 2]], 3, sparse=True).toarray(), H)
    X, Y = np.kron(np.roll(np.eye(3), 1, 1), np.eye(2)), np.kron(np.eye(3), [[0, 1], [1, 0]])
    code = bivariate_bicycle("2*x*y + x**2", "1 + xy^2", (3, 2), over=5)
    assert np.array_equal(code.HX, np.hstack([2 * X @ Y + X @ X, np.eye(6) + X]))
    word = minimum_distance(galois.GF2(HAMMING)).codeword
    assert type(word) is galois.GF2 and not word.flags.writeable


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: minimum_distance(over=2), "either"),
        (lambda: minimum_distance(HAMMING, check_matrix=HAMMING, over=2), "not both"),
        (lambda: minimum_distance(HAMMING, over=roth.QQ), "finite field"),
        (lambda: minimum_distance(HAMMING, over=roth.Zmod(4)), "finite field"),
        (lambda: minimum_distance([[0, 0]], over=2), "only the zero word"),
        (lambda: minimum_distance([], over=2), "only the zero word"),
        (lambda: minimum_distance(HAMMING, timeout=float("nan"), over=2), "timeout"),
        (lambda: minimum_distance(HAMMING, at_least=2.5, over=2), "at_least"),
        (
            lambda: CSSCode(HAMMING, [HAMMING[0], np.eye(7)[3]], over=2),
            "row 2 of HX and row 1 of HZ",
        ),
        (lambda: CSSCode(HAMMING, [[1, 1]], over=2), "7 columns"),
        (lambda: CSSCode([[1, 1]], [[1, 1]], over=2).distance(), "k is 0"),
        (lambda: CSSCode(HAMMING, HAMMING, over=2).distance("Y"), "side"),
        (lambda: quasi_cyclic([1, 11], 4, over=2), "list of polynomials"),
        (lambda: quasi_cyclic([["1", "x"], ["1"]], 4, over=2), "one length"),
        (lambda: bivariate_bicycle("x + z", "y", (2, 2)), "cannot read"),
        (lambda: bivariate_bicycle("x3", "y", (2, 2)), "cannot read"),
        (lambda: bivariate_bicycle("x", "y", "6"), "orders"),
        (lambda: lift([[-2]], 3), "-1 for none"),
        (lambda: lift([[0]], 10**6), "sparse=True"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(roth.RothError, match=message):
        call()


def test_the_commands(command, tmp_path):
    np.savetxt("H.txt", HAMMING, "%d")
    status, out, _ = command("distance H.txt --check-matrix --over 2 -o d.json")
    assert status == 0 and "[7, 4] code over GF(2): d = 3" in out
    status, out, _ = command("verify d.json")
    assert status == 0 and out.startswith("Verified: ")
    assert command("distance H.txt --over 2 --at-least 4")[0] == 0
    assert command("distance H.txt --over 2 --at-least 5")[0] == 1
    assert (
        "[[7, 1]] code over GF(2): d_Z = 3"
        in command("distance --css H.txt H.txt --side Z --over 2")[1]
    )
    assert command("distance --over 2")[0] == 2
    _, out, _ = command("weights H.txt --over 2 --json --plot w.png")
    assert json.loads(out)["weights"] == list("10007000")
    assert (tmp_path / "w.png").read_bytes()[1:4] == b"PNG"


@pytest.mark.skipif(sys.platform == "win32", reason="it sends itself a signal")
def test_the_command_prints_its_bounds_when_stopped(command, monkeypatch):
    np.savetxt("G.txt", HOPELESS, "%d")
    status, out, _ = command("distance G.txt --over 2 --timeout 0.1")
    assert status == 1 and "only bounds" in out and "d =" not in out
    run = _search.Search.run

    def interrupted(search, progress):
        threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT)).start()
        run(search, progress)

    monkeypatch.setattr(_search.Search, "run", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    status, out, _ = command("distance G.txt --over 2 --threads 2 -o bounds.json")
    signal.signal(signal.SIGINT, previous)
    assert status == 130 and " <= d <= " in out and roth.io.load("bounds.json").verify()


def test_no_code_is_too_long_to_search():
    found = minimum_distance(check_matrix=np.ones((1, 170000), np.uint8), over=2)
    assert found.distance == 2 and found.verify()
