"""The classical families, against GUAVA 3.17, galois, the literature and their definitions."""

from itertools import product
from math import gcd

import galois
import numpy as np
import pytest
from codes import all_words, least_weight

import roth
from roth import Poly, coding
from roth.coding import CyclicCode, LinearCode

# The generator polynomials that GUAVA gives, with the constant term first.
BCH = [
    (15, 1, 7, 2, "11101100101"),
    (21, 1, 5, 2, "1110110011"),
    (31, 0, 6, 2, "110111011001"),
    (26, 1, 5, 3, "1122211121"),
    (13, 2, 4, 3, "2022010211"),
    (17, 1, 3, 4, "111010111"),
    (15, 1, 5, 4, "1221131"),
    (24, 1, 4, 5, "4123121"),
    (10, 1, 3, 9, "18081"),
    (9, 1, 3, 8, "16361"),
]
RESIDUES = [
    (7, 2, "1101"),
    (17, 2, "111010111"),
    (23, 2, "110001110101"),
    (11, 3, "201211"),
    (13, 3, "1022201"),
]


def spelled(code):
    return "".join(map(str, code.generator_polynomial.coeffs))


def bare(code):
    """The same code, with nothing known about it."""
    return LinearCode(code.generator_matrix, over=code.domain)


def nonzero(counts):
    return {w: count for w, count in enumerate(counts) if count}


def test_cyclic_families_against_guava():
    for n, first, designed, q, g in BCH:
        code = coding.bch(n, designed, first=first, over=q)
        assert spelled(code) == g and code.verify()
        assert (
            designed
            <= code._bound.lower
            <= bare(code).distance().distance
            == code.distance().distance
        )
    assert [spelled(coding.quadratic_residue(p, over=q)) for p, q, _ in RESIDUES] == [
        g for *_, g in RESIDUES
    ]
    assert (spelled(coding.golay(23)), spelled(coding.golay(11))) == ("101011100011", "201211")
    assert coding.reed_solomon(15, 11, over=16) == CyclicCode([7, 8, 12, 13, 1], 15, over=16)
    assert coding.reed_solomon(8, 5, over=9) == CyclicCode([4, 3, 7, 1], 8, over=9)


def test_other_families_against_guava():
    rows = ["0000111111111", "0111000111222", "1012012012012"]
    assert coding.hamming(3, over=3).check_matrix.tolist() == [list(map(int, row)) for row in rows]
    counts = coding.goppa("x^2 + x + w^3", range(16), over=16).weight_distribution()
    assert counts == (1, 0, 0, 0, 0, 24, 44, 40, 45, 40, 28, 24, 10, 0, 0, 0, 0)
    assert coding.reed_muller(2, 2, over=3).weight_distribution()[3:] == (
        24,
        108,
        108,
        192,
        216,
        54,
        26,
    )
    counts = nonzero(coding.reed_muller(2, 2, over=4).weight_distribution())
    assert counts == {0: 1, 8: 90, 9: 480, 11: 864, 12: 840, 13: 1440, 15: 288, 16: 93}


@pytest.mark.slow
def test_against_galois():
    theirs = galois.BCH(15, 7, systematic=False)
    assert np.array_equal(coding.bch(15, 5, order="desc").generator_matrix, theirs.G)
    theirs = galois.ReedSolomon(7, 3)
    assert LinearCode(theirs.G[:, ::-1]) == coding.reed_solomon(7, 3, over=theirs.field)


def test_the_literature():
    assert nonzero(coding.golay(24).weight_distribution()) == {
        0: 1,
        8: 759,
        12: 2576,
        16: 759,
        24: 1,
    }
    assert coding.golay(23).weight_distribution(8)[7:] == (253, 506)
    assert coding.golay(11).weight_distribution(6)[5:] == (132, 132)
    assert coding.golay(12) == coding.golay(12).dual()
    counts = nonzero(coding.reed_muller(2, 6).weight_distribution(32))
    assert counts == {0: 1, 16: 2604, 24: 291648, 28: 888832, 32: 1828134}
    code = coding.quadratic_residue(47)
    assert (code.k, code.weight_distribution(12)[11:]) == (24, (4324, 12972)) and code.verify()


