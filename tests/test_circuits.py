"""Circuits and error models, and the easier problems that bound their distances."""

import json
import pickle
import sys

import code_families
import numpy as np
import pytest
import stim
from codes import counted_words, random_word, weights
from test_distance_methods import bounds_below
from test_sparse_methods import with_logicals

import roth
from roth._rings.sparse import Sparse
from roth.coding import circuit_distance
from roth.coding._distance import listing as _listing
from roth.coding._distance import planner as _planner
from roth.coding._distance import preparations
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.lower import information_sets
from roth.coding._distance.planner import Planner
from roth.coding._distance.reductions import check_partition as _check_partition
from roth.coding._distance.reductions import syndrome_maps as _syndrome_maps
from roth.coding._distance.reductions.check_partition import components
from roth.coding._distance.reductions.easier_problems import easier_problems
from roth.coding._distance.reductions.relaxations import Preimages
from roth.coding._distance.reductions.rounds import sum_over_time
from roth.coding._distance.reductions.sectors import sectors

NOISE = dict.fromkeys(
    ["after_clifford_depolarization", "before_measure_flip_probability",
     "after_reset_flip_probability", "before_round_data_depolarization"], 0.001,
)  # fmt: skip
Model = stim.DetectorErrorModel


def generated(kind, d, rounds=None):
    return stim.Circuit.generated(kind, distance=d, rounds=rounds or d, **NOISE)


def code_of_model(model):
    return roth.coding.ErrorModel(model)._problem


def ignored():
    pass


def summed(code, sites):
    """The image in which the checks with equal numbers are added up, however poor it is."""
    sites = np.asarray(sites)[: code.sparse_checks.shape[0]]
    merging = Sparse.of(code.field.matrix((np.unique(sites)[:, None] == sites).astype(int)))
    return list(filter(None, [_syndrome_maps.image_of(code, merging, code.sparse_labels)]))


def planner_for(bounds, group):
    return Planner(bounds, group, 0)


def alone(code, images, upper=None):
    """The bounds from these images, with no other method and no search for light words."""
    bounds = bounds_below(code, upper or code.n + 1)
    method = Preimages(bounds, images, planner_for)
    while not bounds.is_settled:
        method.step(bounds.heaviest)
    return bounds


@pytest.mark.parametrize(
    "kind",
    ["repetition_code:memory", "surface_code:rotated_memory_x", "surface_code:unrotated_memory_z"],
)
@pytest.mark.parametrize(("d", "rounds"), [(2, 1), (3, 3), (4, 9), (7, 7)])
def test_against_the_shortest_graphlike_error(kind, d, rounds):
    circuit = generated(kind, d, rounds)
    model = circuit.detector_error_model(decompose_errors=True)
    for given in (circuit, model, model.flattened()):
        found = circuit_distance(given)
        assert found.distance == len(circuit.shortest_graphlike_error()) and found.verify()
    explained = circuit.explain_detector_error_model_errors(dem_filter=found.to_stim())
    assert len(explained) == d and all(error.circuit_error_locations for error in explained)


def test_a_circuit_with_no_sectors_gets_its_graphlike_word():
    found = circuit_distance(generated("color_code:memory_xyz", 11, 4), goal="upper", at_least=7)
    assert found.upper == 6 and found.verify()


@pytest.mark.parametrize("d", [3, 5, 7])
def test_colour_circuits_against_the_search_of_stim(d):
    circuit = generated("color_code:memory_xyz", d, 3)
    theirs = circuit.search_for_undetectable_logical_errors(
        dont_explore_detection_event_sets_with_size_above=4,
        dont_explore_edges_with_degree_above=4,
        dont_explore_edges_increasing_symptom_degree=False,
    )
    assert circuit_distance(circuit).distance == len(theirs) == (d + 1) // 2


def test_the_word_is_replayed_by_stim():
    model = generated("surface_code:rotated_memory_z", 3, 20).detector_error_model(
        decompose_errors=True
    )
    found = circuit_distance(model)
    assert "repeat" in str(model) and len(found.faults) == model.num_errors == found.codeword.size
    replayed = found.codeword[None].astype(bool)
    detectors, flips, _ = model.compile_sampler().sample(1, recorded_errors_to_replay=replayed)
    assert flips.any() and not detectors.any()
    assert found.word_faults == tuple(found.faults[j] for j in np.flatnonzero(found.codeword))


