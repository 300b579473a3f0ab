"""A write reaches its matrix or its file, or is refused. It destroys nothing else."""

import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import numpy as np
import pytest

import roth
from roth import Matrix


@pytest.mark.parametrize("over", [2, 7, 256, 2**127 - 1, "QQ", "GF(3)[x]"])
@pytest.mark.parametrize(
    "text",
    [
        "B[0][1] = 1",
        "B.T[0, 1] = 1",
        "B[:, :1][0] = 1",
        "B[[0, 1]][0, 0] = 1",
        "B[0][:1] *= 0",
        "B.T[0] *= 0",
        "for row in B: row *= 0",
        "for row in B: row[0] = 0",
        "row = B[0]; row += row",
        "T = B.T; T @= T",
        "np.transpose(B)[0, 1] = 1",
        "flat = np.ravel(B); flat[1] = 1",
    ],
)
def test_a_write_to_a_part_is_refused(over, text):
    B = Matrix.identity(2, over)
    with pytest.raises(roth.InputError, match="part of another matrix"):
        exec(text, {"B": B, "np": np})
    assert B == [[1, 0], [0, 1]]


def test_writes_that_numpy_would_not_pass_on_either():
    B = Matrix([[1, 2], [3, 4]], 7)
    B[0] *= 2
    B[:, 1] += B[:, 0]
    picked, row, lone = B[[1, 0]], B[0].copy(), (B @ B).T
    picked[0, 0] = row[0] = lone[0, 0] = 0
    assert B == [[2, 6], [3, 0]] and picked == [[0, 0], [2, 6]] and row == [0, 6]
    assert lone == [[0, 6], [5, 4]]


@pytest.mark.parametrize("over", [2, 7, "ZZ"])
def test_threads_that_write_to_a_fresh_copy(over):
    B, rows, barrier = Matrix.zeros((300, 300), over), range(4), Barrier(4)

    def write(C, i):
        barrier.wait()
        C[i] = 1
        C[i + 4, 0] = 1

    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for _ in range(40):
                list(pool.map(write, [C := B.copy()] * 4, rows))
                assert np.count_nonzero(C[:8]) == 4 * 301
    finally:
        sys.setswitchinterval(before)
    assert not B.any()


posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs /dev/stdout and modes")


def shell(line):
    command = f"{sys.executable} -m roth {line}"
    return subprocess.run(command, shell=True, capture_output=True, text=True, check=False)


@pytest.fixture
def matrix(command):
    (path := Path("A.txt")).write_text("1 1 0\n0 1 1\n0 0 1\n")
    return path


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_log_is_added_to(matrix, name):
    Path("log").write_text("before\n")
    Path("link").symlink_to("/dev/stdout")
    assert shell(f"weights A.txt --over 2 --words {name} >> log").returncode == 0
    assert Path("log").read_text().startswith("before\n1 0 0\n0 1 0\n0 0 1\nweight  words\n")


@posix
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("form - -o A.txt < A.txt", "is an input"),
        ("weights A.txt --words /dev/stdout >> A.txt", "is an input"),
        ("form A.txt -o log >> log", "also takes what is printed"),
    ],
)
def test_a_file_that_the_shell_opened_is_not_replaced(matrix, line, cause):
    before = matrix.read_text()
    Path("log").write_text("before\n")
    done = shell(line + " --over 2")
    assert done.returncode == 2 and cause in done.stderr
    assert matrix.read_text() == before and Path("log").read_text() == "before\n"


def test_a_checkpoint_is_not_overwritten(matrix, command):
    line = "distance A.txt --over 2 --checkpoint state -o"
    for target in "state/search.json", "state/../state/search.lock", "state":
        assert "would overwrite" in command(f"{line} {target}")[2]
    assert not Path("state").exists() and command(f"{line} state/found.json")[0] == 0
    before = Path("state/search.json").read_bytes()
    assert "holds the work" in command("form A.txt --over 2 -o state/search.json")[2]
    with pytest.raises(roth.InputError, match="holds the work"):
        roth.io.save("state/search.json", roth.io.load("state/found.json"))
    assert Path("state/search.json").read_bytes() == before
    np.save("stack.npy", np.ones((2, 2, 2), int))
    assert command("batch rank stack.npy --over 2 -o out")[0] == 0
    assert "holds the work" in command("form A.txt --over 2 -o out/manifest.json")[2]
    assert "two outputs" in command("form A.txt --over 2 -o F.svg --plot ./F.svg")[2]
    assert command("form A.txt --over 2 -o search.json")[0] == 0


def test_a_read_only_file_stays(matrix, command):
    (kept := Path("kept.json")).write_text("precious")
    kept.chmod(0o444)
    status, _, errors = command("form A.txt --over 2 -o kept.json")
    assert status == 2 and "read-only" in errors and "read 3 x 3" not in errors
    with pytest.raises(PermissionError, match="read-only"):
        roth.io.write_matrix(kept, [[1]], format="text")
    assert kept.read_text() == "precious"


@posix
def test_a_private_file_stays_private_and_its_folder_is_synced(matrix, monkeypatch):
    matrix.chmod(0o600)
    synced, sync = [], os.fsync

    def watched(descriptor):
        synced.append(os.fstat(descriptor))
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", watched)
    monkeypatch.setattr(os, "fchmod", lambda *_: None)  # so that the first mode shows
    before = os.umask(0)
    try:
        roth.io.write_matrix(matrix, [[1]])
    finally:
        os.umask(before)
    partial, folder = synced
    assert stat.S_IMODE(partial.st_mode) == 0o600 and os.path.samestat(folder, os.stat("."))
    assert matrix.read_text() == "1\n"
