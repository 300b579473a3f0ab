"""The results on modules in files, in pickles and from the command, and their false versions."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from modules import assembled, hidden, on_subsets, projective_line_group, random_set, simple
from test_kernels import run_python

import roth
from roth import Matrix
from roth.coding import PermutationGroup
from roth.io.saved import encoding
from roth.io.saved.result_files import from_document, to_document

S4 = PermutationGroup([[1, 2, 3, 0], [1, 0]])


@pytest.mark.parametrize("q", [2, 9, 2**127 - 1])
def test_results_are_saved_and_pickled(q, tmp_path, monkeypatch):
    monkeypatch.setattr(encoding, "MOST_EXPANDED", 100)  # so that permutations list their entries
    for As in (S4, PermutationGroup.metacyclic(35, 2, -1), simple(np.random.default_rng(0), q, 4)):
        series = roth.composition_series(As, over=q)
        results = series, series.factors[-1], roth.decompose(As, over=q)
        for found in (*results, roth.acts_irreducibly(As, proof=True, over=q)):
            roth.io.save(tmp_path / "result.json", found)
            for copy in (roth.io.load(tmp_path / "result.json"), pickle.loads(pickle.dumps(found))):
                assert copy == found and copy.verify() and repr(copy) == repr(found)


def test_a_reducible_module_has_no_certificate():
    """Each half of Norton's test is needed, and so is the simple prime."""
    rng = np.random.default_rng(3)
    S, T = simple(rng, 251, 2), simple(rng, 251, 3)
    for parts in ([S, T], [T, S], [S, S]):
        As = assembled(parts, rng)
        document = to_document(roth.acts_irreducibly(As, proof=True))
        p = roth.charpoly(S[0])
        kernels = (roth.null_space(M)[:, -1].to_numpy() for M in (p(As[0]), p(As[0]).T))
        rows = [f"{v} {u}" for v, u in zip(*kernels, strict=True)]
        document["answer"] = {
            "word": {"shape": [1, 2], "rows": ["1 0"]},
            "polynomial": list(map(str, p.coeffs)),
            "vectors": {"shape": [len(rows), 2], "rows": rows},
            "submodule": None,
        }
        assert not from_document(document).verify()


def test_a_class_may_not_be_listed_twice():
    S = simple(np.random.default_rng(4), 3, 4)
    series = roth.composition_series(assembled([S, S]))
    single = replace(series.factors[0], multiplicity=1)
    assert series.verify() and not replace(series, factors=(single, single), blocks=(0, 1)).verify()


@pytest.mark.parametrize("q", [2, 251])
def test_a_block_that_splits_is_no_summand(q):
    rng, J = np.random.default_rng(q), Matrix(np.eye(20, k=1, dtype=int), over=q)
    S = simple(rng, q, 4)
    for parts in ([S, S], [S, simple(rng, q, 3)], [[J, J @ J], [J, J @ J @ J]]):
        As = hidden(rng, assembled(parts))
        found, n = roth.decompose(As), len(As[0])
        whole = replace(found, _transform=Matrix.identity(n, q)._lend(), dimensions=(n,))
        assert found.verify() and not whole.verify()


def test_every_instruction_set_gives_the_same_answer():
    code = """if True:
        import hashlib, json, roth
        from roth.io.saved.result_files import to_document
        group = roth.coding.PermutationGroup.metacyclic(150, 4, 7)
        for q in (2, 3, 2**61 - 1):
            text = json.dumps(to_document(roth.composition_series(group, over=q)))
            print(hashlib.sha256(text.encode()).hexdigest())
    """
    printed = {
        run_python(code, **x).stdout
        for x in ({}, {"ROTH_ISA": "portable", "ROTH_NUM_THREADS": "1"})
    }
    assert len(printed) == 1 and len(printed.pop().split()) == 3


def write_permutations(group):
    for i, g in enumerate(group.generators, 1):
        Path(f"g.m{i}").write_text(f"12 1 {len(g)} 1\n" + "\n".join(map(str, g + 1)) + "\n")


def test_chop_reads_the_meataxes_permutations(command):
    write_permutations(on_subsets(projective_line_group(), 1))
    status, out, errors = command("chop g.m1 g.m2 g.m3 --over 2 -o series.json")
    assert status == 0 and "act on rows" in errors
    assert "dimension 1, multiplicity 2\n" + "  dimension 11, multiplicity 1\n" * 2 in out
    assert command("verify series.json")[0] == 0
    assert "summands (2):\n  1\n  23\n" in command("chop g.m1 g.m2 g.m3 --over 5 --summands")[1]
    status, _, errors = command("chop g.m1 g.m2")
    assert status == 2 and "over" in errors


def test_chop_keeps_the_side_on_which_a_file_acts(command):
    """On rows these matrices keep a line, and on columns a plane."""
    rows = ["100\n101\n011\n", "100\n110\n001\n"]
    for name, text in zip("ab", rows, strict=True):
        Path(f"{name}.m").write_text(f"matrix field=2 rows=3 cols=3\n{text}")
        Path(f"{name}.txt").write_text(" ".join(text))

    def dimensions(line):
        status, out, errors = command(f"chop {line} --json")
        return from_document(json.loads(out)).dimensions if status == 0 else errors

    assert dimensions("a.m b.m") == dimensions("a.txt b.txt --over 2 --rows") == (1, 2)
    assert dimensions("a.txt b.txt --over 2") == dimensions("a.m b.txt --no-rows") == (2, 1)
    assert "give --rows or --no-rows" in dimensions("a.m b.txt")
    assert "finite fields only" in dimensions("a.txt --over QQ")
    Path("small.txt").write_text("1 0\n0 1\n")
    assert "give matrices of one size" in dimensions("a.txt small.txt --over 2")


def test_a_check_that_is_past_a_limit_does_not_say_no(monkeypatch):
    rng = np.random.default_rng(0)
    As = hidden(rng, random_set(rng, 3, 12, 3, np.arange(12)[:, None] // 4 < np.arange(12) // 4))
    found = roth.decompose(As)
    assert found.dimensions == (12,) and found.verify()
    monkeypatch.setattr(roth.GF(3)._ring, "kronecker_limit", 1)
    with pytest.raises(roth.LimitError, match="unknowns"):
        found.verify()
