"""Codes in files and pickles, in the scripts of other systems, and on the command line."""

import io
import json
import pickle
import shlex
import sys
from fractions import Fraction

import numpy as np
import pytest

import roth
from roth import coding
from roth.cli import main
from roth.io import load, read_matrix, save, write_matrix
from roth.io.saved.result_files import from_document, to_document


def codes():
    yield from (coding.golay(n) for n in (11, 24))
    yield coding.quadratic_residue(17)
    yield coding.CyclicCode("x^2 + x + 2", 4, -1, order="desc", over=3)
    yield coding.reed_muller(1, 2, over=3)
    yield coding.reed_solomon(9, 3, over=8).dual()
    yield coding.reed_solomon(3, 2, [0, 1, 2**100], over=2**127 - 1)
    yield coding.goppa("x^2 + x + 1", range(8), over=8, dtype=roth.Matrix)
    yield coding.hypergraph_product(coding.hamming(3), coding.hamming(2))
    yield (toric := coding.toric_code(3, over=3))
    yield coding.StabilizerCode(toric)
    yield coding.SubsystemCode(["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"])


def test_a_code_comes_back_with_what_it_knows(tmp_path):
    for code in [*codes(), coding.surface_code(61)]:
        save(tmp_path / "code.json", code)
        for back in (load(tmp_path / "code.json"), pickle.loads(pickle.dumps(code))):
            assert type(back) is type(code) and back == code and hash(back) == hash(code)
            assert (str(back), repr(back)) == (str(code), repr(code)) and back.verify()
            assert to_document(back) == to_document(code)
            assert back.distance().distance == code.distance().distance
    group = coding.PermutationGroup([[1, 2, 0], [1, 0]])
    for one in (group, group.abelian(2, 3), group.metacyclic(3, 2, -1)):
        assert repr(back := pickle.loads(pickle.dumps(one))) == repr(one) and back.order == 6


def with_claims_of(code, other):
    document = to_document(code)
    document["answer"]["claims"] = to_document(other)["answer"]["claims"]
    return from_document(document)


def test_false_claims_are_not_trusted(no_short_cut):
    """Each code is one of a family, spoilt by a word of weight 1, and keeps the family's claims."""
    families = [
        coding.reed_solomon(7, 3, over=8),
        coding.reed_solomon(7, 4, over=8).dual(),
        coding.reed_muller(1, 4),
        coding.goppa("x^2 + x + w^3", range(16), over=16),
        coding.golay(24),
    ]
    for good in families:
        G = good.generator_matrix
        G[0] = np.arange(good.n) == 5
        forged = with_claims_of(coding.LinearCode(G, over=good.domain), good)
        assert not forged.verify() and forged._bound.lower == 1
        assert forged.distance().distance == 1 == forged.extend().puncture(good.n).distance().upper
    lopsided = coding.hypergraph_product([[1, 1]], [[1, 1, 0], [0, 1, 1]], over=2)
    for good in (
        coding.toric_code(2),
        coding.hypergraph_product([[1, 0]], [[1, 1, 0], [0, 1, 1]], over=2),
    ):
        forged = with_claims_of(coding.CSSCode(lopsided.HX, lopsided.HZ, over=2), good)
        assert forged.verify() == (good.k == 1)  # The shapes of its factors are right.
        assert [forged.distance(side).distance for side in ("X", "Z", None)] == [3, 2, 2]


@pytest.mark.parametrize(
    "change",
    [
        {"points": {"shape": [7], "rows": ["1 1 2 3 4 5 6"]}},
        {"points": {"shape": [7], "rows": ["1 9 2 3 4 5 6"]}},
        {"multipliers": {"shape": [7], "rows": ["0 0 0 0 0 0 0"]}},
        {"rows": 10**12},
        {"rows": 2},
        {"field": {"type": "QQ"}},
    ],
)
def test_false_data_of_a_reed_solomon_code(change):
    document = to_document(coding.reed_solomon(7, 3, over=8))
    document["answer"]["claims"][0] |= change
    assert not from_document(document).verify() and from_document(document)._bound.lower == 1


def test_checks_that_do_not_commute_are_damage():
    document = to_document(coding.surface_code(2))
    document["inputs"]["HX"]["rows"][0] = "1 0 0 0"
    with pytest.raises(roth.io.DamagedError, match="do not commute"):
        from_document(document)


@pytest.mark.parametrize("format", ["magma", "gap", "sage"])
@pytest.mark.parametrize("over", [2, 7, 9, 256, 2**127 - 1, roth.ZZ, roth.QQ])
def test_scripts_read_back(format, over, tmp_path):
    A = np.random.default_rng(0).integers(0, 9 if over in (9, 256) else 2, (3, 5)).astype(object)
    A[0, 0] = Fraction(-2, 3) if over is roth.QQ else -5 if over is roth.ZZ else over - 1
    write_matrix(path := tmp_path / f"A.{format}", A, over=over)
    is_stated = format != "gap" or isinstance(over, int)
    assert np.array_equal(read_matrix(path, None if is_stated else over), A)


