"""Ctrl-C and failed allocations, each in a process of its own."""

import os
import subprocess
import sys

import numpy as np
import pytest

import roth

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's timers and limits")

# The timer counts processor time, so a busy machine does not lengthen the delay.
INTERRUPT = """
import signal, time, numpy as np, roth.batch  # so that no import is what gets interrupted
roth.set_threads({threads})
P = 2**61 - 1
A = np.random.default_rng(0).integers(0, P, (3000, 3000))
signal.signal(signal.SIGPROF, signal.default_int_handler)
start = time.process_time()
signal.setitimer(signal.ITIMER_PROF, 0.4)
try:
    {call}
except KeyboardInterrupt:
    assert time.process_time() - start < 0.4 + {threads}
    assert roth.cyclic_decomposition(A[:300, :300], over=P).verify()
    print("stopped")
"""


def output_of(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize(
    ("call", "threads"),
    [
        ("roth.cyclic_decomposition(A, over=P)", 1),
        ("roth.cyclic_decomposition(A, over=P)", 2),
        ("roth.inv(A, over=P)", 2),
        ("roth.krylov(A, A[0], 10**4, over=P)", 1),
        ("roth.charpoly(A[:900, :900], over=2**89 - 1)", 1),
        ("roth.matmul(A, A, over=2**255 - 19)", 2),
        ("roth.rank(A, over=roth.GF(2**128, 'smallest'))", 1),
        ("roth.inv(A, over=3**41)", 1),
        ("roth.charpoly(A, over=roth.Zmod(2**32))", 1),
        ("roth.solve(A, A[0], over=roth.Zmod(6**20))", 1),
        ("roth.smith_form(A[:2000, :2000] % 9, False, over=roth.ZZ)", 1),
        ("roth.hermite_form(A[:999, :1200] % 9, over=roth.ZZ)", 1),
        ("roth.hermite_form(A[:150, :150].astype(object) ** 5, over=roth.ZZ)", 1),
        ("roth.smith_form(A[:250, :250].astype(object) ** 5, False, over=roth.ZZ)", 1),
        ("roth.det(roth.Matrix.random((200, 200), f'GF({P})[x]', degree=40))", 1),
        ("roth.hermite_form(roth.Matrix.random((30, 30), 'QQ[x]', degree=8))", 1),
        ("roth.batch.charpoly(np.broadcast_to(A[:40, :40], (10**6, 40, 40)), over=P)", 2),
        ("roth.batch.charpoly(np.broadcast_to(A[:250, :250] % 9, (99, 250, 250)), over=3**10)", 2),
        ("roth.coding.minimum_distance(A[:150, :300] % 2, over=2)", 2),
        ("roth.coding.weight_distribution(A[:42, :90] % 2, over=2)", 1),
        ("roth.batch.is_mds(A[:20, :20], over=P)", 1),
        ("roth.batch.is_primitive(A % 2 * 65521, over=65537)", 2),
        ("roth.multiplicative_order([[3]], factors=[2**216091 - 1], over=7)", 1),
    ],
)
@pytest.mark.slow
def test_ctrl_c(call, threads):
    assert output_of(INTERRUPT.format(call=call, threads=threads)) == "stopped"


EXHAUST = """
import resource, numpy as np, roth
A = np.random.default_rng(0).integers(0, 251, (2500, 2500), np.uint8)
roth.rank(A[:900], over=251)
size, outcomes = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize(), []
for spare in [*range(0, 48, 3), 1000]:
    resource.setrlimit(resource.RLIMIT_AS, (size + (spare << 20), -1))
    try:
        outcomes.append(roth.cyclic_decomposition(A, over=251, dtype=np.uint8).verify())
    except MemoryError as error:
        outcomes.append("scratch" if "scratch" in str(error) else "matrix")
print(*sorted(set(map(str, outcomes))))
"""


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer reserves terabytes")
def test_an_allocation_may_fail_anywhere():
    assert output_of(EXHAUST) == "True matrix scratch"


def test_impossible_sizes_are_refused_at_once():
    tall = np.zeros((10**6, 1), np.uint8)
    with pytest.raises(MemoryError):
        roth.kron(np.zeros((10**6, 9), np.uint8), np.broadcast_to(tall.T, (99, 10**6)), over=3)
    for over in (roth.QQ, 2**89 - 1):
        with pytest.raises(roth.LimitError, match="limit"):
            roth.matmul(tall[: 10**4], tall[: 10**4].T, over=over)


GROWING = """
import resource, numpy as np, roth
from fractions import Fraction
from roth import QQ, ZZ
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (1500 << 20), -1))
ones, F, x, huge = np.ones((30, 30), int), [[0, 1], [1, 1]], roth.Poly("x", ZZ), 3**10**6
L = roth.Companion(x**300 - x - 1)
for number, call in enumerate([
    lambda: roth.matrix_power(ones, 2**22, over=QQ),
    lambda: roth.matrix_power(ones[:9, :9], 2**22, over=ZZ),
    lambda: roth.matrix_power([[Fraction(1, 2)]], 10**30, over=QQ),
    lambda: roth.krylov(F, [1, 0], 10**6, over=ZZ),
    lambda: roth.krylov([[Fraction(1, 2)]], [1], 10**6, over=QQ),
    lambda: roth.Companion(x**2 - x - 1) ** 10**30,
    lambda: (L ** 10**7).matrix(),
    lambda: L ** 10**7 @ np.ones((300, 3000), int),
    lambda: roth.vandermonde([3], rows=2**22, over=ZZ),
    lambda: roth.polyval(x**2**17, ones * 10**9),
    lambda: (x + 1) ** 2**22,
    lambda: x**2**21 % (x - 2),
    lambda: (x**2000)(x + huge),
    lambda: (x**2**20)(huge),
    lambda: (x**2**20 + 1) * (x + huge) * (x**2**20 + huge),
    lambda: roth.kron([[huge]], np.ones((900, 900), int), over=ZZ),
    lambda: roth.matmul([[huge]] * 99, np.ones((1, 999), int), over=ZZ),
    lambda: roth.adjoint_chain(np.ones((2000, 1, 1), int), [[huge]], over=ZZ),
    lambda: roth.Bivariate(np.ones((1, 2000), int), F, [[huge]], over=ZZ)([[1], [1]]),
]):
    try:
        call()
        print(number, "was computed")
    except roth.LimitError:
        pass
print("done")
"""


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer reserves terabytes")
@pytest.mark.slow
def test_growing_results_are_refused_under_a_cap_on_memory():
    assert output_of(GROWING) == "done"


def test_what_stays_small_is_not_refused():
    x, shear, e = roth.Poly("x", roth.ZZ), [[1, 1], [0, 1]], 10**30
    assert roth.krylov(shear, [0, 1], 40_000, over="ZZ")[0].tolist() == list(range(40_000))
    assert roth.matrix_power(shear, e, over="QQ").tolist() == [[1, e], [0, 1]]
    assert (x**100_000 + 1) % (x**2 + 1) == x**0 * 2
    for over in ("ZZ", "QQ"):  # one long entry among many short ones
        assert roth.matrix_power(np.diag([2] + [1] * 29), 2**18, over=over)[0, 0] == 2**2**18


OVERWRITE = """
import os, numpy as np, roth
from roth.batch import _snapshots
os.chdir({folder!r})
stack = np.asfortranarray(np.random.default_rng(0).integers(0, 7, (300, 4, 4)))
for _snapshots.MOST_IN_MEMORY in (2**26, 0):
    np.save("A.npy", stack)
    mapped = np.load("A.npy", "r")
    results = [roth.batch.inv(given, over=7) for given in ("A.npy", mapped, mapped[::2])]
    np.save("A.npy", [0])
    print(all(result.verify() for result in results))
"""


def test_the_input_file_of_a_batch_may_be_overwritten(tmp_path):
    assert output_of(OVERWRITE.format(folder=str(tmp_path))).split() == ["True"] * 2


def test_a_batch_when_no_thread_can_start(monkeypatch, threads):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    threads(4)
    monkeypatch.setattr("threading.Thread.start", refuse)
    assert (roth.batch.rank(np.ones((10**5, 2, 2), int), over=2) == 1).all()


def test_a_file_name_outside_the_code_page_of_the_output(tmp_path):
    (tmp_path / "A.txt").write_text("1")
    command = [sys.executable, "-m", "roth", "form", "A.txt", "--over", "2", "-o", "\u884c.json"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == 0 and rb"\u884c.json" in done.stdout
