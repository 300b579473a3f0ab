"""Searches on a real cluster, whose workers come, go, hang, and have the wrong version."""

import os
import pickle
import time
from collections import Counter

import numpy as np
import pytest
from clusters import local_client
from long_searches import SEARCHES, Tally, planted, stored, undisturbed

import roth
from roth import coding
from roth.coding._distance import planner as _planner
from roth.coding._running import dask_pool as _dask_pool
from roth.coding._running import dask_worker as _dask_worker
from roth.coding._running import runner as _runner
from roth.coding._running.dask_pool import DaskPool

G, WORD = planted(50, 110, 11)


@pytest.fixture
def client(monkeypatch):
    """Even a small job goes to it."""
    monkeypatch.setattr(_runner, "REMOTE_COST", 1e6)
    monkeypatch.setattr(_runner, "LOCAL_JOBS", 0)
    monkeypatch.setattr(_dask_pool, "CENSUS_SECONDS", 0.1)
    with local_client() as connected:
        yield connected


def on_the_light_word(marker, action):
    """For the workers. The first to find the word does that, before it answers."""

    def install():
        from roth.coding._running.jobs import Job

        search = Job.search

        def watched(job, *arguments):
            outcome = search(job, *arguments)
            if outcome.rank and outcome.rank[0] == 11 and not marker.exists():
                marker.touch()
                action()
            return outcome

        Job.search = watched

    return install


def test_a_short_search_does_not_wait_for_the_cluster(client, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(client, "submit", pytest.fail)
    assert SEARCHES["long bicycle"](client=client) == undisturbed("long bicycle")


def test_a_late_task_does_not_revive_a_search():
    _dask_worker.forget("ended")
    assert _dask_worker.prepare(pickle.dumps(("ended", None, {}, True))) is None
    assert "ended" not in _dask_worker._searches


def test_the_same_answers(client, tmp_path, monkeypatch, command):
    sent, submit = Counter(), client.submit

    def counted(function, *message, workers, **options):
        if function.__name__ == "prepare":
            name, _, parts, _ = pickle.loads(*message)
            sent.update((name, *workers, digest) for digest in parts)
        return submit(function, *message, workers=workers, **options)

    monkeypatch.setattr(client, "submit", counted)
    for name in ("binary", "large field", "long bicycle", "stabilizers", "words", "weights"):
        right = undisturbed(name)
        with monkeypatch.context() as patch:
            tally = Tally(patch)
            assert SEARCHES[name](client=client, checkpoint=tmp_path / name) == right
        assert all(job.estimate < 1e6 for job, *_ in tally.ranges)
    assert len({worker for _, worker, _ in sent}) == 2 and set(sent.values()) == {1}

    def kept():
        return len(_dask_worker._searches)

    assert not any(client.run(kept).values())
    np.save("G.npy", G)
    status, out, _ = command(f"distance G.npy --over 2 --scheduler {client.scheduler.address}")
    assert status == 0 and "d = 11" in out


def test_a_worker_dies_with_the_only_light_word(client, tmp_path, monkeypatch):
    monkeypatch.setattr(_planner, "LIGHT_SHARE", 0)
    monkeypatch.setattr(_runner, "REMOTE_COST", 0)
    client.run(on_the_light_word(tmp_path / "died", lambda: os._exit(1)))
    found = coding.minimum_distance(G, client=client, over=2)
    assert (tmp_path / "died").exists()
    assert found.distance == 11 and np.array_equal(found.codeword, WORD)


def test_a_worker_hangs_with_it(client, tmp_path, monkeypatch):
    monkeypatch.setattr(_planner, "LIGHT_SHARE", 0)
    monkeypatch.setattr(_runner, "REMOTE_COST", 0)
    monkeypatch.setattr(_dask_pool, "OVERDUE_SECONDS", 0)

    def hang():
        while not (tmp_path / "over").exists():
            time.sleep(0.05)

    client.run(on_the_light_word(tmp_path / "hung", hang))
    try:
        found = coding.minimum_distance(G, client=client, timeout=120, over=2)
    finally:
        (tmp_path / "over").touch()
    assert (tmp_path / "hung").exists()
    assert found.distance == 11 and np.array_equal(found.codeword, WORD)


def test_workers_that_come_late(client, tmp_path, monkeypatch):
    client.cluster.scale(0)
    while client.nthreads():
        time.sleep(0.05)
    monkeypatch.setattr(_dask_pool, "LONELY_SECONDS", 0)
    with pytest.warns(UserWarning, match="no workers"):
        found = SEARCHES["binary"](client=client, checkpoint=tmp_path, timeout=1)
    assert found[0] < found[1] == stored(tmp_path)["bounds"]["upper"]
    monkeypatch.setattr(_dask_pool, "LONELY_SECONDS", 100)
    client.cluster.scale(1)
    assert SEARCHES["binary"](client=client, checkpoint=tmp_path) == undisturbed("binary")


def test_another_version_is_refused(client, monkeypatch):
    stray = min(client.nthreads())
    client.run(lambda: setattr(__import__("roth"), "__version__", "0.1.0"), workers=[stray])
    monkeypatch.setattr(_dask_pool, "GREETING_SECONDS", 100)
    with pytest.raises(roth.InputError, match=r"has roth version 0\.1\.0, and needs"):
        SEARCHES["binary"](client=client)

    monkeypatch.setattr(DaskPool, "greet", lambda *_: None)  # both are then late
    with pytest.warns(UserWarning, match="it is left out"):
        assert SEARCHES["binary"](client=client) == undisturbed("binary")
    client.close()
    with pytest.raises(roth.InputError, match="client is closed"):
        SEARCHES["binary"](client=client)


def test_workers_that_fail(client, monkeypatch):
    def failing(action):
        def install():
            from roth.coding._running.jobs import Job

            Job.search = lambda *_: action()

        return install

    client.run(failing(lambda: bytearray(2**62)))
    with pytest.raises(MemoryError):
        SEARCHES["binary"](client=client)
    client.run(failing(lambda: os._exit(1)))
    monkeypatch.setattr(_dask_pool, "MOST_LOSSES", 1)
    with pytest.raises(roth.LimitError, match="keep dying"):
        SEARCHES["binary"](client=client)


@pytest.mark.slow
def test_an_adaptive_cluster_grows_from_nothing(monkeypatch):
    """Its maximum is reached only if the search shows more work than one worker's."""
    monkeypatch.setattr(_runner, "REMOTE_COST", 1e6)
    monkeypatch.setattr(_runner, "LOCAL_JOBS", 0)
    monkeypatch.setattr(_dask_pool, "CENSUS_SECONDS", 0.1)
    monkeypatch.setattr(_dask_pool, "USUAL_SPEED", 1.0)
    seen, count_slots = set(), DaskPool._count_slots

    def watched(pool):
        count_slots(pool)
        seen.add(len(pool._client.cluster.plan))

    monkeypatch.setattr(DaskPool, "_count_slots", watched)
    with local_client(workers=0) as client:
        client.cluster.adapt(maximum=2, interval="100 ms")
        found = coding.minimum_distance(G, over=2, client=client, timeout=60)
        assert found.distance == 11 and seen >= {0, 2}
