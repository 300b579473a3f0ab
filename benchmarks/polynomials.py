"""Matrices of polynomials, against FLINT's nmod_poly_mat, Sage and PARI."""

import ctypes
import math
from itertools import islice
from pathlib import Path

import flint
import numpy as np
from code_peers import in_process
from external import AVX2_ONLY, HERE, SAGE_PYTHON, is_installed
from harness import Row, check, field_name, timed
from polynomial_families import not_reduced
from structured import seconds_of

import roth
from roth import Matrix

SIZES = (32, 32), (128, 8), (8, 1024)
FORMS = {  # roth's call, Sage's and PARI's
    "Popov": (lambda A: roth.popov_form(A, False), "A.popov_form()", None),
    "kernel": (roth.null_space, "A.minimal_kernel_basis(row_wise=False)", "mathnf(A, 1)"),
    "Hermite": (lambda A: roth.hermite_form(A, False), "A.hermite_form()", "mathnf(A~)"),
    "Smith": (
        lambda A: roth.smith_form(A, False),
        "A.smith_form(transformation=False)",
        "matsnf(A)",
    ),
}
TARGETS = {"product": 3, "det": 5} | dict.fromkeys(FORMS, 10)

_SAGE = """
import sage.all__sagemath_linbox
from sage.all__sagemath_modules import GF, matrix
def job(rows, p):
    global start
    R = GF(p)["x"]
    A = matrix(R, [[R(f) for f in row] for row in rows])
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm({limit})
    start = time.perf_counter()
    {call}
"""


def given(job, n, degree, p):
    ring = roth.PolynomialRing(p)
    if job == "Popov":
        return not_reduced(n, degree, ring)
    return Matrix.random((n // 2 if job == "kernel" else n, n), ring, 0, degree=degree)


def our_seconds(job, n, degree, p):
    A = given(job, n, degree, p)
    call = {"product": lambda A: A @ A.T, "det": roth.det}.get(job) or FORMS[job][0]
    return timed(lambda: call(A), 0.2)


class Flint:
    """The library inside python-flint, whose Python interface lacks these matrices."""

    def __init__(self):
        root = Path(flint.__file__).parent
        (path,) = [*root.parent.glob("python_flint.libs/*flint*"), *root.glob(".dylibs/libflint*")]
        self.library = ctypes.CDLL(str(path))
        self.library.nmod_poly_mat_entry.restype = ctypes.c_void_p
        self.library.nmod_poly_get_coeff_ui.restype = ctypes.c_ulong

    def call(self, name, *arguments):
        words = (ctypes.c_long(x) if isinstance(x, int) else x for x in arguments)
        return getattr(self.library, f"nmod_poly_{name}")(*words)

    def matrix(self, A, p):
        self.call("mat_init", M := ctypes.create_string_buffer(256), *A.shape, p)
        for (i, j), f in np.ndenumerate(A.to_numpy()):
            entry = self.call("mat_entry", M, i, j)
            for k, c in reversed(list(enumerate(f.coeffs))):
                self.call("set_coeff_ui", entry, k, c)
        return M

    def seconds(self, job, A, p, expected):
        M, T, C = (self.matrix(X, p) for X in (A, A.T, A - A))
        last = self.call("mat_entry", C, len(A) - 1, 0)
        arguments = ("mat_mul", C, M, T) if job == "product" else ("mat_det", last, M)
        seconds, _ = timed(lambda: self.call(*arguments), 0.2)
        f = expected[-1, 0] if job == "product" else expected
        found = [self.call("get_coeff_ui", last, k) for k in range(f.degree + 2)]
        check(found == [*f.coeffs, 0], job)
        return seconds


def peer_form(job, A, p, limit):
    """The name of the faster of Sage and PARI, and its time, which is `limit` if both stopped."""
    _, sage, pari = FORMS[job]
    rows, best = [[list(f.coeffs) for f in row] for row in A.tolist()], ("Sage and PARI", limit)
    if pari and is_installed("PARI"):
        entries = ";".join(",".join(f"Polrev({f})" for f in row) for row in rows)
        script = f"""A = [{entries}] * Mod(1, {p}); print(); t = getwalltime(); {pari};
            print(1000 * (getwalltime() - t))\n"""
        seconds = seconds_of(["gp", "-q", "-f", "-s", "4G"], script, limit)
        best = ("PARI", seconds) if seconds < limit else best
    setup = _SAGE.format(call=sage, limit=limit)
    found = in_process(setup, ([[[1, 1], [1]]], p), (rows, p), python=SAGE_PYTHON)
    if found and found.seconds and found.seconds < best[1]:
        return "Sage", found.seconds
    return best if pari else ("Sage", found and limit)


def _holds(job, A, found):
    if job == "kernel":
        return found.shape[1] == len(A) and not (A @ found).any()
    if job == "Popov":
        return sum(found.row_degrees) == roth.det(A).degree
    return math.prod(found.matrix[k, k] for k in range(len(A))) == roth.det(A).monic()


_HELD = f"""
sys.path.insert(0, {str(HERE)!r})
from polynomials import our_seconds
job = lambda cases: {{case: our_seconds(*case)[0] for case in cases}}
"""


def every_shape():
    cases = [(job, *size, p) for job in TARGETS for p in (2, 65521) for size in SIZES]
    held, library = in_process(_HELD, ([],), (cases,), environment=AVX2_ONLY).answer, Flint()
    for case in cases:
        (job, n, degree, p), A, (ours, found) = case, given(*case), our_seconds(*case)
        if job in FORMS:
            check(_holds(job, A, found), job)
            peer, theirs = peer_form(job, A, p, limit := math.ceil(20 * ours))
        else:
            peer, theirs, limit = "FLINT", library.seconds(job, A, p, found), None
        title = f"{job}, {field_name(p)}, {n} x {n}, degree {degree}"
        on_avx2 = theirs and (held[case], theirs)
        yield Row(
            title, ours, peer, theirs, TARGETS[job], is_bound=theirs == limit, on_avx2=on_avx2
        )


def against_peers():
    """For each job and field, the shape on which roth's lead is least."""
    rows = every_shape()
    while shapes := list(islice(rows, len(SIZES))):
        yield min(shapes, key=lambda row: row.lead if row.theirs else 0)
