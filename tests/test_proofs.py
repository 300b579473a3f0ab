"""Every distance has its proof, however it was found or stored, and a false one never passes."""

import hashlib
import json
import pickle
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from codes import least_weight
from moved_codes import plant
from test_checker import GROSS, SOURCES, bare, memory, nodes

import roth
from roth.coding import CSSCode, LinearCode, StabilizerCode, SubsystemCode
from roth.coding._distance.lower.cauchy import cauchy_bound
from roth.coding._distance.lower.cyclic_bounds import zeros_of
from roth.coding._proofs.steps import Proof
from roth.io.saved.result_files import from_document, to_document

c = roth.coding


def rules(found):
    return {node["rule"] for node in nodes(found.proof)}


def simplex_product():
    """[[7938, 72, 32]], from the circulant that checks the [63, 6, 32] code."""
    H = sum(np.roll(np.eye(63, dtype=int), shift, 1) for shift in (0, 1, 6))
    return c.hypergraph_product(H, H, over=2)


def hermitian_bch():
    return StabilizerCode.from_hermitian(c.bch(85, 4, over=4))


@pytest.mark.parametrize(
    "source",
    [
        *SOURCES,
        lambda: c.toric_code(5).distance("Z"),
        lambda: CSSCode(*c.color_code(7).checks(), over=2).distance(),
        lambda: StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ", "ZZZZZ"]).distance(),
        lambda: StabilizerCode(["XXXX", "ZZII", "IZZI", "IIZZ"]).distance(),
        lambda: StabilizerCode(["ZZI", "IZZ"]).distance(),
        lambda: SubsystemCode(["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"]).distance(bare=True),
        lambda: plant(np.random.default_rng(0), c.toric_code(9), "clifford").distance(),
        lambda: hermitian_bch().distance(),
        lambda: c.CyclicCode("x^2 + x + 2", 4, constant=-1, over=3).distance(automorphisms=[]),
        lambda: c.minimum_distance(c.golay(23), logicals=[[1] * 23]),
        lambda: c.toric_code(3, over=2**61 - 1).distance(),
        lambda: c.toric_code(3, over=2**127 - 1).distance(),
        lambda: StabilizerCode(c.toric_code(2, over=2**70)).distance(),
        lambda: c.reed_solomon(40, 20, over=2**127 - 1).distance(),
        lambda: c.reed_solomon(40, 20, over=2**127 - 1).dual().distance(),
        lambda: c.circuit_distance(memory("color_code:memory_xyz", 5)),
    ],
)
def test_a_proof_is_saved_and_made_afresh(source):
    found = source()
    document = json.loads(json.dumps(to_document(found)))
    assert document["answer"]["proof"] == found.proof and str(found.proof).endswith(".")
    for copy in found, from_document(document), pickle.loads(pickle.dumps(found)):
        assert copy == found and copy.proof == found.proof and copy.verify()
    del document["answer"]["proof"]
    assert (old := from_document(document)).proof is None and old.verify()


@pytest.fixture
def forged():
    """The [[144, 12, 12]] code, with a true word of weight 34 for its distance."""
    found, rng = (code := c.bivariate_bicycle(*GROSS, (12, 6))).distance(), np.random.default_rng(0)
    checks = code.HX if found.side == "X" else code.HZ
    words = ((found.codeword + (rng.random(72) < 0.07) @ checks) % 2 for _ in range(999))
    return replace(found, lower=34, upper=34, codeword=next(x for x in words if x.sum() == 34))


@pytest.mark.parametrize("has_proof", [True, False])
def test_a_forged_distance_is_not_verified(forged, has_proof, command):
    roth.io.save("forged.json", forged := forged if has_proof else replace(forged, _proof=None))
    assert forged.verify(lower=False) and not forged.verify()
    status, out, _ = command("verify forged.json")
    assert status == 1 and out.startswith("NOT verified")
    assert json.loads(command("verify forged.json --json")[1])["verified"] is False
    status, out, _ = command("verify forged.json --word-only --json")
    assert status == 0 and json.loads(out).keys() == {"word_verified", "detail"}
    assert "d <= 34. The lower bound was not checked" in out and "d = 34" not in out
    assert command("export forged.json out")[0] == (not has_proof) != Path("out/claim.txt").exists()


@pytest.mark.parametrize(
    "proof",
    [
        [],
        {"rule": "trust"},
        {"rule": "sets"},
        {"rule": "sets", "sets": "1 x"},
        {"rule": "words", "parts": 1},
    ],
)
def test_a_proof_of_the_wrong_form_is_damage(proof):
    document = to_document(c.golay(24).distance())
    document["answer"]["proof"] = proof
    with pytest.raises(roth.io.DamagedError):
        from_document(document)


