import copy
import errno
import itertools
import json
import os
import random
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
from support import AES, GCM, NUMBER_FIELDS, Oracle, label

import roth
from roth import _writing
from roth.io import load, save
from roth.io.saved.result_files import KINDS, from_document, to_document

STORED = Path(__file__).parent / "stored"


def results(over):
    o, x = Oracle(over), roth.Poly("x", over)
    A, X, eye = o.with_factors([x**2 * (x + 1), x]), o.random(4, 4), o.eye(4)
    C = o.sub(o.mul(A, X), o.mul(X, A))
    yield roth.roth_check(A, A, C, over=over)
    yield roth.roth_check(eye, eye, eye, over=over)
    for op in (
        roth.Sylvester(A, A, over=over),
        roth.Stein(A, eye, over=over),
        roth.Bivariate([[1, 1]], A, A, over=over),
        roth.PolynomialSylvester(A, [A, X], over=over),
        roth.CommutingSylvester([A, eye], {(1, 10**30): A}, over=over),
        roth.MatrixEquation([(A[:2], X)], over=over),
    ):
        yield op.solutions(op(X))
    for function in (roth.hermite_form, roth.smith_form):
        yield from (function(A[:3], transform, over=over) for transform in (True, False))
    yield roth.roth_equivalence(A, A, C, over=over)
    yield roth.roth_equivalence(0 * A, 0 * A, eye, over=over)
    yield roth.batch.solve([A, eye], [1, 1, 0, 1], over=over)
    yield roth.batch.inv([A, eye], over=over)
    yield roth.batch.roth_check(eye, eye, [eye, 0 * eye], over=over)
    if over.is_field:
        for function in (roth.cyclic_decomposition, roth.primary_form, roth.jordan_form):
            yield function(A, over=over)
        yield roth.cyclic_decomposition([], over=over)
        L = roth.companion(x**2, 1)
        yield roth.pairs.companion_forms(A, eye, over=over)
        yield roth.pairs.commuting_triangular([A, eye], over=over)
        yield roth.pairs.upper_triangular(L, L, ([0, 0], [0, 0]), over=over)
        yield next(roth.coding.cyclic_codes(4, dimension=3, order="desc", over=over))
        yield roth.coding.code_structure([[1, 0]], [[1, 0], [1, 1]], over=over)
        yield roth.coding.code_structure([[1, 0]], [0, 1], over=over)
        if over.order:
            yield roth.coding.minimum_distance(A, over=over)
            yield roth.coding.minimum_distance(check_matrix=A, over=over)
            yield roth.coding.CSSCode([[1, 1, 0]], [], over=over).distance("Z")
        yield roth.batch.invariant_factors([A, X], over=over)
        yield roth.batch.cyclic_decomposition([[A], [X]], over=over)


@pytest.mark.parametrize(
    "over",
    [
        roth.GF(2),
        roth.GF(2**61 - 1),
        AES,
        GCM,
        roth.QQ,
        roth.ZZ,
        roth.Zmod(12),
        NUMBER_FIELDS[2],
        roth.QQbar,
    ],
    ids=label,
)
def test_every_result(tmp_path, over):
    def no_large_numbers(text):
        assert abs(int(text)) < 2**53

    for result in results(over):
        save(tmp_path / "result.json", result)
        loaded = load(tmp_path / "result.json")
        assert loaded == result and loaded.domain is over and loaded.verify()
        assert repr(loaded) == repr(result) and loaded._repr_latex_().startswith("$")
        json.loads((tmp_path / "result.json").read_text(), parse_int=no_large_numbers)


def test_the_documented_check_needs_no_roth(tmp_path):
    A = np.random.default_rng(0).integers(0, 7, (5, 5))
    save(tmp_path / "form.json.gz", roth.cyclic_decomposition(A, over=7))
    document = to_document(load(tmp_path / "form.json.gz"))
    rows = document["inputs"]["A"]["rows"]
    assert [list(map(int, row.split())) for row in rows] == A.tolist()
    assert document["domain"] == {"type": "GF", "characteristic": "7", "modulus": None}


def test_files_of_every_released_version_open():
    kinds = set()
    for line in "".join(path.read_text() for path in STORED.glob("results-1*.jsonl")).splitlines():
        kinds.add(json.loads(line)["kind"])
        assert from_document(json.loads(line)).verify()
    assert kinds == set(KINDS)
    folder = load(STORED / "batch-1")
    assert folder.shape == (5,) and folder.verify()
    assert folder[0].invariant_factors == (roth.Poly("x + 1", 2),) * 2


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.slow
def test_mutated_documents_are_refused_or_judged():
    rng, outcomes = random.Random(25), set()
    junk = [
        None,
        0,
        -1,
        3,
        10**20,
        "",
        "1",
        "1 2",
        "1/2",
        "x",
        [],
        [[]],
        {},
        True,
        1.5,
        "ZZ",
        "Zmod",
    ]
    for line in "".join(path.read_text() for path in STORED.glob("results-1*.jsonl")).splitlines():
        original = json.loads(line)
        paths = list(places(original))[1:]
        for _ in range(80):
            document = target = copy.deepcopy(original)
            *path, key = rng.choice(paths)
            for step in path:
                target = target[step]
            target[key] = rng.choice(junk)
            try:
                outcomes.add(from_document(document).verify())
            except roth.RothError:
                outcomes.add("refused")
    assert outcomes == {True, False, "refused"}


def test_bad_files(tmp_path):
    path = tmp_path / "result.json"
    for text, message in [
        ("[" * 100_000, "not valid JSON"),
        ('{"a": 1}', "not a result"),
        ('{"format": "roth-result", "version": 2}', "upgrade"),
    ]:
        path.write_text(text)
        with pytest.raises(ValueError, match=message):
            load(path)
    with pytest.raises(TypeError, match="write_matrix"):
        save(path, np.eye(2))
    assert path.read_text() == text


@pytest.mark.parametrize(("refusals", "seconds"), [(3, 60), (10**9, 0.03)])
def test_a_file_that_windows_has_open_is_waited_for(refusals, seconds, tmp_path, monkeypatch):
    path, replace, calls = tmp_path / "A.txt", os.replace, itertools.count()

    def refusing(source, target):
        if next(calls) < refusals:
            raise PermissionError(errno.EACCES, "Access denied")
        replace(source, target)

    roth.io.write_matrix(path, [[1]], over=7)
    monkeypatch.setattr(_writing, "REPLACE_SECONDS", seconds)
    monkeypatch.setattr(os, "replace", refusing)
    with nullcontext() if refusals == 3 else pytest.raises(PermissionError, match="A.txt"):
        roth.io.write_matrix(path, [[2]], over=7)
    assert roth.io.read_matrix(path, over=7).tolist() == [[2 if refusals == 3 else 1]]
    assert os.listdir(tmp_path) == ["A.txt"]
