"""Circuits beyond memories, and the structure that is found in their models alone."""

import circuit_families as families
import code_families
import numpy as np
import pytest
import stim
from test_circuits import alone, as_model, code_of_model, generated, ignored
from test_distance_methods import bounds_below

import roth
from roth._rings.sparse import Sparse
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.lower.clusters import Clusters
from roth.coding._distance.lower.cycles import is_graph
from roth.coding._distance.reductions.easier_problems import easier_problems
from roth.coding._distance.reductions.sparser_checks import sparser_basis
from roth.coding._distance.reductions.syndrome_maps import fitted_labels, keeping
from roth.coding._distance.upper.subcodes import random_round

c = roth.coding


def leaves(code):
    images = [] if is_graph(code.sparse_checks) else easier_problems(code, ignored).images
    return [leaf for image in images for leaf in leaves(image.code)] or [code]


def forms(case):
    return [x.matrices[0] for x in (case, families.disguised(case))]


GRAPHS = {
    "two gates": lambda: families.transversal(5, 1),
    "rounds between": lambda: families.transversal(5, 3),
    "both patches": lambda: families.transversal(5, 2, products=[[0, 1]]),
    "three patches": lambda: families.transversal(5, 1, ((0, 1), (1, 2), (2, 0), (0, 2))),
    "honeycomb": lambda: families.honeycomb(6, 9),
    "larger honeycomb": lambda: families.honeycomb(9, 10),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_each_observable_has_a_graph(name):
    """The distances are those of the patches, and two thirds of a honeycomb's side."""
    for model in forms(case := GRAPHS[name]()):
        assert all(is_graph(leaf.sparse_checks) for leaf in leaves(code_of_model(model)))
        found = c.circuit_distance(model)
        assert found.distance == case.distance and found.verify()
    assert "relabel" in repr(found.proof)


def test_an_observable_of_both_sectors_is_split():
    model = c.ErrorModel(*families.honeycomb(9, 10).matrices)
    text = "\n".join(
        "error(0.1) " + " ".join(x.replace("L1", "L0") for x in fault.split())
        for fault in model.faults
    )
    code = code_of_model(mixed := stim.DetectorErrorModel(text))
    assert all(is_graph(leaf.sparse_checks) for leaf in leaves(code))
    assert c.circuit_distance(mixed).distance == 6


@pytest.mark.parametrize(
    ("make", "sites"),
    [
        (lambda: families.bicycle_memory(6, 6, 4), 36),
        (lambda: families.twisted_xzzx(4, 3), 41),
    ],
)
def test_the_rounds_are_added_up_in_any_numbering(make, sites):
    for model in forms(make()):
        (leaf,) = leaves(code_of_model(model))
        assert leaf.sparse_checks.shape[0] == sites


@pytest.mark.parametrize(
    ("make", "d"),
    [
        (lambda: families.bicycle_memory(6, 6, 3), 6),
        (lambda: families.twisted_xzzx(3, 2), 7),
        (lambda: code_families.memory("color_code:memory_xyz", 7, 7), 4),
        pytest.param(lambda: families.transversal(5, 1), 5, marks=pytest.mark.slow),
        (lambda: families.honeycomb(6, 6), 4),
    ],
)
def test_a_mixed_basis_has_the_same_distance(make, d):
    """The first is from Bravyi and others, and the third from stim's own search."""
    for model in *forms(case := make()), families.disguised(case, basis=True).matrices[0]:
        found = c.circuit_distance(model)
        assert found.distance == d and found.verify()


def test_detectors_that_compare_with_the_first_round():
    model = c.ErrorModel(generated("repetition_code:memory", 9, 12))
    H = model.check_matrix.toarray().reshape(13, 8, -1).cumsum(axis=0).reshape(104, -1) % 2
    H = Sparse.of(model._H.ring.matrix(H))
    assert not is_graph(H) and sparser_basis(H, ignored) @ H == model._H
    assert sparser_basis(model._H, ignored) is None


def test_a_poor_basis_is_mended_before_a_part_of_it_passes_for_a_graph():
    model = c.ErrorModel(families.superdense(5, 5).matrices[0])
    H = model.check_matrix.toarray()
    for first in range(27, 81, 18):  # Each round after the second is added to the one before.
        H[first : first + 18] ^= H[first - 18 : first]
    mixed = code_of_model(as_model(H, model.observables.toarray(), []))
    (mended,) = easier_problems(mixed, ignored).images
    assert mended.code.sparse_checks.count <= model._H.count < H.sum()
    assert mended.code.sparse_checks.shape[0] == 90


def test_detectors_that_are_products_of_two_checks():
    model = c.ErrorModel(generated("surface_code:rotated_memory_z", 7, 3))
    H = model.check_matrix.toarray()
    H[::2] ^= H[1::2]
    (leaf,) = leaves(code_of_model(mixed := as_model(H, model.observables.toarray(), [])))
    assert is_graph(leaf.sparse_checks) and c.circuit_distance(mixed).distance == 7


@pytest.mark.slow
def test_the_images_agree_with_a_search_that_has_none():
    for case in families.transversal(3, 1), families.superdense(5, 3), families.honeycomb(3, 6):
        code = code_of_model(model := case.matrices[0])
        plain = Clusters(bounds := bounds_below(code, 99), np.arange(code.n), code.given)
        while not bounds.is_settled:
            plain.step(bounds.heaviest)
        d = bounds.upper
        assert c.circuit_distance(model).distance == d
        if images := easier_problems(code, ignored).images:
            assert alone(code, images, d + 1).upper == d and alone(code, images, d).word is None


def test_the_shifts_of_a_torus_are_found_though_a_quarter_turn_changes_the_observable():
    (leaf,) = leaves(code_of_model(families.twisted_xzzx(7, 2).matrices[0]))
    list((group := Automorphisms(leaf)).find_in_graph([leaf.sparse_checks]))
    assert len(set(group.orbits.tolist())) == 3  # X, Y and Z


def test_a_quantum_code_keeps_its_own_checks():
    """Sparser checks would be an image with no stabilizers and no symmetries."""
    code = c.toric_code(5)
    side = c.CSSCode(code.HX.cumsum(axis=0) % 2, code.HZ.cumsum(axis=0) % 2, over=2)._side("X")
    assert sparser_basis(side.sparse_checks, ignored) is not None
    assert not easier_problems(side, ignored).are_close


def test_labels_that_no_detector_can_mend_are_refused():
    code = code_of_model(generated("repetition_code:memory", 3, 2))
    H, labels = code.sparse_checks, code.sparse_labels
    assert fitted_labels(code, keeping(H, np.arange(H.shape[0])), labels) == labels
    assert fitted_labels(code, keeping(H, np.arange(0, H.shape[0], 2)), labels) is None


def test_a_round_is_found_in_any_numbering():
    for model in forms(families.bicycle_memory(6, 6, 6)):
        (sector,) = easier_problems(code_of_model(model), ignored).images
        easier_problems(code := sector.code, ignored)
        rng = np.random.default_rng(0)
        sizes = [len(random_round(code.sparse_checks, code.sites, rng)) for _ in range(9)]
        assert 72 + 36 in sizes  # The data qubits, and one hook of each check of the other type.


def test_a_long_circuit_is_not_eliminated_as_a_whole():
    job = c.ErrorModel(generated("surface_code:rotated_memory_z", 5, 60))._job(
        roth.coding._running.options.Options()
    )
    assert job.finish().distance == 5 and "space" not in vars(job.search._bounds[0].code)


@pytest.mark.parametrize("seed", range(6))
def test_the_word_after_a_timeout_has_no_two_outcomes_of_one_channel(seed):
    circuit = generated("color_code:memory_xyz", 3 + 2 * (seed % 2), 2 + seed)
    model = c.ErrorModel(circuit)
    word = model.distance(timeout=0).word_faults
    assert not roth.coding._circuits.channels.first_conflict(model._channels.causes(word))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "d"),
    [
        (lambda: families.bicycle_memory(12, 6, 12), 10),
        (lambda: families.twisted_xzzx(7, 2), 15),
        (lambda: families.transversal(11, 3), 11),
        (lambda: code_families.memory("color_code:memory_xyz", 11, 11), 6),
    ],
)
def test_larger_circuits(make, d):
    for model in forms(make()):
        found = c.circuit_distance(model)
        assert found.distance == d and found.verify()
