import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import roth
from roth.cli import _main


@pytest.fixture(autouse=True)
def files(command):
    for name, text in {
        "A": "2 1 0\n0 2 0\n0 0 2", "B": "2 0 0\n0 2 0\n0 5 2", "I": "1 0 0\n0 1 0\n0 0 1",
        "Z": "0 0 0\n0 0 0\n0 0 0", "ragged": "1 2\n3",
    }.items():  # fmt: skip
        Path(name).write_text(text)


@pytest.mark.parametrize(
    ("line", "status", "expected"),
    [
        ("form A --over 7", 0, "x^2 + 3x + 4\n  x + 5\nForm F:\n  0 3 0\n  1 4 0\n  0 0 2"),
        ("form A --over QQ --kind jordan", 0, "(x - 2)^2\n  x - 2\nForm F:\n  2 1 0"),
        ("form I --over 4 --kind primary", 0, "x + 1   (3 times)"),
        ("check A I I --over 7", 0, "C is removable"),
        ("check A A I --over ZZ", 1, "Certificate Y, with Y A - D Y integral"),
        ("similar A B --over 7", 0, "Q, with A Q = Q B"),
        ("similar A B --over 5", 1, "not similar"),
        ("solve sylvester I I I --over QQ", 0, "one solution over QQ.\nSolution X:\n  1/2   0   0"),
        ("solve stein I I Z --over Zmod(6)", 0, "9 generators"),
        ("solve stein I I I --over 7", 1, "no solution"),
    ],
)
def test_answers_with_proofs(command, line, status, expected):
    found, out, err = command(line + " -o proof.json")
    assert found == status and expected in out
    reports = [x for x in err.splitlines() if not x.endswith("reduced modulo 5")]
    assert reports and all(" read 3 x 3 " in report for report in reports)
    document = json.loads(Path("proof.json").read_text())
    assert json.loads(command(line + " --json")[1]) == document
    assert command("verify proof.json")[0] == 0 and bool(roth.io.load("proof.json")) == (not status)
    proof = next(x for x in reversed(document["answer"].values()) if isinstance(x, dict | list))
    proof = proof[0] if isinstance(proof, list) else proof
    if "stein I I Z" in line:  # every matrix solves this one
        document["answer"]["generators"] -= 1
    proof["rows"] = ["0 0 0"] * 3
    Path("proof.json").write_text(json.dumps(document))
    assert command("verify proof.json")[0] == 1
    del proof["rows"][0]
    Path("proof.json").write_text(json.dumps(document))
    assert json.loads(command("verify proof.json --json")[1])["verified"] is False


def test_plain_values(command, monkeypatch):
    assert command("charpoly A --over ZZ")[:2] == (0, "x^3 - 6x^2 + 12x - 8\n")
    assert json.loads(command("minpoly A --over 7 --json")[1])["minpoly"] == ["4", "3", "1"]
    monkeypatch.setattr(sys, "stdin", io.StringIO("1011\n0110\n1101\n"))
    assert command("rank - --over 2 --threads 1")[:2] == (0, "2\n")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("form missing --over 7", "missing: No such file"),
        ("form ragged --over 7", "ragged: line 2"),
        ("form A --over 6", "Zmod"),
        ("form A --over ZZ", "needs a field"),
        ("form A", "--over"),
        ("form A --over 7 -o A", "is an input"),
        ("form A --over 7 -o nowhere/x.json", "folder that exists"),
        ("form A --over 7 --plot x.txt", ".png"),
        ("similar - - --over 7", "only one"),
        ("verify A", "not valid JSON"),
        ("batch rank A --over 2 -o out", "not a whole .npy"),
        ("", "COMMAND"),
    ],
)
def test_errors(command, line, message):
    status, out, err = command(line)
    assert (status, out) == (2, "") and message in err and "internal" not in err


def test_help_and_version(command):
    assert command("--version")[:2] == (0, f"roth {roth.__version__}\n")
    for name, examples in _main.EXAMPLES.items():
        assert examples.split("\n")[0] in command(f"{name} --help")[1]
    done = subprocess.run(
        [sys.executable, "-m", "roth", "similar", "A", "I", "--over", "7"], check=False
    )
    assert done.returncode == 1


def test_a_large_matrix_is_no_flood(command):
    np.save("large.npy", np.random.default_rng(0).integers(0, 251, (400, 400)))
    for line in (
        "form large.npy --kind jordan",
        "charpoly large.npy",
        "check large.npy large.npy large.npy",
    ):
        assert 50 < len(command(line + " --over 251")[1]) < 3000


@pytest.mark.parametrize("line", ["form A --kind jordan", "check A B I"])
def test_plot(command, line):
    from matplotlib.image import imread

    assert command(f"{line} --over 7 --plot blocks.png")[0] in (0, 1)
    picture = imread("blocks.png")[..., :3]
    assert (np.ptp(picture, axis=2) > 0.3).mean() > 0.05  # coloured blocks
