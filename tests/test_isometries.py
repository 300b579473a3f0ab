"""Isometries and groups as results, the logical gates, the limits, and the three commands."""

import json
import pickle
import time
from pathlib import Path

import numpy as np
import pytest
import stim
from moved_codes import KINDS, plant, random_code, random_quantum_code
from sympy.combinatorics import Permutation, PermutationGroup
from test_equivalence import GROSS, KNOWN, bicycle, hexacode

import roth
from roth._groups.stabilizer_chains import reaches_order
from roth.coding import CSSCode, LinearCode, StabilizerCode, SubsystemCode, classify
from roth.coding._equivalence import isometry, schedule, word_classes
from roth.coding._equivalence.code_spaces import Subspace
from roth.coding._equivalence.sampling import Sample
from roth.coding._running.options import Options
from roth.io.saved.result_files import from_document, to_document

c = roth.coding


@pytest.mark.parametrize(
    "name",
    [
        "Golay",
        "ternary Golay",
        "hexacode, semilinear",
        "RM(2, 6)",
        "Shor's own",
        "bicycle 72, exchange",
        "five qubits",
    ],
)
def test_the_generators_give_the_whole_group(name):
    make, by, order = KNOWN[name]
    group = (code := make()).automorphism_group(by)
    images = [g._map.on_symbols(code._context.ring, code._width) for g in group.generators]
    assert PermutationGroup([Permutation(x.tolist()) for x in images]).order() == order
    assert reaches_order(images, order) and not reaches_order(images, order + 1)


def test_what_an_isometry_says_it_does():
    rng = np.random.default_rng(0)
    code = random_code(rng, 9, 4, 8)
    G = code.generator_matrix
    target = LinearCode(
        roth.multiply(roth.power(G, 2, over=8), [rng.integers(1, 8, 9)] * 4, over=8)[:, ::-1],
        over=8,
    )
    g, image = code.equivalence(target, "semilinear"), np.zeros_like(G)
    image[:, g.permutation] = roth.multiply(
        roth.power(G, 2**g.frobenius, over=8), [g.scalars] * 4, over=8
    )
    assert g.frobenius == 1 and np.array_equal(image, g(G)) and LinearCode(image, over=8) == target
    assert np.array_equal(g.inverse()(g(G[0])), G[0]) and np.array_equal((g @ g)(G), g(g(G)))
    assert g(LinearCode(check_matrix=code.check_matrix, over=8)) == target
    quantum = random_quantum_code(rng, StabilizerCode, 5, 3, 3)
    h, S = quantum.equivalence(plant(rng, quantum, "clifford")), quantum.stabilizers
    pairs = np.einsum("rai,iab->rbi", S.reshape(3, 2, 5), h.matrices) % 3
    assert np.array_equal(pairs[..., np.argsort(h.permutation)].reshape(3, 10), h(S))
    assert np.array_equal((h.inverse() @ h @ h)(S), h(S)) and (h @ h).verify()
    assert not hasattr(g, "matrices") and not hasattr(h, "scalars")


def test_the_maps_of_qubits_are_those_of_stim():
    gates = {
        (1, 0, 0, 1): "I",
        (0, 1, 1, 0): "H",
        (1, 1, 0, 1): "S",
        (1, 0, 1, 1): "SQRT_X",
        (1, 1, 1, 0): "C_XYZ",
        (0, 1, 1, 1): "C_ZYX",
    }
    code = StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"])
    for g in code.automorphism_group().generators:
        circuit = stim.Circuit(
            "\n".join(f"{gates[tuple(M.flat)]} {i}" for i, M in enumerate(g.matrices))
        )
        after = [str(stim.PauliString(text).after(circuit))[1:] for text in code.to_paulis()]
        moved = ["".join(text[i] for i in np.argsort(g.permutation)) for text in after]
        assert StabilizerCode(moved) == code