def test_a_proof_that_is_too_deep_is_damage():
    proof = {"rule": "words"}
    for _ in range(200):
        proof = {"rule": "types", "parts": [proof]}
    with pytest.raises(roth.io.DamagedError, match="too deep"):
        Proof._read(proof)


def hard():
    return LinearCode(np.random.default_rng(0).integers(0, 2, (90, 180)), over=2)


@pytest.mark.parametrize(
    "options",
    [
        {"timeout": 0},
        {"timeout": 0.1},
        {"goal": "decide", "at_least": 9},
        {"goal": "upper", "timeout": 0.1},
        {"at_least": 600},
    ],
)
@pytest.mark.parametrize("make", [hard, lambda: c.bivariate_bicycle(*GROSS, (30, 30))])
def test_a_search_that_stops_has_a_proof_of_its_bound(make, options):
    found = make().distance(**options)
    assert found.distance is None and found.proof is not None and found.verify()


def test_a_checkpoint_keeps_its_proof_and_a_forged_one_fails(tmp_path):
    found = hard().distance(goal="decide", at_least=11, checkpoint=tmp_path)
    again = hard().distance(timeout=0, checkpoint=tmp_path)
    assert again.lower == found.lower >= 11 and again.proof == found.proof and again.verify()
    assert hard().distance(goal="decide", at_least=13, checkpoint=tmp_path).verify()
    document = json.loads((tmp_path / "search.json").read_text())
    del document["sha256"]
    document["bounds"]["lower"] = document["bounds"]["upper"]
    text = json.dumps(document, sort_keys=True, separators=(",", ":"))
    document["sha256"] = hashlib.sha256(text.encode()).hexdigest()
    (tmp_path / "search.json").write_text(json.dumps(document))
    forged = hard().distance(checkpoint=tmp_path)
    assert forged.distance and not forged.verify()


def test_sides_with_different_congruences_go_on_from_a_checkpoint(tmp_path):
    """The X words are even and the Z words are not, so one stored bound means two things."""
    code = CSSCode(
        *c.hypergraph_product(c.golay(24).check_matrix, c.golay(23).check_matrix, over=2).checks(),
        over=2,
    )
    for least in 3, 5, 6:
        assert code.distance(goal="decide", at_least=least, checkpoint=tmp_path).verify()


def test_the_check_keeps_its_timeout_and_shows_progress(capsys):
    found = hard().distance(timeout=0)
    everything = replace(found, lower=18, _proof=Proof(rule="words"))
    with pytest.raises(roth.LimitError, match="timeout"):
        everything.verify(timeout=0.8, progress=True)
    assert "checking the lower bound" in capsys.readouterr().err


def test_a_check_that_needs_too_much_memory_is_no_verdict():
    found = replace(c.golay(24).distance(), _proof=Proof(rule="clusters", heaviest="9"))
    long = replace(
        found,
        _matrices=(found._context.ring.ones(1, 5000),),
        lower=5000,
        upper=5000,
        codeword=np.ones(5000, int),
    )
    with pytest.raises(roth.LimitError, match="could not be checked"):
        long.verify()


@pytest.mark.parametrize(
    ("make", "d", "rule"),
    [
        (lambda: c.bch(255, 17), 17, "vandermonde"),
        (lambda: bare(c.bch(255, 17)), 17, "vandermonde"),
        (
            lambda: LinearCode(check_matrix=c.bch(255, 17).check_matrix[:, ::-1], over=2),
            17,
            "vandermonde",
        ),
        (lambda: c.bch(255, 17).extend(), 18, "inside"),
        (lambda: c.bch(80, 8, over=9), 8, "vandermonde"),
        (lambda: c.reed_solomon(255, 223, over=256), 33, "polynomials"),
        (lambda: bare(c.reed_solomon(255, 223, over=256)), 33, "vandermonde"),
        (
            lambda: plant(np.random.default_rng(0), c.reed_solomon(65, 30, over=64), "semilinear"),
            36,
            "vandermonde",
        ),
        (lambda: c.reed_solomon(255, 239, over=256).subfield_subcode(2), 17, "vandermonde"),
        (lambda: c.reed_solomon(60, 30, over=64).canonical_form(), 31, "inside"),
        (lambda: c.reed_muller(4, 9), 32, "polynomials"),
        (lambda: c.reed_muller(5, 3, over=4).puncture(5), 7, "polynomials"),
        (lambda: CSSCode(c.bch(255, 15), c.bch(255, 15)), 15, "vandermonde"),
        (simplex_product, 32, "product"),
        (lambda: CSSCode(*simplex_product().checks(sparse=True), over=2), 32, "product"),
        (
            lambda: c.construction_x(
                c.bch(255, 15), c.bch(255, 17), LinearCode(check_matrix=[[1] * 9], over=2)
            ),
            17,
            "tail",
        ),
    ],
)
def test_theorems_settle_what_no_search_could(make, d, rule):
    found = make().distance(timeout=60)
    assert found.distance == d and rule in rules(found) and found.verify()


