"""A saved result with any one value changed fails to load, fails to verify, or is still true."""

import copy
import json
import shutil

import independent
import numpy as np
import pytest
import stim
from test_saving import STORED, places

import roth
from roth.io.saved.result_files import KINDS, from_document, to_document

A, B, E, J = [[1, 2], [0, 2]], [[0, 1], [2, 1]], [[1, 0], [0, 1]], [[1, 1], [0, 1]]


def results():
    x, field = roth.Poly("x", 3), {"over": 3}
    forms = roth.cyclic_decomposition, roth.primary_form, roth.jordan_form
    yield from (form(M, **field) for form in forms for M in (A, E, J))
    yield roth.is_similar(A, J, proof=True, **field)
    rows = [np.outer(np.eye(3, dtype=int)[0], np.eye(3, dtype=int)[k]) for k in (1, 2)]
    for sets in (([A, J], [A, J]), ([A, J], [A, E]), (rows, [M.T for M in rows])):
        yield roth.is_similar(*sets, proof=True, **field)
    rotation = [[0, 1], [2, 0]]
    for matrices in ([A, J], [J, np.transpose(J)], [rotation, E], [E, np.diag([1, 2])], [J, E]):
        yield roth.acts_irreducibly(matrices, proof=True, **field)
        yield (series := roth.composition_series(matrices, **field))
        yield from (series.factors[0], roth.decompose(matrices, **field))
    for C in (E, [[0, 1], [0, 0]]):
        yield roth.roth_check([J, E], [J, E], [C, [[0, 0], [0, 0]]], **field)
    for matrices in ([A, J], [J, np.transpose(J)], [[[0, 1], [2, 0]], E]):
        yield roth.pairs.triangularize(matrices, **field)
    for C in (E, [[0, 0], [1, 0]], [[0, 1], [0, 0]]):
        yield roth.roth_check(J, J, C, **field)
        yield roth.roth_equivalence([[1, 0], [0, 0]], [[0, 0], [0, 1]], C, **field)
    for op in (
        roth.Sylvester(A, B, **field),
        roth.Stein(J, E, **field),
        roth.Bivariate([[1, 1], [0, 2]], A, J, **field),
        roth.PolynomialSylvester(J, [A, B], **field),
        roth.CommutingSylvester([J, E], {(1, 0): A, (0, 0): A, (1, 1): B}, **field),
        roth.MatrixEquation([(A, B), (J, J)], **field),
    ):
        yield op.solutions(op(B))
    yield roth.centralizer([J, E], **field)
    op = roth.Stein(E, E, **field)
    yield roth.NoSolution(op._context, op, op._context.matrix(E, "C"), np.array([[1, 0], [0, 0]]))
    L, N = roth.companion(x**2 - 1, 1), roth.companion(x**2, 1)
    yield roth.pairs.companion_forms(L, N, (1, 1), **field)
    yield roth.pairs.companion_forms(A, B, (1, 1), **field)
    yield roth.pairs.upper_triangular(L, N, **field)
    yield roth.pairs.upper_triangular(L, L, ([1, 2], [2, 1]), **field)
    yield roth.pairs.complementary_triangular(L, N, ([1, 2], [0, 0]), **field)
    yield roth.pairs.commuting_triangular([L, E], **field)
    yield next(roth.coding.cyclic_codes(4, dimension=2, **field))
    yield roth.coding.CyclicCode("x + 1", 4, **field).extend()
    yield (toric := roth.coding.toric_code(2, **field))
    yield from (roth.coding.StabilizerCode(toric), roth.coding.SubsystemCode(toric))
    line = roth.coding.LinearCode([[1, 2, 0]], **field)
    yield line.equivalence(roth.coding.LinearCode(check_matrix=[[1, 0, 0], [0, 1, 1]], **field))
    yield line.automorphism_group()
    pair = roth.coding.StabilizerCode([[1, 1, 0, 1]], **field)
    yield pair.equivalence(roth.coding.StabilizerCode([[1, 1, 0, 0]], **field))
    yield from (roth.coding.code_structure([[0, 1]], M, **field) for M in (J, A))
    yield roth.coding.minimum_distance([[1, 2, 0], [0, 1, 1]], **field)
    yield roth.coding.minimum_distance(check_matrix=[[1, 2, 1]], **field)
    yield from map(roth.coding.CSSCode([[1, 1, 1]], [[1, 2, 0]], **field).distance, ("X", None))
    yield roth.coding.minimum_distance(check_matrix=[[1, 2, 1]], logicals=[0, 1, 0], **field)
    yield roth.coding.StabilizerCode([[1, 1, 0, 0], [0, 0, 1, 2]], **field).distance()
    gauge = roth.coding.SubsystemCode([[1, 1, 0, 0], [0, 0, 1, 0]], **field)
    yield from map(gauge.distance, (False, True))
    yield roth.coding.circuit_distance(stim.DetectorErrorModel("error(0.1) D0 L0\nerror(0.1) D0"))
    text = "error(0.1) D0 L0\nerror(0.2) D0 D1\nerror(0.3) D1\nerror(0.4) D0 D1"
    yield (model := roth.coding.ErrorModel(stim.DetectorErrorModel(text)))
    yield model.leading_order()
    yield roth.coding.search(roth.coding.families.QuasiCyclic(2, 1, over=3))[0]
    yield roth.coding.search([line, roth.coding.LinearCode([[1, 1, 0], [0, 0, 1]], **field)])
    for function in (roth.hermite_form, roth.smith_form):
        yield from (function([[1, 2, 0], [2, 1, 0]], flag, **field) for flag in (True, False))
    for flag in (True, False):
        yield roth.popov_form([["x + 1", "x"], ["x^2", "x^2 + 2"]], flag, over="GF(3)[x]")
    yield roth.batch.solve([A, [[1, 1], [1, 1]]], [[[0], [1]]] * 2, **field)
    yield roth.batch.inv([A, [[1, 1], [1, 1]]], **field)
    yield roth.batch.invariant_factors([J, E], **field)
    yield roth.batch.cyclic_decomposition([J, E], **field)
    yield roth.batch.roth_check([J, J], [J, J], [E, [[0, 0], [1, 0]]], **field)


