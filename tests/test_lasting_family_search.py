"""Searches through families that are stopped, saved, shared out, and run from the command line."""

import csv
import functools
import itertools
import json
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import stim
from clusters import local_client
from long_searches import stored
from test_checkpoints import rewrite
from test_kernels import arithmetic, pack

import roth
from roth._kernels.runtime.field import available_isas
from roth.coding import PermutationGroup, families, search
from roth.coding._running import checkpoint, dask_pool, runner
from roth.coding._search import scans, sources
from roth.coding._search.recipe_text import rebuilt
from roth.coding._search.tie_proofs import TieProofs
from roth.io.saved.result_files import from_document, to_document

STORED = Path(__file__).parent / "stored"
CASES = {
    "bicycles": (families.Bicycles([42, 72]), {"k": 4}),
    "heavy bicycles": (families.Bicycles(72, 8), {"k": 12, "at_least": 7}),
    "two-block": (families.TwoBlock(PermutationGroup.metacyclic(7, 9, 2)), {"k": 8}),
    "lifted": (families.LiftedProducts((3, 4), 5), {"at_least": 3}),
    "quasi-cyclic": (families.QuasiCyclic(30, 15), {}),
    "sampled": (families.QuasiCyclic(90, 15), {"at_least": 32, "stop_after": 12}),
}


def run(name, **options):
    family, wanted = CASES[name]
    return search(family, **wanted, **options)


@functools.cache
def expected(name):
    return run(name)


def interrupted(monkeypatch, source, actions):
    """Ctrl-C comes after so many actions, each time."""
    advance, count = source.advance, itertools.count(1)

    def counted(*arguments):
        if next(count) % (actions + 1) == 0:
            raise KeyboardInterrupt
        advance(*arguments)

    monkeypatch.setattr(source, "advance", counted)


def until_done(call):
    for stops in itertools.count():
        try:
            return call(), stops
        except KeyboardInterrupt:
            pass


@pytest.mark.parametrize("name", CASES)
def test_threads_and_stops_change_nothing(name, tmp_path, monkeypatch, threads):
    whole = expected(name)
    threads(1 if roth.get_threads() > 1 else 3)
    interrupted(monkeypatch, sources.FamilySource, 5)
    found, stops = until_done(lambda: run(name, checkpoint=tmp_path))
    assert stops > 0 and found == whole and found.verify()
    assert run(name, checkpoint=tmp_path, timeout=0) == whole


@pytest.mark.parametrize("name", ["bicycles", "lifted", "quasi-cyclic"])
def test_every_instruction_set_lists_the_same_survivors(name):
    family = CASES[name][0]
    n = family._lengths[-1]
    part, found = family._parts(n, 0)[0], []
    job = part.job(np.array([n + 1] + [4] * n, np.intp), 0, True, 0)
    for isa in available_isas():
        kernel = job.kernel(
            pack(arithmetic(2, isa), job.arguments[0].entries()), *job.arguments[1:]
        )
        kernel.search(0, min(3, kernel.task_count), 1, None, None)
        found.append((sorted(kernel.found()[0].tolist()), kernel.effort))
    assert found[0][0] and all(one == found[0] for one in found)


@pytest.mark.parametrize("name", ["bicycles", "quasi-cyclic"])
def test_ties_that_are_proved_together_come_out_the_same(name, tmp_path, monkeypatch):
    whole, sizes, together = expected(name), [], scans.tie_distances
    monkeypatch.setattr(scans, "SHARED_BY_CODE", range(10**20))
    monkeypatch.setattr(scans, "MOST_EARLY_TIES", 1)
    monkeypatch.setattr(
        scans,
        "tie_distances",
        lambda codes, *rest: sizes.append(len(codes)) or together(codes, *rest),
    )
    found = run(name, checkpoint=tmp_path)
    assert (
        max(sizes) > 1 and found.verify() and sorted(map(repr, found)) == sorted(map(repr, whole))
    )
    assert len(roth.coding.classify(x.code for x in (*found, *whole))) == len(whole)