@pytest.mark.parametrize(
    ("code", "by"),
    [
        (bicycle((6, 6), *GROSS), "exchange"),
        (c.toric_code(3, over=5), "exchange"),
        (StabilizerCode(["XXXXXX", "ZZZZZZ"]), None),
        (StabilizerCode(c.toric_code(2, over=3)), None),
        (SubsystemCode(["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"]), None),
    ],
)
def test_logical_actions(code, by):
    q, k, generators = code.domain.order, code.k, code.automorphism_group(by).generators
    L = code.logicals
    if isinstance(code, CSSCode):
        L = np.block([[L[0], 0 * L[0]], [0 * L[1], L[1]]])
    group = LinearCode(code._paulis.centre.generators.dense().entries(), over=q)
    J = np.kron([[0, 1], [-1, 0]], np.eye(k, dtype=int))
    actions = list(map(code.logical_action, generators))
    for g, M in zip(generators, actions, strict=True):
        assert (g(L) - M @ L) % q in group and not ((M @ J @ M.T - J) % q).any()
        assert np.array_equal(code.logical_action(g @ generators[0]), actions[0] @ M % q)
    assert any((np.eye(2 * k) != M).any() for M in actions)
    assert np.array_equal(code.logical_action(range(code.n)), np.eye(2 * k))


@pytest.mark.parametrize("by", KINDS)
def test_saving_and_pickling(by, tmp_path):
    code = hexacode() if by in KINDS[:3] else c.toric_code(3, over=3)
    moved = plant(np.random.default_rng(0), code, by)
    for result in code.automorphism_group(by), code.equivalence(moved, by):
        roth.io.save(tmp_path / "result.json", result)
        for copy in roth.io.load(tmp_path / "result.json"), pickle.loads(pickle.dumps(result)):
            assert copy == result and hash(copy) == hash(result) and copy.verify()
            assert repr(copy) == repr(result) and copy._repr_latex_()


def test_a_subgroup_is_not_verified_as_the_group(monkeypatch):
    group = c.golay(12).automorphism_group()
    document = to_document(group)
    parts = document["answer"]["generators"]
    others = [g @ group.generators[0] for g in group.generators[1:]]
    parts[1:] = [to_document(g)["answer"] for g in others]
    assert from_document(document).verify()
    del parts[2:]
    assert not from_document(document).verify()
    monkeypatch.setattr(isometry, "MOST_SYMBOLS", 1)
    with pytest.raises(roth.LimitError, match="too large to test"):
        from_document(document)._holds()


def test_a_wrong_map_is_never_returned(monkeypatch):
    found = schedule.Labelling(np.arange(7), [np.array([[0, 1], [1, 0]])], 2)
    monkeypatch.setattr(schedule._Schedule, "run", lambda _: found)
    with pytest.raises(ArithmeticError, match="failed its check"):
        c.hamming(3).automorphism_group()


@pytest.mark.parametrize(("q", "width"), [(2, 1), (3, 1), (2, 2), (3, 2)])
@pytest.mark.parametrize("is_check", [False, True])
def test_the_words_outside_the_span_are_listed_by_every_route(q, width, is_check, monkeypatch):
    rng, field = np.random.default_rng(q), roth.GF(q)._ring
    rows = (rng.random((8, 20 * width)) < 0.1 / width) * rng.integers(1, q, (8, 20 * width))
    code = LinearCode(rows, over=q)
    given = field.matrix(code.check_matrix if is_check else rows)

    def classes():
        words = word_classes.WordClasses(Subspace(given, is_check, False), width, Options(), [])
        weight, found = 0, []
        while not found or words.leave_out(listed):  # noqa: F821
            weight, listed = words.lightest(weight + 1, 20, 0)
            found.append((weight, listed.shape[0], LinearCode(listed.dense().entries(), over=q)))
        return found

    expected = classes()
    monkeypatch.setattr(word_classes, "MOST_SPELT_ENTRIES", 0)
    assert len(expected) > 1 and classes() == expected


