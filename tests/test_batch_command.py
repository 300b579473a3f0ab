"""`roth batch`: its folder, and what happens when a run is cut short."""

import errno
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from support import all_matrices, same

import roth
from roth.cli import _census

LINE = "batch invariant-factors stack.npy --over 2 -o out --chunk-size 100"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits")


@pytest.fixture
def stack(command):
    np.save("stack.npy", values := all_matrices(2, 4).astype(np.uint8))
    return values


def chunks():
    return {path.name: path.read_bytes() for path in Path("out").glob("chunk-*")}


def finishes_and_keeps(command, stack):
    """Resuming leaves the finished chunks alone, and gives the whole result."""
    before = {path: path.stat().st_ino for path in Path("out").glob("chunk-*")}
    with pytest.raises(ValueError, match="again to finish"):
        roth.io.load("out")
    assert command(LINE)[0] == 0
    assert all(path.stat().st_ino == inode for path, inode in before.items())
    found, expected = roth.io.load("out"), roth.batch.invariant_factors(stack, over=2)
    assert same(found.degrees, expected.degrees) and same(found.coefficients, expected.coefficients)
    assert not list(Path("out").glob(".*"))


def test_the_census_of_4x4_matrices(command, stack):
    status, out, err = command("batch invariant-factors stack.npy --over 2 -o out")
    assert status == 0 and "34 classes" in out and "100%" in err
    summary = json.loads(Path("out/summary.json").read_text())
    # x (x + 1) (x^2 + x + 1) has the smallest centralizer: 3 of the 20160 invertible matrices.
    assert summary["classes"] == 34 and summary["commonest"][0]["count"] == 20160 // 3
    assert roth.io.load("out")[-1] == roth.invariant_factors(stack[-1], over=2)


@pytest.mark.parametrize("over", ["5", "256", "QQ", "18446744073709551629"])
@pytest.mark.parametrize(
    "operation", ["charpoly", "minpoly", "rank", "det", "inv", "cyclic-decomposition"]
)
def test_every_operation(command, operation, over):
    np.save(
        "stack.npy",
        values := np.asfortranarray(np.random.default_rng(0).integers(0, 3, (2, 7, 3, 3))),
    )
    assert command(f"batch {operation} stack.npy --over {over} -o out --chunk-size 4")[0] == 0
    os.remove("stack.npy")
    found, expected = (
        roth.io.load("out"),
        getattr(roth.batch, operation.replace("-", "_"))(values, over=over),
    )
    if isinstance(found, np.ndarray):
        assert same(found, expected) and found.dtype == expected.dtype
    else:
        assert found == expected and command("verify out")[0] == 0


def test_a_folder_opens_without_its_input(command):
    np.save("stack.npy", all_matrices(2, 2))
    assert command(LINE)[0] == 0 and command("verify out")[0] == 0
    os.remove("stack.npy")
    assert len(roth.io.load("out")[0]) == 2 and "moved or changed" in command("verify out")[2]


def test_an_empty_stack(command):
    np.save("stack.npy", np.zeros((0, 3, 3), int))
    assert command(LINE)[0] == 0 and roth.io.load("out").degrees.shape == (0, 3)


def test_changes_are_refused(command):
    np.save("stack.npy", values := all_matrices(2, 3))
    assert command(LINE)[0] == 0
    before = chunks()
    for old, new, word in [
        ("over 2", "over 3", "domain"),
        ("invariant-factors", "rank", "operation"),
        ("100", "99", "chunk size"),
    ]:
        status, _, err = command(LINE.replace(old, new))
        assert status == 2 and f"the {word} has changed" in err
    values[-1, -1, -1] ^= 1
    np.save("stack.npy", values)
    assert "the input has changed" in command(LINE)[2] and chunks() == before
    assert "no manifest" in command(LINE.replace("-o out", "-o ."))[2]
    Path("out/chunk-0000001.npz").write_bytes(before["chunk-0000001.npz"][:-30])
    with pytest.raises(ValueError, match="chunk-0000001.npz"):
        roth.io.load("out")


@pytest.mark.slow
def test_killed_and_resumed(command, stack):
    process = subprocess.Popen([sys.executable, "-m", "roth", *LINE.split()])
    deadline = time.monotonic() + 60
    while not Path("out/chunk-0000003.npz").exists() and time.monotonic() < deadline:
        time.sleep(0.001)
    process.kill()
    process.wait()
    assert 4 <= len(chunks()) < 656
    finishes_and_keeps(command, stack)