@pytest.mark.parametrize(
    ("text", "d"),
    [
        ("error(0.1) D0\nerror(0.1) L0", 1),
        ("error(0.1) L3", 1),
        ("error(0.1) D0 L0\nerror(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1", 3),
        ("error(0.1) D0 L0 ^ D0", 1),
        ("error(0.1) D0 L0 ^ D1 L0\nerror(0.1) D0 D1\nerror(0.1) D0 L1\nerror(0.1) D1", 3),
        ("error(0) L0\nerror(0.1) D0 L0\nerror(1) D0\nerror(0.1)", 2),
        ("error(0.1) D0 L0\nrepeat 5 {\nrepeat 2 {\nerror(0.1) D0 D1\nshift_detectors 1\n}\n}\n"
         "error(0.1) D0", 12),
        ("repeat 1000000 {\nshift_detectors 1\n}\nerror(0.1) D0 L0\nerror[tag](0.2) D0", 2),
    ],
)  # fmt: skip
def test_odd_models(text, d):
    found = circuit_distance(Model(text))
    assert found.distance == d and found.verify()


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Model(""), "no observable"),
        (stim.Circuit("M 0\nOBSERVABLE_INCLUDE(0) rec[-1]"), "no noise"),
        (Model("error(0.1) D0\nlogical_observable L0"), "no fault flips"),
        (Model("error(0.1) D0 L0\nerror(0.1) D1"), "flip a detector too"),
        (stim.Circuit("H 0\nM 0\nDETECTOR rec[-1]"), "non-deterministic"),
        (Model("repeat 1000000000000 {\nerror(0.1) L0\n}"), "limit"),
        (Model("error(0.1) D1000000000000 L0"), "limit"),
        ("error(0.1) L0", "neither .stim nor .dem"),
        ([[1]], "stim.Circuit"),
    ],
)
def test_models_without_a_distance(model, message):
    with pytest.raises(roth.RothError, match=message):
        circuit_distance(model)


def test_without_stim(monkeypatch, tmp_path):
    roth.io.save(tmp_path / "d.json", circuit_distance(Model("error(0.1) L0")))
    monkeypatch.setitem(sys.modules, "stim", None)
    with pytest.raises(ImportError, match="'stim' extra"):
        circuit_distance("memory.stim")
    found = roth.io.load(tmp_path / "d.json")
    assert found.verify() and found.faults == ("L0",)


def small_model(rng):
    """Two sectors over three rounds, with faults that straddle them, and some that fit nothing."""
    columns = []
    for sector in (0, 6):
        for _ in range(9):
            column = np.zeros(14, int)
            column[sector + rng.choice(6, rng.integers(1, 4), replace=False)] = 1
            column[12 + rng.integers(2)] = rng.random() < 0.3
            columns.append(column)
    columns += [columns[rng.integers(9)] ^ columns[9 + rng.integers(9)] for _ in range(5)]
    columns[-1][12:] ^= rng.integers(0, 2, 2)  # a union whose labels do not add up
    if rng.random() < 0.3:
        columns.pop(rng.integers(18))
    H, L = np.vsplit(np.array(columns).T, [12])
    return H, L


def as_model(H, L, coordinates):
    lines = [f"detector({x}, {t}) D{i}" for i, (x, t) in enumerate(coordinates)]
    for h, flips in zip(H.T, L.T, strict=True):
        names = [f"D{i}" for i in np.flatnonzero(h)] + [f"L{i}" for i in np.flatnonzero(flips)]
        lines.append("error(0.01) " + " ".join(names))
    return Model("\n".join(lines))


