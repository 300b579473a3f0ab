"""Runs a peer for codes in another process: GAP with GUAVA, its program, qldpc or ldpc."""

import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from external import Outcome

# Each side warms up on a small input, and then times one call.
_TIMER = """
import pickle, signal, sys, time
small, large = pickle.load(sys.stdin.buffer)
{setup}
job(*small)
signal.signal(signal.SIGALRM, signal.SIG_DFL)  # Sage would catch it.
signal.alarm({limit})
start = time.perf_counter()
answer = job(*large)
pickle.dump((time.perf_counter() - start, answer), sys.stdout.buffer)
"""


def in_process(setup, small, large, limit=0, python=sys.executable, environment=None):
    """`setup` defines job(). None if that Python is missing."""
    if not shutil.which(python):
        return None
    done = subprocess.run(
        [python, "-c", _TIMER.format(setup=setup, limit=limit)],
        input=pickle.dumps((small, large)),
        capture_output=True,
        env=os.environ | (environment or {}),
    )
    if done.returncode == -signal.SIGALRM:
        return Outcome(limit, None)
    if done.returncode:
        raise SystemExit(done.stderr.decode())
    return Outcome(*pickle.loads(done.stdout))


def best_by_turns(*calls):
    """Three rounds of the calls. Each returns an Outcome, and its fastest is kept."""
    rounds = [[call() for call in calls] for _ in range(3)]
    return [
        min(results, key=lambda result: result.seconds) for results in zip(*rounds, strict=True)
    ]


def _gap(script, limit=None):
    script = f'LoadPackage("guava");; SizeScreen([4096, 0]);;\n{script}'
    command = ["gap", "-q", "-A", "-o", "8g"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        try:
            return process.communicate(script, limit)[0]
        finally:  # GUAVA's programs would outlive the GAP that started them.
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@cache
def _guava_program():
    find = 'Print(Filename(DirectoriesPackagePrograms("guava"), "minimum-weight"));'
    return shutil.which("gap") and shutil.which(_gap(find).strip())


def guava_program(G, q, limit):
    if not _guava_program():
        return None
    with tempfile.TemporaryDirectory() as folder:
        rows = "".join(" ".join(map(str, row)) + "\n" for row in G.tolist())
        Path(folder, "G").write_text(f"{len(G)} {G.shape[1]} {q}\n{rows}")
        start = time.perf_counter()
        try:
            command = [_guava_program(), "--out", "d", "G"]
            subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=limit)
        except subprocess.TimeoutExpired:
            return Outcome(limit, None)
        seconds = time.perf_counter() - start
        return Outcome(seconds, int(re.findall(r"\d+", Path(folder, "d").read_text())[-1]))


def in_gap(function, G, q, limit):
    """For q = 2, 3 or 4. Starting GAP is given ten seconds on top of the limit."""
    if not _guava_program():
        return None
    script = f"""
        T := Concatenation([0 * Z({q})], List([0 .. {q - 2}], i -> Z({q})^i));;
        C := GeneratorMatCode(List({G.tolist()}, r -> T{{r + 1}}), GF({q}));;
        start := NanosecondsSinceEpoch();; R := {function}(C);;
        Print(NanosecondsSinceEpoch() - start, " ", R, "\\n");
    """
    try:
        nanoseconds, *answer = map(int, re.findall(r"\d+", _gap(script, limit + 10)))
    except subprocess.TimeoutExpired:
        return Outcome(limit, None)
    return Outcome(nanoseconds / 1e9, answer)


def timed_in_gap(setup, expression, limit=20):
    """The best of a few runs of an expression that gives an integer. Each has a fresh `setup`."""
    if not shutil.which("gap"):
        return None
    script = f"""
        Trial := function() local C, D, x, start, R;
            {setup}; start := NanosecondsSinceEpoch(); R := {expression};
            return [NanosecondsSinceEpoch() - start, R];
        end;;
        runs := [Trial()];;
        while Length(runs) < 9 and Sum(runs)[1] < 5 * 10^8 do Add(runs, Trial()); od;
        Print(Minimum(runs), "\\n");
    """
    try:
        printed = _gap(script, limit + 5)
    except subprocess.TimeoutExpired:
        return Outcome(limit, None)
    if not (found := re.fullmatch(r"\[ (\d+), (\d+) \]\s*", printed)):
        raise SystemExit(f"GAP failed on {expression}: {printed}")
    return Outcome(int(found[1]) / 1e9, int(found[2]))