def other_values(value):
    if isinstance(value, str) and value.replace(" ", "").isdecimal():
        words = value.split()
        for i, word in enumerate(words):
            for new in {"0", "1", "2", "9"} - {word}:
                yield " ".join([*words[:i], new, *words[i + 1 :]])
    elif isinstance(value, str):
        yield from ("made up", "desc", "Stein", "Sylvester", "companion 1 3", "upper triangular")
        yield from ("X", "Z", "CSS", "CSS Z", "check matrix", "generator matrix")
        yield from ("stabilizers", "gauge", "gauge, bare", "generator matrix and logicals")
    elif isinstance(value, int):
        yield from (value - 1, value + 1, 9)
    elif isinstance(value, float):
        yield from (value / 2, -value, 2.0)
    elif isinstance(value, list) and value:
        yield from (value[1:], value + value[:1], value[::-1], value[:1] * len(value))
    elif value is None:
        yield from ("made up", {"shape": [2, 2], "rows": ["1 0", "0 1"]})
    yield None


@pytest.mark.parametrize("kind", KINDS)
def test_any_one_change(kind):
    documents, rejected = [d for d in map(to_document, results()) if d["kind"] == kind], 0
    for original in documents:
        assert from_document(original).verify() and independent.is_true(original)
        for *path, key in (p for p in places(original) if p[1:] and p[0] in ("inputs", "answer")):
            target = document = copy.deepcopy(original)
            for step in path:
                target = target[step]
            for value in list(other_values(target[key])):
                target[key] = value
                try:
                    verified = from_document(document).verify()
                except roth.io.DamagedError:
                    verified = False
                rejected += not verified
                assert not verified or independent.is_true(document), (path, key, target[key])
    assert rejected > 20


def test_a_damaged_file_exits_with_1(command, tmp_path):
    roth.io.save("good.json.gz", result := roth.cyclic_decomposition(A, over=3))
    text = json.dumps(to_document(result))
    for data in [
        text[:-9].encode(),
        b"",
        text.replace("roth-result", "roth-resu1t").encode(),
        text.replace('"version": 1', '"version": "one"').encode(),
        text.replace('"answer"', '"inputs": {}, "answer"').encode(),
        (tmp_path / "good.json.gz").read_bytes()[:-9],
    ]:
        (tmp_path / "bad.json").write_bytes(data)
        assert command("verify bad.json")[0] == 1, data
    (tmp_path / "A.txt").write_text("1 2")
    assert [command(f"verify {name}")[0] for name in ("good.json.gz", "A.txt", "none")] == [0, 2, 2]


def rewrite(path, **changes):
    """As version 0.1.0 wrote a chunk: with no comment."""
    np.savez(path, **dict(np.load(path)) | changes)


@pytest.mark.parametrize("operation", ["inv", "cyclic-decomposition", "invariant-factors", "rank"])
@pytest.mark.parametrize("dtype", [">i2", float])
def test_a_chunk_in_the_wrong_place(operation, dtype, command, tmp_path):
    stack = np.asfortranarray(np.random.default_rng(0).integers(-9, 9, (8, 3, 3)), dtype)
    np.save("stack.npy", stack)
    assert command(f"batch {operation} stack.npy --over 3 -o out --chunk-size 4")[0] == 0
    if operation in ("inv", "cyclic-decomposition"):
        (tmp_path / "stack.npy").unlink()
    assert operation == "rank" or command("verify out")[0] == 0
    shutil.copy("out/chunk-0000000.npz", "out/chunk-0000001.npz")
    assert command("verify out")[0] == 1
    rewrite("out/chunk-0000001.npz")
    assert operation == "rank" or command("verify out")[0] == 1


def test_a_folder_of_the_release_with_its_members_swapped(command, tmp_path):
    shutil.copytree(STORED / "batch-1", "out")
    assert command("verify out")[0] == 0
    chunk = "out/chunk-0000000.npz"
    rewrite(chunk, **{name: values[::-1] for name, values in np.load(chunk).items()})
    assert command("verify out")[0] != 0
    rewrite(chunk, degrees=np.full((3, 2), 9))
    assert command("verify out")[0] == 1