@pytest.mark.parametrize(("n", "q"), [(15, 2), (21, 2), (20, 3), (13, 3), (17, 4), (8, 9), (12, 5)])
def test_the_bch_bound_is_never_above_the_distance(n, q):
    reached = 0
    for code in list(coding.cyclic_codes(n, over=q))[1:80]:
        if code.k > 0:
            d = bare(code).distance().distance
            assert (
                code._bound.lower <= d == code.distance(progress=False, automorphisms=[]).distance
            )
            assert code.verify() and code.dual() == bare(code).dual()
            reached += code._bound.lower == d > 2
    assert reached


def test_zeros_where_no_conway_polynomial_is_known():
    code = coding.quadratic_residue(1031)
    assert code.k == 516 and code.verify() and code.extend() == code.extend().dual()
    code = CyclicCode.from_zeros(3 * 1031, [1031, 3])
    assert code.generator_polynomial.degree == 2 + 515 and not code.generator_polynomial % "x^2+x+1"


@pytest.mark.parametrize(("n", "q"), [(63, 2), (85, 4), (65, 8), (40, 3), (41, 9), (30, 101)])
def test_without_conway_polynomials_the_codes_are_equivalent(n, q, monkeypatch):
    usual = {
        CyclicCode.from_zeros(n, [i, 2 * i, 3 * i], over=q) for i in range(n) if gcd(i, n) == 1
    }
    monkeypatch.setattr("roth.coding._zeros.is_known", lambda *_: False)
    assert coding.bch(n, 4, over=q) in usual


@pytest.mark.parametrize("q", [3, 9, 25])
def test_negacyclic_codes(q):
    minus, whole = roth.GF(q).characteristic - 1, Poly("x^4 + 1", q)
    for code in coding.cyclic_codes(4, constant=-1, over=q):
        assert code.generator_polynomial * code.check_polynomial == whole and code.constant == minus
        assert (
            code == CyclicCode(code.generator_polynomial, 4, -1)
            and code.dual() == bare(code).dual()
        )
    rows = coding.quasi_cyclic(["x", "x^-1"], 2, constant=-1, over=q).tolist()
    assert rows == [[0, 1, 0, minus], [minus, 0, 1, 0]]


def test_polynomials_as_papers_print_them():
    expected = coding.quasi_cyclic([[3, 0, 2], [0, 0, 1]], 3, constant=2, over=4)
    for texts in (
        ["w^2 + w x^2", "w/x"],
        ["a^2 + a*x^{2}", "a x^{-1}"],
        ["\u03c9^2 + \u03c9x^2", "w*x^-1"],
    ):
        assert np.array_equal(coding.quasi_cyclic(texts, 3, constant="w", over=4), expected)
    assert CyclicCode("x + w", 3, over=4).generator_polynomial.coeffs == (2, 1)
    assert coding.quasi_cyclic(["1", "w*x^0"], 1, over=4).tolist() == [[1, 2]]


@pytest.mark.parametrize(("q", "m"), [(2, 0), (2, 1), (2, 5), (3, 3), (4, 2), (7, 1), (9, 2)])
def test_reed_muller_codes_by_their_definition(q, m, monkeypatch):
    points = np.arange(q**m)[:, None] // q ** np.arange(m) % q
    for r in range(m * (q - 1) + 1):
        rows = []
        for exponents in (e for e in product(range(q), repeat=m) if sum(e) <= r):
            row = np.ones(q**m, int)
            for column, e in zip(points.T, exponents, strict=True):
                row = roth.multiply(row, roth.power(column, e, over=q), over=q)
            rows.append(row)
        for entries in (2**26, 0):
            monkeypatch.setattr("roth.coding._families.textbook.LARGE_ENTRIES", entries)
            code = coding.reed_muller(r, m, over=q)
            assert code == LinearCode(rows, over=q) and code.verify() and code.dual().verify()
        assert q > 7 or code._bound.lower == bare(code).distance().distance


@pytest.mark.parametrize("q", [4, 7, 9])
def test_reed_solomon_codes_are_mds(q):
    rng = np.random.default_rng(q)
    for n, k in product(range(2, q + 2), (1, 2, 3)):
        points = rng.permutation(q)[:n] if n <= q and k == 2 else None
        multipliers = rng.integers(1, q, n) if k > 1 else None
        if k <= n:
            code = coding.reed_solomon(n, k, points, multipliers, over=q)
            assert least_weight(code.generator_matrix, q) == code._bound.lower == n - k + 1
            assert (
                code.verify()
                and code.dual().verify()
                and code.dual()._bound.lower == min(k + 1, n + 1)
            )
            assert code.weight_distribution(automorphisms=[]) == bare(code).weight_distribution()
    assert coding.reed_solomon(3, 2, [5, 1, 2], over=7).encode([1, 3]).tolist() == [2, 4, 0]