@pytest.mark.slow
def test_every_image_of_a_small_model(monkeypatch):
    monkeypatch.setattr(information_sets, "STUDY_COST", 0)
    monkeypatch.setattr(_planner, "DEEP_STUDY_COST", 0)
    monkeypatch.setattr(preparations, "DEEP_STUDY_COST", 0)
    rng = np.random.default_rng(0)
    finders = (
        sectors,
        lambda code, _: summed(code, rng.integers(0, 6, 12)),
        lambda *given: easier_problems(*given).images,
    )
    tried = dict.fromkeys(finders, 0)
    for _ in range(60):
        H, L = small_model(rng)
        if not len(words := counted_words(H, L, 2)):
            continue
        d, model = weights(words).min(), as_model(H, L, rng.integers(0, 4, (12, 2)))
        found = circuit_distance(model)
        assert found.distance == d and found.verify()
        for find in tried:
            if images := find(code := code_of_model(model), ignored):
                tried[find] += 1
                assert min(roth.coding.minimum_distance(
                    check_matrix=image.code.sparse_checks.dense().entries(),
                    logicals=image.code.logicals.entries(), over=2,
                ).distance for image in images) <= d  # fmt: skip
                assert alone(code, images).upper == alone(code, images, d + 1).upper == d
                assert alone(code, images, d).word is None
    assert min(tried.values()) > 20


def test_lifting_with_any_slack():
    rng, slacks = np.random.default_rng(1), set()
    for _ in range(40):
        H = np.array([random_word(rng, 2, 16, rng.integers(2, 5)) for _ in range(23)]).T
        if not len(words := counted_words(H, L := (rng.random((1, 23)) < 0.3).astype(int), 2)):
            continue
        code, d = with_logicals(H, L, 2), weights(words).min()
        if images := summed(code, rng.integers(0, 4, 16)):
            assert alone(code, images, d + 1).upper == d
            inner = Planner(
                bounds := bounds_below(images[0].code, 99), Automorphisms(images[0].code), 0
            )
            while not bounds.is_settled:
                inner.advance()
            slacks.add(d - bounds.upper)
    assert slacks >= {0, 1, 2, 3, 4}


def colour_memory(d, rounds):
    """A colour code with X, Y and Z faults in each round, and wrong measurements."""
    H = code_families.colour(d).matrices[0]
    m, lines = len(H), []
    for t in range(rounds):
        lines += [f"detector({i}, {t}) D{2 * m * t + i}" for i in range(2 * m)]
        for column in H.T:
            x = " ".join(f"D{2 * m * t + i}" for i in np.flatnonzero(column)) + " L0"
            z = " ".join(f"D{2 * m * t + m + i}" for i in np.flatnonzero(column))
            lines += [f"error(0.01) {x}", f"error(0.01) {z}", f"error(0.01) {x} ^ {z}"]
        for i in range(2 * m * t, 2 * m * (t + 1)) if t + 1 < rounds else ():
            lines.append(f"error(0.01) D{i} D{i + 2 * m}")
    return Model("\n".join(lines))


def targets_of(fault):
    return set(fault.split())


@pytest.mark.parametrize("where", ["one sector", "both sectors", "far apart in time"])
def test_a_planted_fault_lowers_the_distance_by_one(where):
    model = colour_memory(7, 5)
    found = circuit_distance(model)
    assert found.distance == 7 and found.word_faults
    first, second = map(targets_of, found.word_faults[:2])
    planted = [first ^ second]
    if where != "one sector":  # three faults become two, which share a detector
        third, shared = targets_of(found.word_faults[2]), {"D20" if where[0] == "b" else "D150"}
        planted = [first ^ second ^ shared, third ^ shared]
    model += Model("\n".join(f"error(0.01) {' '.join(sorted(fault))}" for fault in planted))
    code = code_of_model(model)
    for images in filter(None, (sectors(code, ignored), sum_over_time(code, ignored))):
        bounds = alone(code, images, 7)
        assert bounds.upper == 6 and bounds.word.entries()[0, -1] == 1
    assert circuit_distance(model).distance == 6


def test_the_rounds_are_guessed_without_coordinates():
    code = code_of_model(colour_memory(5, 6))
    (sector,) = sectors(code, ignored)
    (image,) = sum_over_time(sector.code, ignored)
    assert image.code.sparse_checks.shape == (9, 19)


