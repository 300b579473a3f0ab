"""Error models as codes, and the counts of their lightest errors."""

import json
import math
import pickle
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import circuit_families as families
import numpy as np
import pytest
import stim
from codes import counted_words, weights
from test_circuit_structure import forms
from test_circuits import as_model, generated, small_model

import roth
from roth.coding import ErrorModel, circuit_distance
from roth.coding._circuits import error_models as _error_models
from roth.coding._distance import listing as _listing

Model = stim.DetectorErrorModel
CHAIN = stim.Circuit("""
    X_ERROR(0.01) 0 1 2 3
    E(0.02) X0 X1
    ELSE_CORRELATED_ERROR(0.03) X2 X3
    M 0 1 2 3
    DETECTOR rec[-1] rec[-2]
    DETECTOR rec[-2] rec[-3]
    DETECTOR rec[-3] rec[-4]
    OBSERVABLE_INCLUDE(0) rec[-1]
""")


def by_stim(model):
    """The detectors and the observables of each error as two integers, and its probability."""
    for error in model.flattened():
        if error.type == "error" and error.args_copy()[0]:
            flips = [0, 0]
            for target in error.targets_copy():
                if not target.is_separator():
                    flips[target.is_logical_observable_id()] ^= 1 << target.val
            yield *flips, error.args_copy()[0]


def exhaustive(model, d):
    """Every set of d faults, as its first ones and its last two, which meet in a table."""
    faults, lasts, count, total = list(by_stim(model)), defaultdict(list), 0, 0.0
    for (i, a), (_, b) in combinations(enumerate(faults), 2):
        lasts[a[0] ^ b[0]].append((i, a[1] ^ b[1], a[2] * b[2]))
    for firsts in combinations(range(len(faults)), d - 2):
        syndrome = label = 0
        for i in firsts:
            syndrome, label = syndrome ^ faults[i][0], label ^ faults[i][1]
        for i, other, p in lasts.get(syndrome, ()):
            if i > max(firsts, default=-1) and label != other:
                count, total = count + 1, total + p * math.prod(faults[k][2] for k in firsts)
    return count, total


SMALL = {
    "surface": (lambda: generated("surface_code:rotated_memory_z", 3), 3),
    "with a folded loop": (lambda: generated("surface_code:rotated_memory_x", 3, 9), 3),
    "unrotated, even": (lambda: generated("surface_code:unrotated_memory_z", 4, 1), 4),
    "repetition": (lambda: generated("repetition_code:memory", 5, 3), 5),
    "colour": (lambda: generated("color_code:memory_xyz", 5, 2), 3),
    "two faults": (lambda: generated("color_code:memory_xyz", 3, 2), 2),
    "transversal": (lambda: families.transversal(3, 1).matrices[0], 3),
    "honeycomb": (lambda: families.honeycomb(6, 3).matrices[0], 4),
}


@pytest.mark.parametrize("name", SMALL)
def test_the_leading_order_against_every_set_of_faults(name):
    circuit, d = SMALL[name][0](), SMALL[name][1]
    count, probability = exhaustive(circuit.detector_error_model(flatten_loops=True), d)
    found = (model := ErrorModel(circuit)).leading_order()
    assert (found.distance, found.count) == (d, count) and found.verify()
    assert found.probability == pytest.approx(probability, rel=1e-9, abs=0)
    assert model.weight_distribution(d) == (0,) * d + (count,)
    assert model.low_weight_words(sparse=True).shape == (count, model.n)