@pytest.mark.parametrize(("larger", "q", "g"), [(16, 2, "x^2"), (16, 4, "x^5"), (9, 3, "x^2 + x")])
def test_goppa_codes_by_their_definition(larger, q, g):
    f = Poly(g, larger)
    points = [a for a in range(larger) if f(a)][:13]
    code = coding.goppa(f, points, over=q)
    inverses = [pow(Poly("x", larger) - a, -1, f) for a in points]
    table = np.array([[*h.coeffs, *[0] * f.degree][: f.degree] for h in inverses])
    assert code == LinearCode(check_matrix=table.T, over=larger).subfield_subcode(q)
    embedded = roth.embed(roth.Matrix(code.generator_matrix, q), larger)
    assert not (embedded @ roth.Matrix(table, larger)).to_numpy().any()
    assert f.degree < code._bound.lower <= bare(code).distance().distance and code.verify()


def test_construction_x():
    larger, smaller = coding.bch(15, 5), coding.bch(15, 7)
    code = coding.construction_x(larger, smaller, [[1, 1, 0], [0, 1, 1]])
    assert (code.n, code.k) == (18, 7)
    assert least_weight(code.generator_matrix, 2) == code._bound.lower == 7
    assert code.puncture([15, 16, 17]) == larger and code.shorten([15, 16, 17]) == smaller


def test_what_is_known_settles_searches_that_would_never_end():
    cases = [
        (coding.reed_solomon(255, 128, over=256), 128),
        (coding.reed_solomon(257, 100, over=256).dual().shorten(3).puncture([0, 9]), 99),
        (coding.reed_muller(3, 10), 128),
        (coding.reed_muller(6, 10).dual().puncture(0), 127),
        (coding.reed_muller(3, 4, over=5), 250),
        (coding.bch(127, 21), 21),
        (coding.hamming(16).dual(), 2**15),
        (coding.reed_muller(3, 2, over=256), 253 * 256),
    ]
    for code, d in cases:
        found = code.distance(timeout=60)
        assert found.distance == d and found.verify()
    assert coding.bch(1023, 101).extend().distance(timeout=0).lower >= 101
    counts = coding.reed_solomon(255, 128, over=256).weight_distribution()
    assert sum(counts) == 256**128 and not any(counts[1:128])


def by_short_inputs(rows, q, length):
    """The least weight of the words of all the inputs of a length."""
    taps = [[(*Poly(f, q).coeffs, *[0] * 20)[:20] for f in row] for row in rows]
    G = np.array([np.roll(row, t, axis=1).ravel() for row in taps for t in range(length)])
    return np.count_nonzero(all_words(G, q)[1:], axis=1).min()


def test_free_distances_of_the_literature():
    tables = {
        "7 5": 5,
        "171 133": 10,
        "561 753": 12,
        "557 663 711": 18,
        "46321 51271 63667 70535": 35,
    }
    for octal, d in tables.items():
        assert coding.free_distance([f"0o{g}" for g in octal.split()]) == d
    assert coding.free_distance([["1 + D", "D", "1 + D"], ["D", "1", "1"]]) == 3


@pytest.mark.parametrize(
    ("q", "k", "n", "length"), [(2, 1, 2, 11), (2, 2, 3, 6), (3, 1, 3, 7), (4, 1, 2, 5)]
)
def test_free_distances_against_short_inputs(q, k, n, length):
    """A systematic encoder is never catastrophic."""
    rng = np.random.default_rng(q + k)
    for _ in range(8):
        rows = [
            [[int(i == j)] if j < k else rng.integers(0, q, rng.integers(1, 4)) for j in range(n)]
            for i in range(k)
        ]
        G = [[Poly(f, q) for f in row] for row in rows]
        assert coding.free_distance(G) == by_short_inputs(rows, q, length)


