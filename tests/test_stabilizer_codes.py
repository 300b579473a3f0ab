"""Stabilizer and subsystem codes, as a user calls them, and each of their methods alone."""

import json
import pickle
from io import StringIO

import code_families as families
import numpy as np
import pytest
import scipy.sparse
import stim
from codes import all_words
from paulis import (
    FIVE,
    by_three_bits,
    commutant,
    exhaustive,
    from_css,
    products,
    qudit_weights,
    random_gauge,
    random_stabilizers,
    scrambled,
    sparse_stabilizers,
)
from test_distance_methods import bounds_below

import roth
from roth.coding import CSSCode, StabilizerCode, SubsystemCode
from roth.coding._distance import plans as _plans
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.congruence import congruence_of
from roth.coding._distance.lower import information_sets as _information_sets
from roth.coding._distance.lower.information_sets import InformationSets
from roth.coding._distance.planner import Planner
from roth.coding._distance.reductions.directions import code_of_errors, spread_code
from roth.coding._distance.reductions.pauli_problems import codes_to_search, in_pairs
from roth.coding._distance.reductions.relaxations import Relaxation

SIZES = [(2, 9), (3, 6), (4, 5), (5, 4), (9, 3), (17, 3)]


def pair_code(S, q):
    paulis = SubsystemCode(S, over=q)._paulis
    return in_pairs(paulis, paulis.checks(False), []).codes[0]


def groups(q, n, count):
    rng = np.random.default_rng(q)
    for trial in range(count):
        make, k = (random_stabilizers, sparse_stabilizers)[trial % 2], trial // 2 % 3
        if q ** (n + k) < 10**5:
            yield make(rng, q, n, k)


@pytest.mark.parametrize(("q", "n"), SIZES)
def test_stabilizer_codes_against_exhaustive_search(q, n):
    for S in groups(q, n, 18):
        code = StabilizerCode(S, over=q)
        found = code.distance()
        assert (code.k, found.distance) == exhaustive(S, q) and found.verify()
        assert qudit_weights(found.codeword[None]) == found.upper and found.side is None
        pairs = np.kron([[0, 1], [-1, 0]], np.eye(code.k, dtype=int)) % code.domain.characteristic
        assert np.array_equal(products(code.logicals, code.logicals, q), pairs)
        assert not products(code.stabilizers, code.logicals, q).any()