def test_ties_that_are_proved_together_stop_when_they_are_told():
    recipe = "roth.coding.bivariate_bicycle('x^3 + y^10 + y^17', 'y^5 + x^3 + x^19', (21, 18))"
    before, heard = threading.active_count(), itertools.count()

    def listener(share):
        if next(heard) == 3:
            raise runner.TimeIsUpError

    with pytest.raises(runner.TimeIsUpError):
        TieProofs([recipe] * 50, 34, 0).search(0, 50, 1, None, listener)
    assert threading.active_count() <= before


def test_a_screen_that_misjudges_is_caught(monkeypatch):
    recipe = "roth.coding.two_block('1 + x + x^3', '1 + x + x^3', 7)"
    monkeypatch.setattr(scans.Scan, "_recipe", lambda scan, row: recipe)
    with pytest.raises(AssertionError, match="misjudged"):
        search(families.Bicycles(18))


def test_on_a_cluster(monkeypatch, tmp_path):
    wholes = {name: expected(name) for name in ("two-block", "lifted", "sampled", "bicycles")}
    monkeypatch.setattr(runner, "REMOTE_COST", 1e6)
    monkeypatch.setattr(runner, "LOCAL_JOBS", 0)
    kernels, start = set(), dask_pool.DaskPool.start

    def watched(pool, step, *rest):
        kernels.add(step.job.kernel.__name__)
        start(pool, step, *rest)

    monkeypatch.setattr(dask_pool.DaskPool, "start", watched)
    with local_client() as client:
        for name, whole in wholes.items():
            assert run(name, client=client, checkpoint=tmp_path / name) == whole
        monkeypatch.setattr(scans, "SHARED_BY_CODE", range(10**20))
        assert run("bicycles", client=client) == wholes["bicycles"]
    assert kernels >= {"TwoBlockScreen", "LiftedProductScreen", "QuasiCyclicScreen", "TieProofs"}


def started(folder, *options):
    """The command, once it has saved something new."""
    file = folder / "state/search.json"
    before = stored(folder / "state")["bounds"]["candidates"] if file.exists() else 0
    line = "search bicycles --n 120 --weight 8 --k 8 --at-least 12 --checkpoint state"
    process = subprocess.Popen(
        [sys.executable, "-m", "roth", *line.split(), "--checkpoint-every", "0.01", *options],
        cwd=folder,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and (
        not file.exists() or stored(folder / "state")["bounds"]["candidates"] == before
    ):
        time.sleep(0.002)
    return process


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="signals")
def test_kills_and_signals(tmp_path):
    counts = []
    for turn, name in enumerate(["SIGKILL", "SIGINT", "SIGKILL", "SIGTERM", "SIGKILL"]):
        with started(tmp_path, "--threads", str(1 + turn % 2), "-o", "so-far.json") as process:
            time.sleep(0.005 * turn)
            process.send_signal(getattr(signal, name))
            out, _ = process.communicate()
        if name == "SIGINT":
            assert process.returncode == 130 and "Ctrl-C stopped" in out and "from state" in out
            assert not roth.io.load(tmp_path / "so-far.json").is_complete
        counts.append(stored(tmp_path / "state")["bounds"]["candidates"])
    call = functools.partial(search, families.Bicycles(120, 8), k=8, at_least=12)
    whole = call()
    assert counts == sorted(set(counts)) and counts[-1] < whole.candidates
    assert call(checkpoint=tmp_path / "state") == whole


def test_short_timeouts_add_up(tmp_path):
    results = [run("heavy bicycles", checkpoint=tmp_path, timeout=0.01)]
    while not results[-1].is_complete:
        results.append(run("heavy bicycles", checkpoint=tmp_path, timeout=0.01))
        assert results[-1].verify(lower=False) and len(results) < 1000
    assert len(results) > 1 and results[-1] == expected("heavy bicycles")


@pytest.mark.parametrize("change", ["seed", "release"])
def test_another_seed_or_release_keeps_the_findings(change, tmp_path, monkeypatch):
    first = run("bicycles", checkpoint=tmp_path, stop_after=2)
    if change == "release":
        monkeypatch.setattr(checkpoint, "__version__", "99")
    options = {"checkpoint": tmp_path, "seed": int(change == "seed")}
    assert list(run("bicycles", timeout=0, **options)) == list(first)
    found, whole = run("bicycles", **options), expected("bicycles")
    classes = roth.coding.classify(x.code for x in (*found, *whole))
    assert found.is_complete and len(found) == len(whole) == len(classes)