def test_a_goppa_code_starts_from_its_bound():
    found = c.goppa("x^20 + x^3 + 1", range(1, 512), over=512).distance(timeout=0)
    assert found.lower >= 41 and found.verify()


def check_bound(code, known):
    """Its proof passes, with any word of the code."""
    found = replace(code.distance(timeout=0), lower=known.lower, _proof=known.step)
    assert known.lower <= least_weight(code.generator_matrix, code.domain.order) and found.verify()


@pytest.mark.parametrize(
    ("n", "q", "constant"),
    [
        (21, 2, 1),
        (33, 2, 1),
        (20, 3, 1),
        (13, 3, 2),
        (20, 3, 2),
        (11, 4, 2),
        (15, 4, 3),
        (12, 5, 2),
    ],
)
def test_bounds_from_zeros_against_all_the_words(n, q, constant):
    whole = roth.Poly([0] * n + [1], q) - roth.Poly([constant], q)
    factors, gains = [f for f, _ in whole.factor()], 0
    for choice in np.random.default_rng(0).integers(0, 2, (24, len(factors))):
        g = np.prod([roth.Poly([1], q), *np.array(factors, object)[choice > 0]])
        if 0 < g.degree < n and q ** (n - g.degree) <= 2**13:
            code = c.CyclicCode(g, n, constant, order=["asc", "desc"][choice[0]], over=q)
            zeros = zeros_of(LinearCode(check_matrix=code.check_matrix, over=q)._problem())
            assert zeros.bch_bound().lower == zeros_of(bare(code)._problem()).bch_bound().lower
            check_bound(code, code._bound)
            check_bound(code, zeros.roos_bound())
            gains += 1
    assert gains


@pytest.mark.parametrize(
    ("n", "exponents", "bch", "roos"),
    [  # The longest run of zeros gives the first bound, and the second is the distance.
        (17, [1], 4, 5),
        (35, [1, 5, 7], 6, 7),
        (21, [1, 3, 7, 9], 5, 8),
    ],
)
def test_the_bounds_of_hartmann_tzeng_and_roos(n, exponents, bch, roos):
    zeros = zeros_of((code := c.CyclicCode.from_zeros(n, exponents))._problem())
    assert (zeros.bch_bound().lower, zeros.roos_bound().lower) == (bch, roos)
    assert least_weight(code.generator_matrix, 2) == roos
    assert replace(code.distance(), lower=roos, _proof=zeros.roos_bound().step).verify()


def test_other_codes_get_no_such_bound():
    code = c.reed_solomon(12, 5, over=13)
    G = code.generator_matrix.copy()
    G[0, 0] += 1
    problem = LinearCode(G, over=13)._problem()
    assert cauchy_bound(code._problem()).lower == 8 and cauchy_bound(problem).lower == 1
    assert zeros_of(problem) is None and zeros_of(c.golay(24)._problem()) is None


def test_export(command):
    roth.io.save("d.json", c.toric_code(4, over=9).distance())
    for _ in range(2):
        status, out, _ = command("export d.json out/deep")
        assert status == 0 and "not checked yet" in out
    if shutil.which("cc"):
        done = subprocess.run(
            out.partition("run: ")[2], shell=True, cwd="out/deep", capture_output=True
        )
        assert (done.returncode, done.stdout.strip()) == (0, b"Verified: 4 <= d <= 4")
    Path("check.c").write_text("my own")
    roth.io.save("code.json", c.hamming(3))
    roth.io.save("huge.json", c.reed_solomon(4, 2, over=2**127 - 1).distance())
    for line, text in [
        ("export d.json .", "would be overwritten"),
        ("export d.json code.json", "is a file"),
        ("export code.json out", "no distance"),
        ("export huge.json out", "2^62"),
        ("verify code.json --word-only", "for a distance"),
    ]:
        status, _, err = command(line)
        assert status == 2 and text in err
    assert Path("check.c").read_text() == "my own" and not Path("claim.txt").exists()