@pytest.mark.parametrize(("q", "n"), [(2, 8), (3, 5), (4, 4)])
def test_subsystem_codes_against_exhaustive_search(q, n):
    rng, differ = np.random.default_rng(q), 0
    for trial in range(40):
        G = random_gauge(rng, q, n, trial % 2, 1 + trial % 3 // 2)
        if trial % 4 == 3:  # a CSS group
            G = from_css(*(rng.integers(0, q, (n // 2, n)) for _ in "XZ"))
        code, found = SubsystemCode(G, over=q), []
        assert not products(code.stabilizers, G, q).any() and np.array_equal(code.gauge, G)
        assert len(code.stabilizers) + code.k + code.r == n or code.r == 0
        assert not products(code.logicals, G, q).any()
        for bare in (False, True):
            k, d = exhaustive(G, q, bare)
            if d is None:
                with pytest.raises(roth.InputError, match="no logical operator and no stabilizer"):
                    code.distance(bare)
                continue
            found.append(code.distance(bare))
            assert (code.k, found[-1].distance) == (k, d) and found[-1].verify()
        differ += len({one.upper for one in found}) > 1
    assert differ


@pytest.mark.parametrize("has_sums", [True, False])
@pytest.mark.parametrize(("q", "n"), SIZES)
def test_sets_of_pairs_alone(q, n, has_sums, monkeypatch):
    monkeypatch.setattr(_information_sets, "WINDOW_COST", 0)
    monkeypatch.setattr(_plans, "elimination_cost", lambda field, width: 1e9 * has_sums + 1e-9)
    _plans.Shape.plan.cache_clear()
    try:
        for S in groups(q, n, 12):
            code, d = pair_code(S, q), exhaustive(S, q)[1]
            for count, upper in (1, d + 1), (2, d + 1), (2, d), (3, d + 1):
                bounds = bounds_below(code, upper)
                sets = InformationSets(bounds, np.arange(n), np.random.default_rng(n), count)
                for _ in range(count - 1):
                    sets._add_set(1)
                sets._cheapest = lambda weight, limit, count=count: (1, count)
                while not bounds.is_settled:
                    sets.step(bounds.heaviest)
                assert bounds.upper == d and (bounds.word is None) == (upper == d)
                assert upper == d or (code.checks @ bounds.word.T).is_zero()
    finally:
        _plans.Shape.plan.cache_clear()


@pytest.mark.parametrize(("q", "n"), SIZES[:-1])
def test_the_code_of_errors_alone_and_the_spread_code(q, n):
    for S in groups(q, n, 12):
        code, d = pair_code(S, q), exhaustive(S, q)[1]
        planner = Planner(bounds := bounds_below(code, code.n + 1), Automorphisms(code), 0)
        method = Relaxation(bounds, [code_of_errors(planner.group)], planner._inner_planner)
        while not bounds.is_settled:
            method.step(bounds.heaviest)
        assert bounds.lower >= bounds.upper == d
        words = all_words(spread_code(code, q + 1)[0].generator.entries(), q)
        expected = qudit_weights(all_words(commutant(S, q), q))
        assert sorted(np.count_nonzero(words, axis=1)) == sorted(q * expected)


@pytest.mark.parametrize(("n", "k"), [(24, 0), (27, 1), (30, 4), (31, 12), (34, 3), (70, 52)])
def test_against_the_map_to_three_bits(n, k, threads):
    S, found = random_stabilizers(np.random.default_rng(n), 2, n, k), []
    for count in (1, 3):
        threads(count)
        found.append(StabilizerCode(S, over=2).distance())
    assert found[0] == found[1] and found[0].distance == by_three_bits(S) and found[0].verify()


@pytest.mark.parametrize(
    ("q", "n", "d"), [(2, 44, 7), (2, 100, 6), (3, 30, 6), (4, 20, 5), (257, 12, 5)]
)
def test_a_planted_operator_is_the_lightest(q, n, d):
    rng = np.random.default_rng(n)
    for _ in range(4):
        word = np.zeros((2, n), int)
        word[:, rng.choice(n, d, replace=False)] = rng.integers(1, q, (2, d))
        S = word.reshape(1, -1)
        while len(S) < n - 1:
            free = commutant(S, q)
            S = np.vstack([S, roth.matmul(rng.integers(0, q, (1, len(free))), free, over=q)])
        code = pair_code(S[1:], q)
        sets = InformationSets(bounds := bounds_below(code, d + 1), np.arange(n), rng, 2)
        while not bounds.is_settled:
            sets.step(bounds.heaviest)
        assert bounds.upper <= d
        light = StabilizerCode(S[1:], over=q).distance(goal="upper", at_least=d + 1)
        assert light.upper <= d and light.verify()


def shifts(text):
    return [text[i:] + text[:i] for i in range(len(text))]


THIRTEEN = shifts("XIZZIXIIIIIII")  # the twisted toric code [[13, 1, 5]]
HEXACODE = ["XXXXXX", "ZZZZZZ"] + ["I" + row for row in FIVE]


def test_evenness_and_linearity_are_proved():
    for strings, field, congruence, d in (
        (FIVE, 4, (2, 1), 3), (HEXACODE, 4, (2, 0), 4), (THIRTEEN, 2, (2, 1), 5),
        (["XZ_", "ZXZ", "_ZX"], 2, (1, 0), 2), (["XZZ", "ZXZ"], 2, (1, 0), 1),
    ):  # fmt: skip
        code = StabilizerCode(strings)
        (searched,) = codes_to_search(code._paulis, False, []).codes
        assert (searched.field.order, congruence_of(searched)) == (field, congruence)
        assert code.distance().distance == exhaustive(code.stabilizers, 2)[1] == d
    rng, seen = np.random.default_rng(0), set()
    for trial in range(150):
        S = random_stabilizers(rng, 2, 3 + trial % 2, trial // 2 % 2)
        modulus, residue = congruence_of(pair_code(S, 2))
        words, members = all_words(commutant(S, 2), 2), set(map(bytes, all_words(S, 2)))
        counted = [word for word in words if bytes(word) not in members] or words
        assert (qudit_weights(np.array(counted)) % modulus == residue).all()
        seen.add((modulus, residue))
    assert seen == {(1, 0), (2, 0), (2, 1)}


def test_a_css_code_goes_to_the_css_search():
    HX, HZ = families.bicycle(12, 6).matrices
    S = from_css(HX, HZ)
    S[:72] ^= S[72:]  # no generator is of one type, though the group splits
    code = StabilizerCode(scipy.sparse.csr_array(S), over=2)
    assert [one.n for one in codes_to_search(code._paulis, False, []).codes] == [144, 144]
    found = code.distance()
    assert (code.k, found.distance, found.codeword.shape) == (12, 12, (288,)) and found.verify()


@pytest.mark.parametrize(
    ("case", "d"),
    [(families.surface(15, 15), 15), (families.bicycle(6, 6), 6), (families.toric(5, 5, 3), 5)],
)
def test_sparse_codes_that_are_not_css(case, d):
    S = scrambled(np.random.default_rng(0), from_css(*case.matrices) % case.q, case.q)
    found = StabilizerCode(S, over=case.q).distance()
    assert found.distance == d and found.verify()


@pytest.mark.parametrize("q", [7, 16, 65521, 2**89 - 1])
def test_the_five_qudit_code_over_any_field(q):
    minus = int(roth.negative([1], over=q)[0])
    rows = [np.roll([[1, 0, 0, minus, 0], [0, 1, minus, 0, 0]], i, 1).ravel() for i in range(4)]
    found = StabilizerCode(np.array(rows, object), over=q).distance()
    assert found.distance == 3 and found.verify()


def bacon_shor(a, b):
    grid = np.arange(a * b).reshape(a, b)
    xs = [f"X{i}*X{j}" for i, j in zip(grid[:-1].ravel(), grid[1:].ravel(), strict=True)]
    return xs + [
        f"Z{i} Z{j}" for i, j in zip(grid[:, :-1].ravel(), grid[:, 1:].ravel(), strict=True)
    ]


@pytest.mark.parametrize(("a", "b"), [(3, 3), (4, 6), (15, 15)])
def test_bacon_shor_codes(a, b):
    code = pickle.loads(pickle.dumps(SubsystemCode(bacon_shor(a, b))))
    assert (code.n, code.k, code.r) == (a * b, 1, (a - 1) * (b - 1))
    assert code.distance().distance == code.distance(bare=True).distance == a
    mixed = SubsystemCode(scrambled(np.random.default_rng(0), code.gauge, 2), over=2)
    assert mixed.distance().distance == a


def test_symmetry_and_options():
    code, turn = StabilizerCode(THIRTEEN), np.roll(np.arange(13), 1)
    assert code.distance(automorphisms=turn, seed=3).distance == 5
    with pytest.raises(roth.HypothesisError, match=r"automorphisms\[0\]"):
        code.distance(automorphisms=[1, 0, *range(2, 13)])
    large = StabilizerCode(random_stabilizers(np.random.default_rng(0), 2, 120, 10), over=2)
    assert large.distance(goal="decide", at_least=7).lower >= 7
    found = large.distance(timeout=0.2)
    assert found.lower < found.upper and found.verify()
    (cyclic,), (group,), *_ = codes_to_search(code._paulis, False, [])
    list(group.find_shifts(np.random.default_rng(0)))
    assert cyclic.symbol_width == 2 and not group.orbits.any()


@pytest.mark.parametrize(
    "given",
    [
        ["+XZZXI", "-IXZZX", "x_xzz", " - Z X _ X Z"],
        "XZZX_\n_XZZX, X_XZZ; ZX_XZ\n",
        ["X0*Z1*Z2*X3", "-X1 Z2 Z3 X4", "X0X2Z3Z4", "Z_0 X_1 X_3 Z_4"],
        ["XZZX_", "X1*Z2*Z3*X4*Y0*Y0", "X⊗I⊗X⊗Z⊗Z", "ZX_XZ"],
        [stim.PauliString(x) for x in ("X0*Z1*Z2*X3", "-_XZZX", "X_XZZ", "ZX_XZ")],
        np.array(FIVE),
    ],
)
def test_ways_to_write_pauli_strings(given):
    expected = [np.concatenate(stim.PauliString(x).to_numpy()) for x in FIVE]
    assert np.array_equal(StabilizerCode(given).stabilizers, expected)


def test_other_input():
    S = StabilizerCode(FIVE).stabilizers
    mixed = S.reshape(4, 2, 5).transpose(0, 2, 1).reshape(4, 10)
    assert np.array_equal(StabilizerCode(mixed, interleaved=True, over=2).stabilizers, S)
    with pytest.raises(roth.HypothesisError, match="interleaved=True"):
        StabilizerCode(mixed, over=2)
    ghz = stim.Circuit("H 0\nCX 0 1 0 2").to_tableau()
    state = StabilizerCode(ghz.to_stabilizers())
    assert (state.k, state.distance().distance) == (0, 2)
    assert StabilizerCode(["Z0*Z1"], n=4).k == 3
    assert StabilizerCode([], n=2, over=3).distance().distance == 1
    assert [StabilizerCode(["X1*Z5"], one_based=x).n for x in (False, True)] == [6, 5]
    for text in ("\n".join(FIVE), repr(FIVE), repr(list(map(stim.PauliString, FIVE))),
                 "# five\r\n" + "\r\n".join(map(",".join, FIVE))):  # fmt: skip
        assert np.array_equal(roth.io.read_matrix(StringIO(text)), S)
    assert roth.io.read_matrix(StringIO("X,Y,Z\n1,0,1\n"), over=2).tolist() == [[1, 0, 1]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: StabilizerCode(["XX", "ZZ", "Z_"]), "generators 0 and 2 do not.*SubsystemCode"),
        (lambda: CSSCode([[1, 1]], [[1, 0]], over=2), "SubsystemCode"),
        (lambda: StabilizerCode(["XX", "ZZZ"]), r"S\[1\] has 3 qubits, and S\[0\] has 2"),
        (lambda: StabilizerCode(["XX", "Z2"]), "has qubit 2"),
        (lambda: StabilizerCode(["XX", "ZQ"]), r"S\[1\]: 'ZQ' is no Pauli string"),
        (lambda: StabilizerCode(["X1 2"]), "no Pauli string"),
        (lambda: StabilizerCode(["XZ1"]), "no Pauli string"),
        (lambda: StabilizerCode(["XX", [1, 0]]), "no Pauli string"),
        (lambda: StabilizerCode("XXXX ZZZZ"), "one string or several"),
        (lambda: StabilizerCode("X0*X1 Z0*Z1"), "one string or several"),
        (lambda: StabilizerCode(""), "no Pauli string"),
        (lambda: StabilizerCode(["X99999999999"]), "limit"),
        (lambda: StabilizerCode(FIVE, over=3), r"over GF\(2\)"),
        (lambda: StabilizerCode([[1, 0, 1]], over=2), "3 columns"),
        (lambda: StabilizerCode([[1, 0]]), "over="),
        (lambda: StabilizerCode([[1, 0]], over=roth.Zmod(4)), "finite field"),
        (lambda: StabilizerCode(stim.Circuit("H 0")), "circuit_distance"),
        (lambda: roth.io.read_matrix(StringIO("XX\nZQ\nZZ")), "line 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(roth.RothError, match=message):
        call()


@pytest.mark.parametrize(
    ("strings", "subject", "word", "weight", "holds"),
    [
        (FIVE, "stabilizers", "XXXXX", 5, True),
        (FIVE, "stabilizers", "XXXXX", 4, False),
        (FIVE, "stabilizers", "XZZX_", 4, False),
        (FIVE, "stabilizers", "XX___", 2, False),
        (bacon_shor(2, 2), "gauge", "X__X", 2, True),
        (bacon_shor(2, 2), "gauge, bare", "X__X", 2, False),
        (bacon_shor(2, 2), "stabilizers", "XX__", 2, False),
        (bacon_shor(2, 2), "gauge", "X_X_", 2, False),
    ],
)
def test_a_saved_word_is_judged(strings, subject, word, weight, holds, tmp_path):
    found = SubsystemCode(strings).distance()
    roth.io.save(path := tmp_path / "d.json", found)
    assert roth.io.load(path) == found == pickle.loads(pickle.dumps(found))
    saved, row = json.loads(path.read_text()), StabilizerCode([word]).stabilizers[0]
    saved["inputs"]["subject"], saved["answer"]["upper"] = subject, weight
    saved["answer"] |= {"lower": 1, "codeword": {"shape": [len(row)], "rows": [str(row)[1:-1]]}}
    path.write_text(json.dumps(saved))
    assert roth.io.load(path).verify() == holds


def test_the_commands(command, tmp_path):
    S = StabilizerCode(FIVE).stabilizers
    (tmp_path / "five.txt").write_text("\n".join(FIVE))
    (tmp_path / "gauge.txt").write_text("\n".join(bacon_shor(3, 3)))
    status, out, _ = command("distance --stabilizers five.txt -o d.json")
    assert status == 0 and "A [[5, 1]] code over GF(2): d = 3" in out
    assert stim.PauliString(out.splitlines()[1].split()[-1]).weight == 3
    assert command("verify d.json")[0] == 0
    assert (
        "[[9, 1]] subsystem code over GF(2), with 4 gauge qudits: d = 3"
        in command("distance --gauge gauge.txt")[1]
    )
    assert "d_bare = 3" in command("distance --gauge gauge.txt --bare")[1]
    assert "SubsystemCode" in command("distance --stabilizers gauge.txt")[2]
    rows = "\n".join(f"[{str(row[:5])[1:-1]}|{str(row[5:])[1:-1]}]" for row in S)
    (tmp_path / "page.txt").write_text(f"[[5, 1, 3]] quantum code over GF(2^2)\n{rows}\n")
    pairs = [(i + 1, j + 1, S[i, j], S[i, j + 5]) for i, j in np.ndindex(4, 5)]
    lines = "\n".join(" ".join(map(str, pair)) for pair in pairs)
    banner = "%%MatrixMarket matrix coordinate complex general\n% Field: GF(2)"
    (tmp_path / "pairs.mtx").write_text(f"{banner}\n4 5 20\n{lines}\n")
    roth.io.write_matrix("apart.mtx", S, over=2)
    roth.io.write_matrix("mixed.mtx", S[:, np.arange(10).reshape(2, 5).T.ravel()], over=2)
    for name in ("page.txt", "pairs.mtx", "apart.mtx", "mixed.mtx", "mixed.mtx --interleaved"):
        assert "[[5, 1]] code over GF(2): d = 3" in command(f"distance --stabilizers {name}")[1]
    roth.io.write_matrix("either.mtx", [[1, 1, 0, 0]], over=2)
    np.savetxt("three.txt", [[1, 2, 0, 0]], "%d")
    assert "(qudit:x,z" in command("distance --stabilizers three.txt --over 3")[1]
    for line, cause in (
        ("--stabilizers either.mtx", "--no-interleaved"), ("--gauge mixed.mtx", "--no-interleaved"),
        ("--stabilizers five.txt --interleaved", "not fit"), ("three.txt", "is missing (--over)"),
        ("--stabilizers five.txt --bare", "--bare goes"), ("--stabilizers three.txt", "over"),
        ("--stabilizers five.txt --gauge five.txt", "whole code"),
        ("--stabilizers five.txt --over 3", "five.txt"),
    ):  # fmt: skip
        status, _, errors = command(f"distance {line}")
        assert status == 2 and cause in errors