@pytest.mark.slow
def test_a_sample_has_all_the_lightest_words():
    code = plant(np.random.default_rng(0), c.quadratic_residue(41), "permutation")
    sample = Sample(code._problem())
    assert sample.lightest_words(1) is None
    assert sample.lightest_words(1e11).shape[0] == code.weight_distribution()[9] == 410


@pytest.mark.parametrize(
    "job",
    [
        lambda code, **options: code.automorphism_group(**options),
        lambda code, **options: code.canonical_form(**options),
        lambda code, **options: code.equivalence(
            plant(np.random.default_rng(0), code, "monomial"), **options
        ),
        lambda code, **options: classify([code, code], **options),
    ],
)
@pytest.mark.parametrize(
    "code",
    [c.bch(255, 31), random_code(np.random.default_rng(0), 28, 14, 2**31 - 1)],
    ids=["words", "cross ratios"],
)
def test_the_timeout_gives_no_partial_answer(code, job):
    start = time.monotonic()
    with pytest.raises(roth.LimitError, match=r"timeout of 0\.2 s"):
        job(code, timeout=0.2)
    assert time.monotonic() - start < 20


def test_progress_is_shown(capsys):
    with pytest.raises(roth.LimitError):
        random_code(np.random.default_rng(0), 28, 14, 2**31 - 1).canonical_form(
            timeout=1, progress=True
        )
    assert capsys.readouterr().err


def test_a_code_out_of_reach_is_refused(monkeypatch):
    monkeypatch.setattr(schedule, "MOST_COST", 1e7)
    with pytest.raises(roth.LimitError, match="out of reach"):
        random_code(np.random.default_rng(0), 200, 100, 7).automorphism_group()


HAMMING, STEANE = c.hamming(3), c.color_code(3)
SHIFT = np.roll(np.arange(7), 1)


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: HAMMING.canonical_form("clifford"), roth.InputError, "for quantum codes"),
        (lambda: STEANE.automorphism_group("Clifford"), roth.InputError, "or 'clifford'"),
        (lambda: HAMMING.equivalence(STEANE), TypeError, "give a LinearCode"),
        (lambda: HAMMING.equivalence(HAMMING.check_matrix), TypeError, "give a LinearCode"),
        (lambda: HAMMING.canonical_form(seed=1), TypeError, "no option 'seed'"),
        (lambda: classify(HAMMING), TypeError, "list of codes"),
        (lambda: classify([HAMMING, [[1]]]), TypeError, r"codes\[1\]"),
        (
            lambda: classify([STEANE, StabilizerCode(STEANE)]),
            roth.InputError,
            "choose one with by=",
        ),
        (lambda: STEANE.logical_action([1, 0, 2, 3, 4, 5, 6]), roth.HypothesisError, "to itself"),
        (lambda: STEANE.logical_action([0] * 7), roth.InputError, "no permutation"),
        (lambda: HAMMING.equivalence(HAMMING)(c.golay(23)), roth.InputError, "length 23"),
        (lambda: HAMMING.equivalence(HAMMING)([1, 0]), roth.InputError, "2 entries"),
        (
            lambda: STEANE.automorphism_group("exchange").generators[-1](HAMMING),
            TypeError,
            "classical",
        ),
        (
            lambda: c.toric_code(2, over=37).canonical_form("clifford"),
            roth.LimitError,
            "at most 32",
        ),
        (lambda: c.toric_code(40, over=31).canonical_form("clifford"), roth.LimitError, r"2\^26"),
        (lambda: LinearCode([[1, 2]], over="QQ").canonical_form(), roth.InputError, "finite field"),
    ],
)
def test_errors_name_their_cause(call, error, text):
    with pytest.raises(error, match=text):
        call()


def test_codes_of_other_sizes_and_fields_are_not_equivalent():
    codes = [HAMMING, c.hamming(2, over=3), HAMMING.dual(), STEANE, c.bch(7, 3), HAMMING.extend()]
    assert classify(iter(codes)) == [[0, 4], [1], [2], [3], [5]] and classify([]) == []
    assert [HAMMING.equivalence(code) for code in codes[1:3]] == [None, None]
    assert LinearCode(np.zeros((0, 0), int), over=3).automorphism_group().order == 1