def test_the_checkpoint_of_another_search_is_refused(tmp_path):
    search(families.Bicycles(18), k=2, checkpoint=tmp_path)
    before = stored(tmp_path)
    for call, cause in [
        (functools.partial(search, families.Bicycles(18, 8), k=2), "another family"),
        (functools.partial(search, [], k=2), "another family"),
        (functools.partial(search, families.Bicycles(18), k=4), "another k"),
        (functools.partial(search, families.Bicycles(18), k=2, at_least=2), "another at_least"),
        (roth.coding.golay(24).distance, "a search for codes"),
    ]:
        with pytest.raises(roth.InputError, match=cause):
            call(checkpoint=tmp_path)
    assert stored(tmp_path) == before


def random_codes(count, seed=0):
    rng = np.random.default_rng(seed)
    return (roth.coding.LinearCode(rng.integers(0, 3, (4, 9)), over=3) for _ in range(count))


def test_an_iterable_goes_on_where_it_was(tmp_path, monkeypatch):
    whole = search(random_codes(100))
    interrupted(monkeypatch, sources.IterableSource, 30)
    found, stops = until_done(lambda: search(random_codes(100), checkpoint=tmp_path))
    assert stops == 3 and found == whole
    for other in random_codes(100, 1), random_codes(99):
        with pytest.raises(roth.InputError, match="through other codes"):
            search(other, checkpoint=tmp_path)
    assert search(random_codes(110), checkpoint=tmp_path).candidates == 110


@pytest.mark.parametrize(
    "change",
    [
        lambda bounds: bounds.pop("findings"),
        lambda bounds: bounds["findings"][0].update(recipe="__import__('os').getcwd()"),
        lambda bounds: bounds["findings"][0].update(
            recipe="roth.coding.two_block('1+x', '1+x', 5)"
        ),
        lambda bounds: bounds["findings"][0].update(positions=[0]),
        lambda bounds: bounds.update(candidates=None),
    ],
)
def test_a_checkpoint_that_makes_no_sense(change, tmp_path):
    search(families.Bicycles(18), checkpoint=tmp_path)
    rewrite(tmp_path, lambda document: change(document["bounds"]))
    with pytest.raises(roth.io.DamagedError):
        search(families.Bicycles(18), checkpoint=tmp_path)


def test_stored_checkpoints(tmp_path):
    """These are in tests/stored/search-1. Add to them, and change none."""
    for name, family in ("family", families.Bicycles(72)), ("iterable", random_codes(100)):
        shutil.copytree(STORED / "search-1" / name, tmp_path / name)
        bounds = stored(tmp_path / name)["bounds"]
        found = search(family, k=4, checkpoint=tmp_path / name, timeout=0)
        assert len(found) == len(bounds["findings"]) > 0 and found.verify()
        assert found.candidates == bounds["candidates"]
    found = search(families.Bicycles(72), k=4, checkpoint=tmp_path / "family")
    assert found.is_complete and len(found) == 10


@pytest.mark.parametrize(
    "family",
    [
        families.Bicycles([600, 620], 8),
        [roth.coding.LinearCode(roth.Matrix.random((200, 400), over=2, seed=0))],
    ],
    ids=["family", "iterable"],
)
def test_a_timeout_leaves_bounds_that_hold(family, tmp_path):
    found = search(family, k=4, at_least=12, timeout=1.5)
    open_ones = [x for x in found if x.distance.distance is None]
    assert open_ones and not found.is_complete and found.verify(lower=False)
    assert "<= d <=" in repr(open_ones[0])
    found.to_csv(tmp_path / "found.csv")
    rows = list(csv.DictReader((tmp_path / "found.csv").read_text().splitlines()))
    assert [row["d"] == row["kd2_over_n"] == "" for row in rows] == [x in open_ones for x in found]
    assert found.plot().axes[0].get_legend().get_texts()[0].get_text() == "only bounds"
    assert not replace(found, is_complete=True).verify(lower=False)


