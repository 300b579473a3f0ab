"""A real cluster on loopback, with worker processes."""

import os
import signal
import threading
import time
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
from clusters import local_client
from support import same

import roth
from roth import batch

STACK = np.random.default_rng(21).integers(0, 3, (6000, 6, 6))


@pytest.fixture
def client():
    with local_client() as connected:
        yield connected


def test_lazy_in_lazy_out():
    lazy = da.from_array(STACK[:60].reshape(6, 10, 6, 6), chunks=(4, 5, 3, 6))
    for name in ("rank", "det", "charpoly", "minpoly"):
        found = getattr(batch, name)(lazy, over=3)
        assert isinstance(found, da.Array)
        assert same(found.compute(), getattr(batch, name)(lazy.compute(), over=3))
    assert same(
        batch.matmul(lazy, STACK[0, :, :2], over=3).compute(), lazy.compute() @ STACK[0, :, :2] % 3
    )
    assert batch.krylov(lazy, STACK[0, 0], 4, over=3).compute().shape == (6, 10, 6, 4)
    checks = batch.roth_check(STACK[0], STACK[0, :2, :2], lazy[..., :2], over=3)
    assert isinstance(checks.solution, da.Array) and checks[1, 2].verify() and checks.verify()
    assert batch.inv(lazy[0], over="QQ").compute().verify()
    bad = batch.det(lazy + 9, over=4)  # nothing has run yet
    with pytest.raises(ValueError, match="not an element"):
        bad.compute()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(client, command):
    expected = batch.cyclic_decomposition(STACK, over=3)
    found = batch.cyclic_decomposition(da.from_array(STACK, chunks=(500, 6, 6)), over=3).compute()
    assert same(found.transform, expected.transform)

    np.save("stack.npy", STACK)
    victim, killed = next(iter(client.run(os.getpid).values())), []

    def kill_part_way():
        deadline = time.monotonic() + 60
        while len(list(Path("out").glob("chunk-*"))) < 10 and time.monotonic() < deadline:
            time.sleep(0.005)
        os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
        killed.append(len(list(Path("out").glob("chunk-*"))))

    killer = threading.Thread(target=kill_part_way)
    killer.start()
    line = "batch cyclic-decomposition stack.npy --over 3 -o out --chunk-size 40"
    status, _, err = command(f"{line} --scheduler {client.scheduler.address}")
    killer.join()
    assert status == 0, err
    assert 10 <= killed[0] < 150 and roth.io.load("out") == expected
