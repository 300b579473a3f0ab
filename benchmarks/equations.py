"""Matrix equations and pairs, over GF(65521)."""

from math import prod

import numpy as np
from harness import Row, check, timed, timed_decomposition
from workloads import from_flint, to_flint

import roth

P = 65521


def first_solution(make, C):
    seconds, X = timed(lambda: make().solve(C))
    check(np.array_equal(make()(X), C), "a solution")
    return seconds, X


def two_sided(rng):
    A, B, C = rng.integers(0, P, (3, 1000, 1000))
    sylvester, _ = first_solution(lambda: roth.Sylvester(A, B, over=P), C)
    stein, _ = first_solution(lambda: roth.Stein(A, B, over=P), C)
    yield Row("Stein, n = 1000", stein, "Sylvester", sylvester, within=2)
    product, _ = timed(lambda: roth.matmul(A, B, over=P))
    for op in (roth.Sylvester(A, B, over=P), roth.Stein(A, B, over=P)):
        op.solve(A)
        again, _ = first_solution(lambda op=op: op, C)
        yield Row(
            f"{type(op).__name__}, a second right-hand side", again, "matmul", product, within=8
        )


def against_kronecker(n=60):
    rng = np.random.default_rng(0)
    A, C, *D = rng.integers(0, P, (6, n, n))
    f = rng.integers(0, P, (4, 4))
    for name, make in {
        "Sylvester": lambda: roth.Sylvester(A, D[0], over=P),
        "PolynomialSylvester, degree 3": lambda: roth.PolynomialSylvester(A, D, over=P),
        "Bivariate, degree (3, 3)": lambda: roth.Bivariate(f, A, D[0], over=P),
    }.items():
        ours, X = first_solution(make, C)
        K, c = to_flint(make().matrix(), P), to_flint(C.T.reshape(-1, 1), P)
        theirs, x = timed(lambda K=K, c=c: K.solve(c))
        check(np.array_equal(from_flint(x), X.T.reshape(-1, 1)), name)
        yield Row(f"{name}, GF({P}), {n} x {n}", ours, "python-flint, Kronecker", theirs, faster=10)


def triangular(rng, m=500):
    x, Q = roth.Poly("x", P), rng.integers(0, P, (m, m))
    polynomials = [prod(x - a for a in rng.integers(0, P, m).tolist()) for _ in "AZ"]
    A, Z = (
        Q @ roth.companion(f, kind) % P @ roth.inv(Q, over=P) % P
        for f, kind in zip(polynomials, (1, 3), strict=True)
    )
    decomposition, _ = timed_decomposition(A, None, over=P)
    roots = sum(timed(f.to_flint().roots)[0] for f in polynomials)
    ours, found = timed(lambda: roth.pairs.complementary_triangular(A, Z, over=P))
    check(found and found.verify(), "complementary_triangular")
    job = f"complementary_triangular, m = {m}"
    return Row(job, ours, "20 CDTs + root finding", 20 * decomposition + roots, within=1)


def targets():
    rng = np.random.default_rng(0)
    yield from two_sided(rng)
    yield triangular(rng)
