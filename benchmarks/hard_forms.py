"""Forms of integer and polynomial matrices with many invariant factors, or with steep shifts."""

import flint
import integer_families
import numpy as np
from harness import Row, check, timed
from structured import BUDGET, our_form, peer_form

import roth
from roth import ZZ

FORMS = {
    "q-ary": ("Hermite", 200),
    "Construction A": ("Hermite", 300),
    "triangular": ("Hermite", 200),
    "doubled": ("Smith", 150),
    "gcds": ("Smith", 200),
}


def _integers():
    for name, (job, n) in [*FORMS.items(), ("doubled", ("Hermite", 150))]:
        ours = our_form(job, A := integer_families.FAMILIES[name](n))
        peer, theirs = peer_form(job, A, limit := max(2, 3 * ours))
        yield Row(f"{job}, {name}, n = {n}", ours, peer, theirs, faster=2, is_bound=theirs == limit)
    A = integer_families.FAMILIES["diagonal"](200)
    theirs, S = timed(lambda: flint.fmpz_mat(A.tolist()).snf(), BUDGET)
    ours, found = timed(lambda: roth.smith_form(A, False, over=ZZ), BUDGET)
    check(found.diagonal[-1] == S[199, 199], "the diagonal")
    yield Row("Smith, diagonal, n = 200", ours, "python-flint", theirs, within=3)
    stack = np.random.default_rng(0).integers(-9, 10, (300, 10, 10))
    theirs, forms = timed(lambda: [flint.fmpz_mat(A.tolist()).hnf() for A in stack], BUDGET)
    ours, found = timed(lambda: [roth.hermite_form(A, False, over=ZZ) for A in stack], BUDGET)
    check([x.matrix.tolist() for x in found] == [H.tolist() for H in forms], "the small forms")
    yield Row("300 Hermite forms, n = 10", ours, "python-flint", theirs, within=3)


def _polynomials():
    rng, ring = np.random.default_rng(0), roth.PolynomialRing(roth.QQ)
    f, g = (roth.Poly(rng.integers(1, 10, 301), roth.QQ) for _ in "fg")
    ours, found = timed(lambda: roth.hermite_form([[f], [g]], False, over=ring), BUDGET)
    theirs, expected = timed(lambda: f.to_flint().xgcd(g.to_flint())[0], BUDGET)
    check(found.matrix[0, 0].to_flint() == expected, "the gcd")
    yield Row("Hermite over QQ[x], 2 x 1, degree 300", ours, "python-flint xgcd", theirs, faster=2)
    A = integer_families.digits(30, 30)
    pencil = roth.Matrix.identity(30, over=ring) * ring.generator - roth.Matrix(A, over=ring)
    ours, found = timed(lambda: roth.smith_form(pencil, False), BUDGET)
    theirs, factors = timed(lambda: roth.invariant_factors(A, over=roth.QQ), BUDGET)
    check(found.diagonal[-1] == factors[0], "the invariant factors")
    yield Row("Smith of x I - A over QQ[x], n = 30", ours, "`invariant_factors`", theirs, within=3)
    rows = [[roth.Poly(c, 7) for c in line] for line in rng.integers(0, 7, (60, 60, 5))]
    M = roth.Matrix(rows, over=roth.PolynomialRing(7))
    theirs, H = timed(lambda: roth.hermite_form(M, False), BUDGET)
    degree = sum(H.matrix[i, i].degree for i in range(60))
    for step in 1, 10, 100, 240:
        shift = range(0, 60 * step, step)
        ours, found = timed(lambda: roth.popov_form(M, False, shift=shift), BUDGET)  # noqa: B023
        check(sum(found.row_degrees) - sum(shift) == degree, "the degrees")
        job = f"Popov over GF(7)[x], n = 60, shifts {step} i"
        yield Row(job, ours, "`hermite_form`", theirs, within=3)


def targets():
    yield from _integers()
    yield from _polynomials()