def test_a_count_is_the_same_however_the_circuit_is_written(command):
    (folded := SMALL["with a folded loop"][0]()).to_file("a.stim")
    lines = str(flat := folded.flattened()).splitlines()
    tagged = (line.replace("DEPOLARIZE2", f"DEPOLARIZE2[{i}]") for i, line in enumerate(lines))
    count, probability = exhaustive(flat.detector_error_model(), 3)
    for circuit in folded, stim.Circuit("\n".join(tagged)):
        found = ErrorModel(circuit).leading_order()
        assert (found.count, found.probability) == (count, pytest.approx(probability, 1e-9, 0))
    assert int(json.loads(command("weights --circuit a.stim --json")[1])["count"]) == count
    # An error model keeps the faults that it lists, and so does the distance of a circuit.
    listed = ErrorModel(model := folded.detector_error_model())
    assert listed.leading_order().count == exhaustive(model, 3)[0] > count
    assert circuit_distance(folded).faults == listed.faults
    assert f"{listed.n:,} faults" in command("distance --circuit a.stim")[1]


def test_a_saved_circuit_with_a_loop_is_read_again():
    circuit = CHAIN + stim.Circuit("REPEAT 20 {\nX_ERROR(0.01) 4\n}\nX_ERROR[last](0.01) 4\nM 4")
    circuit += stim.Circuit("DETECTOR rec[-1]")
    model = pickle.loads(pickle.dumps(ErrorModel(circuit)))
    assert model.n == 7 < len(circuit_distance(circuit).faults)
    assert model.leading_order().count == 2
    assert model.probabilities[model.faults.index("D3")] == pytest.approx((1 - 0.98**21) / 2)


@pytest.mark.parametrize(
    "make",
    [
        lambda: families.Case("circuit", (generated("surface_code:rotated_memory_x", 5, 3),)),
        lambda: families.Case("circuit", (generated("surface_code:rotated_memory_z", 6, 1),)),
        pytest.param(lambda: families.transversal(5, 1), marks=pytest.mark.slow),
        pytest.param(
            lambda: families.transversal(5, 1, products=[[0, 1], [1]]), marks=pytest.mark.slow
        ),
        lambda: families.honeycomb(6, 7),
    ],
)
def test_counted_paths_against_a_list(make, monkeypatch):
    models = [ErrorModel(model) for model in forms(make())]
    words = models[0].low_weight_words(sparse=True)
    products = models[0].probabilities[words.indices].reshape(words.shape[0], -1).prod(axis=1)
    monkeypatch.setattr(_error_models, "words_of", pytest.fail)
    for model in models:
        found = model.leading_order()
        assert found.count == words.shape[0]
        assert found.probability == pytest.approx(products.sum(), rel=1e-9, abs=0)


def test_random_graphs_with_several_labels():
    rng, distances = np.random.default_rng(0), Counter()
    for _ in range(150):
        m, H = rng.integers(9, 15), np.zeros((15, 21), int)
        for j in range(21):
            H[rng.choice(m + rng.integers(2), 2, replace=False), j] = 1
        H, L = H[:m], (rng.random((2, 21)) < 0.08).astype(int)
        if len(words := counted_words(H, L, 2)):
            found, d = ErrorModel(as_model(H, L, [])).leading_order(), weights(words).min()
            assert (found.distance, found.count) == (d, np.count_nonzero(weights(words) == d))
            distances[d] += 1
    assert min(distances[d] for d in (3, 4, 5)) > 2


def test_a_count_beyond_64_bits():
    """A repetition code in which each bit can go wrong in three ways."""
    lines = ["D0 L0", *(f"D{i} D{i + 1}" for i in range(49)), "D49"]
    found = ErrorModel(Model("".join(f"error(0.25) {x}\n" * 3 for x in lines))).leading_order()
    assert (found.distance, found.count) == (51, 3**51)
    assert found.probability == pytest.approx(0.75**51)


def test_lists_and_counts_of_small_models():
    rng = np.random.default_rng(0)
    for _ in range(12):
        H, L = small_model(rng)
        model, words = ErrorModel(as_model(H, L, [])), counted_words(H, L, 2)
        expected = np.bincount(weights(words), minlength=model.n + 1)
        assert model.weight_distribution() == tuple(expected)
        assert model.k == roth.rank(np.vstack([H, L]), over=2) - roth.rank(H, over=2)
        for up_to in range(1, 7):
            assert model.weight_distribution(up_to) == tuple(expected[: up_to + 1])
            found = roth.coding.low_weight_words(model, up_to=up_to).tolist()
            assert sorted(found) == sorted(words[weights(words) <= up_to].tolist())