def test_memory_does_not_grow_with_the_candidates(monkeypatch):
    """Nearly every second candidate ties with the best ones."""
    monkeypatch.setattr(scans, "MOST_EARLY_TIES", 10)
    sizes, advance = [], scans.Scan.advance

    def measured(scan, *arguments):
        advance(scan, *arguments)
        sizes.append((scan.state.candidates, tracemalloc.get_traced_memory()[0]))
        if scan.state.candidates > 10**6:
            raise runner.TimeIsUpError

    monkeypatch.setattr(scans.Scan, "advance", measured)
    tracemalloc.start()
    try:
        search(families.QuasiCyclic(110, 11), timeout=1000)
    finally:
        tracemalloc.stop()
    early = max(size for count, size in sizes if count < 10**5)
    assert sizes[-1][1] < early + 10**6


def test_progress(capsys, monkeypatch):
    monkeypatch.setattr("roth._progress.QUIET_SECONDS", 0)
    monkeypatch.setattr("roth._progress.LOG_SECONDS", 0)
    run("heavy bicycles", progress=True)
    search(random_codes(5), progress=True)
    shown = capsys.readouterr().err
    assert all(part in shown for part in ("tried", "best [[72, ", "n = 72", "% done", "best [9, 4"))


@pytest.mark.parametrize("name", ["bicycles", "two-block", "quasi-cyclic"])
def test_saving_and_pickling(name, tmp_path):
    found, (family, _) = expected(name), CASES[name]
    for result in found, found[0]:
        roth.io.save(tmp_path / "found.json", result)
        for again in roth.io.load(tmp_path / "found.json"), pickle.loads(pickle.dumps(result)):
            assert again == result and again.verify() and repr(again) == repr(result)
    assert repr(pickle.loads(pickle.dumps(family))) == repr(family)
    assert found[:2] == tuple(found)[:2] and found[-1] in found


def test_findings_that_were_tampered_with():
    found = search(families.Bicycles(72), k=4)
    best, other = found[0], found[1]
    one_sided = replace(best, distance=best.code.distance("X"))
    assert best.distance.distance == other.distance.distance == 10
    for forged in [
        replace(best, _recipe=other.recipe),
        replace(best, distance=other.distance),
        replace(best, _recipe="1"),
        replace(best, distance=replace(best.distance, _proof=found[-1].distance.proof)),
        one_sided,
    ]:
        assert not forged.verify() and not replace(found, _found=(forged,)).verify()
    beaten = search([roth.coding.two_block("1 + x + x^2", "1 + x + x^5", 36)])[0]
    assert beaten.verify() and beaten.code.k == 4
    assert not replace(found, _found=(best, beaten)).verify()
    assert not replace(found, _k=5).verify() and not replace(found, _at_least=3).verify()
    document = to_document(found)
    document["answer"]["found"][0] = to_document(best.code)
    with pytest.raises(roth.io.DamagedError, match="not a finding"):
        from_document(document)


@pytest.mark.parametrize(
    "recipe", ["open('x', 'w')", "roth.GF(4)", "roth.coding.search([])", "(", ""]
)
def test_a_recipe_runs_nothing_but_constructions(recipe):
    with pytest.raises(roth.InputError, match="no recipe"):
        rebuilt(recipe)


def test_the_table_and_the_picture(tmp_path):
    found = expected("bicycles")
    formulas = "=1+1", "+A1", "-2", "@SUM(A1)", "\t=1", "12"
    replace(found, _found=(replace(found[0], _recipe="x" * 40000),)).to_csv(tmp_path / "long.csv")
    assert "too long for a cell" in (tmp_path / "long.csv").read_text()
    forged = replace(found, _found=(*found, *(replace(found[0], _recipe=x) for x in formulas)))
    forged.to_csv(tmp_path / "found.csv")
    with open(tmp_path / "found.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["recipe"] for row in rows] == [x.recipe for x in found] + [
        f"'{x}" for x in formulas
    ]
    assert list(rows[0].values())[:6] == ["72", "4", "10", "10", "10", "5.5556"]
    dots = found.plot(tmp_path / "found.png").axes[0].collections[0].get_offsets().tolist()
    merits = {(x.code.n, x.code.k * x.distance.distance**2 / x.code.n) for x in found}
    assert set(map(tuple, dots)) == merits
    assert (tmp_path / "found.png").read_bytes().startswith(b"\x89PNG")
    assert search([]).plot().axes[0].get_ylabel() == "$k d^2 / n$"
    with pytest.raises(roth.InputError, match=r"ends in \.png"):
        found.plot(tmp_path / "found.txt")
    with pytest.raises(roth.InputError, match="name of a file"):
        found.to_csv(3)


