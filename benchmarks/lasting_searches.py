"""What checkpoints and Dask cost a long search. Each side is a new process."""

import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from code_peers import in_process
from external import AVX2_ONLY
from harness import Row, check

_SEARCH = """
import time, roth
def job(at_least, threads=1, scheduler=None, options={}):
    roth.set_threads(threads)
    if scheduler:
        from distributed import Client
        options = {"client": Client(scheduler)}
    code = roth.coding.bivariate_bicycle("x^3 + y^10 + y^17", "y^5 + x^3 + x^19", (21, 18))
    start = time.process_time()
    found = code.distance(goal="decide", at_least=at_least, **options)
    return found.verify(lower=False) and (found.lower, found.upper), time.process_time() - start
"""
PROVED, SHORT = 32, 28
JOB = f"d ≥ {PROVED} for [[756, 16]]"
INTERVAL, RANGE = 5, 3  # seconds


def search(environment, at_least=PROVED, threads=1, scheduler=None, **options):
    small, large = (4, threads, scheduler), (at_least, threads, scheduler, options)
    found = in_process(_SEARCH, small, large, environment=environment)
    check(found.answer[0] and found.answer[0][0] >= min(at_least, found.answer[0][1]), JOB)
    return found


def killed_and_resumed(environment, seconds):
    """The time of both runs. The kill comes just before a checkpoint is due."""
    with tempfile.TemporaryDirectory() as folder:
        options = {"checkpoint": folder, "checkpoint_every": INTERVAL}
        command = [sys.executable, "-c", f"{_SEARCH}job({PROVED}, options={options})"]
        with subprocess.Popen(command, env=os.environ | environment) as process:
            while not Path(folder, "search.json").exists() and process.poll() is None:
                time.sleep(0.01)
            time.sleep(first := INTERVAL * math.ceil(seconds / 2 / INTERVAL) - 0.1)
            process.kill()
        return first + search(environment, **options).seconds


def on_two_workers(environment):
    """The long search, and a short one."""
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, env=environment, **loopback) as cluster:
        address = cluster.scheduler_address
        return [search(environment, d, scheduler=address) for d in (PROVED, SHORT)]


def figures(environment):
    """Pairs: ours, and what it is held against."""
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        # Side by side, since the machine's speed drifts by more than a checkpoint costs.
        both = {}, {"checkpoint": folder, "checkpoint_every": INTERVAL}
        plain, saved = pool.map(lambda options: search(environment, **options).seconds, both)
    alone = search(environment).seconds
    lost = max(0.0, killed_and_resumed(environment, alone) - alone)
    shared, short = on_two_workers(environment)
    load = shared.answer[1] / shared.seconds
    return (
        (saved, plain),
        (lost, INTERVAL + RANGE),
        (search(environment, threads=2).seconds, alone),
        (shared.seconds, alone),
        (load, 0.1),
        (short.seconds, search(environment, SHORT).seconds),
    )


def targets():
    rows = [
        (f"{JOB}, saved every {INTERVAL} s", "no checkpoint", {"within": 1.02}),
        ("time lost to a kill at the worst moment", "an interval and a range", {"within": 1}),
        (f"{JOB}, two threads", "one thread", {"faster": 1.9}),
        (f"{JOB}, two Dask workers of one thread", "one thread", {"faster": 1.85}),
        ("the load of their client", "the bound", {"within": 1, "unit": "cores"}),
        (f"d ≥ {SHORT} for it, with those workers", "one thread", {"within": 1.1}),
    ]
    for (job, against, target), best, held in zip(
        rows, figures({}), figures(AVX2_ONLY), strict=True
    ):
        yield Row(job, best[0], against, best[1], on_avx2=held, **target)
