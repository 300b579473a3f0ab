"""Times one job of one Python library in a process of its own, which may be another Python's.

It reads a pickled request from standard input, and writes the seconds, the growth of peak memory in
MiB and the answer. Of a matrix, the answer is its first and last rows.
"""

import pickle
import re
import signal
import sys
import time
from pathlib import Path

import numpy as np

# The same in PARI and GAP (external.py), whose clocks need a round of this length.
ROUND_SECONDS, ROUNDS, PATIENCE = 0.05, 30, 1.5


def with_roth(A, order, modulus, is_field, as_matrix=True):
    import roth

    over = roth.GF(order, modulus) if is_field else roth.Zmod(order)
    out = {} if as_matrix else {"over": over, "dtype": A.dtype}
    jobs = {
        "matmul": lambda M: roth.matmul(M, M, **out),
        "rank": lambda M: roth.rank(M, over=over),
        "inv": lambda M: roth.inv(M, **out),
        "charpoly": lambda M: roth.charpoly(M, over=over).coeffs,
        "cdt": lambda M: roth.cyclic_decomposition(M, **out),
    }
    given = roth.Matrix(A, over) if as_matrix else A
    jobs["matmul"](given[:150, :150])  # pages the code in

    def answer(x):
        if hasattr(x, "verify"):
            return np.prod(x.invariant_factors).coeffs if x.verify() else ()
        return [*x[0], *x[-1]] if hasattr(x, "shape") else x

    return lambda: given, jobs, answer


def with_arrays(*arguments):
    """roth again, with narrow arrays in and out."""
    return with_roth(*arguments, as_matrix=False)


def _ends(M, n, read=int):
    return [read(M[i, j]) for i in (0, n - 1) for j in range(n)]


def with_flint(A, order, modulus, is_field):
    import flint

    if modulus:
        return None, {}, None
    entries = *A.shape, A.ravel().tolist()
    if order < 2**64:
        M = flint.nmod_mat(*entries, order)
    else:
        M = flint.fmpz_mod_mat(*entries, flint.fmpz_mod_ctx(order))
    jobs = {name: getattr(type(M), name) for name in ("rank", "inv", "charpoly")}

    def answer(x):
        return x.coeffs() if hasattr(x, "coeffs") else _ends(x, len(A))

    return lambda: M, jobs | {"matmul": lambda M: M * M}, answer


def with_galois(A, order, modulus, is_field):
    if modulus or order > 2**16:  # it takes longer to compile for those than the others to finish
        return None, {}, None
    import galois

    M = galois.GF(order)(A.astype(np.int64))
    jobs = {"matmul": lambda M: M @ M}
    jobs["matmul"](type(M).Identity(2))  # compiles it
    return lambda: M, jobs, lambda x: _ends(x, len(A))


def with_sage(A, order, modulus, is_field):
    import sage.all__sagemath_linbox  # noqa: F401
    from sage.all__sagemath_modules import GF, matrix

    # Sage has matrices of its own for these. For the rest it has FLINT's, PARI's or generic ones.
    if not is_field or (order > 2**16 or order % 2 if modulus else order > 2**26):
        return None, {}, None
    if modulus:
        field = GF(order, "a", modulus=list(modulus))
        elements = [field.from_integer(c) for c in range(order)]
        M = matrix(field, *A.shape, [elements[c] for c in A.ravel().tolist()])
    else:
        M = matrix(GF(order), A.astype(np.int8) if order == 2 else A.tolist())
    jobs = {
        "matmul": lambda M: M * M,
        "rank": lambda M: M.rank(),
        "inv": lambda M: ~M,
        "charpoly": lambda M: M.charpoly(),
    }
    read = (lambda c: c.to_integer()) if modulus else int

    def answer(x):
        return _ends(x, len(A), read) if hasattr(x, "nrows") else map(read, x.list())

    return M.__copy__, jobs, answer  # Sage caches results on the matrix


def memory(name):
    return int(re.search(name + r":\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def main(library, job, entries, dtype, domain, limit):
    A = np.array(entries, object) if dtype == "O" else np.frombuffer(entries, dtype)
    A = A.reshape(round(A.size**0.5), -1)
    if library == "galois" and job != "matmul":  # only its product is more than a loop over rows
        return None
    fresh, jobs, answer = globals()["with_" + library](A, *domain)
    if job not in jobs:
        return None
    means, total, peak = [], 0, None
    while len(means) < ROUNDS and total < PATIENCE:
        times = []
        while sum(times) < ROUND_SECONDS:
            M, result = fresh(), None
            if watch := peak is None and sys.platform == "linux":
                Path("/proc/self/clear_refs").write_text("5")
                before = memory("VmRSS")
            signal.signal(signal.SIGALRM, signal.SIG_DFL)  # Sage has a handler of its own
            signal.alarm(limit or 0)
            start = time.perf_counter()
            result = jobs[job](M)
            times.append(time.perf_counter() - start)
            signal.alarm(0)
            peak = memory("VmHWM") - before if watch else peak
        means.append(sum(times) / len(times))
        total += sum(times)
    return min(means), [int(x) for x in ([result] if job == "rank" else answer(result))], peak


if __name__ == "__main__":
    pickle.dump(main(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
