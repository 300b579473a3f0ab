"""The CDT over small extension fields, QQ and ZZ."""

import flint
import numpy as np
from external import AVX2_ONLY, pari_frobenius, run_job
from harness import Row, check, timed, timed_decomposition

import roth
from roth._kernels.runtime.field import available_isas


def rationals():
    rng = np.random.default_rng(0)

    def digits(n):
        return rng.integers(-9, 10, (n, n))

    def derogatory(n):
        """Two equal halves, hidden by a change of basis with small integers."""
        A = np.kron(np.eye(2, dtype=int), digits(n // 2))
        for i, j in (rng.choice(n, 2, replace=False) for _ in range(n)):
            A[i] += A[j]
            A[:, j] -= A[:, i]
        return A

    for name, make in [("one-digit entries", digits), ("derogatory", derogatory)]:
        theirs, factors = pari_frobenius(A := make(40))
        ours, _ = timed_decomposition(A, factors, over=roth.QQ)
        yield Row(
            f"QQ: form and transform, n = 40, {name}", ours, "PARI matfrobenius", theirs, faster=20
        )


def integers():
    A, X = np.random.default_rng(0).integers(-9, 10, (2, 12, 12))
    K = flint.fmpz_mat(roth.Sylvester(A, -A, over=roth.ZZ).matrix().tolist())
    theirs, _ = timed(K.hnf)
    for name, C in [("solvable", A @ X - X @ A), ("not solvable", X)]:
        ours, answer = timed(lambda C=C: roth.roth_check(A, A, C, over=roth.ZZ))
        check(answer.verify() and bool(answer) == (C is not X), "roth_check over ZZ")
        job = f"roth_check, ZZ, 12 x 12, singular, {name}"
        yield Row(job, ours, "python-flint Hermite form", theirs, within=3)


def targets():
    def seconds(q, environment=None):
        A = np.random.default_rng(0).integers(0, q, (1000, 1000), np.uint8)
        outcome = run_job("arrays", "cdt", A, q, None, environment)
        check(len(outcome.answer) == 1001, "cyclic_decomposition")
        return outcome.seconds

    for q, most in ((9, 3.5), (243, 12), (256, 3)):
        row = Row(f"CDT, n = 1000, GF({q})", seconds(q), "GF(251)", seconds(251), within=most)
        if "avx2" in available_isas():
            row.on_avx2 = seconds(q, AVX2_ONLY), seconds(251, AVX2_ONLY)
        yield row