def test_the_free_distance_belongs_to_the_code():
    a, b, c = Poly("x^2 + x + 1", 2), Poly("x^2 + 1", 2), Poly("x + 1", 2)
    encoders = [
        [[a * c, b * c]],
        [[a, b], [a * a, a * b]],
        [["1", "(1 + D^2)/(1 + D + D^2)"]],
        [[1, roth.RationalFunction(b, a)]],
        roth.Matrix([[a, b]]),
        np.array([["1+D+D^2", "1+D^2"]]),
    ]
    assert [coding.free_distance(G) for G in encoders] == [5] * 6
    assert coding.free_distance([[a, b]], over="GF(2)[D]") == 5
    assert coding.free_distance([["1 + D", "w + D", "w"], ["0", "1", "w^2"]], over=4) == 2
    assert coding.free_distance([["w + D", "w + D", "w^2 + w"]], over=4) == 5
    assert coding.free_distance([[a, b], [b, a]]) == 1 and coding.free_distance([[1, 1, 1]]) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: coding.bch(16, 3), "no such code: n = 16 is a multiple of 2"),
        (lambda: coding.bch(15, 16), "no BCH code of length 15"),
        (lambda: coding.bch(7, 7, first=0), "only the zero word"),
        (lambda: coding.bch(2**40 - 1, 3), "limit"),
        (lambda: coding.bch(100_003, 3), "no field is known"),
        (lambda: coding.quadratic_residue(15), "no prime"),
        (lambda: coding.quadratic_residue(11), "2 is no nonzero square modulo 11"),
        (lambda: coding.hamming(1), "2 or more"),
        (lambda: coding.hamming(20, over=3), "limit of 2.24"),
        (lambda: coding.golay(22), "11, 12, 23 and 24"),
        (lambda: coding.golay(12, over=2), r"over GF\(3\)"),
        (lambda: coding.reed_muller(5, 4), "4 at most"),
        (lambda: coding.reed_muller(10, 20), "limit of 2.30"),
        (lambda: coding.reed_solomon(10, 3, over=8), "9 positions at most"),
        (lambda: coding.reed_solomon(3, 4, over=8), "dimension 3 at most"),
        (lambda: coding.reed_solomon(3, 2, [1, 2, 8], over=7), r"points\[0\] and points\[2\]"),
        (lambda: coding.reed_solomon(3, 2, [1, 2], over=7), "points has 2 entries"),
        (lambda: coding.reed_solomon(2, 1, [[1, 2]], over=7), "points is a matrix"),
        (lambda: coding.reed_solomon(2, 1, None, [1, 0], over=7), r"multipliers\[1\] is 0"),
        (lambda: coding.goppa("x + 1", range(8), over=8), r"points\[1\] is a root"),
        (lambda: coding.goppa("1", range(8), over=8), "degree 1 or more"),
        (lambda: coding.goppa(Poly("x", 8), [1], over=4), "no subfield"),
        (lambda: CyclicCode("x^2 + 1", 7), "does not divide x.7 . 1"),
        (lambda: CyclicCode("0", 7), "does not divide"),
        (lambda: CyclicCode("x + 1", 2, "x"), "give an element"),
        (lambda: CyclicCode.from_zeros(7, 1), "list of integers"),
        (lambda: coding.quasi_cyclic(["1", "1 + a"], 3, over=4), "variable, or the generator"),
        (lambda: coding.construction_x([[1, 1]], [[1, 0]], [[1]]), "does not lie in"),
        (lambda: coding.construction_x([[1, 1]], [[1, 1]], [[1]]), "needs 0"),
        (lambda: coding.free_distance([[0o171, 0o133]]), "bare number"),
        (lambda: coding.free_distance([["0", "0"]]), "G is zero"),
        (lambda: coding.free_distance([["1/0", "1"]]), "divides by zero"),
        (lambda: coding.free_distance([["1"], ["1", "D"]]), "one length"),
        (lambda: coding.free_distance("1 + D"), "give rows"),
        (lambda: coding.free_distance(["1 + D^70", "D"]), "2.62"),
        (lambda: coding.free_distance(["0o171", "0o133"], timeout=0), "timeout"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(roth.RothError, match=message):
        call()


def test_the_limit_on_the_states_that_are_met(monkeypatch):
    monkeypatch.setattr("roth.coding._families.convolutional.MOST_STATES", 20)
    with pytest.raises(roth.LimitError, match="2.24 states"):
        coding.free_distance(["0o561", "0o753"])


def test_a_quadratic_residue_code_whose_field_of_roots_has_an_order_that_is_hard_to_factor():
    code = roth.coding.quadratic_residue(503)  # The roots lie in GF(2^251).
    assert code.k == 252 and code.extend() == code.extend().dual()