def test_a_list_through_the_images_is_complete():
    model = ErrorModel(generated("surface_code:rotated_memory_z", 3))
    counts = model.weight_distribution(4)
    assert (
        counts[4]
        == exhaustive(generated("surface_code:rotated_memory_z", 3).detector_error_model(), 4)[0]
    )


TEXT = """
    error[a{b\\C](0.125) D0 ^ D0 D1 L1
    error(0) D5
    detector(1, 2) D3
    repeat 3 {
        error(0.25) D0 D2
        repeat[x] 2 {
            shift_detectors(0.5) 1
            logical_observable L2
            error(1e-9) L0 D1 L0 L1
        }
        repeat 0 {
            error(0.5) D9
        }
        error(0.375)
    }
    error(1) D1
"""


def test_the_faults_are_those_of_stim():
    for model in Model(TEXT), generated("color_code:memory_xyz", 5, 12).detector_error_model():
        ours = ErrorModel(model)
        columns = (
            [sum(1 << int(i) for i in np.flatnonzero(x)) for x in A.toarray().T]
            for A in (ours.check_matrix, ours.observables)
        )
        assert list(zip(*columns, ours.probabilities, strict=True)) == list(by_stim(model))
        assert (
            ours.check_matrix.shape
            == (model.num_detectors, ours.n)
            == (model.num_detectors, len(ours.faults))
        )
    with pytest.raises(ValueError, match="read-only"):
        ours.probabilities[0] = 1


def test_detectors_that_stim_counts_wrongly_are_refused():
    shifts = "repeat 1152921504606846975 {\nshift_detectors 16\n}\nshift_detectors 16\n"
    with pytest.raises(roth.LimitError, match="2\\^24 detectors"):
        ErrorModel(Model(shifts + "error(0.1) D0 L0"))


def test_a_list_that_is_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(_listing, "MOST_SYMBOLS", 100)
    with pytest.raises(roth.LimitError, match="nonzero symbols"):
        ErrorModel(generated("surface_code:rotated_memory_z", 5)).low_weight_words()


def test_a_circuit_has_its_own_probabilities():
    circuit = stim.Circuit.generated(
        "repetition_code:memory", distance=3, rounds=2, before_round_data_depolarization=0.03,
        before_measure_flip_probability=0.2,
    )  # fmt: skip
    expected = [p for *_, p in by_stim(circuit.detector_error_model())]
    model = ErrorModel(circuit)
    assert model.probabilities.tolist() == expected and len(set(expected)) > 1
    assert model.faults == circuit_distance(circuit).faults
    assert (
        circuit_distance(model) == circuit_distance(circuit) == roth.coding.minimum_distance(model)
    )


def test_a_probability_that_stim_rounds_away_keeps_its_fault():
    text = "DEPOLARIZE1(1e-30) 0\nX_ERROR(0.25) 1\nM 0 1\n"
    text += "DETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]"
    model = ErrorModel(stim.Circuit(text))
    assert dict(zip(model.faults, model.probabilities, strict=True)) == pytest.approx(
        {"D0": 0, "D0 L0": 0.25}
    )


def test_outcomes_that_exclude_each_other_are_not_counted(tmp_path):
    """The two outcomes of the chain would be an error of weight 2."""
    roth.io.save(tmp_path / "chain.json", model := ErrorModel(CHAIN))
    independent = ErrorModel(CHAIN.detector_error_model(approximate_disjoint_errors=True))
    assert independent.weight_distribution() == (0, 0, 1, 2, 1, 0, 0) and model != independent
    for copy in model, roth.io.load(tmp_path / "chain.json"), pickle.loads(pickle.dumps(model)):
        found = copy.leading_order()
        assert (found.distance, found.count) == (3, 2) and found.verify() and copy == model
        assert found.probability == pytest.approx(0.01**2 * (0.02 + 0.03 * 0.98))
        assert copy.weight_distribution() == (0, 0, 0, 2, 1, 0, 0)