def test_a_disk_that_fills_part_way(command, stack, monkeypatch):
    save = np.save

    def filling(file, values, **options):
        if len(chunks()) == 5:
            file.write(b"\x93NUM")
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        save(file, values, **options)

    with monkeypatch.context() as patch:
        patch.setattr(np, "save", filling)
        status, _, err = command(LINE)
    assert status == 2 and "chunk-0000005.npz: No space left" in err and len(chunks()) == 5
    finishes_and_keeps(command, stack)


@posix_only
@pytest.mark.slow
def test_a_write_that_the_system_cuts_short(command, stack):
    code = "import resource, sys, roth.cli; resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900)); "
    done = subprocess.run(
        [sys.executable, "-c", code + "sys.exit(roth.cli.main())", *LINE.split()],
        capture_output=True,
        text=True,
    )
    assert (
        done.returncode == 2 and "File too large" in done.stderr and "Traceback" not in done.stderr
    )
    finishes_and_keeps(command, stack)


def test_too_many_classes_to_hold(command, monkeypatch):
    monkeypatch.setattr(_census, "MOST_CLASSES", 50)
    values = np.random.default_rng(0).integers(0, 251, (2000, 3, 3))
    values[::4] = 0
    np.save("stack.npy", values)
    summary = json.loads(
        command("batch charpoly stack.npy --over 251 -o out --chunk-size 100 --json")[1]
    )
    assert summary["classes"] is None and summary["commonest"][0] == {"answer": "x^3", "count": 500}


def test_distances_below_the_bar_are_one_class(command):
    codes = np.random.default_rng(5).integers(0, 2, (300, 4, 12))
    codes[:7, 0] = codes[:7, 1]
    np.save("codes.npy", codes)
    is_whole = np.array([roth.rank(G, over=2) == 4 for G in codes])
    exact = np.array([roth.coding.minimum_distance(G, over=2).distance for G in codes]) * is_whole
    line = "batch minimum-distance codes.npy --over 2 --json -o"
    summary = json.loads(command(f"{line} a --at-least 4 --indices good.npy")[1])
    expected = {str(d): (exact == d).sum() for d in set(exact[exact >= 4])}
    classes = {entry["answer"]: entry["count"] for entry in summary["commonest"]}
    assert classes == expected | {"below 4": (exact < 4).sum()} and len(classes) > 1
    assert (summary["classes"], summary["lost_rank"]) == (len(classes), (~is_whole).sum())
    assert np.array_equal(np.load("good.npy"), np.flatnonzero(exact >= 4))
    plain = json.loads(command(f"{line} b")[1])["commonest"]
    assert {"answer": "rank below 4", "count": (~is_whole).sum()} in plain
    assert "rank below" not in command(f"{line} c --dimension 1")[1]
    assert "only 4 rows" in command(f"{line} d --dimension 5")[2]


def test_a_folder_that_states_no_dimension(command):
    """Its member 4 has rank 2, and was given the distance of the code that it spans."""
    stored = Path(__file__).with_name("stored")
    shutil.copytree(stored / "batch-45a6fb1", "out")
    shutil.copy(stored / "codes.npy", ".")
    assert roth.io.load("out").tolist() == [3, 2, 1, 2, 4, 2]
    Path("out/chunk-0000001.npz").unlink()
    line = "batch minimum-distance codes.npy --over 2 --at-least 3 -o out"
    status, _, errors = command(line)
    assert status == 2 and "--dimension 1" in errors
    assert "below 3" in command(line + " --dimension 2")[1]
    assert (roth.io.load("out") >= 3).tolist() == [True, False, False, False, True, False]


def test_it_reports_what_it_reduces(command):
    np.save("stack.npy", np.array([[[1, 9], [0, -1]], [[6, 0], [0, 1]], [[7, 0], [0, 1]]], np.int8))
    for _ in range(2):
        errors = command("batch rank stack.npy --over 7 -o out --chunk-size 2")[2]
        assert "3 entries outside GF(7) were reduced modulo 7" in errors
    np.save("inside.npy", np.ones((2, 2, 2), np.uint8))
    assert "reduced" not in command("batch rank inside.npy --over 65521 -o other")[2]