@pytest.fixture
def files(command):
    G = c.golay(12).generator_matrix
    other = G.copy()
    other[0, -1] = (other[0, -1] + 1) % 3
    for name, A in {
        "a": G,
        "b": 2 * G[:, ::-1] % 3,
        "c": other,
        "x": STEANE.HX,
        "y": STEANE.HX[:, SHIFT],
    }.items():
        np.savetxt(f"{name}.txt", A, "%d")
    Path("five.txt").write_text("XZZXI\nIXZZX\nXIXZZ\nZXIXZ\n")
    Path("turned.txt").write_text("ZZZXI\nIXZZX\nZIXZZ\nYXIXZ\n")
    roth.io.save("steane.json", STEANE)


@pytest.mark.parametrize(
    ("line", "status", "expected"),
    [
        ("equivalent a.txt b.txt --over 3", 0, "Equivalent, by this monomial map"),
        (
            "equivalent a.txt c.txt --over 3",
            1,
            "Not equivalent by any monomial map: [12, 6] over GF(3).",
        ),
        ("equivalent a.txt c.txt --over 3 --json", 1, "null"),
        ("equivalent five.txt turned.txt", 0, "clifford map"),
        ("equivalent five.txt turned.txt --by permutation", 1, "Not equivalent"),
        ("equivalent --css x.txt x.txt y.txt y.txt --over 2", 0, "permutation map"),
        ("automorphisms a.txt --over 3", 0, "has 190080 monomial automorphisms"),
        ("automorphisms x.txt --check-matrix --over 2", 0, "[7, 4] linear code over GF(2) has 168"),
        ("automorphisms steane.json --by exchange", 0, "X<->Z everywhere"),
        ("automorphisms --gauge five.txt", 0, "has 360 clifford"),
        (
            "classify a.txt c.txt b.txt --over 3",
            0,
            "3 codes in 2 classes\n1. [12, 6] over GF(3): a.txt, b.txt\n",
        ),
        ("classify a.txt c.txt b.txt --over 3 --json", 0, '[["a.txt", "b.txt"], ["c.txt"]]'),
        ("equivalent a.txt --over 3", 2, "give 2 files"),
        ("classify --css x.txt x.txt x.txt --over 2", 2, "pairs of files"),
        ("equivalent steane.json five.txt", 2, "--by"),
        ("equivalent steane.json x.txt --over 2", 2, "classical"),
        ("equivalent - - --over 2", 2, "standard input"),
        ("automorphisms a.txt --over 3 --by exchange", 2, "for quantum codes"),
        ("automorphisms a.txt --over 3 --timeout 0", 2, "timeout"),
        ("equivalent a.txt b.txt --over 3 -o b.txt", 2, "is an input"),
    ],
)
def test_the_commands(command, files, line, status, expected):
    found, out, err = command(line)
    assert found == status and expected in (err if status == 2 else out)


def test_the_commands_save_what_verify_checks(command, files):
    for line in "equivalent a.txt b.txt", "automorphisms b.txt":
        assert command(f"{line} --over 3 -o saved.json")[0] == command("verify saved.json")[0] == 0
        document = json.loads(Path("saved.json").read_text())
        assert json.loads(command(f"{line} --over 3 --json")[1]) == document
    document["answer"]["order"] = "95040"
    Path("saved.json").write_text(json.dumps(document))
    assert command("verify saved.json")[0] == 1


def test_a_batch_of_forms_on_the_command_line(command):
    np.save("codes.npy", G := np.random.default_rng(0).integers(0, 2, (50, 3, 7)))
    assert command("batch canonical-form codes.npy --over 2 -o out")[0] == 0
    assert np.array_equal(roth.io.load("out"), roth.batch.canonical_form(G, over=2))
