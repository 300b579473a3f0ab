"""The process that factors ends with its caller, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import flint
import numpy as np
import pytest

import roth
from roth._arithmetic import factoring, factoring_process


def semiprime(a, b):
    p, q = (next(n for n in count(3**k) if flint.fmpz(n).is_prime()) for k in (a, b))
    return p, q


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def parents():
    """Of each process that is running."""
    found = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, parent = path.read_text().rpartition(")")[2].split()[:2]
            found |= {} if state == "Z" else {int(path.parent.name): int(parent)}
    return found


def child_of(process):
    return wait_for(lambda: [child for child, parent in parents().items() if parent == process])[0]


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
def test_it_dies_with_a_killed_parent():
    p, q = semiprime(65, 66)
    code = "from roth._arithmetic.factoring_process import divisors_in_time as f\n"
    code += f"f({p * q}, 0, lambda: True)"
    with subprocess.Popen([sys.executable, "-c", code], start_new_session=True) as parent:
        try:
            worker = child_of(supervisor := child_of(parent.pid))
            (file,) = wait_for(lambda: factoring_process._sieve_files(worker))
        finally:
            os.killpg(parent.pid, signal.SIGKILL)
    wait_for(lambda: not {worker, supervisor} & parents().keys())
    assert not os.path.exists(file)


@pytest.mark.parametrize("change", [("frozen", True), ("executable", "/usr/bin/some-application")])
def test_an_application_is_not_started_again(change, monkeypatch):
    monkeypatch.setattr(sys, *change, raising=False)
    monkeypatch.setattr(subprocess, "Popen", None)
    monkeypatch.setattr(factoring, "_FOUND", {})
    p, q = semiprime(44, 46)
    assert factoring.Factorisation(parts=[p * q]).require("it", factoring.Effort()) == {p: 1, q: 1}
    p, q = semiprime(63, 64)
    with pytest.raises(roth.LimitError, match="beyond the methods"):
        factoring.Factorisation(parts=[p * q]).require("it", factoring.Effort())


def test_a_batch_takes_the_timeout_that_it_advises(command):
    small, large = 2**89 - 1, 2**127 - 1
    p = next(p for k in count(2, 2) if pow(2, (p := k * small * large + 1) - 1, p) == 1)
    for function, stack in [
        (roth.batch.multiplicative_order, [[[3]]]),
        (roth.batch.is_primitive, [[3, 1]]),
    ]:
        with pytest.raises(roth.LimitError, match="in 0 s; give a longer timeout="):
            function(stack, timeout=0, over=p)
    np.save("A.npy", [[[3]]])
    line = f"batch multiplicative-order A.npy --over {p} -o out --timeout 0"
    assert "in 0 s" in command(line)[2] and command(f"{line} --factors {small}")[0] == 0