def test_the_text_of_the_scripts(tmp_path):
    def written(format, over):
        write_matrix(tmp_path / "A", [[1, 7], [3, 0]], format=format, over=over)
        return (tmp_path / "A").read_text()

    assert written("magma", 9) == "F<w> := GF(9);\nA := Matrix(F, 2, 2, [\n1, 2*w+1,\nw, 0\n]);\n"
    assert written("sage", 9) == "F.<w> = GF(9)\nA = matrix(F, 2, 2, [\n[1, 2*w+1],\n[w, 0]\n])\n"
    assert written("gap", 9) == "A := [\n[1, 2*Z(9)+1],\n[Z(9), 0]\n] * One(GF(9));\n"
    other = roth.GF(9, "x^2 + 1")
    assert "ext<GF(3) | Polynomial(GF(3), [1, 0, 1])>" in written("magma", other)
    assert "GF(9, modulus=x^2+1)" in written("sage", other)
    assert "[Z(9)+1, 0]" in written("gap", other)  # Z(9) + 1 is a square root of -1.
    assert "Integers mod 12" in written("gap", roth.Zmod(12))


@pytest.mark.parametrize("name", ["G.txt", "G.mtx", "H.alist", "G.g", "G.magma", "G.sage", "G.npy"])
def test_the_matrix_of_a_code_is_read_as_that_code(name, command):
    write_matrix(name, coding.hamming(4))
    assert "A [15, 11] code over GF(2): d = 3" in command(f"distance {name} --over 2")[1]
    with pytest.raises(roth.InputTypeError, match="quantum code"):
        write_matrix(name, coding.toric_code(2))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("bch 31 7 first=0", lambda: coding.bch(31, 7, first=0)),
        ("Reed-Solomon 4 2 1..4 --over 7", lambda: coding.reed_solomon(4, 2, [1, 2, 3, 4], over=7)),
        ("goppa 'x^2 + x + 1' 0..7 --over 8", lambda: coding.goppa("x^2+x+1", range(8), over=8)),
        ("cyclic 0b1011 7", lambda: coding.CyclicCode("x^3 + x + 1", 7)),
        (
            "cyclic x^2+x+2 4 constant=-1 --over 3",
            lambda: coding.CyclicCode([2, 1, 1], 4, 2, over=3),
        ),
        ("from_zeros 15 1 3", lambda: coding.bch(15, 5)),
        ("quasi_cyclic 1,1+x 2", lambda: coding.LinearCode([[1, 0, 1, 1], [0, 1, 1, 1]], over=2)),
        ("surface 3", lambda: coding.surface_code(3)),
        ("bicycle 1+x 1+y 3 3", lambda: coding.toric_code(3)),
        ("bivariate_bicycle 1+x 1+y '[[3, 0], [0, 3]]'", lambda: coding.toric_code(3)),
        ("two_block 1+x 1+y 'abelian(3, 3)'", lambda: coding.toric_code(3)),
        ("lifted_product [[0,1]] [[0,2]] 3", lambda: coding.lifted_product([[0, 1]], [[0, 2]], 3)),
        (
            "hypergraph_product H.json H.txt",
            lambda: coding.hypergraph_product(*[coding.hamming(3)] * 2),
        ),
    ],
)
def test_the_command_builds_a_code(line, expected, command, capsys):
    assert command("code hamming 3 -o H.json")[1].startswith(
        "A [7, 4] Hamming code over GF(2), saved"
    )
    write_matrix("H.txt", load("H.json").check_matrix)
    assert main(["code", *shlex.split(line), "-o", "code.json"]) == 0, capsys.readouterr()
    assert load("code.json") == expected() and command("verify code.json")[0] == 0


def test_the_commands_take_a_saved_code(command, monkeypatch):
    for code in codes():
        save("code.json.gz", code)
        status, out, _ = command("distance code.json.gz --json")
        assert status == 0 and json.loads(out)["answer"]["upper"] == code.distance().distance
    assert "d_bare = 2" in command("distance code.json.gz --bare")[1]
    command("code toric 4 -o toric.json")
    assert (
        "A [[32, 2]] toric code over GF(2): d_Z = 4" in command("distance toric.json --side Z")[1]
    )
    assert command("weights toric.json --side X")[1].split()[2:] == ["4", "8"]
    save("steane.json", coding.StabilizerCode(coding.color_code(3)))
    assert command("weights steane.json")[1].split()[2:] == ["3", "21", "5", "126", "7", "45"]
    assert command("weights steane.json --words L.txt")[1].split()[2:] == ["3", "21"]
    assert read_matrix("L.txt", 2).shape == (21, 14)
    text = command("code golay 24 --json")[1]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert "     8  759" in command("weights - --up-to 8")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("code polar 8", "no family is called 'polar'"),
        ("code bch 15", "n designed_distance [first=...]"),
        ("code bch 15 5 1", "the arguments of bch"),
        ("code bch 15 5 n=7", "the arguments of bch"),
        ("code bch 15 five", "must be an integer"),
        ("code two_block 1 1 metacyclic(3,2)", "three numbers"),
        ("code toric 3 -o H.txt", "save it as JSON"),
        ("code hypergraph_product code.json code.json -o code.json", "is an input"),
        ("distance code.json --over 3", "leave --over out"),
        ("distance code.json --check-matrix", "means nothing for a saved code"),
        ("distance code.json --side X", "--side goes with"),
        ("distance code.json --bare", "--bare goes with"),
        ("distance code.json -o code.json", "is an input"),
        ("distance --stabilizers code.json", "give it alone"),
        ("distance found.json", "holds a Distance"),
        ("rank code.json --over 2", "saved result or code"),
    ],
)
def test_what_the_commands_refuse(line, message, command):
    save("code.json", coding.hamming(3))
    save("found.json", coding.hamming(3).distance())
    status, _, errors = command(line)
    assert status == 2 and message in errors and load("code.json").k == 4
