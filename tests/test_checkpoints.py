"""Searches that are stopped, and go on from their folder."""

import errno
import hashlib
import importlib
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import stim
from long_searches import SEARCHES, Tally, planted, stored, undisturbed, unfinished_steps

import roth
from roth import coding
from roth.coding._distance import planner as _planner
from roth.coding._running import checkpoint as _checkpoint
from roth.coding._running import journal as _journal
from roth.coding._running.jobs import Job
from roth.coding._running.runner import Runner

SAMPLES = Path(__file__).parent / "stored/search-1"
G = np.random.default_rng(3).integers(0, 2, (60, 138))
HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


@cache
def expected():
    return coding.minimum_distance(G, over=2)


@pytest.fixture
def small_ranges(monkeypatch):
    """Every step is cut into three, and kept."""
    monkeypatch.setattr(_journal, "KEPT_COST", 0)
    monkeypatch.setattr(Runner, "_size", lambda _, step, *rest: -(-len(step.tasks) // 3))


def interrupt(folder, monkeypatch, ranges=40):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        Tally(patch, ranges)
        coding.minimum_distance(G, checkpoint=folder, over=2)
    return stored(folder)


def rewrite(folder, change):
    """With a digest that fits, as docs/formats.md describes it."""
    change(document := stored(folder))
    del document["sha256"]
    text = json.dumps(document, sort_keys=True, separators=(",", ":"))
    document["sha256"] = hashlib.sha256(text.encode()).hexdigest()
    (folder / "search.json").write_text(json.dumps(document))


@pytest.mark.parametrize("name", SEARCHES)
def test_it_goes_on_where_it_was_stopped(name, small_ranges, tmp_path, monkeypatch, threads):
    right, tally = undisturbed(name), Tally(monkeypatch)
    assert SEARCHES[name](checkpoint=tmp_path / "whole") == right
    count, tally.ranges = len(tally.ranges), []
    for turn in range(1, 5):
        threads(1 + turn % 3)
        tally.limit = count * turn // 5
        with pytest.raises(KeyboardInterrupt):
            SEARCHES[name](checkpoint=tmp_path / "cut")
    tally.limit = None
    assert SEARCHES[name](checkpoint=tmp_path / "cut") == right
    assert len(tally.ranges) == count  # none was run twice
    assert SEARCHES[name](checkpoint=tmp_path / "cut") == right and len(tally.ranges) == count


def test_stopped_in_the_range_with_the_only_light_word(small_ranges, tmp_path, monkeypatch):
    monkeypatch.setattr(_planner, "LIGHT_SHARE", 0)
    (code, word), search = planted(50, 110, 11), Job.search

    def loses_it(job, *arguments):
        outcome = search(job, *arguments)
        if outcome.rank and outcome.rank[0] == 11:
            shutil.copytree(tmp_path / "running", tmp_path / "killed")
            raise KeyboardInterrupt
        return outcome

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Job, "search", loses_it)
        coding.minimum_distance(code, checkpoint=tmp_path / "running", checkpoint_every=0, over=2)
    assert stored(tmp_path / "killed")["bounds"]["upper"] > 11
    assert stored(tmp_path / "running")["bounds"]["upper"] == 11
    for name in ("killed", "running"):
        found = coding.minimum_distance(code, checkpoint=tmp_path / name, over=2)
        assert found.distance == 11 and np.array_equal(found.codeword, word)


@pytest.mark.slow
def test_short_timeouts_add_up(small_ranges, tmp_path, monkeypatch):
    results, was_in_a_level, search = [], False, Job.search

    def slowly(job, *arguments):
        outcome = search(job, *arguments)
        time.sleep(0.01)
        return outcome

    monkeypatch.setattr(Job, "search", slowly)
    while not results or results[-1].distance is None:
        was_in_a_level |= bool(results and unfinished_steps(tmp_path))
        results.append(coding.minimum_distance(G, timeout=0.04, checkpoint=tmp_path, over=2))
        bounds, found = stored(tmp_path)["bounds"], results[-1]
        assert (bounds["lower"], bounds["upper"]) == (found.lower, found.upper) and found.verify()
    assert was_in_a_level and results[-1] == expected() and stored(tmp_path)["work"] is None
    lowers, uppers = [one.lower for one in results], [one.upper for one in results]
    assert lowers == sorted(lowers) and uppers == sorted(uppers, reverse=True)


def _heed_ctrl_c():
    """A shell's background job inherits an order to ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def started(folder, *options, isa=None):
    """The command, once it has saved its state."""
    np.save(folder / "G.npy", G)
    file = folder / "state/search.json"
    before = file.read_bytes() if file.exists() else None
    line = "distance G.npy --over 2 --checkpoint state"
    process = subprocess.Popen(
        [sys.executable, "-m", "roth", *line.split(), *options],
        cwd=folder,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | ({"ROTH_ISA": isa} if isa else {}),
        preexec_fn=_heed_ctrl_c if os.name == "posix" else None,
    )
    while process.poll() is None and (not file.exists() or file.read_bytes() == before):
        time.sleep(0.002)
    return process


def saved_effort(folder):
    work = stored(folder)["work"]
    return sum(step[1] for step in work["journal"]["steps"].values()) if work else math.inf


@pytest.mark.slow
def test_kills_at_random_moments(tmp_path):
    rng, efforts = np.random.default_rng(4), [0]
    for turn in range(6):
        options = "--checkpoint-every", "0.01", "--threads", str(1 + turn % 2)
        with started(tmp_path, *options, isa="portable" if turn % 3 == 0 else None) as process:
            while process.poll() is None and saved_effort(tmp_path / "state") == efforts[-1]:
                time.sleep(0.002)
            time.sleep(rng.uniform(0, 0.05))
            process.kill()
        efforts.append(saved_effort(tmp_path / "state"))
    assert efforts == sorted(efforts) and len(set(efforts)) > 2
    assert coding.minimum_distance(G, checkpoint=tmp_path / "state", over=2) == expected()
    assert sorted(os.listdir(tmp_path / "state")) == ["search.json", "search.lock"]


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", -15), ("SIGINT", 130)])
def test_signals_save(name, status, tmp_path):
    importlib.import_module("filelock")  # now, since the search takes under a second
    with started(tmp_path, "--threads", "1", isa="portable") as process:
        first = stored(tmp_path / "state")["bounds"]
        with pytest.raises(roth.InputError, match="in use by another search"):
            coding.minimum_distance(G, checkpoint=tmp_path / "state", over=2)
        time.sleep(0.25)
        process.send_signal(getattr(signal, name))
        out, _ = process.communicate()
    assert process.returncode == status and ("goes on from state" in out) == (name == "SIGINT")
    assert stored(tmp_path / "state")["bounds"]["lower"] > first["lower"]
    assert coding.minimum_distance(G, checkpoint=tmp_path / "state", over=2) == expected()


@posix_only
def test_the_callers_own_handler_still_runs(small_ranges, tmp_path, monkeypatch):
    seen, search = [], Job.search

    def handler(number, frame):
        seen.append(saved_effort(tmp_path))
        raise SystemExit

    def terminated(job, *arguments):
        if job.estimate > 1e7:
            signal.raise_signal(signal.SIGTERM)
        return search(job, *arguments)

    monkeypatch.setattr(Job, "search", terminated)
    before = signal.signal(signal.SIGTERM, handler)
    try:
        with pytest.raises(SystemExit):
            coding.minimum_distance(G, checkpoint=tmp_path, over=2)
    finally:
        assert signal.signal(signal.SIGTERM, before) is handler
    assert len(seen) == 1 and seen[0] > 0


def test_a_full_disk(small_ranges, tmp_path, monkeypatch):
    before, room, sync = interrupt(tmp_path, monkeypatch), [], os.fsync

    def while_there_is_room(file):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        sync(room.pop() and file)

    monkeypatch.setattr(os, "fsync", while_there_is_room)
    with pytest.raises(OSError, match=r"No space.*search\.json"):
        coding.minimum_distance(G, checkpoint=tmp_path, over=2)
    assert stored(tmp_path) == before
    room.append(True)
    with pytest.warns(UserWarning, match="was not saved.*No space"):
        found = coding.minimum_distance(G, checkpoint=tmp_path, checkpoint_every=0.1, over=2)
    assert found == expected() and stored(tmp_path)["bounds"] == before["bounds"]
    assert sorted(os.listdir(tmp_path)) == ["search.json", "search.lock"]


def test_another_search_is_refused(tmp_path):
    options, other = {"checkpoint": tmp_path, "over": 2}, np.array(HAMMING)[:, ::-1]
    coding.minimum_distance(HAMMING, **options)
    before = stored(tmp_path)
    for call, message in [
        (lambda: coding.minimum_distance(other, **options), "another code"),
        (lambda: coding.minimum_distance(check_matrix=HAMMING, **options), "another kind of code"),
        (lambda: coding.minimum_distance(HAMMING, checkpoint=tmp_path, over=3), "another field"),
        (lambda: coding.weight_distribution(HAMMING, **options), "a search for a distance"),
        (lambda: roth.io.load(tmp_path), "it is a checkpoint"),
    ]:
        with pytest.raises(roth.InputError, match=message):
            call()
    assert stored(tmp_path) == before


def test_the_same_code_in_another_container(tmp_path):
    import scipy.sparse

    H = coding.lift([[0, 0, 0, 0], [0, 1, 3, 7]], 200)
    first = coding.minimum_distance(check_matrix=H, checkpoint=tmp_path, over=2)
    for same in (scipy.sparse.coo_array(H), scipy.sparse.csr_array(H).toarray().tolist()):
        found = coding.minimum_distance(check_matrix=same, timeout=0, checkpoint=tmp_path, over=2)
        assert found.distance == first.distance and np.array_equal(found.codeword, first.codeword)


def test_a_damaged_file_is_refused_and_kept(small_ranges, tmp_path, monkeypatch):
    interrupt(tmp_path, monkeypatch)
    good, rng = (file := tmp_path / "search.json").read_bytes(), np.random.default_rng(0)
    digits = [i for i, byte in enumerate(good) if byte in b"2345"]
    flipped = [good[:i] + b"7" + good[i + 1 :] for i in rng.choice(digits, 30)]
    for bad in [b"", b"[]", b"\xff", good[: len(good) // 2], *flipped]:
        file.write_bytes(bad)
        with pytest.raises(roth.InputError, match=r"search\.json"):
            coding.minimum_distance(G, checkpoint=tmp_path, over=2)
        assert file.read_bytes() == bad


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: x["bounds"]["positions"].reverse() or x["bounds"]["positions"].pop(), "word"),
        (lambda x: x["bounds"].update(positions=list(range(x["bounds"]["upper"]))), "word"),
        (lambda x: x["bounds"].update(upper=x["bounds"]["upper"] - 1), "word"),
        (lambda x: x["bounds"].update(lower=100), "word"),
        (lambda x: x["work"].update(journal={"tasks": 3}), "wrong form"),
        (lambda x: x.update(version=2), "version 2"),
    ],
)
def test_a_file_that_makes_no_sense(change, message, small_ranges, tmp_path, monkeypatch):
    interrupt(tmp_path, monkeypatch)
    rewrite(tmp_path, change)
    with pytest.raises(roth.InputError, match=message):
        coding.minimum_distance(G, checkpoint=tmp_path, over=2)


def test_a_later_release_keeps_the_bounds_and_the_word(small_ranges, tmp_path, monkeypatch):
    bounds = interrupt(tmp_path, monkeypatch, 80)["bounds"]
    rewrite(tmp_path, lambda document: document.update(work="of another form"))
    monkeypatch.setattr(_checkpoint, "__version__", "9.0.0")
    found = coding.minimum_distance(G, timeout=0, checkpoint=tmp_path, over=2)
    assert 5 < found.lower == bounds["lower"] < found.upper == bounds["upper"]
    assert np.flatnonzero(found.codeword).tolist() == bounds["positions"]
    assert coding.minimum_distance(G, checkpoint=tmp_path, over=2).distance == expected().distance


def test_goals_and_seeds_share_a_folder(tmp_path):
    options, d = {"checkpoint": tmp_path, "over": 2}, expected().distance
    light = coding.minimum_distance(G, goal="upper", at_least=d + 1, seed=5, **options)
    proved = coding.minimum_distance(G, goal="decide", at_least=d - 3, **options)
    assert light.upper == proved.upper == d and d - 3 <= proved.lower < d
    assert coding.minimum_distance(G, timeout=0, **options).lower == proved.lower
    found = coding.minimum_distance(G, **options)
    assert found.distance == d and np.array_equal(found.codeword, light.codeword)


def sample_searches():
    """Those of tests/stored/search-1. Add to them, and change none."""
    bicycle = coding.bivariate_bicycle("x^3 + y^2 + y^7", "y^3 + x + x^2", (12, 12))
    ternary = coding.cyclic_codes(47, over=3)
    residues = next(code for code in ternary if code.dimension == 24)
    five = coding.StabilizerCode(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
    gross = coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6))
    colours = stim.Circuit.generated(
        "color_code:memory_xyz", distance=7, rounds=3, after_clifford_depolarization=0.001
    )
    return {
        "circuit": lambda **options: coding.circuit_distance(colours, **options),
        "css": bicycle.distance,
        "ternary": residues.minimum_distance,
        "finished": five.distance,
        "words": lambda **options: gross.low_weight_words("X", **options),
    }


@pytest.mark.parametrize(
    ("name", "d"), [("css", 18), ("ternary", 14), ("finished", 3), ("circuit", 4)]
)
def test_stored_distances(name, d, tmp_path):
    shutil.copytree(SAMPLES / name, folder := tmp_path / name)
    bounds, search = stored(folder)["bounds"], sample_searches()[name]
    found = search(timeout=0, checkpoint=folder)
    assert (found.lower, found.upper) == (bounds["lower"], bounds["upper"]) and found.lower > 2
    assert np.flatnonzero(found.codeword).tolist() == bounds["positions"] and found.verify()
    assert search(checkpoint=folder).distance == d


def test_a_stored_list(tmp_path):
    shutil.copytree(SAMPLES / "words", folder := tmp_path / "words")
    assert unfinished_steps(folder)
    assert sample_searches()["words"](checkpoint=folder).shape == (1884, 144)


def test_bad_options(tmp_path):
    (tmp_path / "file").touch()
    for options, message in [
        ({"checkpoint": 3}, "name of a folder"),
        ({"checkpoint": ""}, "name of a folder"),
        ({"checkpoint": tmp_path / "file"}, "which is a file"),
        ({"checkpoint": tmp_path, "checkpoint_every": -1}, "checkpoint_every"),
        ({"client": "tcp://localhost:8786"}, r"distributed\.Client"),
    ]:
        with pytest.raises((roth.InputError, roth.InputTypeError), match=message):
            coding.minimum_distance(HAMMING, over=2, **options)


def test_the_commands(command):
    np.save("G.npy", G)
    status, out, _ = command("distance G.npy --over 2 --checkpoint state --timeout 0.02")
    assert status == 1 and "goes on from state" in out
    assert command("distance G.npy --over 2 --checkpoint state -o d.json")[0] == 0
    assert roth.io.load("d.json") == expected()
    np.save("H.npy", HAMMING)
    assert command("weights H.npy --over 2 --checkpoint w") == command("weights H.npy --over 2")
    assert "another code" in command("distance H.npy --over 2 --checkpoint state")[2]
    assert "goes with --checkpoint" in command("distance H.npy --over 2 --checkpoint-every 5")[2]
