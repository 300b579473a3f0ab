"""Timing, and the table that every benchmark reports into."""

import gc
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import workloads

import roth

PRIMES = (2, 251, 65521, 2**31 - 1, 2**61 - 1)
_LONG_ORDERS = {
    257**2: "257^2",
    2**31 - 1: "2^31-1",
    2**61 - 1: "2^61-1",
    2**64 - 2**32 + 1: "2^64-2^32+1",
    2**255 - 19: "2^255-19",
}


def field_name(over):
    """For a domain, or the order of a field."""
    q = getattr(over, "order", over)
    name = _LONG_ORDERS.get(q, f"2^{q.bit_length() - 1}" if q > 256 and q.bit_count() == 1 else q)
    return f"GF({name})" if getattr(over, "is_field", True) else f"Zmod({name})"


def timed(function, budget=1.0):
    """The best time of the runs that fit the budget (two at least, unless slow), and the result."""
    times = []
    while (
        not times or (sum(times) < budget and len(times) < 50) or (len(times) < 2 and times[0] < 4)
    ):
        result = None
        gc.collect(0)
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def check(condition, what):
    """Every timed answer goes through this; unlike `assert`, it cannot be switched off."""
    if not condition:
        raise SystemExit(f"wrong answer: {what}")


_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def run_measured(command):
    """Seconds and peak resident MiB. A small process starts it, as a child inherits the peak."""
    seconds, peak = map(
        float, subprocess.check_output([sys.executable, "-c", _MEASURE, *command]).split()
    )
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def narrow(A, q):
    return A.astype(np.min_scalar_type(q - 1))


def options(q):
    """Narrow arrays out."""
    return {"over": q, "dtype": np.min_scalar_type(q - 1)}


def _conjugate(F, p, rng):
    while True:
        Q = narrow(workloads.random_matrix(rng, p, len(F)), p)
        if roth.rank(Q, over=p) == len(F):
            return roth.matmul(roth.matmul(Q, F, **options(p)), roth.inv(Q, **options(p)), over=p)


def family(name, n, p, seed=0):
    """A planted matrix. roth conjugates it, since python-flint would take minutes at n = 4000."""
    return workloads.planted(name, n, p, np.random.default_rng(seed), _conjugate)


def timed_decomposition(A, factors, **keywords):
    seconds, form = timed(lambda: roth.cyclic_decomposition(A, **keywords))
    found = [f.coeffs for f in form.invariant_factors]
    check(form.verify() and factors in (None, found), "cyclic_decomposition")
    return seconds, form


def check_product(A, B, C, p):
    """Freivalds's test, in NumPy and python-flint alone."""
    X = workloads.random_matrix(np.random.default_rng(0), p, B.shape[1], 24 if p == 2 else 4)

    def times(M, V):
        if p < 2**16:
            return (M.astype(float) @ V % p).astype(np.int64)
        return workloads.from_flint(workloads.to_flint(M, p) * workloads.to_flint(V, p))

    check(np.array_equal(times(A, times(B, X)), times(C, X)), "matmul")


def _rounded(x):
    return f"{float(f'{x:.3g}'):g}"


@dataclass
class Row:
    """`ours` against `theirs`; `faster` or `within` is the target for their ratio."""

    job: str
    ours: float | None
    against: str
    theirs: float | None  # None when the peer is missing
    faster: float | None = None
    within: float | None = None
    unit: str = "s"
    is_bound: bool = False  # the peer was stopped after that time
    on_avx2: tuple[float, float] | None = None  # ours and theirs, with both held to AVX2

    def _amount(self, x):
        if self.unit != "s":
            return f"{_rounded(x)} {self.unit}"
        scale, unit = (1, "s") if x >= 0.9995 else (1e3, "ms") if x >= 0.9995e-3 else (1e6, "us")
        scale, unit = (1e9, "ns") if x < 0.9995e-6 else (scale, unit)
        return f"{_rounded(x * scale)} {unit}"

    def _versus(self, ours, theirs):
        ratio = ours / theirs
        if self.unit != "s":
            return f"{_rounded(ratio)}x"
        if ratio > 1:
            return f"{_rounded(ratio)}x **slower**"
        return "over " * self.is_bound + f"{_rounded(1 / ratio)}x faster"

    @property
    def lead(self):
        return self.theirs / self.ours

    def target(self):
        """For the maintainer's screen."""
        if self.theirs is None or not (self.faster or self.within):
            return ""
        most = self.within or 1 / self.faster
        misses = [" MISSED" * (self.ours > most * self.theirs)]
        if self.on_avx2:
            misses.append(" MISSED ON AVX2" * (self.on_avx2[0] > most * self.on_avx2[1]))
        return (f"{self.faster:g}x" if self.faster else f"at most {most:g}") + "".join(misses)

    def __str__(self):
        cells = [self.job, "" if self.ours is None else self._amount(self.ours), self.against]
        if self.theirs is None:
            cells += ["**missing**" if self.against else "", ""]
        else:
            theirs = "over " * self.is_bound + self._amount(self.theirs)
            cells += [theirs, self._versus(self.ours, self.theirs)]
        cells.append(self._versus(*self.on_avx2) if self.on_avx2 else "")
        return "| " + " | ".join(cells) + " |"


def table(rows):
    names = ["Job", "roth", "Peer", "Its time", "roth is", "On AVX2"]
    return "\n".join(["| " + " | ".join(names) + " |", "|---" * len(names) + "|", *map(str, rows)])