def test_a_boundary_is_not_cut_off_its_sector(monkeypatch):
    monkeypatch.setattr(_check_partition, "LARGE_SHARE", 0.5)
    columns = [(0,), (1,), (2,), (0, 1), (1, 3), (2, 3), (0, 1, 4), (3, 4), (4,)]
    H = np.array([np.isin(range(5), column) for column in columns], int).T
    # (0, 1, 4) is (0, 1) and (4,); but without check 0 it would be (1, 4), which is no column
    assert not components(with_logicals(H, None, 2).sparse_checks, ignored).any()


def test_a_few_odd_faults_do_not_join_the_sectors():
    model = generated("surface_code:rotated_memory_z", 5).detector_error_model().flattened()
    before = components(code_of_model(model).sparse_checks, ignored)
    x, z = (np.flatnonzero(before == one)[::9] for one in np.argsort(-np.bincount(before))[:2])
    model += Model(f"error(0.1) D{x[0]} D{x[3]} D{z[1]} D{z[4]} D{z[2]}")
    assert np.array_equal(components(code_of_model(model).sparse_checks, ignored), before)


def test_columns_with_equal_hashes_are_not_merged(monkeypatch):
    monkeypatch.setattr(_syndrome_maps, "row_hashes", lambda A: np.diff(A.starts))
    A = roth.GF(2)._ring.matrix(np.array([[1, 1, 0], [0, 1, 1], [1, 1, 0], [1, 0, 0], [0, 0, 1]]))
    assert _syndrome_maps.first_equals(Sparse.of(A)).tolist() == [0, 1, 0, 3, 4]
    assert circuit_distance(colour_memory(5, 3)).distance == 5


def test_a_list_that_is_too_long_leaves_the_work_to_others(monkeypatch):
    monkeypatch.setattr(_listing, "MOST_SYMBOLS", 0)
    code = code_of_model(colour_memory(5, 3))
    images = summed(code, np.arange(code.sparse_checks.shape[0]) % 3)
    method = Preimages(bounds := bounds_below(code, 6), images, planner_for)
    for _ in range(50):
        method.step(5)
    assert method.costs(5) == (np.inf, np.inf) and bounds.lower < 5


def test_options_threads_and_saving(threads, tmp_path):
    model, found = colour_memory(9, 4), []
    for count in (1, 3):
        threads(count)
        found.append(circuit_distance(model, seed=1))
    assert found[0] == found[1] and found[0].distance == 9
    assert circuit_distance(model, goal="decide", at_least=5).lower >= 5
    assert circuit_distance(model, goal="upper", at_least=10).upper == 9
    assert circuit_distance(model, timeout=0).verify()
    roth.io.save(path := tmp_path / "d.json", found[0])
    assert roth.io.load(path) == found[0] == pickle.loads(pickle.dumps(found[0]))
    # A fault that flips no observable, and a detector of the other sector, breaks the word.
    saved, word = json.loads(path.read_text()), found[0].codeword.copy()
    word[1] = 1
    saved["answer"] |= {
        "upper": 10,
        "codeword": {"shape": [len(word)], "rows": [" ".join(map(str, word))]},
    }
    path.write_text(json.dumps(saved))
    assert "L0" not in found[0].faults[1] and not roth.io.load(path).verify()


def test_the_command(command, tmp_path):
    circuit = generated("surface_code:rotated_memory_z", 3)
    circuit.to_file("memory.stim")
    (tmp_path / "memory.dem").write_text(str(circuit.detector_error_model()), "utf-8-sig")
    (tmp_path / "cut.dem").write_text("error(0.1) D0 Q1")
    for name in ("memory.stim", "memory.dem"):
        status, out, _ = command(f"distance --circuit {name} -o d.json")
        assert status == 0 and "24 detectors: d = 3" in out and command("verify d.json")[0] == 0
        assert len(Model("\n".join(out.splitlines()[2:5]))) == 3
    assert command("distance --circuit memory.stim --at-least 4")[0] == 1
    for line, cause in (
        ("cut.dem", "stim cannot read"), ("none.stim", "No such file"),
        ("memory.stim --over 3", "GF(2)"), ("memory.stim -o memory.stim", "overwritten"),
    ):  # fmt: skip
        status, _, errors = command(f"distance --circuit {line}")
        assert status == 2 and cause in errors
