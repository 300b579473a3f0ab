"""Number fields and QQbar, with entries of one digit."""

import signal
import subprocess
import sys
import time

import numpy as np
from external import is_installed, run_job
from harness import Row, check, timed_decomposition

import roth

SYMPY_SECONDS = 20
_SYMPY = """
import signal, sympy, time
A = sympy.Matrix({A})
signal.alarm({limit})
start = time.perf_counter()
A.jordan_form()
print(time.perf_counter() - start)
"""


def decomposition(K, rng, n=40):
    powers = np.array([K.generator**k for k in range(K.degree)])
    A = rng.integers(-9, 10, (n, n, K.degree)).astype(object) @ powers
    ours, form = timed_decomposition(A, None, over=K)
    theirs = run_job("PARI", "charpoly", A, K) if is_installed("PARI") else None
    found = [c for x in form.invariant_factors[0].coeffs for c in x.coeffs]
    check(theirs is None or theirs.answer == found, f"charpoly over {K}")
    return Row(
        f"{K}: form and transform, n = {n}",
        ours,
        "PARI charpoly",
        theirs and theirs.seconds,
        faster=5,
    )


def jordan(rng, n):
    """The best time over new matrices, since roth remembers the roots of a polynomial."""
    times = []
    while len(times) < 5:
        A = rng.integers(-9, 10, (n, n))
        if roth.charpoly(A, over=roth.QQ).is_irreducible():
            start = time.perf_counter()
            form = roth.jordan_form(A, over=roth.QQbar)
            times.append(time.perf_counter() - start)
            check(form.verify(), "jordan_form over QQbar")
    return A, min(times)


def against_peers():
    rng = np.random.default_rng(0)
    yield from (decomposition(roth.CyclotomicField(n), rng) for n in (4, 5))
    A, ours = jordan(rng, 3)
    script = _SYMPY.format(A=A.tolist(), limit=SYMPY_SECONDS)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    is_bound = done.returncode == -signal.SIGALRM
    theirs = SYMPY_SECONDS if is_bound else None if done.returncode else float(done.stdout)
    yield Row("QQbar: Jordan form, n = 3", ours, "SymPy", theirs, faster=100, is_bound=is_bound)


def targets():
    A, ours = jordan(np.random.default_rng(0), 30)
    base, _ = timed_decomposition(A, None, over=roth.QQ)
    yield Row("jordan_form, QQbar, n = 30", ours, "our CDT over QQ", base, within=50)
