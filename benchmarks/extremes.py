"""Huge matrices over GF(2)."""

import mersenne
import numpy as np
from external import AVX2_ONLY, is_installed, run_job
from harness import (
    Row,
    check,
    options,
    timed_decomposition,
)
from large import two_threads

import roth
from roth._kernels.runtime.field import available_isas


def twister():
    A, rng, out = mersenne.transition_matrix(), np.random.default_rng(0), options(2)
    while roth.rank(Q := rng.integers(0, 2, A.shape, np.uint8), over=2) < len(A):
        pass
    theirs = None
    if is_installed("Sage"):
        outcome = run_job("Sage", "matmul", Q, 2)
        check(outcome.answer == roth.matmul(Q, Q, **out)[[0, -1]].ravel().tolist(), "matmul")
        theirs = outcome.seconds
    conjugated = roth.matmul(roth.matmul(Q, A, **out), roth.inv(Q, **out), **out)
    for name, M in (("as it is", A), ("conjugated", conjugated)):
        ours = run_job("arrays", "charpoly", M, 2)
        check(mersenne.is_its_polynomial(ours.answer), "the polynomial of MT19937")
        row = Row(
            f"charpoly of MT19937, {name}", ours.seconds, "one M4RI product", theirs, within=2
        )
        if theirs and "avx2" in available_isas():
            capped = run_job("arrays", "charpoly", M, 2, None, AVX2_ONLY)
            check(capped.answer == ours.answer, "the polynomial of MT19937 on AVX2")
            row.on_avx2 = capped.seconds, theirs
        yield row


def targets():
    A = np.random.default_rng(0).integers(0, 2, (16000, 16000), np.uint8)
    yield two_threads(A, 2, timed_decomposition(A, None, **options(2))[0], 1.6)
    yield from twister()