def test_the_command(command):
    status, out, _ = command("search bicycles --n 70..72 --k 8 -o a.json --csv a.csv --plot a.svg")
    assert status == 0 and "[[72, 12, 6]]        1  roth.coding.bivariate_bicycle(" in out
    assert "The family is exhausted" in out and Path("a.svg").exists()
    found = roth.io.load("a.json")
    assert found == search(families.Bicycles([70, 72]), k=8)
    assert len(Path("a.csv").read_text().splitlines()) == 1 + len(found)
    assert command("verify a.json")[:2] == (0, f"Verified: {repr(found)[1:-1]}\n")
    assert "no lower bound was checked" in command("verify a.json --word-only")[1]
    assert command("export a.json proof --number 1")[0] == 0
    roth.io.save("d.json", found[1].distance)
    assert command("export d.json same")[0] == 0
    assert Path("proof/claim.txt").read_text() == Path("same/claim.txt").read_text()
    for line, code in [
        ("two_block --group metacyclic(7,3,2) --weight 8 --k 12", "[[42, 14, 3]]"),
        ("lifted-products --shape 2,3 --size 13", "[[169, 17, 5]]"),
        ("quasi-cyclic --n 12 --k 6 --constant=-1 --over 3", "[12, 6, 6]"),
        ("quasi-cyclic --n 12 --k 6 --over GF(4) --stop-after 1", "--stop-after stopped"),
    ]:
        status, out, _ = command(f"search {line}")
        assert status == 0 and code in out
    assert from_document(json.loads(command("search bicycles --n 18,24 --json")[1])).is_complete
    assert command("search bicycles --n 16")[:2] == (
        1,
        "Kept 0 of 0 candidates. The family is exhausted, and every distance is exact.\n",
    )
    assert "--timeout stopped" in command("search bicycles --n 144 --timeout 0")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("search bicycles", "bicycles need --n"),
        ("search bicycles --n many", "n is 'many'"),
        ("search bicycles --n 72 --over 3", "no such option"),
        ("search quasi-cyclic --n 12", "need --k"),
        ("search quasi-cyclic --n 12..20 --k 6", "must be an integer"),
        ("search two-block --group S4", "give a PermutationGroup"),
        ("search bicycles --n 400 --weight 12", "give a timeout"),
        ("search bicycles --n 72 -o no/found.json", "folder that exists"),
        ("search bicycles --n 72 -o a --csv a", "two outputs"),
        ("search bicycles --n 72 --plot a.txt", "ends in .png"),
        ("search tricycles --n 72", "invalid choice"),
        ("export found.json proof --number 5", "no number 5"),
        ("export distance.json proof --number 0", "holds none"),
    ],
)
def test_the_command_refuses(line, cause, command):
    roth.io.save("found.json", found := search([roth.coding.hamming(3)]))
    roth.io.save("distance.json", found[0].distance)
    status, _, errors = command(line)
    assert status == 2 and cause in errors


def test_a_saved_search_is_short(tmp_path):
    roth.io.save(tmp_path / "found.json", found := search(families.Bicycles(144), k=12))
    assert (tmp_path / "found.json").stat().st_size < 10_000 * len(found)


def test_circuits_whose_outcomes_exclude_each_other_go_through_a_checkpoint(tmp_path):
    text = """
        E(0.1) X0 X1
        ELSE_CORRELATED_ERROR(0.1) X1 X2
        E(0.1) X0 X3
        X_ERROR(0.1) 2 3
        M 3 0 1 2
        DETECTOR rec[-4]
        DETECTOR rec[-1] rec[-3]
        DETECTOR rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]
    """
    models = [roth.coding.ErrorModel(stim.Circuit(text))]
    first, again = (search(models, checkpoint=tmp_path) for _ in range(2))
    assert first == again and again.verify() and again[0].distance.distance == 3
    assert "lower" not in stored(tmp_path)["bounds"]["findings"][0]
    assert all(eval(x.recipe, {"roth": roth, "stim": stim}) == x.code for x in again)
