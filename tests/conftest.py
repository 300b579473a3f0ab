import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test processes already fill the cores
os.environ.setdefault("NUMBA_OPT", "0")  # galois compiles for longer than the tests take

import pytest

import roth
from roth.cli import main


@pytest.fixture(autouse=True)
def _no_default_scheduler():
    """A Dask client names itself in a global setting, which now and then outlives it."""
    if dask := sys.modules.get("dask"):
        dask.config.config.pop("scheduler", None)


@pytest.fixture
def no_short_cut(monkeypatch):
    """For tests of the search, which a small code would otherwise never reach."""
    monkeypatch.setattr("roth.coding._distance.report.LONGEST_SMALL_CODE", -1)


@pytest.fixture
def threads():
    """roth.set_threads, undone after the test."""
    before = roth.get_threads()
    yield roth.set_threads
    roth.set_threads(before)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, threads):
    """Runs a command line in an empty folder: its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