def test_equal_models_have_the_same_spaces():
    first, second, other = (
        ErrorModel(Model(f"error(0.1) {a}\nerror(0.2) {b}\nerror(0.1) D1"))
        for a, b in (("D0 L0", "D0 D1"), ("D0 D1", "D0 L0"), ("D0 L0", "D1"))
    )
    assert first == second and hash(first) == hash(second) and first != other
    assert first != roth.coding.hamming(2) and isinstance(first, roth.coding.Code)
    assert ErrorModel(first, dtype=np.uint8).low_weight_words().dtype == np.uint8
    for call in first.canonical_form, first.automorphism_group, lambda: first.equivalence(second):
        with pytest.raises(roth.InputTypeError, match="no equivalences"):
            call()


def test_a_model_with_no_logical_error():
    model = ErrorModel(Model("error(0.1) D0 L0\nerror(0.1) D1"))
    assert model.k == 0 and model.weight_distribution() == (0, 0, 0)
    assert model.low_weight_words().shape == (0, 2)
    with pytest.raises(roth.InputError, match="no logical error"):
        model.leading_order()


def test_a_timeout_is_an_error():
    model = ErrorModel(generated("surface_code:rotated_memory_z", 5))
    with pytest.raises(roth.LimitError, match="timeout"):
        model.leading_order(timeout=0)


def test_a_forged_result_fails(tmp_path):
    found = ErrorModel(generated("surface_code:rotated_memory_z", 3)).leading_order()
    roth.io.save(path := tmp_path / "found.json", found)
    assert roth.io.load(path) == found == pickle.loads(pickle.dumps(found))
    assert roth.io.load(path).verify()
    other = circuit_distance(generated("surface_code:rotated_memory_x", 3))
    for change in {"count": 135}, {"probability": 1.01 * found.probability}, {"_distance": other}:
        assert not replace(found, **change).verify()


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("probabilities", [0.5], "a probability for each fault"),
        ("probabilities", [2.0] * 6, "a probability for each fault"),
        ("probabilities", ["x"] * 6, "expected a float"),
        ("circuit", "no gate", "cannot read the saved circuit"),
        ("circuit", "X_ERROR(0.1) 0", "other faults"),
    ],
)
def test_a_damaged_model_is_refused(key, value, message, tmp_path):
    roth.io.save(path := tmp_path / "chain.json", ErrorModel(CHAIN))
    (document := json.loads(path.read_text()))["inputs"][key] = value
    path.write_text(json.dumps(document))
    with pytest.raises(roth.InputError, match=message):
        roth.io.load(path).distance()


def test_the_stored_results_open():
    lines = (Path(__file__).parent / "stored/results-1-error-models.jsonl").read_text().splitlines()
    chain, found = (roth.io.saved.result_files.from_document(json.loads(x)) for x in lines)
    assert chain == ErrorModel(CHAIN) and (found.count, found.verify()) == (2, True)


def test_the_command(command):
    (circuit := generated("surface_code:rotated_memory_z", 3)).to_file("a.stim")
    count, probability = exhaustive(circuit.detector_error_model(), 3)
    status, out, _ = command("weights --circuit a.stim")
    assert status == 0 and f"3  {count}\n" in out and f"{probability:.6g}" in out
    document = json.loads(command("weights --circuit a.stim --json")[1])
    assert (document["distance"], int(document["count"])) == (3, count)
    roth.io.save("model.json", ErrorModel(circuit))
    lines = command("weights model.json --up-to 4 --words words.mtx")[1].splitlines()
    words = roth.io.read_matrix("words.mtx", over=2)
    assert sum(int(line.split()[1]) for line in lines[1:]) == words.shape[0] > count
    assert "d = 3" in command("distance model.json")[1]
    assert command("weights --circuit a.stim --words a.stim")[0] == 2
    assert stim.Circuit.from_file("a.stim") == circuit
